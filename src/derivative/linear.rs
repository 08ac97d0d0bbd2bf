//! The left derivative of a linear constraint, as a diagram. The arithmetic is explained in [`super::constraint`].

use rustc_hash::FxHashMap;

use super::arena::Arena;
use super::constraint::Constraint;
use super::id::Id;
use crate::base::limits::{Stop, deeper};
use crate::bdd::Builder;
use crate::logic::Relation;

/// `constraint` is a copy of the arena's base with the number `base`.
pub fn left_of_constraint(
    arena: &mut Arena,
    base: usize,
    mut constraint: Constraint,
    constant: i64,
) -> Result<Id, Stop> {
    match constraint.signed.take() {
        Some(signed) => read_signs(arena, &mut constraint, &signed, constant),
        None => BitReader { arena, base, constraint, known: FxHashMap::default() }.read(0, constant),
    }
}

/// A negative `x` is `-1 - n` for a natural `n`, so `a·x` is `-a·n - a`.
fn read_signs(arena: &mut Arena, constraint: &mut Constraint, signed: &[usize], constant: i64) -> Result<Id, Stop> {
    arena.work(4)?;
    let Some((&index, later)) = signed.split_first() else {
        let base = arena.bases.add_constraint(constraint.clone());
        return Ok(state(arena, base, constraint, constant));
    };
    let (track, factor) = constraint.terms[index];
    let low = deeper(|| read_signs(arena, constraint, later, constant))?;
    constraint.terms[index].1 = -factor;
    let high = deeper(|| read_signs(arena, constraint, later, constant + factor))?;
    constraint.terms[index].1 = factor;
    Ok(arena.branch(track, low, high))
}

struct BitReader<'a> {
    arena: &'a mut Arena,
    base: usize,
    constraint: Constraint,
    /// The results of [`BitReader::read`].
    known: FxHashMap<(usize, i64), Id>,
}

impl BitReader<'_> {
    /// The diagram from the term `index` on, where the earlier terms' bits have left `rest` of the constant.
    fn read(&mut self, index: usize, rest: i64) -> Result<Id, Stop> {
        let Some(&(track, factor)) = self.constraint.terms.get(index) else { return Ok(self.halve(rest)) };
        if let Some(&diagram) = self.known.get(&(index, rest)) {
            return Ok(diagram);
        }
        self.arena.work(2)?;
        let low = deeper(|| self.read(index + 1, rest))?;
        let high = deeper(|| self.read(index + 1, rest - factor))?;
        let diagram = self.arena.branch(track, low, high);
        self.known.insert((index, rest), diagram);
        Ok(diagram)
    }

    /// The constraint on the higher bits, twice whose sum must meet `rest`.
    fn halve(&mut self, rest: i64) -> Id {
        let constant = match (self.constraint.relation, self.constraint.halved) {
            (Relation::AtMost, _) => rest >> 1,
            // Adding an odd modulus makes an odd rest even.
            (Relation::Congruent(modulus), None) => (rest + modulus * (rest & 1)) >> 1,
            _ if rest & 1 == 1 => return Id::FALSE,
            (Relation::Congruent(modulus), Some(half)) => {
                return self.arena.base(half, (rest >> 1).rem_euclid(modulus / 2) as u64);
            }
            (Relation::Equal, _) => rest >> 1,
        };
        state(self.arena, self.base, &self.constraint, constant)
    }
}

/// The formula for the constraint with this constant.
fn state(arena: &mut Arena, base: usize, constraint: &Constraint, constant: i64) -> Id {
    match (constraint.settled(constant), constraint.relation) {
        (Some(value), _) => Id::constant(value),
        (None, Relation::Congruent(modulus)) => arena.base(base, constant.rem_euclid(modulus) as u64),
        (None, _) => arena.base(base, constant as u64),
    }
}
