//! Whether two problems over trees mean the same.

use std::sync::Arc;

use super::distinguish::join;
use super::words::solve;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::base::sorts::{Mark, Order, Track};
use crate::logic::{Atom, Claim, Formula, Problem, Start, Var};
use crate::schedule::options::{Options, WantAutomaton};
use crate::tree::{Example, Region};

/// A tree of least depth on which two problems disagree.
pub struct Difference {
    /// The left problem's variables, then those that only the right one has.
    pub tracks: Vec<Track>,
    pub tree: Example,
    /// What the left and the right problem say of the tree.
    pub marks: [Mark; 2],
}

/// As [over words](super::distinguish::distinguish). The guides must have one shape, and a name one order and one region.
pub fn distinguish(
    sides: [&Problem; 2],
    implies: bool,
    options: &Options,
    limits: &Arc<Limits>,
) -> Result<Option<Difference>, Error> {
    let mut both = join(sides, limits)?;
    let (tracks, logic) = (both.tracks.clone(), &mut both.logic);
    let defined = [0, 1].map(|side| both.claims[side].defined.clone());
    let accepted = [0, 1].map(|side| logic.and(both.claims[side].formulas()));
    let differ = if implies {
        logic.and([accepted[0].clone(), !accepted[1].clone()])
    } else {
        let same = [&defined, &accepted].map(|[left, right]| logic.iff(left.clone(), right.clone()));
        !logic.and(same)
    };

    // Four further Booleans carry each side's mark into the example, so that no side needs an automaton of its own.
    let mut conjuncts: Vec<Formula> = vec![differ];
    for fact in defined.into_iter().chain(accepted) {
        let name = logic.atom(Atom::Boolean, &[both.tracks.len() as Var]);
        conjuncts.push(logic.iff(name, fact));
        both.tracks.push(Track { name: format!("#{}", both.tracks.len()), order: Order::Boolean });
        both.regions.push(Region::default());
    }
    let claim = Claim { defined: logic.and(conjuncts), truth: logic.constant(true), start: Start::DontCare };
    both.claims = vec![claim];

    let solution = solve(both, &Options { whole: WantAutomaton::Never, ..options.clone() }, limits)?;
    let Some(mut tree) = solution.trees.and_then(|mut trees| trees.answers.remove(0).satisfying_example) else {
        return Ok(None);
    };
    let facts = tree.booleans.split_off(tracks.len());
    tree.nodes.iter_mut().for_each(|node| node.label.truncate(tracks.len()));
    let mark =
        |side: usize| if facts[side] == Some(true) { Mark::of(facts[2 + side] == Some(true)) } else { Mark::DontCare };
    Ok(Some(Difference { tracks, tree, marks: [0, 1].map(mark) }))
}
