//! The one way to fail: what went wrong and where, for every pass and every input language.
//!
//! A pass knows only spans. Whoever owns the sources attaches them with [`Error::within`] before a user sees the error.

use std::time::Duration;
use std::{fmt, io};

use super::diagnostic::{Message, line_of};
use super::limits::Stop;
use super::source::{Location, Sources};
use super::span::Span;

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

/// Why a program could not be read or solved.
#[derive(Clone)]
pub struct Error(Box<Details>);

/// Boxed, so that a `Result` stays one pointer wide.
#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    message: Message,
    /// MONA's own short wording, where scripts may look for it.
    summary: Option<String>,
    /// The `import` at which MONA reports the error, in a form of its own.
    import: Option<Span>,
    cause: Cause,
    sources: Sources,
}

/// Whether the input, a limit or the output is to blame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Input,
    Limit(Stop),
    Output(io::ErrorKind),
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, text: impl Into<String>, span: impl Into<Option<Span>>) -> Error {
        let message = Message { text: text.into(), span: span.into(), ..Message::default() };
        Error(Box::new(Details {
            kind,
            message,
            summary: None,
            import: None,
            cause: Cause::Input,
            sources: Sources::default(),
        }))
    }

    /// A run that met a limit while the subformula at `origin` was growing.
    pub(crate) fn stopped(reason: Stop, origin: Option<Span>) -> Error {
        let (kind, text) = match reason {
            Stop::Time => (ErrorKind::Timeout, "time limit reached"),
            Stop::Memory => (ErrorKind::Memory, "out of memory"),
            Stop::Ids => (ErrorKind::Memory, "out of ids: an automaton outgrew the limit of 2^31 nodes"),
            Stop::Cancelled | Stop::Budget => (ErrorKind::Cancelled, "the run was cancelled"),
        };
        let mut error = Error::new(kind, while_growing(text, origin), origin);
        error.0.cause = Cause::Limit(reason);
        error
    }

    /// Names the limit that was met, if one was. `memory` describes the one on memory.
    pub(crate) fn naming_limits(mut self, timeout: Option<Duration>, memory: &str) -> Error {
        let text = match self.0.cause {
            Cause::Limit(Stop::Time) => {
                format!("time limit of {} s reached", timeout.unwrap_or_default().as_secs_f64())
            }
            Cause::Limit(Stop::Memory) => format!("out of memory: {memory} reached"),
            _ => return self,
        };
        self.0.message.text = while_growing(&text, self.span());
        self
    }

    /// Attaches the sources that the spans point into.
    pub(crate) fn within(mut self, sources: &Sources) -> Error {
        self.0.sources = sources.clone();
        self
    }

    /// The same error with no place, for when it is not known which sources its spans point into.
    pub(crate) fn unplaced(self) -> Error {
        match self.0.cause {
            Cause::Limit(reason) => reason.into(),
            _ => Error::new(self.kind(), self.0.message.text, None),
        }
    }

    pub(crate) fn label(mut self, span: Span, text: impl Into<String>) -> Error {
        self.0.message.labels.push((span, text.into()));
        self
    }

    pub(crate) fn help(mut self, text: impl Into<String>) -> Error {
        self.0.message.help = Some(text.into());
        self
    }

    pub(crate) fn summary(mut self, text: impl Into<String>) -> Error {
        self.0.summary = Some(text.into());
        self
    }

    /// An error of the `import` at `span`, with MONA's wording for it.
    pub(crate) fn of_import(mut self, span: Span, summary: impl Into<String>) -> Error {
        self.0.import = Some(span);
        self.summary(summary)
    }

    /// The same error, placed at its `import` if it has one.
    pub(crate) fn at_import(&self) -> Option<Error> {
        let mut error = self.clone();
        error.0.message.span = Some(self.0.import?);
        Some(error)
    }

    /// Suggests the candidate that `name` most likely misspells, if one is close.
    pub(crate) fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Error {
        match closest(name, candidates) {
            Some(best) => self.help(format!("did you mean `{best}`?")),
            None => self,
        }
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, in one line and without the place.
    pub fn message(&self) -> &str {
        &self.0.message.text
    }

    /// Where it went wrong. For a limit, this is the subformula that was growing.
    pub fn location(&self) -> Option<Location> {
        self.placed_span().map(|span| Location::of(span, &self.0.sources))
    }

    /// The full diagnostic: the source lines, a hint and the chain of includes. `colour` adds ANSI escapes.
    pub fn render(&self, colour: bool) -> String {
        let has_sources = self.span() == self.placed_span();
        let rendered = has_sources.then(|| self.0.message.render(&self.0.sources, colour));
        rendered.flatten().unwrap_or_else(|| format!("error: {self}\n"))
    }

    pub(crate) fn cause(&self) -> Cause {
        self.0.cause
    }

    pub(crate) fn span(&self) -> Option<Span> {
        self.0.message.span
    }

    pub(crate) fn hint(&self) -> Option<&str> {
        self.0.message.help.as_deref()
    }

    pub(crate) fn mona_wording(&self) -> Option<&str> {
        self.0.summary.as_deref()
    }

    /// The line of the error, cut to a readable length, and the number of characters before the place.
    pub(crate) fn line(&self) -> Option<(String, usize)> {
        self.placed_span().map(|span| line_of(span, &self.0.sources))
    }

    /// The span, once its source is attached.
    fn placed_span(&self) -> Option<Span> {
        self.span().filter(|span| self.0.sources.has(span.file))
    }
}

/// The candidate that `name` most likely misspells, if one is close.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (lower, reach) = (name.to_lowercase(), name.len() / 3);
    let near = |candidate: &&str| candidate.len() <= 100 && candidate.len().abs_diff(name.len()) <= reach;
    let distance = |candidate: &str| strsim::osa_distance(&lower, &candidate.to_lowercase());
    let (distance, best) = candidates.into_iter().filter(near).map(|it| (distance(it), it)).min()?;
    (distance <= reach).then_some(best)
}

fn while_growing(text: &str, origin: Option<Span>) -> String {
    if origin.is_some() { format!("{text} while this subformula was growing") } else { text.to_owned() }
}

impl From<Stop> for Error {
    fn from(reason: Stop) -> Error {
        Error::stopped(reason, None)
    }
}

/// A failure to write the output. Errors in reading name their file, and are built where they occur.
#[doc(hidden)]
impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Error {
        let mut error = Error::new(ErrorKind::Io, format!("cannot write the output: {cause}"), None);
        error.0.cause = Cause::Output(cause.kind());
        error
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.location() {
            Some(location) => write!(out, "{location}: {}", self.message()),
            None => out.write_str(self.message()),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {}

/// A piece of the user's text in backticks, cut short if it is long.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}
