//! Whether a formula accepts the empty word (the thesis's `o`).
//!
//! The one hard case is a quantifier whose values may lie past the word's end. It needs futurization.

use super::arena::{Arena, Futurization};
use super::forward::padding_leads_to_acceptance;
use super::id::Id;
use super::nodes::Syntax;
use super::right::Futures;
use super::scopes::Scope;
use crate::base::limits::{Stop, deeper};
use crate::logic::Reach;

#[inline]
pub fn accepts(arena: &mut Arena, formula: Id) -> Result<bool, Stop> {
    if let Some(known) = arena.memos.accepts(formula) {
        return Ok(known);
    }
    let result = deeper(|| by_definition(arena, formula))? != formula.is_negated();
    arena.memos.set_accepts(formula, result);
    Ok(result)
}

/// The answer for the formula without its sign.
fn by_definition(arena: &mut Arena, formula: Id) -> Result<bool, Stop> {
    Ok(match arena.formulas.syntax(formula) {
        Syntax::True => true,
        Syntax::Base { base, state } => arena.bases.accepts(base, state),
        Syntax::RightOfBase { start, accepting } => arena.formulas.conjuncts(accepting).contains(&start),
        Syntax::And(members) => {
            for at in members {
                if !accepts(arena, arena.formulas.member(at))? {
                    return Ok(false);
                }
            }
            true
        }
        Syntax::Iff(first, second) => accepts(arena, first)? == accepts(arena, second)?,
        Syntax::Exists { scope, body } => match (scope.reach(), arena.futurization) {
            (Reach::Word, _) => accepts(arena, body)?,
            (Reach::Unbounded, Futurization::RightDerivatives { patience }) => {
                match within(arena, patience, |arena| some_future_accepts(arena, scope, body))? {
                    Some(answer) => answer,
                    None => {
                        arena.futurization = Futurization::ForwardSearch;
                        padding_leads_to_acceptance(arena, scope, body, accepts)?
                    }
                }
            }
            (Reach::Unbounded, Futurization::ForwardSearch) => {
                padding_leads_to_acceptance(arena, scope, body, accepts)?
            }
        },
        Syntax::Start(_) => false,
        Syntax::Verdict { .. } | Syntax::Branch => unreachable!("only formulas accept"),
    })
}

fn some_future_accepts(arena: &mut Arena, scope: Scope, body: Id) -> Result<bool, Stop> {
    let mut futures = Futures::new(arena, scope, body);
    while let Some(disjunct) = futures.next(arena)? {
        if accepts(arena, disjunct)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The result of `run`, or `None` if it takes more than `work`. The task's own budget still holds.
fn within<R>(arena: &mut Arena, work: u64, run: impl FnOnce(&mut Arena) -> Result<R, Stop>) -> Result<Option<R>, Stop> {
    let (allowance, before) = (arena.meter.allowance(), arena.meter.spent());
    arena.meter.allow(work.min(allowance));
    let result = run(arena);
    let spent = arena.meter.spent() - before;
    arena.meter.allow(allowance.saturating_sub(spent));
    match result {
        Err(Stop::Budget) if spent >= work => Ok(None),
        result => result.map(Some),
    }
}
