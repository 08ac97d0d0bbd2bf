//! A table over trees: a deterministic bottom-up automaton with a set of states for each state space.
//!
//! Three sinks stand outside the numbered states and have no stored transitions. A node with a sink below it is in
//! that sink, and one with two different sinks below it is [`VOID`]. The top node is always in a sink, which is the
//! table's answer.
//!
//! States that act alike as left children share a row, and likewise for columns. Only the cells that are not void
//! are stored, and only the spaces at or above one where a track is read.

use std::sync::LazyLock;

use super::guide::Region;
use crate::base::limits::bytes_of;
use crate::base::sorts::Mark;
use crate::bdd::{Edge, MAX_IDS, Node};

pub const REJECT: u32 = MAX_IDS as u32;
pub const ACCEPT: u32 = REJECT + 1;
/// The don't-care sink. The table of a plain formula gets there only if a first-order track has not exactly one 1.
pub const VOID: u32 = REJECT + 2;
pub const SINKS: [u32; 3] = [REJECT, ACCEPT, VOID];

#[inline]
pub fn is_sink(state: u32) -> bool {
    state >= REJECT
}

#[inline]
pub fn leaf(state: u32) -> Edge {
    Edge::leaf(state as usize)
}

pub fn sink_of(mark: Mark) -> u32 {
    match mark {
        Mark::Reject => REJECT,
        Mark::Accept => ACCEPT,
        Mark::DontCare => VOID,
    }
}

pub fn mark_of(sink: u32) -> Mark {
    [Mark::Reject, Mark::Accept, Mark::DontCare][(sink - REJECT) as usize]
}

/// The state of a node with these children, or these classes of children, of which at least one is a sink.
#[inline]
pub fn above_sinks(left: u32, right: u32) -> u32 {
    if is_sink(left) && is_sink(right) && left != right { VOID } else { left.max(right) }
}

/// A sparse matrix of diagrams, line by line. A cell that it does not list is void.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Matrix {
    /// Where each line starts in `cells`, and where the last ends.
    pub starts: Vec<u32>,
    /// Each cell with its place in the line, ascending.
    pub cells: Vec<(u32, Edge)>,
    pub width: u32,
}

impl Matrix {
    /// `cells` gives each as its line, its place and its diagram. Within a line the places must ascend.
    pub fn collect(lines: usize, width: usize, cells: impl Iterator<Item = (u32, u32, Edge)> + Clone) -> Matrix {
        let mut starts = vec![0; lines + 2];
        cells.clone().for_each(|(line, ..)| starts[line as usize + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut sorted = vec![(0, Edge::NONE); starts[lines + 1] as usize];
        cells.for_each(|(line, place, edge)| {
            let next = &mut starts[line as usize + 1];
            sorted[*next as usize] = (place, edge);
            *next += 1;
        });
        starts.pop();
        Matrix { starts, cells: sorted, width: width as u32 }
    }

    pub fn lines(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn line(&self, line: u32) -> &[(u32, Edge)] {
        &self.cells[self.starts[line as usize] as usize..self.starts[line as usize + 1] as usize]
    }

    pub fn get(&self, line: u32, place: u32) -> Edge {
        let line = self.line(line);
        line.binary_search_by_key(&place, |cell| cell.0).map_or(leaf(VOID), |at| line[at].1)
    }

    /// Each cell with its line and its place.
    pub fn iter(&self) -> impl Iterator<Item = (u32, u32, Edge)> + Clone {
        (0..self.lines() as u32).flat_map(|line| self.line(line).iter().map(move |&(place, edge)| (line, place, edge)))
    }

    pub fn transposed(&self) -> Matrix {
        Matrix::collect(self.width as usize, self.lines(), self.iter().map(|(line, place, edge)| (place, line, edge)))
    }

    pub fn is_full(&self) -> bool {
        self.cells.len() == self.lines() * self.width as usize
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.starts) + bytes_of(&self.cells)
    }
}

/// The transitions of one state space.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Space {
    /// The number of states, without the sinks.
    pub states: u32,
    /// The state of an empty subtree. It means nothing in the hat.
    pub initial: u32,
    /// The row of each state of the left child's space, and the column of each state of the right child's.
    pub classes: [Vec<u32>; 2],
    pub rows: Matrix,
    pub nodes: Vec<Node>,
}

/// A space in and below which nothing is read.
static IDLE: LazyLock<Space> = LazyLock::new(|| Space::always(0));

impl Space {
    /// The space above two idle ones that is in `state` whatever it reads.
    fn always(state: u32) -> Space {
        let rows = Matrix::collect(1, 1, (state != VOID).then_some((0, 0, leaf(state))).into_iter());
        let states = u32::from(!is_sink(state));
        Space { states, initial: state, classes: [vec![0], vec![0]], rows, nodes: Vec::new() }
    }

    /// A sink is its own class.
    #[inline]
    pub fn class(&self, side: usize, child: u32) -> u32 {
        if is_sink(child) { child } else { self.classes[side][child as usize] }
    }

    pub fn class_count(&self, side: usize) -> usize {
        if side == 0 { self.rows.lines() } else { self.rows.width as usize }
    }

    /// The matrix by rows for side 0, and for side 1 by columns, which are kept in `columns`.
    pub fn lines<'a>(&'a self, side: usize, columns: &'a mut Option<Matrix>) -> &'a Matrix {
        if side == 0 { &self.rows } else { columns.get_or_insert_with(|| self.rows.transposed()) }
    }

    /// The diagram that gives a node's state from its label.
    pub fn transition(&self, left: u32, right: u32) -> Edge {
        if is_sink(left) || is_sink(right) {
            return leaf(above_sinks(left, right));
        }
        self.rows.get(self.class(0, left), self.class(1, right))
    }

    /// A dense number for each state, the sinks last.
    #[inline]
    pub fn slot(&self, state: u32) -> usize {
        (if is_sink(state) { self.states + state - REJECT } else { state }) as usize
    }

    /// A dense number for each diagram: the leaves by their slots, and then the nodes.
    #[inline]
    pub fn edge_slot(&self, edge: Edge) -> usize {
        if edge.is_leaf() { self.slot(edge.index() as u32) } else { self.slots() + edge.index() }
    }

    pub fn slots(&self) -> usize {
        self.states as usize + SINKS.len()
    }

    pub fn edge_slots(&self) -> usize {
        self.slots() + self.nodes.len()
    }

    pub fn size(&self) -> usize {
        self.states as usize + self.nodes.len() + self.rows.cells.len()
    }

    pub fn bytes(&self) -> usize {
        size_of::<Space>()
            + self.classes.iter().map(bytes_of).sum::<usize>()
            + self.rows.bytes()
            + bytes_of(&self.nodes)
    }
}

/// Some tree reaches every state.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Table {
    /// The spaces that are not idle, ascending. The top is one of them, and so is each parent of one.
    pub(super) ids: Vec<u32>,
    pub(super) spaces: Vec<Space>,
    /// Where each track is read.
    pub(super) regions: Vec<Region>,
    /// Tracks that are known to be first-order, ascending. They only serve to keep products small.
    pub(super) positions: Vec<u32>,
}

impl Table {
    /// The table without tracks that always gives this mark.
    pub fn always(mark: Mark) -> Table {
        Table { ids: vec![0], spaces: vec![Space::always(sink_of(mark))], regions: Vec::new(), positions: Vec::new() }
    }

    /// The mark of a minimal table that has only one.
    pub fn constant(&self) -> Option<Mark> {
        let [top] = &self.spaces[..] else { return None };
        let edge = top.rows.get(0, 0);
        edge.is_leaf().then(|| mark_of(edge.index() as u32))
    }

    pub(super) fn space(&self, id: u32) -> &Space {
        self.ids.binary_search(&id).map_or(&IDLE, |at| &self.spaces[at])
    }

    /// The states of all stored spaces, and one for the sinks.
    pub fn states(&self) -> usize {
        1 + self.spaces.iter().map(|space| space.states as usize).sum::<usize>()
    }

    pub fn nodes(&self) -> usize {
        self.spaces.iter().map(|space| space.nodes.len()).sum()
    }

    /// The measure of a table in budgets and heuristics.
    pub fn size(&self) -> usize {
        self.spaces.iter().map(Space::size).sum()
    }

    pub fn bytes(&self) -> usize {
        self.spaces.iter().map(Space::bytes).sum()
    }
}
