//! Finished tables of any kind, and the formulas that they stand for.

use std::ops::Deref;
use std::sync::Arc;

use crate::base::limits::{Limits, Meter};
use crate::base::tuning::schedule::FACTOR_SAVING;
use crate::logic::{Var, Vars};

/// What the scheduler asks of a finished table. It is minimal, and reads each of its tracks.
pub trait Table: Clone + Send + Sync + 'static {
    /// What a search for an example finds.
    type Example: Send;

    /// Whether the table of a quantifier's body accepts only inputs that give each first-order variable a value.
    const CHECKS_POSITIONS: bool = true;

    /// Whether a projection as written may be given several variables, because it also tries them one at a time.
    const RACES_BLOCKS: bool = false;

    /// The numbers of states and of inner diagram nodes.
    fn dimensions(&self) -> (usize, usize);

    fn bytes(&self) -> usize;

    /// Whether it accepts every input or none, if one of these holds.
    fn constant(&self) -> Option<bool>;

    /// The measure of a table in budgets and in the order of products.
    fn size(&self) -> usize {
        let (states, nodes) = self.dimensions();
        states + nodes
    }
}

/// A table that counts against the memory limit for as long as anything uses it.
pub struct Stored<T> {
    pub shared: Arc<T>,
    /// Two much smaller tables, over this one's tracks, whose conjunction it is.
    pub factors: Option<[View<T>; 2]>,
    _memory: Meter,
}

impl<T> Deref for Stored<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.shared
    }
}

/// A tabulated formula.
#[derive(Clone)]
pub struct View<T> {
    pub table: Arc<Stored<T>>,
    /// The variable on each of the table's tracks, ascending.
    pub vars: Vars,
    /// The formula holds where the table rejects.
    pub negated: bool,
}

impl<T: Table> View<T> {
    pub fn new(table: T, vars: Vars, limits: &Arc<Limits>) -> View<T> {
        let mut memory = Meter::new(limits);
        // The table exists already. If it is over the limit, the next task to grow will say so.
        let _ = memory.hold(table.bytes());
        View {
            table: Arc::new(Stored { shared: Arc::new(table), factors: None, _memory: memory }),
            vars,
            negated: false,
        }
    }

    /// The same table over other variables. `rename` must keep their order.
    pub fn renamed(mut self, rename: impl Fn(Var) -> Var) -> View<T> {
        self.vars.iter_mut().for_each(|var| *var = rename(*var));
        self
    }

    pub fn negated_if(mut self, negate: bool) -> View<T> {
        self.negated ^= negate;
        self
    }

    pub fn constant(&self) -> Option<bool> {
        self.table.constant().map(|value| value != self.negated)
    }

    /// Remembers that a new table over the tracks `0..n` is the conjunction of two others, if they are much smaller.
    pub fn with_factors(mut self, factors: &[View<T>; 2]) -> View<T> {
        let (times, plus) = FACTOR_SAVING;
        let are_smaller = times * (factors[0].table.size() + factors[1].table.size()) + plus < self.table.size();
        let has_all_tracks =
            factors.iter().flat_map(|factor| factor.vars.last()).all(|&var| (var as usize) < self.vars.len())
                && self.vars.last().is_some_and(|&last| last as usize + 1 == self.vars.len());
        if let Some(stored) = Arc::get_mut(&mut self.table).filter(|_| are_smaller && has_all_tracks) {
            stored.factors = Some(factors.clone());
        }
        self
    }

    /// The table itself, whatever the sign. It is copied only if something else uses it.
    pub fn into_unsigned_table(self) -> T {
        let shared = self.table.shared.clone();
        drop(self);
        Arc::unwrap_or_clone(shared)
    }
}
