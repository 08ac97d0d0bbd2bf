//! Whether two problems mean the same.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::words::solve;
use crate::base::error::Error;
use crate::base::limits::{Limits, Stop};
use crate::base::sorts::{Mark, Track};
use crate::logic::{Atom, Claim, Formula, Logic, Position, Problem, Start, Var};
use crate::schedule::options::{Options, WantAutomaton};
use crate::word::Word;

/// A least word on which two problems disagree.
#[derive(Clone, Debug)]
pub struct Difference {
    /// The left problem's variables, then those that only the right one has.
    pub tracks: Vec<Track>,
    pub word: Word,
    /// What the left and the right problem say of the word.
    pub marks: [Mark; 2],
}

/// Compares the main formulas, matching variables by name; a name must have the same order on both sides. With
/// `implies`, only a word that the left accepts and the right does not is a difference.
pub fn distinguish(
    left: Problem,
    right: Problem,
    implies: bool,
    options: &Options,
    limits: &Arc<Limits>,
) -> Result<Option<Difference>, Error> {
    let options = Options { whole: WantAutomaton::Never, ..options.clone() };
    let stopped = |reason| Error::stopped(reason, None);
    let mut both = join([&left, &right], limits).map_err(stopped)?;
    let Problem { claims, logic, .. } = &mut both;
    let [accepts_left, accepts_right] =
        [0, 1].map(|side| logic.and([&claims[side].defined, &claims[side].truth].map(Formula::clone)));
    let truth = if implies {
        logic.and([accepts_left, !accepts_right])
    } else {
        let agreements =
            [logic.iff(claims[0].defined.clone(), claims[1].defined.clone()), logic.iff(accepts_left, accepts_right)];
        !logic.and(agreements)
    };
    *claims = vec![Claim { defined: logic.constant(true), truth, start: Start::DontCare }];
    let Some(word) = solve(both, &options, limits)?.answers.remove(0).satisfying_example else { return Ok(None) };

    let mut both = join([&left, &right], limits).map_err(stopped)?;
    let this_word = only(&word, both.tracks.len(), &mut both.logic);
    for claim in &mut both.claims {
        claim.defined = both.logic.and([claim.defined.clone(), this_word.clone()]);
    }
    let solution = solve(both, &options, limits)?;
    let marks = [0, 1].map(|side| match &solution.answers[side] {
        answer if answer.satisfying_example.is_some() => Mark::Accept,
        answer if answer.counter_example.is_some() => Mark::Reject,
        _ => Mark::DontCare,
    });
    Ok(Some(Difference { tracks: solution.tracks, word, marks }))
}

/// One problem with each side's main formula as a claim.
fn join(sides: [&Problem; 2], limits: &Arc<Limits>) -> Result<Problem, Stop> {
    let mut both = Problem {
        tracks: Vec::new(),
        regions: Vec::new(),
        claims: Vec::new(),
        exports: Vec::new(),
        logic: Logic::new(limits),
    };
    let mut by_name = FxHashMap::default();
    for side in sides {
        let mut vars = Vec::new();
        for track in &side.tracks {
            vars.push(*by_name.entry(&track.name).or_insert_with(|| {
                both.tracks.push(track.clone());
                both.tracks.len() as Var - 1
            }));
        }
        let mut adopt = |formula| both.logic.adopt(formula, |var| vars[var as usize]);
        let claim = Claim {
            defined: adopt(&side.claims[0].defined)?,
            truth: adopt(&side.claims[0].truth)?,
            start: Start::DontCare,
        };
        both.claims.push(claim);
    }
    Ok(both)
}

/// The formula that holds of this one word, with 0 for each `X`.
fn only(word: &Word, tracks: usize, logic: &mut Logic) -> Formula {
    let length = word.letters() as u64 - 1;
    let mut conjuncts = vec![!logic.fits(Position::at(length))];
    conjuncts.extend(length.checked_sub(1).map(|last| logic.fits(Position::at(last))));
    for track in 0..tracks {
        let is_one = |letter: u64| word.letter(letter as usize)[track] == Some(true);
        conjuncts.push(logic.atom(Atom::Boolean, &[track as Var]).negated_if(!is_one(0)));
        let (ones, zeros): (Vec<_>, Vec<_>) = (0..length).partition(|&position| is_one(position + 1));
        conjuncts.push(logic.atom(Atom::Pattern { ones: ones.into(), zeros: zeros.into() }, &[track as Var]));
    }
    logic.and(conjuncts)
}
