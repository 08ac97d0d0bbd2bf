//! Terms over trees: a variable or a root, and a path down from there.

use super::vars::Var;
use crate::tree::{Guide, Region};

/// The node `base.path`, or the set of those for each element of a second-order base.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub base: Base,
    /// `true` is a step to the right.
    pub path: Vec<bool>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    /// A variable, and the spaces that it ranges over. Every occurrence of a variable must give the same region.
    Var(Var, Region),
    /// The root of a universe. It is a node, never a set.
    Root(u32),
}

impl Term {
    pub fn of(var: Var, region: &Region) -> Term {
        Term { base: Base::Var(var, region.clone()), path: Vec::new() }
    }

    pub fn root(universe: u32) -> Term {
        Term { base: Base::Root(universe), path: Vec::new() }
    }

    /// The term further down.
    pub fn down(mut self, steps: &[bool]) -> Term {
        self.path.extend_from_slice(steps);
        self
    }

    pub fn var(&self) -> Option<Var> {
        if let Base::Var(var, _) = self.base { Some(var) } else { None }
    }

    pub(super) fn renamed(&self, rename: impl Fn(Var) -> Var) -> Term {
        let mut term = self.clone();
        if let Base::Var(var, _) = &mut term.base {
            *var = rename(*var);
        }
        term
    }

    /// The same base with another path.
    pub(super) fn with_path(&self, path: &[bool]) -> Term {
        Term { base: self.base.clone(), path: path.to_vec() }
    }

    /// The spaces that the base ranges over.
    pub(super) fn region(&self, guide: &Guide) -> Region {
        match &self.base {
            Base::Var(_, region) => region.clone(),
            Base::Root(universe) => Region::new([guide.root(*universe)]),
        }
    }

    /// The spaces of the base from which the path ends in a space that is `wanted`.
    pub(super) fn starts(&self, guide: &Guide, wanted: impl Fn(u32) -> bool) -> Region {
        self.region(guide).filter(|space| wanted(guide.follow(space, &self.path)))
    }
}

/// The two terms without the steps that both end with.
pub(super) fn without_common_end(a: &Term, b: &Term) -> (Term, Term) {
    let common = a.path.iter().rev().zip(b.path.iter().rev()).take_while(|(a, b)| a == b).count();
    (a.with_path(&a.path[..a.path.len() - common]), b.with_path(&b.path[..b.path.len() - common]))
}
