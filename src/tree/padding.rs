//! What a quantifier may put below the input's leaves: subtrees whose free tracks are all 0.

use super::construction::{Layout, unpaused};
use super::table::{Space, Table, is_sink, leaf};
use crate::base::limits::{Meter, Stop};
use crate::base::tuning::tree::CELLS_PER_UNIT;
use crate::bdd::Edge;

/// What has been reached in one space.
#[derive(Default)]
struct Reached {
    states: Vec<u32>,
    visited: Vec<bool>,
    /// For each side, the classes of the child's states so far, and how many of those states there are.
    classes: [Vec<bool>; 2],
    taken: [usize; 2],
}

/// For each stored space outside the hat, the states and sinks of the subtrees that have 1s on bound tracks only.
pub fn paddings(table: &Table, layout: &Layout, is_bound: &[bool], meter: &mut Meter) -> Result<Vec<Vec<u32>>, Stop> {
    let mut parts: Vec<Reached> = table.spaces.iter().map(|_| Reached::default()).collect();
    let mut pending: Vec<usize> = (0..parts.len()).filter(|&at| !layout.is_hat[at]).collect();
    for &at in &pending {
        let (space, part) = (&table.spaces[at], &mut parts[at]);
        part.visited = vec![false; space.edge_slots()];
        part.classes = [0, 1].map(|side| vec![false; space.class_count(side)]);
        part.visit(space, is_bound, leaf(space.initial));
    }
    let mut columns: Vec<_> = table.spaces.iter().map(|_| None).collect();
    while let Some(at) = pending.pop() {
        let (space, before) = (&table.spaces[at], parts[at].states.len());
        let next = |parts: &[Reached], side: usize| {
            let states = layout.children[at][side].map_or(&[0][..], |child| &parts[child].states);
            Some((side, *states.get(parts[at].taken[side])?))
        };
        while let Some((side, state)) = next(&parts, 0).or_else(|| next(&parts, 1)) {
            let part = &mut parts[at];
            part.taken[side] += 1;
            if is_sink(state) {
                part.visit(space, is_bound, leaf(state));
            } else if !std::mem::replace(&mut part.classes[side][space.class(side, state) as usize], true) {
                let line = space.lines(side, &mut columns[at]).line(space.class(side, state));
                unpaused(meter.tick(1 + line.len() / (4 * CELLS_PER_UNIT)))?;
                for &(other, edge) in line {
                    if part.classes[1 - side][other as usize] {
                        part.visit(space, is_bound, edge);
                    }
                }
            }
        }
        if parts[at].states.len() > before {
            pending.extend(layout.parents(at).filter(|&parent| parent != at && !layout.is_hat[parent]));
        }
    }
    Ok(parts.into_iter().map(|part| part.states).collect())
}

impl Reached {
    fn visit(&mut self, space: &Space, is_bound: &[bool], edge: Edge) {
        let mut stack = smallvec::SmallVec::<[Edge; 16]>::from_slice(&[edge]);
        while let Some(edge) = stack.pop() {
            if std::mem::replace(&mut self.visited[space.edge_slot(edge)], true) {
            } else if edge.is_leaf() {
                self.states.push(edge.index() as u32);
            } else {
                let node = space.nodes[edge.index()];
                stack.push(node.low);
                stack.extend(is_bound[node.track as usize].then_some(node.high));
            }
        }
    }
}
