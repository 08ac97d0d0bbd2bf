//! Solving over trees: from the scheduler's tables to examples and automata.

use std::sync::Arc;

use super::solution::{Solution, TreeAnswer, TreeSolution, sort_out};
use crate::base::error::Error;
use crate::base::limits::{Limits, Meter, Stop};
use crate::base::sorts::{Mark, Track};
use crate::logic::Problem;
use crate::schedule::options::Options;
use crate::schedule::trees::Trees;
use crate::schedule::view::View;
use crate::schedule::{Decision, Engine, Question};
use crate::tree::{Automaton, Computation, Factor, Guide, Region, Table};

pub(super) fn solve(
    mut problem: Problem,
    guide: Arc<Guide>,
    options: &Options,
    limits: &Arc<Limits>,
) -> Result<Solution, Error> {
    let (questions, trees) = (Question::all_of(&mut problem, options)?, Trees(guide.clone()));
    let mut engine = Engine::new(&trees, &mut problem.logic, questions, options, limits);
    let mut exports = Vec::new();
    let results = engine.decide_all(|place, decision| {
        let Decision::Table { view, certain } = decision else { unreachable!("no search runs over trees") };
        if let Some(place) = place.checked_sub(problem.claims.len()) {
            let export = &problem.exports[place];
            let mut automaton = finish(&guide, view, &export.tracks, &export.regions, limits)?;
            automaton.tree_tracks.clone_from(&export.tree_tracks);
            exports.push((place, export.path.clone(), automaton));
            return Ok(None);
        }
        let automaton = finish(&guide, view, &problem.tracks, &problem.regions, limits)?;
        let [counter_example, satisfying_example] = [Mark::Reject, Mark::Accept].map(|mark| automaton.example(mark));
        Ok(Some(TreeAnswer { counter_example, satisfying_example, automaton: certain.then_some(automaton) }))
    });
    let statistics = engine.into_statistics();
    let (answers, unanswered) = sort_out(results, problem.claims.len(), options)?;
    exports.sort_by_key(|export| export.0);
    let exports = exports.into_iter().map(|(_, path, automaton)| (path, automaton)).collect();
    let trees = Some(TreeSolution { guide, regions: std::mem::take(&mut problem.regions), answers, exports });
    let tracks = std::mem::take(&mut problem.tracks);
    Ok(Solution { tracks, answers: Vec::new(), exports: Vec::new(), trees, unanswered, statistics })
}

/// Puts each variable on its own track, and makes the mark don't-care unless each first-order one has one value.
fn finish(
    guide: &Arc<Guide>,
    view: View<Table>,
    tracks: &[Track],
    regions: &[Region],
    limits: &Arc<Limits>,
) -> Result<Automaton, Stop> {
    let (meter, orders) = (&mut Meter::new(limits), tracks.iter().map(|track| track.order).collect::<Vec<_>>());
    let verdict = Factor { tracks: view.vars.to_vec(), table: Arc::new(view.into_unsigned_table()) };
    let table = Computation::finished(guide, verdict, &orders, regions).run(meter)?;
    Automaton::new(guide.clone(), tracks.to_vec(), table, meter)
}
