//! Why the engine has diagrams and ids of its own: the same work with them, and with the crates.

#[allow(dead_code)]
#[path = "../src/bdd"]
mod bdd {
    pub mod edge;
    pub mod hash;
    pub mod pair_map;
    pub mod store;
}

#[allow(dead_code)]
#[path = "../src/base"]
mod base {
    pub mod memory;
}

use std::time::Instant;

use bdd::edge::{Edge, Node};
use bdd::pair_map::PairMap;
use bdd::store::Store;
use biodivine_lib_bdd::BddVariableSet;
use fastrand::Rng;
use hashconsing::{HConsed, HConsign, HashConsign};
use rustc_hash::{FxBuildHasher, FxHashSet};

const TRACKS: u16 = 12;
const OPERATIONS: usize = 500_000;
const NODES: usize = 2_000_000;

/// Conjoins random pairs out of 200 clauses and their earlier results, as a product does with rows. Counts the
/// different results.
fn conjunctions<D: Clone + Eq + std::hash::Hash>(literals: &[D], mut apply: impl FnMut(&D, &D, bool) -> D) -> usize {
    let (mut rng, mut rows) = (Rng::with_seed(1), Vec::new());
    for _ in 0..200 {
        let [a, b, c] = [(); 3].map(|()| &literals[rng.usize(..literals.len())]);
        let pair = apply(a, b, true);
        rows.push(apply(&pair, c, true));
    }
    for _ in 0..800 {
        rows.push(apply(&rows[rng.usize(..200)], &rows[rng.usize(..rows.len())], false));
    }
    let results = (0..OPERATIONS).map(|_| apply(&rows[rng.usize(..1000)], &rows[rng.usize(..1000)], false));
    results.collect::<FxHashSet<_>>().len()
}

fn apply(store: &mut Store, memo: &mut PairMap, left: Edge, right: Edge, is_or: bool) -> Edge {
    if let Some((leaf, other)) = [(left, right), (right, left)].into_iter().find(|pair| pair.0.is_leaf()) {
        return if leaf == Edge::leaf(is_or.into()) { leaf } else { other };
    } else if let Some(known) = memo.get(left.0, right.0) {
        return Edge(known);
    }
    let [a, b] = [left, right].map(|edge| store.nodes[edge.index()]);
    let track = a.track.min(b.track);
    let halves = |node: Node, edge| if node.track == track { [node.low, node.high] } else { [edge, edge] };
    let [low, high] = [0, 1].map(|bit| apply(store, memo, halves(a, left)[bit], halves(b, right)[bit], is_or));
    let result = store.branch(track, low, high);
    memo.insert(left.0, right.0, result.0);
    result
}

/// Interns random nodes over recent ones, each twice, and counts the different ones.
fn interning<N: Clone + PartialEq>(leaves: [N; 2], mut node: impl FnMut(u32, N, N) -> N) -> usize {
    let (mut rng, mut nodes) = (Rng::with_seed(2), leaves.to_vec());
    while nodes.len() < NODES {
        let [low, high] = [(); 2].map(|()| nodes[rng.usize(nodes.len() / 2 - 1..nodes.len())].clone());
        if low != high {
            let made = node(nodes.len() as u32, low.clone(), high.clone());
            assert!(made == node(nodes.len() as u32, low, high));
            nodes.push(made);
        }
    }
    nodes.len()
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Consed(u32, Option<[HConsed<Consed>; 2]>);

fn compare(name: &str, ours: impl FnOnce() -> usize, theirs: impl FnOnce() -> usize) {
    let start = Instant::now();
    let (ours, middle) = (ours(), Instant::now());
    assert_eq!(ours, theirs());
    println!("{name}: ours {:.2} s, the crate {:.2} s", (middle - start).as_secs_f64(), middle.elapsed().as_secs_f64());
}

fn main() {
    let signs = || (0..TRACKS).flat_map(|track| [(track, false), (track, true)]);
    let ours = || {
        let (mut store, mut memos) = (Store::default(), [PairMap::default(), PairMap::default()]);
        let literal =
            |(track, bit): (u16, bool)| store.branch(track.into(), Edge::leaf((!bit).into()), Edge::leaf(bit.into()));
        let literals: Vec<_> = signs().map(literal).collect();
        conjunctions(&literals, |a, b, is_or| apply(&mut store, &mut memos[usize::from(is_or)], *a, *b, is_or))
    };
    let theirs = || {
        let set = BddVariableSet::new_anonymous(TRACKS);
        let literals: Vec<_> =
            signs().map(|(track, bit)| set.mk_literal(set.variables()[usize::from(track)], bit)).collect();
        conjunctions(&literals, |a, b, is_or| if is_or { a.or(b) } else { a.and(b) })
    };
    compare("500,000 conjunctions of diagrams (biodivine-lib-bdd)", ours, theirs);

    let ours = || {
        let mut store = Store::default();
        interning([0, 1].map(Edge::leaf), |tag, low, high| store.branch(tag, low, high))
    };
    let theirs = || {
        let mut consign = HConsign::with_capacity_and_hasher(0, FxBuildHasher);
        interning([0, 1].map(|tag| consign.mk(Consed(tag, None))), |tag, low, high| {
            consign.mk(Consed(tag, Some([low, high])))
        })
    };
    compare("2,000,000 nodes made, found and freed (hashconsing)", ours, theirs);
}
