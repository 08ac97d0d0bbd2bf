//! How a command fails: MONA's form on standard output for scripts, the full diagnostic on standard error for people.

use std::io::{self, IsTerminal};

use crate::base::diagnostic::printable;
use crate::base::error::{Error, ErrorKind};

/// The exit status of every error.
pub const ABORTED: u8 = 255;

/// All that MONA prints when it runs out of memory. Verifiers read it as "unknown", and any other text as fatal.
const OUT_OF_MEMORY: &str = "\n*** out of memory, execution aborted ***\n";

/// The error as it goes to standard output, and to standard error. A person who sees both streams reads it once.
/// With `as_mona`, running out of memory has MONA's own words.
pub fn streams(error: &Error, as_mona: bool) -> (Vec<u8>, Vec<u8>) {
    if as_mona && error.kind() == ErrorKind::Memory {
        return (OUT_OF_MEMORY.into(), diagnostic(error));
    }
    let short = if io::stderr().is_terminal() && io::stdout().is_terminal() { String::new() } else { short(error) };
    (format!("{short}Execution aborted\n").into_bytes(), diagnostic(error))
}

/// The error as it goes to standard error, in colour at a terminal.
pub fn diagnostic(error: &Error) -> Vec<u8> {
    error.render(wants_colour(io::stderr().is_terminal())).into_bytes()
}

pub fn wants_colour(is_terminal: bool) -> bool {
    is_terminal
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// The error in MONA's form.
fn short(error: &Error) -> String {
    let summary = error.mona_wording();
    let text = printable(summary.unwrap_or(error.message()));
    let import = error.at_import();
    let (opening, error) = import.as_ref().map_or(("Error in file", error), |error| ("\nError:", error));
    let place = error.location().filter(|_| import.is_some() || error.kind() != ErrorKind::Io);
    let Some((place, (line, before))) = place.zip(error.line()) else { return format!("{text}\n") };
    let (file, number) = (place.file.display(), place.line);
    if import.is_none() && error.kind() == ErrorKind::Syntax {
        return format!("Error in file '{file}' near line {number}: {}\n", summary.unwrap_or("syntax error"));
    }
    format!("{opening} '{file}' line {number} column {}\n  {line}\n  {}^\n{text}\n", place.column, " ".repeat(before))
}
