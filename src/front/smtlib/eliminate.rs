//! The quantified integers that need no track: those that an equation defines, and those that only inequalities
//! mention, where Fourier and Motzkin's elimination is exact and adds nothing (Pugh's exact shadow).

use std::collections::{BTreeSet, VecDeque};

use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;

use super::formula::{Formulas, Node, Ref, Sort, Test};
use super::sum::Sum;
use crate::base::limits::{Stop, deeper};
use crate::logic::Var;

/// A definition with more variables than this replaces its variable in one other conjunct at most. Each signed variable
/// doubles the table of a constraint.
const WIDEST_TO_COPY: usize = 3;
/// A variable in more conjuncts than this is looked at again only if an equation about it turns up.
const MOST_OCCURRENCES_TO_REVISIT: usize = 32;

/// For each eliminated variable, the conjuncts that give it a value once all later ones have theirs.
pub type Trail = Vec<Vec<Ref>>;

/// Conjuncts, indexed by the integers that are to be bound.
#[derive(Default)]
struct Pool {
    conjuncts: BTreeSet<Ref>,
    occurrences: FxHashMap<Var, BTreeSet<Ref>>,
    pending: VecDeque<Var>,
}

impl Formulas {
    pub fn exists(&mut self, vars: &[Var], body: Ref) -> Result<Ref, Stop> {
        self.check()?;
        let mentioned = |this: &Self, formula: Ref| {
            let bound = vars.iter().copied().filter(|var| this.vars(formula).binary_search(var).is_ok());
            bound.collect::<BTreeSet<_>>().into_iter().collect::<Vec<_>>()
        };
        let bound = mentioned(self, body);
        if bound.is_empty() {
            return Ok(body);
        }
        let (body, _) = self.eliminate(&bound, body)?;
        let is_inside = |&conjunct: &Ref| self.vars(conjunct).iter().any(|var| bound.binary_search(var).is_ok());
        let (inside, mut outside): (Vec<_>, Vec<_>) = self.conjuncts(body).into_iter().partition(is_inside);
        let body = self.and(inside);
        outside.push(match self.node(body).clone() {
            _ if body.positive() == Ref::TRUE => body,
            Node::And(cases) if body.is_negated() && cases.iter().any(|&case| self.is_plain(!case)) => {
                let cases = cases.into_iter().map(|case| deeper(|| self.exists(&bound, !case)));
                let cases = cases.collect::<Result<Vec<_>, _>>()?;
                self.or(cases)
            }
            _ => self.make(Node::Exists(mentioned(self, body), body)),
        });
        Ok(self.and(outside))
    }

    /// Whether the formula is a conjunction of constraints, so that splitting it off costs little.
    fn is_plain(&self, formula: Ref) -> bool {
        self.conjuncts(formula).into_iter().all(|conjunct| matches!(self.node(conjunct), Node::Constraint(..)))
    }

    /// A formula with fewer of `vars`, which holds for some of their values just when the body does.
    pub fn eliminate(&mut self, vars: &[Var], body: Ref) -> Result<(Ref, Trail), Stop> {
        let (mut pool, mut trail) = (Pool::default(), Trail::new());
        pool.pending = vars.iter().rev().copied().filter(|&var| self.sort(var) == Sort::Int).collect();
        pool.occurrences = pool.pending.iter().map(|&var| (var, BTreeSet::new())).collect();
        self.add(&mut pool, body, false);
        while let Some(var) = pool.pending.pop_front() {
            self.check()?;
            let Some(places) = pool.occurrences.get(&var).filter(|places| !places.is_empty()) else { continue };
            let conjuncts: Vec<_> = places.iter().copied().collect();
            let Some(rest) = self.without(var, &conjuncts)? else { continue };
            for &conjunct in &conjuncts {
                pool.conjuncts.remove(&conjunct);
                for other in self.vars(conjunct) {
                    let Some(places) = pool.occurrences.get_mut(other) else { continue };
                    places.remove(&conjunct);
                    pool.pending.extend((places.len() <= MOST_OCCURRENCES_TO_REVISIT).then_some(other));
                }
            }
            self.add(&mut pool, rest, true);
            trail.push(conjuncts);
        }
        Ok((self.and(pool.conjuncts), trail))
    }

    fn add(&self, pool: &mut Pool, formula: Ref, revisits: bool) {
        for conjunct in self.conjuncts(formula) {
            pool.conjuncts.insert(conjunct);
            let revisits = revisits && self.equation(conjunct).is_some();
            for var in self.vars(conjunct) {
                if pool.occurrences.get_mut(var).is_some_and(|places| places.insert(conjunct)) && revisits {
                    pool.pending.push_back(*var);
                }
            }
        }
    }

    fn equation(&self, formula: Ref) -> Option<&Sum> {
        match self.node(formula) {
            Node::Constraint(sum, Test::Equal) if !formula.is_negated() => Some(sum),
            _ => None,
        }
    }

    /// `ex var: conjuncts` without the quantifier, if a rule applies.
    fn without(&mut self, var: Var, conjuncts: &[Ref]) -> Result<Option<Ref>, Stop> {
        let body = self.and(conjuncts.iter().copied());
        let conjuncts = self.conjuncts(body);
        if body == Ref::FALSE {
            return Ok(Some(body));
        }
        if let [only] = conjuncts[..]
            && let Node::Constraint(sum, Test::Congruent(modulus)) = self.node(only).clone()
        {
            // The variable's multiples reach just the multiples of this divisor, and more than one residue.
            let (factor, rest) = sum.split(var);
            let divisor = factor.gcd(&modulus);
            return Ok(match only.is_negated() {
                _ if factor.is_zero() => None,
                true => Some(Ref::TRUE),
                false => Some(self.constraint(rest, Test::Congruent(divisor))),
            });
        }
        let equations = conjuncts.iter().filter_map(|&conjunct| self.equation(conjunct));
        let best = equations.min_by_key(|sum| (sum.terms[&var].magnitude(), sum.terms.len()));
        if let Some((factor, rest)) = best.map(|sum| sum.clone().split(var)) {
            return Ok(if conjuncts.len() == 1 {
                Some(self.constraint(rest, Test::Congruent(factor.abs())))
            } else if factor.magnitude().is_one() && (conjuncts.len() == 2 || rest.terms.len() <= WIDEST_TO_COPY) {
                Some(self.substitute(body, &[(var, rest.times(-factor))].into_iter().collect())?)
            } else {
                None
            });
        }

        let (mut sides, mut has_holes) = ([Vec::new(), Vec::new()], false);
        for conjunct in conjuncts {
            match self.inequality(conjunct).map(|sum| sum.split(var)) {
                Some((factor, rest)) => sides[usize::from(factor.is_positive())].push((factor.abs(), rest)),
                None if self.equation(!conjunct).is_some() => has_holes = true,
                None => return Ok(None),
            }
        }
        let [lower, upper] = &sides;
        let is_exact = sides.iter().any(|side| side.iter().all(|bound| bound.0.is_one()));
        let pairs = lower.len() * upper.len();
        if pairs > 0 && (has_holes || !is_exact || pairs > lower.len() + upper.len()) {
            return Ok(None);
        }
        let sums =
            lower.iter().flat_map(|(a, low)| upper.iter().map(|(b, high)| low.times(b.clone()).plus(a.clone(), high)));
        let shadow: Vec<_> = sums.map(|sum| self.constraint(sum, Test::AtMost)).collect();
        Ok(Some(self.and(shadow)))
    }
}
