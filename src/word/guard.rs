//! Transitions as users see them: one for each target, guarded by a Boolean function of the tracks.

use std::fmt;

use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddValuation, BddVariable};
use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::Automaton;
use super::table::Table;
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::with_stack_for;
use crate::base::sorts::Track;
use crate::bdd::{Edge, Store};

/// The most tracks that a guard can have: biodivine-lib-bdd numbers variables with 16 bits.
const MAX_TRACKS: usize = 65_000;

/// Guards with more paths than this are printed path by path, since shortening them takes too long.
const MAX_SHORTENED_PATHS: u32 = 2000;

/// Refuses tracks that are too many for guards.
pub fn check_tracks(tracks: &[Track]) -> Result<(), Error> {
    if tracks.len() <= MAX_TRACKS {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Unsupported, format!("guards can have at most {MAX_TRACKS} variables"), None))
}

/// The letters that lead from one state to another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transition<'a> {
    /// The letters.
    pub guard: Guard<'a>,
    /// The state that they lead to.
    pub target: usize,
}

/// A set of letters. It prints as a formula over the tracks' names, such as `a & !b | c`.
#[derive(Clone, Debug)]
pub struct Guard<'a> {
    bdd: Bdd,
    tracks: &'a [Track],
}

/// A conjunction of literals: tracks in increasing order, each with its bit.
type Cube = Vec<(usize, bool)>;

impl Guard<'_> {
    /// Whether the guard admits a letter, which has one bit a track. Missing bits are 0.
    pub fn admits(&self, letter: &[bool]) -> bool {
        let bits = (0..self.tracks.len()).map(|track| letter.get(track) == Some(&true));
        self.bdd.eval_in(&BddValuation::new(bits.collect()))
    }

    /// The guard as a diagram whose variable `i` is track `i`.
    pub fn bdd(&self) -> &Bdd {
        &self.bdd
    }

    /// Conjunctions whose union is the guard.
    pub(crate) fn cubes(&self) -> Vec<Cube> {
        let is_small = self.bdd.exact_clause_cardinality() <= MAX_SHORTENED_PATHS.into();
        let clauses = with_stack_for(self.tracks.len(), || match self.bdd.is_clause() || !is_small {
            true => self.bdd.to_dnf(),
            false => self.bdd.to_optimized_dnf(),
        });
        let literals = |values: Vec<(BddVariable, bool)>| values.into_iter().map(|(var, bit)| (var.to_index(), bit));
        let mut cubes: Vec<Cube> = clauses.iter().map(|clause| literals(clause.to_values()).collect()).collect();
        cubes.sort_unstable();
        cubes
    }

    /// The cubes as a formula.
    pub(crate) fn spell(&self, cubes: &[Cube]) -> String {
        let literal =
            |&(track, bit): &(usize, bool)| format!("{}{}", if bit { "" } else { "!" }, self.tracks[track].name);
        let cube = |cube: &Cube| cube.iter().map(literal).collect::<Vec<_>>().join(" & ");
        if self.bdd.is_true() { "true".to_owned() } else { cubes.iter().map(cube).collect::<Vec<_>>().join(" | ") }
    }
}

impl fmt::Display for Guard<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.spell(&self.cubes()))
    }
}

impl Automaton {
    /// The transitions out of a state, by increasing target. Every letter is admitted by exactly one of them.
    ///
    /// # Panics
    ///
    /// If there is no such state.
    pub fn transitions(&self, state: usize) -> Vec<Transition<'_>> {
        let (row, tracks) = (self.table.rows[state], &self.tracks[..]);
        let transition = |target| {
            let bdd = with_stack_for(tracks.len(), || letters_to(&self.table, row, target, tracks.len() as u16));
            Transition { guard: Guard { bdd, tracks }, target }
        };
        targets(&self.table, row).into_iter().map(transition).collect()
    }
}

fn targets(table: &Table, row: Edge) -> Vec<usize> {
    let (mut seen, mut stack, mut targets) = (FxHashSet::default(), vec![row], Vec::new());
    while let Some(edge) = stack.pop() {
        match seen.insert(edge) {
            true if edge.is_leaf() => targets.push(edge.index()),
            true => stack.extend([table.nodes[edge.index()].low, table.nodes[edge.index()].high]),
            false => {}
        }
    }
    targets.sort_unstable();
    targets
}

fn letters_to(table: &Table, row: Edge, target: usize, tracks: u16) -> Bdd {
    let mut store = Store::default();
    indicator(table, row, target, &mut store, &mut FxHashMap::default());
    let pointer = |edge: Edge| BddPointer::from_index(edge.index() + if edge.is_leaf() { 0 } else { 2 });
    let inner = store.nodes.iter().map(|node| {
        BddNode::mk_node(BddVariable::from_index(node.track as usize), pointer(node.low), pointer(node.high))
    });
    let nodes: Vec<_> = [BddNode::mk_zero(tracks), BddNode::mk_one(tracks)].into_iter().chain(inner).collect();
    let bdd = Bdd::from_nodes(&nodes).expect("a store is ordered, and its root comes last");
    // Any operation puts the nodes in the crate's own order, on which its `==` relies.
    bdd.and(&bdd)
}

/// The diagram with leaf 1 in place of `target`, and leaf 0 in place of every other state.
fn indicator(table: &Table, edge: Edge, target: usize, store: &mut Store, known: &mut FxHashMap<Edge, Edge>) -> Edge {
    if edge.is_leaf() {
        return Edge::leaf(usize::from(edge.index() == target));
    }
    if let Some(&result) = known.get(&edge) {
        return result;
    }
    let node = table.nodes[edge.index()];
    let [low, high] = [node.low, node.high].map(|child| indicator(table, child, target, store, known));
    let result = store.branch(node.track, low, high);
    known.insert(edge, result);
    result
}
