//! Quantifier blocks. A block's body is written over tracks of its own, so that one body serves every renaming.

use crate::bdd::Fate;
use crate::logic::{Reach, Vars};

/// In place of a track outside: a variable that is quantified here.
pub const BOUND: u32 = u32::MAX;

/// A block's number in [`Scopes`], with its reach in the lowest bit.
#[derive(Clone, Copy)]
pub struct Scope(pub u32);

impl Scope {
    pub fn reach(self) -> Reach {
        if self.0 & 1 == 0 { Reach::Word } else { Reach::Unbounded }
    }

    /// The same block, with its values confined to the word.
    pub fn within_word(self) -> Scope {
        Scope(self.0 & !1)
    }
}

#[derive(Default)]
pub struct Scopes {
    /// For each block and each track of its body: the track outside, or [`BOUND`].
    tracks: Vec<Vars>,
}

impl Scopes {
    pub fn add(&mut self, tracks: Vars, reach: Reach) -> Scope {
        self.tracks.push(tracks);
        Scope((self.tracks.len() as u32 - 1) << 1 | u32::from(reach == Reach::Unbounded))
    }

    #[inline]
    pub fn tracks(&self, scope: Scope) -> &[u32] {
        &self.tracks[scope.0 as usize >> 1]
    }

    /// What becomes of a track of the body outside the block.
    #[inline]
    pub fn fate(&self, scope: Scope, track: u32) -> Fate {
        match self.tracks(scope)[track as usize] {
            BOUND => Fate::Quantified,
            outside => Fate::Becomes(outside),
        }
    }
}
