//! The least model of a set of clauses, by conflict-driven clause learning.
//!
//! It always decides on the first input that is open, and makes it false. Whatever else gets a value follows from the
//! decisions before it, so the first model found is the least one. That fixed order, and a count of work that is the
//! same in every run, are why this is not a SAT solver from a crate.

use std::ops::Not;

use crate::base::limits::{Meter, Stop, bytes_of};
use crate::bdd::MAX_IDS;

/// A variable, with a sign in the lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(u32);

impl Literal {
    pub const TRUE: Literal = Literal(0);
    pub const FALSE: Literal = Literal(1);

    pub fn negated_if(self, negate: bool) -> Literal {
        Literal(self.0 ^ u32::from(negate))
    }

    fn index(self) -> usize {
        self.0 as usize
    }

    fn variable(self) -> usize {
        self.index() / 2
    }
}

impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        self.negated_if(true)
    }
}

/// The end of a list of watches, and the reason of a decision.
const NONE: u32 = u32::MAX;

/// Its first two literals are watched: while neither is false, it cannot force anything.
struct Clause {
    start: u32,
    end: u32,
    /// For each watched literal, the next clause that watches it.
    next: [u32; 2],
}

#[derive(Clone, Copy, Default)]
struct Variable {
    /// The number of decisions up to its assignment, and the clause that forced it.
    level: u32,
    reason: u32,
    /// Whether the analysis of the current conflict has met it.
    is_met: bool,
}

#[derive(Default)]
pub struct Clauses {
    clauses: Vec<Clause>,
    literals: Vec<Literal>,
    variables: Vec<Variable>,
    /// For each literal: whether it is assigned true, and the first clause that watches it.
    holds: Vec<bool>,
    watchers: Vec<u32>,
    /// The true literals in the order of their assignment, and how many of them were propagated.
    trail: Vec<Literal>,
    propagated: usize,
    /// Each decision's place on the trail and among the inputs.
    decisions: Vec<(usize, usize)>,
    is_contradictory: bool,
}

impl Clauses {
    pub fn new() -> Clauses {
        let mut clauses = Clauses::default();
        let truth = clauses.variable();
        clauses.assign(truth, NONE);
        clauses
    }

    /// Counts work, and checks the limits when that is due. `held` is the caller's own memory.
    pub fn work(&self, amount: usize, held: usize, meter: &mut Meter) -> Result<(), Stop> {
        if !meter.spend(amount) {
            return Ok(());
        } else if self.literals.len().max(self.holds.len()) > MAX_IDS {
            return Err(Stop::Ids);
        }
        let clauses = bytes_of(&self.clauses) + bytes_of(&self.literals);
        let variables = bytes_of(&self.variables) + bytes_of(&self.holds) + bytes_of(&self.watchers);
        meter.checkpoint(held + clauses + variables + bytes_of(&self.trail))
    }

    pub fn variable(&mut self) -> Literal {
        self.variables.push(Variable::default());
        self.holds.extend([false; 2]);
        self.watchers.extend([NONE; 2]);
        Literal(self.holds.len() as u32 - 2)
    }

    pub fn holds(&self, literal: Literal) -> bool {
        self.holds[literal.index()]
    }

    /// Whether the clauses so far plainly have no model.
    pub fn is_contradictory(&self) -> bool {
        self.is_contradictory
    }

    /// Requires one of the literals. All clauses come before the search.
    pub fn add(&mut self, clause: &[Literal]) {
        if clause.iter().any(|&literal| self.holds(literal)) {
            return;
        }
        let mut open: smallvec::SmallVec<[_; 8]> = clause.iter().copied().filter(|&it| !self.holds(!it)).collect();
        open.sort_unstable();
        open.dedup();
        match open[..] {
            [] => self.is_contradictory = true,
            [only] => self.assign(only, NONE),
            _ => drop(self.watch(&open)),
        }
    }

    fn watch(&mut self, clause: &[Literal]) -> u32 {
        let (number, start) = (self.clauses.len() as u32, self.literals.len() as u32);
        let next = [0, 1].map(|side| std::mem::replace(&mut self.watchers[clause[side].index()], number));
        self.literals.extend_from_slice(clause);
        self.clauses.push(Clause { start, end: self.literals.len() as u32, next });
        number
    }

    fn assign(&mut self, literal: Literal, reason: u32) {
        self.holds[literal.index()] = true;
        self.variables[literal.variable()] = Variable { level: self.decisions.len() as u32, reason, is_met: false };
        self.trail.push(literal);
    }

    /// Whether there is a model. If so, [`Clauses::holds`] gives the one in which the `inputs`, read as a binary number
    /// from the first on, are least. They must force all other variables.
    pub fn least_model(&mut self, inputs: &[Literal], meter: &mut Meter) -> Result<bool, Stop> {
        let mut next = 0;
        while !self.is_contradictory {
            let mut work = 1;
            match self.propagate(&mut work) {
                Some(_) if self.decisions.is_empty() => self.is_contradictory = true,
                Some(conflict) => next = self.learn(conflict, &mut work),
                None => {
                    let is_open = |&input: &Literal| !self.holds(input) && !self.holds(!input);
                    let Some(skipped) = inputs[next..].iter().position(is_open) else { return Ok(true) };
                    (next, work) = (next + skipped, work + skipped / 4);
                    self.decisions.push((self.trail.len(), next));
                    self.assign(!inputs[next], NONE);
                }
            }
            self.work(work.div_ceil(2), size_of_val(inputs), meter)?;
        }
        Ok(false)
    }

    /// Assigns what the clauses force, up to the first clause that fails.
    fn propagate(&mut self, work: &mut usize) -> Option<u32> {
        while let Some(&assigned) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let (failed, mut conflict) = (!assigned, None);
            let mut pending = std::mem::replace(&mut self.watchers[failed.index()], NONE);
            while let Some(clause) = self.clauses.get_mut(pending as usize) {
                let literals = &mut self.literals[clause.start as usize..clause.end as usize];
                *work += 1 + literals.len() / 8;
                let side = usize::from(literals[1] == failed);
                let other = literals[1 - side];
                let mut is_settled = self.holds[other.index()] || conflict.is_some();
                if !is_settled && let Some(at) = (2..literals.len()).find(|&at| !self.holds[(!literals[at]).index()]) {
                    literals.swap(side, at);
                    is_settled = true;
                }
                let number = pending;
                pending = clause.next[side];
                clause.next[side] = std::mem::replace(&mut self.watchers[literals[side].index()], number);
                match is_settled {
                    true => {}
                    false if self.holds(!other) => conflict = Some(number),
                    false => self.assign(other, number),
                }
            }
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// Resolves the failed clause until one literal of the last decision's level is left, and goes back to where the
    /// result forces that literal. Gives the place among the inputs of the first decision that was taken back.
    fn learn(&mut self, mut clause: u32, work: &mut usize) -> usize {
        let (mut learnt, mut unresolved, mut at) = (vec![Literal::FALSE], 0, self.trail.len());
        loop {
            let Clause { start, end, .. } = self.clauses[clause as usize];
            *work += (end - start) as usize;
            for &literal in &self.literals[start as usize..end as usize] {
                let variable = &mut self.variables[literal.variable()];
                if variable.level > 0 && literal != !learnt[0] && !std::mem::replace(&mut variable.is_met, true) {
                    if variable.level as usize == self.decisions.len() {
                        unresolved += 1;
                    } else {
                        learnt.push(literal);
                    }
                }
            }
            let is_met = |literal: &Literal| self.variables[literal.variable()].is_met;
            at = self.trail[..at].iter().rposition(is_met).expect("a conflict involves the last decision");
            let variable = &mut self.variables[self.trail[at].variable()];
            (variable.is_met, clause, learnt[0]) = (false, variable.reason, !self.trail[at]);
            unresolved -= 1;
            if unresolved == 0 {
                break;
            }
        }
        learnt.iter().for_each(|literal| self.variables[literal.variable()].is_met = false);
        let level_of = |literal: &Literal| self.variables[literal.variable()].level as usize;
        learnt[1..].sort_unstable_by_key(|literal| std::cmp::Reverse((level_of(literal), *literal)));
        let level = learnt.get(1).map_or(0, level_of);
        let (kept, input) = self.decisions[level];
        *work += self.trail.len() - kept;
        self.trail.drain(kept..).for_each(|literal| self.holds[literal.index()] = false);
        self.decisions.truncate(level);
        self.propagated = kept;
        let reason = if learnt.len() > 1 { self.watch(&learnt) } else { NONE };
        self.assign(learnt[0], reason);
        input
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_model_is_the_least_one() {
        let mut satisfiable = 0;
        for seed in 0..400 {
            let (mut rng, mut solver) = (fastrand::Rng::with_seed(seed), Clauses::new());
            let inputs: Vec<_> = (0..10).map(|_| solver.variable()).collect();
            let clauses: Vec<_> = (0..46).map(|_| [(); 3].map(|()| (rng.usize(..10), rng.bool()))).collect();
            clauses.iter().for_each(|clause| solver.add(&clause.map(|(input, sign)| inputs[input].negated_if(sign))));
            let satisfies =
                |bits: u32, clause: &[_; 3]| clause.iter().any(|&(at, sign)| (bits >> (9 - at) & 1 == 1) != sign);
            let expected = (0..1 << 10).find(|&bits| clauses.iter().all(|clause| satisfies(bits, clause)));
            let has_model = solver.least_model(&inputs, &mut Meter::new(&Default::default())).unwrap();
            let found = inputs.iter().fold(0, |bits, &input| 2 * bits + u32::from(solver.holds(input)));
            assert_eq!(has_model.then_some(found), expected, "seed {seed}");
            satisfiable += usize::from(has_model);
        }
        assert!((80..320).contains(&satisfiable), "{satisfiable}");
    }
}
