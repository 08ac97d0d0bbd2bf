//! The searches of a claim that is a temporal formula, as tasks.

use std::sync::Arc;

use super::tables::Exploration;
use super::task::{BoxedTask, Operation, Outcome, Task};
use crate::base::limits::{Meter, Stop};
use crate::derivative::temporal::{TemporalClaim, least_word_by_progression, least_word_by_unrolling};
use crate::derivative::{Arena, Futurization};
use crate::word::Table;

pub struct TemporalSearch {
    claim: Arc<TemporalClaim>,
    accepted: bool,
    how: Exploration,
    arena: Arena,
}

impl TemporalSearch {
    pub fn boxed(claim: Arc<TemporalClaim>, accepted: bool, how: Exploration, meter: Meter) -> BoxedTask<Table> {
        Box::new(TemporalSearch { claim, accepted, how, arena: Arena::new(meter, Futurization::ForwardSearch) })
    }
}

impl Task<Table> for TemporalSearch {
    fn operation(&self) -> Operation {
        Operation::Search
    }

    fn meter(&mut self) -> &mut Meter {
        self.arena.meter()
    }

    fn run(&mut self) -> Result<Outcome<Table>, Stop> {
        Ok(Outcome::Example(match self.how {
            Exploration::Deepening => Some(least_word_by_unrolling(&self.claim, self.accepted, self.arena.meter())?),
            _ => least_word_by_progression(&mut self.arena, &self.claim, self.accepted)?,
        }))
    }
}
