//! Linear constraints as base formulas.
//!
//! Numbers are read lowest bit first. The state is the constant that the remaining bits must meet: a letter `b` turns
//! `a·x = c` into `a·x = (c - a·b) / 2`. The Boolean letter holds the signs, and picks a constraint over naturals.

use rustc_hash::FxHashMap;

use super::arena::{Arena, Id};
use super::derive::Base;
use crate::base::limits::{Stop, deeper};
use crate::logic::{Linear, Relation, Vars};

#[derive(Clone)]
pub struct Constraint {
    /// Tracks, ascending, with their coefficients.
    terms: Vec<(u32, i64)>,
    relation: Relation,
    /// Until the Boolean letter is read: the terms that have a sign there.
    signed: Option<Vec<usize>>,
    /// For an even modulus, the base with half of it.
    halved: Option<usize>,
}

impl Constraint {
    /// With all remaining bits zero.
    pub fn accepts(&self, state: u64) -> bool {
        if self.relation == Relation::AtMost { state as i64 >= 0 } else { state == 0 }
    }
}

impl Arena {
    /// The sum of all magnitudes in `linear` must be below 2^62.
    pub fn linear(&mut self, linear: &Linear, tracks: &Vars) -> Id {
        let mut arguments: Vec<_> = (0..tracks.len()).collect();
        arguments.sort_unstable_by_key(|&at| tracks[at]);
        let (mut terms, mut signed) = (Vec::new(), Vec::new());
        for same in arguments.chunk_by(|&a, &b| tracks[a] == tracks[b]) {
            signed.extend(linear.signed[same[0]].then_some(terms.len()));
            terms.push((tracks[same[0]], same.iter().map(|&at| linear.coefficients[at]).sum()));
        }
        let base =
            self.add_constraint(Constraint { terms, relation: linear.relation, signed: Some(signed), halved: None });
        self.base(base, linear.constant as u64)
    }

    fn add_constraint(&mut self, mut constraint: Constraint) -> usize {
        if let (Relation::Congruent(modulus), None) = (constraint.relation, &constraint.signed)
            && modulus % 2 == 0
        {
            let half = Constraint { relation: Relation::Congruent(modulus / 2), ..constraint.clone() };
            constraint.halved = Some(self.add_constraint(half));
        }
        self.base_bytes += size_of::<Base>() + 16 * constraint.terms.len();
        self.bases.push(Base::Linear(constraint));
        self.bases.len() - 1
    }

    pub fn derive_linear(&mut self, base: usize, state: u64) -> Result<Id, Stop> {
        let Base::Linear(constraint) = &self.bases[base] else { unreachable!("the caller matched the kind") };
        let mut constraint = constraint.clone();
        match constraint.signed.take() {
            Some(signed) => self.read_signs(&mut constraint, &signed, state as i64),
            None => self.read_bits(base, &constraint, 0, state as i64, &mut FxHashMap::default()),
        }
    }

    /// A negative `x` is `-1 - n`, so `a·x` is `-a·n - a`.
    fn read_signs(&mut self, constraint: &mut Constraint, signed: &[usize], constant: i64) -> Result<Id, Stop> {
        self.work(4)?;
        let Some((&index, later)) = signed.split_first() else {
            let base = self.add_constraint(constraint.clone());
            return Ok(self.constraint_state(base, constraint, constant));
        };
        let (track, factor) = constraint.terms[index];
        let low = deeper(|| self.read_signs(constraint, later, constant))?;
        constraint.terms[index].1 = -factor;
        let high = deeper(|| self.read_signs(constraint, later, constant + factor))?;
        constraint.terms[index].1 = factor;
        Ok(self.branch(track, low, high))
    }

    fn read_bits(
        &mut self,
        base: usize,
        constraint: &Constraint,
        index: usize,
        rest: i64,
        known: &mut FxHashMap<(usize, i64), Id>,
    ) -> Result<Id, Stop> {
        let Some(&(track, factor)) = constraint.terms.get(index) else {
            return Ok(match (constraint.relation, constraint.halved) {
                (Relation::AtMost, _) => self.constraint_state(base, constraint, rest >> 1),
                (Relation::Congruent(modulus), None) => {
                    self.constraint_state(base, constraint, (rest + modulus * (rest & 1)) >> 1)
                }
                _ if rest & 1 == 1 => Id::FALSE,
                (Relation::Congruent(modulus), Some(half)) => {
                    self.base(half, (rest >> 1).rem_euclid(modulus / 2) as u64)
                }
                (Relation::Equal, _) => self.constraint_state(base, constraint, rest >> 1),
            });
        };
        if let Some(&diagram) = known.get(&(index, rest)) {
            return Ok(diagram);
        }
        self.work(2)?;
        let low = deeper(|| self.read_bits(base, constraint, index + 1, rest, known))?;
        let high = deeper(|| self.read_bits(base, constraint, index + 1, rest - factor, known))?;
        let diagram = self.branch(track, low, high);
        known.insert((index, rest), diagram);
        Ok(diagram)
    }

    fn constraint_state(&mut self, base: usize, constraint: &Constraint, constant: i64) -> Id {
        let never_negative = constraint.terms.iter().all(|term| term.1 >= 0);
        let never_positive = constraint.terms.iter().all(|term| term.1 <= 0);
        match constraint.relation {
            Relation::Congruent(modulus) => self.base(base, constant.rem_euclid(modulus) as u64),
            _ if never_negative && constant < 0 => Id::FALSE,
            Relation::Equal if never_positive && constant > 0 => Id::FALSE,
            Relation::AtMost if never_positive && constant >= 0 => Id::TRUE,
            _ => self.base(base, constant as u64),
        }
    }
}
