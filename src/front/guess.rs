//! Which language a text is in, where neither a flag nor an extension says so.

use std::path::Path;

use super::ltlf::{self, Syntax};
use crate::base::error::Error;
use crate::base::source::Sources;

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

/// Such a file may be about infinite traces, so it is never read as LTLf unasked.
pub fn is_named_ltl(path: &Path) -> bool {
    has_extension(path, &["ltl", "pltl"])
}

pub fn looks_like_smtlib(text: &str) -> bool {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with(';')).unwrap_or_default();
    let command = first.strip_prefix('(').unwrap_or_default().trim_start();
    let name = command.split(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter)).next();
    let rest = command[name.map_or(0, str::len)..].trim_start();
    match name.unwrap_or_default() {
        // `(push -> F pop)` is LTLf.
        "assert" | "push" => rest.starts_with(|next: char| next == '(' || next.is_ascii_digit() || next.is_lowercase()),
        name => name
            .split_once('-')
            .is_some_and(|(verb, noun)| ["set", "declare", "define", "check"].contains(&verb) && !noun.is_empty()),
    }
}

/// Every program of MONA's has a `;`, and one that lacks it by mistake most likely declares a variable.
pub fn looks_like_mona(text: &str) -> bool {
    let has_order = |word: &str| matches!(word.strip_suffix(['0', '1', '2']), Some("var" | "ex" | "all" | "let"));
    text.contains(';') || text.contains(':') && words(text).any(has_order)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
}

/// Adds to the error of a text that was taken for MONA's, and is plainly in another language, how to say so.
pub fn hint_at_language(error: Error, sources: &Sources, file: u32) -> Error {
    let (path, text) = (&sources.get(file).path, &sources.get(file).text);
    // `a & b` is more likely a program that lacks its `;`.
    let is_temporal = |word: &str| (1..=3).contains(&word.len()) && word.chars().all(|it| "FGXURWMYSOH".contains(it));
    let has_operator = text.contains("->") || words(text).any(is_temporal);
    let is_formula = || ltlf::read(sources, file, Syntax { dialect: None, pure_past: false }, None).is_ok();
    if is_named_ltl(path) {
        error.help("LTL may mean infinite traces, which monaco does not decide; for finite ones use `--lang ltlf`")
    } else if looks_like_smtlib(text) {
        error.help("this looks like SMT-LIB: use `--lang smt2`, or name the file `*.smt2`")
    } else if has_operator && is_formula() {
        error.help("this looks like LTLf: use `--lang ltlf`, or name the file `*.ltlf`")
    } else {
        error
    }
}
