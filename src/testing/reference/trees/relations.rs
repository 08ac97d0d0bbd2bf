//! The basic relations over trees, as small machines. A node is a set with one element.
//!
//! What these say of other first-order tracks does not matter: every use adds the restriction that there is one 1.

use std::hash::Hash;

use super::machine::TreeMachine;
use crate::testing::reference::values::{Connectives, Track};
use crate::testing::reference::walk::Solver;
use crate::tree::{Guide, Region, SpaceKind};

/// What a subtree holds of a set that should be one value of a recursive type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holds {
    Nothing,
    /// Its top, and all that belongs below it. The flag says whether the top is a typed node.
    Top(bool),
    /// One whole value, further down.
    Truth,
    Rubbish,
}

impl Solver<'_, TreeMachine> {
    pub(super) fn guide(&self) -> &Guide {
        &self.truth.guide
    }

    /// A machine that folds the tree from below. Outside its region a track counts as 0.
    fn fold<S: Clone + Eq + Hash, const N: usize>(
        &self,
        tracks: [Track; N],
        empty: S,
        step: impl Fn(u32, [&S; 2], [bool; N]) -> S,
        accepts: impl Fn(&S) -> bool,
    ) -> TreeMachine {
        let read = |space| {
            let mut read: Vec<_> = tracks.into_iter().filter(|&track| self.region(track).contains(space)).collect();
            read.sort_unstable();
            read.dedup();
            read
        };
        TreeMachine::explore(
            &self.truth.guide,
            read,
            |_| empty.clone(),
            |space, children, letter| step(space, children, tracks.map(letter)),
            |state| Some(accepts(state)),
        )
    }

    /// Something holds of every node's space, its bits, and the bits of its two children.
    fn locally<const N: usize>(
        &self,
        tracks: [Track; N],
        holds: impl Fn(u32, [bool; N], [[bool; N]; 2]) -> bool,
    ) -> TreeMachine {
        let step = |space, [&left, &right]: [&Option<_>; 2], bits| holds(space, bits, [left?, right?]).then_some(bits);
        self.fold(tracks, Some([false; N]), step, Option::is_some)
    }

    /// Something holds of every node's space and bits.
    pub(super) fn always<const N: usize>(
        &self,
        tracks: [Track; N],
        holds: impl Fn(u32, [bool; N]) -> bool,
    ) -> TreeMachine {
        self.fold(tracks, true, |space, [&left, &right], bits| left && right && holds(space, bits), |&all| all)
    }

    pub(super) fn singleton(&self, a: Track) -> TreeMachine {
        self.fold([a], 0, |_, [left, right], [a]| (left + right + u8::from(a)).min(2), |&count| count == 1)
    }

    pub(super) fn same(&self, a: Track, b: Track) -> TreeMachine {
        self.always([a, b], |_, [a, b]| a == b)
    }

    pub(super) fn subset(&self, a: Track, b: Track) -> TreeMachine {
        self.always([a, b], |_, [a, b]| !a || b)
    }

    pub(super) fn within(&self, a: Track, spaces: &Region) -> TreeMachine {
        self.always([a], |space, [a]| !a || spaces.contains(space))
    }

    /// Some element of `a` is a proper ancestor of an element of `b`.
    pub(super) fn above(&self, a: Track, b: Track) -> TreeMachine {
        let step = |_, [left, right]: [&(bool, bool); 2], [a, b]: [bool; 2]| {
            let b_is_below = left.0 || right.0;
            (b || b_is_below, left.1 || right.1 || a && b_is_below)
        };
        self.fold([a, b], (false, false), step, |state| state.1)
    }

    pub(super) fn above_or_same(&self, x: Track, y: Track) -> TreeMachine {
        self.above(x, y).or(&self.same(x, y))
    }

    /// Every element is the root of a universe.
    pub(super) fn roots(&self, a: Track) -> TreeMachine {
        self.locally([a], |space, _, children| self.guide().is_hat(space) || children == [[false]; 2])
    }

    /// `to` holds the children on one side of the elements of `from`.
    pub(super) fn children(&self, from: Track, side: bool, to: Track) -> TreeMachine {
        let (own, other) = (usize::from(side), usize::from(!side));
        self.locally([from, to], |_, [from, _], children| children[own][1] == from && !children[other][1])
    }

    /// `to` holds the parents of the elements of `from`. A root is its own parent, but then must not be another's too.
    pub(super) fn parents(&self, from: Track, to: Track) -> TreeMachine {
        // A node does not know whether it is a root, so its state has the verdict for both cases.
        let step = |space, children: [&Option<(bool, [bool; 2])>; 2], [from, to]: [bool; 2]| {
            let (children, in_hat) = ([(*children[0])?, (*children[1])?], self.guide().is_hat(space));
            let is_parent = !in_hat && children.iter().any(|child| child.0);
            let verdicts = [to == is_parent, to == (is_parent || from) && !(is_parent && from)];
            children.iter().all(|child| child.1[usize::from(in_hat)]).then_some((from, verdicts))
        };
        self.fold([from, to], Some((false, [true; 2])), step, Option::is_some)
    }

    /// The set is one finite value of a recursive type.
    pub(super) fn is_tree(&self, a: Track, typed: &[Option<u32>]) -> TreeMachine {
        let kind = |space: u32| self.guide().spaces()[space as usize].kind;
        let step = |space, [&left, &right]: [&Holds; 2], [is_element]: [bool; 1]| {
            let taken = match (is_element, left, right) {
                (false, Holds::Nothing, Holds::Nothing) => return Holds::Nothing,
                (false, Holds::Top(true) | Holds::Truth, Holds::Nothing) => return Holds::Truth,
                (false, Holds::Nothing, Holds::Top(true) | Holds::Truth) => return Holds::Truth,
                (true, Holds::Top(_) | Holds::Nothing, Holds::Top(_) | Holds::Nothing) => {
                    [left, right].map(|child| child != Holds::Nothing)
                }
                _ => return Holds::Rubbish,
            };
            let fits = match kind(space) {
                Some(SpaceKind::VariantBranch) => taken[0] != taken[1],
                Some(SpaceKind::Dummy) => false,
                _ => taken == self.guide().children(space).map(|child| kind(child) != Some(SpaceKind::Dummy)),
            };
            if fits { Holds::Top(typed[space as usize].is_some()) } else { Holds::Rubbish }
        };
        self.fold([a], Holds::Nothing, step, |&holds| holds == Holds::Truth)
    }
}
