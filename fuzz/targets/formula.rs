//! The readers of LTLf, in every dialect, and of SMT-LIB, and the solver on what they accept.
#![no_main]

use monaco::{Dialect, Language, Reader};
use monaco_fuzz::{read_with, reported, solver};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [future, past, arithmetic] =
        [Language::Ltlf, Language::Ppltl, Language::Smtlib].map(|language| Reader::new().language(language));
    for reader in
        [future, past, arithmetic].into_iter().chain(Dialect::ALL.iter().map(|&dialect| future.dialect(dialect)))
    {
        if let Some(program) = read_with(reader, bytes) {
            reported(solver().solve(&program));
        }
    }
});
