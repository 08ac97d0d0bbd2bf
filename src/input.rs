//! From a source file in any of the input languages to a checked program.

use std::path::Path;
use std::sync::Arc;

use crate::automaton::external;
use crate::check::tree::{Expr, ExprId, Program, Restriction, Variable, VariableId};
use crate::error::Fault;
use crate::ltlf::{self, Next};
use crate::source::Sources;
use crate::span::Span;

/// A language that a program can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// WS1S or M2L-Str, in MONA's syntax.
    Mona,
    /// LTL on non-empty finite traces.
    Ltlf,
    /// An automaton in MONA's external format.
    Automaton,
}

impl Language {
    /// Goes by the extension, and knows an automaton by its first line. Anything else is MONA's language.
    pub(crate) fn of(path: &Path, text: &str) -> Language {
        let extension = path.extension().and_then(|extension| extension.to_str()).unwrap_or_default();
        match &*extension.to_ascii_lowercase() {
            "ltlf" => Language::Ltlf,
            "dfa" => Language::Automaton,
            _ if external::is_automaton(text) => Language::Automaton,
            _ => Language::Mona,
        }
    }
}

/// The choices that a text leaves open.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dialect {
    pub language: Option<Language>,
    pub next: Option<Next>,
    /// MONA's `-m`.
    pub last_position: bool,
}

#[derive(Debug)]
pub struct Input {
    pub language: Language,
    pub program: Program,
    /// A bare `X` was read as strong for want of a sign either way.
    pub guessed_next: bool,
}

impl Dialect {
    pub fn language_of(&self, sources: &Sources, file: u32) -> Language {
        self.language.unwrap_or_else(|| Language::of(&sources.get(file).path, &sources.get(file).text))
    }

    pub fn read(&self, sources: &mut Sources, file: u32) -> Result<Input, Fault> {
        let language = self.language_of(sources, file);
        let (program, guessed_next) = match language {
            Language::Mona => (crate::check::check(sources, file, self.last_position)?, false),
            Language::Ltlf => ltlf::read(&sources.get(file).text, file, self.next)?,
            Language::Automaton => (importing(&sources.get(file).text, file)?, false),
        };
        Ok(Input { language, program, guessed_next })
    }
}

/// The program that declares an automaton's variables and imports it.
fn importing(text: &str, file: u32) -> Result<Program, Fault> {
    let automaton = Arc::new(external::read(text, file)?);
    let tracks = automaton.tracks.iter().cloned();
    let variables =
        tracks.map(|track| Variable { name: track.name, order: track.order, restriction: Restriction::Free });
    let globals: Vec<_> = (0..automaton.tracks.len() as u32).map(VariableId).collect();
    Ok(Program {
        variables: variables.collect(),
        expressions: vec![(Expr::Import(automaton, globals.clone()), Span { file, start: 0, end: 0 })],
        formulas: vec![ExprId(0)],
        globals,
        ..Program::default()
    })
}
