//! Laws of tables, each against words: the right derivative, futurization, and export then import.

use fastrand::Rng;

use super::harness::{ensure, for_programs};
use crate::base::sorts::Mark;
use crate::difftest::generate::program;
use crate::difftest::setup::{Setup, load};
use crate::front::mona::check::program::Program;
use crate::testing::reference::{Machine, meaning};
use crate::word::futurize::RightDerivative;
use crate::word::{Automaton, external};

fn automaton_of(program: &Program) -> Automaton {
    Setup::all(0)[0].solve(program, None, 1 << 30).unwrap().answers.remove(0).automaton.unwrap()
}

/// Every letter that is 0 outside the tracks in the mask.
fn letters_within(mask: u32, tracks: usize) -> Vec<Vec<bool>> {
    let letters = (0..1 << tracks).filter(|letter| letter & !mask == 0);
    letters.map(|letter| (0..tracks).map(|track| letter >> track & 1 == 1).collect()).collect()
}

#[test]
fn the_right_derivative_accepts_what_one_more_letter_completes() {
    let law = |program: &Program, index| {
        let (Automaton { tracks, table, .. }, machine) = (automaton_of(program), meaning(program).claims.remove(0));
        let mut rng = Rng::with_seed(index);
        let (mask, alphabet) = (rng.u32(..), letters_within(u32::MAX, tracks.len()));
        let accepting: Vec<_> = (0..table.states()).filter(|&state| table.marks[state] == Mark::Accept).collect();
        let derivative = RightDerivative::new(&table, |track| mask >> track & 1 == 1).of(&accepting);
        (1..16).try_for_each(|turn| {
            let word: Vec<_> = (0..=turn / 3).map(|_| alphabet[rng.usize(..alphabet.len())].clone()).collect();
            let state = word.iter().fold(0, |state, letter| table.step(state, |track| letter[track as usize]));
            let completes = |letter| machine.value_of(&[&word[..], &[letter]].concat()) == Some(true);
            let expected = letters_within(mask, tracks.len()).into_iter().any(completes);
            ensure(derivative.contains(&state) == expected, || format!("after {word:?}, with the mask {mask:b}"))
        })
    };
    for_programs(100, |index| program(3, index), law);
}

#[test]
fn futurization_accepts_what_some_padding_completes() {
    let law = |program: &Program, index| {
        let (Automaton { tracks, table, .. }, mask) = (automaton_of(program), Rng::with_seed(index).u32(..));
        let (mut futurized, padding) = (table.clone(), letters_within(mask, tracks.len()));
        futurized.futurize(|track| mask >> track & 1 == 1);
        (1..table.states()).try_for_each(|state| {
            let (mut reached, mut next) = (vec![state], 0);
            while let Some(&from) = reached.get(next) {
                for to in padding.iter().map(|letter| table.step(from, |track| letter[track as usize])) {
                    reached.extend((to != 0 && !reached.contains(&to)).then_some(to));
                }
                next += 1;
            }
            let completes = reached.iter().any(|&state| table.marks[state] == Mark::Accept);
            let expected = if completes { Mark::Accept } else { table.marks[state] };
            ensure(futurized.marks[state] == expected, || format!("state {state}, with the mask {mask:b}"))
        })
    };
    for_programs(150, |index| program(4, index), law);
}

#[test]
fn importing_an_export_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("round trip.dfa");
    let law = |program: &Program, _| {
        let exported = automaton_of(program);
        external::write(&mut std::fs::File::create(&path).unwrap(), &exported).unwrap();
        // The importing program declares its tracks in the opposite order.
        let tracks = exported.tracks.iter().enumerate().rev();
        let declare = tracks.clone().map(|(at, track)| format!("var{} v{at};", track.order as u8));
        let mapping: String = tracks.map(|(at, track)| format!(", {} -> v{at}", track.name)).collect();
        let text = format!("{} import(\"{}\"{mapping});", declare.collect::<String>(), path.display());
        let imported = automaton_of(&load(&text).map_err(|error| error.message().to_owned())?);
        let reversed = Machine::from_table(&imported.table).renamed(|track| exported.tracks.len() as u16 - 1 - track);
        ensure(reversed.agrees_with(&Machine::from_table(&exported.table)), || text)
    };
    for_programs(100, |index| program(5, index), law);
}
