//! Derivatives and searches against the semantics, on formulas that no rewrite or table has touched.

use std::cell::Cell;
use std::sync::Arc;

use fastrand::Rng;

use crate::base::limits::{Limits, Meter, Stop};
use crate::base::sorts::Order;
use crate::bdd::Diagrams;
use crate::derivative::{Arena, Closure, Futurization, Id, accepts, deepen, least_word, left, right};
use crate::difftest::generate::program;
use crate::difftest::setup::load;
use crate::front::mona::check::program::Program;
use crate::front::mona::translate::translate;
use crate::schedule::embed::embed;
use crate::schedule::options::{OnlyPlan, Options, Strategy, WantAutomaton};
use crate::schedule::planner::Planner;
use crate::solve::solve;
use crate::testing::properties::{ensure, for_programs};
use crate::testing::reference::{Truth, meaning};

/// The value of the main formula on a word, found by taking its first `split` letters off with left derivatives and
/// the others with right derivatives.
fn value_by_derivatives(arena: &mut Arena, formulas: [Id; 2], word: &[Vec<bool>], split: usize) -> Result<Truth, Stop> {
    let [defined, truth] = formulas.map(|mut formula| {
        for bits in word[split..].iter().rev() {
            let letter = arena.letter(bits);
            formula = right(arena, formula, letter)?;
        }
        for bits in &word[..split] {
            let derivative = left(arena, formula)?;
            formula = arena.leaf_for(derivative, |track| bits[track as usize]);
        }
        accepts(arena, formula)
    });
    Ok(defined?.then_some(truth?))
}

/// An arena with the formulas that say where the main formula is defined, and where it is true.
fn embedded(program: &Program, futurization: Futurization) -> Result<(Arena, [Id; 2]), Stop> {
    let limits = Limits::new(None, Some(16 << 20), Arc::default());
    let mut problem = translate(&Arc::new(program.clone()), &limits).map_err(|_| Stop::Memory)?;
    let claim = &problem.claims[0];
    let mut planner = Planner::new(&mut problem.logic);
    let positions = (0..).zip(&problem.tracks).filter(|(_, track)| track.order == Order::First).map(|pair| pair.0);
    let defined = planner.logic.with_non_empty(&claim.defined, positions);
    let [defined, truth] = [&defined, &claim.truth].map(|formula| planner.goal(formula));
    let mut arena = Arena::new(Meter::new(&limits), futurization);
    arena.meter().allow(1_000_000);
    let formulas =
        [embed(&planner.goals, &[defined], false, &mut arena)?, embed(&planner.goals, &[truth], false, &mut arena)?];
    Ok((arena, formulas))
}

/// Compares with the reference solver on all prefixes of some random words, each split where `split` says.
fn derivatives_agree(futurization: Futurization, split: impl Fn(&mut Rng, usize) -> usize) {
    let (compared, all) = (Cell::new(0), Cell::new(0));
    let law = |program: &Program, index| {
        let (machine, mut rng) = (meaning(program).claims.remove(0), Rng::with_seed(index));
        all.set(all.get() + 1);
        // `prefix` has no derivatives, and nested quantifiers may outgrow the budget.
        let Ok((mut arena, formulas)) = embedded(program, futurization) else { return Ok(()) };
        for _ in 0..4 {
            let mut word: Vec<Vec<_>> = Vec::new();
            for length in 1..=7 {
                word.push(program.globals.iter().map(|_| rng.u8(..3) == 0).collect());
                let (split, expected) = (split(&mut rng, length), machine.value_of(&word));
                let Ok(found) = value_by_derivatives(&mut arena, formulas, &word, split) else { return Ok(()) };
                ensure(found == expected, || format!("{word:?} split at {split}: {found:?}, not {expected:?}"))?;
            }
        }
        compared.set(compared.get() + 1);
        Ok(())
    };
    for_programs(150, |index| program(6, index), law);
    assert!(compared.get() * 10 >= all.get() * 8, "{compared:?} of {all:?}");
}

const ONLY_RIGHT_DERIVATIVES: Futurization = Futurization::RightDerivatives { patience: u64::MAX };

#[test]
fn the_forward_search_takes_over_from_any_point_of_a_fixpoint() {
    derivatives_agree(Futurization::RightDerivatives { patience: 30 }, |_, length| length);
}

#[test]
fn the_left_derivative_by_a_word_accepts_if_the_word_is_a_model() {
    derivatives_agree(Futurization::ForwardSearch, |_, length| length);
}

#[test]
fn futurizing_by_right_derivatives_gives_the_same() {
    derivatives_agree(ONLY_RIGHT_DERIVATIVES, |_, length| length);
}

#[test]
fn the_right_derivative_by_a_word_accepts_if_the_word_is_a_model() {
    derivatives_agree(ONLY_RIGHT_DERIVATIVES, |_, _| 0);
}

#[test]
fn left_and_right_derivatives_meet_anywhere_in_a_word() {
    derivatives_agree(ONLY_RIGHT_DERIVATIVES, |rng, length| rng.usize(..=length));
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
        let Some(mut least) = least_word(&mut arena, formula).unwrap() else { continue };
        least.ones.sort_unstable();
        arena.meter().allow(10_000_000);
        let found = deepen(&mut arena, formula, [0, 32_000][seed as usize % 2]).unwrap();
        assert_eq!((found.letters, found.ones), (least.letters, least.ones), "seed {seed}");
        satisfiable += 1;
    }
    assert!(satisfiable >= 50, "{satisfiable}");
}

#[test]
fn the_example_in_the_docs_is_derived_as_shown() {
    let program = load("var2 A, B; ex2 X: A sub X & 1 in X & (0 in X <=> 0 in B);").unwrap();
    let (mut arena, [_, formula]) = embedded(&program, ONLY_RIGHT_DERIVATIVES).unwrap();
    let mut after = |state, bits: [bool; 2]| {
        let derivative = left(&mut arena, state).unwrap();
        arena.leaf_for(derivative, |track| bits[track as usize])
    };
    let phi = after(formula, [false; 2]);
    let psi = after(phi, [false; 2]);
    assert_eq!([[false, true], [true, true], [true, false]].map(|bits| after(phi, bits)), [psi, psi, Id::FALSE]);
    assert!(psi != phi && !psi.is_constant());
    assert_eq!([phi, psi].map(|state| accepts(&mut arena, state)), [Ok(true); 2]);
}

/// Prints the figures of `docs/derivatives.md`.
#[test]
fn right_derivatives_of_formulas_are_the_costliest_futurization() {
    for text in [
        "var2 A; ex1 y: y > 100 & y notin A;",
        "var1 x; all1 a: ex1 b: all1 c: ex1 d: x < a & b < c => a < b & c + 2 < d;",
        "var2 A, B; ex2 X, Y: A sub X & B sub Y & 8 in X & all1 p: p in X <=> p + 3 in Y;",
        "var2 A; all1 p: ex2 X: A sub X & p + 4 in X & all1 q: q in X => q + 1 in X | q + 2 notin A;",
    ] {
        let program = load(text).unwrap();
        let [by_right, forward] = [ONLY_RIGHT_DERIVATIVES, Futurization::ForwardSearch].map(|futurization| {
            let (mut arena, formulas) = embedded(&program, futurization).unwrap();
            let formula = arena.conjunction(formulas);
            let mut closure = Closure::new(arena, formula);
            closure.run().ok().map(|_| closure.meter().spent())
        });
        let limits = Arc::default();
        let problem = translate(&Arc::new(program), &limits).unwrap();
        let (whole, only_plan) = (WantAutomaton::Always, Some(OnlyPlan::Written));
        let options = Options { strategy: Strategy::Eager, whole, only_plan, threads: 1, ..Options::default() };
        let by_tables = solve(problem, &options, &limits).unwrap().statistics.work();
        println!("{text}\n  right derivatives {by_right:?}, forward search {forward:?}, tables {by_tables}");
        assert!(by_right.is_none_or(|work| work > forward.unwrap_or(by_tables)), "{text}");
    }
}
