//! The library's transitions, whose guards are diagrams of biodivine-lib-bdd.

use std::fmt;

use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddValuation, BddVariable};

use super::formula::Notation;
use super::functions::{FALSE, Functions, TRUE};
use super::shorten::Guards;
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::with_stack_for;
use crate::base::sorts::Track;
use crate::base::tuning::guard::MOST_MERGED_PATHS;
use crate::bdd::Edge;
use crate::word::automaton::Automaton;

/// The most tracks that a guard can have: biodivine-lib-bdd numbers variables with 16 bits.
const MAX_TRACKS: usize = 65_000;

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

/// A set of letters. It prints as a short formula over the tracks' names, such as `a & !b | c` or `(a | b) & "c d"`.
#[derive(Clone, Debug)]
pub struct Guard<'a> {
    bdd: Bdd,
    tracks: &'a [Track],
}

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

    /// Patterns whose union is the guard, with a `0`, `1` or `X` for each track.
    pub(crate) fn patterns(&self) -> Vec<String> {
        let is_small = self.bdd.exact_clause_cardinality() <= MOST_MERGED_PATHS.into();
        let clauses = with_stack_for(self.tracks.len(), || match self.bdd.is_clause() || !is_small {
            true => self.bdd.to_dnf(),
            false => self.bdd.to_optimized_dnf(),
        });
        let mut cubes: Vec<_> = clauses.iter().map(|clause| clause.to_values()).collect();
        cubes.sort_unstable();
        let pattern = |cube: Vec<(BddVariable, bool)>| {
            let mut pattern = vec!['X'; self.tracks.len()];
            cube.into_iter().for_each(|(track, bit)| pattern[track.to_index()] = if bit { '1' } else { '0' });
            String::from_iter(pattern)
        };
        cubes.into_iter().map(pattern).collect()
    }
}

impl fmt::Display for Guard<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (bdd, mut guards, mut functions) = (&self.bdd, Guards::default(), vec![FALSE, TRUE]);
        // The two constants come first, and children before their parents.
        for node in bdd.pointers().skip(2) {
            let [low, high] = [bdd.low_link_of(node), bdd.high_link_of(node)].map(|child| functions[child.to_index()]);
            functions.push(guards.functions.branch(bdd.var_of(node).to_index() as u32, low, high));
        }
        out.write_str(&guards.spell(functions[bdd.root_pointer().to_index()], &Notation::named(self.tracks)))
    }
}

impl Automaton {
    /// The transitions out of a state, by increasing target. Every letter is admitted by exactly one of them.
    ///
    /// # Panics
    ///
    /// If there is no such state.
    pub fn transitions(&self, state: usize) -> Vec<Transition<'_>> {
        let (mut functions, tracks) = (Functions::default(), &self.tracks[..]);
        let targets = functions.targets(&self.table.nodes, self.table.rows[state]);
        let transition = |&(target, function): &(Edge, Edge)| {
            let bdd = with_stack_for(tracks.len(), || exported(&functions, function, tracks.len() as u16));
            Transition { guard: Guard { bdd, tracks }, target: target.index() }
        };
        targets.iter().map(transition).collect()
    }
}

/// A function that admits some letter, as the crate's diagram.
fn exported(functions: &Functions, function: Edge, tracks: u16) -> Bdd {
    let nodes = functions.nodes(function);
    let pointer = |edge: Edge| match edge.is_leaf() {
        true => BddPointer::from_index(edge.index()),
        false => BddPointer::from_index(2 + nodes.partition_point(|&(other, _)| other < edge)),
    };
    let inner = nodes.iter().map(|(_, node)| {
        BddNode::mk_node(BddVariable::from_index(node.track as usize), pointer(node.low), pointer(node.high))
    });
    let nodes: Vec<_> = [BddNode::mk_zero(tracks), BddNode::mk_one(tracks)].into_iter().chain(inner).collect();
    let bdd = Bdd::from_nodes(&nodes).expect("a store is ordered, and its root comes last");
    // Any operation puts the nodes in the crate's own order, on which its `==` relies.
    bdd.and(&bdd)
}
