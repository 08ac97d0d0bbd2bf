//! When a subset construction looks for a simulation, and when it uses one.
//!
//! A simulation takes time and memory quadratic in the machine, and often finds nothing. So it is paid for with a share
//! of the work on the sets, once these outnumber the machine's states. If it then shrinks the sets found so far by
//! enough, the construction starts again with it.

use super::nfa::Nfa;
use super::preorder::Preorder;
use super::sets::{SetList, hash_of};
use super::simulation::Simulation;
use crate::base::limits::{Meter, Stop};
use crate::base::tuning::word::{
    EAGER_SIMULATION_CREDIT, MEMBERS_PER_UNIT, SIMULATION_FREE_BYTES, SIMULATION_LEAST_CREDIT, SIMULATION_PASSES_AHEAD,
    SIMULATION_SAVING, SIMULATION_SHARES,
};

enum Stage {
    /// The cuts are made once there is this much credit.
    Saving(usize),
    Refining(Box<Simulation>),
    /// It is tried on the sets once they have this many words.
    Known(Preorder, usize),
    InUse(Preorder),
}

pub struct Subsumption {
    stage: Stage,
    /// The work that may be spent.
    credit: isize,
    is_eager: bool,
}

impl Default for Subsumption {
    fn default() -> Subsumption {
        Subsumption { stage: Stage::Saving(SIMULATION_LEAST_CREDIT), credit: 0, is_eager: false }
    }
}

impl Subsumption {
    pub fn eager() -> Subsumption {
        Subsumption { credit: EAGER_SIMULATION_CREDIT, is_eager: true, ..Subsumption::default() }
    }

    pub fn preorder(&self) -> Option<&Preorder> {
        if let Stage::InUse(preorder) = &self.stage { Some(preorder) } else { None }
    }

    pub fn bytes(&self) -> usize {
        match &self.stage {
            Stage::Saving(_) => 0,
            Stage::Refining(simulation) => simulation.bytes(),
            Stage::Known(preorder, _) | Stage::InUse(preorder) => preorder.bytes(),
        }
    }

    /// Takes its share of some work on the sets.
    pub fn earn(&mut self, work: usize, nfa: &Nfa, sets: &SetList) {
        let share = SIMULATION_SHARES.iter().rfind(|(growth, _)| sets.len() > growth * nfa.states());
        self.credit += share.map_or(0, |(_, percent)| work * percent / 100) as isize;
    }

    /// Spends the credit. Returns a reduced machine if the construction should start again with that. `others` is the
    /// bytes that the construction holds.
    pub fn advance(
        &mut self,
        nfa: &Nfa,
        sets: &SetList,
        others: usize,
        meter: &mut Meter,
    ) -> Result<Option<Nfa>, Stop> {
        loop {
            let work = match &mut self.stage {
                Stage::Saving(wanted) if self.credit >= *wanted as isize && self.credit >= nfa.slots.len() as isize => {
                    *wanted = self.credit as usize * 3 / 2;
                    let cuts = Simulation::cuts(nfa, self.credit as usize / SIMULATION_PASSES_AHEAD);
                    // Memory that is short is better spent on the sets.
                    let fits =
                        |bytes| bytes <= others.max(SIMULATION_FREE_BYTES) && meter.limits().has_room_for(2 * bytes);
                    if let Some(cuts) = cuts.filter(|cuts| fits(Simulation::bytes_for(cuts))) {
                        meter.hold(others + Simulation::bytes_for(&cuts))?;
                        self.stage = Stage::Refining(Box::new(Simulation::new(nfa, cuts)));
                    }
                    nfa.slots.len() / MEMBERS_PER_UNIT
                }
                Stage::Refining(simulation) if self.credit > 0 => {
                    let work = simulation.step(nfa, meter);
                    if let Some(preorder) = simulation.preorder() {
                        self.stage = Stage::Known(preorder, 0);
                    }
                    work
                }
                Stage::Known(preorder, due) if sets.words() >= *due => {
                    meter.hold(others + preorder.bytes() + (4 * nfa.bytes()).max(8 * sets.len()))?;
                    let (words, work) = words_after(preorder, sets);
                    if self.is_eager || words * SIMULATION_SAVING <= sets.words() {
                        let reduced = preorder.reduce(nfa);
                        if let Stage::Known(preorder, _) = std::mem::replace(&mut self.stage, Stage::Saving(0)) {
                            self.stage = Stage::InUse(preorder);
                        }
                        // The next round checks the limits. Stopping here would lose the machine.
                        let _ = meter.spend(work + nfa.slots.len());
                        return Ok(Some(reduced));
                    }
                    *due = 4 * sets.words() + 1;
                    work
                }
                _ => return Ok(None),
            };
            self.credit -= work as isize;
            meter.tick(work)?;
        }
    }
}

/// About the words that the distinct sets would take if they were normalised, and the work that it took to find out.
fn words_after(preorder: &Preorder, sets: &SetList) -> (usize, usize) {
    let (mut least, mut scratch, mut steps) = (Vec::new(), Vec::new(), 0);
    let normalised = sets.iter().map(|members| {
        steps += preorder.cost(members.len()) + 4 * members.len();
        preorder.normalise(members, &mut least, &mut scratch);
        (hash_of(&least), 2 + least.len() as u32)
    });
    let mut normalised: Vec<_> = normalised.collect();
    normalised.sort_unstable();
    normalised.dedup();
    (normalised.iter().map(|set| set.1 as usize).sum(), sets.len() + steps / MEMBERS_PER_UNIT)
}
