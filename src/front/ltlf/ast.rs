//! The flat syntax tree of an LTLf formula.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::base::span::Span;

/// What a bare `X` says at the last position of an LTLf trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// It fails, like `X[!]`.
    Strong,
    /// It holds, like `WX`.
    Weak,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// An index into [`Tree::names`].
    Proposition(u32),
    Truth(bool),
    First,
    Last,
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
    /// ltlf2dfa's `a <-> b <-> c`: an index into [`Tree::lists`].
    AllEqual(u32),
}

/// A strength of `None` is that of the bare `X`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    /// `X[n]`: so many steps on.
    Next(Option<Next>, u32),
    Eventually,
    Always,
    /// `F[0:n] a`, which is `a | X (a | X …)` with `n` of `X`.
    EventuallyWithin(Option<Next>, u32),
    /// `G[0:n] a`, which is `a & X (a & X …)`.
    AlwaysWithin(Option<Next>, u32),
    Yesterday,
    WeakYesterday,
    Once,
    Historically,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    And,
    Or,
    Xor,
    Implies,
    Iff,
    Until,
    Release,
    WeakUntil,
    StrongRelease,
    Since,
    Triggered,
}

impl Node {
    pub fn looks_ahead(self) -> bool {
        use {Binary::*, Unary::*};
        matches!(
            self,
            Node::Last
                | Node::Unary(Next(..) | Eventually | Always | EventuallyWithin(..) | AlwaysWithin(..), _)
                | Node::Binary(Until | Release | WeakUntil | StrongRelease, ..)
        )
    }

    /// The strength and the number of the next operators that the node stands for, if any.
    pub fn steps(self) -> Option<(Option<Next>, u32)> {
        let Node::Unary(operator, _) = self else { return None };
        match operator {
            Unary::Next(strength, steps)
            | Unary::EventuallyWithin(strength, steps)
            | Unary::AlwaysWithin(strength, steps) => Some((strength, steps)),
            _ => None,
        }
    }
}

/// Operands come before their operator, and the root is last. Each node is an operand once.
#[derive(Debug)]
pub struct Tree {
    pub nodes: Vec<(Node, Span)>,
    /// The propositions, in order of first use.
    pub names: IndexSet<String, FxBuildHasher>,
    pub lists: Vec<Vec<NodeId>>,
    pub bare_next: Next,
}

impl Tree {
    pub fn new() -> Tree {
        Tree { nodes: Vec::new(), names: IndexSet::default(), lists: Vec::new(), bare_next: Next::Strong }
    }

    pub fn add(&mut self, node: Node, span: Span) -> NodeId {
        self.nodes.push((node, span));
        self.root()
    }

    pub fn root(&self) -> NodeId {
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn get(&self, id: NodeId) -> (Node, Span) {
        self.nodes[id.0 as usize]
    }

    pub fn is_weak(&self, strength: Option<Next>) -> bool {
        strength.unwrap_or(self.bare_next) == Next::Weak
    }
}
