//! Which sinks each state can still end in, whatever tree is put around it. MONA calls this inherited acceptance.

use super::construction::unpaused;
use super::guide::Guide;
use super::table::{ACCEPT, REJECT, SINKS, Space, Table, VOID, is_sink};
use super::users::Users;
use crate::base::limits::{Meter, Stop};
use crate::base::tuning::tree::{CELLS_PER_UNIT, WHOLE_PASSES};
use crate::bdd::Edge;

/// A set of sinks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sinks(u8);

impl Sinks {
    pub fn of(sink: u32) -> Sinks {
        Sinks(1 << (sink - REJECT))
    }

    pub fn has(self, sink: u32) -> bool {
        self.0 & Sinks::of(sink).0 != 0
    }

    pub fn or(self, other: Sinks) -> Sinks {
        Sinks(self.0 | other.0)
    }

    /// Adds the others, and says whether any was new.
    fn add(&mut self, other: Sinks) -> bool {
        std::mem::replace(self, self.or(other)) != *self
    }
}

/// For each stored space, the sinks that some subtree is in.
pub fn sinks_reached(guide: &Guide, table: &Table) -> Vec<Sinks> {
    let own = |(&id, space): (&u32, &Space)| {
        let mut sinks = if space.rows.is_full() { Sinks::default() } else { Sinks::of(VOID) };
        let mut note = |edge: Edge| {
            if edge.is_leaf() && is_sink(edge.index() as u32) {
                sinks.add(Sinks::of(edge.index() as u32));
            }
        };
        space.nodes.iter().flat_map(|node| [node.low, node.high]).for_each(&mut note);
        space.rows.cells.iter().for_each(|cell| note(cell.1));
        if !guide.is_hat(id) {
            note(Edge::leaf(space.initial as usize));
        }
        sinks
    };
    let mut reached: Vec<_> = table.ids.iter().zip(&table.spaces).map(own).collect();
    let mut pending: Vec<usize> = (0..reached.len()).collect();
    while let Some(at) = pending.pop() {
        let id = table.ids[at];
        // Each child's sinks, and whether it has another state.
        let [left, right] = guide.children(id).map(|child| match table.ids.binary_search(&child) {
            Ok(child) => (reached[child], table.spaces[child].states > 0),
            Err(_) => (Sinks::default(), true),
        });
        let mut is_new = false;
        for (one, other) in [(left, right), (right, left)] {
            for sink in SINKS.into_iter().filter(|&sink| one.0.has(sink)) {
                if sink == VOID || other.1 || other.0.has(sink) {
                    is_new |= reached[at].add(Sinks::of(sink));
                }
                if sink == ACCEPT && other.0.has(REJECT) {
                    is_new |= reached[at].add(Sinks::of(VOID));
                }
            }
        }
        if is_new {
            pending.extend(guide.parents(id).iter().filter_map(|parent| table.ids.binary_search(parent).ok()));
        }
    }
    reached
}

/// For each stored space and each state of it, the sinks that the top can be in. `reached` is from [`sinks_reached`].
pub fn outlooks(guide: &Guide, table: &Table, reached: &[Sinks], meter: &mut Meter) -> Result<Vec<Vec<Sinks>>, Stop> {
    let mut outlooks: Vec<_> = table.spaces.iter().map(|space| vec![Sinks::default(); space.states as usize]).collect();
    let mut is_pending = vec![true; table.ids.len()];
    let mut pending: Vec<usize> = (0..table.ids.len()).rev().collect();
    let (mut edges, mut classes) = (Vec::new(), [Vec::new(), Vec::new()]);
    let mut allowance = WHOLE_PASSES * table.size();
    while let Some(at) = pending.pop() {
        is_pending[at] = false;
        let space = &table.spaces[at];
        let Some(left) = allowance.checked_sub(space.size()) else { return spread(guide, table, reached, meter) };
        allowance = left;
        unpaused(meter.tick(space.size() / (2 * CELLS_PER_UNIT) + 1))?;
        edges.clear();
        edges.extend(outlooks[at].iter().copied().chain(SINKS.map(Sinks::of)));
        for node in &space.nodes {
            edges.push(edges[space.edge_slot(node.low)].or(edges[space.edge_slot(node.high)]));
        }
        class_outlooks(space, &edges, &mut classes);
        let children = guide.children(table.ids[at]).map(|child| table.ids.binary_search(&child).ok());
        for side in [0, 1] {
            let Some(child) = children[side] else { continue };
            let sibling = children[1 - side].map_or(Sinks::default(), |sibling| reached[sibling]);
            let mut is_new = false;
            for (outlook, &class) in outlooks[child].iter_mut().zip(&space.classes[side]) {
                is_new |= outlook.add(classes[side][class as usize].or(sibling));
            }
            if is_new && !std::mem::replace(&mut is_pending[child], true) {
                pending.push(child);
            }
        }
    }
    Ok(outlooks)
}

/// What has an outlook in a space: a diagram by its slot, or a line by its side and class.
#[derive(Clone, Copy)]
enum Place {
    Diagram(usize),
    Line(usize, usize),
}

/// As [`outlooks`], for a table that needs many passes. Each sink is carried once along each dependency.
fn spread(guide: &Guide, table: &Table, reached: &[Sinks], meter: &mut Meter) -> Result<Vec<Vec<Sinks>>, Stop> {
    meter.hold(meter.held() + Users::WEIGHT * table.bytes())?;
    let users: Vec<_> = table.spaces.iter().map(Users::of).collect();
    let children = |at: usize| guide.children(table.ids[at]).map(|child| table.ids.binary_search(&child).ok());
    let mut diagrams: Vec<_> = table.spaces.iter().map(|space| vec![Sinks::default(); space.edge_slots()]).collect();
    let (mut lines, mut news) = (Vec::new(), Vec::new());
    for (at, space) in table.spaces.iter().enumerate() {
        news.extend(SINKS.map(|sink| (at, Place::Diagram(space.slot(sink)), Sinks::of(sink))));
        let mut own = Default::default();
        class_outlooks(space, &diagrams[at], &mut own);
        for (side, classes) in own.iter_mut().enumerate() {
            let sibling = children(at)[1 - side].map_or(Sinks::default(), |sibling| reached[sibling]);
            let classes = classes.iter_mut().map(std::mem::take).enumerate();
            news.extend(classes.map(|(class, sinks)| (at, Place::Line(side, class), sinks.or(sibling))));
        }
        lines.push(own);
    }
    while let Some((at, place, sinks)) = news.pop() {
        unpaused(meter.tick(1))?;
        match place {
            Place::Diagram(slot) if diagrams[at][slot].add(sinks) => {
                let nodes = users[at].nodes.of(slot).iter().map(|&node| Place::Diagram(node as usize));
                let lines = |cell: &[u32; 2]| [0, 1].map(|side| Place::Line(side, cell[side] as usize));
                news.extend(nodes.chain(users[at].cells.of(slot).iter().flat_map(lines)).map(|it| (at, it, sinks)));
            }
            Place::Line(side, class) if lines[at][side][class].add(sinks) => {
                let Some(child) = children(at)[side] else { continue };
                let states = users[at].members[side].of(class).iter();
                news.extend(states.map(|&state| (child, Place::Diagram(state as usize), sinks)));
            }
            _ => {}
        }
    }
    diagrams.iter_mut().zip(&table.spaces).for_each(|(outlooks, space)| outlooks.truncate(space.states as usize));
    Ok(diagrams)
}

/// What each row and each column can lead to, given that of each diagram.
fn class_outlooks(space: &Space, edges: &[Sinks], [rows, columns]: &mut [Vec<Sinks>; 2]) {
    let unless_full = |cells: usize, full: usize| if cells < full { Sinks::of(VOID) } else { Sinks::default() };
    let (height, width) = (space.class_count(0), space.class_count(1));
    let mut filled = vec![0u32; width];
    rows.clear();
    columns.clear();
    columns.resize(width, Sinks::default());
    for row in 0..height as u32 {
        let line = space.rows.line(row);
        let mut outlook = unless_full(line.len(), width);
        for &(column, edge) in line {
            let sinks = edges[space.edge_slot(edge)];
            outlook = outlook.or(sinks);
            columns[column as usize] = columns[column as usize].or(sinks);
            filled[column as usize] += 1;
        }
        rows.push(outlook);
    }
    for (outlook, filled) in columns.iter_mut().zip(filled) {
        *outlook = outlook.or(unless_full(filled as usize, height));
    }
}
