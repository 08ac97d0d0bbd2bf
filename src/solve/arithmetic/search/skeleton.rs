//! The propositional skeleton of some formulas: a variable of a SAT solver for each node, with constraints and
//! quantifiers as its atoms.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::limits::{Limits, Meter, Stop, deeper};
use crate::front::smtlib::{Formulas, Node, Ref};
use crate::logic::Var;

/// The work of one conflict beside its clause's length, and the bytes of a variable, a clause and a literal.
const CONFLICT_WORK: usize = 200;
const VARIABLE_BYTES: usize = 200;
const CLAUSE_BYTES: usize = 40;
const LITERAL_BYTES: usize = 4;

/// Holds the SAT solver to the limits.
struct Metering {
    meter: Meter,
    bytes: usize,
    stop: Option<Stop>,
}

impl Callbacks for Metering {
    fn on_new_clause(&mut self, clause: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.bytes += CLAUSE_BYTES + LITERAL_BYTES * clause.len();
            if self.meter.spend(CONFLICT_WORK + clause.len()) {
                self.stop = self.stop.or(self.meter.checkpoint(self.bytes).err());
            }
        }
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.bytes = self.bytes.saturating_sub(CLAUSE_BYTES + LITERAL_BYTES * clause.len());
    }

    fn stop(&self) -> bool {
        self.stop.is_some()
    }
}

pub struct Skeleton {
    solver: Solver<Metering>,
    literals: FxHashMap<Ref, Lit>,
    /// The definition of each helper that occurs. They all hold.
    definitions: FxHashMap<Var, Option<Ref>>,
    /// For a quantifier or its negation, formulas that it implies.
    consequences: FxHashMap<Ref, Vec<Ref>>,
}

/// Atoms, with their signs, that together make some formulas true under the solver's assignment.
#[derive(Default)]
pub struct Implicant {
    pub atoms: Vec<Ref>,
    /// Definitions of helpers that were left for later.
    pub postponed: Vec<Ref>,
    covered: FxHashSet<Ref>,
    costs: FxHashMap<Ref, u32>,
}

impl Skeleton {
    pub fn new(limits: &Arc<Limits>) -> Skeleton {
        let metering = Metering { meter: Meter::new(limits), bytes: 0, stop: None };
        let (literals, definitions, consequences) = Default::default();
        Skeleton { solver: Solver::new(SolverOpts::default(), metering), literals, definitions, consequences }
    }

    fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        let mut clause: Vec<_> = literals.into_iter().collect();
        self.solver.cb_mut().bytes += CLAUSE_BYTES + LITERAL_BYTES * clause.len();
        self.solver.add_clause_reuse(&mut clause);
    }

    /// From now on, one of these formulas holds.
    pub fn require_one(&mut self, formulas: &mut Formulas, cases: &[Ref]) -> Result<(), Stop> {
        let clause = cases.iter().map(|&case| self.literal(formulas, case)).collect::<Result<Vec<_>, _>>()?;
        self.clause(clause);
        Ok(())
    }

    /// Notes a lemma. An implicant with the atom covers its consequences too.
    pub fn imply(&mut self, formulas: &mut Formulas, atom: Ref, consequence: Ref) -> Result<(), Stop> {
        self.consequences.entry(atom).or_default().push(consequence);
        self.require_one(formulas, &[!atom, consequence])
    }

    pub fn has_consequences(&self, atom: Ref) -> bool {
        self.consequences.contains_key(&atom)
    }

    fn literal(&mut self, formulas: &mut Formulas, formula: Ref) -> Result<Lit, Stop> {
        if !self.literals.contains_key(&formula.positive()) {
            deeper(|| self.encode(formulas, formula.positive()))?;
        }
        Ok(self.literals[&formula.positive()].apply_sign(!formula.is_negated()))
    }

    fn encode(&mut self, formulas: &mut Formulas, formula: Ref) -> Result<(), Stop> {
        formulas.check()?;
        if let Node::Compound(constraint) = *formulas.node(formula) {
            let literal = self.literal(formulas, constraint)?;
            self.literals.insert(formula, literal);
            return Ok(());
        }
        let whole = Lit::new(self.solver.new_var_default(), true);
        self.solver.cb_mut().bytes += VARIABLE_BYTES;
        self.literals.insert(formula, whole);
        match formulas.node(formula) {
            Node::And(operands) => {
                let parts = operands.clone().into_iter().map(|operand| self.literal(formulas, operand));
                let parts = parts.collect::<Result<Vec<_>, _>>()?;
                parts.iter().for_each(|&part| self.clause([!whole, part]));
                self.clause(parts.into_iter().map(|part| !part).chain([whole]));
            }
            &Node::Iff(left, right) => {
                let (left, right) = (self.literal(formulas, left)?, self.literal(formulas, right)?);
                for (left, right) in [(left, right), (!left, !right)] {
                    self.clause([!whole, left, !right]);
                    self.clause([whole, left, right]);
                }
            }
            Node::Constraint(..) => {
                for var in formulas.vars(formula).clone() {
                    if let Entry::Vacant(place) = self.definitions.entry(var) {
                        let definition = formulas.definition(var);
                        place.insert(definition);
                        definition.map_or(Ok(()), |definition| self.require_one(formulas, &[definition]))?;
                    }
                }
            }
            Node::Bool(_) | Node::Compound(_) | Node::Exists(..) => {}
        }
        Ok(())
    }

    /// Looks for an assignment under which these formulas hold too, and says whether there is one.
    pub fn solve(&mut self, formulas: &mut Formulas, assumptions: &[Ref]) -> Result<bool, Stop> {
        let assumptions = assumptions.iter().map(|&formula| self.literal(formulas, formula));
        let assumptions = assumptions.collect::<Result<Vec<_>, _>>()?;
        let metering = self.solver.cb_mut();
        metering.meter.allow(formulas.meter.allowance());
        metering.meter.hold(metering.bytes)?;
        let propagations = self.solver.num_propagations();
        let result = self.solver.solve_limited(&assumptions);
        self.solver.cb().stop.map_or(Ok(()), Err)?;
        formulas.spend(2 * (self.solver.num_propagations() - propagations) as usize, 0)?;
        Ok(result == lbool::TRUE)
    }

    /// Whether the last assignment makes the formula true. It is false if the solver has not seen it.
    pub fn holds(&self, formula: Ref) -> bool {
        let literal = self.literals.get(&formula.positive());
        literal.is_some_and(|literal| self.solver.value_lit(literal.apply_sign(!formula.is_negated())) == lbool::TRUE)
    }

    /// Adds atoms that make the `goals` true, which must hold. A choice between operands goes to the one whose atoms
    /// `cost` least. The definitions of helpers are goals too, unless they are `postponed`.
    pub fn cover(
        &self,
        formulas: &mut Formulas,
        implicant: &mut Implicant,
        mut goals: Vec<Ref>,
        postponed: impl Fn(&Formulas, Var) -> bool,
    ) -> Result<(), Stop> {
        // Choices come last, when it is known what is needed anyway.
        let mut choices = Vec::new();
        loop {
            let goal = match goals.pop() {
                Some(goal) => goal,
                None => match choices.pop() {
                    Some(choice) => self.cheapest(formulas, implicant, choice).0,
                    None => return Ok(()),
                },
            };
            formulas.spend(4, 0)?;
            if !implicant.covered.insert(goal) {
                continue;
            }
            match formulas.node(goal) {
                Node::And(_) if goal.is_negated() => choices.push(goal),
                Node::And(operands) => goals.extend(operands),
                Node::Iff(left, right) => goals.extend([left, right].map(|&side| side.negated_if(!self.holds(side)))),
                Node::Compound(constraint) => goals.push(constraint.negated_if(goal.is_negated())),
                Node::Bool(_) => implicant.atoms.push(goal),
                Node::Exists(..) => {
                    implicant.atoms.push(goal);
                    goals.extend(self.consequences.get(&goal).into_iter().flatten());
                }
                Node::Constraint(..) => {
                    implicant.atoms.push(goal);
                    for &var in formulas.vars(goal) {
                        let Some(definition) = self.definitions[&var] else { continue };
                        if postponed(formulas, var) { &mut implicant.postponed } else { &mut goals }.push(definition);
                    }
                }
            }
        }
    }

    /// The true case of a disjunction that seems to add least to the implicant, and how much.
    fn cheapest(&self, formulas: &Formulas, implicant: &mut Implicant, disjunction: Ref) -> (Ref, u32) {
        let Node::And(operands) = formulas.node(disjunction) else { unreachable!("only a disjunction has cases") };
        let cases = operands.iter().map(|&operand| !operand).filter(|&case| self.holds(case));
        let cases = cases.map(|case| (case, self.cost(formulas, implicant, case)));
        cases.min_by_key(|case| case.1).expect("a disjunction that holds has a case that does")
    }

    fn cost(&self, formulas: &Formulas, implicant: &mut Implicant, goal: Ref) -> u32 {
        if implicant.covered.contains(&goal) {
            return 0;
        } else if let Some(&known) = implicant.costs.get(&goal) {
            return known;
        }
        let mut total = |parts: &[Ref]| {
            let signed = parts.iter().map(|&part| part.negated_if(!self.holds(part)));
            signed.fold(0, |total: u32, part| total.saturating_add(deeper(|| self.cost(formulas, implicant, part))))
        };
        let cost = match formulas.node(goal) {
            Node::And(_) if goal.is_negated() => deeper(|| self.cheapest(formulas, implicant, goal).1),
            Node::And(operands) => total(operands),
            Node::Iff(left, right) => total(&[*left, *right]),
            Node::Bool(_) => 1,
            Node::Constraint(..) => 4,
            Node::Compound(_) => 8,
            Node::Exists(..) => 64,
        };
        implicant.costs.insert(goal, cost);
        cost
    }
}
