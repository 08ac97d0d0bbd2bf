//! The operations on random tables, against their definitions on explicit letters.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::sync::Arc;

use fastrand::Rng;

use super::product::{Factor, Product};
use super::table::Table;
use crate::base::limits::{Limits, Meter, Stop};
use crate::base::sorts::Mark;
use crate::bdd::{Edge, Store, mix};

pub(super) fn meter() -> Meter {
    Meter::new(&Arc::default())
}

/// The table of a machine on explicit letters, in which track 0 is the highest bit. Its states are breadth-first, and
/// its start is don't-care and the target of no letter.
pub(super) fn tabulate<S: Clone + Eq + Hash>(
    tracks: u32,
    start: S,
    mut step: impl FnMut(&S, usize) -> S,
    mark: impl Fn(&S) -> Mark,
) -> Table {
    let (mut states, mut numbers) = (vec![start], HashMap::new());
    let (mut store, mut rows) = (Store::default(), Vec::new());
    while let Some(state) = states.get(rows.len()).cloned() {
        let mut level = Vec::new();
        for letter in 0..1 << tracks {
            level.push(Edge::leaf(*numbers.entry(step(&state, letter)).or_insert_with_key(|next| {
                states.push(next.clone());
                states.len() - 1
            })));
        }
        for track in (0..tracks).rev() {
            level = level.chunks(2).map(|pair| store.branch(track, pair[0], pair[1])).collect();
        }
        rows.push(level[0]);
    }
    let marks = std::iter::once(Mark::DontCare).chain(states[1..].iter().map(mark)).collect();
    Table { nodes: store.nodes, rows, marks }
}

/// Each state ignores some tracks, and the first two may be sinks.
pub(super) fn random_table(rng: &mut Rng, states: usize, tracks: u32) -> Table {
    let sinks = rng.usize(..3).min(states - 1);
    let masks: Vec<_> = (0..states).map(|_| rng.usize(..) | rng.usize(..)).collect();
    let targets: Vec<_> = (0..states << tracks).map(|_| rng.usize(..states)).collect();
    let marks: Vec<_> = (0..states).map(|_| Mark::of(rng.bool())).collect();
    let step =
        |&state: &usize, letter| if state < sinks { state } else { targets[state << tracks | letter & masks[state]] };
    tabulate(tracks, states - 1, step, |&state| marks[state])
}

pub(super) fn step(table: &Table, state: usize, letter: usize, tracks: u32) -> usize {
    table.step(state, |track| letter >> (tracks - 1 - track) & 1 == 1)
}

pub(super) fn minimised(mut table: Table) -> Table {
    table.minimise(&mut meter()).unwrap();
    table
}

/// Moore's algorithm.
pub(super) fn plainly_minimised(table: &Table, tracks: u32) -> Table {
    let mut classes: Vec<usize> = table.marks.iter().map(|&mark| mark as usize).collect();
    loop {
        let mut firsts = HashMap::new();
        let class = |state: usize| {
            let targets: Vec<_> = (0..1 << tracks).map(|letter| classes[step(table, state, letter, tracks)]).collect();
            *firsts.entry((classes[state], targets)).or_insert(state)
        };
        let finer: Vec<_> = (0..table.states()).map(class).collect();
        if finer == classes {
            let step = |&state: &usize, letter| classes[step(table, state, letter, tracks)];
            return tabulate(tracks, 0, step, |&state| table.marks[state]);
        }
        classes = finer;
    }
}

/// Requires the same states in the same order, and as many nodes.
#[track_caller]
pub(super) fn assert_same(actual: &Table, expected: &Table, tracks: u32) {
    assert_eq!((&actual.marks, actual.nodes.len()), (&expected.marks, expected.nodes.len()));
    for (state, letter) in (0..actual.states()).flat_map(|state| (0..1 << tracks).map(move |letter| (state, letter))) {
        assert_eq!(step(actual, state, letter, tracks), step(expected, state, letter, tracks));
    }
}

/// Runs an operation to its end, `budget` units at a time.
pub(super) fn in_steps(
    budget: u64,
    meter: &mut Meter,
    mut run: impl FnMut(&mut Meter) -> Result<Table, Stop>,
) -> Table {
    loop {
        meter.allow(budget);
        match run(meter) {
            Err(Stop::Budget) => {}
            table => return table.unwrap(),
        }
    }
}

#[test]
fn minimisation_agrees_with_moore() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (states, tracks) = (rng.usize(1..60), rng.u32(0..4));
        let table = random_table(rng, states, tracks);
        assert_same(&minimised(table.clone()), &plainly_minimised(&table, tracks), tracks);
    }
}

#[test]
fn a_product_runs_both_tables() {
    let connectives: [fn(bool, bool) -> bool; 3] = [|a, b| a && b, |a, b| !a || b, |a, b| a == b];
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let tables = [0, 1].map(|_| {
            let states = rng.usize(1..if seed < 20 { 80 } else { 20 });
            random_table(rng, states, 3)
        });
        let (tracks, connective) = ([[0, 1, 3], [1, 2, 3]], connectives[rng.usize(..3)]);
        let combine = |left, right| Mark::of(connective(left == Mark::Accept, right == Mark::Accept));
        let next = |states: &[usize; 2], letter: usize| {
            [0, 1]
                .map(|side| tables[side].step(states[side], |own| letter >> (3 - tracks[side][own as usize]) & 1 == 1))
        };
        let expected = tabulate(4, [0, 0], next, |&[a, b]| combine(tables[0].marks[a], tables[1].marks[b]));
        let factors = [0, 1].map(|side| Factor { table: &tables[side], tracks: &tracks[side] });
        let mut product = Product::new(tables.each_ref(), combine);
        let actual = in_steps([1, u64::MAX][seed as usize % 2], &mut meter(), |meter| product.run(&factors, meter));
        assert_same(&minimised(actual), &plainly_minimised(&expected, 4), 4);
    }
}

#[test]
fn a_long_cycle_takes_few_passes_to_minimise() {
    let next = |&count: &usize, letter: usize| (count + usize::from(letter == 3)) % 6000;
    let mut table = tabulate(2, 0, next, |count| Mark::of(count % 3000 == 0));
    let (size, meter) = (table.size() as u64, &mut meter());
    table.minimise(meter).unwrap();
    assert_eq!((table.states(), table.nodes.len()), (3001, 6000));
    assert!(meter.spent() < 10 * size, "{}", meter.spent());
}

/// The minimal table that an operation gives on so many threads, its work, and the helpers that ran in each step.
pub(super) fn on_threads(
    threads: usize,
    budget: u64,
    run: impl FnMut(&mut Meter) -> Result<Table, Stop>,
) -> (Table, u64, [u64; 2]) {
    let meter = &mut meter();
    meter.set_threads(threads);
    let mut table = in_steps(budget, meter, run);
    let building = meter.limits().helpers();
    meter.allow(u64::MAX);
    table.minimise(meter).unwrap();
    (table, meter.spent(), [building, meter.limits().helpers() - building])
}

#[track_caller]
pub(super) fn assert_threads_agree(on_threads: impl Fn(usize, u64) -> (Table, u64, [u64; 2])) -> Table {
    let (alone, work, helpers) = on_threads(1, u64::MAX);
    assert_eq!(helpers, [0, 0]);
    for (threads, budget) in [(2, u64::MAX), (5, 30_000)] {
        let (shared, shared_work, helpers) = on_threads(threads, budget);
        assert!(shared == alone, "{threads} threads give another table");
        assert!(helpers[0] > 0 && helpers[1] > 0, "{helpers:?}");
        assert!(shared_work < 2 * work, "{shared_work} units of work against {work}");
    }
    alone
}

#[test]
fn threads_build_the_same_product() {
    let rng = &mut Rng::with_seed(1);
    let independent = [random_table(rng, 260, 3), random_table(rng, 260, 3)];
    // These count the same letters, so they meet few of all pairs, and their memo stays hashed.
    let counter = |modulus: usize| {
        let next = |&count: &usize, letter: usize| (count * 16 + letter) % modulus;
        tabulate(4, 0, next, |count| Mark::of(count % 3 == 0))
    };
    let correlated = [counter(101 * 17), counter(101 * 37)];
    let cases: [(_, [&[u32]; 2]); 2] = [(independent, [&[0, 2, 3], &[1, 2, 4]]), (correlated, [&[0, 1, 2, 3]; 2])];
    for (tables, tracks) in cases {
        let factors = [0, 1].map(|side| Factor { table: &tables[side], tracks: tracks[side] });
        let combine = |left, right| Mark::of(left == Mark::Accept && right == Mark::Accept);
        let table = assert_threads_agree(|threads, budget| {
            let mut product = Product::new(tables.each_ref(), combine);
            on_threads(threads, budget, |meter| product.run(&factors, meter))
        });
        for _ in 0..1000 {
            let (mut state, mut states) = (0, [0, 0]);
            for letter in std::iter::repeat_with(|| rng.u32(..)).take(12) {
                let bit = |track: u32| letter >> track & 1 == 1;
                state = table.step(state, bit);
                states = [0, 1].map(|side| tables[side].step(states[side], |own| bit(tracks[side][own as usize])));
                assert_eq!(table.marks[state], combine(tables[0].marks[states[0]], tables[1].marks[states[1]]));
            }
        }
    }
}

#[test]
fn a_product_in_which_a_sink_absorbs_much_makes_no_node_twice() {
    const DEAD: usize = 1000;
    let tables = [1, 2].map(|seed| {
        let next = |&state: &usize, letter: usize| match mix(mix(state as u64, seed), letter as u64) % 256 {
            _ if state == DEAD => DEAD,
            draw @ 0..64 => draw as usize % 12,
            _ => DEAD,
        };
        minimised(tabulate(7, 0, next, |&state| Mark::of(state != DEAD)))
    });
    let factors = tables.each_ref().map(|table| Factor { table, tracks: &[0, 1, 2, 3, 4, 5, 6] });
    let both = |left, right| Mark::of(left == Mark::Accept && right == Mark::Accept);
    let meter = &mut meter();
    let table = Product::new(tables.each_ref(), both).run(&factors, meter).unwrap();
    assert!(meter.spent() > 2 * table.size() as u64, "{} pairs, size {}", meter.spent(), table.size());
    assert_eq!(table.nodes.iter().collect::<HashSet<_>>().len(), table.nodes.len());
}

#[test]
fn a_small_operation_starts_no_thread() {
    let rng = &mut Rng::with_seed(2);
    let tables = [random_table(rng, 40, 3), random_table(rng, 40, 3)];
    let factors = tables.each_ref().map(|table| Factor { table, tracks: &[0, 1, 2] });
    let mut product = Product::new(tables.each_ref(), |left, right| Mark::of(left == right));
    assert_eq!(on_threads(8, u64::MAX, |meter| product.run(&factors, meter)).2, [0, 0]);
}

#[test]
fn a_product_goes_on_once_memory_is_free() {
    let rng = &mut Rng::with_seed(3);
    let tables = [random_table(rng, 150, 3), random_table(rng, 150, 3)];
    let factors = tables.each_ref().map(|table| Factor { table, tracks: &[0, 1, 2] });
    let product = || Product::new(tables.each_ref(), |left, right| Mark::of(left == right));
    let limits = Limits::new(None, Some(1 << 26), Arc::default());
    let (mut other, meter, mut stopped) = (Meter::new(&limits), &mut Meter::new(&limits), product());
    other.hold((1 << 26) - 100_000).unwrap();
    assert_eq!(stopped.run(&factors, meter), Err(Stop::Memory));
    drop(other);
    assert!(stopped.run(&factors, meter) == product().run(&factors, meter));
}
