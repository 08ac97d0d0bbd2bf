//! A unit of work that owns all it needs, so that any thread can run it for a while and hand it back.

use std::time::{Duration, Instant};

use super::view::View;
use crate::base::limits::{Meter, Stop};
use crate::base::sorts::Mark;
use crate::derivative::{Arena, Closure, Counter, Id, Sparse, deepen, least_word};
use crate::logic::{Atom, Vars, rank, union};
use crate::word::Table;
use crate::word::product::{Factor, Product};

pub struct Task {
    stage: Stage,
    /// The variable on each track of the result.
    vars: Vars,
    /// The operands of a conjunction.
    factors: Option<[View; 2]>,
    pub operation: &'static str,
    /// States and nodes before minimisation.
    pub built: (usize, usize),
    pub time: Duration,
}

enum Stage {
    Atom(Counter, Meter),
    Product(Product, [View; 2], Meter),
    Closure(Closure),
    Minimise(Table, Meter),
    /// By iterative deepening if `true`, and else breadth-first.
    Search(Arena, Id, bool),
}

pub enum Outcome {
    Table(View),
    Word(Option<Sparse>),
}

impl Task {
    pub fn atom(atom: Atom, tracks: Vars, meter: Meter) -> Task {
        let vars = (0..tracks.len() as u32).collect();
        Task::new(Stage::Atom(Counter::new(atom, tracks), meter), vars, "Atom")
    }

    pub fn product(views: [View; 2], combine: impl Fn(bool, bool) -> Mark, meter: Meter) -> Task {
        let vars = union(views.iter().map(|view| &view.vars));
        let combine = |left, right| combine(views[0].holds(left), views[1].holds(right));
        let product = Product::new([&views[0].table, &views[1].table], combine);
        let views = views.map(|view| View { vars: view.vars.iter().map(|&var| rank(&vars, var)).collect(), ..view });
        Task::new(Stage::Product(product, views, meter), vars, "Product")
    }

    pub fn conjunction(views: [View; 2], meter: Meter) -> Task {
        let task = Task::product(views, |left, right| Mark::of(left && right), meter);
        let factors = if let Stage::Product(_, views, _) = &task.stage { Some(views.clone()) } else { None };
        Task { factors, ..task }
    }

    pub fn closure(arena: Arena, formula: Id, arity: usize, operation: &'static str) -> Task {
        Task::new(Stage::Closure(Closure::new(arena, formula)), (0..arity as u32).collect(), operation)
    }

    pub fn pruning_from(mut self, states: usize) -> Task {
        if let Stage::Closure(closure) = &mut self.stage {
            closure.prune_from(states);
        }
        self
    }

    pub fn minimise(table: Table, vars: Vars, meter: Meter, operation: &'static str) -> Task {
        Task::new(Stage::Minimise(table, meter), vars, operation)
    }

    pub fn search(arena: Arena, formula: Id, deepens: bool) -> Task {
        Task::new(Stage::Search(arena, formula, deepens), Vars::new(), "Search")
    }

    fn new(stage: Stage, vars: Vars, operation: &'static str) -> Task {
        Task { stage, vars, factors: None, operation, built: (0, 0), time: Duration::ZERO }
    }

    pub fn meter(&mut self) -> &mut Meter {
        match &mut self.stage {
            Stage::Atom(_, meter) | Stage::Product(_, _, meter) | Stage::Minimise(_, meter) => meter,
            Stage::Closure(closure) => closure.meter(),
            Stage::Search(arena, ..) => arena.meter(),
        }
    }

    /// Works on for `budget` units. After any failure a tabulation can go on from where it was.
    pub fn run(&mut self, budget: u64) -> Result<Outcome, Stop> {
        let started = Instant::now();
        let outcome = self.advance(budget);
        self.time += started.elapsed();
        outcome
    }

    fn advance(&mut self, budget: u64) -> Result<Outcome, Stop> {
        self.meter().allow(budget);
        let table = match &mut self.stage {
            Stage::Product(product, views, meter) => {
                product.run(&views.each_ref().map(|view| Factor { table: &view.table, tracks: &view.vars }), meter)?
            }
            Stage::Atom(counter, meter) => counter.run(meter)?,
            Stage::Closure(closure) => closure.run()?,
            Stage::Search(arena, formula, true) => {
                return Ok(Outcome::Word(Some(deepen(arena, *formula, budget)?)));
            }
            Stage::Search(arena, formula, false) => return least_word(arena, *formula).map(Outcome::Word),
            Stage::Minimise(table, meter) => {
                // This costs little more than building the table did, so no budget interrupts it.
                meter.allow(u64::MAX);
                self.built = (table.states(), table.nodes.len());
                let minimal = table.minimised(meter)?;
                let view = View::new(minimal, |track| self.vars[track as usize], meter.limits());
                return Ok(Outcome::Table(view.with_factors(self.factors.take(), self.vars.len())));
            }
        };
        let fresh = Meter::new(self.meter().limits());
        self.stage = Stage::Minimise(table, std::mem::replace(self.meter(), fresh));
        self.advance(0)
    }
}
