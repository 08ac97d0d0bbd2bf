//! Refinement by Moore's rule: in each round, every state is named after its old name and its row.
//!
//! A round reads the table once from front to back, and most tables need only a few. The others are handed on to
//! Hopcroft's rule.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::hashes::Hashes;
use super::hopcroft;
use super::repeats::Repeats;
use crate::base::limits::{Meter, Stop};
use crate::base::sorts::Mark;
use crate::base::threads::{share, stretches};
use crate::base::tuning::word::{
    BRISK_GROWTH_PERCENT, HASHES_PER_UNIT, SLOW_ROUNDS, SLOW_ROUNDS_IF_SMALL, SMALL_TABLE, STRETCH,
};
use crate::bdd::{Edge, mix};
use crate::word::table::Table;

/// Hashes that are equal for equivalent states and nodes, and very likely for no others.
pub fn refined<'a>(
    table: &'a Table,
    seed: u64,
    repeats: &mut Repeats,
    threads: usize,
    meter: &mut Meter,
) -> Result<Hashes<'a>, Stop> {
    let mut hashes = Hashes::new(table);
    let by_mark = |&mark: &Mark| AtomicU64::new(mix(mix(mark as u64, seed), 1));
    let names: Vec<_> = table.marks.iter().map(by_mark).collect();
    let marks = [Mark::Reject, Mark::Accept, Mark::DontCare];
    let mut classes = marks.iter().filter(|mark| table.marks.contains(mark)).count();
    let mut slow_rounds_left = if table.size() <= SMALL_TABLE { SLOW_ROUNDS_IF_SMALL } else { SLOW_ROUNDS };
    loop {
        names.iter().enumerate().for_each(|(state, name)| hashes.name(state, name.load(Relaxed)));
        hashes.rehash_all(meter.limits(), threads);
        meter.tick((table.size() + 2 * table.states()) / HASHES_PER_UNIT)?;
        if classes == table.states() {
            return Ok(hashes);
        } else if slow_rounds_left == 0 {
            hopcroft::refine(&hashes, seed, meter)?;
            return Ok(hashes);
        }
        share(meter.limits(), threads, stretches(0..table.states(), 4 * STRETCH), |states| {
            for state in states {
                let name = mix(hashes.of(Edge::leaf(state)).rotate_left(41), hashes.of(table.rows[state]));
                names[state].store(name, Relaxed);
            }
        });
        let finer = table.states() - repeats.find(&names, meter.limits(), |_, _| {});
        if finer <= classes {
            return Ok(hashes);
        }
        slow_rounds_left -= usize::from(finer * 100 < classes * (100 + BRISK_GROWTH_PERCENT));
        classes = finer;
        hashes.pass ^= 1;
    }
}
