//! `monaco --json FILE...`: one line for each file, whatever happens to the others.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use serde_json::{Map, Value as Json};

use super::backstop::{self, LastWords};
use super::decide;
use super::flags::{Decide, LimitFlags};
use super::session::Session;
use super::workers::{self, Batch, Ending};
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::base::source::Sources;
use crate::front::input::Language;
use crate::report::json::{self, Extras};
use crate::report::trees;
use crate::solve::legend::Legend;

/// The exit status if a file got no answer. It is not 255, on which `xargs` drops the rest of its input.
const SOME_FAILED: u8 = 1;

pub fn run(flags: &Decide, session: &mut Session) -> Result<u8, Error> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let jobs = flags.jobs.map_or(1, |jobs| if jobs == 0 { cores() } else { jobs.into() }).min(flags.files.len());
    if let Some(first) = flags.worker {
        session.is_worker = true;
        let limit_flags = LimitFlags { neighbours: jobs as u32 - 1, ..flags.limits };
        for place in workers::requests(first, &flags.files) {
            let is_answered = write_line(flags, &flags.files[place], &limit_flags, session)?;
            session.out.write_all(&if is_answered { Ending::Answered } else { Ending::Failed }.bytes())?;
            session.out.flush()?;
        }
        return Ok(0);
    }
    if let [path] = &flags.files[..] {
        return Ok(if write_line(flags, path, &flags.limits, session)? { 0 } else { SOME_FAILED });
    }

    // The user's own `--threads` comes later, and overrides this.
    let threads = (jobs > 1).then(|| format!("--threads={}", cores().div_ceil(jobs)).into());
    let batch = Batch { words: threads.into_iter().chain(flags.words.clone()).collect(), files: flags.files.clone() };
    let mut status = 0;
    batch.solve(jobs, |place, reply| {
        let (text, is_answered) = reply.unwrap_or_else(|error| (error_line(&flags.files[place], &error), false));
        status = if is_answered { status } else { SOME_FAILED };
        // One write for each line keeps the lines of parallel processes apart.
        session.out.write_all(&text)?;
        session.out.flush()
    })?;
    Ok(status)
}

fn error_line(path: &Path, error: &Error) -> Vec<u8> {
    format!("{}\n", json::failure(&path.to_string_lossy(), error)).into_bytes()
}

/// Solves one file in this process, and says whether all its formulas got an answer.
fn write_line(flags: &Decide, path: &Path, limit_flags: &LimitFlags, session: &mut Session) -> Result<bool, Error> {
    session.sources = Sources::default();
    let (name, ending) = (path.to_owned(), session.is_worker.then(|| Ending::Fatal.bytes()));
    let limits = session.start_with(limit_flags, move |error| LastWords {
        output: error_line(&name, error).into_iter().chain(ending.into_iter().flatten()).collect(),
        errors: Vec::new(),
        status: SOME_FAILED,
    });
    let (text, is_answered) = match answer(flags, path, session, &limits) {
        Ok(object) => (format!("{object}\n").into_bytes(), object.get("error").is_none()),
        Err(error) => (error_line(path, &session.explain(error)), false),
    };
    backstop::answered();
    session.out.write_all(&text)?;
    Ok(is_answered)
}

fn answer(flags: &Decide, path: &Path, session: &mut Session, limits: &Arc<Limits>) -> Result<Json, Error> {
    let started = Instant::now();
    let file = session.open(path)?;
    let input = session.read(file, flags.reading.dialect())?;
    let mut solution = decide::solve(flags, &input, decide::translate(flags, &input, limits)?, limits)?;
    session.explain_unanswered(&mut solution);

    let extras = Extras { traces: input.language == Language::Ltlf, automaton: flags.whole };
    let answers = match &solution.trees {
        Some(trees) => {
            let legend = Legend::new(&trees.guide, &solution.tracks, &[&input.program]);
            trees.answers.iter().map(|answer| trees::json::answer(&legend, answer)).collect::<Result<Vec<_>, _>>()?
        }
        None => solution.answers.iter().map(|answer| json::answer(&solution.tracks, answer, extras)).collect(),
    };
    let failure = |error| Map::from_iter([("error".to_owned(), json::error(error))]);
    let mut answers = solution.in_order(answers).map(|answer| answer.unwrap_or_else(failure));
    let main = answers.next().unwrap_or_default();
    let verifications = input.program.verifications.iter().zip(answers).map(|((title, _), answer)| {
        [("title".to_owned(), title.as_deref().into())].into_iter().chain(answer).collect::<Map<_, _>>()
    });
    let mut object = Map::new();
    object.insert("file".into(), path.to_string_lossy().into());
    object.insert("variables".into(), json::variables(&solution.tracks));
    object.extend(main);
    object.insert("verify".into(), verifications.collect());
    object.extend(solution.unanswered.values().take(1).flat_map(failure));
    let seconds = started.elapsed().as_secs_f64();
    object.insert("statistics".into(), json::statistics(&solution.statistics, seconds, limits.peak()));
    Ok(object.into())
}
