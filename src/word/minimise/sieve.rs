//! A quick way to the few hashes of a long list that may be equal to another.
//!
//! It is a Bloom filter of a byte for each hash, so it stays in the cache where a table of the hashes would not. Each
//! word has one half for the hashes that were seen, and one for those that were seen again.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::base::tuning::word::{FETCHED_HASHES, SIEVED_SHARE};

/// The places of all hashes that occur twice, and of some others, in order. `None` if they are not few.
pub fn suspects(hashes: &[AtomicU64]) -> Option<Vec<u32>> {
    let mut words = vec![0_u64; hashes.len().div_ceil(size_of::<u64>())];
    let len = words.len() as u64;
    let locate = |hash: &AtomicU64| {
        let hash = hash.load(Relaxed);
        ((((hash >> 32) * len) >> 32) as usize, 1_u64 << (hash >> 1 & 31) | 1 << (hash >> 6 & 31))
    };
    let (mut read, mut seen_again) = (0, 0);
    for hashes in hashes.chunks(FETCHED_HASHES) {
        for (at, bits) in hashes.iter().map(locate) {
            let was_seen = words[at] & bits == bits;
            words[at] |= bits << (32 * u32::from(was_seen));
            seen_again += usize::from(was_seen);
        }
        read += hashes.len();
        if seen_again > FETCHED_HASHES + read / SIEVED_SHARE {
            return None;
        }
    }
    let (mut suspects, mut batch) = (Vec::with_capacity(2 * seen_again), [0; FETCHED_HASHES]);
    for (hashes, start) in hashes.chunks(FETCHED_HASHES).zip((0..).step_by(FETCHED_HASHES)) {
        // A place is kept by counting it, since a branch could not be predicted.
        let mut kept = 0;
        for ((at, bits), place) in hashes.iter().map(locate).zip(start..) {
            batch[kept % FETCHED_HASHES] = place;
            kept += usize::from(words[at] >> 32 & bits == bits);
        }
        suspects.extend_from_slice(&batch[..kept]);
    }
    Some(suspects)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_repeat_and_its_first_are_suspects_and_few_others() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut hashes: Vec<_> = (0..50_000).map(|_| rng.u64(..)).collect();
        (0..500).for_each(|pair| hashes[100 * pair + 99] = hashes[50 * pair]);
        let suspects = suspects(&hashes.into_iter().map(AtomicU64::new).collect::<Vec<_>>()).unwrap();
        let mut planted = (0..500).flat_map(|pair| [100 * pair + 99, 50 * pair]);
        assert!(planted.all(|place| suspects.binary_search(&place).is_ok()));
        assert!(suspects.len() < 7_000, "{}", suspects.len());
    }

    #[test]
    fn a_list_with_many_repeats_is_not_sieved() {
        let hashes: Vec<_> = (0..50_000).map(|at| AtomicU64::new(crate::bdd::mix(at / 2, 1))).collect();
        assert_eq!(suspects(&hashes), None);
    }
}
