//! The written plan: the goals of MONA's own computation.
//!
//! Operands are multiplied in their written order, a call is one goal, and each variable is projected on its own and
//! the result minimised. MONA also applies a variable's restriction wherever the variable occurs, which keeps the
//! tables small. Here the restrictions in force are handed down from their binder, and a goal stands for its formula
//! *given* those on its variables: where one of them fails, its table may say anything. The other causes of a
//! don't-care, such as a quantifier whose restriction nothing meets, come as assumptions among a conjunction's operands.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::goal::{Alternative, GoalId, Plan, Use};
use super::planner::Planner;
use super::view::Table;
use crate::base::limits::{Stop, deeper};
use crate::base::sorts::Order;
use crate::logic::{Block, Formula, Kind, Reach, Var, Vars, rank, union};

/// Marked restrictions, each with the variable that it restricts, sorted by that variable.
type Restrictions = Vec<(Var, Formula)>;

pub struct WrittenPlanner<'p, 'a, T: Table> {
    planner: &'p mut Planner<'a, T>,
    known: FxHashMap<(Formula, Restrictions), GoalId>,
}

impl<'p, 'a, T: Table> WrittenPlanner<'p, 'a, T> {
    pub fn new(planner: &'p mut Planner<'a, T>) -> WrittenPlanner<'p, 'a, T> {
        WrittenPlanner { planner, known: FxHashMap::default() }
    }

    /// The goals for where a claim is defined and where it is accepted, over the claim's variables.
    pub fn claim(&mut self, [defined, truth]: &[Formula; 2], vars: &Vars) -> Result<[Use; 2], Stop> {
        let restrictions = with_restrictions_among(&defined.conjuncts(), Vec::new());
        let origin = self.planner.logic.origin_of(&truth.shape);
        let plan = Plan::sequence(self.operands(&defined.conjuncts(), &restrictions)?);
        let defined = self.planner.goals.add(plan, vars.clone(), self.planner.logic.origin_of(&defined.shape));
        let operands = vec![self.goal(truth, &restrictions)?, self.planner.goals.share(defined.clone())];
        Ok([defined, self.planner.goals.add(Plan::sequence(operands), vars.clone(), origin)])
    }

    /// A goal that agrees with the formula wherever the restrictions hold.
    fn goal(&mut self, formula: &Formula, in_force: &Restrictions) -> Result<Use, Stop> {
        match formula.kind() {
            Kind::True | Kind::Atom(..) => return Ok(self.planner.goal(formula)),
            Kind::Assumption(inner) => return self.goal(&formula.lift(inner).negated_if(formula.negated), in_force),
            // A restriction must not take itself for granted, neither directly nor through another.
            Kind::Restriction(owner, inner) => {
                let earlier = in_force.iter().take_while(|other| other.0 < formula.vars[*owner as usize]).cloned();
                return self.goal(&formula.lift(inner).negated_if(formula.negated), &earlier.collect());
            }
            _ => {}
        }
        let (restrictions, vars) = relevant(formula, in_force);
        let local = |formula: &Formula| formula.renamed(|var| rank(&vars, var));
        let restrictions = restrictions.iter().map(|(owner, other)| (rank(&vars, *owner), local(other))).collect();
        let key = (local(formula).negated_if(formula.negated), restrictions);
        if let Some(&goal) = self.known.get(&key) {
            return Ok(self.planner.goals.share(Use { goal, vars, negated: formula.negated }));
        }
        self.planner.logic.count_work(vars.len())?;
        let plan = deeper(|| self.plan(&key.0, &key.1, vars.len()))?;
        let alternative = self.alternative(&key.0, &key.1)?;
        let used = self.planner.goals.add(plan, vars, self.planner.logic.origin_of(&formula.shape));
        self.planner.goals[used.goal].alternative = Some(Box::new(alternative));
        self.known.insert(key, used.goal);
        Ok(used.negated_if(formula.negated))
    }

    /// `formula` is not negated, and with the restrictions it has the variables `0..arity`.
    fn plan(&mut self, formula: &Formula, restrictions: &Restrictions, arity: usize) -> Result<Plan<T>, Stop> {
        if let Kind::Exists(block, body) = formula.kind() {
            return self.quantifier(formula, (block, body), restrictions, arity);
        }
        let operands: Vec<_> = formula.kind().operands().map(|operand| formula.lift(operand)).collect();
        Ok(match formula.kind() {
            Kind::Iff(..) => {
                let [left, right] = [0, 1].map(|side| self.restricted(&operands[side], restrictions, arity));
                Plan::Iff([left?, right?])
            }
            // An extension of the word may break a restriction.
            Kind::Prefix(_) => Plan::Prefix(self.goal(&operands[0], &Vec::new())?),
            _ => Plan::sequence(self.operands(&operands, restrictions)?),
        })
    }

    /// The operands of a conjunction, each after those of its restrictions that no earlier one has brought.
    fn operands(&mut self, formulas: &[Formula], in_force: &Restrictions) -> Result<Vec<Use>, Stop> {
        let (mut operands, mut applied) = (Vec::new(), FxHashMap::default());
        for formula in formulas {
            let brings_them = !formula.negated && matches!(formula.kind(), Kind::And(_) | Kind::Sequence(_));
            for (_, restriction) in relevant(formula, in_force).0 {
                if let Entry::Vacant(entry) = applied.entry(restriction) {
                    if !brings_them {
                        operands.push(self.goal(entry.key(), in_force)?);
                    }
                    entry.insert(!brings_them);
                }
            }
            let is_an_operand_already = applied.get(formula) == Some(&true);
            if !is_an_operand_already {
                operands.push(self.goal(formula, in_force)?);
            }
        }
        Ok(operands)
    }

    /// The formula together with its restrictions, in a context of `arity` variables.
    fn restricted(&mut self, formula: &Formula, in_force: &Restrictions, arity: usize) -> Result<Use, Stop> {
        let mut operands = self.operands(std::slice::from_ref(formula), in_force)?;
        if operands.len() == 1 {
            return Ok(operands.remove(0));
        }
        let origin = self.planner.logic.origin_of(&formula.shape);
        Ok(self.planner.goals.add(Plan::sequence(operands), (0..arity as Var).collect(), origin))
    }

    /// Projects the block's variables one at a time, the last one first. A run of sets may be left to one task.
    fn quantifier(
        &mut self,
        formula: &Formula,
        (block, body): (&Block, &Formula),
        outer: &Restrictions,
        arity: usize,
    ) -> Result<Plan<T>, Stop> {
        let (block, conjuncts) = if T::RACES_BLOCKS { joined(block, body) } else { (block.clone(), body.conjuncts()) };
        // The body's variables, with those that only the restrictions mention put in their places.
        let (mut slots, mut of_body, mut of_outer) = (Vec::new(), Vars::new(), Vars::new());
        let mut free = formula.vars.iter().map(|&var| var as usize).peekable();
        for &slot in block.slots.iter() {
            while of_outer.len() < free.peek().copied().unwrap_or(arity) {
                of_outer.push(slots.len() as Var);
                slots.push(None);
            }
            of_body.push(slots.len() as Var);
            of_outer.extend(free.next_if(|_| slot.is_none()).map(|_| slots.len() as Var));
            slots.push(slot);
        }
        while of_outer.len() < arity {
            of_outer.push(slots.len() as Var);
            slots.push(None);
        }
        let survives_padding = |other: &Formula| block.reach == Reach::Word || !other.shape.traits.reads_length;
        let outer = outer.iter().filter(|other| survives_padding(&other.1));
        let outer =
            outer.map(|(owner, other)| (of_outer[*owner as usize], other.renamed(|var| of_outer[var as usize])));
        let conjuncts: Vec<_> = conjuncts.iter().map(|it| it.renamed(|var| of_body[var as usize])).collect();
        let mut operands = self.operands(&conjuncts, &with_restrictions_among(&conjuncts, outer.collect()))?;

        let origin = self.planner.logic.origin_of(&formula.shape);
        let mut inner: Option<(Plan<T>, Vars)> = None;
        while let Some(last) = slots.iter().rposition(Option::is_some) {
            self.planner.logic.count_work(slots.len())?;
            let all: Vars = (0..slots.len() as Var).collect();
            operands.extend(inner.map(|(plan, vars)| self.planner.goals.add(plan, vars, origin)));
            let is_in_run = |&at: &usize| T::RACES_BLOCKS && slots[at] != Some(Order::First);
            let first = (0..last).rev().take_while(is_in_run).last().unwrap_or(last);
            if slots[last] == Some(Order::First) {
                let everything = self.planner.logic.constant(true);
                let non_empty = self.planner.logic.with_non_empty(&everything, [last as Var].into_iter());
                operands.push(self.planner.goal(&non_empty));
            }
            let body = match operands.len() {
                1 => operands.remove(0),
                _ => self.planner.goals.add(Plan::sequence(std::mem::take(&mut operands)), all.clone(), origin),
            };
            let run = slots.iter().enumerate().map(|(at, slot)| slot.filter(|_| at >= first)).collect();
            let free_after = slots.drain(first..).filter(Option::is_none).count();
            slots.resize(first + free_after, None);
            inner =
                Some((Plan::Exists(Block { slots: run, ..block.clone() }, body), (0..slots.len() as Var).collect()));
        }
        Ok(inner.map_or_else(|| Plan::sequence(operands), |(plan, _)| plan))
    }

    /// The way through the rewritten form. If the rewritten plan has a goal for that already, the two are linked now.
    fn alternative(&mut self, formula: &Formula, restrictions: &Restrictions) -> Result<Alternative, Stop> {
        let normal = self.planner.logic.normalised(formula)?;
        let rewritten = self.planner.logic.rewritten_already(&normal).and_then(|known| self.planner.existing(&known));
        let operands = if let Kind::Sequence(operands) = formula.kind() { &operands[..] } else { &[] };
        let is_assumption = |operand: &Formula| matches!(operand.kind(), Kind::Assumption(_)) && !operand.negated;
        let assumptions = operands.iter().map(|operand| formula.lift(operand)).filter(is_assumption);
        let conditions = restrictions.iter().map(|other| other.1.clone()).chain(assumptions);
        let uses = conditions.map(|it| self.goal(&it, restrictions)).collect::<Result<_, _>>()?;
        let is_exact = restrictions.is_empty() && !formula.shape.traits.assumes;
        Ok(Alternative { formula: normal, rewritten, restrictions: uses, is_exact, spent: 0 })
    }
}

/// A quantifier's block and conjuncts, with those of the set quantifiers right inside it. In M2L-Str, a condition on the
/// word alone stands between each two.
fn joined(block: &Block, body: &Formula) -> (Block, Vec<Formula>) {
    let (mut block, mut conjuncts) = (block.clone(), body.conjuncts());
    let binds_sets = |block: &Block| block.reach == Reach::Word && !block.slots.contains(&Some(Order::First));
    while binds_sets(&block) && conjuncts.iter().all(|conjunct| !conjunct.shape.traits.padding_sensitive) {
        let (mut closed, open): (Vec<_>, Vec<_>) = conjuncts.iter().cloned().partition(|it| it.vars.is_empty());
        let [only @ Formula { negated: false, .. }] = &open[..] else { break };
        let Kind::Exists(inner, body) = only.kind() else { break };
        if !binds_sets(inner) {
            break;
        }
        let mut outer = block.slots.iter().copied();
        block.slots = inner.slots.iter().map(|slot| slot.or_else(|| outer.next().flatten())).collect();
        let inside = body.conjuncts();
        closed.retain(|conjunct| !inside.contains(conjunct));
        conjuncts = closed.into_iter().chain(inside).collect();
    }
    (block, conjuncts)
}

/// Adds the marked restrictions among some conjuncts to those in force.
fn with_restrictions_among(conjuncts: &[Formula], mut in_force: Restrictions) -> Restrictions {
    for conjunct in conjuncts.iter().filter(|conjunct| !conjunct.negated) {
        if let Kind::Restriction(owner, _) = conjunct.kind() {
            in_force.push((conjunct.vars[*owner as usize], conjunct.clone()));
        }
    }
    in_force.sort_unstable();
    in_force.dedup();
    in_force
}

/// The restrictions on a formula's variables and, in turn, on theirs, with all the variables that this involves.
fn relevant(formula: &Formula, in_force: &Restrictions) -> (Restrictions, Vars) {
    if in_force.is_empty() {
        return (Vec::new(), formula.vars.clone());
    }
    let (mut pending, mut found) = (formula.vars.clone(), Vec::new());
    let mut seen: FxHashSet<Var> = pending.iter().copied().collect();
    while let Some(var) = pending.pop() {
        let from = in_force.partition_point(|other| other.0 < var);
        for restriction in in_force[from..].iter().take_while(|other| other.0 == var) {
            pending.extend(restriction.1.vars.iter().copied().filter(|&other| seen.insert(other)));
            found.push(restriction.clone());
        }
    }
    found.sort_unstable();
    let vars = union(found.iter().map(|other| &other.1.vars).chain([&formula.vars]));
    (found, vars)
}
