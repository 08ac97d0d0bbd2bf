//! The left derivative (the thesis's `δ`): `left(φ)` maps a letter `a` to a formula that accepts `w` if φ accepts `aw`.
//!
//! It is taken by all letters at once, as one diagram over the tracks with formulas as its leaves.

use super::arena::Arena;
use super::connectives::{and_members, exists, iff, verdict};
use super::id::Id;
use super::left_base::{left_of_base, with_accepting};
use super::nodes::Syntax;
use crate::base::limits::{Stop, deeper};

#[inline]
pub fn left(arena: &mut Arena, formula: Id) -> Result<Id, Stop> {
    if let Some(known) = arena.memos.left(formula) {
        return Ok(known);
    }
    let derivative = deeper(|| by_definition(arena, formula))?.negated_if(formula.is_negated());
    arena.memos.set_left(formula, derivative);
    Ok(derivative)
}

/// The derivative of the formula without its sign.
fn by_definition(arena: &mut Arena, formula: Id) -> Result<Id, Stop> {
    arena.work(2)?;
    match arena.formulas.syntax(formula) {
        Syntax::True => Ok(Id::TRUE),
        Syntax::Base { base, state } => left_of_base(arena, base, state),
        Syntax::And(members) => and_members(arena, members, left),
        Syntax::Iff(first, second) => {
            let (first, second) = (left(arena, first)?, left(arena, second)?);
            iff(arena, first, second)
        }
        Syntax::Exists { scope, body } => {
            let body = left(arena, body)?;
            exists(arena, scope, body)
        }
        Syntax::Start(formula) => left(arena, formula),
        Syntax::RightOfBase { start, accepting } => {
            let successors = left(arena, start)?;
            with_accepting(arena, successors, accepting)
        }
        Syntax::Verdict { defined, truth } => {
            let (defined, truth) = (left(arena, defined)?, left(arena, truth)?);
            verdict(arena, defined, truth)
        }
        Syntax::Branch => unreachable!("only formulas have derivatives"),
    }
}
