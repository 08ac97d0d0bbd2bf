//! Formulas as a [`Symbolic`] machine, for iterative deepening.

use super::accepts::accepts;
use super::arena::Arena;
use super::id::Id;
use super::left::left;
use super::nodes::Syntax;
use crate::base::limits::Stop;
use crate::base::tuning::derivative::LOOK_AHEAD_DIVISOR;
use crate::search::{self, Junction, Sparse, Symbolic};

/// The least word of one letter or more that the formula accepts. It runs until it finds one or is stopped. `budget`
/// is the work that the caller expects to allow.
pub fn deepen(arena: &mut Arena, formula: Id, budget: u64) -> Result<Sparse, Stop> {
    search::deepen(arena, formula, budget / LOOK_AHEAD_DIVISOR)
}

impl Symbolic for Arena {
    fn accepts(&mut self, state: Id) -> Result<bool, Stop> {
        accepts(self, state)
    }

    fn derivative(&mut self, state: Id) -> Result<Id, Stop> {
        left(self, state)
    }

    fn is_constant(&self, state: Id) -> bool {
        state.is_constant()
    }

    fn junction(&self, state: Id) -> Option<(Junction, usize)> {
        let Syntax::And(members) = self.formulas.syntax(state) else { return None };
        Some((if state.is_negated() { Junction::Or } else { Junction::And }, members.len()))
    }

    fn operand(&self, junction: Id, index: usize) -> Id {
        let Syntax::And(members) = self.formulas.syntax(junction) else { unreachable!("only a junction has operands") };
        self.formulas.member(members.start + index).negated_if(junction.is_negated())
    }

    fn spent(&self) -> u64 {
        self.meter.spent()
    }

    fn hold(&mut self, bytes: usize) {
        Arena::hold(self, bytes);
    }
}
