//! Futurization without right derivatives: a search from a quantifier's body, along padding, for a state that accepts.
//!
//! Padding has zeros on the free tracks and any bits on the quantified ones. What the search learns about the states
//! on its way goes into the memo of `accepts`, so no state is searched from twice.

use rustc_hash::FxHashMap;

use super::arena::Arena;
use super::id::Id;
use super::left::left;
use super::nodes::Syntax;
use super::scopes::{BOUND, Scope};
use crate::base::limits::Stop;
use crate::bdd::Diagrams;

/// Whether `ex X: body` accepts the empty word. `accepts` tells that of the body's derivatives.
pub fn padding_leads_to_acceptance(
    arena: &mut Arena,
    scope: Scope,
    body: Id,
    accepts: fn(&mut Arena, Id) -> Result<bool, Stop>,
) -> Result<bool, Stop> {
    // The states and diagram nodes that padding reaches, breadth-first, each with those that lead to it.
    let mut sources: FxHashMap<Id, Vec<Id>> = FxHashMap::from_iter([(body, Vec::new())]);
    let mut reached = vec![body];
    let mut next = 0;
    while let Some(&at) = reached.get(next) {
        next += 1;
        arena.work(4)?;
        let targets = match (arena.track(at), arena.formulas.syntax(at)) {
            (Some(track), _) if arena.scopes.tracks(scope)[track as usize] == BOUND => arena.halves(at, track).to_vec(),
            (Some(track), _) => vec![arena.halves(at, track)[0]],
            (None, Syntax::And(_)) if at.is_negated() => arena.formulas.disjuncts(at),
            (None, _) => {
                let quantified = arena.exists(scope, at);
                let known = if at.is_constant() { Some(at == Id::TRUE) } else { arena.memos.accepts(quantified) };
                if known == Some(false) {
                    continue;
                } else if known == Some(true) || accepts(arena, at)? {
                    record_sources(arena, scope, at, sources);
                    return Ok(true);
                }
                vec![left(arena, at)?]
            }
        };
        for target in targets {
            let known = sources.entry(target).or_insert_with(|| {
                reached.push(target);
                Vec::new()
            });
            known.push(at);
        }
    }
    reached.into_iter().for_each(|state| record(arena, scope, state, false));
    Ok(false)
}

/// Records that the quantifier accepts over every state that was seen to lead to `accepting`.
fn record_sources(arena: &mut Arena, scope: Scope, accepting: Id, mut sources: FxHashMap<Id, Vec<Id>>) {
    let mut pending = vec![accepting];
    while let Some(at) = pending.pop() {
        if let Some(earlier) = sources.remove(&at) {
            record(arena, scope, at, true);
            pending.extend(earlier);
        }
    }
}

fn record(arena: &mut Arena, scope: Scope, body: Id, accepts: bool) {
    if arena.track(body).is_none() {
        let quantified = arena.exists(scope, body);
        arena.memos.set_accepts(quantified, accepts);
    }
}
