//! The store of formulas, whose constructors keep them in normal form (the thesis's `⟨φ⟩`).
//!
//! A conjunction is a set, and a disjunction is a negated conjunction. So formulas are equal up to associativity,
//! commutativity and idempotence, which is what keeps the derivatives of a formula finite in number.

use super::id::Id;
use super::nodes::{Nodes, Syntax};
use super::scopes::Scope;
use super::sets::{SetMap, Stamped, Stamper};
use crate::base::limits::{Meter, bytes_of};

/// Handling this many operands of a conjunction takes about as long as making one diagram node: a unit of work.
pub const OPERANDS_PER_UNIT: usize = 4;

pub struct Formulas {
    pub nodes: Nodes,
    /// The node of each set of operands.
    conjunctions: SetMap,
    /// The operands of the conjunctions that are being built, the innermost on top.
    stack: Vec<Id>,
    stamper: Stamper,
}

impl Formulas {
    pub fn new() -> Formulas {
        Formulas {
            nodes: Nodes::new(),
            conjunctions: SetMap::default(),
            stack: Vec::new(),
            stamper: Stamper::default(),
        }
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether the ids or the operands are about to outgrow their 32 bits.
    pub fn is_full(&self) -> bool {
        self.nodes.len() > 1 << 30 || self.conjunctions.is_full()
    }

    pub fn bytes(&self) -> usize {
        self.nodes.bytes() + self.conjunctions.bytes() + bytes_of(&self.stack)
    }

    #[inline]
    pub fn syntax(&self, id: Id) -> Syntax {
        self.nodes.syntax(id)
    }

    /// An operand of a conjunction, by an index from its [`Syntax::And`].
    #[inline]
    pub fn member(&self, index: usize) -> Id {
        self.conjunctions.members()[index]
    }

    /// The operands of a conjunction, or else the formula itself.
    pub fn conjuncts(&self, id: Id) -> Vec<Id> {
        match self.syntax(id) {
            Syntax::And(members) if !id.is_negated() => self.conjunctions.members()[members].to_vec(),
            _ => vec![id],
        }
    }

    /// The operands of a disjunction, or else the formula itself.
    pub fn disjuncts(&self, id: Id) -> Vec<Id> {
        self.conjuncts(!id).into_iter().map(|negated| !negated).collect()
    }

    #[inline]
    pub fn stack(&mut self) -> &mut Vec<Id> {
        &mut self.stack
    }

    /// Makes a set of the stack from `from` on: see [`Stamper::stamp`].
    #[inline]
    pub fn stamp(&mut self, from: usize) -> Option<Stamped> {
        self.stamper.stamp(&mut self.nodes, &mut self.stack, from)
    }

    /// Pops the formulas on the stack from `from` on, and gives their conjunction.
    pub fn conjoin(&mut self, from: usize, meter: &mut Meter) -> Id {
        for at in from..self.stack.len() {
            let id = self.stack[at];
            if let (false, Syntax::And(members)) = (id.is_negated(), self.nodes.syntax(id)) {
                self.stack[at] = Id::TRUE;
                self.stack.extend_from_slice(&self.conjunctions.members()[members]);
            }
        }
        // The caller's next piece of work checks the limits.
        let _ = meter.spend((self.stack.len() - from) / OPERANDS_PER_UNIT);
        let result = match (self.stamp(from), &self.stack[from..]) {
            (None, _) => Id::FALSE,
            (_, []) => Id::TRUE,
            (_, &[only]) => only,
            (Some(set), operands) => self.conjunctions.get(&set, &self.nodes).unwrap_or_else(|| {
                let start = self.conjunctions.members().len();
                let id = self.nodes.push(Syntax::And(start..start + operands.len()));
                self.conjunctions.insert(set.hash, operands, id);
                id
            }),
        };
        self.stack.truncate(from);
        result
    }

    /// The signs of both sides move to the outside.
    pub fn iff(&mut self, left: Id, right: Id) -> Id {
        let (low, high) = (left.min(right).without_sign(), left.max(right).without_sign());
        let result = match low {
            _ if low == high => Id::TRUE,
            Id::TRUE => high,
            _ => self.nodes.intern(Syntax::Iff(low, high)),
        };
        result.negated_if(left.is_negated() != right.is_negated())
    }

    /// A quantifier distributes over a disjunction. So the derivatives of `ex X: φ` are sets of quantified derivatives
    /// of φ, as in a subset construction.
    pub fn exists(&mut self, scope: Scope, body: Id, meter: &mut Meter) -> Id {
        match self.syntax(body) {
            Syntax::True => body,
            Syntax::And(members) if body.is_negated() => {
                let from = self.stack.len();
                for at in members {
                    let case = self.nodes.intern(Syntax::Exists { scope, body: !self.member(at) });
                    self.stack.push(!case);
                }
                !self.conjoin(from, meter)
            }
            _ => self.nodes.intern(Syntax::Exists { scope, body }),
        }
    }

    /// Where everything is defined, the verdict is the formula for the truth.
    pub fn verdict(&mut self, defined: Id, truth: Id) -> Id {
        match defined {
            Id::TRUE => truth,
            Id::FALSE => self.nodes.intern(Syntax::Verdict { defined, truth: Id::FALSE }),
            _ => self.nodes.intern(Syntax::Verdict { defined, truth }),
        }
    }

    pub fn start(&mut self, formula: Id) -> Id {
        if formula == Id::FALSE { formula } else { self.nodes.intern(Syntax::Start(formula)) }
    }
}
