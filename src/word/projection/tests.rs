//! Each method of projection against the definition on explicit letters, and on inputs that only it can bear.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;

use super::cuts::Cuts;
use super::forget::Forgetting;
use super::nfa::{NOTHING, Nfa, START, UNION};
use super::reversal::Reversal;
use super::simulation::Simulation;
use super::{Projection, Race};
use crate::base::limits::{Limits, Meter, Stop};
use crate::base::sorts::Mark;
use crate::word::table::Table;
use crate::word::tests::{
    assert_same, in_steps, meter, minimised, on_threads, plainly_minimised, random_table, step, tabulate,
};

/// Track 0 is the mask's highest bit.
fn bound(mask: usize, tracks: u32) -> Vec<bool> {
    (0..tracks).rev().map(|bit| mask >> bit & 1 == 1).collect()
}

/// Requires the minimal table of a method's result to be that of the definition, on random tables over four tracks.
fn assert_projects(project: impl Fn(Arc<Table>, Vec<bool>, u64) -> Table) {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let (states, mask) = (rng.usize(1..10), rng.usize(..16));
        let table = Arc::new(random_table(rng, states, 4));
        let next = |set: &BTreeSet<usize>, letter: usize| {
            let letters = (0..16).filter(|other| other & !mask == letter & !mask);
            let table = &table;
            letters.flat_map(|letter| set.iter().map(move |&state| step(table, state, letter, 4))).collect()
        };
        let mark = |set: &BTreeSet<usize>| Mark::of(set.iter().any(|&state| table.marks[state] == Mark::Accept));
        let expected = tabulate(4, BTreeSet::from([0]), next, mark);
        let actual = project(table, bound(mask, 4), seed);
        assert!(!actual.returns_to_start());
        assert_same(&minimised(actual), &plainly_minimised(&expected, 4), 4);
    }
}

fn forgotten(table: Arc<Table>, bound: Vec<bool>) -> Nfa {
    Forgetting::new(table, bound).run(&mut meter()).unwrap()
}

fn reversed_twice(nfa: &Nfa) -> Table {
    let mut reversal = Reversal::new(nfa, Cuts::new(nfa, 0, |_| 0).unwrap());
    std::iter::repeat_with(|| reversal.step(nfa).1).flatten().next().unwrap()
}

/// The bound track 0 marks one position. Track 1 is set there, and track 2 is set `distance` positions later. If
/// `or_later`, any greater distance will do, and so only the oldest candidate matters.
fn delay(distance: usize, or_later: bool) -> Arc<Table> {
    let (accepted, rejected) = (distance + 1, distance + 2);
    let next = |&age: &usize, letter: usize| match age {
        0 if letter & 4 == 0 => 0,
        0 if letter & 2 == 0 => rejected,
        _ if age == distance && letter & 1 == 0 => {
            if or_later {
                age
            } else {
                rejected
            }
        }
        _ if age <= distance => age + 1,
        _ => age,
    };
    Arc::new(tabulate(3, 0, next, |&age| Mark::of(age == accepted)))
}

#[test]
fn a_projection_runs_the_table_on_all_bits_of_the_bound_tracks() {
    assert_projects(|table, bound, seed| {
        let mut projection = Projection::new(table, bound, seed % 3 == 0);
        in_steps([1, u64::MAX][seed as usize % 2], &mut meter(), |meter| projection.run(meter))
    });
}

#[test]
fn a_race_gives_the_projection_whichever_side_wins() {
    assert_projects(|table, bound, seed| {
        let mut race = Race::new(table, bound, seed % 4 != 0);
        in_steps([1, 20, u64::MAX][seed as usize % 3], &mut meter(), |meter| race.run(meter))
    });
}

#[test]
fn reversing_twice_gives_the_minimal_projection() {
    assert_projects(|table, bound, _| {
        let table = reversed_twice(&forgotten(table, bound));
        assert_eq!(minimised(table.clone()).states(), table.states());
        table
    });
}

#[test]
fn reversal_and_subsets_agree_on_rows_of_many_tiles() {
    for table in [delay(300, true), delay(9, false)] {
        let expected = minimised(Projection::new(table.clone(), bound(4, 3), true).run(&mut meter()).unwrap());
        assert!(expected.states() > 300);
        assert_same(&reversed_twice(&forgotten(table, bound(4, 3))), &expected, 3);
    }
}

#[test]
fn the_simulation_is_the_greatest() {
    for (seed, states) in (0..).zip([3, 5, 8, 8, 12, 12, 20, 20, 330]) {
        let table =
            if states > 100 { delay(states, true) } else { random_table(&mut Rng::with_seed(seed), states, 3).into() };
        let nfa = forgotten(table, bound(4 >> (seed % 2), 3));
        let targets = |state: usize, letter: usize| {
            let mut slot = nfa.rows[state];
            while let Some(node) = nfa.slots.get(slot as usize).filter(|node| node.track < UNION) {
                slot = node.children[letter >> node.track & 1];
            }
            nfa.members(slot).iter().map(|&state| state as usize)
        };
        let all = 0..nfa.states();
        let mut is_below: Vec<Vec<_>> =
            all.clone().map(|low| all.clone().map(|high| nfa.accepts[low] <= nfa.accepts[high]).collect()).collect();
        let mut is_stable = false;
        while !std::mem::replace(&mut is_stable, true) {
            for (low, high) in all.clone().rev().flat_map(|low| all.clone().rev().map(move |high| (low, high))) {
                let follows = |letter| targets(low, letter).all(|a| targets(high, letter).any(|b| is_below[a][b]));
                if is_below[low][high] && !(0..8).all(follows) {
                    (is_below[low][high], is_stable) = (false, false);
                }
            }
        }

        let mut simulation = Simulation::new(&nfa, Simulation::cuts(&nfa, usize::MAX).unwrap());
        let refine = || Some(simulation.step(&nfa, &meter())).and_then(|_| simulation.preorder());
        let preorder = std::iter::repeat_with(refine).flatten().next().unwrap();
        let mut least = Vec::new();
        for high in START as usize..nfa.states() {
            for low in START as usize..high {
                preorder.normalise(&[low as u32, high as u32], &mut least, &mut Vec::new());
                assert_eq!(least.len() < 2, is_below[low][high] || is_below[high][low], "{low} and {high}");
                assert_eq!(least.is_empty(), is_below[low][NOTHING as usize] && is_below[high][NOTHING as usize]);
            }
        }
    }
}

#[test]
fn redundant_states_do_not_make_the_sets_explode() {
    // The plain construction has 2^40 sets.
    let meter = &mut meter();
    meter.allow(500_000);
    let table = Projection::new(delay(40, true), bound(4, 3), false).run(meter).unwrap();
    assert_eq!(minimised(table).states(), 43);
}

#[test]
fn a_race_skips_a_table_in_between_that_explodes() {
    // With the marking track gone there are 2^40 states, and with one more gone only those of a counter.
    let delay = delay(40, false);
    let next = |&state: &usize, letter: usize| step(&delay, state, letter & 2 | letter >> 2 | (letter & 1) << 2, 3);
    let table = Arc::new(tabulate(3, 0, next, |&state| delay.marks[state]));
    let meter = &mut meter();
    meter.allow(500_000);
    assert_eq!(Projection::new(table.clone(), bound(1, 3), false).run(meter), Err(Stop::Budget));
    meter.allow(500_000);
    assert_eq!(minimised(Race::new(table, bound(5, 3), true).run(meter).unwrap()).states(), 43);
}

#[test]
fn threads_build_the_same_projection() {
    let run = |threads, budget| {
        let mut projection = Projection::new(delay(16, false), bound(4, 3), false);
        on_threads(threads, budget, |meter| projection.run(meter))
    };
    let (alone, work, helpers) = run(1, u64::MAX);
    assert_eq!((alone.states(), helpers), ((1 << 16) + 2, [0, 0]));
    for (threads, budget) in [(2, u64::MAX), (5, 30_000)] {
        let (shared, shared_work, helpers) = run(threads, budget);
        assert_same(&shared, &alone, 3);
        assert!(helpers[0] > 0 && shared_work < 2 * work, "{helpers:?}, {shared_work} units of work against {work}");
    }
}

#[test]
fn a_race_that_runs_out_of_memory_goes_on_one_track_at_a_time() {
    let race = || Race::new(delay(12, false), bound(6, 3), false);
    let limits = Limits::new(None, Some(1 << 26), Arc::default());
    let (mut other, meter, mut stopped) = (Meter::new(&limits), &mut Meter::new(&limits), race());
    other.hold((1 << 26) - 100).unwrap();
    assert_eq!(stopped.run(meter), Err(Stop::Memory));
    drop(other);
    assert_same(&minimised(stopped.run(meter).unwrap()), &minimised(race().run(meter).unwrap()), 3);
    assert_eq!(limits.held(), meter.held());
}
