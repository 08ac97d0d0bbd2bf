//! Lines up two problems from any languages, so that they can be told apart.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::distinguish::{Difference, distinguish};
use super::stages::{Posing, problem_of};
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::limits::Limits;
use crate::base::sorts::Order;
use crate::front::input::{Input, Language};
use crate::logic::{Position, Problem};
use crate::schedule::options::Options;

/// Two problems in which variables of one name have one order.
pub struct Pair {
    sides: [Problem; 2],
    /// Whether a word is an LTLf trace.
    pub traces: bool,
    /// Whether one side reads as binary numbers what the other reads as sets.
    pub naturals: bool,
}

impl Pair {
    /// Beside LTLf, words are traces and the empty one does not count. Beside a logic of sets, numbers are naturals.
    pub fn new(inputs: [&Input; 2], options: &Options, limits: &Arc<Limits>) -> Result<Pair, Error> {
        if inputs.iter().any(|input| input.program.trees.is_some()) {
            return Err(Error::new(ErrorKind::Unsupported, "tree mode is not supported", None));
        }
        let is_ltlf = inputs.map(|input| input.language == Language::Ltlf);
        let naturals = inputs.iter().filter(|input| input.language == Language::Smtlib).count() == 1;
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
                return Err(Error::new(ErrorKind::Meaning, message, None).into());
            }
        }
        let traces = is_ltlf.contains(&true);
        for Problem { claims, logic, .. } in sides.iter_mut().filter(|_| traces) {
            let non_empty = logic.fits(Position::at(0));
            claims[0].defined = logic.and([claims[0].defined.clone(), non_empty]);
        }
        Ok(Pair { sides, traces, naturals })
    }

    pub fn distinguish(
        self,
        implies: bool,
        options: &Options,
        limits: &Arc<Limits>,
    ) -> Result<Option<Difference>, Error> {
        let [left, right] = self.sides;
        distinguish(left, right, implies, options, limits)
    }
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
