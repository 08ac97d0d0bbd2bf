//! The values that only variables over trees have: nodes, and terms of recursive types.

use std::fmt;
use std::sync::Arc;

use crate::tree::path_text;

/// A node of the infinite binary tree of one universe.
///
/// It prints as a term of MONA's language, such as `root.01` or `root(U).1`. A node of a recursive type prints as MONA
/// prints it, by the variants and components on the way there: `U:add.left`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    pub(super) universe: Arc<str>,
    pub(super) is_declared: bool,
    pub(super) path: Vec<bool>,
    /// The variants and components on the way, joined by dots, if the node has a type.
    pub(crate) typed: Option<String>,
}

impl Node {
    /// The name of its universe. The one of a program that declares none is `<univ>`.
    pub fn universe(&self) -> &str {
        &self.universe
    }

    /// The steps down from the universe's root. `false` is to the left child (`.0`), and `true` to the right (`.1`).
    pub fn path(&self) -> &[bool] {
        &self.path
    }
}

impl fmt::Display for Node {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.typed {
            Some(steps) => return write!(out, "{}:{steps}", self.universe),
            None if self.is_declared => write!(out, "root({})", self.universe)?,
            None => out.write_str("root")?,
        }
        if self.path.is_empty() { Ok(()) } else { write!(out, ".{}", path_text(&self.path)) }
    }
}

/// A value of a recursive type: a variant, and a value for each of its components. It prints as `add(nil,lit(one))`.
#[derive(Clone)]
pub struct Term {
    /// The outermost term's variants in pre-order, so that depth costs no stack.
    pub(super) variants: Arc<[Occurrence]>,
    pub(super) start: usize,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Occurrence {
    pub name: Arc<str>,
    /// The number of variants in the term that starts here.
    pub size: usize,
}

impl Term {
    /// The name of the outermost variant.
    pub fn variant(&self) -> &str {
        &self.variants[self.start].name
    }

    /// The values of that variant's components, in the order of their declaration.
    pub fn components(&self) -> impl Iterator<Item = Term> {
        let end = self.start + self.own().len();
        let inside = move |start: usize| (start < end).then_some(start);
        std::iter::successors(inside(self.start + 1), move |&start| inside(start + self.variants[start].size))
            .map(|start| Term { variants: self.variants.clone(), start })
    }

    fn own(&self) -> &[Occurrence] {
        &self.variants[self.start..][..self.variants[self.start].size]
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.own() == other.own()
    }
}

impl Eq for Term {}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        // Where each term whose parenthesis is open ends.
        let mut open = Vec::new();
        for (at, Occurrence { name, size }) in self.own().iter().enumerate() {
            out.write_str(name)?;
            if *size > 1 {
                open.push(at + size);
                out.write_str("(")?;
                continue;
            }
            while open.pop_if(|end| *end == at + 1).is_some() {
                out.write_str(")")?;
            }
            out.write_str(if open.is_empty() { "" } else { "," })?;
        }
        Ok(())
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
