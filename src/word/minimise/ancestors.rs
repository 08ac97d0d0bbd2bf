//! Brings the hashes above some renamed states up to date, without a look at the other nodes.

use std::collections::BinaryHeap;

use super::hashes::Hashes;
use crate::bdd::Edge;
use crate::word::parents::Parents;

pub struct Ancestors<'a> {
    hashes: &'a Hashes<'a>,
    parents: Parents,
    /// For each track, the nodes on it with a child whose hash has changed.
    stale: Vec<Vec<u32>>,
    /// The tracks that have such nodes. Children test later tracks than their parents, so the last goes first.
    tracks: BinaryHeap<u32>,
    /// The states whose rows have changed.
    pub changed: Vec<u32>,
}

impl<'a> Ancestors<'a> {
    pub fn new(hashes: &'a Hashes<'a>) -> Ancestors<'a> {
        let tracks = hashes.table.nodes.iter().map(|node| node.track as usize + 1).max().unwrap_or(0);
        let (parents, stale) = (Parents::new(hashes.table, |_| true), vec![Vec::new(); tracks]);
        Ancestors { hashes, parents, stale, tracks: BinaryHeap::new(), changed: Vec::new() }
    }

    /// Returns the number of nodes and states visited.
    pub fn rehash_above(&mut self, renamed: &[u32]) -> usize {
        self.changed.clear();
        renamed.iter().for_each(|&state| self.tell_parents(Edge::leaf(state as usize)));
        let mut work = 0;
        while let Some(track) = self.tracks.pop() {
            let mut nodes = std::mem::take(&mut self.stale[track as usize]);
            work += nodes.len();
            for index in nodes.drain(..) {
                // A node is in the list twice if both of its children have changed.
                if self.hashes.rehash(index as usize) {
                    self.tell_parents(Edge::node(index as usize));
                }
            }
            self.stale[track as usize] = nodes;
        }
        work + self.changed.len()
    }

    #[inline(always)]
    fn tell_parents(&mut self, child: Edge) {
        for parent in self.parents.of(child) {
            if parent.is_leaf() {
                self.changed.push(parent.index() as u32);
                continue;
            }
            let track = self.hashes.table.nodes[parent.index()].track;
            let stale = &mut self.stale[track as usize];
            if stale.is_empty() {
                self.tracks.push(track);
            }
            stale.push(parent.index() as u32);
        }
    }
}
