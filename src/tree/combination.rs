//! How a product marks its states: what the sinks of its two factors settle.

use super::table::{ACCEPT, REJECT, SINKS, VOID, leaf};
use crate::bdd::Edge;

/// For each side's sink, or [`OPEN`], the product's sink, or [`Edge::NONE`] if that is not settled yet.
#[derive(Clone, Copy)]
pub struct Combination([[Edge; 4]; 4]);

const OPEN: usize = SINKS.len();

impl Combination {
    /// `combine` gets each side's sink, if it is in one. It must settle every pair of sinks that can reach the top.
    pub fn new(combine: impl Fn(Option<u32>, Option<u32>) -> Option<u32>) -> Combination {
        let sides = [Some(REJECT), Some(ACCEPT), Some(VOID), None];
        Combination(sides.map(|left| sides.map(|right| combine(left, right).map_or(Edge::NONE, leaf))))
    }

    /// The same with the sides that are `negated` accepting where they rejected, and the other way round.
    pub fn with_signs(self, negated: [bool; 2]) -> Combination {
        let signed = |side: usize, at: usize| if negated[side] && at < 2 { 1 - at } else { at };
        Combination([0, 1, 2, 3].map(|left| [0, 1, 2, 3].map(|right| self.0[signed(0, left)][signed(1, right)])))
    }

    pub fn and() -> Combination {
        Combination::new(|left, right| match (left, right) {
            (Some(VOID), _) | (_, Some(VOID)) => Some(VOID),
            (Some(REJECT), _) | (_, Some(REJECT)) => Some(REJECT),
            _ => left.and(right),
        })
    }

    pub fn iff() -> Combination {
        Combination::new(|left, right| match (left, right) {
            (Some(VOID), _) | (_, Some(VOID)) => Some(VOID),
            _ => Some(if left? == right? { ACCEPT } else { REJECT }),
        })
    }

    /// Void unless the left side accepts, and else as the right side.
    pub fn verdict() -> Combination {
        Combination::new(|left, right| match (left, right) {
            (Some(REJECT | VOID), _) | (_, Some(VOID)) => Some(VOID),
            _ => left.and(right),
        })
    }

    /// As the left side, which reads a first-order track that is about to be bound, in a subtree with or without that
    /// track's 1. Without it the left side's acceptance is not yet settled, and its void stays only if another track
    /// must be to blame, which is so where the variable `has_room` outside the subtree.
    pub(super) fn binding(is_seen: bool, has_room: bool) -> Combination {
        Combination::new(|left, _| match left? {
            ACCEPT if !is_seen => None,
            VOID if !is_seen && !has_room => Some(REJECT),
            sink => Some(sink),
        })
    }

    #[inline]
    pub(super) fn settled(&self, left: Edge, right: Edge) -> Edge {
        let side = |edge: Edge| (edge.0.wrapping_sub(leaf(REJECT).0) as usize).min(OPEN);
        self.0[side(left)][side(right)]
    }
}
