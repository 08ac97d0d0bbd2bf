//! Over trees too, the engine's automata and examples are the reference solver's, in every setup.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::harness::{Check, ensure, for_programs};
use crate::difftest::generate::{Layouts, tree_program};
use crate::difftest::setup::{Setup, load};
use crate::front::mona::check::program::Program;
use crate::solve::{TreeAnswer, WantAutomaton};
use crate::testing::reference::{TreeMachine, tree_meaning};
use crate::tree::{Automaton, external};

fn agrees(program: &Program, index: u64) -> Check {
    let expected = tree_meaning(program);
    let named = program.globals.iter().filter(|&&id| Some(id) != program.anchor);
    let names: Vec<_> = named.map(|&id| &program.variable(id).name).collect();
    let is_same = |automaton: &Automaton, machine: &TreeMachine| {
        let track = |name| names.iter().position(|&own| own == name).expect("a track is a global") as u16;
        let tracks: Vec<_> = automaton.tracks.iter().map(|own| track(&own.name)).collect();
        ensure(TreeMachine::from_automaton(automaton, &tracks).agrees_with(machine), || {
            "the automaton differs".to_owned()
        })?;
        (0..automaton.guide.spaces().len() as u32).try_for_each(|space| {
            let (states, fewest) = (automaton.states(space), machine.states(space));
            ensure(states == fewest, || format!("space {space} has {states} states, where {fewest} would do"))
        })
    };
    let check = |setup: Setup| {
        let solution = setup.solve(program, None, 1 << 30).map_err(|error| format!("{error:?}"))?;
        let solution = solution.trees.ok_or("no solution over trees")?;
        let counts = [solution.answers.len(), solution.exports.len()];
        ensure(counts == [expected.claims.len(), expected.exports.len()], || format!("{counts:?} results"))?;
        for (answer, machine) in solution.answers.iter().zip(&expected.claims) {
            ensure(answer.automaton.is_some() || setup.whole != WantAutomaton::Always, || "no automaton".to_owned())?;
            answer.automaton.iter().try_for_each(|automaton| is_same(automaton, machine))?;
            examples_agree(answer, machine)?;
        }
        solution
            .exports
            .iter()
            .zip(&expected.exports)
            .try_for_each(|((_, exported), machine)| is_same(exported, machine))
    };
    Setup::over_trees(index).into_iter().try_for_each(|setup| check(setup).map_err(|how| format!("{setup}: {how}")))
}

/// An example exists if it should, has its value whatever each `X` is, and has least depth.
fn examples_agree(answer: &TreeAnswer, machine: &TreeMachine) -> Check {
    for (value, example) in [(false, &answer.counter_example), (true, &answer.satisfying_example)] {
        for fill in [false, true] {
            let found = example.as_ref().map(|example| machine.value_of(example, fill));
            let least = machine.least_depth(value).map(|depth| (Some(value), depth));
            ensure(found == least, || format!("an example's value and depth are {found:?}, not {least:?}"))?;
        }
    }
    Ok(())
}

#[test]
fn one_universe() {
    for_programs(120, |index| tree_program(0, index, Layouts::Plain, false), agrees);
}

#[test]
fn several_universes() {
    for_programs(120, |index| tree_program(1, index, Layouts::Universes, false), agrees);
}

#[test]
fn guides() {
    for_programs(120, |index| tree_program(2, index, Layouts::Guide, false), agrees);
}

#[test]
fn recursive_types() {
    for_programs(120, |index| tree_program(3, index, Layouts::Types, false), agrees);
}

#[test]
fn reading_a_written_automaton_changes_nothing() {
    let law = |program: &Program, _| {
        let solution = Setup::PLAIN.solve(program, None, 1 << 30).unwrap();
        let (written, mut text) = (solution.trees.unwrap().answers.remove(0).automaton.unwrap(), Vec::new());
        external::write(&mut text, &written, None).unwrap();
        let read = external::read(str::from_utf8(&text).unwrap(), 0).map_err(|error| error.message().to_owned())?;
        let tracks: Vec<_> = (0..written.tracks.len() as u16).collect();
        let [before, after] = [&written, &read].map(|automaton| TreeMachine::from_automaton(automaton, &tracks));
        ensure(before.agrees_with(&after) && written.regions() == read.regions(), || "it differs".to_owned())
    };
    for_programs(80, |index| tree_program(4, index, Layouts::ALL[index as usize % 4], false), law);
}

/// These values follow from the definition of the language, so they test the reference itself.
#[test]
fn the_reference_knows_small_facts() {
    let typed = "type E = add(a: E, b: E), nil; universe U: E;";
    // The least depth of a counter-example and of a satisfying example. The hat counts.
    for (text, depths) in [
        ("all1 x: x < x.0 & x.1^ = x & ~(x.0 <= x.1);", [None, Some(1)]),
        ("ex2 A: root in A & all1 x: x in A => x.0 in A;", [Some(1), None]),
        ("var1 x; x = root.011;", [Some(2), Some(5)]),
        ("var1 x; x^ = x;", [Some(3), Some(2)]),
        ("var2 A; A = {root,...,root.10};", [Some(1), Some(4)]),
        ("empty({root, root.0}^) | root in {root, root.0}^;", [Some(1), None]),
        ("universe U, V; root(U) < root(V) & all1 x, y: ~(x < y & y < x);", [None, Some(1)]),
        ("universe U, V; var2 [U] A; var2 [V] B; A = B <=> empty(A union B);", [None, Some(1)]),
        (&format!("{typed} tree t; variant(root(U), t, E, add);"), [Some(3), Some(5)]),
        (&format!("{typed} all1 x: type(x, E) => ex2 T: tree(T) & tree_root(T) = x;"), [None, Some(1)]),
    ] {
        let program = load(&format!("ws2s; {text}")).unwrap();
        let meaning = catch_unwind(AssertUnwindSafe(|| tree_meaning(&program)));
        let machine = meaning.unwrap_or_else(|_| panic!("the reference gave up on {text}")).claims.remove(0);
        assert_eq!([false, true].map(|value| machine.least_depth(value)), depths, "{text}");
    }
}
