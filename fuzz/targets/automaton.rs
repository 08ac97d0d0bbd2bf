//! The readers of automaton files, over words and trees. What they accept must mean the same after it is written and
//! read again.
#![no_main]

use monaco::Language;
use monaco_fuzz::{read, reported, solver, written_automaton};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(program) = read(Language::Automaton, bytes) else { return };
    let Some(again) = written_automaton(&program) else { return };
    assert_eq!(reported(solver().difference(&program, &again)).flatten(), None);
});
