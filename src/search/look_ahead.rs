//! Whether a state can still accept in the letters that remain, as far as a little work can tell.

use super::symbolic::{Junction, Symbolic};
use crate::base::limits::{Stop, deeper};
use crate::bdd::PairMap;

pub struct LookAhead {
    /// For a diagram and a number of letters: 1 if they can lead it to acceptance, and 0 if not.
    known: PairMap,
    /// The work that one look may take, and the total at which the current one ends.
    budget: u64,
    until: u64,
}

impl LookAhead {
    pub fn new(budget: u64) -> LookAhead {
        LookAhead { known: PairMap::default(), budget, until: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.known.bytes()
    }

    /// Whether it is sure that the rest of this letter, and exactly `more` others, cannot lead from the diagram to
    /// acceptance. At the word's end the answer is exact.
    pub fn rules_out<M: Symbolic>(&mut self, machine: &mut M, diagram: M::Id, more: usize) -> Result<bool, Stop> {
        self.until = machine.spent().saturating_add(self.budget);
        Ok(self.can_accept(machine, diagram, more)? == Some(false))
    }

    /// `None` if the budget is not enough to tell.
    fn can_accept<M: Symbolic>(&mut self, machine: &mut M, at: M::Id, more: usize) -> Result<Option<bool>, Stop> {
        let track = machine.track(at);
        if machine.is_constant(at) || (track.is_none() && more == 0) {
            return machine.accepts(at).map(Some);
        } else if let Some(known) = self.known.get(at.into(), more as u32) {
            return Ok(Some(known == 1));
        } else if machine.spent() > self.until {
            return Ok(None);
        }
        machine.work(2)?;
        let can = deeper(|| match track {
            Some(track) => {
                let [low, high] = machine.halves(at, track);
                match self.can_accept(machine, low, more)? {
                    Some(false) => self.can_accept(machine, high, more),
                    other => Ok(other),
                }
            }
            None => {
                // A conjunct that cannot be met is found far sooner on its own than in the conjunction's derivative.
                if let Some((Junction::And, operands)) = machine.junction(at) {
                    for index in 0..operands {
                        if self.can_accept(machine, machine.operand(at, index), more)? == Some(false) {
                            return Ok(Some(false));
                        }
                    }
                }
                let derivative = machine.derivative(at)?;
                self.can_accept(machine, derivative, more - 1)
            }
        })?;
        if let Some(can) = can {
            self.known.insert(at.into(), more as u32, can.into());
        }
        Ok(can)
    }
}
