//! A minimal set of top-level conjuncts that conflict: those of the claim, the assertions, and the globals' restrictions.
//!
//! It tries to leave out a whole range of conjuncts, and halves the range if they are needed. So k of n conjuncts take
//! about k log n runs of the solver, and those that are left conflict at every moment.

use std::ops::Range;
use std::sync::Arc;

use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::base::span::Span;
use crate::front::mona::check::program::{Expr, ExprId, Program, Restriction, VariableId};
use crate::schedule::options::Options;
use crate::solve::draft::Draft;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Restriction(VariableId),
    Assertion,
    Claim,
}

#[derive(Clone, Copy, Debug)]
pub struct Conjunct {
    pub role: Role,
    pub span: Span,
    formula: ExprId,
}

pub struct Search<'a> {
    program: &'a Program,
    conjuncts: Vec<Conjunct>,
    is_kept: Vec<bool>,
    /// A conflict must leave no example at all, and not just no satisfying one.
    is_vacuous: bool,
    /// The assertions come from the translation of a temporal formula, and all stay.
    is_temporal: bool,
}

impl<'a> Search<'a> {
    pub fn new(program: &'a Program, claim: &[ExprId], is_vacuous: bool, is_temporal: bool) -> Search<'a> {
        let restrictions = program.globals.iter().filter_map(|&id| match program.variable(id).restriction {
            Restriction::Own(formula) if Some(id) != program.anchor => Some((Role::Restriction(id), formula)),
            _ => None,
        });
        let assertions = program.assertions.iter().filter(|_| !is_temporal).map(|&formula| (Role::Assertion, formula));
        let claimed = claim.iter().map(|&formula| (Role::Claim, formula));
        let (mut pending, mut conjuncts) =
            (Vec::from_iter(restrictions.chain(assertions).chain(claimed).rev()), Vec::new());
        while let Some((role, formula)) = pending.pop() {
            let span = program.span(formula);
            match program.expression(formula) {
                // An operand with the span of the whole is not in the source, as in the translation of `X a`.
                Expr::And(operands) if operands.iter().all(|&operand| program.span(operand) != span) => {
                    pending.extend(operands.iter().rev().map(|&operand| (role, operand)));
                }
                _ => conjuncts.push(Conjunct { role, span, formula }),
            }
        }
        Search { program, is_kept: vec![true; conjuncts.len()], conjuncts, is_vacuous, is_temporal }
    }

    fn kept(&self) -> impl Iterator<Item = &Conjunct> {
        self.conjuncts.iter().zip(&self.is_kept).filter(|(_, is_kept)| **is_kept).map(|(conjunct, _)| conjunct)
    }

    fn kept_as(&self, role: Role) -> Vec<ExprId> {
        self.kept().filter(|conjunct| conjunct.role == role).map(|conjunct| conjunct.formula).collect()
    }

    /// The claim's conjuncts that are left.
    pub fn claimed(&self) -> Vec<ExprId> {
        self.kept_as(Role::Claim)
    }

    pub fn into_conflict(self) -> Vec<Conjunct> {
        self.kept().copied().collect()
    }

    pub fn shrink(&mut self, options: &Options, limits: &Arc<Limits>) -> Result<(), Error> {
        // A lone conjunct is false by itself, unless it is a default restriction that leaves nothing.
        let count = if self.conjuncts.len() == 1 && !self.is_vacuous { 0 } else { self.conjuncts.len() };
        let mut ranges = Vec::from_iter((count > 0).then_some(0..count));
        while let Some(Range { start, end }) = ranges.pop() {
            self.is_kept[start..end].fill(false);
            let conflicts = self.conflicts(options, limits);
            if !matches!(conflicts, Ok(true)) {
                self.is_kept[start..end].fill(true);
            }
            if !conflicts? && end - start > 1 {
                let middle = start.midpoint(end);
                ranges.extend([start..middle, middle..end]);
            }
        }
        Ok(())
    }

    fn conflicts(&self, options: &Options, limits: &Arc<Limits>) -> Result<bool, Error> {
        let mut draft = Draft::new(self.program);
        draft.program.formulas = self.claimed();
        if !self.is_temporal {
            draft.program.assertions = self.kept_as(Role::Assertion);
        }
        for restriction in self.conjuncts.chunk_by(|left, right| left.role == right.role) {
            if let Role::Restriction(id) = restriction[0].role {
                let rest = draft.all(self.kept_as(restriction[0].role));
                draft.program.variables[id.0 as usize].restriction = Restriction::Own(rest);
            }
        }
        if !self.is_vacuous {
            // As assertions, they spare the solver the search for a counter-example.
            let claimed = std::mem::take(&mut draft.program.formulas);
            draft.program.assertions.extend(claimed);
        }
        let examples = draft.solve(options, limits)?.swap_remove(0);
        Ok(examples.satisfying.is_none() && examples.counter.is_none())
    }
}
