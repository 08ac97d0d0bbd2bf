//! Tree mode: set terms. Most need no variable, since each dissolves into what it says of one node.

use super::region::RegionId;
use super::state::{Binding, Terms, Translator};
use crate::base::limits::{Stop, deeper};
use crate::base::sorts::Order;
use crate::front::mona::check::program::{Expr, ExprId};
use crate::logic::{Formula, Reach, Term, Var};

/// A set term as a flat list, so that depth costs no stack when it is dropped. The last part is the whole.
pub(super) struct NodeSet {
    parts: Vec<Subterm>,
    /// Whole universes that hold all its elements.
    region: RegionId,
}

enum Subterm {
    /// A set variable, and a path below each of its elements.
    Shifted(Term),
    Node(Term),
    /// The nodes on the way from one down to the other.
    Interval(Term, Term),
    Parents(Term),
    Union(Vec<usize>),
    Intersection(usize, usize),
    Difference(usize, usize),
}

impl NodeSet {
    pub fn of(set: Term, region: RegionId) -> NodeSet {
        NodeSet { parts: vec![Subterm::Shifted(set)], region }
    }

    fn as_term(&self) -> Option<&Term> {
        if let Some(Subterm::Shifted(term)) = self.parts.last() { Some(term) } else { None }
    }
}

impl Translator<'_> {
    pub(super) fn node_set(&mut self, id: ExprId, terms: &mut Terms) -> Result<NodeSet, Stop> {
        let mut parts = Vec::new();
        self.add_parts(id, &mut parts, terms)?;
        Ok(NodeSet { parts, region: self.universes_of(id) })
    }

    pub(super) fn universes_of(&mut self, id: ExprId) -> RegionId {
        let region = self.region_of(id);
        self.regions.whole(region, &self.trees().guide)
    }

    /// The set as a variable and a path. It gets a helper variable if it is more than that.
    pub(super) fn set_as_term(&mut self, id: ExprId, terms: &mut Terms) -> Result<Term, Stop> {
        let mut parts = Vec::new();
        self.add_parts(id, &mut parts, terms)?;
        Ok(self.named(&mut parts, 0, id, terms))
    }

    /// Takes the parts from `start` on, which are those of `id`, off the list, and gives a term for their set.
    fn named(&mut self, parts: &mut Vec<Subterm>, start: usize, id: ExprId, terms: &mut Terms) -> Term {
        let term = if let Some(Subterm::Shifted(term)) = parts.last() {
            term.clone()
        } else {
            let region = self.universes_of(id);
            let (var, value) = (self.fresh_in(Order::Second, region), NodeSet { parts: std::mem::take(parts), region });
            terms.helpers.push((var, self.same_nodes(&NodeSet::of(self.term_of(var), region), &value)));
            *parts = value.parts;
            self.term_of(var)
        };
        parts.truncate(start);
        term
    }

    /// Adds the parts of a set term, and gives the index of the whole, which is the last.
    fn add_parts(&mut self, id: ExprId, parts: &mut Vec<Subterm>, terms: &mut Terms) -> Result<usize, Stop> {
        self.logic.check()?;
        let (program, start) = (self.program, parts.len());
        if let Some(var) = self.name_of(id, terms) {
            parts.push(Subterm::Shifted(self.term_of(var)));
            return Ok(start);
        }
        let mut operand = |id: ExprId| deeper(|| self.add_parts(id, parts, terms));
        let part = match *program.expression(id) {
            Expr::Union(left, right) => {
                let (left, right) = (operand(left)?, operand(right)?);
                // A chain to the left is one union. Its own part is left behind, with no operands.
                let mut operands =
                    if let Subterm::Union(chain) = &mut parts[left] { std::mem::take(chain) } else { vec![left] };
                operands.push(right);
                Subterm::Union(operands)
            }
            Expr::Intersection(left, right) => {
                let mut operands = [operand(left)?, operand(right)?];
                if let Some((side, region)) = self.loose_spaces(left, right) {
                    let [open, other] = if side == 0 { ["left", "right"] } else { ["right", "left"] };
                    let rule = format!("any nodes of its {other} operand in universes that the {open} one lacks");
                    self.caveat(&format!("as in MONA, this `inter` may keep {rule}"), id);
                    parts.push(Subterm::Shifted(self.chosen(Order::Second, region, terms)));
                    parts.push(Subterm::Union(vec![operands[side], parts.len() - 1]));
                    operands[side] = parts.len() - 1;
                }
                Subterm::Intersection(operands[0], operands[1])
            }
            Expr::Difference(left, right) => Subterm::Difference(operand(left)?, operand(right)?),
            Expr::Children(set, ref path) => {
                let whole = operand(set)?;
                if parts[start..].iter().any(|part| matches!(part, Subterm::Interval(..) | Subterm::Parents(_))) {
                    Subterm::Shifted(self.named(parts, start, set, terms).down(path))
                } else {
                    // Different nodes have different children, so the step distributes over all three operators.
                    for part in &mut parts[start..] {
                        if let Subterm::Shifted(term) | Subterm::Node(term) = part {
                            term.path.extend_from_slice(path);
                        }
                    }
                    return Ok(whole);
                }
            }
            Expr::Parents(set) => {
                operand(set)?;
                let children = self.named(parts, start, set, terms);
                let region =
                    self.regions.whole(self.slots[children.var().unwrap_or(0) as usize].region, &self.trees().guide);
                terms.conditions.push(!self.holds_root_and_child(&children, region));
                Subterm::Parents(children)
            }
            Expr::Variable(variable) => match self.bindings[variable.0 as usize] {
                Binding::Term(argument) => return deeper(|| self.add_parts(argument, parts, terms)),
                Binding::Formula(_) => unreachable!("a formula is no set"),
                Binding::Var(var) => {
                    terms.owed.push(var);
                    Subterm::Shifted(self.term_of(var))
                }
            },
            Expr::Elements(ref elements) => {
                for &(from, to) in elements {
                    if let Some(to) = to.filter(|&to| self.is_uncertain(from) || self.is_uncertain(to)) {
                        parts.push(Subterm::Shifted(self.between_uncertain(from, to, id, terms)?));
                        continue;
                    }
                    let from = self.node(from, terms)?;
                    parts.push(match to {
                        Some(to) => Subterm::Interval(from, self.node(to, terms)?),
                        None => Subterm::Node(from),
                    });
                }
                Subterm::Union((start..parts.len()).collect())
            }
            Expr::ConstTree(root, ref tests) => Subterm::Shifted(self.const_tree(root, tests, terms)?),
            _ => unreachable!("the checker puts only sets where a set belongs"),
        };
        parts.push(part);
        Ok(parts.len() - 1)
    }

    /// The nodes that lie below some value of `from` and above some value of `to`, as part of the set `whole`.
    fn between_uncertain(&mut self, from: ExprId, to: ExprId, whole: ExprId, terms: &mut Terms) -> Result<Term, Stop> {
        let region = self.universes_of(whole);
        let (name, var) = (self.fresh_in(Order::Second, region), self.fresh_in(Order::First, region));
        let (set, node) = (self.term_of(name), self.term_of(var));
        let below =
            self.on_its_own(terms, |this, own| this.node(from, own).map(|it| this.logic.ancestor_or_same(&it, &node)))?;
        let above =
            self.on_its_own(terms, |this, own| this.node(to, own).map(|it| this.logic.ancestor_or_same(&node, &it)))?;
        let (is_between, is_element) = (self.logic.and([below, above]), self.logic.node_in(&node, &set));
        let differs = !self.logic.iff(is_between, is_element);
        terms.helpers.push((name, !self.logic.exists(&[(var, Order::First)], Reach::Unbounded, differs)));
        Ok(set)
    }

    /// Which operand of an `inter` has the lower rank, and the spaces that only the other can have, if there are any.
    /// MONA leaves the former open there, so the term stands for any part of the latter.
    pub(super) fn loose_spaces(&mut self, left: ExprId, right: ExprId) -> Option<(usize, RegionId)> {
        if !self.ranks_matter {
            return None;
        }
        let [left_rank, right_rank] = [left, right].map(|operand| self.rank_of_binding(&Binding::Term(operand)));
        let (side, regions) = (usize::from(right_rank < left_rank), [left, right].map(|it| self.region_of(it)));
        let open = self.regions.get(regions[side]);
        let loose = self.regions.get(regions[1 - side]).filter(|space| !open.contains(space));
        (!loose.is_empty()).then(|| (side, self.regions.id(&loose)))
    }

    /// A compound term gets its variable after all others.
    pub(super) fn rank_of_binding<'b>(&'b self, mut binding: &'b Binding) -> Var {
        while let Some(&Expr::Variable(name)) = binding.term().map(|term| self.program.expression(term)) {
            binding = &self.bindings[name.0 as usize];
        }
        binding.var().map_or(Var::MAX, |var| self.slots[var as usize].rank)
    }

    /// Where this holds, MONA's `T^` has no value.
    fn holds_root_and_child(&mut self, set: &Term, region: RegionId) -> Formula {
        self.some_node(region, |this, root| {
            let children = this.children_in(root, set);
            let all = [this.logic.is_root(root), this.logic.node_in(root, set), this.logic.or(children)];
            this.logic.and(all)
        })
    }

    /// For each child of the node, that it is in the set.
    pub(super) fn children_in(&mut self, node: &Term, set: &Term) -> [Formula; 2] {
        [false, true].map(|step| self.logic.node_in(&node.clone().down(&[step]), set))
    }

    pub(super) fn has_node(&mut self, set: &NodeSet, node: &Term) -> Formula {
        self.part_has(&set.parts, set.parts.len() - 1, node)
    }

    fn part_has(&mut self, parts: &[Subterm], index: usize, node: &Term) -> Formula {
        let mut operand = |index: usize| deeper(|| self.part_has(parts, index, node));
        let both = match &parts[index] {
            Subterm::Union(operands) => {
                let cases: Vec<_> = operands.iter().copied().map(operand).collect();
                return self.logic.or(cases);
            }
            Subterm::Intersection(left, right) => [operand(*left), operand(*right)],
            Subterm::Difference(left, right) => [operand(*left), !operand(*right)],
            Subterm::Interval(from, to) => {
                [self.logic.ancestor_or_same(from, node), self.logic.ancestor_or_same(node, to)]
            }
            Subterm::Shifted(set) => return self.logic.node_in(node, set),
            Subterm::Node(other) => return self.logic.same_node(node, other),
            Subterm::Parents(set) => {
                let at_root = [self.logic.is_root(node), self.logic.node_in(node, set)];
                let ([left, right], at_root) = (self.children_in(node, set), self.logic.and(at_root));
                return self.logic.or([left, right, at_root]);
            }
        };
        self.logic.and(both)
    }

    /// The set has an element in a space that is `wanted`.
    pub(super) fn meets(&mut self, set: &NodeSet, wanted: impl Fn(u32) -> bool) -> Formula {
        if let Some(term) = set.as_term() {
            return self.logic.set_meets(term, wanted);
        }
        self.some_node(set.region, |this, node| {
            let both = [this.has_node(set, node), this.logic.node_within(node, wanted)];
            this.logic.and(both)
        })
    }

    pub(super) fn nodes_inside(&mut self, small: &NodeSet, large: &NodeSet) -> Formula {
        if let (Some(small), Some(large)) = (small.as_term(), large.as_term()) {
            return self.logic.set_inside(small, large);
        }
        !self.some_node(small.region, |this, node| {
            let both = [this.has_node(small, node), !this.has_node(large, node)];
            this.logic.and(both)
        })
    }

    pub(super) fn same_nodes(&mut self, left: &NodeSet, right: &NodeSet) -> Formula {
        if let (Some(left), Some(right)) = (left.as_term(), right.as_term()) {
            return self.logic.same_set(left, right);
        }
        let region = self.regions.union(left.region, right.region);
        !self.some_node(region, |this, node| {
            let (left, right) = (this.has_node(left, node), this.has_node(right, node));
            !this.logic.iff(left, right)
        })
    }
}
