//! The letters that right derivatives are taken by, each with a number that a memo can hold.
//!
//! A letter may leave bits open. The derivative by it is then a diagram over the open tracks, which is how a block of
//! k quantifiers avoids trying 2ᵏ letters.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scopes::{BOUND, Scope, Scopes};
use crate::bdd::PairMap;

#[derive(Clone, Copy)]
pub struct Letter(pub u32);

/// The bit on each track, or `None` where it is open. All later tracks have a 0.
type Bits = Arc<[Option<bool>]>;

#[derive(Default)]
pub struct Letters {
    bits: Vec<Bits>,
    numbers: FxHashMap<Bits, Letter>,
    /// The results of [`Letters::inside`].
    extended: PairMap,
    bytes: usize,
}

impl Letters {
    pub fn bytes(&self) -> usize {
        self.bytes + self.extended.bytes()
    }

    pub fn intern(&mut self, bits: &[Option<bool>]) -> Letter {
        let bits = &bits[..bits.iter().rposition(|&bit| bit != Some(false)).map_or(0, |last| last + 1)];
        self.numbers.get(bits).copied().unwrap_or_else(|| {
            let (bits, letter) = (Bits::from(bits), Letter(self.bits.len() as u32));
            self.bytes += 3 * size_of::<Bits>() + bits.len();
            self.bits.push(bits.clone());
            self.numbers.insert(bits, letter);
            letter
        })
    }

    /// The letter with a 0 on every track, which changes no variable's value.
    pub fn padding(&mut self) -> Letter {
        self.intern(&[])
    }

    pub fn bit(&self, letter: Letter, track: u32) -> Option<bool> {
        self.bits[letter.0 as usize].get(track as usize).copied().unwrap_or(Some(false))
    }

    /// The letter as the body of a block reads it: on the body's own tracks, and open on the quantified ones.
    pub fn inside(&mut self, scopes: &Scopes, scope: Scope, letter: Letter) -> Letter {
        if let Some(known) = self.extended.get(scope.0, letter.0) {
            return Letter(known);
        }
        let bit = |&outside: &u32| if outside == BOUND { None } else { self.bit(letter, outside) };
        let inside = self.intern(&scopes.tracks(scope).iter().map(bit).collect::<Vec<_>>());
        self.extended.insert(scope.0, letter.0, inside.0);
        inside
    }
}
