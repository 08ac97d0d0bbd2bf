//! How much work a tabulation gives to subsumption.
//!
//! Subsumption pays when it turns new states into known ones, so its credit follows that hit rate.

use super::arena::Arena;
use super::id::Id;
use super::subsume::Simulation;
use crate::base::limits::Stop;
use crate::base::tuning::derivative as tuning;

pub struct Pruning {
    simulation: Simulation,
    /// A table of at most this many states is not pruned.
    threshold: usize,
    /// The arena's work up to which credit was granted.
    granted_until: u64,
    /// The credit to save up before the next try, after some was not enough.
    wanted: i64,
    /// How many states were pruned, and how many of those came out as a known state.
    tries: u64,
    hits: u64,
}

impl Pruning {
    pub fn new(threshold: usize) -> Pruning {
        let simulation = Simulation::with_credit(tuning::SUBSUMPTION_FIRST_CREDIT);
        Pruning { simulation, threshold, granted_until: 0, wanted: 0, tries: 0, hits: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.simulation.bytes()
    }

    pub fn applies_with(&self, states: usize) -> bool {
        states > self.threshold
    }

    /// The state without its subsumed disjuncts if the credit covers that, and else the state itself.
    pub fn prune(&mut self, arena: &mut Arena, state: Id, is_known: impl Fn(Id) -> bool) -> Result<Id, Stop> {
        let other_work = arena.meter().spent() - self.granted_until;
        self.simulation.grant(if self.hits * tuning::SUBSUMPTION_TRIES_PER_HIT >= self.tries {
            other_work * tuning::SUBSUMPTION_PAYING_FACTOR
        } else {
            other_work / tuning::SUBSUMPTION_IDLE_DIVISOR
        });
        let credit = self.simulation.credit();
        let is_tried = credit > self.wanted;
        let result = if is_tried { self.simulation.prune(arena, state) } else { Ok(None) };
        self.granted_until = arena.meter().spent();
        let Some(pruned) = result? else {
            if is_tried {
                self.wanted = credit * tuning::SUBSUMPTION_SAVING_FACTOR;
            }
            return Ok(state);
        };
        self.wanted = 0;
        self.tries += 1;
        self.hits += u64::from(is_known(pruned));
        Ok(pruned)
    }
}
