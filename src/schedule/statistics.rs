//! The account of a run: what each lane, each operation and each subformula cost, whether or not the work was of use.

use std::iter::Sum;
use std::ops::AddAssign;
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::policy::{ByLane, Lane};
use super::task::Operation;
use crate::base::levers::Levers;
use crate::base::span::Span;

#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub work: u64,
    /// Summed over the threads.
    pub time: Duration,
}

impl AddAssign for Cost {
    fn add_assign(&mut self, other: Cost) {
        self.work += other.work;
        self.time += other.time;
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Cost>>(costs: I) -> Cost {
        let mut total = Cost::default();
        costs.for_each(|cost| total += cost);
        total
    }
}

/// One finished tabulation.
#[derive(Clone, Debug)]
pub struct Tabulation {
    pub operation: Operation,
    pub lane: Lane,
    pub origin: Option<Span>,
    /// States and inner diagram nodes, before and after minimisation.
    pub built: (usize, usize),
    pub minimal: (usize, usize),
    /// The table, of whichever kind. Its tracks are the subformula's free variables, in order.
    pub table: Option<Arc<dyn std::any::Any + Send + Sync>>,
}

#[derive(Clone, Debug, Default)]
pub struct Statistics {
    /// By [`Operation`]: how many tabulations were finished, or how many searches were run.
    counts: [u64; Operation::ALL.len()],
    operations: [Cost; Operation::ALL.len()],
    pub lanes: ByLane<Cost>,
    /// Only if steps are recorded.
    pub subformulas: FxHashMap<Span, Cost>,
    pub steps: Vec<Tabulation>,
    /// States and inner diagram nodes of the largest minimal table.
    pub largest: (usize, usize),
    pub levers: Levers,
}

impl Statistics {
    /// The account of a run that only searched.
    pub fn of_searches(searches: u64, work: u64) -> Statistics {
        let mut statistics = Statistics::default();
        statistics.counts[Operation::Search as usize] = searches;
        statistics.charge(Lane::Shortcuts, Some(Operation::Search), None, Cost { work, time: Duration::ZERO });
        statistics
    }

    pub fn count(&self, operation: Operation) -> u64 {
        self.counts[operation as usize]
    }

    pub fn cost(&self, operation: Operation) -> Cost {
        self.operations[operation as usize]
    }

    /// All the work of all lanes. On one thread it is the same in every run.
    pub fn work(&self) -> u64 {
        self.lanes.0.iter().map(|cost| cost.work).sum()
    }

    /// What [`Statistics::subformulas`] leaves out.
    pub fn of_no_subformula(&self) -> Cost {
        let (all, placed): (Cost, Cost) = (self.lanes.0.into_iter().sum(), self.subformulas.values().copied().sum());
        Cost { work: all.work - placed.work, time: all.time.saturating_sub(placed.time) }
    }

    /// `operation` is `None` for work on the plans themselves.
    pub(super) fn charge(&mut self, lane: Lane, operation: Option<Operation>, place: Option<Span>, cost: Cost) {
        self.lanes[lane] += cost;
        if let Some(operation) = operation {
            self.operations[operation as usize] += cost;
        }
        if let Some(place) = place {
            *self.subformulas.entry(place).or_default() += cost;
        }
    }

    pub(super) fn note_finished(&mut self, operation: Operation, dimensions: (usize, usize)) {
        self.counts[operation as usize] += 1;
        self.largest = self.largest.max(dimensions);
    }
}
