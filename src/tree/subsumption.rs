//! When a subset construction looks for a [`Simulation`], and how much work it gives to that.
//!
//! Most projections end with about as many states as they start from, and would only lose. One that outgrows its body
//! shares its work with the search from then on. Sets that come after the search has ended keep their maximal members.

use super::construction::Layout;
use super::guide::Guide;
use super::simulation::{Refinement, Simulation};
use super::table::Table;
use crate::base::limits::{Meter, Stop};
use crate::base::tuning::tree::{SIMULATION_SHARE, SUBSUMPTION_AFTER_STATES};

pub struct Subsumption {
    /// What the meter showed when the projection began.
    began_at: u64,
    /// The work that the search has had, its setting up included.
    work: u64,
    /// Whether the search runs to its end before all else.
    comes_first: bool,
    stage: Stage,
}

enum Stage {
    Waiting,
    Searching(Box<Refinement>),
    Found(Simulation),
}

impl Subsumption {
    pub fn new(body: &Table, comes_first: bool, meter: &Meter) -> Subsumption {
        Subsumption { began_at: meter.spent(), work: Refinement::first_work(body), comes_first, stage: Stage::Waiting }
    }

    pub fn simulation(&self) -> Option<&Simulation> {
        if let Stage::Found(simulation) = &self.stage { Some(simulation) } else { None }
    }

    /// Gives the search its share, if the projection has more `states` in this space than its body.
    pub fn keep_up(
        &mut self,
        (guide, body, is_bound): (&Guide, &Table, &[bool]),
        (at, states): (usize, usize),
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let before = meter.spent();
        let share = if self.comes_first { u64::MAX } else { (before - self.began_at) / SIMULATION_SHARE };
        let Some(share) = share.checked_sub(self.work) else { return Ok(()) };
        let has_outgrown = states > body.spaces[at].states as usize + SUBSUMPTION_AFTER_STATES;
        if (has_outgrown || self.comes_first) && matches!(self.stage, Stage::Waiting) {
            self.stage = Stage::Searching(Box::new(Refinement::new(body, &Layout::of(guide, body.ids.clone()))));
        }
        let Stage::Searching(refinement) = &mut self.stage else { return Ok(()) };
        let holds = refinement.run(body, is_bound, before.saturating_add(share), meter);
        self.work += meter.spent() - before;
        if holds? && let Stage::Searching(refinement) = std::mem::replace(&mut self.stage, Stage::Waiting) {
            self.stage = Stage::Found(refinement.relation);
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        match &self.stage {
            Stage::Waiting => 0,
            Stage::Searching(refinement) => refinement.bytes(),
            Stage::Found(simulation) => simulation.bytes(),
        }
    }
}
