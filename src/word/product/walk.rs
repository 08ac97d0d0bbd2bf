//! One thread's depth-first walk through some rows of a product.
//!
//! A depth-first walk waits for each cache miss in turn. So where the memo is large, the walk *scouts*: it looks up
//! many pairs at once, notes how they are linked, and then makes their nodes from these notes. The result is the same.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::cells::{Cells, Claims};
use super::operands::{NO_TRACK, Operands, Pair};
use crate::base::limits::with_stack_for;
use crate::base::tuning::word::{SCOUT_WIDTH, SCOUTED_PAIRS};
use crate::bdd::{Edge, MAX_IDS, Node, NodeIndex};

/// The numbers from [`MAX_IDS`] on come in blocks of this size. Each walk of a round but the first has one for its
/// results, and the rest name notes.
pub const SPARE_IDS: usize = 1 << 19;
pub const MAX_WALKS: usize = 16;
const FIRST_NOTE: usize = MAX_IDS + MAX_WALKS * SPARE_IDS;
const MAX_NOTES: usize = 1 << 22;

/// A cell holds the complement of its edge, so that a new one holds [`Edge::NONE`].
pub fn read(cell: &AtomicU32) -> Edge {
    Edge(!cell.load(Relaxed))
}

pub fn write(cell: &AtomicU32, edge: Edge) {
    cell.store(!edge.0, Relaxed);
}

/// What walks have made.
#[derive(Default)]
pub struct Built {
    pub nodes: Vec<Node>,
    pub states: Vec<Pair>,
    pub rows: Vec<Edge>,
    /// With this, no node is made twice.
    pub index: Option<NodeIndex>,
    /// How often the index has found a node.
    pub copies_spared: usize,
}

/// A pair that was scouted. Its cell names the note until it has a result, and a cell that names any other is unknown.
pub struct Note<'a> {
    pair: Pair,
    cell: &'a AtomicU32,
    /// Its children are results or notes, once they are looked up.
    node: Node,
    result: Edge,
}

#[derive(Default)]
pub struct Scout<'a> {
    notes: Vec<Note<'a>>,
    /// The notes whose children are not looked up yet. The walk will reach the last one first.
    ahead: Vec<u32>,
    batch: Vec<(u32, [Pair; 2])>,
}

/// Aligned so that the walks of two threads share no cache line.
#[repr(align(128))]
pub struct Walk<'a, C> {
    pub operands: Operands<'a>,
    pub cells: &'a C,
    /// The one cell of all pairs with an absorbing side.
    pub absorbed: &'a AtomicU32,
    pub built: Built,
    /// The number of the first node and the first state in `built`.
    pub first: usize,
    /// Results numbered from here on belong to later walks, and count as unknown.
    pub horizon: usize,
    /// The cells written, unless `first` is zero.
    pub written: Vec<&'a AtomicU32>,
    pub claims: Claims,
    /// How many more pairs may be worked out.
    pub work_left: usize,
    pub scout: Scout<'a>,
}

impl<'a, C: Cells> Walk<'a, C> {
    /// Adds rows for as long as it may, and `state_of` has a state for the next one.
    pub fn add_rows(&mut self, scouts: bool, state_of: impl Fn(&Built, usize) -> Option<Pair>) {
        with_stack_for(self.operands.depth(), || {
            if scouts {
                return self.add_scouted_rows(state_of);
            }
            loop {
                let row = self.edge(self.operands.row(state_of(&self.built, self.built.rows.len())?))?;
                self.built.rows.push(row);
            }
        });
    }

    #[inline(always)]
    fn cell(&mut self, pair: Pair) -> Option<&'a AtomicU32> {
        match self.operands.is_absorbed(pair) {
            true => Some(self.absorbed),
            false => self.cells.cell(self.operands.slots(pair), &mut self.claims),
        }
    }

    #[inline(always)]
    fn edge(&mut self, pair: Pair) -> Option<Edge> {
        let cell = self.cell(pair)?;
        let known = read(cell);
        if known.index() < self.horizon { Some(known) } else { self.build(pair, cell) }
    }

    fn build(&mut self, pair: Pair, cell: &'a AtomicU32) -> Option<Edge> {
        let (track, [low, high]) = self.operands.split(pair);
        if track == NO_TRACK || std::ptr::eq(cell, self.absorbed) {
            return self.add_state(pair, cell);
        }
        let (low, high) = (self.edge(low)?, self.edge(high)?);
        self.add_node(Node { track, low, high }, cell)
    }

    #[inline(always)]
    fn add_state(&mut self, pair: Pair, cell: &'a AtomicU32) -> Option<Edge> {
        self.work_left = self.work_left.checked_sub(1)?;
        self.built.states.push(self.operands.states(pair));
        Some(self.remember(Edge::leaf(self.first + self.built.states.len() - 1), cell))
    }

    #[inline(always)]
    fn add_node(&mut self, node: Node, cell: &'a AtomicU32) -> Option<Edge> {
        self.work_left = self.work_left.checked_sub(1)?;
        if node.low == node.high {
            return Some(self.remember(node.low, cell));
        } else if let Some(index) = &mut self.built.index {
            let before = self.built.nodes.len();
            let edge = index.find_or_push(&mut self.built.nodes, node);
            self.built.copies_spared += usize::from(edge.index() < before);
            return Some(self.remember(edge, cell));
        }
        self.built.nodes.push(node);
        Some(self.remember(Edge::node(self.first + self.built.nodes.len() - 1), cell))
    }

    #[inline(always)]
    fn remember(&mut self, result: Edge, cell: &'a AtomicU32) -> Edge {
        write(cell, result);
        if self.first != 0 {
            self.written.push(cell);
        }
        result
    }

    fn add_scouted_rows(&mut self, state_of: impl Fn(&Built, usize) -> Option<Pair>) -> Option<()> {
        let (mut pairs, mut roots, mut rows) = (Vec::new(), Vec::new(), 1);
        loop {
            self.scout.notes.clear();
            self.scout.ahead.clear();
            let states = (self.built.rows.len()..).take(rows).map_while(|row| state_of(&self.built, row));
            pairs.extend(states.map(|states| self.operands.row(states)));
            pairs.first()?;
            pairs.iter().for_each(|&pair| self.prefetch(pair));
            for pair in pairs.drain(..) {
                roots.push(self.sight(pair)?);
            }
            self.scout.ahead.reverse();
            rows = roots.len();
            for root in roots.drain(..) {
                let row = self.resolve(root)?;
                self.built.rows.push(row);
            }
            rows = (rows * SCOUTED_PAIRS / (self.scout.notes.len() + rows)).clamp(1, 2 * rows + 2);
        }
    }

    #[inline(always)]
    fn prefetch(&self, pair: Pair) {
        self.cells.prefetch(self.operands.slots(pair));
    }

    /// The pair's result if it is known, and else its note.
    #[inline(always)]
    fn sight(&mut self, pair: Pair) -> Option<Edge> {
        let cell = self.cell(pair)?;
        let (known, notes) = (read(cell), &mut self.scout.notes);
        let is_its_note = |note: &Note| std::ptr::eq(note.cell, cell);
        if known.index() < self.horizon || notes.get(known.index().wrapping_sub(FIRST_NOTE)).is_some_and(is_its_note) {
            return Some(known);
        }
        if !(pair[0].is_leaf() & pair[1].is_leaf() | std::ptr::eq(cell, self.absorbed)) {
            self.scout.ahead.push(notes.len() as u32);
        }
        let name = Edge::node(FIRST_NOTE + notes.len());
        let node = Node { track: NO_TRACK, low: Edge::NONE, high: Edge::NONE };
        notes.push(Note { pair, cell, node, result: Edge::NONE });
        write(cell, name);
        Some(name)
    }

    /// Looks up the children of the notes that the walk will reach next, and theirs, and so on for a while.
    #[inline(never)]
    fn scout(&mut self) -> Option<()> {
        let mut batch = std::mem::take(&mut self.scout.batch);
        let enough = Some(self.scout.notes.len() + SCOUTED_PAIRS).filter(|&notes| notes < MAX_NOTES)?;
        while self.scout.notes.len() < enough && !self.scout.ahead.is_empty() {
            let rest = self.scout.ahead.len().saturating_sub(SCOUT_WIDTH);
            for &number in self.scout.ahead[rest..].iter().rev() {
                let note = &mut self.scout.notes[number as usize];
                let (track, children) = self.operands.split(note.pair);
                note.node.track = track;
                children.into_iter().for_each(|child| self.prefetch(child));
                batch.push((number, children));
            }
            self.scout.ahead.truncate(rest);
            for (number, [low, high]) in batch.drain(..) {
                let (low, high) = (self.sight(low)?, self.sight(high)?);
                let node = &mut self.scout.notes[number as usize].node;
                (node.low, node.high) = (low, high);
            }
            self.scout.ahead[rest..].reverse();
        }
        self.scout.batch = batch;
        Some(())
    }

    #[inline(always)]
    fn resolve(&mut self, edge: Edge) -> Option<Edge> {
        let Some(number) = edge.index().checked_sub(FIRST_NOTE) else { return Some(edge) };
        match self.scout.notes[number].result {
            Edge::NONE => self.build_from_note(number),
            known => Some(known),
        }
    }

    fn build_from_note(&mut self, number: usize) -> Option<Edge> {
        let Note { pair, cell, node, .. } = self.scout.notes[number];
        let result = if node.track != NO_TRACK {
            let (low, high) = (self.resolve(node.low)?, self.resolve(node.high)?);
            self.add_node(Node { low, high, ..node }, cell)?
        } else if pair[0].is_leaf() & pair[1].is_leaf() | std::ptr::eq(cell, self.absorbed) {
            self.add_state(pair, cell)?
        } else {
            // The note may be in the list already, further down. Looking its children up twice does no harm.
            self.scout.ahead.push(number as u32);
            self.scout()?;
            return self.build_from_note(number);
        };
        self.scout.notes[number].result = result;
        Some(result)
    }
}
