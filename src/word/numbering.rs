//! The order in which MONA's formats list a table's leaves and inner nodes: pre-order from state 0 on, high branch first.

use super::table::Table;
use crate::base::memory::prefetch;
use crate::base::tuning::word::NODES_AHEAD;
use crate::bdd::Edge;

pub struct Numbering {
    pub order: Vec<Edge>,
    states: usize,
    /// One more than each [`Table::slot`]'s number, or zero.
    numbers: Vec<u32>,
}

impl Numbering {
    pub fn new(table: &Table) -> Numbering {
        let (states, mut numbers) = (table.states(), vec![0; table.size()]);
        let (mut order, mut lows) = (Vec::with_capacity(table.size()), Vec::new());
        for &row in &table.rows {
            let mut next = Some(row);
            while let Some(edge) = next.take().or_else(|| lows.pop()) {
                let number = &mut numbers[edge.slot(states)];
                if *number == 0 {
                    order.push(edge);
                    *number = order.len() as u32;
                    if let Some(node) = table.nodes.get(edge.0 as usize) {
                        // A row's nodes lie after those of the rows before it.
                        prefetch(std::ptr::from_ref(node).wrapping_add(NODES_AHEAD));
                        lows.push(node.low);
                        next = Some(node.high);
                    }
                }
            }
        }
        Numbering { order, states, numbers }
    }

    #[inline(always)]
    pub fn of(&self, edge: Edge) -> u32 {
        self.numbers[edge.slot(self.states)] - 1
    }
}
