//! In every setup, the engine's automata and examples are the reference solver's.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use super::harness::{Check, ensure, for_programs};
use crate::base::levers::Lever;
use crate::difftest::generate::{Shape, program, shaped_program};
use crate::difftest::scratch::Scratch;
use crate::difftest::setup::{Setup, load};
use crate::difftest::sketch::Sketch;
use crate::front::mona::check::program::Program;
use crate::solve::{Answer, WantAutomaton};
use crate::testing::reference::{Machine, meaning};
use crate::word::{Automaton, Word};

/// The percentage of the programs that a lazy setup must finish, and that the route through expressions must.
const FLOORS: [u64; 2] = [95, 70];

/// Checks generated programs in every setup. A setup that may give up must still finish most of them, and each lever
/// must have been applied to at least the given number of them.
fn all_agree(count: u64, generate: impl Fn(u64) -> Sketch, levers: &[(Lever, usize)]) {
    let tally = RefCell::default();
    for_programs(count, generate, |program, index| agrees(program, index, &mut tally.borrow_mut()));
    let Tally { runs, applications } = tally.into_inner();
    for (name, Runs { started, finished, floor }) in runs {
        assert!(finished * 100 >= started * floor, "{name}: only {finished} of {started} programs were compared");
    }
    for &(lever, least) in levers {
        let programs = applications[lever as usize].len();
        assert!(programs >= least, "{lever:?} was applied to only {programs} programs");
    }
}

#[derive(Default)]
struct Tally {
    /// By the name of each setup that may give up.
    runs: BTreeMap<String, Runs>,
    /// For each lever, the indices of the programs to which it was applied.
    applications: [BTreeSet<u64>; Lever::ALL.len()],
}

struct Runs {
    started: u64,
    finished: u64,
    floor: u64,
}

fn agrees(program: &Program, index: u64, tally: &mut Tally) -> Check {
    let expected = meaning(program);
    for setup in Setup::all(index).into_iter().chain([Setup::REGEX]) {
        let solved = setup.solve(program, None, 1 << 30);
        if setup.may_give_up() {
            let floor = FLOORS[usize::from(setup == Setup::REGEX)];
            let runs = tally.runs.entry(setup.to_string()).or_insert(Runs { started: 0, finished: 0, floor });
            runs.started += 1;
            runs.finished += u64::from(solved.is_ok());
        }
        let solution = match solved {
            Ok(solution) => solution,
            Err(error) if setup.excuses(&error) => continue,
            Err(error) => return Err(format!("{setup}: {error:?}")),
        };
        // Which plan wins on two threads is a matter of timing, so there only the thread itself counts.
        for (lever, _) in solution.statistics.levers.applied() {
            tally.applications[lever as usize]
                .extend((setup.threads == 1 || lever == Lever::SecondThread).then_some(index));
        }
        let counts = [solution.answers.len(), solution.exports.len()];
        ensure(counts == [expected.claims.len(), expected.exports.len()], || format!("{setup}: {counts:?} results"))?;
        for (answer, machine) in solution.answers.iter().zip(&expected.claims) {
            ensure(answer.automaton.is_some() || setup.whole != WantAutomaton::Always, || {
                format!("{setup}: no automaton")
            })?;
            answer_agrees(answer, solution.tracks.len(), machine).map_err(|how| format!("{setup}: {how}"))?;
        }
        for ((_, exported), machine) in solution.exports.iter().zip(&expected.exports) {
            ensure(packed(&Machine::from_table(&exported.table)).agrees_with(&packed(machine)), || {
                format!("{setup}: the export differs")
            })?;
        }
    }
    Ok(())
}

/// The machine without the tracks that it does not read.
fn packed(machine: &Machine) -> Machine {
    let tracks = machine.tracks();
    machine.renamed(|track| tracks.range(..track).count() as u16)
}

fn answer_agrees(answer: &Answer, tracks: usize, machine: &Machine) -> Check {
    for (value, example) in [(false, &answer.counter_example), (true, &answer.satisfying_example)] {
        let (found, least) = (example.as_ref().map(|word| filled(word, false)), machine.least_word(tracks, value));
        ensure(found == least, || format!("the least word that is {value} is {least:?}, not {found:?}"))?;
        let with_ones = example.as_ref().map(|word| filled(word, true));
        ensure(with_ones.is_none_or(|word| machine.value_of(&word) == Some(value)), || "an X matters".to_owned())?;
    }
    answer.automaton.as_ref().map_or(Ok(()), |automaton| is_minimal_form(automaton, machine))
}

fn is_minimal_form(automaton: &Automaton, machine: &Machine) -> Check {
    let table = &automaton.table;
    ensure(Machine::from_table(table).agrees_with(machine), || "the automaton differs".to_owned())?;
    // The start's mark is free, and decides whether the start is a state of its own.
    let (states, fewest) = (table.states() - usize::from(!table.returns_to_start()), machine.states_after_start());
    ensure(states == fewest, || format!("{states} states follow the start, where {fewest} would do"))
}

/// The word with this bit for each `X`.
fn filled(word: &Word, bit: bool) -> Vec<Vec<bool>> {
    (0..word.letters()).map(|at| word.letter(at).iter().map(|known| known.unwrap_or(bit)).collect()).collect()
}

/// The levers that programs of any shape reach.
const GENERAL: [(Lever, usize); 5] = {
    use Lever::*;
    [(Search, 80), (ClosedClaim, 10), (WrittenPlan, 300), (MixedPlan, 150), (SecondThread, 80)]
};

/// The levers that these programs do not reach. The tests of `solve::distinguish` and `testing::temporal` do.
const TESTED_ELSEWHERE: [Lever; 3] = [Lever::Comparison, Lever::Progression, Lever::Unrolling];

#[test]
fn whole_language() {
    all_agree(400, |index| program(0, index), &GENERAL);
}

/// With tiny budgets, a search meets a projection that is still open, over a product that remembers its factors.
#[test]
fn a_search_gives_all_factors_of_a_projection_the_same_values() {
    let text = "m2l-str; var1 x; var2 A; var1 m; ex1 y: (y + 3 % m) in A & x < ((max A) + 2 % y);";
    for index in 0..7 {
        assert_eq!(agrees(&load(text).unwrap(), index, &mut Tally::default()), Ok(()));
    }
}

#[test]
fn a_term_needs_no_padding_to_be_false() {
    let declarations = "var2 A where prefix(A = {0}); pred p(var1 x, var2 B) = B = B;";
    for formula in ["3 in A", "p(2, A)", "let1 y = 2 in A = A", "~({1,...,min A} sub A)"] {
        let program = load(&format!("{declarations} {formula};")).unwrap();
        assert_eq!(agrees(&program, 0, &mut Tally::default()), Ok(()), "{formula}");
        let solution = Setup::PLAIN.solve(&program, None, 1 << 30).unwrap();
        assert!(solution.answers[0].counter_example.as_ref().is_some_and(|word| word.letters() == 1), "{formula}");
    }
}

/// With no 1 on the name's track, `prefix` holds on the empty word and the name's equation is false, as in MONA.
#[test]
fn a_name_that_occurs_only_under_prefix_may_have_an_empty_track() {
    let declarations = "var2 A; defaultwhere1(x) = 0 in A; pred p(var1 u where 0 in A) = prefix(u in A);";
    for formula in ["let1 y = 3 in prefix(y in A)", "p(3)"] {
        let program = load(&format!("{declarations} {formula};")).unwrap();
        assert_eq!(agrees(&program, 0, &mut Tally::default()), Ok(()), "{formula}");
        let solution = Setup::PLAIN.solve(&program, None, 1 << 30).unwrap();
        assert!(solution.answers[0].counter_example.as_ref().is_some_and(|word| word.letters() == 1), "{formula}");
    }
}

/// A test for each shape, with the lever that it aims at, and to how many of its 80 programs that must apply.
macro_rules! shapes {
    ($($test:ident: $shape:ident => $lever:ident in $least:literal;)*) => {
        $(#[test]
        fn $test() {
            all_agree(80, |index| shaped_program(Shape::$shape, index), &[(Lever::$lever, $least)]);
        })*
        const _: [Shape; Shape::ALL.len()] = [$(Shape::$shape),*];

        #[test]
        fn every_lever_has_a_test() {
            let aimed_at = [$(Lever::$lever),*];
            for lever in Lever::ALL.into_iter().filter(|lever| !TESTED_ELSEWHERE.contains(lever)) {
                assert!(aimed_at.contains(&lever) || GENERAL.iter().any(|general| general.0 == lever), "{lever:?}");
            }
        }
    };
}

shapes! {
    temporal_operators: Temporal => Confinement in 35;
    one_point_rule: Equations => OnePointRule in 25;
    bucket_elimination: Block => BucketElimination in 25;
    distribution_over_cases: Cases => Distribution in 15;
    merged_constants: Constants => MergedConstants in 35;
    guessed_witnesses: Witness => GuessedWitness in 15;
    sharing_up_to_renaming: Repeats => SharedShape in 30;
    wide_searches: Wide => Deepening in 8;
    closed_subformulas: Closed => SearchedWitness in 2;
    recurrences: Recurrence => Closure in 10;
    rebased_offsets: Offsets => Rebasing in 10;
}

#[test]
fn most_programs_are_neither_valid_nor_unsatisfiable() {
    let folder = Scratch::new().unwrap();
    let is_contingent = |&index: &u64| {
        let program = load(&folder.text(&folder.draw(2, index, false))).unwrap();
        let answer = Setup::PLAIN.solve(&program, None, 1 << 30).unwrap().answers.remove(0);
        answer.counter_example.and(answer.satisfying_example).is_some()
    };
    let contingent = (0..200).filter(is_contingent).count();
    assert!(contingent >= 150, "{contingent} of 200");
}
