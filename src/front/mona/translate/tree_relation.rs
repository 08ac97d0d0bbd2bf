//! Tree mode: the formulas whose operands are terms, and the equations that name a term.

use super::state::{Binding, Terms, ThreeValued, Translator};
use super::tree_set::NodeSet;
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::limits::Stop;
use crate::base::sorts::Order;
use crate::front::mona::check::program::{Comparison, Expr, ExprId};
use crate::logic::{Formula, Replacement, Term, Var};
use crate::tree::Automaton;

impl Translator<'_> {
    pub(super) fn tree_relation(&mut self, id: ExprId) -> Result<ThreeValued, Stop> {
        let terms = &mut Terms::default();
        let truth = match *self.program.expression(id) {
            Expr::Compare(comparison, left, right) => self.compare_nodes(comparison, left, right, terms)?,
            Expr::In(node, set) => {
                let (node, set) = (self.node(node, terms)?, self.node_set(set, terms)?);
                self.has_node(&set, &node)
            }
            Expr::IsEmpty(set) => self.node_set(set, terms).map(|set| !self.meets(&set, |_| true))?,
            Expr::AllWithin(set, ref spaces) => {
                self.node_set(set, terms).map(|set| !self.meets(&set, |space| !spaces.contains(space)))?
            }
            Expr::SetEqual(left, right) => {
                let (left, right) = (self.node_set(left, terms)?, self.node_set(right, terms)?);
                self.same_nodes(&left, &right)
            }
            Expr::Subset(small, large) => {
                let (small, large) = (self.node_set(small, terms)?, self.node_set(large, terms)?);
                self.nodes_inside(&small, &large)
            }
            Expr::Within(node, ref spaces) => {
                self.node(node, terms).map(|node| self.logic.node_within(&node, |space| spaces.contains(space)))?
            }
            Expr::IsRoot(node, ref extent) => {
                let (node, region) = (self.node(node, terms)?, self.region_of_extent(extent));
                let spaces = self.regions.get(region);
                let both = [self.logic.is_root(&node), self.logic.node_within(&node, |space| spaces.contains(space))];
                self.logic.and(both)
            }
            Expr::Variant(node, set, type_index, ref path) => {
                let (typed, set) = (self.node(node, terms)?, self.node_set(set, terms)?);
                let node = if self.is_uncertain(node) { self.node(node, terms)? } else { typed.clone() };
                let both = [self.has_type(&typed, type_index), self.has_node(&set, &node.down(path))];
                self.logic.and(both)
            }
            Expr::IsTree(set) => {
                let region = self.universes_of(set);
                self.set_as_term(set, terms).map(|set| self.is_tree(&set, region))?
            }
            _ => unreachable!("the checker puts only formulas where a formula belongs"),
        };
        Ok(self.close(terms, truth))
    }

    /// As in MONA, `<` and `<=` also hold if each operand lies in a universe that the other cannot have.
    fn compare_nodes(&mut self, how: Comparison, a: ExprId, b: ExprId, terms: &mut Terms) -> Result<Formula, Stop> {
        let (left, right) = (self.node(a, terms)?, self.node(b, terms)?);
        let related = match how {
            Comparison::Equal => return Ok(self.logic.same_node(&left, &right)),
            Comparison::Less => self.logic.ancestor(&left, &right),
            Comparison::LessEqual => self.logic.ancestor_or_same(&left, &right),
        };
        let (place, a, b) = (a, self.universes_of(a), self.universes_of(b));
        if a == b {
            return Ok(related);
        }
        let apart = [(left, b), (right, a)].map(|(node, others)| {
            let others = self.regions.get(others);
            self.logic.node_within(&node, |space| !others.contains(space))
        });
        let apart = self.logic.and(apart);
        if apart.constant() != Some(false) {
            self.caveat(
                "as in MONA, this comparison holds of any two nodes in universes that its operands do not share",
                place,
            );
        }
        Ok(self.logic.or([related, apart]))
    }

    /// The formula that gives `var` the value of a node or a set.
    pub(super) fn tree_definition(&mut self, var: Var, value: &Binding, terms: &mut Terms) -> Result<Formula, Stop> {
        let slot = self.slots[var as usize];
        Ok(match *value {
            Binding::Var(other) => self.equals_term(var, &self.term_of(other)),
            Binding::Term(term) if slot.order == Order::First => {
                self.node(term, terms).map(|node| self.equals_term(var, &node))?
            }
            Binding::Term(term) => {
                let value = self.node_set(term, terms)?;
                self.same_nodes(&NodeSet::of(self.term_of(var), slot.region), &value)
            }
            Binding::Formula(_) => unreachable!("a formula is no term"),
        })
    }

    pub(super) fn equals_term(&mut self, var: Var, value: &Term) -> Formula {
        match self.slots[var as usize].order {
            Order::First => self.logic.same_node(&self.term_of(var), value),
            _ => self.logic.same_set(&self.term_of(var), value),
        }
    }

    /// What takes the place of a parameter whose argument is a term with one value.
    pub(super) fn tree_argument(&mut self, term: ExprId, order: Order, terms: &mut Terms) -> Result<Replacement, Stop> {
        let value = if order == Order::First { self.node(term, terms)? } else { self.set_as_term(term, terms)? };
        let region = self.region_of(term);
        Ok(match value.var() {
            Some(var) if value.path.is_empty() && self.slots[var as usize].region == region => Replacement::Var(var),
            _ => Replacement::Term(value),
        })
    }

    /// Whether each variable lies where the imported automaton reads its track. If not, the program is refused.
    pub(super) fn fits_import(&mut self, automaton: &Automaton, vars: &[Var], import: ExprId) -> bool {
        let mut tracks = automaton.tracks.iter().zip(automaton.regions()).zip(vars);
        let misfit = tracks.find(|&((_, region), &var)| *region != self.regions.get(self.slots[var as usize].region));
        if let Some(((track, _), _)) = misfit {
            let name = quoted(&track.name);
            let message = format!("{name} lies in other universes in the file than the variable it is mapped to");
            let place = self.program.span(import);
            let error = Error::new(ErrorKind::Meaning, message, place);
            self.fault.get_or_insert(error.of_import(place, "Variable state-spaces do not match"));
        }
        misfit.is_none()
    }
}
