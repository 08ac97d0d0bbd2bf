//! Deterministic three-valued Moore machines whose transitions are guarded by biodivine-lib-bdd functions.
//!
//! Every machine is complete and minimal, and starts in state 0. No word ends there, so its value is don't-care.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::Hash;
use std::rc::Rc;
use std::sync::LazyLock;

use biodivine_lib_bdd::{Bdd, BddValuation, BddVariable, BddVariableSet};

use crate::base::sorts::Mark;
use crate::bdd::Edge;
use crate::testing::reference::values::{Connectives, TooLarge, Track, Truth};
use crate::word::Table;

type Letter = Vec<bool>;

const MOST_STATES: usize = 1500;
const MOST_EDGES: usize = 30_000;
const TRACKS: Track = 20_000;
static VARIABLES: LazyLock<BddVariableSet> = LazyLock::new(|| BddVariableSet::new_anonymous(TRACKS));

fn variable(track: Track) -> BddVariable {
    assert!(track < TRACKS, "the program is too large for the reference solver");
    BddVariable::from_index(track.into())
}

fn literal(track: Track, bit: bool) -> Bdd {
    VARIABLES.mk_literal(variable(track), bit)
}

/// Whether a guard holds of the letter that is zero beyond the given bits.
fn admits(guard: &Bdd, letter: &[bool]) -> bool {
    let mut bits = letter.to_vec();
    bits.resize(TRACKS.into(), false);
    guard.eval_in(&BddValuation::new(bits))
}

struct State {
    value: Truth,
    /// Disjoint guards that cover all letters, one a target.
    edges: Vec<(Bdd, usize)>,
}

#[derive(Clone)]
pub struct Machine(Rc<[State]>);

/// Joins the guards that lead to the same target, and drops those that no letter passes.
fn merged<T: Ord>(edges: impl IntoIterator<Item = (Bdd, T)>) -> Vec<(Bdd, T)> {
    let mut guards = BTreeMap::<T, Bdd>::new();
    for (guard, target) in edges.into_iter().filter(|edge| !edge.0.is_false()) {
        guards.entry(target).and_modify(|known| *known = known.or(&guard)).or_insert(guard);
    }
    guards.into_iter().map(|(target, guard)| (guard, target)).collect()
}

impl Machine {
    /// The minimal machine of the states that `edges` reaches from `start`.
    fn explore<S: Clone + Eq + Hash>(
        start: S,
        edges: impl Fn(&S) -> Vec<(Bdd, S)>,
        value: impl Fn(&S) -> Truth,
    ) -> Self {
        let (mut found, mut numbers, mut states) = (vec![start], HashMap::new(), Vec::new());
        let mut size = 0;
        while let Some(state) = found.get(states.len()).cloned() {
            if found.len() > MOST_STATES || size > MOST_EDGES {
                std::panic::resume_unwind(Box::new(TooLarge));
            }
            let possible = edges(&state).into_iter().filter(|edge| !edge.0.is_false());
            let edges = merged(possible.map(|(guard, target)| {
                let number = numbers.entry(target.clone()).or_insert_with(|| {
                    found.push(target);
                    found.len() - 1
                });
                (guard, *number)
            }));
            size += edges.len();
            states.push(State { value: value(&state).filter(|_| !states.is_empty()), edges });
        }
        Machine::minimal(&states)
    }

    /// Moore's algorithm: split classes by value and by where each letter leads, until nothing splits.
    fn minimal(states: &[State]) -> Machine {
        let (mut classes, mut count) = (vec![0; states.len()], 0);
        loop {
            let (mut numbers, mut quotient) = (HashMap::new(), Vec::new());
            let refined = states.iter().map(|state| {
                let edges = merged(state.edges.iter().map(|(guard, target)| (guard.clone(), classes[*target])));
                *numbers.entry((state.value, edges.clone())).or_insert_with(|| {
                    quotient.push(State { value: state.value, edges });
                    quotient.len() - 1
                })
            });
            classes = refined.collect();
            if std::mem::replace(&mut count, quotient.len()) == quotient.len() {
                return Machine(quotient.into());
            }
        }
    }

    pub fn constant(value: bool) -> Machine {
        Machine::from_steps([], (), |(), []| (), |()| Some(value))
    }

    /// A machine over a few tracks, given letter by letter.
    pub fn from_steps<S: Clone + Eq + Hash, const N: usize>(
        tracks: [Track; N],
        start: S,
        step: impl Fn(S, [bool; N]) -> S,
        value: impl Fn(S) -> Truth,
    ) -> Machine {
        let letters = (0..1 << N).map(|letter| std::array::from_fn(|index| letter >> index & 1 == 1));
        let guard =
            |bits: [bool; N]| (0..N).fold(VARIABLES.mk_true(), |all, at| all.and(&literal(tracks[at], bits[at])));
        let letters: Vec<_> = letters.map(|bits| (guard(bits), bits)).collect();
        let edges =
            |state: &S| letters.iter().map(|(guard, bits)| (guard.clone(), step(state.clone(), *bits))).collect();
        Machine::explore(start, edges, |state| value(state.clone()))
    }

    pub fn from_table(table: &Table) -> Machine {
        fn paths(table: &Table, edge: Edge) -> Vec<(Bdd, usize)> {
            if edge.is_leaf() {
                return vec![(VARIABLES.mk_true(), edge.index())];
            }
            let node = table.nodes[edge.index()];
            merged([(false, node.low), (true, node.high)].into_iter().flat_map(|(bit, child)| {
                let test = literal(node.track as Track, bit);
                paths(table, child).into_iter().map(move |(guard, target)| (guard.and(&test), target))
            }))
        }
        let value = |&state: &usize| (table.marks[state] != Mark::DontCare).then(|| table.marks[state] == Mark::Accept);
        Machine::explore(0, |&state| paths(table, table.rows[state]), value)
    }

    /// The number of states that non-empty words reach.
    pub fn states_after_start(&self) -> usize {
        self.0.iter().flat_map(|state| &state.edges).map(|edge| edge.1).collect::<BTreeSet<_>>().len()
    }

    fn revalued(&self, value: impl Fn(usize) -> Truth) -> Machine {
        Machine::explore(0, |&state| self.0[state].edges.clone(), |&state| value(state))
    }

    /// For each state, the best value that letters which `may_follow` lead to: accept, else reject, else don't-care.
    fn best_reachable(&self, may_follow: impl Fn(&Bdd) -> bool) -> Vec<Truth> {
        let mut best: Vec<_> = self.0.iter().map(|state| state.value).collect();
        let edges =
            self.0.iter().enumerate().flat_map(|(from, state)| state.edges.iter().map(move |edge| (from, edge)));
        let edges: Vec<_> = edges.filter(|(_, edge)| may_follow(&edge.0)).map(|(from, edge)| (from, edge.1)).collect();
        while let Some(&(from, to)) = edges.iter().find(|&&(from, to)| best[from] < best[to]) {
            best[from] = best[to];
        }
        best
    }

    pub fn prefixes(&self) -> Machine {
        let best = self.best_reachable(|_| true);
        self.revalued(|state| if best[state] == Some(true) { Some(true) } else { self.0[state].value })
    }

    /// A state's edges once a track's bit is fixed.
    fn edges_given(&self, state: usize, track: Track, bit: bool) -> impl Iterator<Item = (Bdd, usize)> {
        self.0[state].edges.iter().map(move |(guard, target)| (guard.var_restrict(variable(track), bit), *target))
    }

    /// `allpos`: the track is 1 on every letter.
    pub fn with_all_positions(&self, track: Track) -> Machine {
        Machine::explore(0, |&state| self.edges_given(state, track, true).collect(), |&state| self.0[state].value)
    }

    /// `lastpos`: the track is 1 on the last letter only. A state pairs the run without a 1 and the run that ends in one.
    pub fn with_last_position(&self, track: Track) -> Machine {
        let edges = |&(state, _): &(usize, usize)| {
            let pairs = self.edges_given(state, track, false).flat_map(|(zero, going_on)| {
                self.edges_given(state, track, true).map(move |(one, ending)| (zero.and(&one), (going_on, ending)))
            });
            pairs.collect()
        };
        Machine::explore((0, 0), edges, |&(_, ending)| self.0[ending].value)
    }

    /// The tracks that some guard tests.
    pub fn tracks(&self) -> BTreeSet<Track> {
        let guards = self.0.iter().flat_map(|state| &state.edges);
        guards.flat_map(|edge| edge.0.support_set()).map(|variable| variable.to_index() as Track).collect()
    }

    pub fn renamed(&self, rename: impl Fn(Track) -> Track) -> Machine {
        let renamed = |guard: &Bdd| {
            guard.sat_clauses().fold(VARIABLES.mk_false(), |any, clause| {
                let tests =
                    clause.to_values().into_iter().map(|(old, bit)| literal(rename(old.to_index() as Track), bit));
                any.or(&tests.fold(VARIABLES.mk_true(), |all, test| all.and(&test)))
            })
        };
        let edges = |&state: &usize| self.0[state].edges.iter().map(|(guard, to)| (renamed(guard), *to)).collect();
        Machine::explore(0, edges, |&state| self.0[state].value)
    }

    /// Whether both give every word the same value.
    pub fn agrees_with(&self, other: &Machine) -> bool {
        self.product(other, |a, b| Some(a == b)).0.iter().all(|state| state.value != Some(false))
    }

    pub fn value_of(&self, word: &[Letter]) -> Truth {
        let step = |state: usize, letter: &Letter| self.0[state].edges.iter().find(|edge| admits(&edge.0, letter));
        self.0[word.iter().fold(0, |state, letter| step(state, letter).expect("the machine is complete").1)].value
    }

    /// The shortest word with this value, and the least among those.
    pub fn least_word(&self, tracks: usize, value: bool) -> Option<Vec<Letter>> {
        let (mut queue, mut seen) = (std::collections::VecDeque::from([(0, Vec::new())]), BTreeSet::new());
        while let Some((state, word)) = queue.pop_front() {
            if self.0[state].value == Some(value) {
                return Some(word);
            }
            let least =
                |guard: &Bdd| guard.first_valuation().expect("no guard is false").as_vector()[..tracks].to_vec();
            let steps: BTreeSet<_> = self.0[state].edges.iter().map(|(guard, to)| (least(guard), *to)).collect();
            for (letter, target) in steps.into_iter().filter(|step| seen.insert(step.1)) {
                queue.push_back((target, [&word[..], &[letter]].concat()));
            }
        }
        None
    }
}

impl Connectives for Machine {
    fn product(&self, other: &Machine, value: impl Fn(Truth, Truth) -> Truth) -> Machine {
        let edges = |&(left, right): &(usize, usize)| {
            let pairs = self.0[left].edges.iter().flat_map(|a| other.0[right].edges.iter().map(move |b| (a, b)));
            pairs.map(|(a, b)| (a.0.and(&b.0), (a.1, b.1))).collect()
        };
        Machine::explore((0, 0), edges, |&(left, right)| value(self.0[left].value, other.0[right].value))
    }

    fn mapped(&self, value: impl Fn(Truth) -> Truth) -> Machine {
        self.revalued(|state| value(self.0[state].value))
    }

    /// The subset construction.
    fn exists(&self, track: Track) -> Machine {
        let hidden = |guard: &Bdd| guard.var_exists(variable(track));
        let best = self.best_reachable(|guard| admits(&hidden(guard), &[]));
        let edges = |states: &BTreeSet<usize>| {
            let choices = states.iter().flat_map(|&state| &self.0[state].edges);
            let mut cells = vec![(VARIABLES.mk_true(), BTreeSet::new())];
            for (guard, target) in merged(choices.map(|(guard, target)| (hidden(guard), *target))) {
                let halves = cells.into_iter().flat_map(|(cell, targets)| {
                    [(cell.and(&guard), &targets | &BTreeSet::from([target])), (cell.and_not(&guard), targets)]
                });
                cells = halves.filter(|half| !half.0.is_false()).collect();
            }
            cells
        };
        Machine::explore(BTreeSet::from([0]), edges, |states| states.iter().map(|&state| best[state]).max().flatten())
    }
}
