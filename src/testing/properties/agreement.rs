//! In every setup, the engine's automata and examples are the reference solver's.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::harness::{Check, ensure, for_programs};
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

/// Checks generated programs in every setup. One that may give up must still finish most of them.
fn all_agree(count: u64, generate: impl Fn(u64) -> Sketch) {
    let tally = RefCell::default();
    for_programs(count, generate, |program, index| agrees(program, index, &mut tally.borrow_mut()));
    for (name, Runs { started, finished, floor }) in tally.into_inner() {
        assert!(finished * 100 >= started * floor, "{name}: only {finished} of {started} programs were compared");
    }
}

/// How a setup that may give up has fared.
struct Runs {
    started: u64,
    finished: u64,
    floor: u64,
}

fn agrees(program: &Program, index: u64, tally: &mut BTreeMap<String, Runs>) -> Check {
    let expected = meaning(program);
    for setup in Setup::all(index).into_iter().chain([Setup::REGEX]) {
        let solved = setup.solve(program, None, 1 << 30);
        if setup.may_give_up() {
            let floor = FLOORS[usize::from(setup == Setup::REGEX)];
            let runs = tally.entry(setup.to_string()).or_insert(Runs { started: 0, finished: 0, floor });
            runs.started += 1;
            runs.finished += u64::from(solved.is_ok());
        }
        let solution = match solved {
            Ok(solution) => solution,
            Err(error) if setup.excuses(&error) => continue,
            Err(error) => return Err(format!("{setup}: {error:?}")),
        };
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

#[test]
fn whole_language() {
    all_agree(400, |index| program(0, index));
}

macro_rules! shapes {
    ($($test:ident: $shape:ident,)*) => {
        $(#[test]
        fn $test() {
            all_agree(80, |index| shaped_program(Shape::$shape, index));
        })*
        const _: [Shape; Shape::ALL.len()] = [$(Shape::$shape),*];
    };
}

shapes! {
    temporal_operators: Temporal,
    one_point_rule: Equations,
    bucket_elimination: Block,
    distribution_over_cases: Cases,
    merged_constants: Constants,
    guessed_witnesses: Witness,
    sharing_up_to_renaming: Repeats,
    wide_searches: Wide,
    closed_subformulas: Closed,
    recurrences: Recurrence,
    rebased_offsets: Offsets,
}

#[test]
fn most_programs_are_neither_valid_nor_unsatisfiable() {
    let folder = Scratch::new().unwrap();
    let is_contingent = |&index: &u64| {
        let program = load(&folder.text(&folder.draw(2, index))).unwrap();
        let answer = Setup::PLAIN.solve(&program, None, 1 << 30).unwrap().answers.remove(0);
        answer.counter_example.and(answer.satisfying_example).is_some()
    };
    let contingent = (0..200).filter(is_contingent).count();
    assert!(contingent >= 150, "{contingent} of 200");
}
