//! An input as the command line gives it: a file, the text of `--formula`, or one line of either.

use std::path::{Path, PathBuf};

use super::flags::Decide;
use super::session::{Session, is_standard_input};
use crate::base::error::Error;
use crate::front::input::{Choices, Input, Language};

/// What messages call the text of `--formula`.
const FORMULA: &str = "<formula>";

#[derive(Clone, Debug)]
pub struct Operand {
    pub path: PathBuf,
    /// The text, unless it is that of the whole file.
    pub text: Option<String>,
    /// With `--lines`, the text's line. Counted from 1.
    pub line: Option<usize>,
}

impl Decide {
    pub fn operands(&self) -> Vec<Operand> {
        Operand::all(&self.files, &self.formulas)
    }
}

impl Operand {
    /// The files, and then the formulas.
    pub fn all(files: &[PathBuf], formulas: &[String]) -> Vec<Operand> {
        let files = files.iter().map(|path| (path.clone(), None));
        let formulas = formulas.iter().map(|text| (FORMULA.into(), Some(text.clone())));
        files.chain(formulas).map(|(path, text)| Operand { path, text, line: None }).collect()
    }

    pub fn reads_standard_input(&self) -> bool {
        self.text.is_none() && is_standard_input(&self.path)
    }

    /// Adds the text to the session's sources.
    pub fn open(&self, session: &mut Session) -> Result<u32, Error> {
        match &self.text {
            Some(text) => Ok(session.sources.add_from_line(&self.path, text.clone(), self.line.unwrap_or(1))),
            None => session.open(&self.path),
        }
    }

    /// A formula on its own shows by its text what language it is in.
    pub fn choices(&self, choices: Choices) -> Choices {
        self.text.as_ref().map_or(choices, |text| choices.for_formula(&self.path, text))
    }

    pub fn read(&self, session: &mut Session, choices: Choices) -> Result<Input, Error> {
        let file = self.open(session)?;
        session.read(file, self.choices(choices))
    }

    /// The lines that are neither blank nor a comment.
    pub fn lines(&self, session: &mut Session, choices: Choices) -> Result<Vec<Operand>, Error> {
        let file = self.open(session)?;
        let comment = if choices.language_of(&self.path, "") == Language::Smtlib { ';' } else { '#' };
        let is_blank = |letter: char| letter.is_whitespace() || "\u{200b}\u{2060}\u{feff}".contains(letter);
        let has_formula = |text: &str| text.trim_start_matches(is_blank).starts_with(|first| first != comment);
        let lines = (1..).zip(session.sources.get(file).text.lines()).filter(|(_, text)| has_formula(text));
        Ok(lines.map(|(line, text)| Operand::of_line(&self.path, line, text)).collect())
    }

    pub fn of_line(path: &Path, line: usize, text: &str) -> Operand {
        Operand { path: path.to_owned(), text: Some(text.to_owned()), line: Some(line) }
    }

    /// What the user would call it.
    pub fn name(&self) -> String {
        self.text.clone().filter(|_| self.line.is_none()).unwrap_or_else(|| self.path.to_string_lossy().into_owned())
    }
}
