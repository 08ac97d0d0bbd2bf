//! How a command fails: MONA's form on standard output for scripts, the full diagnostic on standard error for people.

use std::io::{self, IsTerminal, Write};

use super::session::Session;
use crate::diagnostic::{Error, printable};
use crate::error::{ErrorKind, Fault};
use crate::limits::Stop;
use crate::solve::Stopped;

/// The exit status of every error.
pub const ABORTED: u8 = 255;

#[derive(Debug)]
pub enum Failure {
    /// Its spans point into the session's sources.
    Input(Fault),
    Limit(Stopped),
    /// Standard output cannot be written.
    Output(io::Error),
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Failure {
        Failure::Input(fault)
    }
}

impl From<Stopped> for Failure {
    fn from(stopped: Stopped) -> Failure {
        Failure::Limit(stopped)
    }
}

impl From<Stop> for Failure {
    fn from(reason: Stop) -> Failure {
        Failure::Limit(Stopped { reason, origin: None })
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Output(error)
    }
}

impl Failure {
    /// The failure with its message and place.
    pub fn into_error(self, session: &Session) -> Error {
        let fault = match self {
            Failure::Input(fault) => fault,
            Failure::Limit(stopped) => Fault::new(ErrorKind::Timeout, format!("{:?}", stopped.reason), stopped.origin),
            Failure::Output(error) => Fault::new(ErrorKind::Io, format!("cannot write the output: {error}"), None),
        };
        Error::new(fault, &session.sources)
    }

    /// Prints the failure and gives the exit status.
    pub fn report(self, session: &mut Session) -> u8 {
        if matches!(&self, Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe) {
            return 0;
        }
        let error = self.into_error(session);
        let person = io::stderr().is_terminal();
        let colour = person
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        // A stream that cannot be written has no one to tell; the exit status still says that the run failed.
        let _ = session.out.flush();
        let _ = io::stderr().write_all(error.render(colour).as_bytes());
        if !(person && io::stdout().is_terminal()) {
            let _ = write_short(&mut session.out, &error);
        }
        let _ = writeln!(session.out, "Execution aborted").and_then(|()| session.out.flush());
        ABORTED
    }
}

fn write_short(out: &mut dyn Write, error: &Error) -> io::Result<()> {
    let summary = error.fault.summary.as_deref();
    let text = printable(summary.unwrap_or(error.message()));
    let (Some(place), Some((line, before))) =
        (error.location().filter(|_| error.kind() != ErrorKind::Io), error.line())
    else {
        return writeln!(out, "{text}");
    };
    write!(out, "Error in file '{}' ", place.file.display())?;
    if error.kind() == ErrorKind::Syntax {
        return writeln!(out, "near line {}: {}", place.line, summary.unwrap_or("syntax error"));
    }
    writeln!(out, "line {} column {}\n  {line}\n  {}^\n{text}", place.line, place.column, " ".repeat(before))
}
