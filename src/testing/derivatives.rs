//! Derivatives and searches against the semantics, on formulas that no rewrite or table has touched.

use std::sync::Arc;

use fastrand::Rng;

use crate::base::limits::{Limits, Meter, Stop};
use crate::base::sorts::Order;
use crate::derivative::{Arena, Futurization};
use crate::difftest::generate::program;
use crate::difftest::setup::load;
use crate::front::mona::check::program::Program;
use crate::front::mona::translate::translate;
use crate::schedule::embed::embed;
use crate::schedule::planner::Planner;
use crate::testing::properties::{ensure, for_programs};
use crate::testing::reference::{Value, meaning};

/// Derives the main formula by each letter in turn, and gives the value that it has after each.
fn values_along(program: &Program, word: &[Vec<bool>]) -> Result<Vec<Value>, Stop> {
    let limits = Limits::new(None, Some(16 << 20), Arc::default());
    let mut problem = translate(&Arc::new(program.clone()), &limits).map_err(|_| Stop::Memory)?;
    let claim = &problem.claims[0];
    let mut planner = Planner::new(&mut problem.logic);
    let positions = (0..).zip(&problem.tracks).filter(|(_, track)| track.order == Order::First).map(|pair| pair.0);
    let defined = planner.logic.with_non_empty(&claim.defined, positions);
    let [defined, truth] = [&defined, &claim.truth].map(|formula| planner.goal(formula));
    let mut arena = Arena::new(Meter::new(&limits), Futurization::ForwardSearch);
    let mut states =
        [embed(&planner.goals, &[defined], false, &mut arena)?, embed(&planner.goals, &[truth], false, &mut arena)?];
    let mut values = Vec::new();
    for letter in word {
        for state in &mut states {
            *state = arena.derive(*state)?;
            while let Some(track) = arena.track(*state) {
                *state = arena.halves(*state, track)[usize::from(letter[track as usize])];
            }
        }
        values.push(arena.accepts(states[0])?.then_some(arena.accepts(states[1])?));
    }
    Ok(values)
}

#[test]
fn the_left_derivative_by_a_word_accepts_if_the_word_is_a_model() {
    let (compared, all) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    let law = |program: &Program, index| {
        let (machine, mut rng) = (meaning(program).claims.remove(0), Rng::with_seed(index));
        (0..4).try_for_each(|_| {
            let word: Vec<Vec<_>> =
                (0..7).map(|_| program.globals.iter().map(|_| rng.u8(..3) == 0).collect()).collect();
            all.set(all.get() + 1);
            // `prefix` has no derivatives, and nested quantifiers may outgrow the memory.
            let Ok(found) = values_along(program, &word) else { return Ok(()) };
            compared.set(compared.get() + 1);
            let expected: Vec<_> = (1..=word.len()).map(|length| machine.value_of(&word[..length])).collect();
            ensure(found == expected, || format!("along {word:?}: {found:?}, not {expected:?}"))
        })
    };
    for_programs(150, |index| program(6, index), law);
    assert!(compared.get() * 10 >= all.get() * 8, "{compared:?} of {all:?}");
}

#[test]
fn deepening_finds_the_word_of_the_breadth_first_search() {
    let mut satisfiable = 0;
    for seed in 0..300 {
        // Random clauses near the threshold of satisfiability, so that the search has to back up a long way.
        let mut rng = Rng::with_seed(seed);
        let mut literal = || format!("{} {} A{}", rng.u8(..3), rng.choice(["in", "notin"]).unwrap(), rng.u8(..4));
        let clauses = (0..40).map(|_| format!("{} | {} | {} & {};", literal(), literal(), literal(), literal()));
        let program = load(&format!("var2 A0, A1, A2, A3; {}", clauses.collect::<String>())).unwrap();
        let limits = Arc::default();
        let mut problem = translate(&Arc::new(program), &limits).unwrap();
        let mut planner = Planner::new(&mut problem.logic);
        let part = planner.goal(&problem.claims[0].truth);
        let mut arena = Arena::new(Meter::new(&limits), Futurization::ForwardSearch);
        let formula = embed(&planner.goals, &[part], false, &mut arena).unwrap();
        let Some(mut least) = arena.least_word(formula).unwrap() else { continue };
        least.ones.sort_unstable();
        arena.meter.allow(10_000_000);
        let found = arena.deepen(formula, [0, 1000][seed as usize % 2]).unwrap();
        assert_eq!((found.letters, found.ones), (least.letters, least.ones), "seed {seed}");
        satisfiable += 1;
    }
    assert!(satisfiable >= 50, "{satisfiable}");
}
