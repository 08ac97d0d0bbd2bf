//! The expressions of the basic relations between tracks. Each track is a mask with one bit.
//!
//! The first letter holds the Booleans, and a position is the first 1 on its track. Appending letters of zeros changes
//! none of these relations.

use crate::regex::terms::{Term, Terms};

impl Terms {
    /// The words whose positions match `parts` in turn.
    pub(super) fn positions(&mut self, parts: &[Term]) -> Term {
        let (booleans, rest) = (self.bits(0, 0), self.sequence(parts));
        self.concat(booleans, rest)
    }

    /// Any number of letters with these tracks at 0.
    pub(super) fn quiet(&mut self, tracks: u64) -> Term {
        let letter = self.bits(0, tracks);
        self.star(letter)
    }

    /// The first letter with a 1 on one of the tracks `awaited` has these ones and zeros.
    fn first(&mut self, awaited: u64, ones: u64, zeros: u64) -> Term {
        let parts = [self.quiet(awaited), self.bits(ones, zeros), Term::ALL];
        self.positions(&parts)
    }

    pub(super) fn boolean(&mut self, b: u64) -> Term {
        let letter = self.bits(b, 0);
        self.concat(letter, Term::ALL)
    }

    pub(super) fn member(&mut self, x: u64, set: u64) -> Term {
        self.first(x, x | set, 0)
    }

    pub(super) fn non_empty(&mut self, track: u64) -> Term {
        self.first(track, track, 0)
    }

    pub(super) fn less(&mut self, x: u64, y: u64) -> Term {
        self.first(x | y, x, y)
    }

    pub(super) fn at_most(&mut self, x: u64, y: u64) -> Term {
        self.first(x | y, x, 0)
    }

    /// `x + gap = y`.
    pub(super) fn apart(&mut self, x: u64, gap: u32, y: u64) -> Term {
        if gap == 0 {
            return self.first(x | y, x | y, 0);
        }
        let parts = [self.quiet(x | y), self.bits(x, y), self.after(gap - 1, y)];
        self.positions(&parts)
    }

    pub(super) fn at(&mut self, x: u64, position: u32) -> Term {
        let rest = self.after(position, x);
        self.positions(&[rest])
    }

    /// The track's first 1 comes after exactly `count` letters.
    fn after(&mut self, count: u32, track: u64) -> Term {
        let zero = self.bits(0, track);
        let parts = [self.repeat(zero, count, Some(count)), self.bits(track, 0), Term::ALL];
        self.sequence(&parts)
    }

    pub(super) fn subset(&mut self, small: u64, large: u64) -> Term {
        let letters = [self.bits(0, small), self.bits(large, 0)];
        let letter = self.or(letters);
        let rest = self.star(letter);
        self.positions(&[rest])
    }

    pub(super) fn iff(&mut self, left: Term, right: Term) -> Term {
        let negations = [self.not(left), self.not(right)];
        let cases = [self.and([left, right]), self.and(negations)];
        self.or(cases)
    }
}
