//! Substitution into atoms over trees, and the equations among them that define a variable.

use std::sync::Arc;

use super::atom::Atom;
use super::formula::Formula;
use super::replacement::Replacement;
use super::store::Logic;
use super::tree_term::Term;
use super::vars::{Var, Vars};
use crate::tree::{self, Origin, Placing, Shifting, Test};

impl Logic {
    pub(super) fn fill_tree_atom(&mut self, atom: &Arc<tree::Atom>, values: &[&Replacement]) -> Formula {
        // The empty set has no term.
        let term = |index: usize| match values[index] {
            Replacement::Var(var) => Some(Term::of(*var, &atom.regions[index])),
            Replacement::Term(term) => Some(term.clone()),
            _ => None,
        };
        let node = |index: usize| term(index).expect("a node is never the empty set");
        match &atom.test {
            Test::Placed { origin, path, placing } => {
                let start = match origin {
                    Origin::Argument => node(0),
                    Origin::Root(universe) => Term::root(*universe),
                    Origin::OwnRoot => return self.is_root(&node(0)),
                };
                let Some(other) = term(values.len() - 1) else { return self.constant(false) };
                let end = start.clone().down(path);
                match placing {
                    Placing::Member => self.node_in(&end, &other),
                    Placing::Equal => self.same_node(&end, &other),
                    Placing::Above => self.ancestor_or_same(&end, &other),
                    Placing::StrictlyAbove => self.ancestor(&end, &other),
                    Placing::Along => {
                        let both = [self.ancestor_or_same(&start, &other), self.ancestor_or_same(&other, &end)];
                        self.and(both)
                    }
                }
            }
            Test::Shifted { path, shifting } => match (shifting, term(0).map(|set| set.down(path)), term(1)) {
                (Shifting::Subset, Some(set), Some(other)) => self.set_inside(&set, &other),
                (Shifting::Superset, Some(set), Some(other)) => self.set_inside(&other, &set),
                (Shifting::Same, Some(set), Some(other)) => self.same_set(&set, &other),
                (Shifting::Holds, Some(set), Some(other)) => self.node_in(&other, &set),
                (Shifting::Holds, ..) => self.constant(false),
                (Shifting::Subset | Shifting::Same, Some(set), None)
                | (Shifting::Superset | Shifting::Same, None, Some(set)) => self.set_is_empty(&set),
                _ => self.constant(true),
            },
            Test::Within(spaces) => self.node_within(&node(0), |space| spaces.contains(space)),
            Test::Meets(spaces) => match term(0) {
                Some(set) => self.set_meets(&set, |space| spaces.contains(space)),
                None => self.constant(false),
            },
            Test::Full if term(0).is_none() => self.tree_atom(Test::Vacant(atom.regions[0].clone()), &[]),
            Test::Full | Test::Vacant(_) | Test::Table { .. } => {
                let var = |value: &&Replacement| if let Replacement::Var(var) = value { Some(*var) } else { None };
                let vars: Option<Vars> = values.iter().map(var).collect();
                self.atom(Atom::Tree(atom.clone()), &vars.expect("only variables go into an atom that sees the input"))
            }
        }
    }

    /// The ways to read an atom, or its negation, as the definition of a variable.
    pub(super) fn tree_definitions(&self, atom: &tree::Atom, vars: &[Var], negated: bool) -> Vec<(Var, Replacement)> {
        let argument = |index: usize| Term::of(vars[index], &atom.regions[index]);
        let (start, path) = match (&atom.test, negated) {
            (Test::Meets(spaces), true) if *spaces == atom.regions[0] => return vec![(vars[0], Replacement::Empty)],
            (Test::Placed { origin: Origin::Root(universe), path, placing: Placing::Equal }, false) => {
                (Term::root(*universe), path)
            }
            (Test::Placed { origin: Origin::Argument, path, placing: Placing::Equal }, false)
            | (Test::Shifted { path, shifting: Shifting::Same }, false) => (argument(0), path),
            _ => return Vec::new(),
        };
        let guide = self.tree_guide();
        let define = |index: usize, value: Term| {
            let region = &atom.regions[index];
            if let Some(var) = value.var().filter(|_| value.path.is_empty() && value.region(&guide) == *region) {
                return Some((vars[index], Replacement::Var(var)));
            }
            let always_fits = value.starts(&guide, |space| !region.contains(space)).is_empty();
            always_fits.then_some((vars[index], Replacement::Term(value)))
        };
        let backward = (path.is_empty() && vars.len() == 2).then(|| define(0, argument(1))).flatten();
        define(vars.len() - 1, start.down(path)).into_iter().chain(backward).collect()
    }
}
