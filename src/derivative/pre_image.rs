//! The right derivatives of base formulas.
//!
//! The thesis has a rule for each atom, and extra atoms for what the rules leave over. One rule serves all here. A base
//! formula is a machine in some state, and its right derivative by `a` is the same machine with other accepting states:
//! those that `a` leads to an accepting one. A set of states is kept as their conjunction, so equal sets have one id.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::arena::Arena;
use super::connectives::{and_all, map_leaves, or};
use super::id::Id;
use super::left::left;
use super::letters::Letter;
use super::memos::Reachable;
use super::nodes::Syntax;
use crate::base::limits::Stop;
use crate::bdd::Walk;

/// The right derivative of the base formula `start`, where `accepting` replaces its own accepting states.
pub fn right_of_base(arena: &mut Arena, start: Id, accepting: Option<Id>, letter: Letter) -> Result<Id, Stop> {
    let machine = reachable(arena, start)?;
    let mut targets: FxHashSet<_> =
        arena.formulas.conjuncts(accepting.unwrap_or(machine.accepting)).into_iter().collect();
    targets.insert(Id::TRUE);
    arena.work(machine.states.len())?;

    // For each state, the diagram that says whether the letter leads it to acceptance.
    let mut leads_there = machine.states.iter().map(|&state| left(arena, state)).collect::<Result<Vec<_>, _>>()?;
    let is_target = |arena: &mut Arena, leaf| {
        Id::constant(arena.formulas.disjuncts(leaf).iter().any(|state| targets.contains(state)))
    };
    map_leaves(arena, &mut leads_there, &|arena, track| arena.letters.bit(letter, track), &is_target)?;

    // Together they make one diagram, whose leaves are the sets of such states.
    let states = machine.states.iter().zip(leads_there);
    let mut diagram = [and_all(arena, states, |arena, (&state, leads_there)| or(arena, !leads_there, state))?];
    map_leaves(arena, &mut diagram, &|_, _| None, &|arena, accepting| formula(arena, start, &machine, accepting))?;
    Ok(diagram[0])
}

/// The simplest formula for the machine with these accepting states.
fn formula(arena: &mut Arena, start: Id, machine: &Reachable, accepting: Id) -> Id {
    let [reaches_false, reaches_true] = machine.constants;
    let count = match arena.formulas.syntax(accepting) {
        Syntax::True => 0,
        Syntax::And(members) => members.len(),
        _ => 1,
    };
    if count == 0 && !reaches_true {
        Id::FALSE
    } else if count == machine.states.len() && !reaches_false {
        Id::TRUE
    } else if accepting == machine.accepting {
        start
    } else {
        arena.formulas.nodes.intern(Syntax::RightOfBase { start, accepting })
    }
}

fn reachable(arena: &mut Arena, start: Id) -> Result<Arc<Reachable>, Stop> {
    if let Some(known) = arena.memos.reachable(start) {
        return Ok(known);
    }
    let (mut states, mut constants, mut accepting) = (vec![start], [false; 2], Vec::new());
    let (mut walk, mut walked, mut found) = (Walk::default(), FxHashSet::default(), FxHashSet::from_iter([start]));
    let mut next = 0;
    while let Some(&state) = states.get(next) {
        next += 1;
        if matches!(arena.formulas.syntax(state), Syntax::Base { base, state } if arena.bases.accepts(base, state)) {
            accepting.push(state);
        }
        walk.start([left(arena, state)?, Id::FALSE]);
        while let Some([leaf, _]) = walk.next(arena, |[diagram, _]| walked.insert(diagram)) {
            arena.work(2)?;
            if leaf.is_constant() {
                constants[usize::from(leaf == Id::TRUE)] = true;
            } else {
                states.extend(arena.formulas.disjuncts(leaf).into_iter().filter(|&state| found.insert(state)));
            }
        }
    }
    let machine = Arc::new(Reachable { states, constants, accepting: arena.conjunction(accepting) });
    arena.memos.set_reachable(start, machine.clone());
    Ok(machine)
}
