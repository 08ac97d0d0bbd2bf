//! One saturation in order of depth, which finds a least tree for every state of a table.
//!
//! Among trees of one depth, those with fewer nodes come first, then those with an earlier right child, so that
//! examples lean to the left as MONA's do, then those with an earlier left child, then those with a lesser label. This
//! order depends only on what the states mean, so it numbers a minimal table canonically.

use rustc_hash::FxHashMap;

use super::example::{Example, ExampleNode};
use super::guide::Guide;
use super::outlook::sinks_reached;
use super::table::{ACCEPT, Matrix, REJECT, Space, Table, VOID, above_sinks, is_sink, leaf};
use crate::base::limits::{Meter, Stop};
use crate::base::tuning::tree::CELLS_PER_UNIT;
use crate::bdd::Edge;

const NONE: u32 = u32::MAX;

/// The root of a state's least tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Root {
    size: u64,
    /// The numbers of the children's states. They are [`NONE`] in an empty tree.
    children: [u32; 2],
}

impl Root {
    /// Orders the trees of one depth.
    fn rank(self) -> (u64, u32, u32) {
        (self.size, self.children[1], self.children[0])
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    /// The states in the order of their least trees. The void sink has no such tree, and comes last.
    pub order: Vec<u32>,
    /// Each state's place in `order`, by its slot.
    pub numbers: Vec<u32>,
    roots: Vec<Root>,
    /// For each diagram, by its slot, the node that it was first reached from.
    reached_from: Vec<u32>,
}

/// What the saturation keeps for one space.
struct Front<'a> {
    space: &'a Space,
    columns: Matrix,
    /// For each side and class, the number of the first state in it. The two sinks follow the classes.
    firsts: [Vec<u32>; 2],
    /// How many states of each child have been looked at.
    taken: [usize; 2],
    visited: Vec<bool>,
    /// The least root of this level for each diagram, and the diagrams that have one.
    offers: Vec<Option<Root>>,
    offered: Vec<Edge>,
}

/// The states that some tree reaches, for every space of the guide.
pub fn survey(guide: &Guide, table: &Table, meter: &mut Meter) -> Result<Vec<Found>, Stop> {
    let ids = 0..guide.spaces().len() as u32;
    let mut fronts: Vec<_> = ids.clone().map(|id| Front::new(table.space(id))).collect();
    let mut found: Vec<_> = fronts.iter().map(|front| Found::new(front.space)).collect();
    meter.hold(3 * table.bytes())?;
    let mut grown: Vec<u32> = ids.filter(|&id| !guide.is_hat(id) && table.space(id).initial != VOID).collect();
    for &id in &grown {
        let front = &mut fronts[id as usize];
        front.visit(leaf(front.space.initial), Root { size: 0, children: [NONE; 2] }, &mut found[id as usize]);
    }
    while !grown.is_empty() {
        let mut active: Vec<u32> = grown.drain(..).flat_map(|id| guide.parents(id)).copied().collect();
        active.sort_unstable();
        active.dedup();
        for &id in &active {
            meter.tick(fronts[id as usize].gather(guide.children(id).map(|child| &found[child as usize])))?;
        }
        grown.extend(active.into_iter().filter(|&id| fronts[id as usize].settle(&mut found[id as usize])));
    }
    add_void(guide, table, &mut found);
    Ok(found)
}

impl<'a> Front<'a> {
    fn new(space: &'a Space) -> Front<'a> {
        Front {
            space,
            columns: space.rows.transposed(),
            firsts: [0, 1].map(|side| vec![NONE; space.class_count(side) + 2]),
            taken: [0; 2],
            visited: vec![false; space.edge_slots()],
            offers: vec![None; space.edge_slots()],
            offered: Vec::new(),
        }
    }

    /// Offers the trees that the children's new states make possible, and gives the work done.
    fn gather(&mut self, children: [&Found; 2]) -> usize {
        let (space, mut work) = (self.space, 1);
        let columns = std::mem::take(&mut self.columns);
        for side in [0, 1] {
            let counts = [side, 1 - side].map(|side| space.class_count(side) as u32);
            for (number, &state) in (0..).zip(&children[side].order).skip(self.taken[side]) {
                let class = if is_sink(state) { counts[0] + state - REJECT } else { space.class(side, state) };
                if self.firsts[side][class as usize] != NONE {
                    continue;
                }
                self.firsts[side][class as usize] = number;
                let mut offer = |other: u32, edge: Edge| self.offer(side, number, other, edge, children);
                if is_sink(state) {
                    (0..counts[1]).for_each(|other| offer(other, leaf(state)));
                } else {
                    let line = [&space.rows, &columns][side].line(class);
                    line.iter().for_each(|&(other, edge)| offer(other, edge));
                    work += line.len() / CELLS_PER_UNIT;
                }
                for sink in [REJECT, ACCEPT] {
                    offer(counts[1] + sink - REJECT, leaf(above_sinks(state, sink)));
                }
            }
            self.taken[side] = children[side].order.len();
        }
        self.columns = columns;
        work
    }

    #[inline]
    fn offer(&mut self, side: usize, number: u32, other_class: u32, edge: Edge, children: [&Found; 2]) {
        let (other, slot) = (self.firsts[1 - side][other_class as usize], self.space.edge_slot(edge));
        if other == NONE || self.visited[slot] {
            return;
        }
        let numbers = if side == 0 { [number, other] } else { [other, number] };
        let size = |side: usize| children[side].roots[numbers[side] as usize].size;
        let root = Root { size: size(0).saturating_add(size(1)).saturating_add(1), children: numbers };
        match &mut self.offers[slot] {
            Some(best) => *best = std::cmp::min_by_key(*best, root, |root| root.rank()),
            none => {
                *none = Some(root);
                self.offered.push(edge);
            }
        }
    }

    /// Takes this level's offers, the least first, and says whether they led to a new state.
    fn settle(&mut self, found: &mut Found) -> bool {
        let offers = self.offered.drain(..).filter_map(|edge| Some((self.offers[self.space.edge_slot(edge)]?, edge)));
        let (mut offers, before): (Vec<_>, _) = (offers.collect(), found.order.len());
        offers.sort_unstable_by_key(|&(root, edge)| (root.rank(), edge));
        offers.into_iter().for_each(|(root, edge)| self.visit(edge, root, found));
        found.order.len() > before
    }

    /// Walks a diagram, low branch first, so the way to each new leaf is its least label.
    fn visit(&mut self, edge: Edge, root: Root, found: &mut Found) {
        let mut stack = vec![(edge, NONE)];
        while let Some((edge, from)) = stack.pop() {
            let slot = self.space.edge_slot(edge);
            if std::mem::replace(&mut self.visited[slot], true) {
                continue;
            }
            found.reached_from[slot] = from;
            if !edge.is_leaf() {
                let node = self.space.nodes[edge.index()];
                stack.extend([(node.high, edge.0), (node.low, edge.0)]);
            } else if edge != leaf(VOID) {
                found.add(self.space, edge.index() as u32);
                found.roots.push(root);
            }
        }
    }
}

impl Found {
    fn new(space: &Space) -> Found {
        let (numbers, reached_from) = (vec![NONE; space.slots()], vec![NONE; space.edge_slots()]);
        Found { order: Vec::new(), numbers, roots: Vec::new(), reached_from }
    }

    fn add(&mut self, space: &Space, state: u32) {
        self.numbers[space.slot(state)] = self.order.len() as u32;
        self.order.push(state);
    }

    pub fn number(&self, space: &Space, state: u32) -> Option<u32> {
        Some(self.numbers[space.slot(state)]).filter(|&number| number != NONE)
    }

    fn label(&self, space: &Space, state: u32, tracks: usize) -> Vec<Option<bool>> {
        let (mut label, mut edge) = (vec![None; tracks], leaf(state));
        while self.reached_from[space.edge_slot(edge)] != NONE {
            let from = Edge(self.reached_from[space.edge_slot(edge)]);
            let node = space.nodes[from.index()];
            label[node.track as usize] = Some(node.low != edge);
            edge = from;
        }
        label
    }
}

fn add_void(guide: &Guide, table: &Table, found: &mut [Found]) {
    let sinks = sinks_reached(guide, table);
    for (&id, sinks) in table.ids.iter().zip(sinks) {
        if sinks.has(VOID) {
            found[id as usize].add(table.space(id), VOID);
        }
    }
}

/// The least tree that ends in this sink, which is not the void one.
pub fn example(guide: &Guide, table: &Table, found: &[Found], sink: u32, tracks: usize) -> Option<Example> {
    let top = found[0].number(table.space(0), sink)?;
    let mut example = Example {
        booleans: found[0].label(table.space(0), sink, tracks),
        universes: vec![None; guide.universes().len()],
        nodes: Vec::new(),
        size: found[0].roots[top as usize].size,
    };
    let mut built: FxHashMap<(u32, u32), Option<u32>> = FxHashMap::default();
    let mut stack = vec![(0, top)];
    while let Some(&(id, number)) = stack.last() {
        let (here, spaces) = (&found[id as usize], guide.children(id));
        let children = [0, 1].map(|side| (spaces[side], here.roots[number as usize].children[side]));
        let is_empty = children[0].1 == NONE;
        if let Some(&missing) = children.iter().find(|child| !is_empty && !built.contains_key(child)) {
            stack.push(missing);
            continue;
        }
        stack.pop();
        let mut node = None;
        if guide.is_hat(id) {
            for child in children {
                if let Some(universe) = guide.universe_of(child.0) {
                    example.universes[universe as usize] = built[&child];
                }
            }
        } else if !is_empty {
            let label = here.label(table.space(id), here.order[number as usize], tracks);
            node = Some(example.nodes.len() as u32);
            example.nodes.push(ExampleNode { label, children: children.map(|child| built[&child]) });
        }
        built.insert((id, number), node);
    }
    Some(example)
}
