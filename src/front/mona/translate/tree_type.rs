//! Tree mode: what recursive types say of nodes and sets.
//!
//! A value is the set of the nodes on the way from its typed node to its one variant, and on to each component's value.

use super::region::RegionId;
use super::state::{Terms, ThreeValued, Translator};
use crate::base::limits::Stop;
use crate::base::sorts::Order;
use crate::front::mona::check::program::{ExprId, VariableId, VariantTest};
use crate::logic::{Formula, Term};
use crate::tree::SpaceKind;

impl Translator<'_> {
    pub(super) fn has_type(&mut self, node: &Term, type_index: u32) -> Formula {
        let typed = &self.trees().typed;
        self.logic.node_within(node, |space| typed[space as usize] == Some(type_index))
    }

    /// `tree(T)`: the set hangs together below one typed node, and each element has the children that its space asks for.
    pub(super) fn is_tree(&mut self, set: &Term, region: RegionId) -> Formula {
        let (guide, typed) = (&self.trees().guide, &self.trees().typed);
        let is = |space: u32, kind: SpaceKind| guide.spaces()[space as usize].kind == Some(kind);
        let is_connected = self.some_node(region, |this, root| {
            let has_orphan = this.some_node(region, |this, node| {
                let [left, right] = [false, true].map(|step| !this.logic.node_in(node, &set.clone().down(&[step])));
                let all = [this.logic.node_in(node, set), !this.logic.same_node(node, root), left, right];
                this.logic.and(all)
            });
            let is_typed = this.logic.node_within(root, |space| typed[space as usize].is_some());
            let all = [this.logic.node_in(root, set), is_typed, !has_orphan];
            this.logic.and(all)
        });
        let has_fault = self.some_node(region, |this, node| {
            let children = this.children_in(node, set);
            let chooses = this.logic.node_within(node, |space| is(space, SpaceKind::VariantBranch));
            let no_choice = [chooses.clone(), this.logic.iff(children[0].clone(), children[1].clone())];
            let mut faults = vec![this.logic.and(no_choice)];
            for (side, is_there) in children.into_iter().enumerate() {
                let is_dummy = this.logic.node_within(node, |space| is(guide.children(space)[side], SpaceKind::Dummy));
                let wrong = [!chooses.clone(), this.logic.iff(is_there, is_dummy)];
                faults.push(this.logic.and(wrong));
            }
            let both = [this.logic.node_in(node, set), this.logic.or(faults)];
            this.logic.and(both)
        });
        self.logic.and([is_connected, !has_fault])
    }

    /// Any set that has `root` as a topmost element, and the variants that the tests name.
    pub(super) fn const_tree(&mut self, root: ExprId, tests: &[VariantTest], terms: &mut Terms) -> Result<Term, Stop> {
        let (top, region) = (self.node(root, terms)?, self.regions.everywhere);
        let (set, is_uncertain) = (self.chosen(Order::Second, region, terms), self.is_uncertain(root));
        terms.conditions.push(self.is_topmost(&top, &set, region));
        let mut path = Vec::new();
        for test in tests {
            self.logic.check()?;
            path.truncate(test.kept);
            let mut further = |steps: &[bool]| {
                path.extend_from_slice(steps);
                Ok::<_, Stop>(if is_uncertain { self.node(root, terms)? } else { top.clone() }.down(&path))
            };
            let (typed, variant) = (further(&test.way)?, further(&test.variant)?);
            terms.conditions.extend([self.has_type(&typed, test.type_index), self.logic.node_in(&variant, &set)]);
            if let Some(name) = test.node.filter(|_| self.program.default1.is_some()) {
                let is_allowed = self.may_name(name, &typed)?;
                let is_allowed = terms.truth_of(&is_allowed);
                terms.conditions.push(is_allowed);
            }
        }
        Ok(set)
    }

    /// `ex1 name: name = node`, which holds if the node meets the variable's restriction.
    fn may_name(&mut self, name: VariableId, node: &Term) -> Result<ThreeValued, Stop> {
        self.declaring(&[name], |this, vars| {
            let truth = this.equals_term(vars[0], node);
            let equation = this.meaning(&Terms { owed: vars.into(), ..Terms::default() }, truth);
            let equation = this.occurring(equation, vars)?;
            this.exists(vars, equation)
        })
    }
}
