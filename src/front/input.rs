//! From a source file in any of the input languages to a checked program.

use std::path::Path;
use std::sync::Arc;

use super::guess;
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::Limits;
use crate::base::sorts::Order;
use crate::base::source::{Source, Sources};
use crate::base::span::Span;
use crate::front::ltlf::{self, Next};
use crate::front::mona::check::Imported;
use crate::front::mona::check::program::{Expr, ExprId, Extent, Program, Restriction, TreeMode, Variable, VariableId};
use crate::front::mona::translate::translate;
use crate::front::smtlib;
use crate::logic::Problem;
use crate::tree::{self, Region};
use crate::word;

/// A language that a program can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// WS1S, M2L-Str, WS2S or M2L-Tree, in MONA's syntax.
    Mona,
    /// LTL on non-empty finite traces.
    Ltlf,
    /// An SMT-LIB 2 script in the logic LIA. It stands for the assertions in force at its end, and is checked when it is
    /// solved.
    Smtlib,
    /// An automaton over words or trees, in MONA's external format.
    Automaton,
    /// Pure-past LTL: a formula with only past operators, read at the last step of a non-empty finite trace.
    Ppltl,
}

impl Language {
    /// Goes by the extension, and knows an automaton by its first line. Anything else is MONA's language.
    pub(crate) fn of(path: &Path, text: &str) -> Language {
        let extension = path.extension().and_then(|extension| extension.to_str()).unwrap_or_default();
        match &*extension.to_ascii_lowercase() {
            "ltlf" => Language::Ltlf,
            "ppltl" => Language::Ppltl,
            "smt2" | "smt" => Language::Smtlib,
            "dfa" | "gta" => Language::Automaton,
            _ if word::external::is_automaton(text) || tree::external::is_automaton(text) => Language::Automaton,
            _ => Language::Mona,
        }
    }
}

/// The choices that a text leaves open.
#[derive(Clone, Copy, Debug, Default)]
pub struct Choices {
    pub language: Option<Language>,
    pub dialect: Option<ltlf::Dialect>,
    pub next: Option<Next>,
    /// MONA's `-m`.
    pub last_position: bool,
}

#[derive(Debug)]
pub struct Input {
    /// Never [`Language::Ppltl`]: once it is read, such a formula is one of LTLf.
    pub language: Language,
    /// Empty for SMT-LIB, which goes straight from its text to a problem.
    pub program: Arc<Program>,
    source: (Arc<Source>, u32),
    /// The syntax tree of an LTLf formula.
    pub temporal: Option<ltlf::Tree>,
    /// Where the text's meaning depends on a dialect that the user has not chosen.
    pub notes: Vec<ltlf::Note>,
}

impl Input {
    /// The text of an LTLf formula that stands on one line.
    pub fn one_line_formula(&self) -> Option<&str> {
        let (_, span) = self.temporal.as_ref().map(|tree| tree.get(tree.root()))?;
        Some(&self.source.0.text[span.start as usize..span.end as usize]).filter(|text| !text.contains('\n'))
    }

    /// With `naturals`, SMT-LIB's integer constants are natural numbers, and so sets of bits.
    pub fn problem(&self, naturals: bool, limits: &Arc<Limits>) -> Result<Problem, Error> {
        match self.language {
            Language::Smtlib => smtlib::problem(&self.source.0.text, self.source.1, naturals, limits),
            _ if !self.has_integers() => Ok(translate(&self.program, limits)?),
            _ if naturals => {
                let message = "an automaton of signed integers can only be compared with another, or with SMT-LIB";
                Err(Error::new(ErrorKind::Unsupported, message, None))
            }
            _ => {
                let mut problem = translate(&self.program, limits)?;
                let sets = problem.tracks.iter_mut().filter(|track| track.order == Order::Second);
                sets.for_each(|track| track.order = Order::Integer);
                Ok(problem)
            }
        }
    }

    /// Whether its variables are integers and not sets: it is SMT-LIB, or an automaton that was made from that.
    pub fn has_integers(&self) -> bool {
        match (self.language, &self.program.expressions[..]) {
            (Language::Automaton, [(Expr::Import(automaton, _), _)]) => word::external::reads_signs(automaton),
            (language, _) => language == Language::Smtlib,
        }
    }
}

impl Choices {
    pub fn language_of(&self, path: &Path, text: &str) -> Language {
        self.language.unwrap_or_else(|| Language::of(path, text))
    }

    /// The choices for one formula from the command line or from a line of a file. Unless the language is given or the
    /// file's name says it, the text does.
    pub fn for_formula(self, path: &Path, text: &str) -> Choices {
        let is_named = guess::has_extension(path, &["mona"]) || guess::is_named_ltl(path);
        let language = match self.language_of(path, text) {
            language if language != Language::Mona || self.language.is_some() || is_named => return self,
            _ if guess::looks_like_smtlib(text) => Language::Smtlib,
            _ if guess::looks_like_mona(text) => return self,
            _ => Language::Ltlf,
        };
        Choices { language: Some(language), ..self }
    }

    pub fn read(&self, sources: &mut Sources, file: u32) -> Result<Input, Error> {
        let source = sources.get(file).clone();
        let language = self.language_of(&source.path, &source.text);
        let (mut temporal, mut notes) = (None, Vec::new());
        let program = match language {
            Language::Mona => crate::front::mona::check::check(sources, file, self.last_position).map_err(|error| {
                if self.language.is_none() && error.span().is_some() {
                    guess::hint_at_language(error, sources, file)
                } else {
                    error
                }
            })?,
            Language::Ltlf | Language::Ppltl => {
                let syntax = ltlf::Syntax { dialect: self.dialect, pure_past: language == Language::Ppltl };
                let tree;
                (tree, notes) = ltlf::read(sources, file, syntax, self.next)?;
                ltlf::lower(temporal.insert(tree))
            }
            Language::Smtlib => Program::default(),
            Language::Automaton => importing(&source.text, file)?,
        };
        let language = if temporal.is_some() { Language::Ltlf } else { language };
        Ok(Input { language, program: Arc::new(program), source: (source, file), temporal, notes })
    }
}

/// The program that declares an automaton's variables and imports it.
fn importing(text: &str, file: u32) -> Result<Program, Error> {
    let automaton = Imported::read(text, file)?;
    let tracks = automaton.tracks().iter().cloned();
    let variables =
        tracks.map(|track| Variable { name: track.name, order: track.order, restriction: Restriction::Free });
    let globals: Vec<_> = (0..automaton.tracks().len() as u32).map(VariableId).collect();
    let trees = match &automaton {
        Imported::Words(_) => None,
        Imported::Trees(automaton) => {
            let extent = |region: &Region| Arc::new(Extent { spaces: region.clone(), variables: Vec::new() });
            let extents = globals.iter().copied().zip(automaton.regions().iter().map(extent)).collect();
            Some(TreeMode { extents, ..TreeMode::new(automaton.guide.clone(), Region::default(), Vec::new()) })
        }
    };
    Ok(Program {
        variables: variables.collect(),
        trees,
        expressions: vec![(automaton.applied(globals.clone()), Span { file, start: 0, end: 0 })],
        formulas: vec![ExprId(0)],
        globals,
        ..Program::default()
    })
}
