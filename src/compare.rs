//! Lines up two problems from any languages, so that they can be told apart.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{ErrorKind, Fault, quoted};
use crate::input::Language;
use crate::limits::Watch;
use crate::logic::{Position, Problem};
use crate::solve::{self, Difference, Options, Stopped};

/// Two problems in which variables of one name have one order.
pub struct Pair {
    sides: [Problem; 2],
    /// One side is LTLf, so words are traces and the empty one does not count.
    pub traces: bool,
}

impl Pair {
    pub fn new(left: (Problem, Language), right: (Problem, Language)) -> Result<Pair, Fault> {
        let (mut sides, is_ltlf) = ([left.0, right.0], [left.1, right.1].map(|language| language == Language::Ltlf));
        match (&mut sides, is_ltlf) {
            ([ltlf, other], [true, false]) | ([other, ltlf], [false, true]) => adopt_capitals(ltlf, other),
            _ => {}
        }
        let orders: FxHashMap<_, _> = sides[0].tracks.iter().map(|track| (&track.name, track.order)).collect();
        for track in &sides[1].tracks {
            if let Some(&order) = orders.get(&track.name).filter(|&&order| order != track.order) {
                let (name, left, right) = (quoted(&track.name), order as u8, track.order as u8);
                let message = format!("{name} is a `var{left}` in the first input and a `var{right}` in the second");
                return Err(Fault::new(ErrorKind::Meaning, message, None));
            }
        }
        let traces = is_ltlf.contains(&true);
        for Problem { claims, logic, .. } in sides.iter_mut().filter(|_| traces) {
            let non_empty = logic.fits(Position::at(0));
            claims[0].defined = logic.and([claims[0].defined.clone(), non_empty]);
        }
        Ok(Pair { sides, traces })
    }

    pub fn distinguish(
        self,
        implies: bool,
        options: &Options,
        watch: &Arc<Watch>,
    ) -> Result<Option<Difference>, Stopped> {
        let [left, right] = self.sides;
        solve::distinguish(left, right, implies, options, watch)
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
