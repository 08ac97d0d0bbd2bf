//! The loop between the skeleton and the integers, and the treatment of quantifiers.
//!
//! A quantifier that is to hold gets new variables. One that is to fail is checked against each candidate model, by a
//! search for its body. Within that search, further quantifiers that are to fail are eliminated outright.

use num_traits::Zero;
use rustc_hash::{FxHashMap, FxHashSet};

use super::omega;
use super::project::{is_kept, project};
use super::rows::{FIRST_QUOTIENT, Failure, Premises, Row, Values};
use super::skeleton::{Implicant, Skeleton};
use crate::base::limits::{Stop, deeper};
use crate::front::smtlib::{Formulas, Node, Ref, Sort, Sum, Test};
use crate::logic::{Var, Vars};

/// A number for each variable of the formula, under which it holds. `None` if it is unsatisfiable.
pub fn satisfy(formulas: &mut Formulas, formula: Ref) -> Result<Option<FxHashMap<Var, Sum>>, Stop> {
    let values = match plainly(formulas, formula)? {
        Some(values) => values,
        None => refine(formulas, formula)?,
    };
    Ok(values.map(|values| formulas.vars(formula).iter().map(|&var| (var, Sum::number(values.get(var)))).collect()))
}

/// The answer for a conjunction of constraints, which needs no SAT solver unless a disequation is in the way.
fn plainly(formulas: &mut Formulas, formula: Ref) -> Result<Option<Option<Values>>, Stop> {
    let atoms = formulas.conjuncts(formula);
    if formula == Ref::FALSE {
        return Ok(Some(None));
    } else if !atoms.iter().all(|&atom| matches!(formulas.node(atom), Node::Constraint(..))) {
        return Ok(None);
    }
    Ok(match solve_constraints(formulas, &atoms)? {
        Ok(values) if atoms.iter().any(|&atom| is_broken(formulas, atom, &values)) => None,
        result => Some(result.ok()),
    })
}

/// Values for the constraints among the atoms, perhaps but for disequations, or else atoms that contradict each other.
fn solve_constraints(formulas: &mut Formulas, atoms: &[Ref]) -> Result<Result<Values, Vec<Ref>>, Stop> {
    let mut rows = Vec::new();
    for (number, &atom) in atoms.iter().enumerate() {
        formulas.spend(number / 256, rows.len() * (number / 8))?;
        if let Node::Constraint(sum, test) = formulas.node(atom) {
            let quotient = FIRST_QUOTIENT + number as Var;
            rows.extend(Row::all_of(sum, test, !atom.is_negated(), quotient, Premises::only(number)));
        }
    }
    match omega::solve(formulas, rows) {
        Ok(values) => Ok(Ok(values)),
        Err(Failure::Conflict(premises)) => {
            Ok(Err((0..atoms.len()).filter(|&number| premises.has(number)).map(|number| atoms[number]).collect()))
        }
        Err(Failure::Stopped(stop)) => Err(stop),
    }
}

/// Whether the atom is a disequation that the values break.
fn is_broken(formulas: &Formulas, atom: Ref, values: &Values) -> bool {
    matches!(formulas.node(atom), Node::Constraint(sum, Test::Equal) if atom.is_negated() && values.of(sum).is_zero())
}

/// Proposes models until one refutes every quantifier that it needs to fail.
fn refine(formulas: &mut Formulas, formula: Ref) -> Result<Option<Values>, Stop> {
    let (mut outer, mut inner) = (Search::new(formulas, formula, None)?, FxHashMap::default());
    let eliminated = &mut Eliminated::default();
    while let Some(Found { atoms, mut values }) = outer.find(formulas, &[], eliminated)? {
        let denied = atoms.iter().filter(|&&atom| atom.is_negated() && matches!(formulas.node(atom), Node::Exists(..)));
        let denied: Vec<_> = denied.copied().collect();
        // A Boolean outside the implicant may have any value. The solver's own agrees with the lemmas so far.
        for var in denied.iter().flat_map(|&atom| formulas.vars(atom).clone()).collect::<Vec<_>>() {
            if formulas.sort(var) == Sort::Bool {
                values.0.insert(var, u8::from(outer.skeleton.holds(formulas.boolean(var))).into());
            }
        }
        let mut lemmas = Vec::new();
        for atom in denied {
            let search = match inner.entry(atom) {
                std::collections::hash_map::Entry::Occupied(entry) => entry.into_mut(),
                std::collections::hash_map::Entry::Vacant(entry) => entry.insert(Search::of_body(formulas, atom)?),
            };
            let fixed = formulas.vars(atom).clone().into_iter().map(|var| match formulas.sort(var) {
                Sort::Bool => formulas.boolean(var).negated_if(values.get(var).is_zero()),
                _ => formulas.constraint(Sum::of(var).offset(-values.get(var)), Test::Equal),
            });
            let fixed: Vec<_> = fixed.collect();
            lemmas.extend(search.find_case(formulas, &fixed, eliminated)?.map(|case| (atom, !case)));
        }
        if lemmas.is_empty() {
            return Ok(Some(values));
        }
        lemmas.into_iter().try_for_each(|(atom, lemma)| outer.skeleton.imply(formulas, atom, lemma))?;
    }
    Ok(None)
}

/// For a quantifier, the same without any.
type Eliminated = FxHashMap<Ref, Ref>;

struct Search {
    goal: Ref,
    /// If the goal is the body of a quantifier, the variables that are free in that.
    free: Option<Vars>,
    skeleton: Skeleton,
    /// The disequations that the skeleton decides as `<` or `>`.
    split: FxHashSet<Ref>,
}

/// Values, and atoms that they make true and that imply the goal.
struct Found {
    atoms: Vec<Ref>,
    values: Values,
}

impl Search {
    fn new(formulas: &mut Formulas, goal: Ref, free: Option<Vars>) -> Result<Search, Stop> {
        let mut skeleton = Skeleton::new(formulas.meter.limits());
        skeleton.require_one(formulas, &[goal])?;
        Ok(Search { goal, free, skeleton, split: FxHashSet::default() })
    }

    fn of_body(formulas: &mut Formulas, quantifier: Ref) -> Result<Search, Stop> {
        let Node::Exists(_, body) = *formulas.node(quantifier) else { unreachable!("only a quantifier has a body") };
        Search::new(formulas, body, Some(formulas.vars(quantifier).clone()))
    }

    /// A condition on the quantifier's free variables that implies it, and can hold together with the assumptions.
    fn find_case(
        &mut self,
        formulas: &mut Formulas,
        assumptions: &[Ref],
        eliminated: &mut Eliminated,
    ) -> Result<Option<Ref>, Stop> {
        let Some(Found { atoms, values }) = self.find(formulas, assumptions, eliminated)? else { return Ok(None) };
        project(formulas, &atoms, values, self.free.as_deref().unwrap_or_default()).map(Some)
    }

    /// Values under which the goal and the assumptions hold. The outermost search leaves it to its caller to check the
    /// quantifiers that are to fail.
    fn find(
        &mut self,
        formulas: &mut Formulas,
        assumptions: &[Ref],
        eliminated: &mut Eliminated,
    ) -> Result<Option<Found>, Stop> {
        while self.skeleton.solve(formulas, assumptions)? {
            let mut implicant = Implicant::default();
            // A projection keeps the helpers over free variables, and so has no use for their definitions.
            let is_free =
                |formulas: &Formulas, var| self.free.as_ref().is_some_and(|free| is_kept(formulas, free, var));
            self.skeleton.cover(formulas, &mut implicant, vec![self.goal], is_free)?;
            let (own, rest) = (implicant.atoms.len(), [&implicant.postponed, assumptions].concat());
            self.skeleton.cover(formulas, &mut implicant, rest, |_, _| false)?;
            let mut atoms = implicant.atoms;
            if self.open_quantifiers(formulas, &atoms, eliminated)? {
                continue;
            }
            let Some(mut values) = self.solve_atoms(formulas, &atoms)? else { continue };
            for &atom in &atoms {
                if let Node::Bool(var) = formulas.node(atom) {
                    values.0.insert(*var, u8::from(!atom.is_negated()).into());
                }
            }
            atoms.truncate(own);
            return Ok(Some(Found { atoms, values }));
        }
        Ok(None)
    }

    /// Tells the skeleton what the quantifiers among the atoms mean. Says whether any was new to it.
    fn open_quantifiers(
        &mut self,
        formulas: &mut Formulas,
        atoms: &[Ref],
        eliminated: &mut Eliminated,
    ) -> Result<bool, Stop> {
        let mut has_opened = false;
        for &atom in atoms {
            let meaning = match formulas.node(atom) {
                Node::Exists(..) if self.skeleton.has_consequences(atom) => continue,
                Node::Exists(bound, body) if !atom.is_negated() => {
                    let (bound, body) = (bound.clone(), *body);
                    let witnesses = bound.into_iter().map(|var| (var, Sum::of(formulas.fresh(formulas.sort(var)))));
                    let witnesses = witnesses.collect();
                    formulas.substitute(body, &witnesses)?
                }
                Node::Exists(..) if self.free.is_some() => !deeper(|| eliminate(formulas, !atom, eliminated))?,
                _ => continue,
            };
            self.skeleton.imply(formulas, atom, meaning)?;
            has_opened = true;
        }
        Ok(has_opened)
    }

    /// Values for the constraints among the atoms. Failing that, the skeleton has learnt something.
    fn solve_atoms(&mut self, formulas: &mut Formulas, atoms: &[Ref]) -> Result<Option<Values>, Stop> {
        let mut constraints = Vec::new();
        for &atom in atoms {
            let sides = if self.split.contains(&atom) { formulas.sides(atom) } else { None };
            if matches!(formulas.node(atom), Node::Constraint(..)) {
                constraints
                    .push(sides.map_or(atom, |[less, more]| if self.skeleton.holds(less) { less } else { more }));
            }
        }
        let values = match solve_constraints(formulas, &constraints)? {
            Ok(values) => values,
            Err(conflict) => {
                self.skeleton.require_one(formulas, &conflict.into_iter().map(|atom| !atom).collect::<Vec<_>>())?;
                return Ok(None);
            }
        };
        constraints.retain(|&atom| is_broken(formulas, atom, &values));
        for &atom in &constraints {
            let [less, more] = formulas.sides(atom).expect("a disequation has sides");
            for clause in [&[!atom, less, more][..], &[atom, !less], &[atom, !more], &[!less, !more]] {
                self.skeleton.require_one(formulas, clause)?;
            }
            self.split.insert(atom);
        }
        Ok(constraints.is_empty().then_some(values))
    }
}

/// The quantifier as a disjunction of conditions on its free variables.
fn eliminate(formulas: &mut Formulas, quantifier: Ref, eliminated: &mut Eliminated) -> Result<Ref, Stop> {
    if !eliminated.contains_key(&quantifier) {
        let (mut search, mut excluded) = (Search::of_body(formulas, quantifier)?, Vec::new());
        while let Some(case) = search.find_case(formulas, &excluded, eliminated)? {
            excluded.push(!case);
        }
        eliminated.insert(quantifier, !formulas.and(excluded));
    }
    Ok(eliminated[&quantifier])
}
