//! A finished tree automaton, as users see it: minimal, three-valued, over named tracks.
//!
//! Here the sinks are states like any other, and each space numbers its states from 0 in a canonical order.

use std::sync::Arc;

use super::atom::{Atom, Test};
use super::computation::Computation;
use super::example::Example;
use super::guide::{Guide, Region};
use super::outlook::{Sinks, outlooks, sinks_reached};
use super::survey::{Found, example, survey};
use super::table::{ACCEPT, REJECT, SINKS, Table, VOID, is_sink, leaf, mark_of, sink_of};
use crate::base::limits::{Meter, Stop};
use crate::base::sorts::{Mark, Track};
use crate::bdd::{Edge, Node};

#[derive(Clone, Debug)]
pub struct Automaton {
    pub guide: Arc<Guide>,
    pub tracks: Vec<Track>,
    /// The tracks that a file gives order 3. MONA does so in an export for a `tree` variable, and imports no other
    /// track onto one.
    pub tree_tracks: Vec<usize>,
    pub(super) table: Table,
    found: Vec<Found>,
}

impl Automaton {
    /// `table` must be minimal, with one track for each of `tracks`.
    pub fn new(guide: Arc<Guide>, tracks: Vec<Track>, table: Table, meter: &mut Meter) -> Result<Automaton, Stop> {
        let found = survey(&guide, &table, meter)?;
        Ok(Automaton { guide, tracks, tree_tracks: Vec::new(), table, found })
    }

    /// Where each track is read. A Boolean's region is empty.
    pub fn regions(&self) -> &[Region] {
        &self.table.regions
    }

    pub fn states(&self, space: u32) -> usize {
        self.found[space as usize].order.len()
    }

    /// The number of diagram nodes of a space, leaves included.
    pub fn diagram_nodes(&self, space: u32) -> usize {
        self.states(space) + self.table.space(space).nodes.len() - usize::from(!self.enters_initial(space))
    }

    /// Whether a transition leads to the initial state. Every other state is the target of one.
    fn enters_initial(&self, id: u32) -> bool {
        let (space, initial) = (self.table.space(id), self.found[id as usize].order[self.initial(id)]);
        let [lefts, rights] = self.guide.children(id).map(|child| &self.found[child as usize].order);
        let is_target = |edge: Edge| edge == leaf(initial);
        space.rows.cells.iter().any(|cell| is_target(cell.1))
            || space.nodes.iter().any(|node| is_target(node.low) || is_target(node.high))
            // The transitions into a sink are not all stored.
            || is_sink(initial) && lefts.iter().any(|&left| rights.iter().any(|&right| is_target(space.transition(left, right))))
    }

    /// The state of an empty subtree. In the hat it means nothing.
    pub fn initial(&self, space: u32) -> usize {
        // It comes first, unless it is the void sink.
        if self.guide.is_hat(space) { 0 } else { self.numbered(space, leaf(self.table.space(space).initial)).index() }
    }

    /// The mark of a state of space 0.
    pub fn mark(&self, state: usize) -> Mark {
        mark_of(self.found[0].order[state])
    }

    /// The diagram that gives a node's state from its label, if its children are in these states. Follow it with
    /// [`Automaton::node`]; the index of a leaf is a state.
    pub fn transition(&self, space: u32, left: usize, right: usize) -> Edge {
        let [lefts, rights] = self.guide.children(space).map(|child| &self.found[child as usize].order);
        self.numbered(space, self.table.space(space).transition(lefts[left], rights[right]))
    }

    /// The test at the top of a diagram that is not a leaf.
    pub fn node(&self, space: u32, edge: Edge) -> Node {
        let node = self.table.space(space).nodes[edge.index()];
        Node { track: node.track, low: self.numbered(space, node.low), high: self.numbered(space, node.high) }
    }

    fn numbered(&self, space: u32, edge: Edge) -> Edge {
        if !edge.is_leaf() {
            return edge;
        }
        Edge::leaf(self.found[space as usize].numbers[self.table.space(space).edge_slot(edge)] as usize)
    }

    /// The atom that says that the automaton gives a mark that `holds`.
    pub fn as_atom(&self, holds: impl Fn(Mark) -> bool) -> Atom {
        let test = Test::Table { table: Arc::new(self.table.clone()), holds: SINKS.map(|sink| holds(mark_of(sink))) };
        Atom { test, regions: self.regions().into() }
    }

    /// The minimal automaton in which don't-care states reject.
    pub fn unrestricted(self, meter: &mut Meter) -> Result<Automaton, Stop> {
        let table = Computation::unrestricted(&self.guide, self.table).run(meter)?;
        Ok(Automaton { tree_tracks: self.tree_tracks, ..Automaton::new(self.guide, self.tracks, table, meter)? })
    }

    /// A tree of least depth that is accepted, or rejected.
    pub fn example(&self, mark: Mark) -> Option<Example> {
        debug_assert_ne!(mark, Mark::DontCare);
        example(&self.guide, &self.table, &self.found, sink_of(mark), self.tracks.len())
    }

    /// For each space and state, whether some tree around it is rejected, don't-care, and accepted.
    pub fn inherited_acceptance(&self, meter: &mut Meter) -> Result<Vec<Vec<[bool; 3]>>, Stop> {
        let reached = sinks_reached(&self.guide, &self.table);
        let outlooks = outlooks(&self.guide, &self.table, &reached, meter)?;
        let flags = |id: u32, state: u32| {
            let sinks = match self.table.ids.binary_search(&id) {
                _ if is_sink(state) => Sinks::of(state),
                Ok(at) => outlooks[at][state as usize],
                Err(_) => reached[0],
            };
            [REJECT, VOID, ACCEPT].map(|sink| sinks.has(sink))
        };
        Ok((0..)
            .zip(&self.found)
            .map(|(id, found)| found.order.iter().map(|&state| flags(id, state)).collect())
            .collect())
    }
}
