//! The flat syntax tree of an LTLf formula.

use crate::base::span::Span;

/// What a bare `X` says at the last position of an LTLf trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// It fails, like `X[!]`.
    Strong,
    /// It holds, like `WX`.
    Weak,
}

#[derive(Clone, Copy, Debug)]
pub struct NodeId(u32);

#[derive(Clone, Copy, Debug)]
pub enum Node {
    /// Its name is its text.
    Proposition,
    Truth(bool),
    Last,
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    BareNext,
    StrongNext,
    WeakNext,
    Eventually,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    And,
    Or,
    Implies,
    Iff,
    Until,
    Release,
    WeakUntil,
}

/// Operands come before their operator, and leaves in the order of the text.
pub struct Tree {
    file: u32,
    pub nodes: Vec<(Node, Span)>,
}

impl Tree {
    pub fn new(file: u32) -> Tree {
        Tree { file, nodes: Vec::new() }
    }

    pub fn add(&mut self, node: Node, start: u32, end: u32) -> NodeId {
        self.nodes.push((node, Span { file: self.file, start, end }));
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn get(&self, id: NodeId) -> (Node, Span) {
        self.nodes[id.0 as usize]
    }

    pub fn uses(&self, operator: Unary) -> bool {
        self.nodes.iter().any(|(node, _)| matches!(*node, Node::Unary(used, _) if used == operator))
    }
}
