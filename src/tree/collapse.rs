//! The first half of minimisation: a state whose future is settled becomes a sink.

use super::guide::Guide;
use super::outlook::{Sinks, outlooks, sinks_reached};
use super::table::{ACCEPT, Matrix, REJECT, SINKS, Space, Table, VOID, is_sink, leaf, mark_of};
use crate::base::limits::{Meter, Stop};
use crate::bdd::{Edge, Node};

/// What a table's void sink means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Void {
    /// A first-order track has not exactly one 1, so any other answer will do as well.
    Free,
    /// The mark is don't-care, and must stay so.
    Kept,
}

impl Void {
    /// The sink that can stand for a state with this outlook.
    fn settles(self, outlook: Sinks) -> Option<u32> {
        let stands_for = |&sink: &u32| match self {
            Void::Free => outlook.or(Sinks::of(VOID)) == Sinks::of(sink).or(Sinks::of(VOID)),
            Void::Kept => outlook == Sinks::of(sink),
        };
        SINKS.into_iter().find(stands_for)
    }
}

pub fn collapse(guide: &Guide, table: &mut Table, void: Void, meter: &mut Meter) -> Result<(), Stop> {
    let reached = sinks_reached(guide, table);
    if let Some(sink) = void.settles(reached[0]) {
        let sink = if sink == VOID && void == Void::Free { REJECT } else { sink };
        *table = Table { regions: std::mem::take(&mut table.regions), ..Table::always(mark_of(sink)) };
        return Ok(());
    }
    let renumber = |outlooks: Vec<Sinks>| {
        let mut live = 0..;
        outlooks.into_iter().filter_map(|outlook| void.settles(outlook).or_else(|| live.next())).collect()
    };
    let targets: Vec<Vec<u32>> = outlooks(guide, table, &reached, meter)?.into_iter().map(renumber).collect();
    for (at, space) in table.spaces.iter_mut().enumerate() {
        let child = |id: u32| table.ids.binary_search(&id).map_or(&[0][..], |child| &targets[child]);
        let kept = [0, 1].map(|side| keep_classes(space, side, child(guide.children(table.ids[at])[side])));
        retarget(space, &targets[at], &kept, void);
    }
    Ok(())
}

const DROPPED: u32 = u32::MAX;

/// Drops the child's states that became sinks. Gives each class's new number, and how many there are.
fn keep_classes(space: &mut Space, side: usize, targets: &[u32]) -> (Vec<u32>, u32) {
    let mut numbers = vec![DROPPED; space.class_count(side)];
    let (classes, mut targets) = (&mut space.classes[side], targets.iter());
    classes.retain(|_| targets.next().is_some_and(|&target| !is_sink(target)));
    classes.iter().for_each(|&class| numbers[class as usize] = 0);
    let mut count = 0;
    for number in numbers.iter_mut().filter(|number| **number != DROPPED) {
        (*number, count) = (count, count + 1);
    }
    classes.iter_mut().for_each(|class| *class = numbers[*class as usize]);
    (numbers, count)
}

fn retarget(space: &mut Space, targets: &[u32], [rows, columns]: &[(Vec<u32>, u32); 2], void: Void) {
    let mut edges: Vec<Edge> = targets.iter().copied().chain(SINKS).map(leaf).collect();
    let mut kept = 0;
    for index in 0..space.nodes.len() {
        let node = space.nodes[index];
        let (low, high) = (edges[space.edge_slot(node.low)], edges[space.edge_slot(node.high)]);
        // A free void branch takes the other's value. Only a sink may stand in for a missing 1, since a state that
        // claims to have seen one would make new pairs in products.
        edges.push(if low == high || void == Void::Free && high == leaf(VOID) {
            low
        } else if void == Void::Free && low == leaf(VOID) && [leaf(REJECT), leaf(ACCEPT)].contains(&high) {
            high
        } else {
            space.nodes[kept] = Node { track: node.track, low, high };
            kept += 1;
            Edge::node(kept - 1)
        });
    }
    let Matrix { starts: old_starts, mut cells, .. } = std::mem::take(&mut space.rows);
    let (mut starts, mut end) = (vec![0], 0);
    for (range, _) in old_starts.windows(2).zip(&rows.0).filter(|(_, number)| **number != DROPPED) {
        for at in range[0]..range[1] {
            let (column, edge) = cells[at as usize];
            let cell = (columns.0[column as usize], edges[space.edge_slot(edge)]);
            cells[end] = cell;
            end += usize::from(cell.0 != DROPPED && cell.1 != leaf(VOID));
        }
        starts.push(end as u32);
    }
    cells.truncate(end);
    space.nodes.truncate(kept);
    space.rows = Matrix { starts, cells, width: columns.1 };
    space.initial = edges[space.slot(space.initial)].index() as u32;
    space.states = targets.iter().filter(|&&target| !is_sink(target)).count() as u32;
}
