//! Finished tables, and the formulas that they stand for.

use std::ops::Deref;
use std::sync::Arc;

use crate::base::limits::{Limits, Meter};
use crate::base::sorts::Mark;
use crate::bdd::Edge;
use crate::logic::{Var, Vars};
use crate::word::Table;

/// A table that counts against the memory limit for as long as anything uses it.
pub struct Stored {
    pub table: Arc<Table>,
    /// Two much smaller tables, over this one's tracks, whose conjunction it is.
    pub factors: Option<[View; 2]>,
    _memory: Meter,
}

impl Stored {
    pub fn new(table: Table, limits: &Arc<Limits>) -> Arc<Stored> {
        let mut memory = Meter::new(limits);
        // The table exists already. If it is over the limit, the next task to grow will say so.
        let _ = memory.hold(table.bytes());
        Arc::new(Stored { table: Arc::new(table), factors: None, _memory: memory })
    }

    pub fn into_table(self: Arc<Stored>) -> Table {
        let table = self.table.clone();
        drop(self);
        Arc::unwrap_or_clone(table)
    }
}

impl Deref for Stored {
    type Target = Table;

    fn deref(&self) -> &Table {
        &self.table
    }
}

/// A tabulated formula. The table is minimal, and its start state is don't-care and the target of no letter.
#[derive(Clone)]
pub struct View {
    pub table: Arc<Stored>,
    /// The variable on each of the table's tracks, ascending.
    pub vars: Vars,
    pub negated: bool,
}

impl View {
    /// Track `i` of the table reads `var(i)`. Tracks that it never tests are dropped.
    pub fn new(mut table: Table, var: impl Fn(u32) -> Var, limits: &Arc<Limits>) -> View {
        let tracks = table.nodes.iter().map(|node| node.track as usize + 1).max().unwrap_or(0);
        let mut ranks = vec![0; tracks];
        table.nodes.iter().for_each(|node| ranks[node.track as usize] = 1);
        let mut vars = Vars::new();
        for (track, rank) in (0..).zip(&mut ranks) {
            if std::mem::replace(rank, vars.len() as u32) == 1 {
                vars.push(var(track));
            }
        }
        if vars.len() < tracks {
            table.nodes.iter_mut().for_each(|node| node.track = ranks[node.track as usize]);
        }
        View { table: Stored::new(table, limits), vars, negated: false }
    }

    /// Remembers the factors of a product, if they are much smaller and it reads all their tracks.
    pub fn with_factors(mut self, factors: Option<[View; 2]>, tracks: usize) -> View {
        if let Some(stored) = Arc::get_mut(&mut self.table).filter(|_| self.vars.len() == tracks) {
            stored.factors = factors.filter(|factors| are_much_smaller(factors, &stored.table));
        }
        self
    }

    pub fn of_constant(value: bool, limits: &Arc<Limits>) -> View {
        let table =
            Table { nodes: Vec::new(), rows: vec![Edge::leaf(1); 2], marks: vec![Mark::DontCare, Mark::of(value)] };
        View { table: Stored::new(table, limits), vars: Vars::new(), negated: false }
    }

    pub fn constant(&self) -> Option<bool> {
        (self.table.states() == 2).then(|| self.holds(self.table.marks[1]))
    }

    /// Whether the formula says just that the word has a position.
    pub fn holds_unless_empty(&self) -> bool {
        self.vars.is_empty() && self.table.states() == 3 && self.table.is_sink(2) && self.holds(self.table.marks[2])
    }

    /// Whether the formula holds in a state of the table with this mark.
    pub fn holds(&self, mark: Mark) -> bool {
        (mark == Mark::Accept) != self.negated
    }

    /// The table with the view's sign in its marks.
    pub fn into_table(self) -> Table {
        let mut table = self.table.into_table();
        if self.negated {
            table.marks[1..].iter_mut().for_each(|mark| *mark = Mark::of(*mark == Mark::Reject));
        }
        table
    }
}

fn are_much_smaller(factors: &[View; 2], product: &Table) -> bool {
    2 * (factors[0].table.size() + factors[1].table.size()) + 200 < product.size()
}
