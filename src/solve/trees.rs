//! Solving over trees: from the scheduler's tables to examples and automata.

use std::sync::Arc;

use super::solution::{Solution, TreeAnswer, TreeSolution, sort_out};
use crate::base::error::Error;
use crate::base::limits::{Limits, Meter};
use crate::base::sorts::{Order, Track};
use crate::base::tuning::schedule::GENEROUS_AMOUNT;
use crate::logic::Problem;
use crate::schedule::options::{Options, WantAutomaton};
use crate::schedule::trees::Trees;
use crate::schedule::view::View;
use crate::schedule::{Decision, Engine, Question};
use crate::tree::{Factor, Guide, Region, Table, Verdict};

pub(super) fn solve(
    mut problem: Problem,
    guide: Arc<Guide>,
    options: &Options,
    limits: &Arc<Limits>,
) -> Result<Solution, Error> {
    let questions = Question::all_of(&mut problem, options)?;
    let trees = Trees { guide: guide.clone(), is_eager: options.budget.is_some() };
    let mut engine = Engine::new(&trees, &mut problem.logic, questions, options, limits);
    let mut exports = Vec::new();
    let results = engine.decide_all(|place, decision| {
        let Decision::Table { view, certain } = decision else { unreachable!("no search runs over trees") };
        let meter = &mut Meter::new(limits);
        if let Some(place) = place.checked_sub(problem.claims.len()) {
            let export = &problem.exports[place];
            let mut tracks = export.tracks.clone();
            let idle_positions = export.idle_tracks.iter().filter(|&&at| export.tracks[at].order == Order::First);
            idle_positions.for_each(|&at| tracks[at].order = Order::Second);
            let mut automaton = verdict(&guide, view, &tracks, &export.regions).automaton(meter)?;
            automaton.tracks.clone_from(&export.tracks);
            automaton.tree_tracks.clone_from(&export.tree_tracks);
            exports.push((place, export.path.clone(), automaton));
            return Ok(None);
        }
        let (verdict, claim) = (verdict(&guide, view, &problem.tracks, &problem.regions), &problem.claims[place]);
        let mentions = |var| claim.defined.mentions(var) || claim.truth.mentions(var);
        let ([counter_example, satisfying_example], built) = verdict.examples(mentions, meter)?;
        let automaton = match (built, options.whole) {
            _ if !certain => None,
            (Some(automaton), _) => Some(automaton),
            (None, WantAutomaton::Always) => Some(verdict.automaton(meter)?),
            (None, WantAutomaton::IfFeasible) => {
                meter.allow(GENEROUS_AMOUNT);
                verdict.automaton(meter).ok()
            }
            (None, WantAutomaton::IfCheap | WantAutomaton::Never) => None,
        };
        Ok(Some(TreeAnswer { counter_example, satisfying_example, automaton }))
    });
    let statistics = engine.into_statistics();
    let (answers, unanswered) = sort_out(results, problem.claims.len(), options)?;
    exports.sort_by_key(|export| export.0);
    let exports = exports.into_iter().map(|(_, path, automaton)| (path, automaton)).collect();
    let trees = Some(TreeSolution { guide, answers, exports });
    let tracks = std::mem::take(&mut problem.tracks);
    Ok(Solution { tracks, answers: Vec::new(), exports: Vec::new(), trees, unanswered, statistics })
}

fn verdict(guide: &Arc<Guide>, view: View<Table>, tracks: &[Track], regions: &[Region]) -> Verdict {
    let factor = Factor { tracks: view.vars.to_vec(), table: Arc::new(view.into_unsigned_table()) };
    Verdict::new(guide, factor, tracks, regions)
}
