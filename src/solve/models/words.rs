//! The satisfying assignments of a program over words, one at a time: shortest first, and each once.
//!
//! Many words spell one assignment, so the claim is narrowed to words that end at the last position in use. (In M2L-Str
//! and LTLf the length is part of the assignment.) Each further model is the least word after the one before, which
//! the engine can find without an automaton. If the automaton turns out to be small, its words are listed instead.

use std::sync::Arc;

use crate::base::error::Error;
use crate::base::limits::{Limits, Meter};
use crate::base::sorts::{Order, Track};
use crate::base::tuning::api::{LARGEST_LISTING, MODELS_BEFORE_AUTOMATON};
use crate::front::input::Input;
use crate::logic::{Atom, Claim, Formula, Logic, Position, Problem, Reach, Start, Var};
use crate::schedule::options::{Options, WantAutomaton};
use crate::solve::solve;
use crate::word::{Enumeration, Word};

#[derive(Default)]
pub struct WordModels {
    /// Known once a model has been found.
    pub tracks: Vec<Track>,
    found: usize,
    last: Option<Word>,
    /// The models after `last`.
    listing: Option<Enumeration>,
}

impl WordModels {
    /// The next model of the input's main formula. After an error, a further call tries for the same model again.
    pub fn next(&mut self, input: &Input, options: &Options, limits: &Arc<Limits>) -> Result<Option<Word>, Error> {
        if let Some(listing) = &mut self.listing {
            return Ok(listing.next_word(&mut Meter::new(limits))?);
        }
        let mut problem = input.problem(false, limits)?;
        self.narrow(&mut problem, input.program.anchor.is_some());
        let whole = match self.found {
            1 => WantAutomaton::IfCheap,
            MODELS_BEFORE_AUTOMATON => WantAutomaton::IfFeasible,
            _ => WantAutomaton::Never,
        };
        let mut solution = solve(problem, &Options { whole, ..options.clone() }, limits)?;
        let answer = solution.answers.swap_remove(0);
        let Some(word) = answer.satisfying_example else { return Ok(None) };
        self.tracks = solution.tracks;
        if let Some(automaton) = answer.automaton.filter(|it| it.table.size() * word.letters() <= LARGEST_LISTING) {
            return Ok(self.listing.insert(Enumeration::new(automaton)).next_word(&mut Meter::new(limits))?);
        }
        (self.found, self.last) = (self.found + 1, Some(word.clone()));
        Ok(Some(word))
    }

    /// Leaves one claim, which is true of the shortest spellings of the models to come and don't-care elsewhere.
    fn narrow(&self, problem: &mut Problem, has_length: bool) {
        let Problem { tracks, claims, logic, exports, .. } = problem;
        let mut accepts = logic.and(claims[0].formulas());
        if !has_length {
            let spare = tracks.len() as Var;
            if accepts.shape.traits.padding_sensitive {
                // An imported automaton may accept only a longer spelling, and any quantifier tries those.
                let both = [logic.atom(Atom::Boolean, &[spare]), accepts];
                let body = logic.and(both);
                accepts = logic.exists(&[(spare, Order::Boolean)], Reach::Unbounded, body);
            }
            let both = [accepts, has_no_padding(tracks, logic)];
            accepts = logic.and(both);
        }
        let later = self.last.as_ref().map(|last| comes_after(last, tracks, logic));
        let defined = logic.and(later.into_iter().chain([accepts]));
        *claims = vec![Claim { defined, truth: logic.constant(true), start: Start::DontCare }];
        exports.clear();
    }
}

/// The word is empty, or its last position is some variable's value or an element of it.
fn has_no_padding(tracks: &[Track], logic: &mut Logic) -> Formula {
    let last = Position::of(tracks.len() as Var);
    let mut cases = vec![!logic.fits(Position::at(0))];
    let mut members = Vec::new();
    for (var, track) in (0..).zip(tracks) {
        match track.order {
            Order::Boolean => {}
            Order::First => cases.push(!logic.fits(Position::of(var).plus(1))),
            Order::Second | Order::Integer => members.push(logic.member(last, var)),
        }
    }
    let both = [logic.or(members), !logic.fits(last.plus(1))];
    let body = logic.and(both);
    cases.push(logic.exists(&[(tracks.len() as Var, Order::First)], Reach::Word, body));
    logic.or(cases)
}

/// The word is longer than this one, or as long and has a 1 at the first bit where the two differ.
fn comes_after(word: &Word, tracks: &[Track], logic: &mut Logic) -> Formula {
    // From the last bit backwards: any of these makes the rest of the word greater.
    let mut greater = Vec::new();
    for letter in (0..word.letters()).rev() {
        for (var, track) in tracks.iter().enumerate().rev() {
            let position = letter.checked_sub(1).map(|position| Position::at(position as u64));
            let bit = match (track.order, position) {
                (Order::Boolean | Order::Integer, None) => logic.atom(Atom::Boolean, &[var as Var]),
                (Order::First, Some(position)) => logic.equal(Position::of(var as Var), position),
                (Order::Second | Order::Integer, Some(position)) => logic.member(position, var as Var),
                _ => continue,
            };
            if word.letter(letter)[var] == Some(true) {
                let rest = logic.or(std::mem::take(&mut greater));
                greater.push(logic.and([bit, rest]));
            } else {
                greater.push(bit);
            }
        }
    }
    let length = word.letters() as u64 - 1;
    let is_as_long = length.checked_sub(1).map(|last| logic.fits(Position::at(last)));
    greater.push(logic.fits(Position::at(length)));
    let greater = logic.or(greater);
    logic.and(is_as_long.into_iter().chain([greater]))
}
