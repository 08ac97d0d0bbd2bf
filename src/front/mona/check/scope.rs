//! What each name means at a point of the program. Inner names shadow outer ones; every operation takes constant time.

use rustc_hash::FxHashMap;

use super::program::{DefinitionId, VariableId};
use crate::base::span::Span;

#[derive(Clone, Copy, Debug)]
pub enum Symbol {
    Variable(VariableId),
    Constant(i64),
    Definition(DefinitionId),
    /// These three are indices into the guide.
    Universe(u32),
    Space(u32),
    Type(u32),
    UniverseParameter(VariableId),
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub meaning: Symbol,
    pub declared: Span,
    depth: usize,
}

#[derive(Default)]
pub struct Scope<'a> {
    names: FxHashMap<&'a str, Entry>,
    /// Each local name, and what it shadows.
    shadowed: Vec<(&'a str, Option<Entry>)>,
    /// Where each open block starts in `shadowed`.
    blocks: Vec<usize>,
}

impl<'a> Scope<'a> {
    pub fn get(&self, name: &str) -> Option<&Entry> {
        self.names.get(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.names.keys().copied()
    }

    /// Declares a name, and gives the place of its earlier declaration in the same block, if it has one.
    pub fn declare(&mut self, name: &'a str, meaning: Symbol, declared: Span) -> Option<Span> {
        let depth = self.blocks.len();
        let earlier = self.names.insert(name, Entry { meaning, declared, depth });
        if depth > 0 {
            self.shadowed.push((name, earlier));
        }
        earlier.filter(|earlier| earlier.depth == depth).map(|earlier| earlier.declared)
    }

    pub fn open(&mut self) {
        self.blocks.push(self.shadowed.len());
    }

    pub fn close(&mut self) {
        let start = self.blocks.pop().expect("a block is open");
        for (name, earlier) in self.shadowed.drain(start..).rev() {
            match earlier {
                Some(entry) => self.names.insert(name, entry),
                None => self.names.remove(name),
            };
        }
    }
}
