//! A formula: a hash-consed shape, the variables that fill it, and a sign.

use std::ops::Not;
use std::sync::Arc;

use hashconsing::HConsed;

use super::atom::Atom;
use super::traits::Traits;
use super::vars::{Var, Vars, rank};
use crate::base::sorts::Order;

pub type Shape = HConsed<Node>;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Formula {
    /// The free variables, ascending: `vars[i]` stands for the shape's variable `i`.
    pub vars: Vars,
    pub shape: Shape,
    pub negated: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub kind: Kind,
    pub arity: u32,
    /// The size as a tree, which saturates. Rewrites that copy look at it first.
    pub size: u32,
    pub traits: Traits,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    True,
    Atom(Atom, Vars),
    /// Sorted, with no repeats.
    And(Arc<[Formula]>),
    Iff(Formula, Formula),
    /// The body's variables are numbered by the block's slots.
    Exists(Block, Formula),
    /// Some extension of the word satisfies the formula.
    Prefix(Formula),
    /// Only as written: a conjunction whose operands keep their order.
    Sequence(Arc<[Formula]>),
    /// Only as written: the formula, which is the restriction of this variable.
    Restriction(Var, Formula),
    /// Only as written: true where the formula holds. Elsewhere the value does not matter, as a conjunct further out fails.
    Assumption(Formula),
}

/// What a quantifier binds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    /// For each variable of the body, its order if it is bound here.
    pub slots: Arc<[Option<Order>]>,
    pub reach: Reach,
}

/// How far a quantified value may extend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reach {
    /// Past the word's end, so the quantifier needs futurization. Nothing `reads_length` below it.
    Unbounded,
    Word,
}

impl Formula {
    pub fn kind(&self) -> &Kind {
        &self.shape.kind
    }

    pub fn constant(&self) -> Option<bool> {
        matches!(self.kind(), Kind::True).then_some(!self.negated)
    }

    pub fn mentions(&self, var: Var) -> bool {
        self.vars.binary_search(&var).is_ok()
    }

    /// Whether a variable that the formula mentions is a Boolean one, going by the first atom that has it.
    pub fn is_boolean(&self, mut var: Var) -> bool {
        let mut formula = self;
        loop {
            var = rank(&formula.vars, var);
            if let Kind::Exists(block, _) = formula.kind() {
                var = block.free()[var as usize];
            }
            match formula.kind().operands().find(|operand| operand.mentions(var)) {
                Some(operand) => formula = operand,
                None => return matches!(formula.kind(), Kind::Atom(Atom::Boolean, _)),
            }
        }
    }

    pub fn negated_if(mut self, negate: bool) -> Formula {
        self.negated ^= negate;
        self
    }

    /// The same formula over other variables. `rename` must keep their order.
    pub fn renamed(&self, rename: impl Fn(Var) -> Var) -> Formula {
        let vars = self.vars.iter().map(|&var| rename(var)).collect();
        Formula { vars, shape: self.shape.clone(), negated: self.negated }
    }

    /// The formula over its shape's own variables.
    pub fn local(&self) -> Formula {
        Formula { vars: (0..self.vars.len() as Var).collect(), shape: self.shape.clone(), negated: self.negated }
    }

    /// Restates over this formula's variables one that is written over its shape's.
    pub fn lift(&self, local: &Formula) -> Formula {
        local.renamed(|var| self.vars[var as usize])
    }

    /// The operands if this is a conjunction, and else the formula itself.
    pub fn conjuncts(&self) -> Vec<Formula> {
        match self.kind() {
            Kind::And(operands) if !self.negated => operands.iter().map(|operand| self.lift(operand)).collect(),
            Kind::True if !self.negated => Vec::new(),
            _ => vec![self.clone()],
        }
    }

    /// The operands if this is a disjunction.
    pub fn disjuncts(&self) -> Option<Vec<Formula>> {
        match self.kind() {
            Kind::And(operands) if self.negated => Some(operands.iter().map(|operand| !self.lift(operand)).collect()),
            _ => None,
        }
    }

    /// The atom and its arguments, whatever the sign.
    pub fn atom(&self) -> Option<(&Atom, Vars)> {
        match self.kind() {
            Kind::Atom(atom, arguments) => Some((atom, arguments.iter().map(|&at| self.vars[at as usize]).collect())),
            _ => None,
        }
    }
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        self.negated_if(true)
    }
}

impl Kind {
    pub fn operands(&self) -> impl Iterator<Item = &Formula> {
        let (many, last): (&[Formula], _) = match self {
            Kind::True | Kind::Atom(..) => (&[], None),
            Kind::And(operands) | Kind::Sequence(operands) => (operands, None),
            Kind::Iff(left, right) => (std::slice::from_ref(left), Some(right)),
            Kind::Exists(_, body) | Kind::Prefix(body) | Kind::Restriction(_, body) | Kind::Assumption(body) => {
                (&[], Some(body))
            }
        };
        many.iter().chain(last)
    }
}

impl Block {
    pub fn binders(&self) -> Vec<(Var, Order)> {
        (0..).zip(self.slots.iter()).filter_map(|(var, slot)| Some((var, (*slot)?))).collect()
    }

    /// The body's variables that stay free.
    pub fn free(&self) -> Vars {
        (0..).zip(self.slots.iter()).filter(|(_, slot)| slot.is_none()).map(|(var, _)| var).collect()
    }
}
