//! Reading two diagrams side by side, in the order of letters: a 0 before a 1, and the first track first.
//!
//! To read one diagram, pair it with a leaf. The caller remembers which pairs were seen, as it knows the cheapest way:
//! `is_new` notes a pair and says whether this is the first time.

use super::diagrams::Diagrams;
use crate::base::limits::deeper;

/// A walk to the pairs of leaves that some letter leads two diagrams to.
pub struct Walk<Id> {
    pending: Vec<[Id; 2]>,
}

impl<Id> Default for Walk<Id> {
    fn default() -> Walk<Id> {
        Walk { pending: Vec::new() }
    }
}

impl<Id: Copy> Walk<Id> {
    pub fn start(&mut self, diagrams: [Id; 2]) {
        self.pending.clear();
        self.pending.push(diagrams);
    }

    /// The pair of leaves with the next least letter. It leaves out what lies below a pair that is not new.
    #[inline]
    pub fn next<S>(&mut self, store: &S, mut is_new: impl FnMut([Id; 2]) -> bool) -> Option<[Id; 2]>
    where
        S: Diagrams<Id = Id> + ?Sized,
    {
        let mut pair = self.pending.pop()?;
        loop {
            if !is_new(pair) {
                pair = self.pending.pop()?;
                continue;
            }
            let Some((_, [low, high])) = store.split(pair) else { return Some(pair) };
            self.pending.push(high);
            pair = low;
        }
    }
}

/// Finds the least letter that leads two diagrams to two given leaves, and says whether there is one. It reports each
/// track that is tested on the way, with its bit, the last track first.
pub fn least_path<S: Diagrams + ?Sized>(
    store: &S,
    diagrams: [S::Id; 2],
    leaves: [S::Id; 2],
    is_new: &mut impl FnMut([S::Id; 2]) -> bool,
    report: &mut impl FnMut(u32, bool),
) -> bool {
    let Some((track, halves)) = store.split(diagrams) else { return diagrams == leaves };
    if !is_new(diagrams) {
        return false;
    }
    for (bit, half) in [false, true].into_iter().zip(halves) {
        if half == leaves || deeper(|| least_path(store, half, leaves, is_new, report)) {
            report(track, bit);
            return true;
        }
    }
    false
}
