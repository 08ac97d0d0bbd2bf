//! The readers of LTLf and SMT-LIB, and the solver on what they accept.
#![no_main]

use monaco::Language;
use monaco_fuzz::{read, reported, solver};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for language in [Language::Ltlf, Language::Smtlib] {
        if let Some(program) = read(language, bytes) {
            reported(solver().solve(&program));
        }
    }
});
