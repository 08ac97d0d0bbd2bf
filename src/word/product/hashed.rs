//! The memo of a product that meets few of all possible pairs: open addressing, in segments.
//!
//! A pair's hash is one-to-one. Its first bits are the key, and its last bits, which are all the rest at least, choose
//! the segment. So a slot takes only 8 bytes, and the memo doubles in place: each segment splits in two by one more bit.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::cells::{Cells, Claims, Matrix};
use crate::base::limits::{Limits, bytes_of};
use crate::base::memory::{prefetch, zeroed};
use crate::base::threads::{share, stretches};
use crate::base::tuning::word::SEGMENTS_PER_JOB;

/// A segment holds 2 to this power slots. That is enough for chance never to fill one long before the others.
const PLACE_BITS: u32 = 9;
const SEGMENT: usize = 1 << PLACE_BITS;

/// The bits of a hash that a slot keeps. One more bit tells a key from a free slot.
const KEY_BITS: u32 = 31;

/// A key, which is zero in a free slot, and its cell.
#[derive(Default)]
#[repr(align(8))]
struct Slot {
    key: AtomicU32,
    cell: AtomicU32,
}

impl Slot {
    /// Takes the slot for this key if it is free, and returns the key that it had.
    #[inline(always)]
    fn claim(&self, key: u32, shared: bool) -> u32 {
        match self.key.load(Relaxed) {
            0 if shared => self.key.compare_exchange(0, key, Relaxed, Relaxed).unwrap_or_else(|other| other),
            0 => {
                self.key.store(key, Relaxed);
                0
            }
            other => other,
        }
    }
}

/// A permutation of the numbers with so many bits.
#[derive(Clone, Copy)]
struct Scrambler {
    bits: u32,
    /// An odd number, shifted so that the product's bits are the first of 64.
    factor: u64,
}

impl Scrambler {
    fn new([height, width]: [usize; 2]) -> Scrambler {
        let bits = (height as u64 * width as u64).ilog2() + 1;
        Scrambler { bits, factor: (0x9e37_79b9_7f4a_7c15 >> (64 - bits) | 1) << (64 - bits) }
    }

    /// A product's last bits are poor, so the first are folded into them. Folding twice changes nothing.
    #[inline(always)]
    fn fold(self, hash: u64) -> u64 {
        hash ^ hash >> self.bits.div_ceil(2)
    }

    #[inline(always)]
    fn hash(self, number: u64) -> u64 {
        self.fold(number.wrapping_mul(self.factor) >> (64 - self.bits))
    }

    #[inline(always)]
    fn key(self, hash: u64) -> u32 {
        (hash << (64 - self.bits) >> 32) as u32 | 1
    }

    /// The bits of the hash that a key has.
    #[inline(always)]
    fn of_key(self, key: u32) -> u64 {
        u64::from(key & !1) << 32 >> (64 - self.bits)
    }

    fn inverse(self) -> impl Fn(u64) -> u64 {
        // Newton's iteration doubles the correct bits of the inverse. An odd number is its own for three.
        let factor = self.factor >> (64 - self.bits);
        let improved = |inverse: u64, _| inverse.wrapping_mul(2_u64.wrapping_sub(inverse.wrapping_mul(factor)));
        let inverse = (0..5).fold(factor, improved) << (64 - self.bits);
        move |hash| self.fold(hash).wrapping_mul(inverse) >> (64 - self.bits)
    }

    fn least_slots(self) -> usize {
        SEGMENT << self.bits.saturating_sub(KEY_BITS)
    }
}

pub struct Hashed {
    sizes: [usize; 2],
    scrambler: Scrambler,
    /// For each slot of the larger table, the first partner that it met. Many products have few other pairs, and
    /// these are met nearly in order.
    firsts: Vec<Slot>,
    slots: Vec<Slot>,
    /// The slots that are taken. Walks report them when they end.
    pub keys: usize,
}

impl Hashed {
    pub fn new(sizes: [usize; 2]) -> Hashed {
        let scrambler = Scrambler::new(sizes);
        let slots = scrambler.least_slots().max(sizes[1].next_power_of_two());
        Hashed { sizes, scrambler, firsts: zeroed(sizes[0]), slots: zeroed(slots), keys: 0 }
    }

    pub fn least_bytes(sizes: [usize; 2]) -> usize {
        (sizes[0] + Scrambler::new(sizes).least_slots().max(sizes[1])).saturating_mul(size_of::<Slot>())
    }

    pub fn slots(&self) -> usize {
        self.slots.len()
    }

    /// How many pairs there are, met or not.
    pub fn pairs(&self) -> usize {
        self.sizes[0].saturating_mul(self.sizes[1])
    }

    /// Those of the segments, and those of the first partners.
    pub fn bytes(&self) -> (usize, usize) {
        (bytes_of(&self.slots), bytes_of(&self.firsts))
    }

    /// Where the pair's segment starts, and its key.
    #[inline(always)]
    fn locate(&self, [large, small]: [usize; 2]) -> (usize, u32) {
        let hash = self.scrambler.hash(large as u64 * self.sizes[1] as u64 + small as u64);
        ((hash as usize) << PLACE_BITS & (self.slots.len() - 1), self.scrambler.key(hash))
    }

    pub fn double(&mut self, limits: &Limits, threads: usize) {
        let (len, scrambler) = (self.slots.len(), self.scrambler);
        self.slots.resize_with(2 * len, Slot::default);
        let (old, new) = self.slots.split_at_mut(len);
        let jobs = old.chunks_mut(SEGMENTS_PER_JOB * SEGMENT).zip(new.chunks_mut(SEGMENTS_PER_JOB * SEGMENT));
        share(limits, threads, jobs, |(old, new)| {
            let mut buffer = [(0, 0); SEGMENT];
            for (old, new) in old.chunks_exact_mut(SEGMENT).zip(new.chunks_exact_mut(SEGMENT)) {
                let entries = entries(old, &mut buffer);
                old.fill_with(Slot::default);
                let halves = [old, new];
                for &(key, cell) in entries {
                    let half = &mut *halves[usize::from(scrambler.of_key(key) as usize & len >> PLACE_BITS != 0)];
                    let mut at = home(key);
                    while *half[at].key.get_mut() != 0 {
                        at = (at + 1) % SEGMENT;
                    }
                    half[at] = Slot { key: key.into(), cell: cell.into() };
                }
            }
        });
    }

    pub fn to_matrix(&self, limits: &Limits, threads: usize) -> Matrix {
        let (matrix, number_of) = (Matrix::new(self.sizes), self.scrambler.inverse());
        for (row, first) in matrix.cells.chunks(self.sizes[1]).zip(&self.firsts) {
            if let Some(small) = first.key.load(Relaxed).checked_sub(1) {
                row[small as usize].store(first.cell.load(Relaxed), Relaxed);
            }
        }
        share(limits, threads, stretches(0..self.slots.len() / SEGMENT, SEGMENTS_PER_JOB), |segments| {
            let mut buffer = [(0, 0); SEGMENT];
            for segment in segments {
                for &(key, cell) in entries(&self.slots[segment * SEGMENT..][..SEGMENT], &mut buffer) {
                    matrix.cells[number_of(self.scrambler.of_key(key) | segment as u64) as usize].store(cell, Relaxed);
                }
            }
        });
        matrix
    }
}

impl Cells for Hashed {
    #[inline(always)]
    fn cell(&self, slots: [usize; 2], claims: &mut Claims) -> Option<&AtomicU32> {
        let (first, partner) = (&self.firsts[slots[0]], slots[1] as u32 + 1);
        let other = first.claim(partner, claims.shared);
        if other == 0 || other == partner {
            return Some(&first.cell);
        } else if claims.left == 0 {
            return None;
        }
        let (start, key) = self.locate(slots);
        let segment = &self.slots[start..][..SEGMENT];
        for at in home(key)..home(key) + SEGMENT {
            let slot = &segment[at % SEGMENT];
            let other = slot.claim(key, claims.shared);
            if other == 0 || other == key {
                claims.left -= usize::from(other == 0);
                return Some(&slot.cell);
            }
        }
        claims.left = 0;
        None
    }

    #[inline(always)]
    fn prefetch(&self, slots: [usize; 2]) {
        let (start, key) = self.locate(slots);
        prefetch(self.slots.as_ptr().wrapping_add(start + home(key)));
        prefetch(self.firsts.as_ptr().wrapping_add(slots[0]));
    }
}

#[inline(always)]
fn home(key: u32) -> usize {
    (key >> (32 - PLACE_BITS)) as usize
}

/// Each key with its cell. An entry is kept by counting it, since a branch could not be predicted.
fn entries<'a>(segment: &[Slot], buffer: &'a mut [(u32, u32); SEGMENT]) -> &'a [(u32, u32)] {
    let mut len = 0;
    for slot in segment {
        let key = slot.key.load(Relaxed);
        buffer[len % SEGMENT] = (key, slot.cell.load(Relaxed));
        len += usize::from(key != 0);
    }
    &buffer[..len]
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    /// Numbers random pairs, doubling the memo whenever it is half full.
    fn filled(sizes: [usize; 2], threads: usize) -> (Hashed, HashMap<[usize; 2], u32>) {
        let (mut memo, mut expected) = (Hashed::new(sizes), HashMap::new());
        let mut rng = fastrand::Rng::with_seed(1);
        let claims = &mut Claims { left: 0, shared: threads > 1 };
        for number in 1..200_000 {
            if claims.left == 0 {
                claims.left = memo.slots() / 2;
                memo.double(&Limits::default(), threads);
            }
            let pair = [rng.usize(..300) * (sizes[0] / 300), rng.usize(..sizes[1])];
            let known = memo.cell(pair, claims).unwrap().swap(number, Relaxed);
            assert_eq!(known, expected.insert(pair, number).unwrap_or(0));
        }
        (memo, expected)
    }

    #[test]
    fn cells_survive_doubling_whether_or_not_a_key_holds_the_whole_hash() {
        for (sizes, threads) in [([900, 700], 1), ([1 << 16, 1 << 15], 2), ([300_000, 70_000], 1)] {
            let (memo, expected) = filled(sizes, threads);
            let claims = &mut Claims { left: 1, shared: false };
            assert!(expected.iter().all(|(&pair, &value)| memo.cell(pair, claims).unwrap().load(Relaxed) == value));
        }
    }

    #[test]
    fn a_matrix_takes_over_all_cells() {
        let (memo, expected) = filled([1200, 999], 2);
        let matrix = memo.to_matrix(&Limits::default(), 2);
        for (at, cell) in matrix.cells.iter().enumerate() {
            assert_eq!(cell.load(Relaxed), expected.get(&[at / 999, at % 999]).copied().unwrap_or(0));
        }
    }

    #[test]
    fn a_long_hash_is_undone_from_its_key_and_its_segment() {
        let scrambler = Scrambler::new([3_000_000, 5_000_000]);
        for number in [0, 1, 4_999_999, 14_999_999_999_999] {
            let hash = scrambler.hash(number);
            let segment = hash % (scrambler.least_slots() / SEGMENT) as u64;
            assert_eq!(scrambler.inverse()(scrambler.of_key(scrambler.key(hash)) | segment), number);
        }
    }
}
