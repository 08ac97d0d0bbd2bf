//! The one interface between the scheduler and a kind of table.

use std::sync::Arc;

use super::goal::{Goals, Use};
use super::task::BoxedTask;
use super::view::{Table, View};
use crate::base::limits::{Meter, Stop};
use crate::derivative::temporal::TemporalClaim;
use crate::logic::{Atom, Block, Vars};

/// How a product marks a pair of states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Iff,
    /// Three-valued: don't-care where the left operand is false, and else as the right one.
    Verdict,
}

/// A way to treat a formula whose operands are not all tabulated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exploration {
    /// Its table, from its derivatives.
    Closure,
    /// Its least example, breadth-first.
    Search,
    /// The same by iterative deepening, which can never show that there is none.
    Deepening,
}

/// The operations on one kind of table. Each gives a task, which does its work only when it is run, and whose result
/// is over the same variables as its operands. Tables are two-valued, except for that of a verdict.
pub trait Tables: Sync {
    type Table: Table;

    fn constant(&self, value: bool) -> Self::Table;

    /// The atom with these variables as its arguments. Together they are `0..n`.
    fn atom(&self, atom: &Atom, arguments: &Vars, meter: Meter) -> Result<BoxedTask<Self::Table>, Stop>;

    fn product(&self, operands: [View<Self::Table>; 2], connective: Connective, meter: Meter)
    -> BoxedTask<Self::Table>;

    /// Makes a quantifier's body accept wherever padding leads it to acceptance, if that is a step of its own. The
    /// body's variables are the block's slots.
    fn futurize(&self, _block: &Block, _body: View<Self::Table>, _meter: Meter) -> Option<BoxedTask<Self::Table>> {
        None
    }

    /// Removes the bound tracks from a body that went through [`Tables::futurize`]. The result's variables are still
    /// the block's slots. `as_written` asks for a bounded multiple of the work of projecting one variable at a time.
    fn project(
        &self,
        block: &Block,
        body: View<Self::Table>,
        as_written: bool,
        meter: Meter,
    ) -> Result<BoxedTask<Self::Table>, Stop>;

    /// Accepts wherever some extension of the input is accepted.
    fn prefix(&self, body: View<Self::Table>, meter: Meter) -> BoxedTask<Self::Table>;

    /// Whether [`Tables::explore`] can do this.
    fn explores(&self, _how: Exploration) -> bool {
        false
    }

    /// Explores the conjunction of goals as they stand, tabulated or not. [`Stop::Budget`] says that this cannot be
    /// set up within the meter's budget, or not yet.
    fn explore(
        &self,
        _goals: &Goals<Self::Table>,
        _conjuncts: &[Use],
        _how: Exploration,
        _meter: Meter,
    ) -> Result<BoxedTask<Self::Table>, Stop> {
        Err(Stop::Budget)
    }

    /// Searches for the least word to which a temporal claim gives this verdict.
    fn explore_temporal(
        &self,
        _claim: Arc<TemporalClaim>,
        _accepted: bool,
        _how: Exploration,
        _meter: Meter,
    ) -> Result<BoxedTask<Self::Table>, Stop> {
        Err(Stop::Budget)
    }

    /// Searches for the least input of `context` to which two sides give different marks. Each side is where it is
    /// defined and where it is true. It stops as [`Tables::explore`] does.
    fn compare(
        &self,
        _goals: &Goals<Self::Table>,
        _context: &Use,
        _sides: &[[Use; 2]; 2],
        _meter: Meter,
    ) -> Result<BoxedTask<Self::Table>, Stop> {
        Err(Stop::Budget)
    }
}
