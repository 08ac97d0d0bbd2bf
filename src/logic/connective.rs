//! Connectives and quantifiers, with the simplifications that cost nothing.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::atom::{Atom, Position};
use super::formula::{Block, Formula, Kind, Reach};
use super::store::Logic;
use super::vars::{Var, Vars, rank, union};
use crate::base::levers::Lever;
use crate::base::sorts::Order;
use crate::base::tuning::logic::MOST_OPERANDS_TO_FLATTEN;

impl Logic {
    pub fn and(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let mut flat = Vec::new();
        for operand in operands {
            match operand.kind() {
                Kind::True if operand.negated => return operand,
                Kind::True => {}
                Kind::And(inner) if !operand.negated && inner.len() <= MOST_OPERANDS_TO_FLATTEN => {
                    flat.extend(inner.iter().map(|inner| operand.lift(inner)));
                }
                _ => flat.push(operand),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        if flat.windows(2).any(|pair| pair[0].shape == pair[1].shape && pair[0].vars == pair[1].vars) {
            return self.constant(false);
        }
        self.drop_weaker_lengths(&mut flat);
        let mut flat = self.merge_constraints(flat);
        if let Some(at) = flat.iter().position(|operand| operand.constant() == Some(false)) {
            return flat.swap_remove(at);
        }
        if flat.len() <= 1 {
            return flat.pop().unwrap_or_else(|| self.constant(true));
        }
        let vars = union(flat.iter().map(|operand| &operand.vars));
        for var in flat.iter_mut().flat_map(|operand| &mut operand.vars) {
            *var = rank(&vars, *var);
        }
        self.make(Kind::And(flat.into()), vars)
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(operands.into_iter().map(|operand| !operand))
    }

    pub fn iff(&mut self, left: Formula, right: Formula) -> Formula {
        let (left, right) = if left <= right { (left, right) } else { (right, left) };
        match (left.constant(), right.constant()) {
            (Some(value), _) => return right.negated_if(!value),
            (_, Some(value)) => return left.negated_if(!value),
            _ if left.shape == right.shape && left.vars == right.vars => {
                return self.constant(left.negated == right.negated);
            }
            _ => {}
        }
        let vars = union([&left.vars, &right.vars]);
        let local = |side: &Formula| side.renamed(|var| rank(&vars, var)).negated_if(side.negated);
        self.make(Kind::Iff(local(&left), local(&right)), vars).negated_if(left.negated != right.negated)
    }

    /// Binds those of `binders` that the body mentions. A quantifier directly below joins the block.
    pub fn exists(&mut self, binders: &[(Var, Order)], reach: Reach, body: Formula) -> Formula {
        let mut slots = vec![None; body.vars.len()];
        let mut needs_a_position = false;
        for &(var, order) in binders {
            match body.vars.binary_search(&var) {
                Ok(at) => slots[at] = Some(order),
                Err(_) => needs_a_position |= order == Order::First && reach == Reach::Word,
            }
        }
        let needs_a_position = needs_a_position && !slots.contains(&Some(Order::First));
        let vars: Vars = body.vars.iter().zip(&slots).filter(|(_, slot)| slot.is_none()).map(|(&var, _)| var).collect();
        let bound = match body.kind() {
            _ if vars.len() == slots.len() => body,
            Kind::Exists(inner, inner_body)
                if !body.negated && inner.reach == reach && !self.sealed.contains(&body.shape.uid()) =>
            {
                let mut outer = slots.into_iter();
                let slots = inner.slots.iter().map(|slot| slot.or_else(|| outer.next().flatten())).collect();
                self.make(Kind::Exists(Block { slots, reach }, inner_body.clone()), vars)
            }
            _ => {
                let body = Formula { vars: (0..slots.len() as Var).collect(), ..body };
                self.make(Kind::Exists(Block { slots: slots.into(), reach }, body), vars)
            }
        };
        if needs_a_position {
            let non_empty = self.fits(Position::at(0));
            return self.and([bound, non_empty]);
        }
        bound
    }

    /// The formula, and that the tracks of these first-order variables are not empty.
    pub fn with_non_empty(&mut self, formula: &Formula, positions: impl Iterator<Item = Var>) -> Formula {
        // Over trees, projection and the verdict see to first-order tracks themselves.
        let positions = positions.filter(|_| self.guide.is_none()).collect::<Vars>().into_iter();
        let non_empty: Vec<_> = positions.map(|var| self.atom(Atom::NonEmpty, &[var])).collect();
        if non_empty.is_empty() { formula.clone() } else { self.and(non_empty.into_iter().chain([formula.clone()])) }
    }

    pub fn prefix(&mut self, body: Formula) -> Formula {
        if body.constant().is_some() {
            return body;
        }
        self.make(Kind::Prefix(body.local()), body.vars)
    }

    /// Of the conjuncts that put the word's end beyond one position, or before it, keeps the strongest. A chain of
    /// n steps to the next position then has one such atom, and not n of them with n states each.
    fn drop_weaker_lengths(&mut self, conjuncts: &mut Vec<Formula>) {
        let bound = |conjunct: &Formula| match conjunct.kind() {
            Kind::Atom(Atom::Fits { offset: steps } | Atom::Reaches { position: steps }, _) => {
                let strength = if conjunct.negated { u64::MAX - steps } else { *steps };
                Some(((conjunct.vars.first().copied(), conjunct.negated), strength))
            }
            _ => None,
        };
        if conjuncts.iter().filter_map(bound).nth(1).is_none() {
            return;
        }
        let (mut strongest, before) = (FxHashMap::default(), conjuncts.len());
        for (key, strength) in conjuncts.iter().filter_map(bound) {
            strongest.entry(key).and_modify(|most| *most = strength.max(*most)).or_insert(strength);
        }
        conjuncts.retain(|conjunct| bound(conjunct).is_none_or(|(key, strength)| strongest[&key] == strength));
        if conjuncts.len() < before {
            self.levers.note(Lever::MergedConstants);
        }
    }

    /// Makes one atom of all that sorted conjuncts say about one variable and constants. A constant `c` costs `c`
    /// states, so many such atoms apart would cost quadratic time.
    fn merge_constraints(&mut self, conjuncts: Vec<Formula>) -> Vec<Formula> {
        let mergeable = |conjunct: &Formula| match conjunct.kind() {
            Kind::Atom(Atom::Among { .. }, _) => true,
            Kind::Atom(Atom::Pattern { ones, zeros }, _) => !conjunct.negated || ones.len() + zeros.len() == 1,
            _ => false,
        };
        if conjuncts.iter().filter(|conjunct| mergeable(conjunct)).count() < 2 {
            return conjuncts;
        }
        let (constraints, mut merged): (Vec<_>, Vec<_>) = conjuncts.into_iter().partition(mergeable);
        for group in constraints.chunk_by(|a, b| a.vars == b.vars) {
            if group.len() > 1 {
                self.levers.note(Lever::MergedConstants);
            }
            merged.push(match group[0].kind() {
                _ if group.len() == 1 => group[0].clone(),
                Kind::Atom(Atom::Among { .. }, _) => self.intersect_ranges(group),
                _ => self.join_patterns(group),
            });
        }
        merged.sort_unstable();
        merged
    }

    fn intersect_ranges(&mut self, group: &[Formula]) -> Formula {
        // Each event changes the number of conjuncts that fail from that position on.
        let mut events = vec![(0, 0)];
        for conjunct in group {
            let Kind::Atom(Atom::Among { bounds }, _) = conjunct.kind() else { continue };
            events.push((0, i64::from(!conjunct.negated)));
            let enters = |index: usize| index.is_multiple_of(2) != conjunct.negated;
            events.extend(bounds.iter().enumerate().map(|(index, &bound)| (bound, if enters(index) { -1 } else { 1 })));
        }
        events.sort_unstable();
        let (mut bounds, mut failing) = (Vec::new(), 0);
        for changes in events.chunk_by(|a, b| a.0 == b.0) {
            failing += changes.iter().map(|change| change.1).sum::<i64>();
            if (failing == 0) != (bounds.len() % 2 == 1) {
                bounds.push(changes[0].0);
            }
        }
        self.among(Position::of(group[0].vars[0]), &bounds)
    }

    fn join_patterns(&mut self, group: &[Formula]) -> Formula {
        let mut sides = [Vec::new(), Vec::new()];
        for conjunct in group {
            let Kind::Atom(Atom::Pattern { ones, zeros }, _) = conjunct.kind() else { continue };
            sides[usize::from(conjunct.negated)].extend_from_slice(ones);
            sides[usize::from(!conjunct.negated)].extend_from_slice(zeros);
        }
        let [ones, zeros]: [Arc<[u64]>; 2] = sides.map(|mut side| {
            side.sort_unstable();
            side.dedup();
            side.into()
        });
        if ones.iter().any(|one| zeros.binary_search(one).is_ok()) {
            return self.constant(false);
        }
        self.atom(Atom::Pattern { ones, zeros }, &group[0].vars)
    }
}
