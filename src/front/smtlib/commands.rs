//! Which commands there are, and what to say to one that cannot be run.

use super::sexpr::{Id, Reader, Sexpr};
use crate::base::error::{Error, ErrorKind, quoted};

/// The commands that monaco runs, each with its arguments.
const SUPPORTED: [(&str, &str); 22] = [
    ("assert", " FORMULA"),
    ("check-sat", ""),
    ("check-sat-assuming", " (FORMULA…)"),
    ("declare-const", " NAME SORT"),
    ("declare-fun", " NAME () SORT"),
    ("define-const", " NAME SORT TERM"),
    ("define-fun", " NAME ((NAME SORT)…) SORT TERM"),
    ("define-sort", " NAME () SORT"),
    ("echo", " STRING"),
    ("exit", ""),
    ("get-assertions", ""),
    ("get-assignment", ""),
    ("get-info", " KEYWORD"),
    ("get-model", ""),
    ("get-option", " KEYWORD"),
    ("get-value", " (TERM…)"),
    ("pop", " NUMBER"),
    ("push", " NUMBER"),
    ("reset", ""),
    ("reset-assertions", ""),
    ("set-logic", " NAME"),
    ("set-option", " KEYWORD VALUE"),
];

/// The standard's other commands.
pub const UNSUPPORTED: [&str; 9] = [
    "declare-datatype",
    "declare-datatypes",
    "declare-sort",
    "declare-sort-parameter",
    "define-fun-rec",
    "define-funs-rec",
    "get-proof",
    "get-unsat-assumptions",
    "get-unsat-core",
];

/// A command's name and arguments.
pub fn split(reader: &Reader, command: Id) -> Result<(&str, &[Id]), Error> {
    match reader.get(command) {
        Sexpr::List([name, arguments @ ..]) => Ok((reader.symbol(*name)?, arguments)),
        _ => Err(reader.expected("a command", command)),
    }
}

/// Whether a client waits for `sat`, `unsat` or `unknown` in reply.
pub fn asks_for_verdict(reader: &Reader, command: Id) -> bool {
    split(reader, command).is_ok_and(|(name, _)| matches!(name, "check-sat" | "check-sat-assuming"))
}

/// Whether the command gives names a meaning.
pub fn is_declaration(name: &str) -> bool {
    name.starts_with("declare-") || name.starts_with("define-")
}

/// The error for a command that matches no supported form.
pub fn malformed(reader: &Reader, name: &str, command: Id) -> Error {
    let error = |message| Error::new(ErrorKind::Syntax, message, reader.span(command));
    match SUPPORTED.iter().find(|form| form.0 == name) {
        Some((_, arguments)) => {
            error(format!("`{name}` has the wrong arguments")).help(format!("write `({name}{arguments})`"))
        }
        None if name == "eval" => error("`eval` is not a command".to_owned()).help("write `(get-value (TERM))`"),
        None => {
            let names = SUPPORTED.iter().map(|form| form.0).chain(["set-info"]);
            error(format!("{} is not a command", quoted(name))).suggest(name, names)
        }
    }
}
