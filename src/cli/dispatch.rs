//! From the words of a command line to an exit status.

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use super::abort::ABORTED;
use super::arguments::{Arguments, Command};
use super::session::Session;
use super::{backstop, batch, check, decide, difftest, equiv, models, regex, trace};
use crate::base::error::Error;

/// Runs the command line, whose first word is the program's name.
pub fn main(words: impl IntoIterator<Item = OsString>) -> ExitCode {
    // Once glibc has seen a block of this size freed, it reuses smaller ones and does not map each anew. That spares a
    // short run up to half of its page faults. Larger tables still go back to the system at once.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(4 << 20)));
    let arguments = match Arguments::read(words) {
        Ok(arguments) => arguments,
        Err(message) => {
            // Nothing is left to do if even this cannot be printed.
            let _ = message.print();
            return ExitCode::from(if message.exit_code() == 0 { 0 } else { ABORTED });
        }
    };
    let mut session = Session::new();
    let outcome = dispatch(arguments, &mut session);
    backstop::answered();
    let outcome = outcome.and_then(|status| Ok(session.out.flush().map(|()| status)?));
    ExitCode::from(outcome.unwrap_or_else(|error| session.report(error)))
}

fn dispatch(arguments: Arguments, session: &mut Session) -> Result<u8, Error> {
    match arguments.command {
        None if arguments.decide.models.is_some() => models::run(&arguments.decide, session),
        None if arguments.decide.json || arguments.decide.lines => batch::run(&arguments.decide, session),
        None => match &arguments.decide.trace {
            Some(given) => trace::run(&arguments.decide, given, session),
            None => decide::run(&arguments.decide, session),
        },
        Some(Command::Check(arguments)) => check::run(&arguments, session),
        Some(Command::Equiv(arguments)) => equiv::run(&arguments, session),
        Some(Command::Regex(arguments)) => regex::run(&arguments, session),
        Some(Command::Difftest(arguments)) => difftest::run(&arguments, session),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut <Arguments as clap::CommandFactory>::command(), "monaco", &mut script);
            session.out.write_all(&script)?;
            Ok(0)
        }
    }
}
