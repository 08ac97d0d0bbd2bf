//! What may be substituted for a variable.

use super::atom::Position;
use super::formula::Formula;
use super::tree_term::Term;
use super::vars::{Var, Vars};
use crate::base::tuning::logic::LARGEST_TO_COPY;

/// What replaces a variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Replacement {
    Var(Var),
    /// For a first-order variable.
    Position(Position),
    /// For a Boolean variable.
    Formula(Formula),
    /// For a second-order variable.
    Empty,
    /// For a variable over trees, in whose region the term always lies.
    Term(Term),
}

impl Replacement {
    /// Whether to substitute this into `target`, or else to keep a quantifier.
    pub fn goes_into(&self, target: &Formula) -> bool {
        let Formula { shape, .. } = target;
        match self {
            Replacement::Var(_) => true,
            _ if shape.traits.padding_sensitive => false,
            Replacement::Formula(value) if value.shape.traits.padding_sensitive => false,
            Replacement::Formula(value) if value.shape.traits.reads_length && shape.traits.futurizes => false,
            Replacement::Formula(value) => shape.size.saturating_add(value.shape.size) <= LARGEST_TO_COPY,
            Replacement::Term(_) if shape.traits.reads_length => false,
            Replacement::Position(_) | Replacement::Empty | Replacement::Term(_) => shape.size <= LARGEST_TO_COPY,
        }
    }

    pub fn position(position: Position) -> Replacement {
        match position {
            Position { var: Some(var), offset: 0 } => Replacement::Var(var),
            _ => Replacement::Position(position),
        }
    }

    pub(super) fn vars(&self) -> Vars {
        match self {
            Replacement::Var(var) => Vars::from_slice(&[*var]),
            Replacement::Position(position) => position.var.into_iter().collect(),
            Replacement::Formula(formula) => formula.vars.clone(),
            Replacement::Empty => Vars::new(),
            Replacement::Term(term) => term.var().into_iter().collect(),
        }
    }

    pub(super) fn renamed(&self, rename: impl Fn(Var) -> Var) -> Replacement {
        match self {
            Replacement::Var(var) => Replacement::Var(rename(*var)),
            Replacement::Position(position) => {
                Replacement::Position(Position { var: position.var.map(rename), ..*position })
            }
            Replacement::Formula(formula) => Replacement::Formula(formula.renamed(rename)),
            Replacement::Empty => Replacement::Empty,
            Replacement::Term(term) => Replacement::Term(term.renamed(rename)),
        }
    }

    pub(super) fn as_var(&self) -> Option<Var> {
        if let Replacement::Var(var) = self { Some(*var) } else { None }
    }

    pub(super) fn as_position(&self) -> Position {
        match self {
            Replacement::Position(position) => *position,
            other => Position { var: other.as_var(), offset: 0 },
        }
    }
}
