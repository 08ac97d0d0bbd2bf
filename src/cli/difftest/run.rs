//! Finds the peer, and chooses the way to compare.

use std::io::{self, Write};

use super::flags::Difftest;
use super::text::Trouble;
use super::{files, random, slowdowns};
use crate::base::error::{Error, ErrorKind};
use crate::cli::session::Session;
use crate::difftest::peer::{Limits, Solver};

/// Exits with 0 if the solvers agree, and with 1 if not.
pub fn run(flags: &Difftest, session: &mut Session) -> Result<u8, Error> {
    match compare(flags, &mut session.out).map_err(|error| error.downcast::<io::Error>()) {
        Ok(agree) => Ok(u8::from(!agree)),
        Err(Ok(error)) if error.kind() == io::ErrorKind::BrokenPipe => Err((*error).into()),
        Err(Ok(error)) => Err(Error::new(ErrorKind::Io, error.to_string(), None)),
        Err(Err(error)) => Err(Error::new(ErrorKind::Io, error.to_string(), None)),
    }
}

fn compare(flags: &Difftest, out: &mut dyn Write) -> Result<bool, Trouble> {
    if flags.random.is_some() && !flags.slowdowns && !(flags.paths.is_empty() && flags.flags.is_empty()) {
        return Err("--random cannot be used with files or --flags, except under --slowdowns".into());
    }
    let limits = Limits { time: flags.timeout, memory: (flags.memory as usize).saturating_mul(1 << 20) };
    let mona = Solver::mona(&flags.mona, limits)?;
    match flags.random {
        _ if flags.slowdowns => slowdowns::hunt(flags, &mona, out),
        Some(count) => random::compare(flags, count, &mona, out),
        None => files::compare(flags, &mona, out),
    }
}
