//! The owner of all shapes, and of what is memoized about them. The constructors are in the files beside this one.

use std::sync::Arc;

use hashconsing::{HConsign, HashConsign};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::atom::Atom;
use super::formula::{Formula, Kind, Node, Reach, Shape};
use super::replacement::Replacement;
use super::traits::Traits;
use super::vars::Vars;
use crate::base::levers::Levers;
use crate::base::limits::{Limits, Meter, Stop};
use crate::base::span::Span;
use crate::tree::Guide;

/// Translates a front end's claims again, as written. `None` stands for a claim that it has no other form of.
pub type Retranslation = Box<dyn FnOnce(&mut Logic) -> Result<Vec<Option<[Formula; 2]>>, Stop> + Send>;

#[derive(Default)]
pub(super) struct AsWritten {
    pub(super) translate: Option<Retranslation>,
    /// Each claim as the front end gave it, and as written.
    pub(super) claims: Vec<[[Formula; 2]; 2]>,
    /// What the usual constructors make of each written shape, over the shape's variables.
    pub(super) normal_forms: FxHashMap<u64, Formula>,
}

/// Builds and owns formulas.
pub struct Logic {
    consign: HConsign<Node, FxBuildHasher>,
    /// Every shape by its uid, operands first, with the source text that gave rise to it.
    shapes: Vec<(Shape, Option<Span>)>,
    /// The source text that new shapes are put down to. Whoever sets it puts it back, unless stopped by a limit.
    pub origin: Option<Span>,
    /// The guide if the formulas speak of trees, and none if they speak of words.
    pub guide: Option<Arc<Guide>>,
    pub(super) substitutions: FxHashMap<(u64, Vec<Replacement>), Formula>,
    /// The quantifiers of helper positions. They join no other block, where the helper would be substituted away again.
    pub(super) sealed: FxHashSet<u64>,
    /// What the rewriter made of each shape, over the shape's variables.
    pub(super) rewritten: FxHashMap<u64, Formula>,
    pub(super) written: AsWritten,
    /// Apply even the rewrites that pay only on large formulas, so that small programs put them to the test.
    pub rewrites_small_formulas: bool,
    pub levers: Levers,
    meter: Meter,
    pub(super) bytes: usize,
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
    pub(super) fn make(&mut self, kind: Kind, vars: Vars) -> Formula {
        let own = match &kind {
            Kind::Atom(atom, _) => atom.traits(),
            Kind::Prefix(_) => Traits { padding_sensitive: true, ..Traits::default() },
            Kind::Exists(block, _) => {
                let reads_length = block.reach == Reach::Word;
                Traits { reads_length, futurizes: !reads_length, quantifies: true, ..Traits::default() }
            }
            Kind::Assumption(_) => Traits { written: true, assumes: true, ..Traits::default() },
            Kind::Sequence(_) | Kind::Restriction(..) => Traits { written: true, ..Traits::default() },
            _ => Traits::default(),
        };
        let (mut size, mut traits, mut bytes) = (1u32, own, 4 * size_of::<Node>());
        bytes += match &kind {
            Kind::Atom(Atom::Pattern { ones, zeros }, _) => size_of_val(&**ones) + size_of_val(&**zeros),
            Kind::Atom(Atom::Among { bounds }, _) => size_of_val(&**bounds),
            _ => 0,
        };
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
