//! The left derivatives of base formulas, as diagrams in the arena.

use super::arena::Arena;
use super::atoms::{Step, step};
use super::bases::Base;
use super::connectives::{and, map_leaves, or};
use super::id::Id;
use super::linear::left_of_constraint;
use super::nodes::Syntax;
use super::scopes::BOUND;
use crate::base::limits::{Stop, deeper};
use crate::base::sorts::Mark;
use crate::bdd::{Builder, Edge};

/// Each leaf is a constant or a state of a base. For a table with quantified tracks it may be a disjunction of states.
pub fn left_of_base(arena: &mut Arena, base: usize, state: u64) -> Result<Id, Stop> {
    match arena.bases.get(base) {
        Base::Table(instance) => copy(arena, base, instance.table.rows[state as usize]),
        Base::Linear(constraint) => left_of_constraint(arena, base, constraint.clone(), state as i64),
        Base::Atom(atom, tracks) => {
            let letters = [[false, false], [false, true], [true, false], [true, true]];
            let (steps, tracks) = (letters.map(|bits| step(atom, state, bits)), tracks.clone());
            let [neither, second, first, both] = steps.map(|step| match step {
                Step::Settled(value) => Id::constant(value),
                Step::To(state) => arena.base(base, state),
            });
            Ok(match tracks[..] {
                [x, y] if x < y => two_tests(arena, [x, y], [neither, second, first, both]),
                [x, y] => two_tests(arena, [y, x], [neither, first, second, both]),
                [x] => arena.branch(x, neither, first),
                _ => neither,
            })
        }
    }
}

/// The diagram over two ascending tracks with these leaves, in the order of their letters.
fn two_tests(arena: &mut Arena, [outer, inner]: [u32; 2], [a, b, c, d]: [Id; 4]) -> Id {
    let (low, high) = (arena.branch(inner, a, b), arena.branch(inner, c, d));
    arena.branch(outer, low, high)
}

/// A diagram of the table `base`, on the arena's tracks.
fn copy(arena: &mut Arena, base: usize, edge: Edge) -> Result<Id, Stop> {
    let (instance, index) = (arena.bases.instance(base), edge.index());
    if let Some(known) = instance.copy_of(edge) {
        return Ok(known);
    }
    let id = if !edge.is_leaf() {
        let node = instance.table.nodes[index];
        let (track, is_ordered) = (instance.tracks[node.track as usize], instance.is_ordered);
        arena.work(1)?;
        let (low, high) = deeper(|| Ok((copy(arena, base, node.low)?, copy(arena, base, node.high)?)))?;
        match track {
            BOUND => or(arena, low, high)?,
            _ if is_ordered => arena.branch(track, low, high),
            _ => {
                let bit = arena.branch(track, Id::FALSE, Id::TRUE);
                let (low, high) = (and(arena, !bit, low)?, and(arena, bit, high)?);
                or(arena, low, high)?
            }
        }
    } else if instance.table.is_sink(index) {
        Id::constant(instance.table.marks[index] == Mark::Accept)
    } else {
        arena.formulas.nodes.push(Syntax::Base { base, state: index as u64 })
    };
    arena.bases.instance(base).note_copy(edge, id);
    Ok(id)
}

/// The derivative of a base formula, for the same machine with other accepting states.
pub fn with_accepting(arena: &mut Arena, derivative: Id, accepting: Id) -> Result<Id, Stop> {
    let leaf = |arena: &mut Arena, leaf: Id| {
        let mut states = arena.formulas.disjuncts(leaf);
        for start in states.iter_mut().filter(|state| !state.is_constant()) {
            *start = arena.formulas.nodes.intern(Syntax::RightOfBase { start: *start, accepting });
        }
        arena.disjunction(states)
    };
    let mut diagram = [derivative];
    map_leaves(arena, &mut diagram, &|_, _| None, &leaf)?;
    Ok(diagram[0])
}
