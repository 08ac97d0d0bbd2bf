//! The table of a machine that is given by its steps.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::construction::{Cells, Construction, Layout, Line, Rules};
use super::guide::Region;
use super::machine::{Machine, Memory, State};
use super::product::push_node;
use super::table::{VOID, above_sinks, leaf};
use crate::base::limits::{Meter, Stop, bytes_of};
use crate::bdd::{Edge, Node};

pub struct Unfolding<M> {
    machine: M,
    parts: Vec<SpaceUnfolding>,
}

#[derive(Default)]
struct SpaceUnfolding {
    id: u32,
    states: IndexSet<Memory, FxBuildHasher>,
    classes: [IndexSet<State, FxBuildHasher>; 2],
    /// For each side, the classes that have not seen the argument.
    unseen: [Vec<u32>; 2],
    nodes: Vec<Node>,
}

impl<M: Machine> Unfolding<M> {
    pub fn start(machine: M, layout: Layout, regions: Vec<Region>) -> Construction<Unfolding<M>> {
        let parts = layout.ids.iter().map(|&id| SpaceUnfolding { id, ..SpaceUnfolding::default() }).collect();
        Construction::new(Unfolding { machine, parts }, layout, regions)
    }
}

impl SpaceUnfolding {
    fn cell(&mut self, machine: &impl Machine, line: Line, other: u32) -> Edge {
        let children = (&self.classes[line.side][line.class as usize], &self.classes[1 - line.side][other as usize]);
        let below = match children {
            (Ok(one), Ok(other)) if one.seen && other.seen => return leaf(machine.seen_twice()),
            (Ok(one), Ok(other)) => one.joined(other),
            (Err(one), Err(other)) => return leaf(above_sinks(*one, *other)),
            (Err(sink), _) | (_, Err(sink)) => return leaf(*sink),
        };
        let tracks = machine.tracks(self.id);
        let mut tests: Vec<(u32, usize)> = (0..2).filter_map(|bit| Some((tracks[bit]?, bit))).collect();
        tests.sort_unstable();
        self.diagram(machine, &below, &tests, [false; 2])
    }

    /// `tests` has each track that is still to be read, with its bit of the label.
    fn diagram(&mut self, machine: &impl Machine, below: &Memory, tests: &[(u32, usize)], label: [bool; 2]) -> Edge {
        let Some((&(track, bit), rest)) = tests.split_first() else {
            let state = machine.step(self.id, below.clone(), label);
            return state.map_or_else(leaf, |memory| Edge::leaf(self.states.insert_full(memory).0));
        };
        let low = self.diagram(machine, below, rest, label);
        let high = self.diagram(machine, below, rest, [label[0] || bit == 0, label[1] || bit == 1]);
        push_node(&mut self.nodes, track, low, high)
    }
}

fn has_seen(class: &State) -> bool {
    class.as_ref().is_ok_and(|memory| memory.seen)
}

impl<M: Machine> Rules for Unfolding<M> {
    fn initial(&mut self, at: usize) -> u32 {
        self.parts[at].states.insert_full(self.machine.empty()).0 as u32
    }

    fn states(&self, at: usize) -> usize {
        self.parts[at].states.len()
    }

    fn class(&mut self, layout: &Layout, at: usize, side: usize, state: u32) -> u32 {
        let child = layout.children[at][side].map(|child| self.parts[child].states[state as usize].clone());
        let part = &mut self.parts[at];
        let class = self.machine.as_child(part.id, side, child.unwrap_or_else(|| self.machine.empty()));
        let is_unseen = !has_seen(&class);
        let (number, is_new) = part.classes[side].insert_full(class);
        if is_new && is_unseen {
            part.unseen[side].push(number as u32);
        }
        number as u32
    }

    fn fill(&mut self, at: usize, line: Line, cells: &mut Cells, meter: &mut Meter) -> Result<(), Stop> {
        let part = &mut self.parts[at];
        let is_sparse = has_seen(&part.classes[line.side][line.class as usize]) && self.machine.seen_twice() == VOID;
        let others = if is_sparse { part.unseen[1 - line.side].clone() } else { (0..line.others).collect() };
        let _ = meter.spend(4 * others.len());
        for other in others.into_iter().filter(|&other| other < line.others) {
            cells.put(line, other, part.cell(&self.machine, line, other));
        }
        Ok(())
    }

    fn take_nodes(&mut self, at: usize) -> Vec<Node> {
        std::mem::take(&mut self.parts[at].nodes)
    }

    fn bytes(&self) -> usize {
        let memory = 2 * size_of::<State>() + self.machine.empty().bytes();
        self.parts.iter().map(|part| bytes_of(&part.nodes) + 2 * memory * part.states.len()).sum()
    }
}
