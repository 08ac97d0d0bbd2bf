//! What went wrong and where: the one error type of every pass and every input language.

use std::io;

use crate::limits::Stop;
use crate::solve::Stopped;
use crate::span::Span;

/// The class of an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file cannot be read or written.
    Io,
    /// The text does not follow the grammar.
    Syntax,
    /// A name, a sort or a constant is wrong.
    Meaning,
    /// The input is outside what monaco decides, or past one of its fixed limits.
    Unsupported,
    /// The time limit was reached.
    Timeout,
    /// The memory limit was reached, or an automaton outgrew 32-bit ids.
    Memory,
    /// The caller cancelled the run.
    Cancelled,
}

/// An error whose places are still spans. It is one pointer wide, so that results stay small.
#[derive(Clone, Debug)]
pub struct Fault(Box<Details>);

#[derive(Clone, Debug)]
pub struct Details {
    pub kind: ErrorKind,
    pub message: String,
    pub span: Option<Span>,
    /// Further places, or words for the main one.
    pub labels: Vec<(Span, String)>,
    pub help: Option<String>,
    /// MONA's own short wording, where scripts may look for it.
    pub summary: Option<String>,
}

impl Fault {
    pub fn new(kind: ErrorKind, message: impl Into<String>, span: impl Into<Option<Span>>) -> Fault {
        let (message, span) = (message.into(), span.into());
        Fault(Box::new(Details { kind, message, span, labels: Vec::new(), help: None, summary: None }))
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Fault {
        self.0.labels.push((span, text.into()));
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Fault {
        self.0.help = Some(text.into());
        self
    }

    pub fn summary(mut self, text: impl Into<String>) -> Fault {
        self.0.summary = Some(text.into());
        self
    }

    /// Suggests the candidate that `name` most likely misspells, if one is close.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Fault {
        let (lower, reach) = (name.to_lowercase(), name.len() / 3);
        let near = |candidate: &&str| candidate.len() <= 100 && candidate.len().abs_diff(name.len()) <= reach;
        let distance = |candidate: &str| strsim::osa_distance(&lower, &candidate.to_lowercase());
        match candidates.into_iter().filter(near).map(|candidate| (distance(candidate), candidate)).min() {
            Some((distance, best)) if distance <= reach => self.help(format!("did you mean `{best}`?")),
            _ => self,
        }
    }
}

impl std::ops::Deref for Fault {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

/// Why a run gave no answer.
#[derive(Debug)]
pub enum Failure {
    /// Its spans point into the run's sources.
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

/// A piece of the user's text in backticks, cut short if it is long.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}
