//! The cells of a projection as unions of two diagrams at a time, as MONA builds them.
//!
//! One walk through all of a cell's diagrams remembers sets of them. Where few distinct diagrams come of very many such
//! sets, pairwise unions are far quicker, since equal partial unions are one diagram. Elsewhere those only add work. So
//! they get a small share of the walks' work as credit, and earn more with each cell on which they beat the last walks.

use rustc_hash::FxHashMap;

use super::construction::count_node;
use super::product::push_node;
use super::sets::{Gathering, Sets};
use super::table::{ACCEPT, REJECT, SINKS, VOID, is_sink, leaf};
use super::union::Union;
use crate::base::limits::{Meter, Stop, bytes_of, deeper_at};
use crate::base::tuning::tree::{
    EAGER_PAIRWISE_WORK, MEMBERS_PER_PAIR, MEMBERS_PER_UNIT, PAIRWISE_AFTER, PAIRWISE_SAVING, PAIRWISE_SHARE,
    RECENT_CELLS,
};
use crate::bdd::{Diagrams, Edge, Node, PairMap, Store};

/// Costs are counted in members of sets, of which [`MEMBERS_PER_UNIT`] make a unit of work.
#[derive(Default)]
pub struct Pairwise {
    credit: isize,
    /// What about the last [`RECENT_CELLS`] cells that were walked have cost together.
    walked: usize,
    partial: Option<Box<PartialUnions>>,
}

/// Diagrams over the free tracks, whose leaves are sinks or sets of the body's states.
#[derive(Default)]
struct PartialUnions {
    store: Store,
    leaves: Sets,
    gathering: Gathering,
    /// Each of the body's diagrams without the bound tracks, by its slot.
    of_body: Vec<Edge>,
    /// The union of the diagrams at each place of the current line.
    of_places: Vec<Edge>,
    of_pairs: PairMap,
    /// The projection's own diagram for each of these that is a cell, or part of one.
    adopted: FxHashMap<Edge, Edge>,
    /// The cost of the look-ups that the meter has not been told of.
    unbooked: usize,
}

impl Pairwise {
    pub fn new(is_eager: bool) -> Pairwise {
        let work = if is_eager { EAGER_PAIRWISE_WORK as isize } else { -((PAIRWISE_AFTER / PAIRWISE_SHARE) as isize) };
        Pairwise { credit: work * MEMBERS_PER_UNIT as isize, ..Pairwise::default() }
    }

    pub fn start_line(&mut self) {
        self.partial.iter_mut().for_each(|partial| partial.of_places.clear());
    }

    pub fn has_credit(&self) -> bool {
        self.credit > 0
    }

    pub fn note_walked_cell(&mut self, cost: usize) {
        self.walked += cost;
        self.walked -= self.walked / RECENT_CELLS;
        self.credit += (cost / PAIRWISE_SHARE) as isize;
    }

    /// The union of the body's diagrams at these places of the line.
    pub fn cell<'a>(
        &mut self,
        places: impl Iterator<Item = (u32, &'a [u32])>,
        union: &mut Union,
        meter: &mut Meter,
    ) -> Result<Edge, Stop> {
        let (partial, before) = (self.partial.get_or_insert_default(), meter.spent());
        let cell = partial.of_cell(places, union, meter).and_then(|all| partial.adopt(all, union, meter));
        let _ = meter.spend(partial.unbooked / MEMBERS_PER_UNIT);
        partial.unbooked %= MEMBERS_PER_UNIT;
        self.credit -= ((meter.spent() - before) as usize * MEMBERS_PER_UNIT) as isize;
        cell.inspect(|_| self.credit += (self.walked / (PAIRWISE_SAVING * RECENT_CELLS)) as isize)
    }

    pub fn bytes(&self) -> usize {
        self.partial.as_ref().map_or(0, |partial| partial.bytes())
    }
}

impl PartialUnions {
    fn bytes(&self) -> usize {
        let adopted = self.adopted.capacity() * size_of::<(Edge, Edge)>();
        self.store.bytes() + self.leaves.bytes() + bytes_of(&self.of_body) + self.of_pairs.bytes() + adopted
    }

    fn of_cell<'a>(
        &mut self,
        mut places: impl Iterator<Item = (u32, &'a [u32])>,
        body: &Union,
        meter: &mut Meter,
    ) -> Result<Edge, Stop> {
        self.of_body.resize(body.space.edge_slots(), Edge::NONE);
        places.try_fold(leaf(REJECT), |so_far, (place, slots)| {
            let place = place as usize;
            self.of_places.resize(self.of_places.len().max(place + 1), Edge::NONE);
            if self.of_places[place] == Edge::NONE {
                self.of_places[place] = slots.iter().try_fold(leaf(REJECT), |so_far, &slot| {
                    let next = self.of_slot(slot as usize, body, meter)?;
                    self.either(so_far, next, body, meter)
                })?;
            }
            self.either(so_far, self.of_places[place], body, meter)
        })
    }

    fn of_slot(&mut self, slot: usize, body: &Union, meter: &mut Meter) -> Result<Edge, Stop> {
        if self.of_body[slot] != Edge::NONE {
            return Ok(self.of_body[slot]);
        }
        let space = body.space;
        self.of_body[slot] = if let Some(node) = slot.checked_sub(space.slots()).map(|index| space.nodes[index]) {
            let mut child = |edge| self.of_slot(space.edge_slot(edge), body, meter);
            let (low, high) = deeper_at(node.track, || Ok::<_, Stop>((child(node.low)?, child(node.high)?)))?;
            match body.is_bound[node.track as usize] {
                true => self.either(low, high, body, meter)?,
                false => self.store.branch(node.track, low, high),
            }
        } else if let Some(sink) = slot.checked_sub(space.states as usize) {
            leaf(SINKS[sink])
        } else {
            self.gathering.start(space.states as usize);
            self.gathering.add(slot as u32);
            leaf(self.leaves.number(&self.gathering))
        };
        self.unbooked += MEMBERS_PER_UNIT;
        Ok(self.of_body[slot])
    }

    fn either(&mut self, left: Edge, right: Edge, body: &Union, meter: &mut Meter) -> Result<Edge, Stop> {
        self.unbooked += MEMBERS_PER_PAIR;
        // Sinks have the largest numbers, and the void one the very largest.
        let (first, second) = (left.min(right), left.max(right));
        if second == leaf(VOID) || second == leaf(ACCEPT) {
            return Ok(second);
        } else if second == leaf(REJECT) || first == second {
            return Ok(first);
        } else if let Some(known) = self.of_pairs.get(first.0, second.0) {
            return Ok(Edge(known));
        }
        let (union, members) =
            if let Some((track, [lows, highs])) = Diagrams::split(&self.store.nodes[..], [first, second]) {
                let mut child = |[left, right]: [Edge; 2]| self.either(left, right, body, meter);
                let (low, high) = deeper_at(track, || Ok::<_, Stop>((child(lows)?, child(highs)?)))?;
                (self.store.branch(track, low, high), 0)
            } else {
                self.gathering.start(body.space.states as usize);
                let members = [first, second].into_iter().flat_map(|set| self.leaves.get(set.index() as u32));
                members.for_each(|&state| self.gathering.add(state));
                (leaf(self.leaves.number(&self.gathering)), self.gathering.members.len())
            };
        self.of_pairs.insert(first.0, second.0, union.0);
        let (work, ids) = (2 + 2 * members / MEMBERS_PER_UNIT, self.store.nodes.len().max(self.leaves.len()));
        count_node(meter, work, ids, || self.bytes() + body.diagrams.bytes()).map(|()| union)
    }

    /// Copies a diagram into the projection's, with a state for each set.
    fn adopt(&mut self, edge: Edge, union: &mut Union, meter: &mut Meter) -> Result<Edge, Stop> {
        self.unbooked += MEMBERS_PER_PAIR;
        if edge.is_leaf() && is_sink(edge.index() as u32) {
            return Ok(edge);
        } else if let Some(&known) = self.adopted.get(&edge) {
            return Ok(known);
        }
        let own = if edge.is_leaf() {
            union.start();
            self.leaves.get(edge.index() as u32).iter().for_each(|&state| union.add(state));
            union.finish(meter)?
        } else {
            let Node { track, low, high } = self.store.nodes[edge.index()];
            let mut child = |edge| self.adopt(edge, union, meter);
            let (low, high) = deeper_at(track, || Ok::<_, Stop>((child(low)?, child(high)?)))?;
            push_node(&mut union.diagrams.nodes, track, low, high)
        };
        self.unbooked += MEMBERS_PER_UNIT;
        self.adopted.insert(edge, own);
        Ok(own)
    }
}
