//! The memo of a product: open addressing with keys and values side by side, so that a look-up touches one cache line.

use crate::bdd::mix;

/// A map from triples of ids to ids. No value may be `u32::MAX`.
#[derive(Default)]
pub struct TripleMap {
    /// The key, and the value plus one: zero marks a free slot. Their number is a power of 2.
    slots: Vec<([u32; 3], u32)>,
    len: usize,
}

impl TripleMap {
    /// The slot that holds the key, or the free one where it belongs.
    #[inline]
    fn slot(&self, key: [u32; 3]) -> usize {
        let hash = mix(u64::from(key[0]) << 32 | u64::from(key[1]), u64::from(key[2]));
        let mut at = (hash.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize;
        loop {
            at &= self.slots.len() - 1;
            let ([a, b, c], value) = self.slots[at];
            if value == 0 || (a == key[0] && b == key[1] && c == key[2]) {
                return at;
            }
            at += 1;
        }
    }

    #[inline]
    pub fn get(&self, key: [u32; 3]) -> Option<u32> {
        if self.slots.is_empty() { None } else { self.slots[self.slot(key)].1.checked_sub(1) }
    }

    /// The key must be new.
    #[inline]
    pub fn insert(&mut self, key: [u32; 3], value: u32) {
        if self.len * 8 >= self.slots.len() * 5 {
            self.grow();
        }
        let at = self.slot(key);
        self.slots[at] = (key, value + 1);
        self.len += 1;
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![([0; 3], 0); (self.slots.len() * 2).max(16)];
        for entry in std::mem::replace(&mut self.slots, larger).into_iter().filter(|entry| entry.1 != 0) {
            let at = self.slot(entry.0);
            self.slots[at] = entry;
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }
}
