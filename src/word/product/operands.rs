//! The two tables of a product, read as one machine whose diagrams are pairs of edges.

use std::hint::select_unpredictable;

use crate::base::sorts::Mark;
use crate::bdd::{Edge, Node};
use crate::word::table::Table;

/// One side of a product: a table, and the product's track for each of its own, ascending.
#[derive(Clone, Copy)]
pub struct Factor<'a> {
    pub table: &'a Table,
    pub tracks: &'a [u32],
}

/// An edge of the larger table, and one of the smaller.
pub type Pair = [Edge; 2];

/// The track of a pair of leaves.
pub const NO_TRACK: u32 = u32::MAX;

/// What a connective makes of two tables' marks. Here too the larger table comes first.
#[derive(Clone, Copy)]
pub struct Connective {
    /// Whether the larger table is the right one.
    swapped: bool,
    marks: [[Mark; 3]; 3],
    /// For each side, the sink that settles the result whatever the other side does.
    absorbing: Pair,
}

impl Connective {
    pub fn new([left, right]: [&Table; 2], combine: impl Fn(Mark, Mark) -> Mark) -> Connective {
        let swapped = left.size() < right.size();
        let [large, small] = if swapped { [right, left] } else { [left, right] };
        let combine = |large, small| if swapped { combine(small, large) } else { combine(large, small) };
        let sink = |table: &Table, settles: &dyn Fn(Mark) -> bool| {
            let found = (1..table.states()).find(|&state| table.is_sink(state) && settles(table.marks[state]));
            found.map_or(Edge::NONE, Edge::leaf)
        };
        let marks = [Mark::Reject, Mark::Accept, Mark::DontCare];
        Connective {
            swapped,
            marks: marks.map(|large| marks.map(|small| combine(large, small))),
            absorbing: [
                sink(large, &|mark| combine(mark, Mark::Reject) == combine(mark, Mark::Accept)),
                sink(small, &|mark| combine(Mark::Reject, mark) == combine(Mark::Accept, mark)),
            ],
        }
    }
}

#[derive(Clone, Copy)]
pub struct Operands<'a> {
    factors: [Factor<'a>; 2],
    nodes: [&'a [Node]; 2],
    states: [usize; 2],
    connective: Connective,
}

impl<'a> Operands<'a> {
    pub fn new(&[left, right]: &[Factor<'a>; 2], connective: Connective) -> Operands<'a> {
        let factors = if connective.swapped { [right, left] } else { [left, right] };
        let states = factors.map(|factor| factor.table.states());
        Operands { factors, nodes: factors.map(|factor| &factor.table.nodes[..]), states, connective }
    }

    pub fn sizes(&self) -> [usize; 2] {
        self.factors.map(|factor| factor.table.size())
    }

    /// No path through a diagram is longer than this.
    pub fn depth(&self) -> usize {
        self.factors[0].tracks.len() + self.factors[1].tracks.len()
    }

    /// Each edge's number among its table's nodes and states.
    #[inline]
    pub fn slots(&self, pair: Pair) -> [usize; 2] {
        both(|side| pair[side].slot(self.states[side]))
    }

    #[inline]
    pub fn is_absorbed(&self, pair: Pair) -> bool {
        (pair[0] == self.connective.absorbing[0]) | (pair[1] == self.connective.absorbing[1])
    }

    /// The states that a pair of leaves, or an absorbed pair, stands for. Beside an absorbing sink, any state but the
    /// start will do.
    #[inline]
    pub fn states(&self, pair: Pair) -> Pair {
        both(|side| if pair[side].is_leaf() { pair[side] } else { Edge::leaf(1) })
    }

    /// The first track that either edge tests, and the pair for each bit on it.
    #[inline]
    pub fn split(&self, pair: Pair) -> (u32, [Pair; 2]) {
        static LEAF: Node = Node { track: NO_TRACK, low: Edge::NONE, high: Edge::NONE };
        let nodes = both(|side| self.nodes[side].get(pair[side].0 as usize).unwrap_or(&LEAF));
        let tracks = both(|side| *self.factors[side].tracks.get(nodes[side].track as usize).unwrap_or(&NO_TRACK));
        let track = tracks[0].min(tracks[1]);
        let low = both(|side| select_unpredictable(tracks[side] == track, nodes[side].low, pair[side]));
        let high = both(|side| select_unpredictable(tracks[side] == track, nodes[side].high, pair[side]));
        (track, [low, high])
    }

    #[inline]
    pub fn row(&self, states: Pair) -> Pair {
        both(|side| self.factors[side].table.rows[states[side].index()])
    }

    #[inline]
    pub fn mark(&self, states: Pair) -> Mark {
        let [large, small] = both(|side| self.factors[side].table.marks[states[side].index()]);
        self.connective.marks[large as usize][small as usize]
    }
}

/// A value for each side. Unlike `[0, 1].map`, this is inlined in every kind of build.
#[inline(always)]
fn both<T>(value: impl Fn(usize) -> T) -> [T; 2] {
    [value(0), value(1)]
}
