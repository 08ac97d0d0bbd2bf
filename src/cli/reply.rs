//! What a batch prints for one input: a JSON object, a line of verdicts, or an automaton.

use std::sync::Arc;
use std::time::Instant;

use serde_json::{Map, Value as Json};

use super::flags::Decide;
use super::operand::Operand;
use super::session::Session;
use super::{decide, trace};
use crate::base::diagnostic::printable;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::front::input::{Input, Language};
use crate::report::json::{self, Extras};
use crate::report::{self, Report, trees};
use crate::solve::Solution;
use crate::solve::legend::Legend;
use crate::solve::value::Verdict;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Json,
    Verdicts,
    /// `--dot` or `--hoa`.
    Automata,
}

impl Format {
    pub fn of(flags: &Decide) -> Format {
        match flags {
            Decide { json: true, .. } => Format::Json,
            Decide { dot: true, .. } | Decide { hoa: true, .. } => Format::Automata,
            _ => Format::Verdicts,
        }
    }

    /// What an input that got no answer prints on standard output, and on standard error.
    pub fn failure(self, operand: &Operand, error: &Error) -> (Vec<u8>, Vec<u8>) {
        if self == Format::Json {
            let mut object = identity(operand);
            object.insert("error".into(), json::error(error));
            return (line(Json::from(object)), Vec::new());
        }
        let own_place = || format!("{}:{}", operand.path.display(), operand.line.unwrap_or(1));
        let place = error.location().map_or_else(own_place, |place| place.to_string());
        let help = error.hint().map(|hint| format!(" ({hint})")).unwrap_or_default();
        let text = line(printable(&format!("error: {place}: {}{help}", error.message())).replace('\n', " "));
        // A stream of automata must stay one that other programs can read.
        if self == Format::Automata { (Vec::new(), text) } else { (text, Vec::new()) }
    }
}

fn line(text: impl ToString) -> Vec<u8> {
    (text.to_string() + "\n").into_bytes()
}

/// The fields that say which input an object is about.
fn identity(operand: &Operand) -> Map<String, Json> {
    let line = operand.line.map(|line| ("line".to_owned(), line.into()));
    [("file".to_owned(), operand.path.to_string_lossy().into())].into_iter().chain(line).collect()
}

/// The reply, and whether all the input's formulas have an answer in it.
pub fn answer(
    flags: &Decide,
    operand: &Operand,
    session: &mut Session,
    limits: &Arc<Limits>,
) -> Result<(Vec<u8>, bool), Error> {
    let (started, mut object) = (Instant::now(), identity(operand));
    let input = operand.read(session, flags.reading.choices())?;
    let notes = input.temporal.as_ref().map(|_| ("notes".to_owned(), input.notes.iter().map(json::note).collect()));
    if let Some(given) = &flags.trace {
        let holds = trace::satisfies(flags, given, &input, session, limits)?;
        object.extend([("satisfied".to_owned(), holds.into())].into_iter().chain(notes));
        return Ok((if flags.json { line(Json::from(object)) } else { line(trace::sentence(holds)) }, true));
    }

    let mut solution = decide::solve(flags, &input, decide::translate(flags, &input, limits)?, limits)?;
    session.explain_unanswered(&mut solution);
    let text = match (Format::of(flags), solution.unanswered.values().next()) {
        (Format::Json, error) => {
            object.extend(answers_in_json(flags, &input, &solution)?.into_iter().chain(notes));
            object.extend(error.map(|error| ("error".to_owned(), json::error(error))));
            let seconds = started.elapsed().as_secs_f64();
            object.insert("statistics".into(), json::statistics(&solution.statistics, seconds, limits.peak()));
            line(Json::from(object))
        }
        (_, Some(error)) => return Err(error.clone()),
        (Format::Verdicts, None) => {
            let over_trees = solution.trees.iter().flat_map(|trees| &trees.answers).map(Verdict::of_trees);
            let verdicts = solution.answers.iter().map(Verdict::of).chain(over_trees);
            line(verdicts.map(|verdict| verdict.to_string()).collect::<Vec<_>>().join(" "))
        }
        (Format::Automata, None) => {
            let (mut text, report) =
                (Vec::new(), Report { solution: &solution, titles: &report::titles(&input.program) });
            decide::write_automata(&mut text, &input, report, decide::format(flags, &input))?;
            // A zero byte in a name would end a worker's reply.
            printable(&String::from_utf8_lossy(&text)).as_bytes().to_vec()
        }
    };
    Ok((text, solution.unanswered.is_empty()))
}

fn answers_in_json(flags: &Decide, input: &Input, solution: &Solution) -> Result<Map<String, Json>, Error> {
    let extras =
        Extras { traces: input.language == Language::Ltlf, automaton: flags.whole, letters: !flags.no_letters };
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
    object.insert("variables".into(), json::variables(&solution.tracks));
    object.extend(main);
    object.insert("verify".into(), verifications.collect());
    Ok(object)
}
