//! The arithmetic of a linear constraint's derivatives.
//!
//! Numbers are read lowest bit first. The state is the constant that the remaining bits must meet: a letter `b` turns
//! `a·x = c` into `a·x = (c - a·b) / 2`. The Boolean letter holds the signs, and picks a constraint over naturals.

use crate::logic::{Linear, Relation};

/// A constraint without its constant.
#[derive(Clone)]
pub struct Constraint {
    /// Tracks, ascending, with their coefficients.
    pub terms: Vec<(u32, i64)>,
    pub relation: Relation,
    /// Until the Boolean letter is read: the terms that have a sign there.
    pub signed: Option<Vec<usize>>,
    /// For an even modulus: the base of the same constraint with half of it.
    pub halved: Option<usize>,
}

impl Constraint {
    /// The constraint before the Boolean letter. The sum of all magnitudes in `linear` must be below 2^62.
    pub fn new(linear: &Linear, tracks: &[u32]) -> Constraint {
        let mut arguments: Vec<_> = (0..tracks.len()).collect();
        arguments.sort_unstable_by_key(|&at| tracks[at]);
        let (mut terms, mut signed) = (Vec::new(), Vec::new());
        for same in arguments.chunk_by(|&a, &b| tracks[a] == tracks[b]) {
            signed.extend(linear.signed[same[0]].then_some(terms.len()));
            terms.push((tracks[same[0]], same.iter().map(|&at| linear.coefficients[at]).sum()));
        }
        Constraint { terms, relation: linear.relation, signed: Some(signed), halved: None }
    }

    /// Whether it holds with all remaining bits zero.
    pub fn accepts(&self, constant: i64) -> bool {
        if self.relation == Relation::AtMost { constant >= 0 } else { constant == 0 }
    }

    /// Its value on all naturals, if the signs of the coefficients and the constant settle that.
    pub fn settled(&self, constant: i64) -> Option<bool> {
        let never_negative = self.terms.iter().all(|term| term.1 >= 0);
        let never_positive = self.terms.iter().all(|term| term.1 <= 0);
        match self.relation {
            Relation::Congruent(_) => None,
            _ if never_negative && constant < 0 => Some(false),
            Relation::Equal if never_positive && constant > 0 => Some(false),
            Relation::AtMost if never_positive && constant >= 0 => Some(true),
            _ => None,
        }
    }
}
