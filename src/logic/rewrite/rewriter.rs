//! The pass that pushes every quantifier inward, innermost first.

use super::witness::{has_filled_witness, has_witness};
use crate::base::levers::Lever;
use crate::base::limits::{Stop, deeper};
use crate::base::sorts::Order;
use crate::base::tuning::logic::{FILLED_WITNESS_FUEL, LEAST_REWRITING, REWRITING_PER_TRANSLATION};
use crate::logic::formula::{Formula, Kind, Reach};
use crate::logic::store::Logic;
use crate::logic::vars::{Var, rank};

pub struct Rewriter<'a> {
    pub(super) logic: &'a mut Logic,
    /// The work on formulas after which the rest stays as it is, since rewriting can itself take exponential time.
    until: u64,
    /// What is left for guessing witnesses with a set that is not empty.
    witness_fuel: usize,
}

impl Logic {
    pub fn rewriter(&mut self) -> Rewriter<'_> {
        let until = self.work().saturating_mul(REWRITING_PER_TRANSLATION) + LEAST_REWRITING;
        Rewriter { until, witness_fuel: if self.guide.is_some() { FILLED_WITNESS_FUEL } else { 0 }, logic: self }
    }

    /// What the rewriter made of the formula, if it has met it.
    pub fn rewritten_already(&self, formula: &Formula) -> Option<Formula> {
        Some(formula.lift(self.rewritten.get(&formula.shape.uid())?).negated_if(formula.negated))
    }

    /// A formula of the same kind as `like`, with other operands. A quantifier's body is numbered by its slots.
    pub(crate) fn connect(&mut self, like: &Kind, mut operands: Vec<Formula>) -> Formula {
        match like {
            Kind::True => self.constant(true),
            Kind::Atom(atom, arguments) => self.atom(atom.clone(), arguments),
            Kind::And(_) => self.and(operands),
            Kind::Sequence(_) => self.sequence(operands),
            Kind::Assumption(_) => self.assumption(operands.remove(0)),
            Kind::Restriction(owner, _) => self.restriction(*owner, operands.remove(0)),
            Kind::Iff(..) => self.iff(operands.remove(0), operands.remove(0)),
            Kind::Prefix(_) => self.prefix(operands.remove(0)),
            Kind::Exists(block, _) => {
                let free = block.free();
                self.exists(&block.binders(), block.reach, operands.remove(0)).renamed(|var| rank(&free, var))
            }
        }
    }
}

impl Rewriter<'_> {
    /// An equivalent formula that is cheaper to decide.
    pub fn rewrite(&mut self, formula: &Formula) -> Result<Formula, Stop> {
        if formula.shape.size == 1 {
            return Ok(formula.clone());
        }
        let key = formula.shape.uid();
        if !self.logic.rewritten.contains_key(&key) {
            self.logic.check()?;
            if self.logic.work() > self.until {
                return Ok(formula.clone());
            }
            let outer = self.logic.origin;
            let local = deeper(|| self.shape(formula))?;
            self.logic.origin = outer;
            self.logic.rewritten.insert(key, local);
        }
        Ok(formula.lift(&self.logic.rewritten[&key]).negated_if(formula.negated))
    }

    fn shape(&mut self, formula: &Formula) -> Result<Formula, Stop> {
        let kind = formula.kind();
        if let Kind::Exists(block, body) = kind
            && !body.shape.traits.padding_sensitive
            && (has_witness(block, body) || has_filled_witness(block, body, &mut self.witness_fuel))
        {
            self.logic.levers.note(Lever::GuessedWitness);
            return Ok(self.logic.constant(true));
        }
        let mut operands = kind.operands().map(|operand| self.rewrite(operand)).collect::<Result<Vec<_>, _>>()?;
        self.logic.origin = self.logic.origin_of(&formula.shape);
        let result = match kind {
            Kind::Exists(block, body) if !body.shape.traits.padding_sensitive => {
                let free = block.free();
                let result = self.eliminate(block.binders(), block.reach, operands.remove(0))?;
                result.renamed(|var| rank(&free, var))
            }
            Kind::And(_) => self.logic.and_sharing_far_positions(operands)?,
            _ => self.logic.connect(kind, operands),
        };
        self.settle(&result);
        Ok(result)
    }

    /// Quantifies a body that is rewritten already, through the memo.
    pub fn quantify(&mut self, binders: &[(Var, Order)], reach: Reach, body: Formula) -> Result<Formula, Stop> {
        self.settle(&body);
        let formula = self.logic.exists(binders, reach, body);
        self.rewrite(&formula)
    }

    /// Records that a formula needs no more rewriting.
    pub(super) fn settle(&mut self, formula: &Formula) {
        self.logic.rewritten.entry(formula.shape.uid()).or_insert_with(|| Formula {
            vars: (0..formula.shape.arity).collect(),
            shape: formula.shape.clone(),
            negated: false,
        });
    }
}
