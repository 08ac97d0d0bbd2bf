//! Hints for errors that a different command line would cure.

use std::path::Path;

use super::arguments::intended_subcommand;
use crate::base::error::{Error, ErrorKind};
use crate::base::source::{Source, Sources};
use crate::front::input::{Dialect, Language};

/// A file that cannot be opened may be a misspelt subcommand.
pub fn hint_at_subcommand(error: Error, path: &Path) -> Error {
    match intended_subcommand(path) {
        Some(name) => error.help(format!("did you mean `monaco {name}`?")),
        None => error,
    }
}

/// A text that is not in MONA's language may be in another, with no extension to say so.
pub fn hint_at_language(error: Error, dialect: Dialect, source: &Source) -> Error {
    if error.kind() != ErrorKind::Syntax || dialect.language_of(&source.path, &source.text) != Language::Mona {
        error
    } else if looks_like_smtlib(&source.text) {
        error.help("this looks like SMT-LIB: use `--lang smt2`, or end the file's name in `.smt2`")
    } else if looks_like_ltlf(&source.text, dialect) {
        error.help("this looks like LTLf: use `--lang ltlf`, or end the file's name in `.ltlf`")
    } else {
        error
    }
}

fn looks_like_smtlib(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(';'));
    let command = lines.next().and_then(|line| line.strip_prefix('(')).unwrap_or_default().trim_start();
    ["set-", "declare-", "define-", "check-sat", "assert", "push"].iter().any(|start| command.starts_with(start))
}

/// `a & b` is more likely a program that lacks its `;`, so it takes a temporal operator too.
fn looks_like_ltlf(text: &str, dialect: Dialect) -> bool {
    let is_temporal = |word: &str| !word.is_empty() && word.chars().all(|letter| "FGXURWMYSOH".contains(letter));
    let mut words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    words.any(is_temporal) && {
        let mut sources = Sources::default();
        let file = sources.add("", text.to_owned(), None);
        let mut dialect = dialect;
        dialect.language = Some(Language::Ltlf);
        dialect.read(&mut sources, file).is_ok()
    }
}
