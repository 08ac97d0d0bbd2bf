//! Tables over trees, as the scheduler sees them.

use std::sync::Arc;

use super::tables::{Connective, Tables};
use super::task::{BoxedTask, Operation, Outcome, Task};
use super::view::{self, View};
use crate::base::limits::{Meter, Stop};
use crate::base::sorts::Mark;
use crate::logic::{Atom, Block, Reach, Vars, rank, union};
use crate::tree::{Combination, Computation, Factor, Guide, Table, Void};

pub struct Trees {
    pub guide: Arc<Guide>,
    /// Projections try all their methods from the start, so that small programs use them.
    pub is_eager: bool,
}

impl view::Table for Table {
    type Example = std::convert::Infallible;

    const CHECKS_POSITIONS: bool = false;

    fn dimensions(&self) -> (usize, usize) {
        (self.states(), self.nodes())
    }

    fn bytes(&self) -> usize {
        Table::bytes(self)
    }

    fn constant(&self) -> Option<bool> {
        Table::constant(self).filter(|&mark| mark != Mark::DontCare).map(|mark| mark == Mark::Accept)
    }

    fn size(&self) -> usize {
        Table::size(self).max(1)
    }
}

impl Tables for Trees {
    type Table = Table;

    fn constant(&self, value: bool) -> Table {
        Table::always(Mark::of(value))
    }

    fn atom(&self, atom: &Atom, arguments: &Vars, meter: Meter) -> Result<BoxedTask<Table>, Stop> {
        let computation = match atom {
            Atom::Tree(atom) => Computation::atom(&self.guide, atom, arguments),
            Atom::Boolean => Computation::boolean(&self.guide),
            _ => unreachable!("a formula over trees has no atom over words"),
        };
        Ok(TreeTask::boxed(Operation::Atom, computation, union([arguments]), meter))
    }

    fn product(&self, operands: [View<Table>; 2], connective: Connective, meter: Meter) -> BoxedTask<Table> {
        let vars = union(operands.iter().map(|view| &view.vars));
        let (combination, void) = match connective {
            Connective::And => (Combination::and(), Void::Free),
            Connective::Iff => (Combination::iff(), Void::Free),
            Connective::Verdict => (Combination::verdict(), Void::Kept),
        };
        let combination = combination.with_signs(operands.each_ref().map(|view| view.negated));
        let factor = |view: &View<Table>| Factor {
            table: view.table.shared.clone(),
            tracks: view.vars.iter().map(|&var| rank(&vars, var)).collect(),
        };
        let computation = match &operands {
            [defined, accepted] if connective == Connective::Verdict && defined.constant() == Some(true) => {
                Computation::copy(&self.guide, factor(accepted), accepted.negated)
            }
            _ => Computation::product(&self.guide, operands.each_ref().map(factor), combination, void),
        };
        TreeTask::boxed(Operation::Product, computation, vars, meter)
    }

    fn project(&self, block: &Block, body: View<Table>, _: bool, meter: Meter) -> Result<BoxedTask<Table>, Stop> {
        let bound: Vec<_> = body.vars.iter().map(|&var| block.slots[var as usize]).collect();
        let (table, pads) = (body.table.shared.clone(), block.reach == Reach::Unbounded);
        let computation = Computation::exists(&self.guide, table, body.negated, &bound, pads, self.is_eager);
        Ok(TreeTask::boxed(Operation::Projection, computation, body.vars, meter))
    }

    fn prefix(&self, _: View<Table>, _: Meter) -> BoxedTask<Table> {
        unreachable!("`prefix` is refused in tree mode")
    }
}

struct TreeTask {
    operation: Operation,
    computation: Computation,
    /// The variable on each track of the result.
    vars: Vars,
    meter: Meter,
}

impl TreeTask {
    fn boxed(operation: Operation, computation: Computation, vars: Vars, meter: Meter) -> BoxedTask<Table> {
        Box::new(TreeTask { operation, computation, vars, meter })
    }
}

impl Task<Table> for TreeTask {
    fn operation(&self) -> Operation {
        self.operation
    }

    fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }

    fn run(&mut self) -> Result<Outcome<Table>, Stop> {
        let mut table = self.computation.run(&mut self.meter)?;
        let vars = table.drop_unread_tracks().into_iter().map(|track| self.vars[track as usize]).collect();
        Ok(Outcome::Table { view: View::new(table, vars, self.meter.limits()), built: self.computation.built })
    }
}
