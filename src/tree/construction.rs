//! The loop behind every table that is built: it finds the states that some tree reaches, and the cells between them.
//!
//! Whenever a new state falls into a new row or column, that line is filled in against the lines of the other side
//! so far. So each cell is computed once, and a pause between two lines loses nothing.

use super::guide::{Guide, Region};
use super::table::{Matrix, Space, Table, VOID, leaf};
use crate::base::limits::{Meter, Stop, bytes_of};
use crate::base::tuning::tree::{CELLS_PER_UNIT, WORK_BETWEEN_WEIGHINGS, WORK_PER_SPACE};
use crate::bdd::{Edge, MAX_IDS, Node};

/// The spaces that a new table stores. Rules name a space by its index in `ids`.
pub struct Layout {
    pub ids: Vec<u32>,
    /// A child that is not stored is idle: it has the one state 0.
    pub children: Vec<[Option<usize>; 2]>,
    pub is_hat: Vec<bool>,
    parents: Vec<Vec<u32>>,
}

impl Layout {
    /// These spaces, the top, and all above them.
    pub fn above(guide: &Guide, spaces: impl IntoIterator<Item = u32>) -> Layout {
        Layout::of(guide, guide.ancestors(spaces.into_iter().chain([0])))
    }

    /// `ids` must ascend, and hold the parents of each.
    pub fn of(guide: &Guide, ids: Vec<u32>) -> Layout {
        let index = |id: u32| ids.binary_search(&id).ok();
        let parents = |&id: &u32| guide.parents(id).iter().filter_map(|&parent| Some(index(parent)? as u32)).collect();
        Layout {
            children: ids.iter().map(|&id| guide.children(id).map(index)).collect(),
            is_hat: ids.iter().map(|&id| guide.is_hat(id)).collect(),
            parents: ids.iter().map(parents).collect(),
            ids,
        }
    }

    pub fn parents(&self, at: usize) -> impl Iterator<Item = usize> {
        self.parents[at].iter().map(|&parent| parent as usize)
    }
}

/// A line to be filled in.
#[derive(Clone, Copy)]
pub struct Line {
    /// 0 for a row and 1 for a column.
    pub side: usize,
    pub class: u32,
    /// It meets the classes below this number on the other side.
    pub others: u32,
}

/// The cells of one space, as they are found.
#[derive(Default)]
pub struct Cells(Vec<(u32, u32, Edge)>);

impl Cells {
    #[inline]
    pub fn put(&mut self, line: Line, other: u32, edge: Edge) {
        if edge != leaf(VOID) {
            self.0.push(if line.side == 0 { (line.class, other, edge) } else { (other, line.class, edge) });
        }
    }
}

/// What one operation means. It numbers states and classes from 0, in the order in which it meets them.
pub trait Rules {
    /// The state of an empty subtree, in a space outside the hat.
    fn initial(&mut self, at: usize) -> u32;

    /// The number of states so far.
    fn states(&self, at: usize) -> usize;

    /// The row or column of a state of the child on this side.
    fn class(&mut self, layout: &Layout, at: usize, side: usize, state: u32) -> u32;

    /// Puts the line's cells, in ascending order. If it is stopped it is asked again, so it must keep what it found.
    fn fill(&mut self, at: usize, line: Line, cells: &mut Cells, meter: &mut Meter) -> Result<(), Stop>;

    fn take_nodes(&mut self, at: usize) -> Vec<Node>;

    fn bytes(&self) -> usize;
}

#[derive(Default)]
struct SpaceProgress {
    initial: u32,
    classes: [Vec<u32>; 2],
    /// The numbers of rows and of columns that are filled in.
    filled: [u32; 2],
    cells: Cells,
    is_pending: bool,
}

pub struct Construction<R> {
    pub rules: R,
    layout: Layout,
    regions: Vec<Region>,
    parts: Vec<SpaceProgress>,
    pending: Vec<usize>,
    weighed_at: u64,
}

impl<R: Rules> Construction<R> {
    pub fn new(mut rules: R, layout: Layout, regions: Vec<Region>) -> Construction<R> {
        let part = |at: usize| {
            let initial = if layout.is_hat[at] { VOID } else { rules.initial(at) };
            SpaceProgress { initial, is_pending: true, ..SpaceProgress::default() }
        };
        let parts = (0..layout.ids.len()).map(part).collect();
        Construction { rules, regions, parts, pending: (0..layout.ids.len()).collect(), layout, weighed_at: 0 }
    }

    /// The table, which is not yet minimal.
    pub fn run(&mut self, meter: &mut Meter) -> Result<Table, Stop> {
        while let Some(&at) = self.pending.last() {
            while self.advance(at, 0, meter)? | self.advance(at, 1, meter)? {}
            self.pending.pop();
            self.parts[at].is_pending = false;
            let states = self.rules.states(at);
            for parent in self.layout.parents(at) {
                let (part, children) = (&mut self.parts[parent], self.layout.children[parent]);
                let is_behind = |side: usize| children[side] == Some(at) && part.classes[side].len() < states;
                if (is_behind(0) || is_behind(1)) && !std::mem::replace(&mut part.is_pending, true) {
                    self.pending.push(parent);
                }
            }
        }
        let _ = meter.spend(WORK_PER_SPACE * self.parts.len());
        let space = |(at, SpaceProgress { initial, classes, filled, cells, .. })| {
            let rows = Matrix::collect(filled[0] as usize, filled[1] as usize, cells.0.iter().copied());
            Space { states: self.rules.states(at) as u32, initial, classes, rows, nodes: self.rules.take_nodes(at) }
        };
        let spaces = std::mem::take(&mut self.parts).into_iter().enumerate().map(space).collect();
        let (ids, regions) = (std::mem::take(&mut self.layout.ids), std::mem::take(&mut self.regions));
        Ok(Table { ids, spaces, regions, positions: Vec::new() })
    }

    /// For a table that is known to be small.
    pub fn run_unpaused(mut self, meter: &mut Meter) -> Result<Table, Stop> {
        loop {
            match self.run(meter) {
                Err(Stop::Budget) => {}
                result => return result,
            }
        }
    }

    /// Takes the next state of the child on this side, if there is one.
    fn advance(&mut self, at: usize, side: usize, meter: &mut Meter) -> Result<bool, Stop> {
        let part = &mut self.parts[at];
        let state = part.classes[side].len();
        if state >= self.layout.children[at][side].map_or(1, |child| self.rules.states(child)) {
            return Ok(false);
        }
        let class = self.rules.class(&self.layout, at, side, state as u32);
        let mut work = 1;
        if class == part.filled[side] {
            let (line, before) = (Line { side, class, others: part.filled[1 - side] }, part.cells.0.len());
            self.rules.fill(at, line, &mut part.cells, meter).inspect_err(|_| part.cells.0.truncate(before))?;
            part.filled[side] += 1;
            work += (line.others as usize + 3 * (part.cells.0.len() - before)) / (4 * CELLS_PER_UNIT);
        }
        part.classes[side].push(class);
        if part.cells.0.len().max(state) > MAX_IDS / 2 {
            return Err(Stop::Ids);
        }
        if meter.spent() > self.weighed_at + WORK_BETWEEN_WEIGHINGS {
            self.weighed_at = meter.spent();
            meter.hold(self.rules.bytes() + self.parts.iter().map(|part| bytes_of(&part.cells.0)).sum::<usize>())?;
        }
        meter.tick(work).map(|()| true)
    }
}

/// Counts one diagram node of a line, in a space that now holds `bytes`.
#[inline]
pub fn count_node(meter: &mut Meter, work: usize, nodes: usize, bytes: impl FnOnce() -> usize) -> Result<(), Stop> {
    if !meter.spend(work) {
        Ok(())
    } else if nodes > MAX_IDS / 2 {
        Err(Stop::Ids)
    } else {
        meter.checkpoint(meter.held().max(bytes()))
    }
}

/// For work that cannot be resumed: it goes on past its budget, and stops only for the run's limits.
pub fn unpaused(result: Result<(), Stop>) -> Result<(), Stop> {
    if result == Err(Stop::Budget) { Ok(()) } else { result }
}
