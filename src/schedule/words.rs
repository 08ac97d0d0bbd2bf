//! Tables over words, as the scheduler sees them.

use std::sync::Arc;

use super::embed::{embed, embed_each};
use super::goal::{Goals, Use};
use super::options::{Options, Strategy};
use super::tables::{Connective, Exploration, Tables};
use super::task::{BoxedTask, Operation};
use super::temporal_task::TemporalSearch;
use super::view::View;
use super::word_task::{Stage, WordTask, holds};
use crate::base::limits::{Meter, Stop};
use crate::base::sorts::Mark;
use crate::base::tuning::derivative::LONGEST_FIXPOINT;
use crate::bdd::Edge;
use crate::derivative::temporal::TemporalClaim;
use crate::derivative::{Arena, Closure, Counter, Futurization};
use crate::logic::{Atom, Block, Reach, Var, Vars, rank, union};
use crate::word::Table;
use crate::word::product::Product;
use crate::word::projection::{Projection, Race};

pub struct Words {
    futurization: Futurization,
    /// Projections try all their methods from the start, so that small programs use them.
    is_eager: bool,
}

impl Words {
    pub fn new(options: &Options) -> Words {
        let futurization = if options.strategy == Strategy::Lazy {
            Futurization::RightDerivatives { patience: LONGEST_FIXPOINT }
        } else {
            Futurization::ForwardSearch
        };
        Words { futurization, is_eager: options.budget.is_some() }
    }
}

impl Tables for Words {
    type Table = Table;

    fn constant(&self, value: bool) -> Table {
        Table { nodes: Vec::new(), rows: vec![Edge::leaf(1); 2], marks: vec![Mark::DontCare, Mark::of(value)] }
    }

    fn atom(&self, atom: &Atom, arguments: &Vars, meter: Meter) -> Result<BoxedTask<Table>, Stop> {
        let stage = if let Atom::Linear(_) | Atom::Table(_) = atom {
            let mut arena = Arena::new(meter, self.futurization);
            let formula = arena.atom(atom, arguments.clone());
            Stage::Closure(Box::new(Closure::new(arena, formula)))
        } else {
            Stage::Atom(Counter::new(atom.clone(), arguments.clone()), meter)
        };
        Ok(WordTask::boxed(Operation::Atom, stage, union([arguments])))
    }

    fn product(&self, operands: [View<Table>; 2], connective: Connective, meter: Meter) -> BoxedTask<Table> {
        let vars = union(operands.iter().map(|view| &view.vars));
        let [left, right] = &operands;
        if connective == Connective::Verdict {
            let is_total = left.constant() == Some(true);
            if is_total || says_only_that_a_position_exists(left) && right.table.rows[0].is_leaf() {
                let [_, accepted] = operands;
                let stage = Stage::Verdict { accepted: Some(accepted), ignores_empty_word: !is_total, meter };
                return WordTask::boxed(Operation::Product, stage, vars);
            }
        }
        let combine = |left_mark, right_mark| match (connective, holds(left, left_mark), holds(right, right_mark)) {
            (Connective::And, left, right) => Mark::of(left && right),
            (Connective::Iff, left, right) => Mark::of(left == right),
            (Connective::Verdict, true, accepted) => Mark::of(accepted),
            (Connective::Verdict, false, _) => Mark::DontCare,
        };
        let product = Product::new([&left.table, &right.table], combine);
        let operands = operands.map(|view| view.renamed(|var| rank(&vars, var)));
        WordTask::boxed(Operation::Product, Stage::Product(product, operands, meter), vars)
    }

    fn futurize(&self, block: &Block, body: View<Table>, meter: Meter) -> Option<BoxedTask<Table>> {
        let vars = body.vars.clone();
        let may_be_one = bound_tracks(block, &body).collect();
        let stage = Stage::Futurize { body: Some(body), may_be_one, pads: block.reach == Reach::Unbounded, meter };
        Some(WordTask::boxed(Operation::Futurization, stage, vars))
    }

    fn project(
        &self,
        block: &Block,
        body: View<Table>,
        as_written: bool,
        meter: Meter,
    ) -> Result<BoxedTask<Table>, Stop> {
        let (table, bound) = (body.table.shared.clone(), bound_tracks(block, &body).collect());
        let stage = match as_written {
            true => Stage::Race(Box::new(Race::new(table, bound, self.is_eager)), meter),
            false => Stage::Subsets(Box::new(Projection::new(table, bound, self.is_eager)), meter),
        };
        Ok(WordTask::boxed(Operation::Projection, stage, body.vars))
    }

    fn prefix(&self, body: View<Table>, meter: Meter) -> BoxedTask<Table> {
        let (vars, may_be_one) = (body.vars.clone(), vec![true; body.vars.len()]);
        WordTask::boxed(Operation::Prefix, Stage::Futurize { body: Some(body), may_be_one, pads: true, meter }, vars)
    }

    fn explores(&self, _: Exploration) -> bool {
        true
    }

    fn explore(
        &self,
        goals: &Goals<Table>,
        conjuncts: &[Use],
        how: Exploration,
        meter: Meter,
    ) -> Result<BoxedTask<Table>, Stop> {
        let mut arena = Arena::new(meter, self.futurization);
        let formula = embed(goals, conjuncts, how == Exploration::Deepening, &mut arena)?;
        let tracks = conjuncts.iter().filter_map(|used| used.vars.last()).max().map_or(0, |last: &Var| last + 1);
        Ok(match how {
            Exploration::Closure => {
                let stage = Stage::Closure(Box::new(Closure::new(arena, formula)));
                WordTask::boxed(Operation::Closure, stage, (0..tracks).collect())
            }
            _ => {
                let stage = Stage::Search { arena: Box::new(arena), formula, deepens: how == Exploration::Deepening };
                WordTask::boxed(Operation::Search, stage, Vars::new())
            }
        })
    }

    fn explore_temporal(
        &self,
        claim: Arc<TemporalClaim>,
        accepted: bool,
        how: Exploration,
        meter: Meter,
    ) -> Result<BoxedTask<Table>, Stop> {
        Ok(TemporalSearch::boxed(claim, accepted, how, meter))
    }

    fn compare(
        &self,
        goals: &Goals<Table>,
        context: &Use,
        sides: &[[Use; 2]; 2],
        meter: Meter,
    ) -> Result<BoxedTask<Table>, Stop> {
        let mut arena = Box::new(Arena::new(meter, self.futurization));
        let ids =
            embed_each(goals, &[sides.as_flattened(), std::slice::from_ref(context)].concat(), false, &mut arena)?;
        let stage = Stage::Comparison { arena, context: ids[4], sides: [[ids[0], ids[1]], [ids[2], ids[3]]] };
        Ok(WordTask::boxed(Operation::Search, stage, Vars::new()))
    }
}

fn bound_tracks(block: &Block, body: &View<Table>) -> impl Iterator<Item = bool> {
    body.vars.iter().map(|&var| block.slots[var as usize].is_some())
}

fn says_only_that_a_position_exists(view: &View<Table>) -> bool {
    view.vars.is_empty() && view.table.states() == 3 && view.table.is_sink(2) && holds(view, view.table.marks[2])
}
