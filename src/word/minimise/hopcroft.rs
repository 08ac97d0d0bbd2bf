//! Refinement by Hopcroft's rule, for tables that need many rounds.
//!
//! When a class splits, its largest part keeps the class's name. So a state is renamed at most log n times, and only
//! the nodes above renamed states are hashed again.

use super::ancestors::Ancestors;
use super::hashes::Hashes;
use crate::base::limits::{Meter, Stop};
use crate::base::tuning::word::{HASHES_PER_UNIT, RENAMED_SHARE_FOR_FULL_ROUND, STRAY_HASHES_PER_UNIT};
use crate::bdd::{Edge, mix};

/// A class: a range of [`Refinement::members`], with the states whose signature just changed at its front.
#[derive(Clone, Copy)]
struct Class {
    start: u32,
    end: u32,
    changed: u32,
}

struct Refinement<'a> {
    hashes: &'a Hashes<'a>,
    seed: u64,
    classes: Vec<Class>,
    class_of: Vec<u32>,
    members: Vec<u32>,
    place: Vec<u32>,
    /// The hash of each state's row, when it was last taken.
    signatures: Vec<u64>,
    touched: Vec<u32>,
    renamed: Vec<u32>,
    sorted: Vec<(u64, u32)>,
}

/// Refines the classes that the states' names give until none splits. The hashes are up to date before and after.
pub fn refine(hashes: &Hashes, seed: u64, meter: &mut Meter) -> Result<(), Stop> {
    let table = hashes.table;
    meter.hold(meter.held() + 12 * table.nodes.len() + 64 * table.states())?;
    let mut refinement = Refinement::new(hashes, seed);
    let mut ancestors = None;
    (0..table.states()).for_each(|state| refinement.sign(state));
    loop {
        refinement.renamed.clear();
        while let Some(class) = refinement.touched.pop() {
            refinement.split(class as usize);
        }
        if refinement.renamed.is_empty() {
            return Ok(());
        } else if refinement.renamed.len() * RENAMED_SHARE_FOR_FULL_ROUND > table.states() {
            hashes.rehash_all(meter.limits(), 1);
            (0..table.states()).for_each(|state| refinement.sign(state));
            meter.tick(table.size() / HASHES_PER_UNIT)?;
        } else {
            let ancestors = ancestors.get_or_insert_with(|| Ancestors::new(hashes));
            meter.tick(ancestors.rehash_above(&refinement.renamed) / STRAY_HASHES_PER_UNIT)?;
            ancestors.changed.iter().for_each(|&state| refinement.sign(state as usize));
        }
    }
}

impl<'a> Refinement<'a> {
    fn new(hashes: &'a Hashes, seed: u64) -> Refinement<'a> {
        let states = hashes.table.states();
        let mut sorted: Vec<_> = (0..states).map(|state| (hashes.of(Edge::leaf(state)), state as u32)).collect();
        sorted.sort_unstable_by_key(|entry| entry.0);
        let (mut classes, mut class_of, mut place) = (Vec::new(), vec![0; states], vec![0; states]);
        let mut start = 0;
        for class in sorted.chunk_by(|a, b| a.0 == b.0) {
            for (at, &(_, state)) in (start..).zip(class) {
                (class_of[state as usize], place[state as usize]) = (classes.len() as u32, at);
            }
            classes.push(Class { start, end: start + class.len() as u32, changed: 0 });
            start += class.len() as u32;
        }
        let members = sorted.iter().map(|entry| entry.1).collect();
        let (signatures, touched, renamed) = (vec![0; states], Vec::new(), Vec::new());
        Refinement { hashes, seed, classes, class_of, members, place, signatures, touched, renamed, sorted }
    }

    fn new_class(&mut self, start: u32, end: u32) {
        let class = self.classes.len() as u32;
        let name = mix(mix(u64::from(class), !self.seed), 1);
        self.classes.push(Class { start, end, changed: 0 });
        for &state in &self.members[start as usize..end as usize] {
            self.class_of[state as usize] = class;
            self.hashes.name(state as usize, name);
            self.renamed.push(state);
        }
    }

    /// Takes the state's signature, and moves it to the front of its class if that changed.
    #[inline]
    fn sign(&mut self, state: usize) {
        let id = self.class_of[state];
        let Class { start, end, changed } = self.classes[id as usize];
        if end - start == 1 {
            return;
        }
        let signature = self.hashes.of(self.hashes.table.rows[state]);
        if std::mem::replace(&mut self.signatures[state], signature) == signature {
            return;
        }
        if changed == 0 {
            self.touched.push(id);
        }
        let (from, to) = (self.place[state], start + changed);
        self.place[self.members[to as usize] as usize] = from;
        self.place[state] = to;
        self.members.swap(from as usize, to as usize);
        self.classes[id as usize].changed += 1;
    }

    fn split(&mut self, id: usize) {
        let Class { start, end, changed } = self.classes[id];
        let mut sorted = std::mem::take(&mut self.sorted);
        sorted.clear();
        let front = &self.members[start as usize..(start + changed) as usize];
        sorted.extend(front.iter().map(|&state| (self.signatures[state as usize], state)));
        sorted.sort_unstable_by_key(|entry| entry.0);
        for (at, &(_, state)) in (start..).zip(&sorted) {
            self.members[at as usize] = state;
            self.place[state as usize] = at;
        }
        let mut largest = (start + changed, end);
        let mut at = start;
        for group in sorted.chunk_by(|a, b| a.0 == b.0) {
            let mut part = (at, at + group.len() as u32);
            at = part.1;
            if part.1 - part.0 > largest.1 - largest.0 {
                std::mem::swap(&mut part, &mut largest);
            }
            if part.0 < part.1 {
                self.new_class(part.0, part.1);
            }
        }
        self.classes[id] = Class { start: largest.0, end: largest.1, changed: 0 };
        self.sorted = sorted;
    }
}
