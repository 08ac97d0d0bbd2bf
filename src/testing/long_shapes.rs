//! Ceilings on the work and the memory that deep temporal formulas take, in LTLf and in MONA's language.

use std::sync::Arc;

use crate::base::limits::Limits;
use crate::base::source::Sources;
use crate::front::input::Choices;
use crate::schedule::options::Options;
use crate::solve::solve;

/// `level` gives the text that opens each level, and `core` stands inside them all.
fn nested(depth: usize, level: impl Fn(usize) -> String, core: &str) -> String {
    format!("{}{core}{}", (0..depth).map(level).collect::<String>(), ")".repeat(depth))
}

fn over_strings(sets: usize, formula: &str) -> String {
    let sets: Vec<_> = (0..=sets).map(|index| format!("A{index}")).collect();
    format!("m2l-str; var2 {}; ex1 x0: x0 = 0 & {formula};", sets.join(", "))
}

/// The least satisfying example must have `length` positions, and come within `most_work`.
fn check(name: &str, text: &str, length: usize, most_work: u64) {
    let (mut sources, limits) = (Sources::default(), Limits::new(None, Some(200 << 20), Arc::default()));
    let file = sources.add(name, text.to_owned(), None);
    let problem = Choices::default().read(&mut sources, file).unwrap().problem(false, &limits).unwrap();
    let solution = solve(problem, &Options { threads: 1, ..Options::default() }, &limits).unwrap();
    assert_eq!(solution.answers[0].satisfying_example.as_ref().unwrap().letters(), 1 + length, "{name}");
    assert!(limits.work() <= most_work, "{name}: {} units of work", limits.work());
}

#[test]
fn a_long_chain_of_untils_has_a_short_example() {
    check("until.ltlf", &nested(400, |at| format!("a{at} U ("), "b"), 1, 1_000_000);
    let until = |at| format!("(ex1 x{0}: x{at} <= x{0} & (all1 y: x{at} <= y & y < x{0} => y in A{at}) & ", at + 1);
    check("until.mona", &over_strings(400, &nested(400, until, "x400 in A400")), 1, 1_000_000);
}

#[test]
fn a_long_chain_of_nexts_takes_linear_work() {
    check("next.ltlf", &nested(20_000, |_| "X[!](".into(), "a"), 20_001, 1_800_000);
    check("later.ltlf", &format!("F({})", nested(5000, |_| "X[!](".into(), "a")), 5001, 1_300_000);
    let next = |at| format!("(ex1 x{0}: x{0} = x{at} + 1 & ", at + 1);
    check("next.mona", &over_strings(0, &nested(5000, next, "x5000 in A0")), 5001, 2_600_000);
}

#[test]
fn a_long_sequence_of_events_is_found_by_progression() {
    check("events.ltlf", &nested(400, |at| format!("F(a{at} & X[!] "), "b"), 401, 2_000_000);
    let event = |at| format!("(ex1 x{0}: x{at} < x{0} & x{0} in A{at} & ", at + 1);
    check("events.mona", &over_strings(400, &nested(400, event, "true")), 401, 1_600_000);
}
