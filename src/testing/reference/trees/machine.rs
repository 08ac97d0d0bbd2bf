//! Deterministic bottom-up three-valued tree automata, with one entry for each pair of child states and each letter.
//!
//! Every machine is complete and minimal. Outside the hat, state 0 is that of the empty subtree.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::hash::Hash;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::testing::reference::values::{Connectives, TooLarge, Track, Truth};
use crate::tree::Guide;

/// Past this many entries in a machine, or steps in a subset construction, the program is left out.
const MOST_ENTRIES: usize = 150_000;
const MOST_STEPS: usize = 2_000_000;

/// A node's bit on each track.
pub type Letter<'a> = &'a dyn Fn(Track) -> bool;

/// The transitions of one state space.
pub struct Table {
    /// The tracks that are read here. Bit `i` of a letter's number is that of the `i`th.
    pub tracks: Vec<Track>,
    pub states: usize,
    /// For each state of the left child and each of the right one, the state that each letter gives.
    rows: Vec<Vec<Vec<usize>>>,
}

impl Table {
    /// Each pair of child states, with its targets.
    pub fn cells(&self) -> impl Iterator<Item = ([usize; 2], &Vec<usize>)> {
        let rows = self.rows.iter().enumerate();
        rows.flat_map(|(left, row)| row.iter().enumerate().map(move |(right, targets)| ([left, right], targets)))
    }

    fn number(&self, letter: Letter) -> usize {
        self.tracks.iter().rfold(0, |number, &track| 2 * number + usize::from(letter(track)))
    }
}

#[derive(Clone)]
pub struct TreeMachine {
    pub guide: Arc<Guide>,
    pub tables: Rc<[Table]>,
    /// The value of each state of the top space.
    pub values: Rc<[Truth]>,
}

impl TreeMachine {
    /// The minimal machine of the states that `step` reaches from those of the empty subtrees. All but the last
    /// function are given a space. A letter is 0 on a track that its space does not read.
    pub fn explore<S: Eq + Hash>(
        guide: &Arc<Guide>,
        tracks: impl Fn(u32) -> Vec<Track>,
        empty: impl Fn(u32) -> S,
        step: impl Fn(u32, [&S; 2], Letter) -> S,
        value: impl Fn(&S) -> Truth,
    ) -> TreeMachine {
        let spaces = 0..guide.spaces().len() as u32;
        let start = |space| (!guide.is_hat(space)).then(|| empty(space)).into_iter().collect();
        let mut found: Vec<IndexSet<S, FxBuildHasher>> = spaces.clone().map(start).collect();
        let table = |space| Table { tracks: tracks(space), states: 0, rows: Vec::new() };
        let (mut tables, mut entries): (Vec<_>, _) = (spaces.clone().map(table).collect(), 0);
        loop {
            let before = entries;
            for (space, Table { tracks, rows, .. }) in spaces.clone().zip(&mut tables) {
                let [lefts, rights] = guide.children(space).map(|child| child as usize);
                let counts = [found[lefts].len(), found[rights].len()];
                rows.resize(counts[0], Vec::new());
                for (left, row) in rows.iter_mut().enumerate() {
                    for right in row.len()..counts[1] {
                        entries += 1 << tracks.len();
                        if entries > MOST_ENTRIES {
                            std::panic::resume_unwind(Box::new(TooLarge));
                        }
                        let target = |letter: usize| {
                            let bit = |track| {
                                tracks.iter().position(|&it| it == track).is_some_and(|at| letter >> at & 1 == 1)
                            };
                            let state = step(space, [&found[lefts][left], &found[rights][right]], &bit);
                            found[space as usize].insert_full(state).0
                        };
                        row.push((0..1 << tracks.len()).map(target).collect());
                    }
                }
            }
            if entries == before {
                break;
            }
        }
        tables.iter_mut().zip(&found).for_each(|(table, found)| table.states = found.len());
        TreeMachine { guide: guide.clone(), tables: tables.into(), values: found[0].iter().map(value).collect() }
            .minimal()
    }

    /// Moore's algorithm: split classes by value, and by the class of the parent beside each sibling and under each
    /// letter, until nothing splits.
    fn minimal(self) -> TreeMachine {
        let children = |space: usize| self.guide.children(space as u32).map(|child| child as usize);
        let mut classes: Vec<_> = self.tables.iter().map(|table| vec![0; table.states]).collect();
        classes[0] = numbered(self.values.iter());
        loop {
            let mut signatures: Vec<Vec<_>> =
                classes.iter().map(|all| all.iter().map(|&own| vec![own]).collect()).collect();
            for (space, table) in self.tables.iter().enumerate() {
                for (side, child) in children(space).into_iter().enumerate() {
                    for (states, targets) in table.cells() {
                        signatures[child][states[side]].extend(targets.iter().map(|&target| classes[space][target]));
                    }
                }
            }
            let refined: Vec<_> = signatures.iter().map(|all| numbered(all.iter())).collect();
            if std::mem::replace(&mut classes, refined) == classes {
                break;
            }
        }
        let quotient = |(space, table): (usize, &Table)| {
            let count = |space: usize| classes[space].iter().max().map_or(0, |last| last + 1);
            let [lefts, rights] = children(space);
            let mut rows = vec![vec![Vec::new(); count(rights)]; count(lefts)];
            for ([left, right], targets) in table.cells() {
                rows[classes[lefts][left]][classes[rights][right]] =
                    targets.iter().map(|&target| classes[space][target]).collect();
            }
            Table { tracks: table.tracks.clone(), states: count(space), rows }
        };
        let values: IndexSet<_> = self.values.iter().copied().collect();
        let tables = self.tables.iter().enumerate().map(quotient).collect();
        TreeMachine { guide: self.guide.clone(), tables, values: values.into_iter().collect() }
    }

    pub fn step(&self, space: u32, [left, right]: [usize; 2], letter: Letter) -> usize {
        let table = &self.tables[space as usize];
        table.rows[left][right][table.number(letter)]
    }

    fn tracks(&self, space: u32) -> impl Iterator<Item = Track> {
        self.tables[space as usize].tracks.iter().copied()
    }

    /// `allpos`: the track is 1 wherever it is read. The later tracks move down by one.
    pub fn with_all_nodes(&self, anchor: Track) -> TreeMachine {
        let renamed = |track| track - Track::from(track > anchor);
        TreeMachine::explore(
            &self.guide,
            |space| self.tracks(space).filter(|&track| track != anchor).map(renamed).collect(),
            |_| 0,
            |space, [&left, &right], letter| {
                self.step(space, [left, right], &|track| track == anchor || letter(renamed(track)))
            },
            |&state| self.values[state],
        )
    }

    /// The states of a node whose children are in any of these states, with either bit on the track.
    fn guesses(&self, space: u32, [lefts, rights]: [&Vec<usize>; 2], letter: Letter, hidden: Track) -> Vec<usize> {
        let table = &self.tables[space as usize];
        let letters = [false, true].map(|bit| table.number(&|track| if track == hidden { bit } else { letter(track) }));
        let mut is_reached = vec![false; table.states];
        for targets in lefts.iter().flat_map(|&left| rights.iter().map(move |&right| &table.rows[left][right])) {
            letters.iter().for_each(|&letter| is_reached[targets[letter]] = true);
        }
        (0..table.states).filter(|&state| is_reached[state]).collect()
    }
}

/// For each item, the number of different ones before its first occurrence.
fn numbered<T: Eq + Hash>(items: impl Iterator<Item = T>) -> Vec<usize> {
    let mut seen = IndexSet::<T, FxBuildHasher>::default();
    items.map(|item| seen.insert_full(item).0).collect()
}

impl Connectives for TreeMachine {
    fn product(&self, other: &TreeMachine, value: impl Fn(Truth, Truth) -> Truth) -> TreeMachine {
        TreeMachine::explore(
            &self.guide,
            |space| self.tracks(space).chain(other.tracks(space)).collect::<BTreeSet<_>>().into_iter().collect(),
            |_| (0, 0),
            |space, [left, right], letter| {
                (self.step(space, [left.0, right.0], letter), other.step(space, [left.1, right.1], letter))
            },
            |&(own, others)| value(self.values[own], other.values[others]),
        )
    }

    fn mapped(&self, value: impl Fn(Truth) -> Truth) -> TreeMachine {
        TreeMachine { values: self.values.iter().copied().map(value).collect(), ..self.clone() }.minimal()
    }

    /// The subset construction. An empty subtree stands for every subtree that is 0 on all other tracks.
    fn exists(&self, hidden: Track) -> TreeMachine {
        let mut padding = vec![vec![0]; self.tables.len()];
        loop {
            let grown = (0..).zip(&padding).map(|(space, known): (u32, &Vec<usize>)| {
                let children = self.guide.children(space).map(|child| &padding[child as usize]);
                let more = self.guesses(space, children, &|_| false, hidden);
                Vec::from_iter(known.iter().copied().chain(more).collect::<BTreeSet<_>>())
            });
            let grown: Vec<_> = grown.collect();
            if std::mem::replace(&mut padding, grown) == padding {
                break;
            }
        }
        let steps = Cell::new(0);
        TreeMachine::explore(
            &self.guide,
            |space| self.tracks(space).filter(|&track| track != hidden).collect(),
            |space| padding[space as usize].clone(),
            |space, children, letter| {
                steps.set(steps.get() + children[0].len() * children[1].len());
                if steps.get() > MOST_STEPS {
                    std::panic::resume_unwind(Box::new(TooLarge));
                }
                self.guesses(space, children, letter, hidden)
            },
            |states| states.iter().map(|&state| self.values[state]).max().flatten(),
        )
    }
}
