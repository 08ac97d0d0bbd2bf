//! The arena: the stores of one tabulation or one search, and the meter that they all count against.
//!
//! Its methods build formulas. What is done with them lies in the other files, as functions that take the arena. Nothing
//! is freed until the whole arena is dropped.

use std::sync::Arc;

use super::atoms;
use super::bases::Bases;
use super::constraint::Constraint;
use super::formulas::Formulas;
use super::id::Id;
use super::letters::Letters;
use super::memos::Memos;
use super::nodes::Syntax;
use super::scopes::{Scope, Scopes};
use super::sets::SetMap;
use crate::base::limits::{Meter, Stop};
use crate::bdd::{Builder, Diagrams};
use crate::logic::{Atom, Reach, Vars};
use crate::word::Table;

/// How to find out whether some padding leads a quantifier's body to acceptance. All give the same answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Futurization {
    /// As in the thesis: by the fixpoint of its right derivatives.
    ///
    /// Once a fixpoint takes more than `patience` units of work, the forward search takes over. Under nested
    /// quantifiers, the derivatives that differ only in their syntax can outgrow any machine.
    RightDerivatives { patience: u64 },
    /// By a search through its left derivatives, which mostly have to be taken anyway.
    ForwardSearch,
}

pub struct Arena {
    pub(super) formulas: Formulas,
    pub(super) bases: Bases,
    pub(super) scopes: Scopes,
    pub(super) letters: Letters,
    pub(super) memos: Memos,
    pub(super) futurization: Futurization,
    pub(super) meter: Meter,
    /// The memory of the arena's users: see [`Arena::charge`] and [`Arena::hold`].
    charged: usize,
    held: usize,
}

impl Arena {
    pub fn new(meter: Meter, futurization: Futurization) -> Arena {
        Arena {
            formulas: Formulas::new(),
            bases: Bases::default(),
            scopes: Scopes::default(),
            letters: Letters::default(),
            memos: Memos::new(),
            futurization,
            meter,
            charged: 0,
            held: 0,
        }
    }

    pub fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }

    /// Counts work, and checks the limits when that is due.
    #[inline]
    pub fn work(&mut self, amount: usize) -> Result<(), Stop> {
        if self.meter.spend(amount) { self.checkpoint() } else { Ok(()) }
    }

    /// Counts more memory that the caller holds for as long as the arena lives.
    pub fn charge(&mut self, bytes: usize) {
        self.charged += bytes;
    }

    /// Records the memory that the running search or tabulation holds now.
    pub(super) fn hold(&mut self, bytes: usize) {
        self.held = bytes;
    }

    #[cold]
    fn checkpoint(&mut self) -> Result<(), Stop> {
        if self.memos.and_all.is_full() {
            self.memos.and_all = SetMap::default();
        }
        if self.formulas.is_full() {
            return Err(Stop::Ids);
        }
        let stores = self.formulas.bytes() + self.bases.bytes() + self.letters.bytes() + self.memos.bytes();
        self.meter.checkpoint(stores + self.charged + self.held)
    }

    /// An atom with its arguments on these tracks, before the Boolean letter.
    pub fn atom(&mut self, atom: &Atom, tracks: Vars) -> Id {
        let (base, state) = match atom {
            Atom::Table(table) => return self.table(table.clone(), tracks),
            Atom::Linear(linear) => {
                (self.bases.add_constraint(Constraint::new(linear, &tracks)), linear.constant as u64)
            }
            _ => (self.bases.add_atom(atom.clone(), tracks), atoms::START),
        };
        self.base(base, state)
    }

    /// The start state of a table. If some tracks are [`BOUND`](super::scopes::BOUND), it must be futurized for them.
    pub fn table(&mut self, table: Arc<Table>, tracks: Vars) -> Id {
        let base = self.bases.add_table(table, tracks);
        self.formulas.nodes.push(Syntax::Base { base, state: 0 })
    }

    pub(super) fn base(&mut self, base: usize, state: u64) -> Id {
        self.formulas.nodes.intern(Syntax::Base { base, state })
    }

    #[inline]
    pub fn conjunction(&mut self, operands: impl IntoIterator<Item = Id>) -> Id {
        let from = self.formulas.stack().len();
        self.formulas.stack().extend(operands);
        self.formulas.conjoin(from, &mut self.meter)
    }

    pub(super) fn disjunction(&mut self, operands: impl IntoIterator<Item = Id>) -> Id {
        !self.conjunction(operands.into_iter().map(|operand| !operand))
    }

    pub fn iff(&mut self, left: Id, right: Id) -> Result<Id, Stop> {
        self.work(2)?;
        Ok(self.formulas.iff(left, right))
    }

    /// A new existential block. `tracks` gives, for each track of the body, the track outside or
    /// [`BOUND`](super::scopes::BOUND). The tracks outside must ascend.
    pub fn quantify(&mut self, tracks: Vars, reach: Reach, body: Id) -> Id {
        let scope = self.scopes.add(tracks, reach);
        self.exists(scope, body)
    }

    #[inline]
    pub(super) fn exists(&mut self, scope: Scope, body: Id) -> Id {
        self.formulas.exists(scope, body, &mut self.meter)
    }

    /// The letter with these bits on the first tracks, and zeros on the others.
    #[cfg(test)]
    pub fn letter(&mut self, bits: &[bool]) -> super::letters::Letter {
        self.letters.intern(&bits.iter().copied().map(Some).collect::<Vec<_>>())
    }
}

impl Diagrams for Arena {
    type Id = Id;

    #[inline]
    fn track(&self, diagram: Id) -> Option<u32> {
        self.formulas.nodes.track(diagram)
    }

    #[inline]
    fn halves(&self, diagram: Id, track: u32) -> [Id; 2] {
        self.formulas.nodes.halves(diagram, track)
    }
}

impl Builder for Arena {
    #[inline]
    fn branch(&mut self, track: u32, low: Id, high: Id) -> Id {
        self.formulas.nodes.branch(track, low, high)
    }

    #[inline]
    fn work(&mut self, amount: usize) -> Result<(), Stop> {
        Arena::work(self, amount)
    }
}
