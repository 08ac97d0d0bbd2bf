//! How a command fails: MONA's form on standard output for scripts, the full diagnostic on standard error for people.

use std::io::{self, IsTerminal};

use crate::base::diagnostic::printable;
use crate::base::error::{Error, ErrorKind};

/// The exit status of every error.
pub const ABORTED: u8 = 255;

/// The error as it goes to standard output, and to standard error. A person who sees both streams reads it once.
pub fn streams(error: &Error) -> (Vec<u8>, Vec<u8>) {
    let person = io::stderr().is_terminal();
    let colour = person
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
    let short = if person && io::stdout().is_terminal() { String::new() } else { short(error) };
    (format!("{short}Execution aborted\n").into_bytes(), error.render(colour).into_bytes())
}

/// The error in MONA's form.
fn short(error: &Error) -> String {
    let summary = error.mona_wording();
    let text = printable(summary.unwrap_or(error.message()));
    let Some((place, (line, before))) = error.location().filter(|_| error.kind() != ErrorKind::Io).zip(error.line())
    else {
        return format!("{text}\n");
    };
    let (file, number) = (place.file.display(), place.line);
    if error.kind() == ErrorKind::Syntax {
        return format!("Error in file '{file}' near line {number}: {}\n", summary.unwrap_or("syntax error"));
    }
    format!(
        "Error in file '{file}' line {number} column {}\n  {line}\n  {}^\n{text}\n",
        place.column,
        " ".repeat(before)
    )
}
