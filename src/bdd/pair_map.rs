//! The memo of a binary operation on diagrams: open addressing with keys and values side by side, so that a look-up
//! touches one cache line.

use super::hash::mix;

/// A map from pairs of ids to ids. No value may be `u32::MAX`.
#[derive(Default)]
pub struct PairMap {
    /// The two keys, and the value plus one: zero marks a free slot.
    slots: Vec<[u32; 3]>,
    len: usize,
}

impl PairMap {
    #[inline]
    fn home(&self, a: u32, b: u32) -> usize {
        let hash = mix(u64::from(a) << 32 | u64::from(b), 0).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((u128::from(hash) * self.slots.len() as u128) >> 64) as usize
    }

    /// Whether the next insertion doubles the map.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.len * 10 >= self.slots.len() * 7
    }

    /// The slot that holds the pair, or the free one where it belongs.
    #[inline]
    fn slot(&self, a: u32, b: u32) -> usize {
        let mut at = self.home(a, b);
        loop {
            let [x, y, value] = self.slots[at];
            if value == 0 || (x == a && y == b) {
                return at;
            }
            at = if at + 1 == self.slots.len() { 0 } else { at + 1 };
        }
    }

    #[inline]
    pub fn get(&self, a: u32, b: u32) -> Option<u32> {
        if self.slots.is_empty() { None } else { self.slots[self.slot(a, b)][2].checked_sub(1) }
    }

    #[inline]
    pub fn insert(&mut self, a: u32, b: u32, value: u32) {
        if self.is_full() {
            self.grow();
        }
        let at = self.slot(a, b);
        self.slots[at] = [a, b, value + 1];
        self.len += 1;
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![[0; 3]; (self.slots.len() * 2).max(64)];
        for entry in std::mem::replace(&mut self.slots, larger) {
            if entry[2] != 0 {
                let at = self.slot(entry[0], entry[1]);
                self.slots[at] = entry;
            }
        }
    }

    pub fn bytes(&self) -> usize {
        self.slots.len() * 12
    }

    /// The most bytes that it takes while so many pairs are added. As it doubles, it has both its old and new slots.
    pub fn bytes_with(&self, more: usize) -> usize {
        self.bytes() * if (self.len + more) * 10 < self.slots.len() * 7 { 1 } else { 3 }
    }
}
