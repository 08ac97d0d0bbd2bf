//! The two searches of temporal claims, against the reference solver.

use std::sync::Arc;

use fastrand::Rng;

use crate::base::levers::Lever;
use crate::base::limits::{Meter, Stop};
use crate::derivative::temporal::{least_word_by_progression, least_word_by_unrolling, recognise};
use crate::derivative::{Arena, Futurization, Sparse};
use crate::difftest::setup::load;
use crate::front::mona::translate::translate;
use crate::schedule::options::Options;
use crate::solve::solve;
use crate::testing::reference::meaning;

/// A formula about the term `at`. Its quantifiers have the shapes of temporal operators, or just miss them.
fn formula(rng: &mut Rng, at: &str, depth: u32) -> String {
    let mut offset = || [0, 0, 0, 1, 1, 2][rng.usize(..6)];
    let [near, far, other] = [(); 3].map(|()| offset());
    let (y, z, set) = (format!("y{depth}"), format!("z{depth}"), rng.choice(["A", "B"]).unwrap());
    let [first, second] = [(); 2].map(|()| rng.choice(["<", "<="]).unwrap());
    let (kind, sign) = (if depth == 0 { 0 } else { rng.u8(..12) }, rng.choice(["", "~"]).unwrap());
    let closed = rng.choice(["A sub B", "A = B", "B ~= empty", "1 in A & 3 notin A"]).unwrap();
    let (start, connective) = (if rng.u8(..4) == 0 { other } else { near }, rng.choice(["&", "|", "<=>"]).unwrap());
    let mut about = |at: &str| formula(rng, at, depth - 1);
    let text = match kind {
        0 => format!("{at} + {near} in {set}"),
        1..=3 => format!("{} {connective} {}", about(at), about(at)),
        4 => format!("ex1 {y}: {at} + {near} {first} {y} & {}", about(&y)),
        5 | 6 => format!(
            "ex1 {y}: {at} + {near} <= {y} & {} & all1 {z}: {at} + {start} <= {z} & {z} {second} {y} => {}",
            about(&y),
            about(&z)
        ),
        7 => format!("ex1 {y}: {y} + {near} {first} {at} + {far} & {}", about(&y)),
        8 => format!(
            "ex1 {y}: {y} + {near} <= {at} & {} & all1 {z}: {z} + {start} <= {at} & {y} {second} {z} => {}",
            about(&y),
            about(&z)
        ),
        9 => format!("ex1 {y}: {at} {first} {y} + {near} & {y} <= {at} + {far} & {}", about(&y)),
        10 => format!("ex1 {y}, {z}: {y} + {near} = {at} + {far} & {y} {first} {z} & {} & {}", about(&y), about(&z)),
        _ if far == 0 => format!("{closed} {connective} {}", about(at)),
        _ => format!("{at} {first} {} {connective} {}", near + far, about(at)),
    };
    format!("{sign}({text})")
}

fn spelled(word: Sparse) -> Vec<Vec<bool>> {
    (0..word.letters).map(|letter| (0..2).map(|track| word.ones.contains(&(letter, track))).collect()).collect()
}

#[test]
fn both_searches_find_the_least_word() {
    let (mut unrolled, mut progressed, mut long, mut refuted) = (0, 0, 0, 0);
    for seed in 0..240 {
        let rng = &mut Rng::with_seed(seed);
        let (header, at) = (["", "m2l-str;"][seed as usize % 2], rng.choice(["0", "0", "2"]).unwrap());
        let text = format!("{header} var2 A, B; {}; {};", formula(rng, at, 3), formula(rng, "0", 1));
        let (program, limits) = (Arc::new(load(&text).unwrap()), Arc::default());
        let mut problem = translate(&program, &limits).unwrap();
        let Some(claim) = recognise(&mut problem.logic, &problem.claims[0].formulas()).unwrap() else { continue };
        let machine = meaning(&program).claims.remove(0);
        for accepted in [false, true] {
            let (expected, mut meter) = (machine.least_word(2, accepted), Meter::new(&limits));
            meter.allow(if expected.is_some() { 1_000_000 } else { 5000 });
            let found = least_word_by_unrolling(&claim, accepted, &mut meter).map(spelled);
            assert_eq!(found, expected.clone().ok_or(Stop::Budget), "{accepted}: {text}");
            unrolled += 1;
            long += usize::from(found.is_ok_and(|word| word.len() > 3));
            if claim.looks_only_ahead() {
                let mut arena = Arena::new(Meter::new(&limits), Futurization::ForwardSearch);
                let found = least_word_by_progression(&mut arena, &claim, accepted).unwrap();
                assert_eq!(found.map(spelled), expected, "{accepted}: {text}");
                progressed += 1;
                refuted += usize::from(expected.is_none());
            }
        }
    }
    let counts = [unrolled, progressed, long, refuted];
    assert!(counts.iter().zip([250, 60, 20, 4]).all(|(&count, least)| count >= least), "{counts:?}");
}

#[test]
fn the_scheduler_uses_both_searches() {
    let sets: Vec<_> = (0..300).map(|index| format!("A{index}")).collect();
    let in_turn = (1..300).map(|at| format!("ex1 x{at}: x{} < x{at} & x{at} in A{at} & ", at - 1));
    let some_time =
        sets.iter().map(|set| format!("(ex1 x: x in {set} & x + 1 notin {set} & ex1 y: y < x & y in A0) & "));
    for (conjuncts, lever, letters) in [
        (format!("ex1 x0: {}", in_turn.collect::<String>()), Lever::Progression, 301),
        (some_time.collect(), Lever::Unrolling, 3),
    ] {
        let (text, limits) = (format!("var2 {}; {conjuncts} true;", sets.join(", ")), Arc::default());
        let problem = translate(&Arc::new(load(&text).unwrap()), &limits).unwrap();
        let solution = solve(problem, &Options { threads: 1, ..Options::default() }, &limits).unwrap();
        assert_eq!(solution.answers[0].satisfying_example.as_ref().unwrap().letters(), letters);
        assert!(solution.statistics.levers.count(lever) > 0, "{:?}", solution.statistics.levers);
    }
}
