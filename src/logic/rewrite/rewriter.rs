//! The pass that pushes every quantifier inward, innermost first.

use rustc_hash::FxHashMap;

use crate::base::limits::{Stop, deeper};
use crate::base::sorts::Order;
use crate::logic::{Formula, Kind, Logic, Reach, Var, rank};

pub struct Rewriter<'a> {
    pub(super) logic: &'a mut Logic,
    /// The result for each shape, over the shape's variables.
    known: FxHashMap<u64, Formula>,
}

impl Logic {
    pub fn rewriter(&mut self) -> Rewriter<'_> {
        Rewriter { logic: self, known: FxHashMap::default() }
    }

    /// A formula of the same kind as `like`, with other operands. A quantifier's body is numbered by its slots.
    pub(crate) fn connect(&mut self, like: &Kind, mut operands: Vec<Formula>) -> Formula {
        match like {
            Kind::True => self.constant(true),
            Kind::Atom(atom, arguments) => self.atom(atom.clone(), arguments),
            Kind::And(_) => self.and(operands),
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
        if !self.known.contains_key(&key) {
            self.logic.check()?;
            let local = deeper(|| self.shape(formula))?;
            self.known.insert(key, local);
        }
        Ok(formula.lift(&self.known[&key]).negated_if(formula.negated))
    }

    fn shape(&mut self, formula: &Formula) -> Result<Formula, Stop> {
        let kind = formula.kind();
        if let Kind::Exists(block, body) = kind
            && !body.shape.traits.padding_sensitive
            && super::witness::has_witness(block, body)
        {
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
        let (formula, origin) = (self.logic.exists(binders, reach, body), self.logic.origin);
        let result = self.rewrite(&formula);
        self.logic.origin = origin;
        result
    }

    /// Records that a formula needs no more rewriting.
    pub(super) fn settle(&mut self, formula: &Formula) {
        self.known.entry(formula.shape.uid()).or_insert_with(|| Formula {
            vars: (0..formula.shape.arity).collect(),
            shape: formula.shape.clone(),
            negated: false,
        });
    }
}
