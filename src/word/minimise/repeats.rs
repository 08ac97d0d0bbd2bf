//! Finding the hashes in a list that repeat an earlier one.
//!
//! The list is read several times, each time for the hashes with other first bits. So the table of those seen stays
//! small, and threads need not share it.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::sieve;
use crate::base::limits::Limits;
use crate::base::memory::prefetch;
use crate::base::threads::share;
use crate::base::tuning::word::{FETCHED_HASHES, HASHES_PER_READING, MOST_READINGS, SIEVED_FROM};

/// Each thread's table. An entry is a part of a hash, and one more than its place in the list.
pub struct Repeats {
    tables: Vec<Vec<u64>>,
}

impl Repeats {
    pub fn new(threads: usize) -> Repeats {
        Repeats { tables: vec![Vec::new(); threads.min(MOST_READINGS)] }
    }

    /// The most bytes that a list of this length takes.
    pub fn bytes(&self, len: usize) -> usize {
        let (threads, readings) = self.split(len);
        threads * table_len(len, readings) * size_of::<u64>()
    }

    fn split(&self, len: usize) -> (usize, usize) {
        let threads = self.tables.len().min(len.div_ceil(HASHES_PER_READING));
        (threads, len.div_ceil(HASHES_PER_READING).next_power_of_two().min(MOST_READINGS))
    }

    /// Counts the repeats, and calls `found` with the place of each and of the first like it. Rarely, a hash is taken
    /// for one that it differs from. `found` may change a repeat, but for the first half of its bits.
    pub fn find(&mut self, hashes: &[AtomicU64], limits: &Limits, found: impl Fn(usize, usize) + Sync) -> usize {
        let Some(suspects) = (hashes.len() >= SIEVED_FROM).then(|| sieve::suspects(hashes)).flatten() else {
            return self.find_among_all(hashes, limits, found);
        };
        let copies: Vec<_> = suspects.iter().map(|&place| hashes[place as usize].load(Relaxed).into()).collect();
        self.find_among_all(&copies, limits, |repeat, first| found(suspects[repeat] as usize, suspects[first] as usize))
    }

    fn find_among_all(&mut self, hashes: &[AtomicU64], limits: &Limits, found: impl Fn(usize, usize) + Sync) -> usize {
        let (threads, readings) = self.split(hashes.len());
        let (next, repeats) = (AtomicUsize::new(0), AtomicUsize::new(0));
        share(limits, threads, self.tables[..threads].iter_mut(), |table| {
            while let Some(reading) = Some(next.fetch_add(1, Relaxed)).filter(|&reading| reading < readings) {
                table.clear();
                table.resize(table_len(hashes.len(), readings), 0);
                repeats.fetch_add(read(hashes, [reading as u64, readings as u64], table, &found), Relaxed);
            }
        });
        repeats.into_inner()
    }
}

/// Twice a reading's share. With several readings that is a share of many thousand random hashes, so it never fills.
fn table_len(hashes: usize, readings: usize) -> usize {
    2 * hashes / readings + 1
}

fn read(hashes: &[AtomicU64], [reading, readings]: [u64; 2], table: &mut [u64], found: impl Fn(usize, usize)) -> usize {
    let (mut repeats, slots) = (0, table.len());
    let home = |hash: u64| ((u128::from(hash.wrapping_mul(readings)) * slots as u128) >> 64) as usize;
    let mut enter = |table: &mut [u64], hash: u64, place: usize| {
        let (mut slot, part) = (home(hash), hash >> 1 << 32);
        while table[slot] != 0 && (table[slot] ^ part) >> 32 != 0 {
            slot = if slot + 1 == slots { 0 } else { slot + 1 };
        }
        match table[slot] {
            0 => table[slot] = part | (place as u64 + 1),
            first => {
                found(place, first as u32 as usize - 1);
                repeats += 1;
            }
        }
    };
    if readings == 1 {
        hashes.iter().enumerate().for_each(|(place, hash)| enter(table, hash.load(Relaxed), place));
        return repeats;
    }
    let span = u64::MAX / readings + 1;
    let mut batch = [0_u8; FETCHED_HASHES];
    for (hashes, start) in hashes.chunks(FETCHED_HASHES).zip((0..).step_by(FETCHED_HASHES)) {
        // A hash is kept by counting it, since a branch could not be predicted.
        let mut kept = 0;
        for (at, hash) in hashes.iter().enumerate() {
            batch[kept % FETCHED_HASHES] = at as u8;
            kept += usize::from(hash.load(Relaxed).wrapping_sub(reading * span) < span);
        }
        let kept = batch[..kept].iter().map(|&at| (hashes[usize::from(at)].load(Relaxed), start + usize::from(at)));
        kept.clone().for_each(|(hash, _)| prefetch(table.as_ptr().wrapping_add(home(hash))));
        kept.for_each(|(hash, place)| enter(table, hash, place));
    }
    repeats
}
