//! The reader of automaton files. What it accepts must mean the same after it is written and read again.
#![no_main]

use monaco::Language;
use monaco_fuzz::{read, reported, solver};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(program) = read(Language::Automaton, bytes) else { return };
    let Some(automaton) = reported(solver().automaton(&program)) else { return };
    let mut text = Vec::new();
    automaton.write(&mut text).unwrap();
    let again = read(Language::Automaton, &text).expect("our own files are well-formed");
    assert_eq!(reported(solver().difference(&program, &again)).flatten(), None);
});
