//! Projecting several tracks in two ways, which take turns: all at once, and one at a time with each result minimised.
//!
//! Either can be exponentially cheaper. The first never builds the tables in between, which are often far larger than
//! the last. The second is what MONA does. It starts here from a table that is futurized for all the tracks, so each of
//! its tables is a quotient of MONA's.

use std::sync::Arc;

use super::rounds::Projection;
use crate::base::limits::{Meter, Stop};
use crate::base::tuning::word::{RACE_HANDICAP, RACE_HEAD_START, RACE_LEAST_TURN, RACE_SHRINKAGE, RACE_TURN_FRACTION};
use crate::word::table::Table;

/// It may run out of budget and go on later.
pub struct Race {
    /// With the size of the table that it started from. Absent if there is only one track, or once memory has run out.
    at_once: Option<(Projection, usize)>,
    stepwise: Stepwise,
    /// The work that each is charged with, and the bytes that each holds.
    work: [u64; 2],
    held: [usize; 2],
    /// Whether a table in between has been larger than the first.
    has_grown: bool,
}

impl Race {
    /// The arguments are those of [`Projection::new`]. The last bound track goes first.
    pub fn new(table: Arc<Table>, bound: Vec<bool>, is_eager: bool) -> Race {
        let tracks: Vec<_> = (0..bound.len()).filter(|&track| bound[track]).collect();
        let passes = if is_eager { 0 } else { tracks.len().saturating_sub(1).min(RACE_HEAD_START) };
        let work = [0, RACE_HANDICAP * (passes * table.size()) as u64];
        let stepwise = Stepwise { width: bound.len(), tracks, is_eager, stage: Stage::Minimal(table.clone()) };
        Race { at_once: stepwise.rest_at_once(&table), stepwise, work, held: [0; 2], has_grown: false }
    }

    /// The result is as that of [`Projection::run`].
    pub fn run(&mut self, meter: &mut Meter) -> Result<Table, Stop> {
        while let Some((at_once, _)) = &mut self.at_once {
            let (side, before) = (usize::from(self.work[1] < self.work[0]), meter.spent());
            let weight = if side == 0 && !self.has_grown { RACE_HANDICAP } else { 1 };
            let turn = (self.work[side] / RACE_TURN_FRACTION / weight).max(RACE_LEAST_TURN);
            let result = meter.part(&mut self.held[side], turn, |meter| match side {
                0 => at_once.run(meter),
                _ => self.stepwise.run(meter),
            });
            self.work[side] += weight * (meter.spent() - before);
            match result {
                Err(Stop::Budget) => self.compare_tables(),
                Err(Stop::Memory | Stop::Ids) => (self.at_once, self.held[0]) = (None, 0),
                result => return result,
            }
            // The bytes are set first, since a checkpoint may stop before it sets them.
            meter.hold(self.held[0] + self.held[1])?;
            meter.checkpoint(meter.held())?;
        }
        loop {
            match meter.part(&mut meter.held(), u64::MAX, |meter| self.stepwise.run(meter)) {
                Err(Stop::Budget) => meter.checkpoint(meter.held())?,
                result => return result,
            }
        }
    }

    /// A table in between that is larger speaks for going on at once, and a much smaller one is a better start for that.
    fn compare_tables(&mut self) {
        let (Stage::Minimal(table), Some((_, size))) = (&self.stepwise.stage, &self.at_once) else { return };
        self.has_grown |= table.size() > *size;
        if table.size() * RACE_SHRINKAGE <= *size {
            (self.at_once, self.held[0], self.has_grown) = (self.stepwise.rest_at_once(table), 0, false);
        }
    }
}

struct Stepwise {
    /// All tracks, and the bound ones whose turn has not come.
    width: usize,
    tracks: Vec<usize>,
    is_eager: bool,
    stage: Stage,
}

enum Stage {
    Minimal(Arc<Table>),
    Subsets(Box<Projection>),
    Built(Table),
}

impl Stepwise {
    fn rest_at_once(&self, table: &Arc<Table>) -> Option<(Projection, usize)> {
        (self.tracks.len() > 1).then(|| {
            let bound = (0..self.width).map(|track| self.tracks.binary_search(&track).is_ok()).collect();
            (Projection::new(table.clone(), bound, self.is_eager), table.size())
        })
    }

    /// It lifts the meter's budget to minimise, and then stops as if that had run out.
    fn run(&mut self, meter: &mut Meter) -> Result<Table, Stop> {
        loop {
            match &mut self.stage {
                Stage::Minimal(table) => {
                    let next = self.tracks.pop();
                    let bound = (0..self.width).map(|track| Some(track) == next).collect();
                    self.stage = Stage::Subsets(Box::new(Projection::new(table.clone(), bound, self.is_eager)));
                }
                Stage::Subsets(projection) if self.tracks.is_empty() => return projection.run(meter),
                Stage::Subsets(projection) => self.stage = Stage::Built(projection.run(meter)?),
                Stage::Built(table) => {
                    meter.allow(u64::MAX);
                    table.minimise(meter)?;
                    let mut is_read = vec![false; self.width];
                    table.nodes.iter().for_each(|node| is_read[node.track as usize] = true);
                    self.tracks.retain(|&track| is_read[track]);
                    if self.tracks.is_empty() {
                        return Ok(std::mem::take(table));
                    }
                    self.stage = Stage::Minimal(Arc::new(std::mem::take(table)));
                    return Err(Stop::Budget);
                }
            }
        }
    }
}
