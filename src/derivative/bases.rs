//! The machines behind base formulas. A base formula is one of these machines in one of its states.

use std::sync::Arc;

use super::atoms;
use super::constraint::Constraint;
use super::id::Id;
use super::scopes::BOUND;
use crate::base::sorts::Mark;
use crate::bdd::Edge;
use crate::logic::{Atom, Relation, Vars};
use crate::word::Table;

pub enum Base {
    /// A small atom, with the track of each argument.
    Atom(Atom, Vars),
    Linear(Constraint),
    Table(Instance),
}

/// A table on given tracks. Where some are [`BOUND`], a state stands for the table's state under that quantifier, and
/// the table must be futurized already.
pub struct Instance {
    pub table: Arc<Table>,
    pub tracks: Vars,
    /// Whether the tracks keep the table's order, so that its diagrams can be copied node by node.
    pub is_ordered: bool,
    /// The arena's id for each node and each state that was needed so far. The others are zero.
    nodes: Vec<u32>,
    states: Vec<u32>,
}

impl Instance {
    /// Where the arena's copy of a diagram of the table is noted.
    #[inline]
    fn entry(&mut self, edge: Edge) -> &mut u32 {
        if edge.is_leaf() { &mut self.states[edge.index()] } else { &mut self.nodes[edge.index()] }
    }

    #[inline]
    pub fn copy_of(&mut self, edge: Edge) -> Option<Id> {
        Some(Id::from(*self.entry(edge))).filter(|&id| id != Id::NONE)
    }

    #[inline]
    pub fn note_copy(&mut self, edge: Edge, id: Id) {
        *self.entry(edge) = id.into();
    }
}

/// The machines of one arena, by number.
#[derive(Default)]
pub struct Bases {
    bases: Vec<Base>,
    bytes: usize,
}

impl Bases {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    #[inline]
    pub fn get(&self, base: usize) -> &Base {
        &self.bases[base]
    }

    #[inline]
    pub fn instance(&mut self, base: usize) -> &mut Instance {
        match &mut self.bases[base] {
            Base::Table(instance) => instance,
            _ => unreachable!("the caller knows that this base is a table"),
        }
    }

    pub fn accepts(&self, base: usize, state: u64) -> bool {
        match &self.bases[base] {
            Base::Atom(atom, _) => atoms::accepts(atom, state),
            Base::Linear(constraint) => constraint.accepts(state as i64),
            Base::Table(instance) => instance.table.marks[state as usize] == Mark::Accept,
        }
    }

    pub fn add_atom(&mut self, atom: Atom, tracks: Vars) -> usize {
        self.add(Base::Atom(atom, tracks), 0)
    }

    pub fn add_table(&mut self, table: Arc<Table>, tracks: Vars) -> usize {
        let is_ordered = tracks.iter().filter(|&&track| track != BOUND).is_sorted_by(|a, b| a < b);
        let (nodes, states) = (vec![0; table.nodes.len()], vec![0; table.states()]);
        let bytes = size_of::<u32>() * table.size();
        self.add(Base::Table(Instance { table, tracks, is_ordered, nodes, states }), bytes)
    }

    /// With an even modulus, this also adds the constraints that its derivatives need.
    pub fn add_constraint(&mut self, mut constraint: Constraint) -> usize {
        if let (Relation::Congruent(modulus), None) = (constraint.relation, &constraint.signed)
            && modulus % 2 == 0
        {
            let half = Constraint { relation: Relation::Congruent(modulus / 2), ..constraint.clone() };
            constraint.halved = Some(self.add_constraint(half));
        }
        let bytes = size_of_val(&constraint.terms[..]);
        self.add(Base::Linear(constraint), bytes)
    }

    fn add(&mut self, base: Base, heap_bytes: usize) -> usize {
        self.bytes += size_of::<Base>() + heap_bytes;
        self.bases.push(base);
        self.bases.len() - 1
    }
}
