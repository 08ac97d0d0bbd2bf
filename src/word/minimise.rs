//! Minimisation by partition refinement on shared diagrams.
//!
//! A state's signature is a hash of its row with classes for leaves. When a class splits, its largest part keeps the
//! class's name (Hopcroft's rule), so a state is renamed at most log n times, and only the nodes above renamed states
//! are hashed again. Hashes only propose the partition: building the quotient checks it exactly, and a collision
//! starts the refinement over with another seed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::parents::Parents;
use super::table::Table;
use crate::base::limits::{Meter, Stop};
use crate::base::sorts::Mark;
use crate::bdd::{Edge, Store, mix};

/// Rounds that hash every node before it pays to index the parents and hash only what changed.
const FULL_ROUNDS: usize = 6;

impl Table {
    /// The minimal table with the same marks on all words. Every state must be reachable.
    pub fn minimised(&self, meter: &mut Meter) -> Result<Table, Stop> {
        meter.hold(self.bytes() + self.nodes.len() * 24 + self.states() * 48)?;
        let mut seed = 0;
        loop {
            let classes = Refinement::new(self, seed).run(meter)?;
            if let Some(table) = self.quotient(&classes, meter)? {
                return Ok(table);
            }
            seed += 1;
        }
    }

    /// A minimal table with another mark on its start state, made minimal again.
    pub fn with_start_mark(mut self, mark: Mark, meter: &mut Meter) -> Result<Table, Stop> {
        if std::mem::replace(&mut self.marks[0], mark) == mark {
            return Ok(self);
        }
        let has_twin = (1..self.states()).any(|state| self.rows[state] == self.rows[0] && self.marks[state] == mark);
        if has_twin || self.returns_to_start() { self.minimised(meter) } else { Ok(self) }
    }

    /// Merges the states of each class, or gives `None` if two of them differ in their rows.
    fn quotient(&self, classes: &[u32], meter: &mut Meter) -> Result<Option<Table>, Stop> {
        let mut names = vec![Edge::NONE; self.states()];
        let mut marks = Vec::new();
        let mut leaves = Vec::with_capacity(self.states());
        for (&class, &mark) in classes.iter().zip(&self.marks) {
            if names[class as usize] == Edge::NONE {
                names[class as usize] = Edge::leaf(marks.len());
                marks.push(mark);
            }
            leaves.push(names[class as usize]);
        }
        let mut store = Store::with_capacity(self.nodes.len() * marks.len() / self.states());
        let mut images: Vec<Edge> = Vec::with_capacity(self.nodes.len());
        let image =
            |images: &[Edge], edge: Edge| if edge.is_leaf() { leaves[edge.index()] } else { images[edge.index()] };
        for chunk in self.nodes.chunks(1 << 12) {
            meter.tick(chunk.len() / 2)?;
            for node in chunk {
                images.push(store.branch(node.track, image(&images, node.low), image(&images, node.high)));
            }
        }
        let mut rows = Vec::with_capacity(marks.len());
        for (&row, leaf) in self.rows.iter().zip(&leaves) {
            match rows.get(leaf.index()) {
                None => rows.push(image(&images, row)),
                Some(&known) if known == image(&images, row) => {}
                Some(_) => return Ok(None),
            }
        }
        store.nodes.shrink_to_fit();
        Ok(Some(Table { nodes: store.nodes, rows, marks }))
    }
}

/// A class: a range of [`Refinement::members`], with the states whose signature just changed at its front.
#[derive(Clone, Copy)]
struct Class {
    start: u32,
    end: u32,
    changed: u32,
}

struct Refinement<'a> {
    table: &'a Table,
    seed: u64,
    classes: Vec<Class>,
    class_of: Vec<u32>,
    members: Vec<u32>,
    place: Vec<u32>,
    /// The hash of each node, then of each state as a leaf.
    hashes: Vec<u64>,
    signatures: Vec<u64>,
    touched: Vec<u32>,
    renamed: Vec<u32>,
    sorted: Vec<(u64, u32)>,
}

impl<'a> Refinement<'a> {
    fn new(table: &'a Table, seed: u64) -> Refinement<'a> {
        let states = table.states();
        let mut this = Refinement {
            table,
            seed,
            classes: Vec::new(),
            class_of: vec![0; states],
            members: Vec::with_capacity(states),
            place: vec![0; states],
            hashes: vec![0; table.size()],
            signatures: vec![0; states],
            touched: Vec::new(),
            renamed: Vec::new(),
            sorted: Vec::new(),
        };
        for mark in [Mark::Reject, Mark::Accept, Mark::DontCare] {
            let start = this.members.len() as u32;
            for state in (0..states).filter(|&state| table.marks[state] == mark) {
                this.place[state] = this.members.len() as u32;
                this.members.push(state as u32);
            }
            if this.members.len() as u32 > start {
                this.new_class(start, this.members.len() as u32);
            }
        }
        this
    }

    fn new_class(&mut self, start: u32, end: u32) {
        let class = self.classes.len() as u32;
        let hash = mix(mix(u64::from(class), self.seed), 1);
        self.classes.push(Class { start, end, changed: 0 });
        for &state in &self.members[start as usize..end as usize] {
            self.class_of[state as usize] = class;
            self.hashes[self.table.nodes.len() + state as usize] = hash;
            self.renamed.push(state);
        }
    }

    fn run(mut self, meter: &mut Meter) -> Result<Vec<u32>, Stop> {
        let mut parents = None;
        let mut round = 0;
        while !self.renamed.is_empty() && self.classes.len() < self.table.states() {
            if round < FULL_ROUNDS || self.renamed.len() * 64 > self.table.states() {
                self.hash_all();
                meter.tick(self.table.size() / 8)?;
            } else {
                let work = self.hash_above_renamed(parents.get_or_insert_with(|| Parents::new(self.table, |_| true)));
                meter.tick(work / 2)?;
            }
            self.renamed.clear();
            while let Some(class) = self.touched.pop() {
                self.split(class as usize);
            }
            round += 1;
        }
        Ok(self.class_of)
    }

    #[inline]
    fn hash(&self, edge: Edge) -> u64 {
        self.hashes[edge.index() + if edge.is_leaf() { self.table.nodes.len() } else { 0 }]
    }

    #[inline]
    fn hash_node(&self, index: usize) -> u64 {
        let node = self.table.nodes[index];
        let (low, high) = (self.hash(node.low), self.hash(node.high));
        if low == high { low } else { mix(low.wrapping_add(u64::from(node.track)), high.rotate_left(23)) }
    }

    fn hash_all(&mut self) {
        for index in 0..self.table.nodes.len() {
            self.hashes[index] = self.hash_node(index);
        }
        for state in 0..self.table.states() {
            self.sign(state);
        }
    }

    /// Hashes the ancestors of the renamed states, children first, and returns how many there were.
    fn hash_above_renamed(&mut self, parents: &Parents) -> usize {
        let above = |edge| parents.of(edge).iter().copied().map(Reverse);
        let mut queue: BinaryHeap<_> =
            self.renamed.iter().flat_map(|&state| above(Edge::leaf(state as usize))).collect();
        let (mut last, mut work) = (Edge::NONE, 0);
        while let Some(Reverse(parent)) = queue.pop() {
            work += 1;
            if std::mem::replace(&mut last, parent) == parent {
                continue;
            }
            if parent.is_leaf() {
                self.sign(parent.index());
            } else {
                self.hashes[parent.index()] = self.hash_node(parent.index());
                queue.extend(above(parent));
            }
        }
        work
    }

    /// Takes the state's signature, and moves it to the front of its class if that changed.
    #[inline]
    fn sign(&mut self, state: usize) {
        let id = self.class_of[state];
        let Class { start, end, changed } = self.classes[id as usize];
        if end - start == 1 {
            return;
        }
        let signature = self.hash(self.table.rows[state]);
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
