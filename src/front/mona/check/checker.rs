//! What the checker keeps as it reads a program, and how it declares and looks up names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::built::Pending;
use super::load::Loaded;
use super::program::{Expr, ExprId, Program, Restriction, TreeMode, Variable, VariableId};
use super::scope::{Scope, Symbol};
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::sorts::Order;
use crate::base::source::Sources;
use crate::base::span::Span;
use crate::front::mona::syntax::ast::{Declaration, NodeId, Range, Tree};
use crate::front::mona::syntax::lexer::tree_keyword;
use crate::front::mona::syntax::{NEEDS_TREE_MODE, hints};

pub struct Checker<'a> {
    pub sources: &'a Sources,
    pub loaded: &'a Loaded,
    /// The file of the current declaration, with its text and tree.
    pub file: u32,
    pub text: &'a str,
    pub tree: &'a Tree,
    pub scope: Scope<'a>,
    /// Inside a `defaultwhere`, new variables get no default.
    pub in_default: bool,
    pub declares_universes: bool,
    pub universe_parameters: FxHashSet<VariableId>,
    pub pending: FxHashMap<ExprId, Pending>,
    /// How many nodes of the syntax trees have been checked.
    pub visited: usize,
    pub program: Program,
}

pub fn wrong(message: impl Into<String>, span: Span) -> Error {
    Error::new(ErrorKind::Meaning, message, span)
}

impl<'a> Checker<'a> {
    pub fn new(sources: &'a Sources, loaded: &'a Loaded, file: u32) -> Checker<'a> {
        Checker {
            sources,
            loaded,
            file,
            text: &sources.get(file).text,
            tree: &loaded.trees[&file],
            scope: Scope::default(),
            in_default: false,
            declares_universes: false,
            universe_parameters: FxHashSet::default(),
            pending: FxHashMap::default(),
            visited: 0,
            program: Program::default(),
        }
    }

    /// Makes this the current file.
    pub fn enter(&mut self, file: u32) {
        if file != self.file {
            (self.file, self.text, self.tree) = (file, &self.sources.get(file).text, &self.loaded.trees[&file]);
        }
    }

    /// The layout of a program that is known to be in tree mode.
    pub fn trees(&self) -> &TreeMode {
        self.program.trees.as_ref().expect("the forms of tree mode are refused in linear mode")
    }

    /// Refuses a sign of tree mode in linear mode.
    pub fn needs_trees(&self, sign: Range) -> Result<(), Error> {
        if self.program.trees.is_some() {
            return Ok(());
        }
        let message = format!("{} belongs to tree mode", quoted(self.text(sign)));
        Err(Error::new(ErrorKind::Syntax, message, self.span(sign)).help(NEEDS_TREE_MODE))
    }

    /// Refuses a form of linear mode in tree mode. `instead` says what trees have in its place.
    pub fn needs_words(&self, form: &str, instead: &str, place: Range) -> Result<(), Error> {
        match self.program.trees {
            None => Ok(()),
            Some(_) => Err(wrong(format!("tree mode has no {form}"), self.span(place)).help(instead)),
        }
    }

    pub fn span(&self, Range { start, end }: Range) -> Span {
        Span { file: self.file, start, end }
    }

    pub fn span_of(&self, node: NodeId) -> Span {
        self.span(self.tree.range(node))
    }

    pub fn text(&self, range: Range) -> &'a str {
        &self.text[range.start as usize..range.end as usize]
    }

    pub fn add(&mut self, expression: Expr, node: NodeId) -> ExprId {
        self.add_at(expression, self.tree.range(node))
    }

    pub fn add_at(&mut self, expression: Expr, place: Range) -> ExprId {
        self.program.expressions.push((expression, self.span(place)));
        ExprId(self.program.expressions.len() as u32 - 1)
    }

    pub fn variable(&mut self, name: Range, order: Order) -> VariableId {
        let free = self.in_default || order == Order::Boolean;
        let restriction = if free { Restriction::Free } else { Restriction::Default };
        self.program.variables.push(Variable { name: self.text(name).to_owned(), order, restriction });
        VariableId(self.program.variables.len() as u32 - 1)
    }

    pub fn declare(&mut self, name: Range, meaning: Symbol) -> Result<(), Error> {
        let (text, span) = (self.text(name), self.span(name));
        match self.scope.declare(text, meaning, span) {
            Some(earlier) => Err(wrong(format!("{} is already declared", quoted(text)), span)
                .label(earlier, "first declared here")
                .summary(format!("'{text}' already declared"))),
            None => Ok(()),
        }
    }

    pub fn meaning(&self, name: Range) -> Result<Symbol, Error> {
        let text = self.text(name);
        self.scope
            .get(text)
            .map(|entry| entry.meaning)
            .ok_or_else(|| self.undeclared(name).summary(format!("'{text}' not declared")))
    }

    #[cold]
    fn undeclared(&self, name: Range) -> Error {
        let (text, place) = (self.text(name), self.span(name));
        for &(file, ref declaration) in &self.loaded.declarations {
            let Declaration::Definition { name: Range { start, end }, body, .. } = *declaration else { continue };
            let defined = Span { file, start, end };
            if self.sources.text(defined) != text {
                continue;
            }
            let error = if file == self.file && (start..self.tree.range(body).end).contains(&name.start) {
                wrong(format!("{} cannot call itself", quoted(text)), place)
                    .help("there is no recursion: quantify over a set that is closed under the step instead")
            } else {
                wrong(format!("{} is used before it is declared", quoted(text)), place)
            };
            return error.label(defined, "declared here");
        }
        let error = wrong(format!("{} is not declared", quoted(text)), place);
        let error = error.suggest(text, self.scope.names().chain(["true", "false", "empty"]));
        match tree_keyword(text).map(|_| NEEDS_TREE_MODE).or_else(|| hints::for_word(text)) {
            Some(hint) if error.hint().is_none() => error.help(hint),
            _ => error,
        }
    }

    /// The variable that `name` stands for, which must have this order.
    pub fn variable_named(&self, name: Range, order: Order) -> Result<VariableId, Error> {
        match self.meaning(name)? {
            Symbol::Variable(variable) if self.program.variable(variable).order == order => Ok(variable),
            _ => {
                let message = format!("expected a `var{}` variable, found {}", order as u8, quoted(self.text(name)));
                Err(self.with_declaration(wrong(message, self.span(name)), name))
            }
        }
    }

    /// The variable that a symbol is, if it is one that can stand for its universes.
    pub fn with_region(&self, symbol: Symbol) -> Option<VariableId> {
        match symbol {
            Symbol::Variable(id) | Symbol::UniverseParameter(id) => {
                Some(id).filter(|&id| self.program.variable(id).order != Order::Boolean)
            }
            _ => None,
        }
    }

    /// The error for a name that stands for something else than `what`.
    pub fn not_a(&self, what: &str, name: Range) -> Error {
        self.with_declaration(wrong(format!("{} is not a {what}", quoted(self.text(name))), self.span(name)), name)
    }

    /// Adds where `name` was declared.
    pub fn with_declaration(&self, error: Error, name: Range) -> Error {
        match self.scope.get(self.text(name)) {
            Some(entry) => error.label(entry.declared, "declared here"),
            None => error,
        }
    }
}
