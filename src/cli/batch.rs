//! `monaco --json FILE...` and `monaco --lines FILE...`: one reply for each input, whatever happens to the others.

use std::io::{self, Write};

use super::backstop::{self, LastWords};
use super::flags::{Decide, LimitFlags};
use super::operand::Operand;
use super::reply::{self, Format};
use super::session::Session;
use super::trace;
use super::workers::{self, Batch, Ending};
use crate::base::error::Error;
use crate::base::source::Sources;

/// The exit status if an input got no answer. It is not 255, on which `xargs` drops the rest of its input.
const SOME_FAILED: u8 = 1;

pub fn run(flags: &Decide, session: &mut Session) -> Result<u8, Error> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let (given, form) = (flags.operands(), Format::of(flags));
    let jobs = flags.jobs.map_or(1, |jobs| if jobs == 0 { cores() } else { jobs.into() });
    let jobs = if flags.lines { jobs } else { jobs.min(given.len()) };
    if let Some(first) = flags.worker {
        session.is_worker = true;
        let limit_flags = LimitFlags { neighbours: jobs as u32 - 1, ..flags.limits };
        for operand in workers::requests(Some(first).filter(|_| !flags.lines), &given) {
            let is_answered = write_reply(flags, &operand, &limit_flags, session)?;
            session.out.write_all(&if is_answered { Ending::Answered } else { Ending::Failed }.bytes())?;
            session.out.flush()?;
        }
        return Ok(0);
    }
    if let ([operand], false) = (&given[..], flags.lines) {
        return Ok(if write_reply(flags, operand, &flags.limits, session)? { 0 } else { SOME_FAILED });
    }
    // A fault in the trace is told once.
    flags.trace.iter().try_for_each(|given| trace::read(flags, given, session).map(drop))?;

    let (mut operands, mut status) = (Vec::new(), 0);
    for (origin, operand) in given.into_iter().enumerate() {
        let parts = if flags.lines { operand.lines(session, flags.reading.choices())? } else { vec![operand] };
        operands.extend(parts.into_iter().map(|part| (origin, part)));
    }
    // The user's own `--threads` comes later, and overrides this.
    let threads = (jobs > 1).then(|| format!("--threads={}", cores().div_ceil(jobs)).into());
    let batch = Batch { words: threads.into_iter().chain(flags.words.clone()).collect(), operands };
    batch.solve(jobs, |operand, reply| {
        let (text, is_answered) = reply.unwrap_or_else(|error| (complain(form, operand, &error), false));
        status = if is_answered { status } else { SOME_FAILED };
        // One write for each line keeps the lines of parallel processes apart.
        session.out.write_all(&text)?;
        session.out.flush()
    })?;
    Ok(status)
}

/// Prints the part of a failure that belongs on standard error, and gives the rest.
fn complain(form: Format, operand: &Operand, error: &Error) -> Vec<u8> {
    let (output, errors) = form.failure(operand, error);
    let _ = io::stderr().write_all(&errors);
    output
}

/// Solves one input in this process, and says whether all its formulas got an answer.
fn write_reply(
    flags: &Decide,
    operand: &Operand,
    limit_flags: &LimitFlags,
    session: &mut Session,
) -> Result<bool, Error> {
    session.sources = Sources::default();
    let (form, own, ending) = (Format::of(flags), operand.clone(), session.is_worker.then(|| Ending::Fatal.bytes()));
    let limits = session.start_with(limit_flags, move |error| {
        let (mut output, errors) = form.failure(&own, error);
        output.extend(ending.into_iter().flatten());
        LastWords { output, errors, status: SOME_FAILED }
    });
    let reply = reply::answer(flags, operand, session, &limits);
    backstop::answered();
    let (text, is_answered) = reply.unwrap_or_else(|error| (complain(form, operand, &session.explain(error)), false));
    session.out.write_all(&text)?;
    Ok(is_answered)
}
