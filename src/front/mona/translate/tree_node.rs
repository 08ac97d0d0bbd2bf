//! Tree mode: terms that stand for a node, and the regions of all terms.
//!
//! A path below a variable or a root goes straight into atoms. Only `^` and `tree_root` need a variable of their own.

use super::region::RegionId;
use super::state::{Binding, Terms, Translator};
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::limits::{Stop, deeper};
use crate::base::sorts::Order;
use crate::front::mona::check::program::{Expr, ExprId, Extent, TreeMode, VariableId};
use crate::logic::{Formula, Reach, Term, Var};

impl<'a> Translator<'a> {
    pub(super) fn trees(&self) -> &'a TreeMode {
        self.program.trees.as_ref().expect("only tree mode has terms over trees")
    }

    pub(super) fn term_of(&self, var: Var) -> Term {
        Term::of(var, &self.regions.get(self.slots[var as usize].region))
    }

    pub(super) fn node(&mut self, id: ExprId, terms: &mut Terms) -> Result<Term, Stop> {
        self.logic.check()?;
        if let Some(var) = self.name_of(id, terms) {
            return Ok(self.term_of(var));
        }
        deeper(|| match *self.program.expression(id) {
            Expr::Variable(variable) => match self.bindings[variable.0 as usize] {
                Binding::Term(argument) => self.node(argument, terms),
                Binding::Formula(_) => unreachable!("a formula is no node"),
                Binding::Var(var) => {
                    terms.owed.push(var);
                    Ok(self.term_of(var))
                }
            },
            Expr::Root(universe) => Ok(Term::root(universe)),
            Expr::RootOf(variable) => Ok(Term::root(self.only_universe(variable, id))),
            Expr::Child(parent, ref path) => Ok(self.node(parent, terms)?.down(path)),
            Expr::Parent(child) => {
                let mut child = self.node(child, terms)?;
                let (None, Some(var)) = (child.path.pop(), child.var()) else { return Ok(child) };
                let region = self.regions.whole(self.slots[var as usize].region, &self.trees().guide);
                let parent = self.fresh_in(Order::First, region);
                terms.helpers.push((parent, self.logic.is_parent(&self.term_of(parent), &child)));
                Ok(self.term_of(parent))
            }
            Expr::TreeRoot(set) if self.is_uncertain(set) => {
                let region = self.region_of(id);
                let (root, var) = (self.chosen(Order::First, region, terms), self.fresh_in(Order::First, region));
                let upper = self.term_of(var);
                let mut in_set = |node: Term| {
                    self.on_its_own(terms, |this, own| this.node_set(set, own).map(|set| this.has_node(&set, &node)))
                };
                let (is_element, is_upper_element) = (in_set(root.clone())?, in_set(upper.clone())?);
                let both = [is_upper_element, self.logic.ancestor(&upper, &root)];
                let covered = self.logic.and(both);
                let covered = self.logic.exists(&[(var, Order::First)], Reach::Unbounded, covered);
                terms.conditions.extend([is_element, !covered]);
                Ok(root)
            }
            Expr::TreeRoot(set) => {
                let (region, set) = (self.region_of(id), self.set_as_term(set, terms)?);
                let root = self.chosen(Order::First, region, terms);
                terms.conditions.push(self.is_topmost(&root, &set, region));
                Ok(root)
            }
            _ => unreachable!("the checker puts only nodes where a node belongs"),
        })
    }

    /// A helper variable that may have any value that meets the terms' conditions.
    pub(super) fn chosen(&mut self, order: Order, region: RegionId, terms: &mut Terms) -> Term {
        let var = self.fresh_in(order, region);
        terms.helpers.push((var, self.logic.constant(true)));
        self.term_of(var)
    }

    /// A formula whose terms choose their values for it alone. MONA spells out `variant`, `tree_root`, `const_tree`
    /// and intervals, so an operand with several values may have another at each of its uses there.
    pub(super) fn on_its_own(
        &mut self,
        terms: &mut Terms,
        atom: impl FnOnce(&mut Self, &mut Terms) -> Result<Formula, Stop>,
    ) -> Result<Formula, Stop> {
        let own = &mut Terms::default();
        let truth = atom(self, own)?;
        Ok(terms.truth_of(&self.close(own, truth)))
    }

    /// The node is in the set, and none of its ancestors is.
    pub(super) fn is_topmost(&mut self, node: &Term, set: &Term, region: RegionId) -> Formula {
        let covered = self.some_node(region, |this, upper| {
            let both = [this.logic.node_in(upper, set), this.logic.ancestor(upper, node)];
            this.logic.and(both)
        });
        let both = [self.logic.node_in(node, set), !covered];
        self.logic.and(both)
    }

    pub(super) fn some_node(&mut self, region: RegionId, body: impl FnOnce(&mut Self, &Term) -> Formula) -> Formula {
        let var = self.fresh_in(Order::First, region);
        let body = body(self, &self.term_of(var));
        self.logic.exists(&[(var, Order::First)], Reach::Unbounded, body)
    }

    /// The universe of `root(x)`. Only here is it known what a parameter stands for, so the checker cannot refuse it.
    fn only_universe(&mut self, variable: VariableId, place: ExprId) -> u32 {
        let region = self.region_of_name(variable);
        let universes = self.regions.universes(region, &self.trees().guide);
        if universes.len() != 1 {
            let name = quoted(&self.program.variable(variable).name);
            let message = format!("`root` needs one universe, and {name} has {}", universes.len());
            self.fault.get_or_insert(Error::new(ErrorKind::Meaning, message, self.program.span(place)));
        }
        universes.first().copied().unwrap_or(0)
    }

    /// Notes the first place where the program depends on a rule of MONA's that is not the mathematical one.
    pub(super) fn caveat(&mut self, message: &str, place: ExprId) {
        if self.caveats.iter().all(|caveat| caveat.message() != message) {
            self.caveats.push(Error::new(ErrorKind::Meaning, message, self.program.span(place)));
        }
    }

    /// The region of a variable as it is declared now.
    pub(super) fn declared_region(&mut self, id: VariableId) -> RegionId {
        match &self.program.trees {
            Some(trees) if self.program.variable(id).order != Order::Boolean => {
                trees.extents.get(&id).map_or(self.regions.everywhere, |extent| self.region_of_extent(extent))
            }
            _ => RegionId::default(),
        }
    }

    pub(super) fn region_of_extent(&mut self, extent: &Extent) -> RegionId {
        let spaces = self.regions.id(&extent.spaces);
        extent.variables.iter().fold(spaces, |region, &variable| {
            let more = self.region_of_name(variable);
            self.regions.union(region, more)
        })
    }

    fn region_of_name(&mut self, variable: VariableId) -> RegionId {
        self.region_of_binding(&self.bindings[variable.0 as usize].clone())
    }

    pub(super) fn region_of_binding(&mut self, binding: &Binding) -> RegionId {
        match *binding {
            Binding::Var(var) => self.slots[var as usize].region,
            Binding::Term(term) => self.region_of(term),
            Binding::Formula(_) => RegionId::default(),
        }
    }

    /// The region of an expression. A variable has its own, and any other term has whole universes.
    pub(super) fn region_of(&mut self, id: ExprId) -> RegionId {
        let Some(trees) = &self.program.trees else { return RegionId::default() };
        let operands: Vec<ExprId> = match *self.program.expression(id) {
            Expr::Variable(variable) => return deeper(|| self.region_of_name(variable)),
            Expr::Root(universe) => return self.regions.id(trees.guide.region(universe)),
            Expr::RootOf(variable) => {
                let region = deeper(|| self.region_of_name(variable));
                return self.regions.whole(region, &trees.guide);
            }
            Expr::ConstTree(..) => return self.regions.everywhere,
            Expr::Child(operand, _) | Expr::Parent(operand) | Expr::TreeRoot(operand) => vec![operand],
            Expr::Children(operand, _) | Expr::Parents(operand) | Expr::Difference(operand, _) => vec![operand],
            Expr::Union(left, right) | Expr::Intersection(left, right) => vec![left, right],
            Expr::Elements(ref elements) => {
                elements.iter().flat_map(|&(from, to)| [Some(from), to]).flatten().collect()
            }
            _ => Vec::new(),
        };
        let region = operands.into_iter().fold(RegionId::default(), |region, operand| {
            let more = deeper(|| self.region_of(operand));
            self.regions.union(region, more)
        });
        self.regions.whole(region, &trees.guide)
    }

    /// Whether a term may have no value, or several. Such a term cannot be named once and then substituted.
    pub(super) fn is_uncertain(&mut self, term: ExprId) -> bool {
        let mut pending: Vec<_> = self.program.trees.iter().map(|_| term).collect();
        while let Some(id) = pending.pop() {
            match *self.program.expression(id) {
                Expr::Parents(_) | Expr::TreeRoot(_) | Expr::ConstTree(..) => return true,
                Expr::Intersection(a, b) if self.loose_spaces(a, b).is_some() => return true,
                Expr::Child(operand, _) | Expr::Parent(operand) | Expr::Children(operand, _) => pending.push(operand),
                Expr::Union(a, b) | Expr::Intersection(a, b) | Expr::Difference(a, b) => pending.extend([a, b]),
                Expr::Elements(ref elements) => {
                    pending.extend(elements.iter().flat_map(|&(from, to)| [Some(from), to]).flatten());
                }
                Expr::Variable(variable) => {
                    if let Binding::Term(argument) = self.bindings[variable.0 as usize] {
                        pending.push(argument);
                    }
                }
                _ => {}
            }
        }
        false
    }
}
