//! What the checker keeps as it reads a program, and how it declares and looks up names.

use super::load::Loaded;
use super::program::{Expr, ExprId, Program, Restriction, Variable, VariableId};
use super::scope::{Scope, Symbol};
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::sorts::Order;
use crate::base::span::Span;
use crate::front::mona::syntax::ast::{NodeId, Range, Tree};

pub struct Checker<'a> {
    pub loaded: &'a Loaded,
    /// The file of the current declaration, with its text and tree.
    pub file: u32,
    pub text: &'a str,
    pub tree: &'a Tree,
    pub scope: Scope<'a>,
    /// Inside a `defaultwhere`, new variables get no default.
    pub in_default: bool,
    pub program: Program,
}

pub fn wrong(message: impl Into<String>, span: Span) -> Error {
    Error::new(ErrorKind::Meaning, message, span)
}

impl<'a> Checker<'a> {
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
        self.program.expressions.push((expression, self.span_of(node)));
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
        self.scope.get(text).map(|entry| entry.meaning).ok_or_else(|| {
            wrong(format!("{} is not declared", quoted(text)), self.span(name))
                .suggest(text, self.scope.names().chain(["true", "false", "empty"]))
                .summary(format!("'{text}' not declared"))
        })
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

    /// Adds where `name` was declared.
    pub fn with_declaration(&self, error: Error, name: Range) -> Error {
        match self.scope.get(self.text(name)) {
            Some(entry) => error.label(entry.declared, "declared here"),
            None => error,
        }
    }
}
