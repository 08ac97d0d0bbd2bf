//! `monaco --json FILE...`: one line for each file, whatever happens to the others.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use serde_json::{Map, Value as Json};

use super::backstop::{self, LastWords};
use super::decide;
use super::flags::Decide;
use super::session::Session;
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::Limits;
use crate::base::source::Sources;
use crate::front::input::Language;
use crate::report::json::{self, Extras};
use crate::report::trees;
use crate::solve::legend::Legend;

/// The exit status if a file got no answer. It is not 255, on which `xargs` drops the rest of its input.
const SOME_FAILED: u8 = 1;

pub fn run(flags: &Decide, session: &mut Session) -> Result<u8, Error> {
    let line = |object: Json| format!("{object}\n").into_bytes();
    let error_line = move |path: &Path, error: &Error| line(json::failure(&path.to_string_lossy(), error));

    // If the backstop ends the process, the files that are still to come get these lines.
    let skipped = Error::new(ErrorKind::Cancelled, "not attempted: an earlier file ended the process", None);
    let skipped: Vec<_> = flags.files.iter().map(|path| error_line(path, &skipped)).collect();
    let (rest, mut offset): (Arc<[u8]>, _) = (skipped.concat().into(), 0);

    let mut status = 0;
    for (path, skipped) in flags.files.iter().zip(&skipped) {
        offset += skipped.len();
        session.sources = Sources::default();
        let (name, rest) = (path.clone(), rest.clone());
        let limits = session.start_with(&flags.limits, move |error| LastWords {
            output: error_line(&name, error),
            errors: Vec::new(),
            rest: (rest.clone(), offset),
            status: SOME_FAILED,
        });
        let text = answer(flags, path, session, &limits).map(line).unwrap_or_else(|error| {
            status = SOME_FAILED;
            error_line(path, &session.explain(error))
        });
        backstop::answered();
        // One write for each line keeps the lines of parallel processes apart.
        session.out.write_all(&text)?;
        session.out.flush()?;
    }
    Ok(status)
}

fn answer(flags: &Decide, path: &Path, session: &mut Session, limits: &Arc<Limits>) -> Result<Json, Error> {
    let started = Instant::now();
    let file = session.open(path)?;
    let input = session.read(file, flags.reading.dialect())?;
    let solution = decide::solve(flags, &input, decide::translate(flags, &input, limits)?, limits)?;

    let extras = Extras { traces: input.language == Language::Ltlf, automaton: flags.whole };
    let mut answers = match &solution.trees {
        Some(trees) => {
            let legend = Legend::new(&trees.guide, &solution.tracks, &[&input.program]);
            trees.answers.iter().map(|answer| trees::json::answer(&legend, answer)).collect::<Result<Vec<_>, _>>()?
        }
        None => solution.answers.iter().map(|answer| json::answer(&solution.tracks, answer, extras)).collect(),
    };
    let main = answers.remove(0);
    let verifications = input.program.verifications.iter().zip(answers).map(|((title, _), answer)| {
        [("title".to_owned(), title.as_deref().into())].into_iter().chain(answer).collect::<Map<_, _>>()
    });
    let mut object = Map::new();
    object.insert("file".into(), path.to_string_lossy().into());
    object.insert("variables".into(), json::variables(&solution.tracks));
    object.extend(main);
    object.insert("verify".into(), verifications.collect());
    let seconds = started.elapsed().as_secs_f64();
    object.insert("statistics".into(), json::statistics(&solution.statistics, seconds, limits.peak()));
    Ok(object.into())
}
