//! An error together with the sources that it points into: its line and column, and its full diagnostic.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config};
use rustc_hash::FxHashMap;

use crate::error::{ErrorKind, Failure, Fault};
use crate::limits::Stop;
use crate::source::Sources;
use crate::span::Span;

/// Why a program could not be read or solved.
#[derive(Clone)]
pub struct Error {
    pub(crate) fault: Fault,
    pub(crate) sources: Sources,
}

/// A place in a source file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The file, as it was named.
    pub file: PathBuf,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
}

impl Location {
    pub(crate) fn of(span: Span, sources: &Sources) -> Location {
        let source = sources.get(span.file);
        let before = &source.text[..span.start as usize];
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
        Location { file: source.path.clone(), line, column }
    }

    /// The places of many spans, in one pass over each file.
    pub(crate) fn of_all(spans: impl Iterator<Item = Span>, sources: &Sources) -> FxHashMap<Span, Location> {
        let mut spans: Vec<_> = spans.collect();
        spans.sort_unstable_by_key(|span| (span.file, span.start));
        let (mut last, mut line, mut column) = (Span::default(), 1, 1);
        let locate = |span: Span| {
            if span.file != last.file {
                (last.start, line, column) = (0, 1, 1);
            }
            let source = sources.get(span.file);
            for character in source.text[last.start as usize..span.start as usize].chars() {
                (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
            }
            last = span;
            (span, Location { file: source.path.clone(), line, column })
        };
        spans.into_iter().map(locate).collect()
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file.display(), self.line, self.column)
    }
}

impl Error {
    /// The error for a run under these limits. `memory` names the one on memory.
    pub(crate) fn of(failure: Failure, timeout: Option<Duration>, memory: &str, sources: &Sources) -> Error {
        let stopped = match failure {
            Failure::Limit(stopped) => stopped,
            Failure::Input(fault) => return Error::new(fault, sources),
            Failure::Output(error) => {
                return Error::new(
                    Fault::new(ErrorKind::Io, format!("cannot write the output: {error}"), None),
                    sources,
                );
            }
        };
        let (kind, message) = match stopped.reason {
            Stop::Time => {
                (ErrorKind::Timeout, format!("time limit of {} s reached", timeout.unwrap_or_default().as_secs_f64()))
            }
            Stop::Memory => (ErrorKind::Memory, format!("out of memory: {memory} reached")),
            Stop::Ids => (ErrorKind::Memory, "out of ids: an automaton outgrew the limit of 2^31 nodes".to_owned()),
            Stop::Cancelled | Stop::Budget => (ErrorKind::Cancelled, "the run was cancelled".to_owned()),
        };
        let fault = match stopped.origin {
            Some(span) => Fault::new(kind, format!("{message} while this subformula was growing"), span),
            None => Fault::new(kind, message, None),
        };
        Error::new(fault, sources)
    }

    pub(crate) fn new(fault: Fault, sources: &Sources) -> Error {
        Error { fault, sources: sources.clone() }
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.fault.kind
    }

    /// What went wrong, in one line and without the place.
    pub fn message(&self) -> &str {
        &self.fault.message
    }

    /// Where it went wrong. For a limit, this is the subformula that was growing.
    pub fn location(&self) -> Option<Location> {
        self.fault.span.map(|span| Location::of(span, &self.sources))
    }

    /// The full diagnostic: the source lines, a hint and the chain of includes. `colour` adds ANSI escapes.
    pub fn render(&self, colour: bool) -> String {
        let mut excerpts = Excerpts { sources: &self.sources, excerpts: Vec::new() };
        let mut diagnostic = Diagnostic::error().with_message(printable(self.message()));
        if let Some(span) = self.fault.span {
            let words = self.fault.labels.iter().find(|(place, _)| *place == span).map_or("", |(_, words)| words);
            let (file, range) = excerpts.place(span);
            diagnostic.labels.push(Label::primary(file, range).with_message(words));
        }
        for (span, words) in self.fault.labels.iter().filter(|(place, _)| Some(*place) != self.fault.span) {
            let (file, range) = excerpts.place(*span);
            diagnostic.labels.push(Label::secondary(file, range).with_message(words));
        }
        let parent = |span: &Span| self.sources.get(span.file).parent;
        let chain = std::iter::successors(self.fault.span, parent).skip(1).take(20);
        diagnostic.notes.extend(chain.map(|span| format!("included from {}", Location::of(span, &self.sources))));
        diagnostic.notes.extend(self.fault.help.iter().map(|help| format!("help: {help}")));

        let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
        match term::emit_to_write_style(&mut buffer, &Config::default(), &excerpts, &diagnostic) {
            Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
            Err(_) => format!("error: {self}\n"),
        }
    }

    /// The line of the error, cut to a readable length, and the number of characters before the place.
    pub(crate) fn line(&self) -> Option<(String, usize)> {
        let excerpt = Excerpt::around(self.fault.span?, &self.sources);
        let before = excerpt.text[..excerpt.offset(self.fault.span?.start)].chars().count();
        Some((excerpt.text.lines().next().unwrap_or_default().to_owned(), before))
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

/// The text with `?` for each control byte, so that binary junk cannot drive a terminal. Offsets are unchanged.
pub fn printable(text: &str) -> Cow<'_, str> {
    let harmful = |character: char| character.is_control() && !matches!(character, '\n' | '\t');
    if !text.contains(harmful) {
        return text.into();
    }
    text.chars().map(|it| if harmful(it) { "?".repeat(it.len_utf8()) } else { it.to_string() }).collect()
}

/// The bytes shown on each side of a place. Generated programs have lines of megabytes.
const REACH: usize = 160;

/// The part of a file that is shown for a label.
struct Excerpt {
    file: u32,
    start: usize,
    text: String,
    location: Location,
}

impl Excerpt {
    fn around(span: Span, sources: &Sources) -> Excerpt {
        let (text, at) = (&sources.get(span.file).text, span.start as usize);
        let boundary = |from: usize| (from..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len());
        let (least, most) = (boundary(at.saturating_sub(REACH)), boundary(at + REACH));
        let start = text[least..at].rfind('\n').map_or(least, |line| least + line + 1);
        let last = (span.end as usize).clamp(at, most);
        let end = text[last..most].find('\n').map_or(most, |line| last + line);
        let location = Location::of(Span { start: start as u32, ..span }, sources);
        Excerpt { file: span.file, start, text: printable(&text[start..end]).into_owned(), location }
    }

    fn offset(&self, at: u32) -> usize {
        (at as usize - self.start).min(self.text.len())
    }

    fn line_starts(&self) -> impl Iterator<Item = usize> {
        files::line_starts(&self.text)
    }
}

/// Shows codespan-reporting each excerpt as a file of its own, with the true line and column numbers.
struct Excerpts<'a> {
    sources: &'a Sources,
    excerpts: Vec<Excerpt>,
}

impl Excerpts<'_> {
    fn place(&mut self, span: Span) -> (usize, Range<usize>) {
        let holds = |it: &Excerpt| {
            it.file == span.file && it.start <= span.start as usize && span.end as usize <= it.start + it.text.len()
        };
        let index = self.excerpts.iter().position(holds).unwrap_or_else(|| {
            self.excerpts.push(Excerpt::around(span, self.sources));
            self.excerpts.len() - 1
        });
        (index, self.excerpts[index].offset(span.start)..self.excerpts[index].offset(span.end))
    }
}

impl<'a> Files<'a> for Excerpts<'_> {
    type FileId = usize;
    type Name = std::path::Display<'a>;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<Self::Name, files::Error> {
        Ok(self.excerpts[id].location.file.display())
    }

    fn source(&'a self, id: usize) -> Result<&'a str, files::Error> {
        Ok(&self.excerpts[id].text)
    }

    fn line_index(&'a self, id: usize, byte: usize) -> Result<usize, files::Error> {
        Ok(self.excerpts[id].line_starts().take_while(|&start| start <= byte).count() - 1)
    }

    fn line_number(&'a self, id: usize, line: usize) -> Result<usize, files::Error> {
        Ok(self.excerpts[id].location.line + line)
    }

    fn column_number(&'a self, id: usize, line: usize, byte: usize) -> Result<usize, files::Error> {
        let excerpt = &self.excerpts[id];
        let column = files::column_index(&excerpt.text, self.line_range(id, line)?, byte);
        Ok(column + if line == 0 { excerpt.location.column } else { 1 })
    }

    fn line_range(&'a self, id: usize, line: usize) -> Result<Range<usize>, files::Error> {
        let excerpt = &self.excerpts[id];
        let start = |line| excerpt.line_starts().nth(line).unwrap_or(excerpt.text.len());
        Ok(start(line)..start(line + 1))
    }
}
