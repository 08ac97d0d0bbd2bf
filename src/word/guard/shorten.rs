//! A short formula for a Boolean function.
//!
//! A function is first taken apart into conjuncts or disjuncts that share no track. What cannot be taken apart is written
//! as a sum of products or a product of sums, if either is short. Failing that it is cut in the middle, as in Savitch's
//! theorem, so that even the parity of n tracks takes only about n² literals.

use rustc_hash::FxHashMap;

use super::cover::{Cube, cover};
use super::factors::Factors;
use super::formula::{Connective, FormulaId, Formulas, Notation};
use super::functions::{FALSE, Functions, TRUE};
use crate::base::limits::deeper;
use crate::base::tuning::guard::{COVER_LITERALS_PER_NODE, REMEMBERED_RESULTS};
use crate::bdd::{Edge, Node};
use crate::word::table::Table;

/// Spells the guards of an automaton. Its states have many guards in common, and each is shortened once.
#[derive(Default)]
pub struct Guards {
    pub(super) functions: Functions,
    factors: Factors,
    formulas: Formulas,
    known: FxHashMap<Edge, FormulaId>,
}

impl Guards {
    /// The targets of a state that are wanted, in increasing order, each with its guard.
    pub fn leaving(
        &mut self,
        (table, state): (&Table, usize),
        notation: &Notation,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Vec<(usize, String)> {
        if self.functions.size() > REMEMBERED_RESULTS {
            *self = Guards::default();
        }
        let targets = self.functions.targets(&table.nodes, table.rows[state]);
        let wanted = targets.iter().filter(|(target, _)| is_wanted(target.index()));
        wanted.map(|&(target, function)| (target.index(), self.spell(function, notation))).collect()
    }

    pub(super) fn spell(&mut self, function: Edge, notation: &Notation) -> String {
        let formula = self.formula(function);
        self.formulas.spell(formula, notation)
    }

    fn formula(&mut self, function: Edge) -> FormulaId {
        if let Some(&known) = self.known.get(&function) {
            return known;
        }
        let formula = deeper(|| match self.functions.node(function) {
            None => self.formulas.join(if function == TRUE { Connective::And } else { Connective::Or }, Vec::new()),
            Some(Node { track, low, high }) if low.is_leaf() && high.is_leaf() => {
                self.formulas.literal(track, high == TRUE)
            }
            Some(_) => self.taken_apart(function).unwrap_or_else(|| self.in_one_piece(function)),
        });
        self.known.insert(function, formula);
        formula
    }

    fn join(&mut self, connective: Connective, operands: impl IntoIterator<Item = Edge>) -> FormulaId {
        let operands = operands.into_iter().map(|operand| self.formula(operand)).collect();
        self.formulas.join(connective, operands)
    }

    fn taken_apart(&mut self, function: Edge) -> Option<FormulaId> {
        let conjuncts = self.factors.of(&mut self.functions, function);
        if conjuncts.len() > 1 {
            return Some(self.join(Connective::And, conjuncts));
        }
        let negation = self.functions.not(function);
        let mut disjuncts = self.factors.of(&mut self.functions, negation);
        disjuncts.iter_mut().for_each(|disjunct| *disjunct = self.functions.not(*disjunct));
        (disjuncts.len() > 1).then(|| self.join(Connective::Or, disjuncts))
    }

    fn in_one_piece(&mut self, function: Edge) -> FormulaId {
        let (nodes, negation) = (self.functions.nodes(function), self.functions.not(function));
        let most = COVER_LITERALS_PER_NODE * nodes.len();
        let products = cover(&mut self.functions, function, most);
        let most = products.as_ref().map_or(most, |cubes| cubes.iter().map(Vec::len).sum::<usize>() - 1);
        match (cover(&mut self.functions, negation, most), products) {
            (Some(excluded), _) => self.two_levels([Connective::And, Connective::Or], &excluded),
            (None, Some(products)) => self.two_levels([Connective::Or, Connective::And], &products),
            (None, None) => self.cut(function, narrow_middle(&nodes)),
        }
    }

    /// The sum of the cubes, or the product of their negations.
    fn two_levels(&mut self, [outer, inner]: [Connective; 2], cubes: &[Cube]) -> FormulaId {
        let term = |cube: &Cube| {
            let literals =
                cube.iter().map(|&(track, bit)| self.formulas.literal(track, bit == (outer == Connective::Or)));
            let literals = literals.collect();
            self.formulas.join(inner, literals)
        };
        let terms = cubes.iter().map(term).collect();
        self.formulas.join(outer, terms)
    }

    /// One disjunct for each remainder of the function: the tracks before the cut lead to it, and it holds of the others.
    fn cut(&mut self, function: Edge, cut: u32) -> FormulaId {
        let remainders = self.functions.remainders(function, cut);
        let cases = remainders.iter().filter(|&&(remainder, _)| remainder != FALSE).map(|&(remainder, condition)| {
            self.join(Connective::And, [condition, remainder].into_iter().filter(|&part| part != TRUE))
        });
        let cases = cases.collect();
        self.formulas.join(Connective::Or, cases)
    }
}

/// The track, among the middle third of those that the nodes read, before which a cut leaves the fewest remainders.
fn narrow_middle(nodes: &[(Edge, Node)]) -> u32 {
    let mut tracks: Vec<_> = nodes.iter().map(|(_, node)| node.track).collect();
    tracks.sort_unstable();
    tracks.dedup();
    let level = |track| tracks.partition_point(|&other| other < track);

    // A node is a remainder at each cut from just below its highest parent down to its own track.
    let mut highest_parents = FxHashMap::default();
    for (child, track) in nodes.iter().flat_map(|(_, node)| [(node.low, node.track), (node.high, node.track)]) {
        highest_parents.entry(child).and_modify(|highest| *highest = track.min(*highest)).or_insert(track);
    }
    let mut widths = vec![0_i64; tracks.len() + 1];
    for (parent, node) in nodes.iter().filter_map(|(edge, node)| Some((*highest_parents.get(edge)?, node))) {
        widths[level(parent) + 1] += 1;
        widths[level(node.track) + 1] -= 1;
    }
    (1..widths.len()).for_each(|cut| widths[cut] += widths[cut - 1]);

    let (middle, margin) = (tracks.len() / 2, tracks.len().div_ceil(3));
    let best = (margin..=tracks.len() - margin).min_by_key(|&cut| (widths[cut], cut.abs_diff(middle)));
    tracks[best.unwrap_or(middle)]
}
