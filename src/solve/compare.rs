//! Lines up two problems from any languages, so that they can be told apart.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::assignment::Assignment;
use super::legend::Legend;
use super::stages::{Posing, problem_of};
use super::{distinguish, distinguish_trees};
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::limits::Limits;
use crate::base::sorts::{Mark, Order, Track};
use crate::front::input::{Input, Language};
use crate::front::mona::check::program::Program;
use crate::logic::{Position, Problem};
use crate::schedule::options::Options;

/// A least word or tree on which two problems disagree.
pub struct Difference {
    /// The left problem's variables, then those that only the right one has.
    pub tracks: Vec<Track>,
    pub example: Assignment,
    /// What the left and the right problem say of the example.
    pub marks: [Mark; 2],
}

/// Two problems that read the same words or trees, in which variables of one name have one order.
pub struct Pair {
    sides: [Problem; 2],
    programs: [Arc<Program>; 2],
    /// Whether a word is an LTLf trace.
    pub traces: bool,
    /// Whether one side reads as binary numbers what the other reads as sets.
    pub naturals: bool,
}

impl Pair {
    /// Beside LTLf, words are traces and the empty one does not count. Beside a logic of sets, numbers are naturals.
    pub fn new(inputs: [&Input; 2], options: &Options, limits: &Arc<Limits>) -> Result<Pair, Error> {
        check_guides(inputs)?;
        let is_ltlf = inputs.map(|input| input.language == Language::Ltlf);
        let naturals = inputs[0].has_integers() != inputs[1].has_integers();
        let problem = |side: usize| problem_of(inputs[side], Posing { naturals, ..Posing::default() }, options, limits);
        let mut sides = [problem(0)?, problem(1)?];
        match (&mut sides, is_ltlf) {
            ([ltlf, other], [true, false]) | ([other, ltlf], [false, true]) => adopt_capitals(ltlf, other),
            _ => {}
        }
        let orders: FxHashMap<_, _> = sides[0].tracks.iter().map(|track| (&track.name, track.order)).collect();
        for track in &sides[1].tracks {
            if let Some(&order) = orders.get(&track.name).filter(|&&order| order != track.order) {
                let [left, right] = [0, 1].map(|side| match ([order, track.order][side], inputs[side].language) {
                    (Order::Boolean, Language::Smtlib) => "a `Bool`".to_owned(),
                    (_, Language::Smtlib) => "an `Int`".to_owned(),
                    (order, _) => format!("a `var{}`", order.number()),
                });
                let message = format!("{} is {left} in the first input and {right} in the second", quoted(&track.name));
                return Err(Error::new(ErrorKind::Meaning, message, None));
            }
        }
        check_regions(&sides)?;
        let traces = is_ltlf.contains(&true);
        for Problem { claims, logic, .. } in sides.iter_mut().filter(|_| traces) {
            let non_empty = logic.fits(Position::at(0));
            claims[0].defined = logic.and([claims[0].defined.clone(), non_empty]);
        }
        Ok(Pair { sides, programs: inputs.map(|input| input.program.clone()), traces, naturals })
    }

    pub fn distinguish(
        self,
        implies: bool,
        options: &Options,
        limits: &Arc<Limits>,
    ) -> Result<Option<Difference>, Error> {
        let [left, right] = self.sides;
        let Some(guide) = &left.logic.guide else {
            let found = distinguish::distinguish(left, right, implies, options, limits)?;
            return Ok(found.map(|distinguish::Difference { tracks, word, marks }| Difference {
                example: Assignment::of_word(&tracks, word),
                tracks,
                marks,
            }));
        };
        let found = distinguish_trees::distinguish([&left, &right], implies, options, limits)?;
        let Some(distinguish_trees::Difference { tracks, tree, marks }) = found else { return Ok(None) };
        let legend = Arc::new(Legend::new(guide, &tracks, &[&self.programs[0], &self.programs[1]]));
        Ok(Some(Difference { example: Assignment::of_tree(&legend, tree)?, tracks, marks }))
    }
}

/// Both inputs must speak of words, or both of trees of one shape.
fn check_guides(inputs: [&Input; 2]) -> Result<(), Error> {
    let misfit = match inputs.map(|input| input.program.trees.as_ref()) {
        [Some(_), None] => "the first input speaks of trees, and the second of words",
        [None, Some(_)] => "the first input speaks of words, and the second of trees",
        [Some(left), Some(right)] if !left.guide.has_shape_of(&right.guide) => {
            "the two inputs have different guides, universes or types, so they do not read the same trees"
        }
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::Meaning, misfit, None))
}

/// Over trees, variables of one name must range over the same nodes.
fn check_regions([left, right]: &[Problem; 2]) -> Result<(), Error> {
    let regions: FxHashMap<_, _> = left.tracks.iter().map(|track| &track.name).zip(&left.regions).collect();
    for (track, region) in right.tracks.iter().zip(&right.regions) {
        if regions.get(&track.name).is_some_and(|&other| other != region) {
            let message = format!("{} lies in different universes in the two inputs", quoted(&track.name));
            return Err(Error::new(ErrorKind::Meaning, message, None));
        }
    }
    Ok(())
}

/// LTLf tools write the proposition `p` as the variable `P`. Renames `p` where that is its only match.
fn adopt_capitals(ltlf: &mut Problem, other: &Problem) {
    let theirs: FxHashSet<_> = other.tracks.iter().map(|track| &track.name).collect();
    let mut taken: FxHashSet<_> = ltlf.tracks.iter().map(|track| track.name.clone()).collect();
    for track in &mut ltlf.tracks {
        let capitals = track.name.to_uppercase();
        if !theirs.contains(&track.name) && theirs.contains(&capitals) && taken.insert(capitals.clone()) {
            track.name = capitals;
        }
    }
}
