//! Bryant's *apply*: an operation on leaves, lifted to diagrams.
//!
//! The result maps each letter to the operation's value on the leaves that the operands map it to.

use super::diagrams::Builder;
use super::pair_map::PairMap;
use crate::base::limits::{Stop, deeper};

/// An operation on two leaves.
pub trait Binary<S: Builder>: Copy {
    /// Where the results of this operation are kept.
    fn memo(self, store: &mut S) -> &mut PairMap;

    fn on_leaves(self, store: &mut S, left: S::Id, right: S::Id) -> S::Id;

    /// The operation on any two diagrams. This is the place for laws such as `false & φ = false`, which spare the
    /// descent; whatever they leave goes to [`apply`].
    fn on_diagrams(self, store: &mut S, left: S::Id, right: S::Id) -> Result<S::Id, Stop>;
}

/// Combines two diagrams leaf by leaf.
#[inline]
pub fn apply<S: Builder>(store: &mut S, operation: impl Binary<S>, left: S::Id, right: S::Id) -> Result<S::Id, Stop> {
    if let Some(known) = operation.memo(store).get(left.into(), right.into()) {
        return Ok(known.into());
    }
    store.work(2)?;
    let result = match store.split([left, right]) {
        None => operation.on_leaves(store, left, right),
        Some((track, [low, high])) => {
            let mut half = |[left, right]: [S::Id; 2]| operation.on_diagrams(store, left, right);
            let (low, high) = deeper(|| Ok((half(low)?, half(high)?)))?;
            store.branch(track, low, high)
        }
    };
    operation.memo(store).insert(left.into(), right.into(), result.into());
    Ok(result)
}

/// An operation on any number of leaves. Its operands lie on top of a stack, so that no level of the descent allocates.
pub trait Nary<S: Builder>: Copy {
    /// What the result for a list of operands is filed under.
    type Key;

    fn stack(self, store: &mut S) -> &mut Vec<S::Id>;

    /// Looks at the operands from `from` on, and may drop those that do not matter. It must give the result if they
    /// are all leaves.
    fn inspect(self, store: &mut S, from: usize) -> Result<Inspection<S::Id, Self::Key>, Stop>;

    /// Files the result for the operands from `from` on.
    fn remember(self, store: &mut S, key: Self::Key, from: usize, result: S::Id);
}

/// What a look at the operands of an [`Nary`] operation shows.
pub enum Inspection<Id, Key> {
    Result(Id),
    /// The result is not known yet, and this is the first track that an operand tests.
    Split(u32, Key),
}

/// Pops the diagrams on the stack from `from` on, and combines them leaf by leaf. All of them descend together, so no
/// result for just some of them is ever built: that could be far larger than the result for all.
pub fn apply_all<S: Builder>(store: &mut S, operation: impl Nary<S>, from: usize) -> Result<S::Id, Stop> {
    let result = match operation.inspect(store, from)? {
        Inspection::Result(result) => result,
        Inspection::Split(track, key) => {
            let end = operation.stack(store).len();
            let mut half = |bit: usize| {
                for at in from..end {
                    let operand = operation.stack(store)[at];
                    let half = store.halves(operand, track)[bit];
                    operation.stack(store).push(half);
                }
                apply_all(store, operation, end)
            };
            let (low, high) = deeper(|| Ok((half(0)?, half(1)?)))?;
            let result = store.branch(track, low, high);
            operation.remember(store, key, from, result);
            result
        }
    };
    operation.stack(store).truncate(from);
    Ok(result)
}
