//! The questions about expressions: matching, equivalence and inclusion.
//!
//! The span of an error has the pattern's index as its file.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use super::alphabet::{Alphabet, Classes};
use super::cancel::Parts;
use super::derivatives::Derivatives;
use super::machine::{Construction, Machine};
use super::marked::{LARGEST_TO_MARK, Marked};
use super::parse;
use super::race::{Contender, Progress, race};
use super::terms::{Term, Terms};
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::{Limits, Stop};
use crate::base::tuning::regex::HEAD_START;
use crate::search::{Bisimulation, Coalgebra};

/// How expressions become automata.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Derivatives; the only method for `&` and `~`.
    Brzozowski,
    /// Sets of Antimirov's partial derivatives.
    Partial,
    /// Marks after the characters just read.
    MarkAfter,
    /// Marks before the characters to be read next.
    MarkBefore,
}

/// A least word that only one of two expressions matches.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    pub word: String,
    pub left_matches: bool,
}

/// Whether the pattern matches the whole word.
pub fn matches(pattern: &str, word: &str, method: Option<Method>, limits: &Arc<Limits>) -> Result<bool, Error> {
    let (terms, roots) = read(&[pattern], limits)?;
    let root = roots[0];
    let contender = |(method, due)| {
        let (mut characters, mut state) = (word.chars(), None);
        contender(&terms, method, due, move |machine| {
            let now = state.map_or_else(|| machine.start(root), Ok)?;
            let Some(character) = characters.next() else { return machine.output(now).map(Progress::Answer) };
            state = Some(machine.after(now, machine.terms.alphabet.letter_of(character))?);
            Ok(Progress::Spent(machine.terms.meter.spent()))
        })
    };
    race(methods(method, &terms, &roots)?.into_iter().map(contender).collect())
}

/// With `implies`, only a word of the left pattern is a difference.
pub fn distinguish(
    patterns: [&str; 2],
    implies: bool,
    method: Option<Method>,
    limits: &Arc<Limits>,
) -> Result<Option<Difference>, Error> {
    let (mut terms, roots) = read(&patterns, limits)?;
    let whole = [roots[0], roots[1]];
    let (mut entries, parts) = (methods(method, &terms, &roots)?, Parts::after_cancelling(&mut terms, whole)?);
    let mut contenders = Vec::new();
    if !parts.is_whole() {
        for &(method, due) in &entries {
            contenders.push(contender(&terms, method, due, comparison(parts.clone(), implies)));
        }
        entries.iter_mut().for_each(|entry| entry.1 += HEAD_START);
    }
    let on_the_whole = |(method, due)| contender(&terms, method, due, comparison(Parts::whole(whole), implies));
    contenders.extend(entries.into_iter().map(on_the_whole));
    race(contenders)
}

/// The steps of showing that no part has a difference. Only a difference of the whole pair is an answer.
fn comparison(
    mut parts: Parts,
    implies: bool,
) -> impl FnMut(&mut Machine) -> Result<Progress<Option<Difference>>, Stop> {
    let is_whole = parts.is_whole();
    let mut current: Option<(_, Bisimulation<Machine>)> = None;
    move |machine| {
        match &mut current {
            None => {
                let Some(pair) = parts.current() else { return Ok(Progress::Answer(None)) };
                let start = machine.start_pair(pair, implies)?;
                current = Some((start[0], Bisimulation::new(start)));
            }
            Some((left, bisimulation)) => match bisimulation.step(machine)? {
                Continue(()) => {}
                Break(None) => {
                    parts.note_alike();
                    current = None;
                }
                Break(Some(_)) if !is_whole => {
                    parts.note_different();
                    if parts.is_whole() {
                        return Ok(Progress::Withdrawn);
                    }
                    current = None;
                }
                Break(Some(letters)) => {
                    let end = letters.iter().try_fold(*left, |state, &letter| machine.after(state, letter))?;
                    let word =
                        letters.iter().map(|&letter| machine.terms.alphabet.characters[letter as usize]).collect();
                    return Ok(Progress::Answer(Some(Difference { word, left_matches: machine.output(end)? })));
                }
            },
        }
        Ok(Progress::Spent(machine.terms.meter.spent()))
    }
}

/// Takes steps on a machine of its own, which is made at its first turn.
fn contender<'a, R>(
    terms: &'a Terms,
    method: Method,
    due: u64,
    mut step: impl FnMut(&mut Machine) -> Result<Progress<R>, Stop> + 'a,
) -> Contender<'a, R> {
    let construction = move || -> Box<dyn Construction> {
        match method {
            Method::Brzozowski => Box::new(Derivatives::Brzozowski),
            Method::Partial => Box::new(Derivatives::Partial),
            Method::MarkAfter | Method::MarkBefore => Box::new(Marked::new(method == Method::MarkBefore)),
        }
    };
    let mut machine = None;
    let step = move || step(machine.get_or_insert_with(|| Machine::new(terms.copy(), construction())));
    Contender { due, step: Box::new(step) }
}

fn read(patterns: &[&str], limits: &Arc<Limits>) -> Result<(Terms, Vec<Term>), Error> {
    let (mut terms, mut classes, mut roots) = (Terms::new(limits), Classes::default(), Vec::new());
    for (index, pattern) in patterns.iter().enumerate() {
        roots.push(
            parse::parse(pattern, &mut terms, &mut classes).map_err(|malformed| malformed.in_file(index as u32))?,
        );
    }
    terms.alphabet = Alphabet::new(&classes, &mut terms.meter)?;
    terms.bytes += terms.meter.held();
    Ok((terms, roots))
}

/// The methods to run, each with the work that the others do before it starts.
///
/// Without a choice, that is all that apply, but for marks after: marks before never make more states.
fn methods(choice: Option<Method>, terms: &Terms, roots: &[Term]) -> Result<Vec<(Method, u64)>, Error> {
    let unsupported = |message: String| Err(Error::new(ErrorKind::Unsupported, message, None));
    let extended = roots.iter().any(|&root| terms.facts(root).extended);
    let size = roots.iter().fold(0u32, |size, &root| size.saturating_add(terms.facts(root).size));
    match choice {
        None | Some(Method::Brzozowski) if extended => Ok(vec![(Method::Brzozowski, 0)]),
        Some(_) if extended => unsupported("this method cannot do `&` or `~`; use --method brzozowski".into()),
        Some(Method::MarkAfter | Method::MarkBefore) if size > LARGEST_TO_MARK => unsupported(format!(
            "this method writes repetitions out, here to more than {LARGEST_TO_MARK} symbols; use --method partial"
        )),
        Some(method) => Ok(vec![(method, 0)]),
        None => {
            // Marks start by writing the repetitions out, in one step.
            let marks = (size <= LARGEST_TO_MARK).then_some((Method::MarkBefore, size.into()));
            Ok(marks.into_iter().chain([(Method::Partial, HEAD_START), (Method::Brzozowski, HEAD_START)]).collect())
        }
    }
}
