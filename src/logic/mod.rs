//! The formula DAG that every front end produces, and its rewrites.
//!
//! Formulas are two-valued and hash-consed up to renaming. A [`Shape`] numbers its free variables from 0 in track
//! order, and a [`Formula`] is a shape with the variables that fill it. So a predicate called forty times is one
//! shape, and is rewritten and tabulated once.
//!
//! A formula says nothing of words in which a free first-order variable has an empty track: whoever binds the
//! variable excludes them.

mod atom;
mod connective;
mod dump;
mod problem;
mod rewrite;
mod substitute;
#[allow(dead_code)]
mod tree_atom;
mod tree_fill;
mod tree_term;
mod written;

pub use atom::{Atom, Linear, Position, Relation};
pub use problem::{Claim, Export, Problem, Start};
pub use substitute::Replacement;
#[allow(unused_imports)]
pub use tree_term::{Base, Term};

use std::ops::Not;
use std::sync::Arc;

use hashconsing::{HConsed, HConsign, HashConsign};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::base::levers::Levers;
use crate::base::limits::{Limits, Meter, Stop};
use crate::base::sorts::Order;
use crate::base::span::Span;
use crate::tree::Guide;

/// A variable. Its number is its place in the order of tracks.
pub type Var = u32;
pub type Vars = SmallVec<[Var; 4]>;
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

/// What occurs anywhere in a formula.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Traits {
    /// `prefix` or `import`. Padding may change the answer, so the laws of quantifiers do not hold.
    pub padding_sensitive: bool,
    /// Something that depends on where the word ends.
    pub reads_length: bool,
    /// An unbounded quantifier.
    pub futurizes: bool,
    /// Any quantifier.
    pub quantifies: bool,
    /// A [`Kind::Sequence`] or a [`Kind::Restriction`].
    pub written: bool,
}

impl Traits {
    fn or(self, other: Traits) -> Traits {
        Traits {
            padding_sensitive: self.padding_sensitive | other.padding_sensitive,
            reads_length: self.reads_length | other.reads_length,
            futurizes: self.futurizes | other.futurizes,
            quantifies: self.quantifies | other.quantifies,
            written: self.written | other.written,
        }
    }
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
            Kind::Exists(_, body) | Kind::Prefix(body) | Kind::Restriction(_, body) => (&[], Some(body)),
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

/// The sorted union of variable lists.
pub fn union<'a>(lists: impl IntoIterator<Item = &'a Vars>) -> Vars {
    let mut all = SmallVec::<[Var; 64]>::new();
    lists.into_iter().for_each(|list| all.extend_from_slice(list));
    all.sort_unstable();
    all.dedup();
    Vars::from_slice(&all)
}

/// The place of `var` in a sorted list that holds it.
pub fn rank(vars: &[Var], var: Var) -> Var {
    vars.partition_point(|&other| other < var) as Var
}

/// Translates a front end's claims again, as written. `None` stands for a claim that it has no other form of.
pub type Retranslation = Box<dyn FnOnce(&mut Logic) -> Result<Vec<Option<[Formula; 2]>>, Stop> + Send>;

#[derive(Default)]
struct AsWritten {
    translate: Option<Retranslation>,
    /// Each claim as the front end gave it, and as written.
    claims: Vec<[[Formula; 2]; 2]>,
    /// What the usual constructors make of each written shape, over the shape's variables.
    normal_forms: FxHashMap<u64, Formula>,
}

/// Builds and owns formulas.
pub struct Logic {
    consign: HConsign<Node, FxBuildHasher>,
    /// Every shape by its uid, operands first, with the source text that gave rise to it.
    shapes: Vec<(Shape, Option<Span>)>,
    /// The source text that new shapes are put down to.
    pub origin: Option<Span>,
    /// The guide if the formulas speak of trees, and none if they speak of words.
    pub guide: Option<Arc<Guide>>,
    substitutions: FxHashMap<(u64, Vec<Replacement>), Formula>,
    /// The quantifiers of helper positions. They join no other block, where the helper would be substituted away again.
    sealed: FxHashSet<u64>,
    /// What the rewriter made of each shape, over the shape's variables.
    rewritten: FxHashMap<u64, Formula>,
    written: AsWritten,
    /// Apply even the rewrites that pay only on large formulas, so that small programs put them to the test.
    pub rewrites_small_formulas: bool,
    pub levers: Levers,
    meter: Meter,
    bytes: usize,
    work: usize,
}

impl Logic {
    pub fn new(limits: &Arc<Limits>) -> Logic {
        let mut logic = Logic {
            consign: HConsign::with_capacity_and_hasher(0, FxBuildHasher),
            shapes: Vec::new(),
            origin: None,
            guide: None,
            substitutions: FxHashMap::default(),
            sealed: FxHashSet::default(),
            rewritten: FxHashMap::default(),
            written: AsWritten::default(),
            rewrites_small_formulas: false,
            levers: Levers::default(),
            meter: Meter::new(limits),
            bytes: 0,
            work: 0,
        };
        logic.make(Kind::True, Vars::new());
        logic
    }

    pub fn constant(&self, value: bool) -> Formula {
        Formula { vars: Vars::new(), shape: self.shapes[0].0.clone(), negated: !value }
    }

    pub fn origin_of(&self, shape: &Shape) -> Option<Span> {
        self.shapes[shape.uid() as usize].1
    }

    /// Checks the run's limits. The constructors cannot fail, so every loop or recursion over them calls this.
    pub fn check(&mut self) -> Result<(), Stop> {
        if self.meter.spend(std::mem::take(&mut self.work) + 1) { self.meter.checkpoint(self.bytes) } else { Ok(()) }
    }

    /// Counts work that is done on the formulas elsewhere, and checks the limits.
    pub fn count_work(&mut self, work: usize) -> Result<(), Stop> {
        self.work += work;
        self.check()
    }

    /// All the work on formulas so far.
    pub fn work(&self) -> u64 {
        self.meter.spent() + self.work as u64
    }

    /// The formula of this kind, whose operands are written over `0..vars.len()`.
    fn make(&mut self, kind: Kind, vars: Vars) -> Formula {
        let own = match &kind {
            Kind::Atom(atom, _) => atom.traits(),
            Kind::Prefix(_) => Traits { padding_sensitive: true, ..Traits::default() },
            Kind::Exists(block, _) => {
                let reads_length = block.reach == Reach::Word;
                Traits {
                    padding_sensitive: false,
                    reads_length,
                    futurizes: !reads_length,
                    quantifies: true,
                    written: false,
                }
            }
            Kind::Sequence(_) | Kind::Restriction(..) => Traits { written: true, ..Traits::default() },
            _ => Traits::default(),
        };
        let (mut size, mut traits, mut bytes) = (1u32, own, 4 * size_of::<Node>());
        for operand in kind.operands() {
            size = size.saturating_add(operand.shape.size);
            traits = traits.or(operand.shape.traits);
            bytes += size_of::<Formula>() + 10 * operand.vars.len();
        }
        self.work += bytes / 64;
        let (shape, is_new) = self.consign.mk_is_new(Node { kind, arity: vars.len() as u32, size, traits });
        if is_new {
            self.bytes += bytes;
            self.shapes.push((shape.clone(), self.origin));
        }
        Formula { vars, shape, negated: false }
    }
}

impl Drop for Logic {
    /// Frees each shape before its operands, so that no drop recurses.
    fn drop(&mut self) {
        self.substitutions.clear();
        self.rewritten.clear();
        self.written = AsWritten::default();
        self.consign = HConsign::with_capacity_and_hasher(0, FxBuildHasher);
        while self.shapes.pop().is_some() {}
    }
}
