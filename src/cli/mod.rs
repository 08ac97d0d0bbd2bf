//! The command line: the only part of the crate that prints. It is public for the binaries alone.
//!
//! A command is a function from its arguments and a `Session` to an exit status or a `Error`. One that solves
//! anything flattens `limits::LimitFlags` into its arguments and calls `Session::start`.

mod arguments;
mod backstop;
mod batch;
mod decide;
mod difftest;
mod equiv;
mod failure;
mod limit_flags;
mod machine;
mod regex;
mod session;
mod smtlib;

pub use backstop::Allocator;

use crate::base::error::Error;
use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use arguments::{Arguments, Command};
use failure::ABORTED;
use session::Session;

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
    ExitCode::from(outcome.unwrap_or_else(|failure| session.report(failure)))
}

fn dispatch(arguments: Arguments, session: &mut Session) -> Result<u8, Error> {
    match arguments.command {
        None if arguments.decide.json => batch::run(&arguments.decide, session),
        None => decide::run(&arguments.decide, session),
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
