//! The comparison of two inputs, in any two languages. A line `====` separates them.
#![no_main]

use monaco::{Language, Mark, Program};
use monaco_fuzz::{read, reported, solver};

/// SMT-LIB comes last, since a script is checked only when it is solved.
fn in_any_language(text: &str) -> Option<Program> {
    let languages = [Language::Automaton, Language::Mona, Language::Ltlf, Language::Smtlib];
    languages.into_iter().find_map(|language| read(language, text.as_bytes()))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let Some((left, right)) = text.split_once("\n====\n") else { return };
    let (Some(left), Some(right)) = (in_any_language(left), in_any_language(right)) else { return };
    assert_eq!(reported(solver().difference(&left, &left)).flatten(), None);
    let Some(difference) = reported(solver().difference(&left, &right)) else { return };
    assert!(difference.as_ref().is_none_or(|difference| difference.left != difference.right));
    if let Some(reversed) = reported(solver().difference(&right, &left)) {
        assert_eq!(reversed.is_some(), difference.is_some());
    }
    if let Some(excess) = reported(solver().excess(&left, &right)) {
        assert!(excess.as_ref().is_none_or(|excess| excess.left == Mark::Accept && excess.right != Mark::Accept));
        let is_due = difference.as_ref().is_some_and(|difference| difference.left == Mark::Accept);
        assert!(if excess.is_some() { difference.is_some() } else { !is_due });
    }
});
