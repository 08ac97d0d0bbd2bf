//! From arithmetic to `logic`: a number is a set of bit positions, and a constraint is one atom.
//!
//! An integer's sign is in the Boolean letter, and a negative `x` has `-1 - x` on its track, so padding with zeros
//! changes no value. A quantified integer with a constant bound is counted from that bound, and needs no sign.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};
use rustc_hash::FxHashMap;

use super::formula::{Formulas, Node, Ref, Sort, Test};
use super::sum::Sum;
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::deeper;
use crate::base::sorts::{Order, Track};
use crate::logic::{Atom, Claim, Formula, Linear, Logic, Position, Problem, Reach, Relation, Start, Var, rank};

/// The coefficients and the modulus of one constraint must add up to less than 2 to this power.
const MOST_BITS: u64 = 61;

impl Formulas {
    /// The formula as a problem with these tracks, ascending by variable.
    pub fn problem(&mut self, formula: Ref, tracks: Vec<(Var, String)>) -> Result<Problem, Error> {
        let (vars, mut logic): (Vec<_>, _) =
            (tracks.iter().map(|track| track.0).collect(), Logic::new(self.meter.limits()));
        let formula = self.without_helpers(formula)?;
        let lowered = Lowering { formulas: self, logic: &mut logic, known: FxHashMap::default() }.formula(formula)?;
        let truth = lowered.renamed(|var| rank(&vars, var));
        let order = |var| match self.sort(var) {
            Sort::Bool => Order::Boolean,
            Sort::Int => Order::Integer,
            Sort::Natural => Order::Second,
        };
        let tracks = tracks.into_iter().map(|(var, name)| Track { name, order: order(var) }).collect();
        let claims = vec![Claim { defined: logic.constant(true), truth, start: Start::DontCare }];
        Ok(Problem { tracks, regions: Vec::new(), claims, exports: Vec::new(), caveats: Vec::new(), logic })
    }
}

struct Lowering<'a> {
    formulas: &'a mut Formulas,
    logic: &'a mut Logic,
    known: FxHashMap<Ref, Formula>,
}

impl Lowering<'_> {
    fn formula(&mut self, formula: Ref) -> Result<Formula, Error> {
        if !self.known.contains_key(&formula.positive()) {
            self.logic.check()?;
            let lowered = deeper(|| self.node(self.formulas.node(formula).clone()))?;
            self.known.insert(formula.positive(), lowered);
        }
        Ok(self.known[&formula.positive()].clone().negated_if(formula.is_negated()))
    }

    fn node(&mut self, node: Node) -> Result<Formula, Error> {
        Ok(match node {
            Node::Bool(var) => self.logic.atom(Atom::Boolean, &[var]),
            Node::Constraint(sum, test) => self.constraint(sum, &test)?,
            Node::Compound(_) => unreachable!("the helpers were replaced first"),
            Node::And(operands) => {
                let operands = operands.into_iter().map(|operand| self.formula(operand));
                let operands = operands.collect::<Result<Vec<_>, _>>()?;
                self.logic.and(operands)
            }
            Node::Iff(left, right) => {
                let (left, right) = (self.formula(left)?, self.formula(right)?);
                self.logic.iff(left, right)
            }
            Node::Exists(vars, body) => self.exists(vars, body)?,
        })
    }

    fn exists(&mut self, mut vars: Vec<Var>, body: Ref) -> Result<Formula, Error> {
        let (mut values, mut conjuncts) = (FxHashMap::default(), Vec::new());
        // A lower bound comes first: it is most often 0.
        let mut candidates = self.formulas.conjuncts(body);
        candidates.sort_by_key(|conjunct| !conjunct.is_negated());
        for conjunct in candidates {
            let bound = self.formulas.inequality(conjunct).filter(|sum| sum.terms.len() == 1);
            match bound.and_then(|mut sum| Some((sum.terms.pop_first()?, sum.constant))) {
                Some(((var, sign), constant)) if vars.binary_search(&var).is_ok() && !values.contains_key(&var) => {
                    let slack = self.formulas.fresh(Sort::Natural);
                    values.insert(var, Sum::of(slack).offset(constant).times(-sign));
                }
                _ => conjuncts.push(conjunct),
            }
        }
        vars.retain(|var| !values.contains_key(var));
        vars.extend(values.values().flat_map(|value: &Sum| value.terms.keys()));
        let body = self.formulas.and(conjuncts);
        let body = self.formulas.substitute(body, &values)?;
        let order = |var| if self.formulas.sort(var) == Sort::Bool { Order::Boolean } else { Order::Second };
        let binders: Vec<_> = vars.into_iter().map(|var| (var, order(var))).collect();
        let body = self.formula(body)?;
        Ok(self.logic.exists(&binders, Reach::Unbounded, body))
    }

    fn constraint(&mut self, sum: Sum, test: &Test) -> Result<Formula, Error> {
        if let Test::Congruent(modulus) = test
            && modulus.bits() >= MOST_BITS
            && let Some(zeros @ 1..) = modulus.trailing_zeros()
        {
            let odd_part = self.formulas.constraint(sum.clone(), Test::Congruent(modulus >> zeros));
            let both = [self.formula(odd_part)?, self.ends_in_zeros(sum, zeros)?];
            return Ok(self.logic.and(both));
        }
        if sum.constant.bits() >= MOST_BITS {
            let (var, constant) = (self.formulas.fresh(Sort::Natural), sum.constant.clone());
            let sum = Sum { constant: BigInt::ZERO, ..sum }.plus(constant.signum(), &Sum::of(var));
            let both = [self.constraint(sum, test)?, self.spelled_out(var, &constant.abs())];
            let body = self.logic.and(both);
            return Ok(self.logic.exists(&[(var, Order::Second)], Reach::Unbounded, body));
        }
        let modulus = if let Test::Congruent(modulus) = test { modulus } else { &BigInt::ZERO };
        if sum.terms.values().fold(modulus.clone(), |total, coefficient| total + coefficient.abs()).bits() > MOST_BITS {
            let message =
                format!("a constraint's coefficients and modulus are too large: the limit is 2^{MOST_BITS} in all");
            return Err(Error::new(ErrorKind::Unsupported, message, None));
        }
        let small = |number: &BigInt| number.to_i64().expect("its size was checked");
        let vars: Vec<_> = sum.terms.keys().copied().collect();
        let linear = Linear {
            coefficients: sum.terms.values().map(small).collect(),
            signed: vars.iter().map(|&var| self.formulas.sort(var) == Sort::Int).collect(),
            relation: match test {
                Test::Equal => Relation::Equal,
                Test::AtMost => Relation::AtMost,
                Test::Congruent(modulus) => Relation::Congruent(small(modulus)),
            },
            constant: -small(&sum.constant),
        };
        Ok(self.logic.atom(Atom::Linear(Arc::new(linear)), &vars))
    }

    /// The sum is a multiple of 2 to the power `count`: so many low bits of its absolute value are 0.
    fn ends_in_zeros(&mut self, sum: Sum, count: u64) -> Result<Formula, Error> {
        let (sum, size) = (sum.reduced(&(BigInt::from(1) << count)), self.formulas.fresh(Sort::Natural));
        let signs = [1, -1].map(|sign| self.formulas.constraint(sum.clone().plus(sign, &Sum::of(size)), Test::Equal));
        let is_size = self.formulas.or(signs);
        let low_bits = Atom::Pattern { ones: Arc::default(), zeros: (0..count).collect() };
        let both = [self.formula(is_size)?, self.logic.atom(low_bits, &[size])];
        let body = self.logic.and(both);
        Ok(self.logic.exists(&[(size, Order::Second)], Reach::Unbounded, body))
    }

    /// The natural `var` has just the bits of this number.
    fn spelled_out(&mut self, var: Var, number: &BigInt) -> Formula {
        let (ones, zeros): (Vec<_>, Vec<_>) = (0..number.bits()).partition(|&bit| number.bit(bit));
        let high = self.formulas.fresh(Sort::Natural);
        let at = Position::of(high);
        let beyond = [self.logic.at_most(Position::at(number.bits()), at), self.logic.member(at, var)];
        let beyond = self.logic.and(beyond);
        let both = [
            self.logic.atom(Atom::Pattern { ones: ones.into(), zeros: zeros.into() }, &[var]),
            !self.logic.exists(&[(high, Order::First)], Reach::Unbounded, beyond),
        ];
        self.logic.and(both)
    }
}
