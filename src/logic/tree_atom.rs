//! Base formulas over trees, from terms.
//!
//! Each atom carries the regions of its variables, so they are part of a formula's shape, and a quantifier needs none:
//! `Logic::exists` with `Reach::Unbounded` ranges over the nodes, or the finite sets of nodes, of the region that the
//! body gives the variable. A formula says nothing of trees in which a free first-order track has not exactly one 1.

use std::sync::Arc;

use super::atom::Atom;
use super::formula::{Formula, Reach};
use super::store::Logic;
use super::tree_term::{Base, Term, without_common_end};
use super::vars::Var;
use crate::base::sorts::{Mark, Order};
use crate::tree::{self, Automaton, Guide, Origin, Placing, Region, Shifting, Test};

impl Logic {
    pub(super) fn tree_guide(&self) -> Arc<Guide> {
        self.guide.clone().expect("only a logic over trees has terms over trees")
    }

    /// The test of the variables that these terms start from.
    pub(super) fn tree_atom(&mut self, test: Test, terms: &[&Term]) -> Formula {
        let arguments = terms.iter().filter_map(|term| match &term.base {
            Base::Var(var, region) => Some((*var, region.clone())),
            Base::Root(_) => None,
        });
        let (vars, regions): (Vec<Var>, _) = arguments.unzip();
        self.atom(Atom::Tree(Arc::new(tree::Atom { test, regions })), &vars)
    }

    /// `other` has no path.
    fn placed(&mut self, node: &Term, placing: Placing, other: &Term) -> Formula {
        let origin = if let Base::Root(universe) = node.base { Origin::Root(universe) } else { Origin::Argument };
        self.tree_atom(Test::Placed { origin, path: node.path[..].into(), placing }, &[node, other])
    }

    /// `other` has no path.
    fn shifted(&mut self, set: &Term, shifting: Shifting, other: &Term) -> Formula {
        self.tree_atom(Test::Shifted { path: set.path[..].into(), shifting }, &[set, other])
    }

    /// `a = b`.
    pub fn same_node(&mut self, a: &Term, b: &Term) -> Formula {
        let (a, b) = without_common_end(a, b);
        let (long, short) = if (a.path.len(), b.var()) > (b.path.len(), a.var()) { (a, b) } else { (b, a) };
        match short.base {
            _ if long.base == short.base => self.constant(long.path.is_empty()),
            Base::Var(..) if short.path.is_empty() => self.placed(&long, Placing::Equal, &short),
            _ => self.constant(false),
        }
    }

    /// `upper` is `lower` or an ancestor of it. Nodes of different universes are not related.
    pub fn ancestor_or_same(&mut self, upper: &Term, lower: &Term) -> Formula {
        if upper.base == lower.base || upper.var().or(lower.var()).is_none() {
            return self.constant(upper.base == lower.base && lower.path.starts_with(&upper.path));
        }
        let mut cases = Vec::new();
        if lower.var().is_some() {
            cases.push(self.placed(upper, Placing::Above, &lower.with_path(&[])));
        }
        if lower.path.is_empty() && lower.var().is_some() {
            return cases.remove(0);
        }
        if upper.path.is_empty() && upper.var().is_some() {
            cases.push(self.placed(lower, Placing::Along, upper));
        } else {
            for steps in (1..=lower.path.len()).filter(|&steps| upper.path.last() == Some(&lower.path[steps - 1])) {
                cases.push(self.same_node(upper, &lower.with_path(&lower.path[..steps])));
            }
        }
        self.or(cases)
    }

    /// `upper` is a proper ancestor of `lower`.
    pub fn ancestor(&mut self, upper: &Term, lower: &Term) -> Formula {
        match lower.path.split_last() {
            Some((_, way)) => self.ancestor_or_same(upper, &lower.with_path(way)),
            None if upper.base == lower.base || lower.var().is_none() => self.constant(false),
            None => self.placed(upper, Placing::StrictlyAbove, lower),
        }
    }

    /// The node is the root of its universe.
    pub fn is_root(&mut self, node: &Term) -> Formula {
        if node.var().is_none() || !node.path.is_empty() {
            return self.constant(node.path.is_empty());
        }
        self.tree_atom(Test::Placed { origin: Origin::OwnRoot, path: [].into(), placing: Placing::Equal }, &[node])
    }

    /// `parent = child^`. The parent of a root is that root.
    pub fn is_parent(&mut self, parent: &Term, child: &Term) -> Formula {
        if let Some((_, way)) = child.path.split_last() {
            return self.same_node(parent, &child.with_path(way));
        }
        let at_root = [self.is_root(child), self.same_node(parent, child)];
        let [left, right] = [false, true].map(|step| self.same_node(&parent.clone().down(&[step]), child));
        let at_root = self.and(at_root);
        self.or([left, right, at_root])
    }

    /// The node lies in a space that is `wanted`.
    pub fn node_within(&mut self, node: &Term, wanted: impl Fn(u32) -> bool) -> Formula {
        let guide = self.tree_guide();
        let (all, starts) = (node.region(&guide), node.starts(&guide, wanted));
        if starts == all || starts.is_empty() {
            return self.constant(!starts.is_empty());
        }
        self.tree_atom(Test::Within(starts), &[node])
    }

    /// `node in set`.
    pub fn node_in(&mut self, node: &Term, set: &Term) -> Formula {
        let (node, set) = without_common_end(node, set);
        if set.path.is_empty() {
            self.placed(&node, Placing::Member, &set)
        } else if node.path.is_empty() && node.var().is_some() {
            self.shifted(&set, Shifting::Holds, &node)
        } else {
            self.constant(false)
        }
    }

    /// The set has an element in a space that is `wanted`.
    pub fn set_meets(&mut self, set: &Term, wanted: impl Fn(u32) -> bool) -> Formula {
        let starts = set.starts(&self.tree_guide(), wanted);
        if starts.is_empty() { self.constant(false) } else { self.tree_atom(Test::Meets(starts), &[set]) }
    }

    pub fn set_is_empty(&mut self, set: &Term) -> Formula {
        !self.set_meets(set, |_| true)
    }

    /// `small sub large`.
    pub fn set_inside(&mut self, small: &Term, large: &Term) -> Formula {
        let (small, large) = without_common_end(small, large);
        if small == large {
            self.constant(true)
        } else if small.base == large.base || !(small.path.is_empty() || large.path.is_empty()) {
            // The two sides end in different steps, or one is a finite set and the other its own shift.
            self.set_is_empty(&small)
        } else if large.path.is_empty() {
            self.shifted(&small, Shifting::Subset, &large)
        } else {
            self.shifted(&large, Shifting::Superset, &small)
        }
    }

    /// `a = b`.
    pub fn same_set(&mut self, a: &Term, b: &Term) -> Formula {
        let (a, b) = without_common_end(a, b);
        let (long, short) = if (a.path.len(), b.var()) > (b.path.len(), a.var()) { (a, b) } else { (b, a) };
        if long == short {
            self.constant(true)
        } else if long.base == short.base || !short.path.is_empty() {
            let both = [self.set_is_empty(&long), self.set_is_empty(&short)];
            self.and(both)
        } else {
            self.shifted(&long, Shifting::Same, &short)
        }
    }

    /// `allpos`: the formula with `var` fixed to all the nodes that the input has in its region.
    pub fn with_all_nodes(&mut self, formula: Formula, var: Var, region: &Region) -> Formula {
        if !formula.mentions(var) {
            return formula;
        }
        let both = [self.tree_atom(Test::Full, &[&Term::of(var, region)]), formula];
        let body = self.and(both);
        self.exists(&[(var, Order::Second)], Reach::Word, body)
    }

    /// The automaton gives a mark that `holds`, when its track `i` reads `arguments[i]`. These may repeat, and come in
    /// any order, but each must have its track's region.
    pub fn tree_table(&mut self, automaton: &Automaton, holds: impl Fn(Mark) -> bool, arguments: &[Var]) -> Formula {
        self.atom(Atom::Tree(Arc::new(automaton.as_atom(holds))), arguments)
    }
}
