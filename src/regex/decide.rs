//! The questions about expressions: matching, equivalence and inclusion.
//!
//! The span of an error has the pattern's index as its file.

use std::sync::Arc;

use super::alphabet::{Alphabet, Classes};
use super::derivatives::Derivatives;
use super::machine::{Construction, Machine};
use super::marked::{LARGEST_TO_MARK, Marked};
use super::parse;
use super::terms::{Term, Terms};
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::Limits;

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
    let (mut terms, roots) = read(&[pattern], limits)?;
    let construction = construction(method, &terms, &roots)?;
    Ok(Machine::new(&mut terms, construction).matches(roots[0], word)?)
}

/// With `implies`, only a word of the left pattern is a difference.
pub fn distinguish(
    patterns: [&str; 2],
    implies: bool,
    method: Option<Method>,
    limits: &Arc<Limits>,
) -> Result<Option<Difference>, Error> {
    let (mut terms, roots) = read(&patterns, limits)?;
    let construction = construction(method, &terms, &roots)?;
    let mut machine = Machine::new(&mut terms, construction);
    let Some(word) = machine.difference([roots[0], roots[1]], implies)? else { return Ok(None) };
    Ok(Some(Difference { left_matches: implies || machine.matches(roots[0], &word)?, word }))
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

/// Past this size, writing the repetitions out costs more than marks gain.
const LARGEST_TO_MARK_BY_DEFAULT: u32 = 100_000;

fn construction(method: Option<Method>, terms: &Terms, roots: &[Term]) -> Result<Box<dyn Construction>, Error> {
    let unsupported = |message: String| Error::new(ErrorKind::Unsupported, message, None);
    let extended = roots.iter().any(|&root| terms.facts(root).extended);
    let size = roots.iter().fold(0u32, |size, &root| size.saturating_add(terms.facts(root).size));
    let best = match size {
        _ if extended => Method::Brzozowski,
        0..=LARGEST_TO_MARK_BY_DEFAULT => Method::MarkBefore,
        _ => Method::Partial,
    };
    Ok(match method.unwrap_or(best) {
        Method::Brzozowski => Box::new(Derivatives::Brzozowski),
        _ if extended => {
            return Err(unsupported("this method cannot do `&` or `~`; use --method brzozowski".into()));
        }
        Method::Partial => Box::new(Derivatives::Partial),
        _ if size > LARGEST_TO_MARK => {
            return Err(unsupported(format!(
                "this method writes repetitions out, here to more than {LARGEST_TO_MARK} symbols; use --method partial"
            )));
        }
        method => Box::new(Marked::new(method == Method::MarkBefore)),
    })
}
