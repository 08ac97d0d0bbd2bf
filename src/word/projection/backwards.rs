//! When a subset construction tries [double reversal](super::reversal) beside itself.
//!
//! That takes time and memory quadratic in the machines, and helps only if the reversed one is small. So it gets a share
//! of the work once the sets outnumber the machine's states, and waits while it would take more than its share of memory.

use super::bits::TILE;
use super::cuts::Cuts;
use super::nfa::Nfa;
use super::reversal::Reversal;
use crate::base::limits::{Meter, Stop};
use crate::base::tuning::word::{
    EAGER_REVERSAL_CREDIT, MEMBERS_PER_UNIT, REVERSAL_BYTES_PER_COLUMN, REVERSAL_FREE_BYTES, REVERSAL_MEMORY_PERCENT,
    REVERSAL_SHARE,
};
use crate::word::table::Table;

#[derive(Default)]
pub struct Backwards {
    reversal: Option<Box<Reversal>>,
    /// The work that may be spent.
    credit: isize,
    /// The room for which the cuts were last found too large.
    too_little: usize,
}

impl Backwards {
    /// One that goes first, for a while.
    pub fn eager() -> Backwards {
        Backwards { credit: EAGER_REVERSAL_CREDIT, ..Backwards::default() }
    }

    pub fn bytes(&self) -> usize {
        self.reversal.as_ref().map_or(0, |reversal| reversal.bytes())
    }

    /// Takes its share of some work on so many sets.
    pub fn earn(&mut self, work: usize, nfa: &Nfa, sets: usize) {
        let (growth, percent) = REVERSAL_SHARE;
        if sets > growth * nfa.states() {
            self.credit += (work * percent / 100) as isize;
        }
    }

    /// Spends the credit, and returns the projection's result if it gets there. `others` is the bytes that the
    /// construction holds.
    pub fn advance(&mut self, nfa: &Nfa, others: usize, meter: &mut Meter) -> Result<Option<Table>, Stop> {
        let room = (others / 100 * REVERSAL_MEMORY_PERCENT).max(REVERSAL_FREE_BYTES);
        if self.credit > 0 && !meter.limits().has_room_for(2 * room) {
            // Memory that is short is better spent on the sets.
            self.reversal = None;
            return Ok(None);
        }
        while self.credit > 0 {
            let work = match &mut self.reversal {
                None if room >= 2 * self.too_little => {
                    meter.hold(others + room)?;
                    let cuts = Cuts::new(nfa, room, |width| (width + TILE) * REVERSAL_BYTES_PER_COLUMN);
                    self.too_little = if cuts.is_some() { 0 } else { room };
                    self.reversal = cuts.map(|cuts| Box::new(Reversal::new(nfa, cuts)));
                    nfa.slots.len() / MEMBERS_PER_UNIT
                }
                Some(reversal) if reversal.bytes() <= room => {
                    meter.hold(others + reversal.bytes())?;
                    let (work, table) = reversal.step(nfa);
                    if table.is_some() {
                        // The caller checks the limits. Stopping here would lose the result.
                        let _ = meter.spend(work);
                        return Ok(table);
                    }
                    work
                }
                _ => break,
            };
            self.credit -= work as isize;
            meter.tick(work)?;
        }
        Ok(None)
    }
}
