//! Hash-consed formulas of Presburger arithmetic, with exact numbers.
//!
//! Constraints are in a normal form, so two bounds on one sum meet and merge. A variable is never bound inside the
//! scope of itself, so substitution captures nothing.

use std::ops::Not;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxBuildHasher;

use super::sum::Sum;
use crate::base::limits::{Limits, Meter, Stop};
use crate::logic::{Var, Vars, union};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Bool,
    Int,
    /// An integer that cannot be negative, and so needs no sign.
    Natural,
}

/// A node, with negation in the lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ref(u32);

impl Ref {
    pub const TRUE: Ref = Ref(0);
    pub const FALSE: Ref = Ref(1);

    pub fn constant(value: bool) -> Ref {
        Ref::TRUE.negated_if(!value)
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Ref {
        Ref(self.0 ^ u32::from(negate))
    }

    pub fn positive(self) -> Ref {
        Ref(self.0 & !1)
    }
}

impl Not for Ref {
    type Output = Ref;

    fn not(self) -> Ref {
        self.negated_if(true)
    }
}

/// How a sum compares with 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Equal,
    AtMost,
    /// Modulo this positive number.
    Congruent(BigInt),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Bool(Var),
    /// Unless it is a congruence, the coefficients have no common factor and the first is positive.
    Constraint(Sum, Test),
    /// A constraint with [helpers](super::compound) in its sum. They stand for their terms, and are not free in it.
    Compound(Ref),
    And(Vec<Ref>),
    Iff(Ref, Ref),
    Exists(Vec<Var>, Ref),
}

/// An integer term that is not linear.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Compound {
    Ite(Ref, Sum, Sum),
    /// The divisor is positive, and the quotient is rounded down.
    Div(Sum, BigInt),
    Mod(Sum, BigInt),
}

/// A conjunction with more operands than this stays whole inside another, so that nesting costs linear time.
const MOST_OPERANDS_TO_FLATTEN: usize = 256;

pub struct Formulas {
    /// Each node, with its free variables.
    nodes: IndexMap<Node, Vars, FxBuildHasher>,
    sorts: Vec<Sort>,
    /// Each helper with its variable and the free variables of its term, ascending by variable.
    pub(super) helpers: IndexMap<Compound, (Var, Vars), FxBuildHasher>,
    /// What became of each constraint with helpers.
    pub(super) comparisons: IndexMap<(Sum, Test), Ref, FxBuildHasher>,
    pub meter: Meter,
    pub(super) bytes: usize,
}

impl Formulas {
    pub fn new(limits: &Arc<Limits>) -> Formulas {
        let nodes = [(Node::And(Vec::new()), Vars::new())].into_iter().collect();
        let (helpers, comparisons) = Default::default();
        Formulas { nodes, sorts: Vec::new(), helpers, comparisons, meter: Meter::new(limits), bytes: 0 }
    }

    /// The same formulas under other limits.
    pub fn copy(&self, limits: &Arc<Limits>) -> Formulas {
        Formulas {
            nodes: self.nodes.clone(),
            sorts: self.sorts.clone(),
            helpers: self.helpers.clone(),
            comparisons: self.comparisons.clone(),
            meter: Meter::new(limits),
            bytes: self.bytes,
        }
    }

    /// Runs `work`, and then drops all that it made. So its result must hold no new formula or variable.
    pub fn scratch<R>(&mut self, work: impl FnOnce(&mut Formulas) -> R) -> R {
        let (nodes, sorts, bytes) = (self.nodes.len(), self.sorts.len(), self.bytes);
        let (helpers, comparisons) = (self.helpers.len(), self.comparisons.len());
        let result = work(self);
        self.nodes.truncate(nodes);
        self.sorts.truncate(sorts);
        self.helpers.truncate(helpers);
        self.comparisons.truncate(comparisons);
        self.bytes = bytes;
        result
    }

    pub fn fresh(&mut self, sort: Sort) -> Var {
        self.sorts.push(sort);
        self.sorts.len() as Var - 1
    }

    pub fn sort(&self, var: Var) -> Sort {
        self.sorts[var as usize]
    }

    pub fn node(&self, formula: Ref) -> &Node {
        self.nodes.get_index(formula.0 as usize / 2).expect("references come from here").0
    }

    pub fn vars(&self, formula: Ref) -> &Vars {
        &self.nodes[formula.0 as usize / 2]
    }

    /// Checks the run's limits. The constructors cannot fail, so every loop or recursion over them calls this.
    pub fn check(&mut self) -> Result<(), Stop> {
        self.spend(16, 0)
    }

    /// Counts the work of a caller that holds `bytes` of its own, and checks the run's limits.
    pub fn spend(&mut self, work: usize, bytes: usize) -> Result<(), Stop> {
        if self.nodes.len() > crate::bdd::MAX_IDS {
            return Err(Stop::Ids);
        }
        if self.meter.spend(work) { self.meter.checkpoint(self.bytes + bytes) } else { Ok(()) }
    }

    pub(super) fn make(&mut self, node: Node) -> Ref {
        let index = self.nodes.get_index_of(&node).unwrap_or_else(|| {
            let vars = match &node {
                Node::Bool(var) => Vars::from_slice(&[*var]),
                Node::Constraint(sum, _) => sum.terms.keys().copied().collect(),
                Node::Compound(constraint) => self.free_in(self.vars(*constraint)),
                Node::And(operands) => union(operands.iter().map(|&operand| self.vars(operand))),
                Node::Iff(left, right) => union([self.vars(*left), self.vars(*right)]),
                Node::Exists(bound, body) => {
                    self.vars(*body).iter().copied().filter(|var| bound.binary_search(var).is_err()).collect()
                }
            };
            self.bytes +=
                if matches!(node, Node::Constraint(..)) { 700 + 60 * vars.len() } else { 200 + 8 * vars.len() };
            self.nodes.insert_full(node, vars).0
        });
        Ref(2 * index as u32)
    }

    /// The helper's term, if the variable is one.
    pub fn compound(&self, var: Var) -> Option<&Compound> {
        self.helper_entry(var).map(|entry| entry.0)
    }

    fn helper_entry(&self, var: Var) -> Option<(&Compound, &(Var, Vars))> {
        self.helpers.get_index(self.helpers.binary_search_by(|_, helper| helper.0.cmp(&var)).ok()?)
    }

    /// The variables, with each helper replaced by those of its term.
    pub fn free_in<'a>(&self, vars: impl IntoIterator<Item = &'a Var>) -> Vars {
        let free = |&var: &Var| self.helper_entry(var).map_or_else(|| Vars::from_slice(&[var]), |it| it.1.1.clone());
        union(&vars.into_iter().map(free).collect::<Vec<_>>())
    }

    pub fn boolean(&mut self, var: Var) -> Ref {
        self.make(Node::Bool(var))
    }

    pub fn constraint(&mut self, mut sum: Sum, mut test: Test) -> Ref {
        let mut factor = BigInt::ZERO;
        if let Test::Congruent(modulus) = &test {
            sum = sum.reduced(modulus);
            factor = modulus.clone();
        }
        let Some(first) = sum.terms.values().next() else {
            return Ref::constant(sum.constant.is_zero() || test == Test::AtMost && sum.constant.is_negative());
        };
        // `s <= 0` is the negation of `1 - s <= 0`.
        let negated = first.is_negative() && test == Test::AtMost;
        if first.is_negative() {
            sum = sum.times(-1).offset(u8::from(negated));
        }
        let factor = sum.terms.values().fold(factor, |factor, coefficient| factor.gcd(coefficient));
        if !factor.is_one() {
            if test != Test::AtMost && !sum.constant.is_multiple_of(&factor) {
                return Ref::FALSE;
            }
            sum.constant = sum.constant.div_ceil(&factor);
            sum.terms.values_mut().for_each(|coefficient| *coefficient /= &factor);
            if let Test::Congruent(modulus) = &mut test {
                *modulus /= factor;
            }
        }
        self.make(Node::Constraint(sum, test)).negated_if(negated)
    }

    /// The sum that is at most 0 just when the formula holds, if the formula is an inequality.
    pub fn inequality(&self, formula: Ref) -> Option<Sum> {
        let Node::Constraint(sum, Test::AtMost) = self.node(formula) else { return None };
        Some(if formula.is_negated() { sum.times(-1).offset(1) } else { sum.clone() })
    }

    /// `sum < 0` and `sum > 0`, if the formula is `sum = 0` or its negation.
    pub fn sides(&mut self, formula: Ref) -> Option<[Ref; 2]> {
        let Node::Constraint(sum, Test::Equal) = self.node(formula).clone() else { return None };
        Some([1, -1].map(|sign| self.constraint(sum.times(sign).offset(1), Test::AtMost)))
    }

    /// The operands if this is a conjunction, and else the formula itself.
    pub fn conjuncts(&self, formula: Ref) -> Vec<Ref> {
        let (mut pending, mut conjuncts) = (vec![formula], IndexSet::<_, FxBuildHasher>::default());
        let mut opened = rustc_hash::FxHashSet::default();
        while let Some(formula) = pending.pop() {
            match self.node(formula) {
                Node::And(operands) if !formula.is_negated() => {
                    pending.extend(opened.insert(formula).then_some(operands).into_iter().flatten().rev());
                }
                _ => drop(conjuncts.insert(formula)),
            }
        }
        conjuncts.into_iter().collect()
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Ref>) -> Ref {
        let mut flat = Vec::new();
        for operand in operands {
            match self.node(operand) {
                Node::And(inner) if !operand.is_negated() && inner.len() <= MOST_OPERANDS_TO_FLATTEN => {
                    flat.extend(inner)
                }
                _ => flat.push(operand),
            }
        }
        let mut flat = self.merge_bounds(flat);
        flat.sort_unstable();
        flat.dedup();
        match flat[..] {
            [Ref::FALSE, ..] => Ref::FALSE,
            [only] => only,
            _ if flat.windows(2).any(|pair| pair[0] == !pair[1]) => Ref::FALSE,
            _ => self.make(Node::And(flat)),
        }
    }

    /// Keeps the tightest bound on each side of each sum. Bounds that meet become an equation.
    fn merge_bounds(&mut self, conjuncts: Vec<Ref>) -> Vec<Ref> {
        let (mut merged, mut equations) = (Vec::new(), Vec::new());
        let mut bounds = IndexMap::<_, [Option<(Ref, &Sum)>; 2], FxBuildHasher>::default();
        for conjunct in conjuncts {
            let Node::Constraint(sum, Test::AtMost) = self.node(conjunct) else {
                merged.push(conjunct);
                continue;
            };
            let best = &mut bounds.entry(&sum.terms).or_default()[usize::from(conjunct.is_negated())];
            if best.is_none_or(|best| (sum.constant > best.1.constant) != conjunct.is_negated()) {
                *best = Some((conjunct, sum));
            }
        }
        for sides in bounds.into_values() {
            match sides {
                [Some((_, upper)), Some((_, lower))] if upper.constant >= lower.constant => return vec![Ref::FALSE],
                [Some((_, upper)), Some((_, lower))] if &upper.constant + 1 == lower.constant => {
                    equations.push(upper.clone())
                }
                _ => merged.extend(sides.into_iter().flatten().map(|side| side.0)),
            }
        }
        merged.extend(equations.into_iter().map(|sum| self.constraint(sum, Test::Equal)));
        merged
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Ref>) -> Ref {
        !self.and(operands.into_iter().map(Ref::not))
    }

    pub fn iff(&mut self, left: Ref, right: Ref) -> Ref {
        let same = match (left.min(right).positive(), left.max(right).positive()) {
            (left, right) if left == right => Ref::TRUE,
            (Ref::TRUE, other) => other,
            (left, right) => self.make(Node::Iff(left, right)),
        };
        same.negated_if(left.is_negated() != right.is_negated())
    }

    pub fn ite(&mut self, condition: Ref, then: Ref, otherwise: Ref) -> Ref {
        if then == otherwise {
            return then;
        }
        let cases = [self.and([condition, then]), self.and([!condition, otherwise])];
        self.or(cases)
    }
}
