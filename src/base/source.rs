//! The texts that one program is made of.
//!
//! A [`Span`]'s `file` is an index into [`Sources`], and its offsets count bytes of the decoded text.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::limits::{Limits, Stop};
use super::span::Span;
use super::tuning::logic::ITEMS_PER_CHECK;

#[derive(Debug)]
pub struct Source {
    /// As the user wrote it. Includes are found relative to it.
    pub path: PathBuf,
    pub text: String,
    /// The `include` or `import` that named this file.
    pub parent: Option<Span>,
    /// The line of the file at which the text starts. Counted from 1.
    first_line: usize,
}

/// Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<Source>>,
    /// The limits that hold while the texts are parsed and checked.
    pub limits: Option<Arc<Limits>>,
}

impl Sources {
    /// Adds a text that is already decoded, and gives its number.
    pub fn add(&mut self, path: impl Into<PathBuf>, text: String, parent: Option<Span>) -> u32 {
        self.files.push(Arc::new(Source { path: path.into(), text, parent, first_line: 1 }));
        self.files.len() as u32 - 1
    }

    /// Adds a part of a file, which starts at this line.
    pub fn add_from_line(&mut self, path: impl Into<PathBuf>, text: String, first_line: usize) -> u32 {
        self.files.push(Arc::new(Source { path: path.into(), text, parent: None, first_line }));
        self.files.len() as u32 - 1
    }

    /// Checks the limits now and then. `items` counts the tokens or the expressions so far.
    pub fn pace(&self, items: usize) -> Result<(), Stop> {
        let limits = self.limits.as_ref().filter(|_| items % ITEMS_PER_CHECK == ITEMS_PER_CHECK - 1);
        limits.map_or(Ok(()), |limits| limits.check().and_then(|()| limits.check_process()))
    }

    pub fn has(&self, file: u32) -> bool {
        (file as usize) < self.files.len()
    }

    pub fn get(&self, file: u32) -> &Arc<Source> {
        &self.files[file as usize]
    }

    pub fn text(&self, span: Span) -> &str {
        &self.get(span.file).text[span.start as usize..span.end as usize]
    }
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
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + source.first_line;
        let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
        Location { file: source.path.clone(), line, column }
    }

    /// The places of many spans, in one pass over each file.
    pub(crate) fn of_all(spans: impl Iterator<Item = Span>, sources: &Sources) -> FxHashMap<Span, Location> {
        let mut spans: Vec<_> = spans.collect();
        spans.sort_unstable_by_key(|span| (span.file, span.start));
        let (mut last, mut line, mut column) = (Span::default(), 0, 1);
        let locate = |span: Span| {
            if span.file != last.file {
                (last.start, line, column) = (0, 0, 1);
            }
            let source = sources.get(span.file);
            for character in source.text[last.start as usize..span.start as usize].chars() {
                (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
            }
            last = span;
            (span, Location { file: source.path.clone(), line: source.first_line + line, column })
        };
        spans.into_iter().map(locate).collect()
    }
}

impl fmt::Display for Location {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file.display(), self.line, self.column)
    }
}
