//! Taking the bound tracks out of a table's diagrams: a node that tests one becomes the union of its children.

use std::sync::Arc;

use super::nfa::{Draft, EVERYTHING, NOTHING, Nfa, START, STATE};
use crate::base::limits::{CHECKPOINT, Meter, Stop, bytes_of, with_stack_for};
use crate::base::sorts::Mark;
use crate::base::tuning::word::MEMBERS_PER_UNIT;
use crate::bdd::{Edge, MAX_IDS, Node, PairMap, Store};
use crate::word::table::Table;

/// It may run out of budget and go on later.
pub struct Forgetting {
    table: Arc<Table>,
    bound: Vec<bool>,
    /// What the table's states and its first nodes have become, by [`Table::slot`].
    images: Vec<Edge>,
    draft: Draft,
    unions: PairMap,
    merged: Vec<u32>,
}

impl Forgetting {
    pub fn new(table: Arc<Table>, bound: Vec<bool>) -> Forgetting {
        let (images, merged) = (Vec::new(), Vec::new());
        Forgetting { table, bound, images, draft: Draft::default(), unions: PairMap::default(), merged }
    }

    pub fn run(&mut self, meter: &mut Meter) -> Result<Nfa, Stop> {
        let table = self.table.clone();
        let accepts = |mark: &Mark| *mark == Mark::Accept;
        if self.images.is_empty() {
            meter.hold(3 * table.bytes())?;
            self.draft = Draft::new(START as usize + table.states(), Store::with_capacity(table.nodes.len()));
            self.images.reserve_exact(table.size());
            self.images.extend(table.marks.iter().enumerate().map(|(state, mark)| match table.is_sink(state) {
                true => Edge::leaf(if accepts(mark) { EVERYTHING } else { NOTHING } as usize),
                false => Edge::leaf(START as usize + state),
            }));
        }
        with_stack_for(self.bound.len(), || {
            for node in &table.nodes[self.images.len() - table.states()..] {
                let (low, high) = (self.images[table.slot(node.low)], self.images[table.slot(node.high)]);
                let image = match self.bound[node.track as usize] {
                    true => self.union(low, high, meter)?,
                    false => self.draft.store.branch(node.track, low, high),
                };
                self.images.push(image);
                self.spend(1, meter)?;
            }
            Ok(())
        })?;
        self.unions = PairMap::default();
        meter.hold(self.bytes_with(0) + self.draft.finishing_bytes())?;
        let sinks = [Edge::leaf(NOTHING as usize), Edge::leaf(EVERYTHING as usize)];
        let rows = sinks.into_iter().chain(table.rows.iter().map(|&row| self.images[table.slot(row)]));
        let accepts = [false, true].into_iter().chain(table.marks.iter().map(accepts)).collect();
        Ok(std::mem::take(&mut self.draft).finish(rows, accepts))
    }

    #[inline(always)]
    fn union(&mut self, left: Edge, right: Edge, meter: &mut Meter) -> Result<Edge, Stop> {
        let (nothing, everything) = (Edge::leaf(NOTHING as usize), Edge::leaf(EVERYTHING as usize));
        if left == right || right == nothing || left == everything {
            return Ok(left);
        } else if left == nothing || right == everything {
            return Ok(right);
        }
        let (left, right) = (left.min(right), left.max(right));
        match self.unions.get(left.0, right.0) {
            Some(known) => Ok(Edge(known)),
            None => self.build_union(left, right, meter),
        }
    }

    fn build_union(&mut self, left: Edge, right: Edge, meter: &mut Meter) -> Result<Edge, Stop> {
        let node = |edge: Edge| {
            let leaf = Node { track: STATE, low: edge, high: edge };
            self.draft.store.nodes.get(edge.0 as usize).copied().unwrap_or(leaf)
        };
        let track = node(left).track.min(node(right).track);
        let (union, work) = if track == STATE {
            let leaves = [left.index() as u32, right.index() as u32];
            merge(self.draft.members(&leaves[0]), self.draft.members(&leaves[1]), &mut self.merged);
            (self.draft.leaf(&self.merged), 2 + 2 * self.merged.len() / MEMBERS_PER_UNIT)
        } else {
            let halves =
                |edge| if node(edge).track == track { (node(edge).low, node(edge).high) } else { (edge, edge) };
            let (left, right) = (halves(left), halves(right));
            let (low, high) = (self.union(left.0, right.0, meter)?, self.union(left.1, right.1, meter)?);
            (self.draft.store.branch(track, low, high), 2)
        };
        self.unions.insert(left.0, right.0, union.0);
        // Work is counted once its result is kept, so that the smallest budget makes progress.
        self.spend(work, meter)?;
        Ok(union)
    }

    #[inline(always)]
    fn spend(&self, work: usize, meter: &mut Meter) -> Result<(), Stop> {
        if !meter.spend(work) {
            Ok(())
        } else if self.table.states() + self.draft.store.nodes.len() + self.draft.unions.words() > MAX_IDS {
            Err(Stop::Ids)
        } else {
            meter.checkpoint(self.bytes_with(CHECKPOINT as usize))
        }
    }

    /// The most bytes held during so much further work.
    fn bytes_with(&self, work: usize) -> usize {
        let draft = self.draft.store.bytes_with(work) + self.draft.unions.bytes_with(work, work * MEMBERS_PER_UNIT);
        self.table.bytes() + bytes_of(&self.images) + self.unions.bytes_with(work) + draft
    }
}

/// The union of two ascending lists.
fn merge(left: &[u32], right: &[u32], merged: &mut Vec<u32>) {
    merged.clear();
    let (mut at_left, mut at_right) = (0, 0);
    while let (Some(&first), Some(&second)) = (left.get(at_left), right.get(at_right)) {
        merged.push(first.min(second));
        at_left += usize::from(first <= second);
        at_right += usize::from(second <= first);
    }
    merged.extend_from_slice(&left[at_left..]);
    merged.extend_from_slice(&right[at_right..]);
}
