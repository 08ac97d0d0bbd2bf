//! Hash-consed temporal formulas.
//!
//! Each holds or fails at each position of a word that is padded with zeros for ever. So one meaning serves WS1S, and
//! with [`Node::Inside`] also the logics of finite words.

use std::ops::Not;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A node of one store, with a sign in the lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Temporal(u32);

impl Temporal {
    pub const TRUE: Temporal = Temporal(0);
    pub const FALSE: Temporal = Temporal(1);
    pub const INSIDE: Temporal = Temporal(2);

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Temporal {
        Temporal(self.0 ^ u32::from(negate))
    }

    pub fn without_sign(self) -> Temporal {
        Temporal(self.0 & !1)
    }

    fn index(self) -> usize {
        self.0 as usize / 2
    }
}

impl Not for Temporal {
    type Output = Temporal;

    fn not(self) -> Temporal {
        self.negated_if(true)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    True,
    /// This position belongs to the word, and not to its padding.
    Inside,
    /// The track has a 1 here.
    Bit(u32),
    And(Box<[Temporal]>),
    Iff(Temporal, Temporal),
    /// The formula holds this many positions later.
    Next(u64, Temporal),
    /// There is a position this many earlier, and the formula holds there.
    Previous(u64, Temporal),
    /// `goal` holds here or later, and `hold` from here to just before there.
    Until {
        hold: Temporal,
        goal: Temporal,
    },
    /// The mirror image of `Until`.
    Since {
        hold: Temporal,
        goal: Temporal,
    },
    /// The formula holds at position 0.
    Initially(Temporal),
}

/// Where a claim is defined and where it is true, both read at position 0.
pub struct TemporalClaim {
    pub(super) store: Store,
    pub(super) defined: Temporal,
    pub(super) truth: Temporal,
}

impl TemporalClaim {
    /// Whether no part of it reads an earlier position.
    pub fn looks_only_ahead(&self) -> bool {
        self.store
            .nodes
            .iter()
            .all(|node| !matches!(node, Node::Previous(..) | Node::Since { .. } | Node::Initially(_)))
    }

    /// The formulas that hold of just the words with this verdict.
    pub(super) fn conjuncts(&self, accepted: bool) -> [Temporal; 2] {
        [self.defined, self.truth.negated_if(!accepted)]
    }
}

pub struct Store {
    nodes: IndexSet<Node, FxBuildHasher>,
    on_padding: Vec<Option<bool>>,
}

impl Store {
    pub fn new() -> Store {
        Store { nodes: IndexSet::from_iter([Node::True, Node::Inside]), on_padding: vec![Some(true), Some(false)] }
    }

    /// The top of a formula, without its sign.
    pub fn node(&self, formula: Temporal) -> &Node {
        &self.nodes[formula.index()]
    }

    /// The formula's value past the end of any word, if it is plainly always the same.
    pub fn on_padding(&self, formula: Temporal) -> Option<bool> {
        self.on_padding[formula.index()].map(|value| value != formula.is_negated())
    }

    fn intern(&mut self, node: Node, on_padding: Option<bool>) -> Temporal {
        let (index, is_new) = self.nodes.insert_full(node);
        self.on_padding.extend(is_new.then_some(on_padding));
        Temporal(2 * index as u32)
    }

    pub fn bit(&mut self, track: u32) -> Temporal {
        self.intern(Node::Bit(track), Some(false))
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Temporal>) -> Temporal {
        let mut operands: Vec<_> = operands.into_iter().filter(|&operand| operand != Temporal::TRUE).collect();
        operands.sort_unstable();
        operands.dedup();
        let values = || operands.iter().map(|&operand| self.on_padding(operand));
        let on_padding = values().find(|&value| value == Some(false)).or(values().find(Option::is_none));
        match operands[..] {
            [] => Temporal::TRUE,
            [only] | [only @ Temporal::FALSE, ..] => only,
            _ => self.intern(Node::And(operands.into()), on_padding.unwrap_or(Some(true))),
        }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Temporal>) -> Temporal {
        !self.and(operands.into_iter().map(Not::not))
    }

    pub fn iff(&mut self, left: Temporal, right: Temporal) -> Temporal {
        let on_padding = self.on_padding(left).zip(self.on_padding(right)).map(|(left, right)| left == right);
        self.intern(Node::Iff(left, right), on_padding)
    }

    /// The formula holds this many positions later, or earlier if that is negative.
    pub fn shifted(&mut self, steps: i64, formula: Temporal) -> Temporal {
        match steps {
            ..0 => self.intern(Node::Previous(steps.unsigned_abs(), formula), None),
            _ if steps == 0 || formula.without_sign() == Temporal::TRUE => formula,
            _ => {
                let unsigned = formula.without_sign();
                let next = self.intern(Node::Next(steps as u64, unsigned), self.on_padding(unsigned));
                next.negated_if(formula.is_negated())
            }
        }
    }

    /// `None` if the goal might first hold somewhere in the padding, where no search looks.
    pub fn until(&mut self, hold: Temporal, goal: Temporal) -> Option<Temporal> {
        let on_padding = self.on_padding(goal)?;
        Some(self.intern(Node::Until { hold, goal }, Some(on_padding)))
    }

    pub fn since(&mut self, hold: Temporal, goal: Temporal) -> Temporal {
        self.intern(Node::Since { hold, goal }, None)
    }

    pub fn initially(&mut self, formula: Temporal) -> Temporal {
        self.intern(Node::Initially(formula), None)
    }
}
