//! The operations against truth tables, on diagrams whose leaves are numbers.

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::apply::{Binary, Inspection, Nary, apply, apply_all};
use super::diagrams::{Builder, Diagrams};
use super::edge::Edge;
use super::pair_map::PairMap;
use super::project::{Fate, Projection, project};
use super::store::Store;
use super::walk::{Walk, least_path};
use crate::base::limits::Stop;

const TRACKS: u32 = 5;

/// A leaf for each letter. Track 0 is the highest bit of a letter, so that letters are in the order of numbers.
type TruthTable = Vec<usize>;

fn bit(letter: usize, track: u32) -> bool {
    letter >> (TRACKS - 1 - track) & 1 == 1
}

fn random_table(rng: &mut Rng) -> TruthTable {
    let (leaves, tested): (TruthTable, _) = ((0..1 << TRACKS).map(|_| rng.usize(..4)).collect(), rng.usize(..));
    (0..1 << TRACKS).map(|letter| leaves[letter & tested]).collect()
}

#[derive(Default)]
struct Numbers {
    store: Store,
    maxima: PairMap,
    projections: PairMap,
    sums: FxHashMap<Vec<Edge>, Edge>,
    stack: Vec<Edge>,
    work: usize,
    budget: Option<usize>,
}

impl Numbers {
    fn diagram(&mut self, table: &[usize]) -> Edge {
        if let [leaf] = table {
            return Edge::leaf(*leaf);
        }
        let (low, high) = table.split_at(table.len() / 2);
        let (low, high) = (self.diagram(low), self.diagram(high));
        self.branch(TRACKS - table.len().ilog2(), low, high)
    }

    /// The parity of the first `tracks` tracks, which has two nodes a track and a path for every letter.
    fn parity(&mut self, tracks: u32) -> Edge {
        (0..tracks).rev().fold([0, 1].map(Edge::leaf), |[even, odd], track| {
            [self.branch(track, even, odd), self.branch(track, odd, even)]
        })[0]
    }
}

impl Diagrams for Numbers {
    type Id = Edge;

    fn track(&self, diagram: Edge) -> Option<u32> {
        self.store.nodes[..].track(diagram)
    }

    fn halves(&self, diagram: Edge, track: u32) -> [Edge; 2] {
        self.store.nodes[..].halves(diagram, track)
    }
}

impl Builder for Numbers {
    fn branch(&mut self, track: u32, low: Edge, high: Edge) -> Edge {
        self.store.branch(track, low, high)
    }

    fn work(&mut self, amount: usize) -> Result<(), Stop> {
        self.work += amount;
        if self.budget.is_some_and(|budget| self.work > budget) { Err(Stop::Budget) } else { Ok(()) }
    }
}

#[derive(Clone, Copy)]
struct Maximum;

impl Binary<Numbers> for Maximum {
    fn memo(self, store: &mut Numbers) -> &mut PairMap {
        &mut store.maxima
    }

    fn on_leaves(self, _: &mut Numbers, left: Edge, right: Edge) -> Edge {
        left.max(right)
    }

    fn on_diagrams(self, store: &mut Numbers, left: Edge, right: Edge) -> Result<Edge, Stop> {
        apply(store, self, left, right)
    }
}

#[derive(Clone, Copy)]
struct Sum;

impl Nary<Numbers> for Sum {
    type Key = ();

    fn stack(self, store: &mut Numbers) -> &mut Vec<Edge> {
        &mut store.stack
    }

    fn inspect(self, store: &mut Numbers, from: usize) -> Result<Inspection<Edge, ()>, Stop> {
        let operands = &store.stack[from..];
        Ok(match (store.sums.get(operands), operands.iter().filter_map(|&operand| store.track(operand)).min()) {
            (Some(&known), _) => Inspection::Result(known),
            (_, None) => Inspection::Result(Edge::leaf(operands.iter().map(|leaf| leaf.index()).sum())),
            (_, Some(track)) => Inspection::Split(track, ()),
        })
    }

    fn remember(self, store: &mut Numbers, (): (), from: usize, result: Edge) {
        store.sums.insert(store.stack[from..].to_vec(), result);
    }
}

/// Takes the maximum over tracks 0 and 3, sets track 2 to 1, moves tracks 1 and 4 to 0 and 1, and doubles the leaves.
#[derive(Clone, Copy)]
struct Squeeze;

impl Projection<Numbers> for Squeeze {
    fn memo(self, store: &mut Numbers) -> (&mut PairMap, u32) {
        (&mut store.projections, 0)
    }

    fn fate(self, _: &Numbers, track: u32) -> Fate {
        [Fate::Quantified, Fate::Becomes(0), Fate::Fixed(true), Fate::Quantified, Fate::Becomes(1)][track as usize]
    }

    fn on_leaf(self, _: &mut Numbers, leaf: Edge) -> Edge {
        Edge::leaf(2 * leaf.index())
    }

    fn unite(self, store: &mut Numbers, low: Edge, high: Edge) -> Result<Edge, Stop> {
        apply(store, Maximum, low, high)
    }
}

/// Runs a check on many triples of random tables, with their diagrams in one store.
fn for_tables(check: impl Fn(&mut Numbers, [TruthTable; 3], [Edge; 3])) {
    let (mut rng, mut store) = (Rng::with_seed(1), Numbers::default());
    for _ in 0..300 {
        let tables = [(); 3].map(|()| random_table(&mut rng));
        let diagrams = tables.each_ref().map(|table| store.diagram(table));
        check(&mut store, tables, diagrams);
    }
}

fn tabulate(leaf: impl Fn(usize) -> usize) -> TruthTable {
    (0..1 << TRACKS).map(leaf).collect()
}

#[test]
fn a_diagram_gives_each_letter_its_leaf() {
    for_tables(|store, [table, ..], [diagram, ..]| {
        assert_eq!(tabulate(|letter| store.leaf_for(diagram, |track| bit(letter, track)).index()), table);
    });
}

#[test]
fn apply_combines_leaf_by_leaf() {
    for_tables(|store, [a, b, _], [left, right, _]| {
        let expected = store.diagram(&tabulate(|letter| a[letter].max(b[letter])));
        assert_eq!(apply(store, Maximum, left, right), Ok(expected));
    });
}

#[test]
fn apply_all_combines_just_the_top_of_the_stack() {
    for_tables(|store, tables, diagrams| {
        let expected = store.diagram(&tabulate(|letter| tables.iter().map(|table| table[letter]).sum()));
        store.stack = [&[Edge::leaf(9)], &diagrams[..]].concat();
        assert_eq!(apply_all(store, Sum, 1), Ok(expected));
        assert_eq!(store.stack, [Edge::leaf(9)]);
    });
}

#[test]
fn project_quantifies_fixes_and_renames() {
    for_tables(|store, [table, ..], [diagram, ..]| {
        let expected = tabulate(|outer| {
            let fits =
                |&inner: &usize| [1, 4, 2].map(|track| bit(inner, track)) == [bit(outer, 0), bit(outer, 1), true];
            2 * (0..1 << TRACKS).filter(fits).map(|inner| table[inner]).max().unwrap()
        });
        assert_eq!(project(store, Squeeze, diagram), Ok(store.diagram(&expected)));
    });
}

#[test]
fn a_walk_gives_each_pair_of_leaves_once_and_least_path_its_least_letter() {
    for_tables(|store, [a, b, _], [left, right, _]| {
        let (mut walk, mut walked, mut expected) = (Walk::default(), FxHashSet::default(), FxHashSet::default());
        walk.start([left, right]);
        for letter in 0..1 << TRACKS {
            let leaves = [a[letter], b[letter]].map(Edge::leaf);
            if expected.insert(leaves) {
                assert_eq!(walk.next(store, |pair| walked.insert(pair)), Some(leaves));
                let (mut seen, mut least) = (FxHashSet::default(), 0);
                let mut report = |track, bit| least |= usize::from(bit) << (TRACKS - 1 - track);
                assert!(least_path(store, [left, right], leaves, &mut |pair| seen.insert(pair), &mut report));
                assert_eq!(least, letter);
            }
        }
        assert_eq!(walk.next(store, |pair| walked.insert(pair)), None);
        assert!(!least_path(store, [left, right], [Edge::leaf(7); 2], &mut |_| true, &mut |_, _| unreachable!()));
    });
}

#[test]
fn work_follows_the_nodes_and_not_the_paths_and_a_stopped_operation_can_be_repeated() {
    let mut store = Numbers { budget: Some(100), ..Numbers::default() };
    let (left, right) = (store.parity(60), store.parity(59));
    assert_eq!(apply(&mut store, Maximum, left, right), Err(Stop::Budget));
    store.budget = Some(500);
    let maximum = apply(&mut store, Maximum, left, right).unwrap();
    let leaves = [None, Some(0), Some(59)].map(|one| store.leaf_for(maximum, |track| Some(track) == one).index());
    assert_eq!(leaves, [0, 1, 1]);
}
