//! Text for a person's screen: wrapped to its width, and in colour if that is wanted.

use std::io::{self, Write};

use crate::base::diagnostic::printable;

/// What a piece of text is, as the parameters of its ANSI escape.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Ink(&'static str);

impl Ink {
    pub const PLAIN: Ink = Ink("");
    pub const STRONG: Ink = Ink("1");
    pub const FAINT: Ink = Ink("2");
    pub const BAD: Ink = Ink("1;31");
    pub const GOOD: Ink = Ink("1;32");
    pub const NOTABLE: Ink = Ink("1;33");
    pub const MARK: Ink = Ink("1;36");
}

pub struct Page<'a> {
    pub out: &'a mut dyn Write,
    /// In characters.
    pub width: usize,
    pub colour: bool,
}

pub fn width_of(text: &str) -> usize {
    text.chars().count()
}

/// The text, cut to this many characters.
pub fn cut(text: &str, most: usize) -> String {
    if width_of(text) <= most {
        text.to_owned()
    } else {
        text.chars().take(most.saturating_sub(1)).chain(['…']).collect()
    }
}

impl Page<'_> {
    /// Writes text as it is, except for control characters.
    pub fn put(&mut self, ink: Ink, text: &str) -> io::Result<()> {
        match self.colour && ink != Ink::PLAIN {
            true => write!(self.out, "\x1b[{}m{}\x1b[0m", ink.0, printable(text)),
            false => self.out.write_all(printable(text).as_bytes()),
        }
    }

    pub fn end_line(&mut self) -> io::Result<()> {
        writeln!(self.out)
    }

    /// Fills lines with the pieces, breaking at spaces. The first line has the first indent, and the rest the second.
    pub fn paragraph(&mut self, [first, rest]: [usize; 2], pieces: &[(Ink, &str)]) -> io::Result<()> {
        // A word can have several inks, as in `false,`.
        let mut words: Vec<Vec<(Ink, &str)>> = vec![Vec::new()];
        for &(ink, text) in pieces {
            for (index, part) in text.split(char::is_whitespace).enumerate() {
                words.extend((index > 0).then(Vec::new));
                words.last_mut().into_iter().for_each(|word| word.extend((!part.is_empty()).then_some((ink, part))));
            }
        }
        let mut column = None;
        for word in words.iter().filter(|word| !word.is_empty()) {
            let width: usize = word.iter().map(|part| width_of(part.1)).sum();
            let (gap, start) = match column {
                None => (" ".repeat(first), first),
                Some(column) if column + 1 + width > self.width => (format!("\n{}", " ".repeat(rest)), rest),
                Some(column) => (" ".to_owned(), column + 1),
            };
            self.put(Ink::PLAIN, &gap)?;
            word.iter().try_for_each(|&(ink, part)| self.put(ink, part))?;
            column = Some(start + width);
        }
        self.end_line()
    }
}
