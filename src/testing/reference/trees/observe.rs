//! Where the reference meets the product: its automata as machines, and its examples as inputs.

use super::machine::TreeMachine;
use crate::base::sorts::Mark;
use crate::testing::reference::values::{Connectives, Track, Truth};
use crate::tree::{Automaton, Example};

impl TreeMachine {
    /// The automaton, with each of its tracks on the given one. Each is read in every space, so that a diagram that
    /// tests a variable outside its universes shows.
    pub fn from_automaton(automaton: &Automaton, tracks: &[Track]) -> TreeMachine {
        TreeMachine::explore(
            &automaton.guide,
            |_| tracks.to_vec(),
            |space| automaton.initial(space),
            |space, [&left, &right], letter| {
                let mut edge = automaton.transition(space, left, right);
                while !edge.is_leaf() {
                    let node = automaton.node(space, edge);
                    edge = if letter(tracks[node.track as usize]) { node.high } else { node.low };
                }
                edge.index()
            },
            |&state| {
                Some(automaton.mark(state)).filter(|&mark| mark != Mark::DontCare).map(|mark| mark == Mark::Accept)
            },
        )
    }

    /// Whether both give every tree the same value.
    pub fn agrees_with(&self, other: &TreeMachine) -> bool {
        *self.product(other, |a, b| Some(a == b)).values == [Some(true)]
    }

    pub fn states(&self, space: u32) -> usize {
        self.tables[space as usize].states
    }

    /// The least depth of a tree with this value, counting the hat.
    pub fn least_depth(&self, value: bool) -> Option<usize> {
        let mut depths: Vec<_> = self.tables.iter().map(|table| vec![usize::MAX; table.states]).collect();
        (0..).zip(&mut depths).filter(|&(space, _)| !self.guide.is_hat(space)).for_each(|(_, depths)| depths[0] = 0);
        loop {
            let before = depths.clone();
            for (space, table) in self.tables.iter().enumerate() {
                let [lefts, rights] = self.guide.children(space as u32).map(|child| &before[child as usize]);
                for ([left, right], targets) in table.cells() {
                    let depth = lefts[left].max(rights[right]).saturating_add(1);
                    targets.iter().for_each(|&target| depths[space][target] = depths[space][target].min(depth));
                }
            }
            if depths == before {
                return Some(depths[0][self.values.iter().position(|&own| own == Some(value))?]);
            }
        }
    }

    /// The value and the depth of an example, with this bit for each `X`.
    pub fn value_of(&self, example: &Example, fill: bool) -> (Truth, usize) {
        let (state, depth) = self.run(example, fill, 0, None);
        (self.values[state], depth)
    }

    /// The state and the depth of a subtree. The example has no nodes for the hat.
    fn run(&self, example: &Example, fill: bool, space: u32, node: Option<u32>) -> (usize, usize) {
        let spaces = self.guide.children(space);
        let (label, nodes) = match node.map(|node| &example.nodes[node as usize]) {
            Some(node) => (&node.label, node.children),
            None if !self.guide.is_hat(space) => return (0, 0),
            None => (&example.booleans, spaces.map(|child| example.universes[self.guide.universe_of(child)? as usize])),
        };
        let [left, right] = [0, 1].map(|side| self.run(example, fill, spaces[side], nodes[side]));
        let state = self.step(space, [left.0, right.0], &|track| label[usize::from(track)].unwrap_or(fill));
        (state, 1 + left.1.max(right.1))
    }
}
