//! The connectives and the quantifier, lifted from formulas to diagrams of formulas, leaf by leaf.
//!
//! With them, the rules for derivatives can be written for all letters at once. A formula is a diagram too.

use std::ops::Range;

use super::arena::Arena;
use super::formulas::OPERANDS_PER_UNIT;
use super::id::Id;
use super::scopes::Scope;
use crate::base::limits::Stop;
use crate::bdd::{Binary, Fate, Inspection, Nary, PairMap, Projection, apply, apply_all, project};

pub fn and(arena: &mut Arena, left: Id, right: Id) -> Result<Id, Stop> {
    And.on_diagrams(arena, left, right)
}

pub fn or(arena: &mut Arena, left: Id, right: Id) -> Result<Id, Stop> {
    Ok(!and(arena, !left, !right)?)
}

pub fn iff(arena: &mut Arena, left: Id, right: Id) -> Result<Id, Stop> {
    Iff.on_diagrams(arena, left, right)
}

/// The three-valued state, from where it is defined and where it is true.
pub fn verdict(arena: &mut Arena, defined: Id, truth: Id) -> Result<Id, Stop> {
    Verdict.on_diagrams(arena, defined, truth)
}

/// The conjunction of the diagrams that `diagram` gives for the items.
#[inline]
pub fn and_all<T>(
    arena: &mut Arena,
    items: impl IntoIterator<Item = T>,
    mut diagram: impl FnMut(&mut Arena, T) -> Result<Id, Stop>,
) -> Result<Id, Stop> {
    let from = arena.formulas.stack().len();
    for item in items {
        let operand = diagram(arena, item)?;
        arena.formulas.stack().push(operand);
    }
    apply_all(arena, And, from)
}

/// The same for the operands of a conjunction.
#[inline]
pub fn and_members(
    arena: &mut Arena,
    members: Range<usize>,
    mut diagram: impl FnMut(&mut Arena, Id) -> Result<Id, Stop>,
) -> Result<Id, Stop> {
    and_all(arena, members, |arena, at| diagram(arena, arena.formulas.member(at)))
}

/// Carries a diagram over the tracks of a block's body out of the block: a quantified track becomes the disjunction of
/// its halves, and each leaf φ becomes `ex X: φ`.
pub fn exists(arena: &mut Arena, scope: Scope, diagram: Id) -> Result<Id, Stop> {
    project(arena, scope, diagram)
}

#[derive(Clone, Copy)]
struct And;

impl Binary<Arena> for And {
    #[inline]
    fn memo(self, arena: &mut Arena) -> &mut PairMap {
        &mut arena.memos.and
    }

    #[inline]
    fn on_leaves(self, arena: &mut Arena, left: Id, right: Id) -> Id {
        arena.conjunction([left, right])
    }

    fn on_diagrams(self, arena: &mut Arena, left: Id, right: Id) -> Result<Id, Stop> {
        // The constants have the least ids.
        let (left, right) = (left.min(right), left.max(right));
        if left == Id::TRUE || left == right {
            Ok(right)
        } else if left == Id::FALSE || left == !right {
            Ok(Id::FALSE)
        } else {
            apply(arena, self, left, right)
        }
    }
}

impl Nary<Arena> for And {
    /// The hash of the set of operands.
    type Key = u32;

    #[inline]
    fn stack(self, arena: &mut Arena) -> &mut Vec<Id> {
        arena.formulas.stack()
    }

    #[inline]
    fn inspect(self, arena: &mut Arena, from: usize) -> Result<Inspection<Id, u32>, Stop> {
        let operands = arena.formulas.stack().len() - from;
        arena.work(2 + operands / OPERANDS_PER_UNIT)?;
        let Some(set) = arena.formulas.stamp(from) else { return Ok(Inspection::Result(Id::FALSE)) };
        Ok(Inspection::Result(match (&arena.formulas.stack()[from..], set.first_track) {
            ([], _) => Id::TRUE,
            (&[only], _) => only,
            (&[left, right], _) => and(arena, left, right)?,
            (_, None) => arena.formulas.conjoin(from, &mut arena.meter),
            (_, Some(track)) => match arena.memos.and_all.get(&set, &arena.formulas.nodes) {
                Some(known) => known,
                None => return Ok(Inspection::Split(track, set.hash)),
            },
        }))
    }

    #[inline]
    fn remember(self, arena: &mut Arena, hash: u32, from: usize, result: Id) {
        arena.memos.and_all.insert(hash, &arena.formulas.stack()[from..], result);
    }
}

#[derive(Clone, Copy)]
struct Iff;

impl Binary<Arena> for Iff {
    #[inline]
    fn memo(self, arena: &mut Arena) -> &mut PairMap {
        &mut arena.memos.iff
    }

    #[inline]
    fn on_leaves(self, arena: &mut Arena, left: Id, right: Id) -> Id {
        arena.formulas.iff(left, right)
    }

    fn on_diagrams(self, arena: &mut Arena, left: Id, right: Id) -> Result<Id, Stop> {
        let (low, high) = (left.min(right).without_sign(), left.max(right).without_sign());
        let result = match low {
            _ if low == high => Id::TRUE,
            Id::TRUE => high,
            _ => apply(arena, self, low, high)?,
        };
        Ok(result.negated_if(left.is_negated() != right.is_negated()))
    }
}

#[derive(Clone, Copy)]
struct Verdict;

impl Binary<Arena> for Verdict {
    fn memo(self, arena: &mut Arena) -> &mut PairMap {
        &mut arena.memos.verdict
    }

    fn on_leaves(self, arena: &mut Arena, defined: Id, truth: Id) -> Id {
        arena.formulas.verdict(defined, truth)
    }

    fn on_diagrams(self, arena: &mut Arena, defined: Id, truth: Id) -> Result<Id, Stop> {
        if defined.is_constant() {
            Ok(self.on_leaves(arena, defined, truth))
        } else {
            apply(arena, self, defined, truth)
        }
    }
}

impl Projection<Arena> for Scope {
    #[inline]
    fn memo(self, arena: &mut Arena) -> (&mut PairMap, u32) {
        (&mut arena.memos.exists, self.0)
    }

    #[inline]
    fn fate(self, arena: &Arena, track: u32) -> Fate {
        arena.scopes.fate(self, track)
    }

    #[inline]
    fn on_leaf(self, arena: &mut Arena, body: Id) -> Id {
        arena.exists(self, body)
    }

    #[inline]
    fn unite(self, arena: &mut Arena, low: Id, high: Id) -> Result<Id, Stop> {
        or(arena, low, high)
    }
}

/// Replaces the leaves of some diagrams, and takes out the tracks for which `bit` gives a bit.
pub fn map_leaves(
    arena: &mut Arena,
    diagrams: &mut [Id],
    bit: &dyn Fn(&Arena, u32) -> Option<bool>,
    leaf: &dyn Fn(&mut Arena, Id) -> Id,
) -> Result<(), Stop> {
    arena.memos.scratch = PairMap::default();
    for diagram in diagrams {
        *diagram = project(arena, LeafMap { bit, leaf }, *diagram)?;
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct LeafMap<'a> {
    bit: &'a dyn Fn(&Arena, u32) -> Option<bool>,
    leaf: &'a dyn Fn(&mut Arena, Id) -> Id,
}

impl Projection<Arena> for LeafMap<'_> {
    fn memo(self, arena: &mut Arena) -> (&mut PairMap, u32) {
        (&mut arena.memos.scratch, 0)
    }

    fn fate(self, arena: &Arena, track: u32) -> Fate {
        (self.bit)(arena, track).map_or(Fate::Becomes(track), Fate::Fixed)
    }

    fn on_leaf(self, arena: &mut Arena, leaf: Id) -> Id {
        (self.leaf)(arena, leaf)
    }

    fn unite(self, arena: &mut Arena, low: Id, high: Id) -> Result<Id, Stop> {
        or(arena, low, high)
    }
}
