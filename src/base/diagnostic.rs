//! Shows a message beside the source lines that it is about.

use std::borrow::Cow;
use std::ops::Range;

use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config};

use super::source::{Location, Sources};
use super::span::Span;

/// What a diagnostic says, with places that are still spans.
#[derive(Clone, Debug, Default)]
pub struct Message {
    pub text: String,
    pub span: Option<Span>,
    /// Further places, or words for the main one.
    pub labels: Vec<(Span, String)>,
    pub help: Option<String>,
}

impl Message {
    /// The message with its source lines, its hint and the chain of includes.
    pub fn render(&self, sources: &Sources, colour: bool) -> Option<String> {
        let mut excerpts = Excerpts { sources, excerpts: Vec::new() };
        let mut diagnostic = Diagnostic::error().with_message(printable(&self.text));
        if let Some(span) = self.span {
            let words = self.labels.iter().find(|(place, _)| *place == span).map_or("", |(_, words)| words);
            let (file, range) = excerpts.place(span);
            diagnostic.labels.push(Label::primary(file, range).with_message(words));
        }
        for (span, words) in self.labels.iter().filter(|(place, _)| Some(*place) != self.span) {
            let (file, range) = excerpts.place(*span);
            diagnostic.labels.push(Label::secondary(file, range).with_message(words));
        }
        let chain = std::iter::successors(self.span, |span| sources.get(span.file).parent).skip(1).take(20);
        diagnostic.notes.extend(chain.map(|span| format!("included from {}", Location::of(span, sources))));
        diagnostic.notes.extend(self.help.iter().map(|help| format!("help: {help}")));

        let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
        term::emit_to_write_style(&mut buffer, &Config::default(), &excerpts, &diagnostic).ok()?;
        Some(String::from_utf8_lossy(buffer.as_slice()).into_owned())
    }
}

/// The line of a span, cut to a readable length, and the number of characters before the span.
pub fn line_of(span: Span, sources: &Sources) -> (String, usize) {
    let excerpt = Excerpt::around(span, sources);
    let before = excerpt.text[..excerpt.offset(span.start)].chars().count();
    (excerpt.text.lines().next().unwrap_or_default().to_owned(), before)
}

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
