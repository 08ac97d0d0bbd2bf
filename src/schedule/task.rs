//! A piece of work that owns all it needs, so that any thread can run it for a while and hand it back.

use std::fmt;

use super::view::{Table, View};
use crate::base::limits::{Meter, Stop};

/// What a task computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Atom,
    Product,
    Futurization,
    Projection,
    Prefix,
    /// A whole subformula's table, from its derivatives.
    Closure,
    Search,
}

impl Operation {
    pub const ALL: [Operation; 7] = {
        use Operation::*;
        [Atom, Product, Futurization, Projection, Prefix, Closure, Search]
    };
}

impl fmt::Display for Operation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(self, out)
    }
}

pub enum Outcome<T: Table> {
    /// A minimal table, with the numbers of states and nodes that it had before it was minimised.
    Table { view: View<T>, built: (usize, usize) },
    /// The least example, or `None` if there is none.
    Example(Option<T::Example>),
}

pub trait Task<T: Table>: Send {
    fn operation(&self) -> Operation;

    /// Counts the task's work and memory. The scheduler sets its budget before each run.
    fn meter(&mut self) -> &mut Meter;

    /// Works until it is done or the meter stops it. A tabulation can then be run again, and goes on where it was.
    fn run(&mut self) -> Result<Outcome<T>, Stop>;
}

pub type BoxedTask<T> = Box<dyn Task<T>>;
