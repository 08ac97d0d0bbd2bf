//! From a problem to its answers: what every front end calls.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use crate::automaton::{Automaton, Track, Word};
use crate::limits::{Stop, Watch};
use crate::span::Span;

/// How much the solver tabulates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// Tabulate what closes cheaply, and search from the root meanwhile.
    #[default]
    Auto,
    /// Tabulate nothing: derivatives only.
    Lazy,
    /// Tabulate and minimise every subformula.
    Eager,
}

/// When to build the whole minimal automaton. With it, examples have all their `X` marks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Whole {
    /// Not unless the answer needs it.
    Never,
    /// Within a small, fixed amount of work.
    #[default]
    IfCheap,
    /// Within a generous, fixed amount of work.
    IfFeasible,
    Always,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub strategy: Strategy,
    pub whole: Whole,
    /// Zero means all cores.
    pub threads: usize,
    /// Replaces the policy's first work budget, so that small programs reach the mixed paths.
    pub budget: Option<u64>,
    /// Fill [`Statistics::steps`].
    pub record_steps: bool,
    /// Keep each step's table.
    pub record_tables: bool,
}

/// The answer for one formula. It has no example at all where the restrictions admit no word.
#[derive(Clone, Debug)]
pub struct Answer {
    pub counter_example: Option<Word>,
    pub satisfying_example: Option<Word>,
    pub automaton: Option<Automaton>,
}

/// One finished tabulation.
#[derive(Clone, Debug)]
pub struct Step {
    /// `Atom`, `Product`, `Projection`, `Prefix` or `Closure`.
    pub operation: &'static str,
    pub origin: Option<Span>,
    /// States and inner diagram nodes, before and after minimisation.
    pub built: (usize, usize),
    pub minimal: (usize, usize),
    pub time: Duration,
    /// Its tracks are the subformula's free variables, in order.
    pub table: Option<Arc<crate::automaton::Table>>,
}

#[derive(Clone, Debug, Default)]
pub struct Statistics {
    pub products: u64,
    pub projections: u64,
    /// Subformulas tabulated from their derivatives in one go.
    pub closures: u64,
    pub searches: u64,
    /// States and inner diagram nodes of the largest minimal table.
    pub largest: (usize, usize),
    pub work: u64,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub struct Solution {
    /// The free variables, without the `allpos` or `lastpos` one.
    pub tracks: Vec<Track>,
    /// The main formula's answer, then one for each `verify`.
    pub answers: Vec<Answer>,
    /// What each `export` should write, with its don't-care states.
    pub exports: Vec<(PathBuf, Automaton)>,
    pub statistics: Statistics,
}

/// A run that met a limit, and the subformula that was growing.
#[derive(Clone, Copy, Debug)]
pub struct Stopped {
    pub reason: Stop,
    pub origin: Option<Span>,
}
