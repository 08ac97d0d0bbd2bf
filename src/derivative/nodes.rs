//! The hash-consed nodes of formulas and of their diagrams: equal nodes get equal ids.
//!
//! A node takes 16 bytes, and [`Syntax`] is its decoded form. The diagrams' nodes lie among the formulas, so that a
//! leaf of a diagram is simply a formula's id.

use std::ops::Range;

use hashbrown::HashTable;

use super::id::Id;
use super::scopes::Scope;
use crate::base::limits::bytes_of;
use crate::bdd::{mix, spread};

/// The top of a formula, without the sign of the id that named it.
#[derive(Clone)]
pub enum Syntax {
    True,
    /// An atom or a table in one of its states.
    Base {
        base: usize,
        state: u64,
    },
    /// The indices of the operands: see [`Formulas::member`](super::formulas::Formulas::member).
    And(Range<usize>),
    Iff(Id, Id),
    Exists {
        scope: Scope,
        body: Id,
    },
    /// The formula before the Boolean letter. It accepts what that formula does, except the empty word.
    Start(Id),
    /// A right derivative of the base formula `start`: the same machine with other accepting states, which are the
    /// operands of the conjunction `accepting`.
    RightOfBase {
        start: Id,
        accepting: Id,
    },
    /// A state with MONA's three marks: don't-care unless `defined` accepts, and else as `truth` says. It is never
    /// an operand, but only a side of a comparison.
    Verdict {
        defined: Id,
        truth: Id,
    },
    /// No formula, but an inner node of a diagram.
    Branch,
}

/// The bits of a tag that hold a track, a base or a scope. The bits above them give the kind, which is 0 for a branch.
const INDEX: u32 = (1 << 28) - 1;
pub const LAST_TRACK: u32 = INDEX;
const TRUE: u32 = 1 << 28;
const BASE: u32 = 2 << 28;
const AND: u32 = 3 << 28;
const IFF: u32 = 4 << 28;
const EXISTS: u32 = 5 << 28;
const START: u32 = 6 << 28;
const RIGHT_OF_BASE: u32 = 7 << 28;
const VERDICT: u32 = 8 << 28;

#[derive(Clone, Copy)]
struct Node {
    tag: u32,
    fields: [u32; 2],
    /// Scratch space for [`super::sets`]. It lies here because whoever stamps a node also reads its tag.
    stamp: u32,
}

impl Node {
    #[inline]
    fn of(syntax: Syntax) -> Node {
        let (tag, fields) = match syntax {
            Syntax::True => (TRUE, [0, 0]),
            Syntax::Base { base, state } => (BASE | base as u32, [state as u32, (state >> 32) as u32]),
            Syntax::And(members) => (AND, [members.start as u32, members.len() as u32]),
            Syntax::Iff(left, right) => (IFF, [left.into(), right.into()]),
            Syntax::Exists { scope, body } => (EXISTS | scope.0, [body.into(), 0]),
            Syntax::Start(formula) => (START, [formula.into(), 0]),
            Syntax::RightOfBase { start, accepting } => (RIGHT_OF_BASE, [start.into(), accepting.into()]),
            Syntax::Verdict { defined, truth } => (VERDICT, [defined.into(), truth.into()]),
            Syntax::Branch => unreachable!("a branch is made from its track and its halves"),
        };
        Node { tag, fields, stamp: 0 }
    }
}

pub struct Nodes {
    nodes: Vec<Node>,
    /// Half of each interned node's hash, and its id.
    unique: HashTable<(u32, Id)>,
}

impl Nodes {
    /// Starts with the nodes of [`Id::NONE`] and [`Id::TRUE`].
    pub fn new() -> Nodes {
        Nodes { nodes: vec![Node::of(Syntax::True); 2], unique: HashTable::new() }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.nodes) + self.unique.allocation_size()
    }

    #[inline]
    pub fn syntax(&self, id: Id) -> Syntax {
        let Node { tag, fields: [a, b], .. } = self.nodes[id.index()];
        match tag & !INDEX {
            TRUE => Syntax::True,
            BASE => Syntax::Base { base: (tag & INDEX) as usize, state: u64::from(a) | u64::from(b) << 32 },
            AND => Syntax::And(a as usize..a as usize + b as usize),
            IFF => Syntax::Iff(a.into(), b.into()),
            EXISTS => Syntax::Exists { scope: Scope(tag & INDEX), body: a.into() },
            START => Syntax::Start(a.into()),
            RIGHT_OF_BASE => Syntax::RightOfBase { start: a.into(), accepting: b.into() },
            VERDICT => Syntax::Verdict { defined: a.into(), truth: b.into() },
            _ => Syntax::Branch,
        }
    }

    #[inline]
    pub fn track(&self, id: Id) -> Option<u32> {
        Some(self.nodes[id.index()].tag).filter(|&tag| tag <= INDEX)
    }

    #[inline]
    pub fn halves(&self, id: Id, track: u32) -> [Id; 2] {
        let Node { tag, fields: [low, high], .. } = self.nodes[id.index()];
        let half = |half: u32| Id::from(half).negated_if(id.is_negated());
        if tag == track { [half(low), half(high)] } else { [id, id] }
    }

    /// A stored low half is never negated, so that a diagram and its negation share their nodes.
    #[inline]
    pub fn branch(&mut self, track: u32, low: Id, high: Id) -> Id {
        if low == high {
            return low;
        }
        let sign = low.is_negated();
        let fields = [low.negated_if(sign).into(), high.negated_if(sign).into()];
        self.find_or_push(Node { tag: track, fields, stamp: 0 }).negated_if(sign)
    }

    #[inline]
    pub fn intern(&mut self, syntax: Syntax) -> Id {
        self.find_or_push(Node::of(syntax))
    }

    /// A new node, for a caller that has its own way to find it again.
    #[inline]
    pub fn push(&mut self, syntax: Syntax) -> Id {
        self.nodes.push(Node::of(syntax));
        Id::of_node(self.nodes.len() - 1)
    }

    #[inline]
    fn find_or_push(&mut self, node: Node) -> Id {
        let hash = mix(u64::from(node.fields[0]) << 32 | u64::from(node.fields[1]), u64::from(node.tag)) as u32;
        let fresh = Id::of_node(self.nodes.len());
        let is_it = |&(other_hash, id): &(u32, Id)| {
            other_hash == hash
                && matches!(self.nodes[id.index()], other if (other.tag, other.fields) == (node.tag, node.fields))
        };
        let id = self.unique.entry(spread(hash), is_it, |entry| spread(entry.0)).or_insert((hash, fresh)).get().1;
        if id == fresh {
            self.nodes.push(node);
        }
        id
    }

    #[inline]
    pub fn stamp(&self, id: Id) -> u32 {
        self.nodes[id.index()].stamp
    }

    #[inline]
    pub fn replace_stamp(&mut self, id: Id, stamp: u32) -> u32 {
        std::mem::replace(&mut self.nodes[id.index()].stamp, stamp)
    }

    pub fn clear_stamps(&mut self) {
        self.nodes.iter_mut().for_each(|node| node.stamp = 0);
    }
}
