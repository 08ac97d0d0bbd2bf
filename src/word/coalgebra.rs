//! A table as a [`Coalgebra`], so that its examples come out of the bisimulation loop too.

use std::convert::Infallible;

use rustc_hash::FxHashSet;

use super::letters::Word;
use super::table::Table;
use crate::base::sorts::Mark;
use crate::bdd::{Edge, Walk, least_path};
use crate::search::{Coalgebra, Pair, Step, bisimulate};

/// The state that accepts no word.
const NOTHING: u32 = 0;
/// The table's state 0, except that it does not accept the empty word.
const START: u32 = 1;
/// The table's own states are numbered from here.
const FIRST: u32 = 2;

/// The least word of one letter or more that ends in a state with this mark. A bit that is not tested is left open.
pub fn least_word(table: &Table, tracks: usize, mark: Mark) -> Option<Word> {
    let Ok(states) = bisimulate(&mut Marked::new(table, mark), [START, NOTHING]);
    let (mut word, mut row) = (Word::new(tracks), table.rows[0]);
    // For each node, the last leaf that was looked for below it. A least word visits no state twice.
    let mut sought = vec![Edge::NONE; if states.is_some() { table.nodes.len() } else { 0 }];
    for leaf in states? {
        let letter = word.push(None);
        let mut is_new = |[node, _]: [Edge; 2]| std::mem::replace(&mut sought[node.index()], leaf) != leaf;
        let mut report = |track: u32, bit| letter[track as usize] = Some(bit);
        least_path(&table.nodes[..], [row, Edge::NONE], [leaf, Edge::NONE], &mut is_new, &mut report);
        row = table.rows[leaf.index()];
    }
    Some(word)
}

/// The table in which the states with one mark accept.
struct Marked<'a> {
    table: &'a Table,
    mark: Mark,
    walk: Walk<Edge>,
    /// The nodes that were walked beside [`NOTHING`]. That is all that an example needs, and it needs no hashing.
    walked_alone: Vec<bool>,
    /// The other pairs of diagrams that were walked.
    walked: FxHashSet<[Edge; 2]>,
}

impl Marked<'_> {
    fn new(table: &Table, mark: Mark) -> Marked<'_> {
        let walked_alone = vec![false; table.nodes.len()];
        Marked { table, mark, walk: Walk::default(), walked_alone, walked: FxHashSet::default() }
    }
}

impl Coalgebra for Marked<'_> {
    type State = u32;
    /// The leaf that the letter leads the first state to.
    type Letter = Edge;
    type Output = bool;
    type Stop = Infallible;

    fn output(&mut self, state: u32) -> Result<bool, Infallible> {
        Ok(state >= FIRST && self.table.marks[(state - FIRST) as usize] == self.mark)
    }

    fn derivatives(&mut self, pair: Pair<Self>, _: usize, out: &mut Vec<Step<Self>>) -> Result<(), Infallible> {
        let row = |state: u32| {
            if state == NOTHING { Edge::NONE } else { self.table.rows[state.saturating_sub(FIRST) as usize] }
        };
        let state = |leaf: Edge| if leaf == Edge::NONE { NOTHING } else { FIRST + leaf.index() as u32 };
        let mut is_new = |pair: [Edge; 2]| match pair {
            [edge, Edge::NONE] => edge.is_leaf() || !std::mem::replace(&mut self.walked_alone[edge.index()], true),
            _ => self.walked.insert(pair),
        };
        self.walk.start([row(pair[0]), row(pair[1])]);
        while let Some([first, second]) = self.walk.next(&self.table.nodes[..], &mut is_new) {
            out.push((first, [state(first), state(second)]));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bdd::Node;

    /// Counts the ones on track 1 modulo 4, and accepts at 0 and 2.
    fn even_ones() -> Table {
        let node = |state| Node { track: 1, low: Edge::leaf(state), high: Edge::leaf((state + 1) % 4) };
        let marks = (0..4).map(|state| Mark::of(state % 2 == 0)).collect();
        Table { nodes: (0..4).map(node).collect(), rows: (0..4).map(Edge::node).collect(), marks }
    }

    #[test]
    fn an_example_has_a_letter_and_leaves_untested_bits_open() {
        for (mark, bit) in [(Mark::Accept, false), (Mark::Reject, true)] {
            let word = least_word(&even_ones(), 2, mark).unwrap();
            assert_eq!((word.letters(), word.letter(0)), (1, &[None, Some(bit)][..]));
        }
        assert_eq!(least_word(&even_ones(), 2, Mark::DontCare), None);
    }

    #[test]
    fn any_two_states_can_be_bisimulated() {
        let mut table = even_ones();
        let difference = |table: &Table| bisimulate(&mut Marked::new(table, Mark::Accept), [FIRST, FIRST + 2]);
        assert_eq!(difference(&table), Ok(None));
        table.marks[3] = Mark::Accept;
        assert_eq!(difference(&table), Ok(Some(vec![Edge::leaf(1)])));
    }
}
