//! A hash for each state and each node of a table.
//!
//! Threads hash stretches of nodes side by side. The last bit of a hash tells which pass made it, so a thread that
//! needs a hash from another's unfinished stretch notices, and works it out itself.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::base::limits::{Limits, deeper};
use crate::base::memory::zeroed;
use crate::base::threads::{share, stretches};
use crate::base::tuning::word::STRETCH;
use crate::bdd::{Edge, Node};
use crate::word::table::Table;

pub struct Hashes<'a> {
    pub table: &'a Table,
    /// By [`Table::slot`].
    pub words: Vec<AtomicU64>,
    /// The last bit of the hashes that are up to date.
    pub pass: u64,
}

impl<'a> Hashes<'a> {
    pub fn new(table: &'a Table) -> Hashes<'a> {
        Hashes { table, words: zeroed(table.size()), pass: 1 }
    }

    #[inline(always)]
    pub fn of(&self, edge: Edge) -> u64 {
        self.words[self.table.slot(edge)].load(Relaxed)
    }

    /// Gives a state the name of its class.
    #[inline(always)]
    pub fn name(&self, state: usize, name: u64) {
        self.words[state].store(name & !1 | self.pass, Relaxed);
    }

    /// Hashes a node whose children are up to date, and says whether its hash has changed.
    #[inline(always)]
    pub fn rehash(&self, index: usize) -> bool {
        let (node, word) = (&self.table.nodes[index], &self.words[self.table.states() + index]);
        let (old, new) = (word.load(Relaxed), combined(node, self.of(node.low), self.of(node.high)));
        word.store(new, Relaxed);
        old != new
    }

    /// Hashes all nodes. With several threads, the pass must have changed since they were last hashed.
    pub fn rehash_all(&self, limits: &Limits, threads: usize) {
        let nodes = self.table.nodes.len();
        if threads == 1 {
            return self.rehash_stretch::<false>(0..nodes);
        }
        share(limits, threads, stretches(0..nodes, STRETCH), |stretch| self.rehash_stretch::<true>(stretch));
    }

    fn rehash_stretch<const SHARED: bool>(&self, stretch: Range<usize>) {
        let (words, states, pass) = (&self.words[..], self.table.states(), self.pass);
        let hash = |child: Edge| words[child.slot(states)].load(Relaxed);
        for (node, word) in self.table.nodes[stretch.clone()].iter().zip(&words[states + stretch.start..]) {
            let [mut low, mut high] = [hash(node.low), hash(node.high)];
            if SHARED && ((low ^ pass) | (high ^ pass)) & 1 != 0 {
                [low, high] = [self.caught_up(node.low), self.caught_up(node.high)];
            }
            word.store(combined(node, low, high), Relaxed);
        }
    }

    #[cold]
    fn caught_up(&self, edge: Edge) -> u64 {
        if self.of(edge) & 1 != self.pass {
            let node = &self.table.nodes[edge.index()];
            let hash = deeper(|| combined(node, self.caught_up(node.low), self.caught_up(node.high)));
            self.words[self.table.slot(edge)].store(hash, Relaxed);
        }
        self.of(edge)
    }
}

/// A test that makes no difference has the hash of its children, so equal functions have equal hashes.
#[inline(always)]
fn combined(node: &Node, low: u64, high: u64) -> u64 {
    let factor = (u64::from(node.track) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ 0x243f_6a88_85a3_08d3;
    let product = u128::from(high.wrapping_sub(low)) * u128::from(factor);
    low.wrapping_add((product as u64 ^ (product >> 64) as u64) & !1)
}
