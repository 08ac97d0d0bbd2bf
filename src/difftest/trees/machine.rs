//! A guided tree automaton as it is printed, and the search through the pairs of states that two of them reach.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    State(usize),
    /// A track, and the indices of the steps for a 0 and for a 1.
    Test(usize, [usize; 2]),
}

#[derive(Clone, Debug, Default)]
pub struct Space {
    pub children: [usize; 2],
    /// The state of an empty subtree. The hat has none.
    pub initial: Option<usize>,
    /// For each state, what is printed of it: its mark in the top space, and its inherited acceptance.
    pub notes: Vec<String>,
    /// For each state of the left child and each of the right one, an index into `steps`.
    pub behaviour: Vec<Vec<usize>>,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub struct Gta {
    pub spaces: Vec<Space>,
    /// The name of each universe, and the space of its root.
    pub universes: Vec<(String, usize)>,
    /// For each state of the top space: accept, reject, or `None` for don't-care.
    pub marks: Vec<Option<bool>>,
}

/// For each space, the pairs of states that some tree gives two automata, with the least depth of such a tree.
type Pairs = Vec<IndexMap<[usize; 2], usize, FxBuildHasher>>;

impl Gta {
    /// Whether every index is in range and every diagram is ordered, so that a run cannot fail or loop.
    pub fn is_well_formed(&self) -> bool {
        let is_sound = |space: &Space| {
            let [Some(left), Some(right)] = space.children.map(|child| self.spaces.get(child)) else { return false };
            let is_row =
                |row: &Vec<usize>| row.len() == right.notes.len() && row.iter().all(|&at| at < space.steps.len());
            let is_ordered = |step: &Step| match *step {
                Step::State(state) => state < space.notes.len(),
                Step::Test(track, next) => next.iter().all(|&next| match space.steps.get(next) {
                    Some(&Step::Test(later, _)) => later > track,
                    other => other.is_some(),
                }),
            };
            let has_start = space.initial.is_none_or(|state| state < space.notes.len());
            has_start
                && space.behaviour.len() == left.notes.len()
                && space.behaviour.iter().all(is_row)
                && space.steps.iter().all(is_ordered)
        };
        self.spaces.first().is_some_and(|top| top.notes.len() == self.marks.len()) && self.spaces.iter().all(is_sound)
    }

    /// Whether this gives every tree the mark that `other` does, with no more states. Both have the same guide.
    pub fn may_replace(&self, other: &Gta) -> bool {
        let pairs = self.pairs(other);
        let mut spaces = self.spaces.iter().zip(&other.spaces).zip(&pairs);
        pairs[0].keys().all(|&[own, others]| self.marks[own] == other.marks[others])
            && spaces.all(|((own, others), pairs)| {
                own.notes.len() <= others.notes.len() && pairs.keys().all(|&[a, b]| own.notes[a] == others.notes[b])
            })
    }

    /// The least depth of a rejected tree and of an accepted one, counting the hat.
    pub fn least_depths(&self) -> [Option<usize>; 2] {
        let top = self.pairs(self).swap_remove(0);
        [false, true]
            .map(|mark| top.iter().find(|(states, _)| self.marks[states[0]] == Some(mark)).map(|found| *found.1))
    }

    fn pairs(&self, other: &Gta) -> Pairs {
        let spaces = || self.spaces.iter().zip(&other.spaces);
        let start = |(own, others): (&Space, &Space)| own.initial.zip(others.initial).map(|(a, b)| ([a, b], 0));
        let mut pairs: Pairs = spaces().map(|both| start(both).into_iter().collect()).collect();
        let (mut seen, mut done) = (FxHashSet::default(), vec![0; pairs.len()]);
        for depth in 1.. {
            let known: Vec<_> = pairs.iter().map(IndexMap::len).collect();
            if known == done {
                break;
            }
            for (index, (own, others)) in spaces().enumerate() {
                let ([lefts, rights], mut pending) = (own.children, Vec::new());
                for (at, left) in pairs[lefts].keys().enumerate().take(known[lefts]) {
                    let fresh = if at < done[lefts] { done[rights] } else { 0 }..known[rights];
                    let cells = pairs[rights][fresh]
                        .keys()
                        .map(|right| [own.behaviour[left[0]][right[0]], others.behaviour[left[1]][right[1]]]);
                    pending.extend(cells.filter(|&steps| seen.insert((index, steps))));
                }
                while let Some([a, b]) = pending.pop() {
                    let (lows, highs) = match (own.steps[a], others.steps[b]) {
                        (Step::State(a), Step::State(b)) => {
                            pairs[index].entry([a, b]).or_insert(depth);
                            continue;
                        }
                        (Step::Test(s, a), Step::Test(t, b)) if s == t => ([a[0], b[0]], [a[1], b[1]]),
                        (Step::Test(s, _), Step::Test(t, b)) if t < s => ([a, b[0]], [a, b[1]]),
                        (Step::Test(_, a), _) => ([a[0], b], [a[1], b]),
                        (Step::State(_), Step::Test(_, b)) => ([a, b[0]], [a, b[1]]),
                    };
                    pending.extend([lows, highs].into_iter().filter(|&steps| seen.insert((index, steps))));
                }
            }
            done = known;
        }
        pairs
    }
}
