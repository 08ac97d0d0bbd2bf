//! The lexer, the parser and the checker of MONA's language, over words and trees, and the solver on what they accept.
#![no_main]

use monaco::Language;
use monaco_fuzz::{read, reported, solver, written_automaton};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(program) = read(Language::Mona, bytes)
        && reported(solver().solve(&program)).is_some()
    {
        written_automaton(&program);
    }
});
