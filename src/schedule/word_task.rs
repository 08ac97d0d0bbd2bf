//! The tasks on tables over words. Most build a table and then minimise it.
//!
//! A finished table's start state is don't-care, and the target of no letter.

use super::task::{BoxedTask, Operation, Outcome, Task};
use super::view::{self, View};
use crate::base::limits::{Meter, Stop};
use crate::base::sorts::Mark;
use crate::base::tuning::schedule::FUTURIZED_NODES_PER_UNIT;
use crate::derivative::{Arena, Closure, Counter, Id, Sparse, deepen, least_difference, least_word};
use crate::logic::Vars;
use crate::word::Table;
use crate::word::product::{Factor, Product};
use crate::word::projection::{Projection, Race};

impl view::Table for Table {
    type Example = Sparse;

    const RACES_BLOCKS: bool = true;

    fn dimensions(&self) -> (usize, usize) {
        (self.states(), self.nodes.len())
    }

    fn bytes(&self) -> usize {
        Table::bytes(self)
    }

    fn constant(&self) -> Option<bool> {
        (self.states() == 2).then(|| self.marks[1] == Mark::Accept)
    }
}

/// Whether the view's formula holds in a state with this mark.
pub fn holds(view: &View<Table>, mark: Mark) -> bool {
    (mark == Mark::Accept) != view.negated
}

/// The table with the view's sign in its marks.
pub fn signed_table(view: View<Table>) -> Table {
    let negated = view.negated;
    let mut table = view.into_unsigned_table();
    if negated {
        table.marks[1..].iter_mut().for_each(|mark| *mark = Mark::of(*mark == Mark::Reject));
    }
    table
}

pub enum Stage {
    Atom(Counter, Meter),
    /// The operands are over the result's tracks.
    Product(Product, [View<Table>; 2], Meter),
    /// A verdict that needs no product, since the claim is defined on all words, or on all but the empty one.
    Verdict {
        accepted: Option<View<Table>>,
        ignores_empty_word: bool,
        meter: Meter,
    },
    /// Moves the sign into the marks and, if it `pads`, accepts wherever letters lead to acceptance that have ones
    /// only on some tracks.
    Futurize {
        body: Option<View<Table>>,
        may_be_one: Vec<bool>,
        pads: bool,
        meter: Meter,
    },
    Subsets(Box<Projection>, Meter),
    Race(Box<Race>, Meter),
    Closure(Box<Closure>),
    Minimise(Table, Meter),
    Search {
        arena: Box<Arena>,
        formula: Id,
        deepens: bool,
    },
    Comparison {
        arena: Box<Arena>,
        context: Id,
        sides: [[Id; 2]; 2],
    },
}

pub struct WordTask {
    operation: Operation,
    stage: Stage,
    /// The variable on each track of the result.
    vars: Vars,
}

impl WordTask {
    pub fn boxed(operation: Operation, stage: Stage, vars: Vars) -> BoxedTask<Table> {
        Box::new(WordTask { operation, stage, vars })
    }

    /// Drops the tracks that a minimal table never tests.
    fn finished(&mut self, mut table: Table, built: (usize, usize)) -> Outcome<Table> {
        let mut ranks = smallvec::SmallVec::<[u32; 32]>::from_elem(0, self.vars.len());
        table.nodes.iter().for_each(|node| ranks[node.track as usize] = 1);
        let mut vars = Vars::new();
        for (&var, rank) in self.vars.iter().zip(&mut ranks) {
            if std::mem::replace(rank, vars.len() as u32) == 1 {
                vars.push(var);
            }
        }
        if vars.len() < ranks.len() {
            table.nodes.iter_mut().for_each(|node| node.track = ranks[node.track as usize]);
        }
        Outcome::Table { view: View::new(table, vars, self.meter().limits()), built }
    }
}

impl Task<Table> for WordTask {
    fn operation(&self) -> Operation {
        self.operation
    }

    fn meter(&mut self) -> &mut Meter {
        match &mut self.stage {
            Stage::Atom(_, meter) | Stage::Product(_, _, meter) | Stage::Subsets(_, meter) => meter,
            Stage::Verdict { meter, .. } | Stage::Futurize { meter, .. } | Stage::Minimise(_, meter) => meter,
            Stage::Race(_, meter) => meter,
            Stage::Closure(closure) => closure.meter(),
            Stage::Search { arena, .. } | Stage::Comparison { arena, .. } => arena.meter(),
        }
    }

    fn run(&mut self) -> Result<Outcome<Table>, Stop> {
        let table = match &mut self.stage {
            Stage::Atom(counter, meter) => counter.run(meter)?,
            Stage::Product(product, views, meter) => {
                product.run(&views.each_ref().map(|view| Factor { table: &view.table, tracks: &view.vars }), meter)?
            }
            Stage::Verdict { accepted, ignores_empty_word, meter } => {
                meter.hold(accepted.as_ref().map_or(0, |accepted| accepted.table.bytes()))?;
                let accepted = accepted.take().expect("this stage is stopped only before it starts");
                let (vars, mut table) = (accepted.vars.clone(), signed_table(accepted));
                if *ignores_empty_word {
                    table.ignore_empty_word();
                }
                let built = view::Table::dimensions(&table);
                return Ok(Outcome::Table { view: View::new(table, vars, meter.limits()), built });
            }
            Stage::Futurize { body, may_be_one, pads, meter } => {
                meter.hold(3 * body.as_ref().map_or(0, |body| body.table.bytes()))?;
                let body = body.take().expect("this stage is stopped only before it starts");
                let built = view::Table::dimensions(&**body.table);
                if !*pads && !body.negated {
                    return Ok(Outcome::Table { view: body, built });
                }
                let (vars, mut table) = (body.vars.clone(), signed_table(body));
                let _ = meter.spend(table.size() / FUTURIZED_NODES_PER_UNIT);
                if !*pads || !table.futurize(|track| may_be_one[track as usize]) {
                    return Ok(Outcome::Table { view: View::new(table, vars, meter.limits()), built });
                }
                table
            }
            Stage::Subsets(projection, meter) => projection.run(meter)?,
            Stage::Race(race, meter) => race.run(meter)?,
            Stage::Closure(closure) => closure.run()?,
            Stage::Search { arena, formula, deepens: true } => {
                let budget = arena.meter().allowance();
                return Ok(Outcome::Example(Some(deepen(arena, *formula, budget)?)));
            }
            Stage::Search { arena, formula, .. } => return least_word(arena, *formula).map(Outcome::Example),
            Stage::Comparison { arena, context, sides } => {
                return least_difference(arena, *context, *sides).map(Outcome::Example);
            }
            Stage::Minimise(table, meter) => {
                // This costs little more than building the table did, so no budget interrupts it.
                meter.allow(u64::MAX);
                let built = view::Table::dimensions(table);
                table.minimise(meter)?;
                let minimal = std::mem::take(table);
                return Ok(self.finished(minimal, built));
            }
        };
        let fresh = Meter::new(self.meter().limits());
        self.stage = Stage::Minimise(table, std::mem::replace(self.meter(), fresh));
        self.run()
    }
}
