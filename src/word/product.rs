//! The derivative of a connective over two tables, taken straight from their nodes.
//!
//! This is the commonest tabulation, and pairs of edges are already unique, so it needs neither the formula arena nor
//! a unique table: one memo look-up a node.

use super::table::Table;
use crate::base::limits::{Meter, Stop, bytes_of, deeper};
use crate::base::sorts::Mark;
use crate::bdd::{Edge, MAX_IDS, Node, PairMap};

/// One side of a product: a table, and the product's track for each of its own, ascending.
#[derive(Clone, Copy)]
pub struct Factor<'a> {
    pub table: &'a Table,
    pub tracks: &'a [u32],
}

/// A product under construction. It may run out of budget and go on later.
pub struct Product {
    /// The result's mark for each pair of marks.
    marks: [[Mark; 3]; 3],
    /// For each side, the sink that settles the result whatever the other side does.
    absorbing: [Edge; 2],
    absorbed: Edge,
    memo: Memo,
    pairs: Vec<[u32; 2]>,
    table: Table,
}

impl Product {
    /// Both tables must have a start state that no letter leads to. The product's start is marked don't-care.
    pub fn new([left, right]: [&Table; 2], combine: impl Fn(Mark, Mark) -> Mark) -> Product {
        let marks = [Mark::Reject, Mark::Accept, Mark::DontCare];
        let sink = |table: &Table, settles: &dyn Fn(Mark) -> bool| {
            let found = (1..table.states()).find(|&state| table.is_sink(state) && settles(table.marks[state]));
            found.map_or(Edge::NONE, Edge::leaf)
        };
        Product {
            marks: marks.map(|left| marks.map(|right| combine(left, right))),
            absorbing: [
                sink(left, &|mark| combine(mark, Mark::Reject) == combine(mark, Mark::Accept)),
                sink(right, &|mark| combine(Mark::Reject, mark) == combine(Mark::Accept, mark)),
            ],
            absorbed: Edge::NONE,
            memo: Memo::new([left, right]),
            pairs: vec![[0, 0]],
            table: Table { marks: vec![Mark::DontCare], ..Table::default() },
        }
    }

    pub fn run(&mut self, factors: &[Factor; 2], meter: &mut Meter) -> Result<Table, Stop> {
        while let Some(&[left, right]) = self.pairs.get(self.table.rows.len()) {
            let rows = (factors[0].table.rows[left as usize], factors[1].table.rows[right as usize]);
            let row = deeper(|| self.apply(rows.0, rows.1, factors, meter))?;
            self.table.rows.push(row);
        }
        Ok(std::mem::take(&mut self.table))
    }

    #[inline]
    fn apply(&mut self, left: Edge, right: Edge, factors: &[Factor; 2], meter: &mut Meter) -> Result<Edge, Stop> {
        if left == self.absorbing[0] || right == self.absorbing[1] {
            return Ok(if self.absorbed == Edge::NONE { self.absorb(left, right, factors) } else { self.absorbed });
        }
        match self.memo.get(left, right) {
            Some(known) => Ok(known),
            None => self.build(left, right, factors, meter),
        }
    }

    fn build(&mut self, left: Edge, right: Edge, factors: &[Factor; 2], meter: &mut Meter) -> Result<Edge, Stop> {
        if meter.spend(1) {
            if self.table.nodes.len().max(self.pairs.len()) > MAX_IDS {
                return Err(Stop::Ids);
            }
            meter.checkpoint(self.memo.bytes() + bytes_of(&self.pairs) + self.table.bytes())?;
        }
        let top = |edge: Edge, factor: &Factor| {
            if edge.is_leaf() {
                return Node { track: u32::MAX, low: edge, high: edge };
            }
            let node = factor.table.nodes[edge.index()];
            Node { track: factor.tracks[node.track as usize], ..node }
        };
        let (a, b) = (top(left, &factors[0]), top(right, &factors[1]));
        let track = a.track.min(b.track);
        let edge = if track == u32::MAX {
            self.state(left, right, factors)
        } else {
            let (a_low, a_high) = if a.track == track { (a.low, a.high) } else { (left, left) };
            let (b_low, b_high) = if b.track == track { (b.low, b.high) } else { (right, right) };
            self.memo.touch(a_high, b_high);
            let mut children =
                || Ok((self.apply(a_low, b_low, factors, meter)?, self.apply(a_high, b_high, factors, meter)?));
            // Tracks grow on the way down, so the first few levels fit in what the caller reserved.
            let (low, high) = if track < 64 { children() } else { deeper(children) }?;
            if low == high {
                low
            } else {
                self.table.nodes.push(Node { track, low, high });
                Edge::node(self.table.nodes.len() - 1)
            }
        };
        self.memo.insert(left, right, edge);
        Ok(edge)
    }

    fn state(&mut self, left: Edge, right: Edge, factors: &[Factor; 2]) -> Edge {
        let marks = (factors[0].table.marks[left.index()], factors[1].table.marks[right.index()]);
        self.table.marks.push(self.marks[marks.0 as usize][marks.1 as usize]);
        self.pairs.push([left.index() as u32, right.index() as u32]);
        Edge::leaf(self.pairs.len() - 1)
    }

    /// Makes the one state for all pairs with an absorbing side. The other side may be any state but the start.
    #[cold]
    fn absorb(&mut self, left: Edge, right: Edge, factors: &[Factor; 2]) -> Edge {
        let (left, right) = if left == self.absorbing[0] { (left, Edge::leaf(1)) } else { (Edge::leaf(1), right) };
        self.absorbed = self.state(left, right, factors);
        self.absorbed
    }
}

/// The result for each pair of edges: hashed at first, and a plain matrix once that would be little larger.
struct Memo {
    sparse: PairMap,
    /// Each result plus one, or zero.
    dense: Vec<u32>,
    /// For each side, the number of nodes, which leaves are counted after, and the matrix's stride.
    sides: [(usize, usize); 2],
    cells: usize,
}

impl Memo {
    fn new([left, right]: [&Table; 2]) -> Memo {
        // Neighbours in the smaller table are neighbours in memory.
        let strides = if left.size() < right.size() { [1, left.size()] } else { [right.size(), 1] };
        let sides = [(left.nodes.len(), strides[0]), (right.nodes.len(), strides[1])];
        let (cells, expected) = (left.size().saturating_mul(right.size()), left.size() + right.size());
        if cells <= 16 * expected {
            return Memo { sparse: PairMap::default(), dense: vec![0; cells], sides, cells };
        }
        Memo { sparse: PairMap::with_capacity(expected.min(1 << 16)), dense: Vec::new(), sides, cells }
    }

    #[inline]
    fn cell(&self, left: Edge, right: Edge) -> usize {
        let offset = |edge: Edge, (nodes, stride): (usize, usize)| {
            (edge.index() + if edge.is_leaf() { nodes } else { 0 }) * stride
        };
        offset(left, self.sides[0]) + offset(right, self.sides[1])
    }

    #[inline]
    fn get(&self, left: Edge, right: Edge) -> Option<Edge> {
        if self.dense.is_empty() {
            self.sparse.get(left.0, right.0)
        } else {
            self.dense[self.cell(left, right)].checked_sub(1)
        }
        .map(Edge)
    }

    /// Starts to load a pair's entry, so that its cache miss overlaps with the next one.
    #[inline]
    fn touch(&self, left: Edge, right: Edge) {
        if self.dense.is_empty() {
            self.sparse.touch(left.0, right.0)
        } else {
            std::hint::black_box(self.dense[self.cell(left, right)]);
        }
    }

    #[inline]
    fn insert(&mut self, left: Edge, right: Edge, result: Edge) {
        if self.dense.is_empty() && self.sparse.is_full() && self.cells <= self.sparse.bytes() {
            self.dense = vec![0; self.cells];
            for [left, right, result] in std::mem::take(&mut self.sparse).entries() {
                self.insert(Edge(left), Edge(right), Edge(result));
            }
        }
        if self.dense.is_empty() {
            self.sparse.insert(left.0, right.0, result.0);
        } else {
            let cell = self.cell(left, right);
            self.dense[cell] = result.0 + 1;
        }
    }

    fn bytes(&self) -> usize {
        self.sparse.bytes() + bytes_of(&self.dense)
    }
}
