//! A product, built in rounds. Between two rounds the limits are checked and the memo may grow.
//!
//! In a shared round, each thread walks the rows of its own stretch of states. A walk uses the results of the walks
//! before it and ignores those after it, so their nodes and states can be appended in order. The table is then the one
//! that a single thread builds, but for some copies of nodes and states, which minimisation removes.
//!
//! Where a sink absorbs much, many pairs give the same node. Such a product keeps an index of its nodes, and one thread.

use std::sync::atomic::AtomicU32;

use super::cells::{Cells, Claims};
use super::memo::Memo;
use super::operands::{Connective, Factor, Operands};
use super::walk::{Built, MAX_WALKS, SPARE_IDS, Scout, Walk, read, write};
use crate::base::limits::{Meter, Stop};
use crate::base::memory::vector_bytes_with;
use crate::base::sorts::Mark;
use crate::base::threads::share;
use crate::base::tuning::word::{
    CACHED_MEMO_BYTES, FORESIGHT, INDEX_TRIAL, INDEXED_PER_COPY, LEAST_SHARE, LONE_ROUND, SHARE, SHARED_FROM,
    SMALL_MATRIX_CELLS,
};
use crate::bdd::{Edge, MAX_IDS, Node, NodeIndex};
use crate::word::table::Table;

/// A product under construction. It may run out of budget and go on later.
pub struct Product {
    connective: Connective,
    memo: Option<Memo>,
    /// Whether the last round ended for want of room in the memo.
    is_cramped: bool,
    absorbed: AtomicU32,
    built: Built,
    /// The work that the last round took for each row.
    pace: usize,
}

/// What a round may do.
#[derive(Clone, Copy)]
struct Round {
    walks: usize,
    /// For each walk.
    rows: usize,
    work: usize,
    claims: usize,
    scouts: bool,
}

impl Product {
    /// Both tables must have a start state that no letter leads to. The product's start is marked don't-care.
    pub fn new(tables: [&Table; 2], combine: impl Fn(Mark, Mark) -> Mark) -> Product {
        Product {
            connective: Connective::new(tables, combine),
            memo: None,
            is_cramped: false,
            absorbed: AtomicU32::new(0),
            built: Built { states: vec![[Edge::leaf(0); 2]], ..Built::default() },
            pace: 1,
        }
    }

    pub fn run(&mut self, factors: &[Factor; 2], meter: &mut Meter) -> Result<Table, Stop> {
        let operands = Operands::new(factors, self.connective);
        if self.memo.is_none() {
            meter.hold(Memo::least_bytes(operands.sizes()) + operands.sizes()[0] * size_of::<Node>())?;
            self.built.nodes.reserve(operands.sizes()[0]);
            let [large, small] = operands.sizes();
            self.built.index = (large.saturating_mul(small) > SMALL_MATRIX_CELLS).then(NodeIndex::default);
        }
        let mut memo = self.memo.take().unwrap_or_else(|| Memo::new(operands.sizes()));
        if let Err(stop) = self.complete(operands, &mut memo, meter) {
            self.memo = Some(memo);
            return Err(stop);
        }
        drop(memo);
        let Built { nodes, states, rows, .. } = std::mem::take(&mut self.built);
        let marks = std::iter::once(Mark::DontCare).chain(states[1..].iter().map(|&states| operands.mark(states)));
        Ok(Table { nodes, rows, marks: marks.collect() })
    }

    fn complete(&mut self, operands: Operands, memo: &mut Memo, meter: &mut Meter) -> Result<(), Stop> {
        while self.built.rows.len() < self.built.states.len() {
            let mut round = self.plan(operands, meter);
            while self.is_cramped || (round.walks > 1 && memo.room() < round.walks * round.work / 2) {
                let foresight = (self.built.states.len() / (self.built.rows.len() + 1)).clamp(1, FORESIGHT);
                meter.hold(self.bytes_with(0) + memo.bytes() + memo.growth(foresight))?;
                let threads = if memo.scattered_bytes() > CACHED_MEMO_BYTES { meter.threads() } else { 1 };
                memo.grow(foresight, meter.limits(), threads);
                self.is_cramped = false;
            }
            round.claims = memo.room() / round.walks;
            round.scouts = memo.scattered_bytes() > CACHED_MEMO_BYTES;
            // The first round cannot outgrow a cache, and most products have no other.
            let rows = self.built.rows.len();
            if rows > 0 {
                meter.hold(self.bytes_with(round.walks * round.work) + memo.bytes())?;
            }
            let (work, keys) = match &*memo {
                Memo::Matrix(cells) => self.round(operands, cells, round, meter),
                Memo::Hashed(cells) => self.round(operands, cells, round, meter),
            };
            memo.count_keys(keys);
            if self.built.nodes.len() > INDEX_TRIAL + INDEXED_PER_COPY * self.built.copies_spared {
                self.built.index = None;
            }
            self.pace = match self.built.rows.len() - rows {
                0 => self.pace + work,
                rows => work / rows + 1,
            };
            if meter.spend(work) {
                if self.built.nodes.len().max(self.built.states.len()) + MAX_WALKS * SPARE_IDS > MAX_IDS {
                    return Err(Stop::Ids);
                }
                meter.checkpoint(self.bytes_with(0) + memo.bytes())?;
            }
        }
        Ok(())
    }

    fn plan(&self, operands: Operands, meter: &Meter) -> Round {
        let waiting = self.built.states.len() - self.built.rows.len();
        let walks = meter.threads().min(MAX_WALKS).min(waiting).min(waiting.saturating_mul(self.pace) / LEAST_SHARE);
        let round = Round { walks: 1, rows: 0, work: 0, claims: 0, scouts: false };
        let is_large = self.built.nodes.len() >= SHARED_FROM;
        if walks > 1 && is_large && self.built.index.is_none() && 4 * self.pace <= SPARE_IDS {
            let rows = SHARE.div_ceil(self.pace).min(waiting / walks);
            return Round { walks, rows, work: 4 * SHARE.max(self.pace), ..round };
        }
        // The next round has to find its way down again, which must not cost more than the round achieves.
        let is_on_trial = self.built.index.is_some() && self.built.nodes.len() < INDEX_TRIAL;
        let most = if is_on_trial { INDEX_TRIAL } else { LONE_ROUND };
        let work = (meter.allowance().clamp(1, most as u64) as usize).max(operands.depth().min(SPARE_IDS) / 4);
        Round { work, ..round }
    }

    /// Returns the work done, and the keys added to the memo.
    fn round<C: Cells>(&mut self, operands: Operands, cells: &C, round: Round, meter: &Meter) -> (usize, usize) {
        let walk = |number: usize, built| Walk {
            operands,
            cells,
            absorbed: &self.absorbed,
            built,
            first: if number == 0 { 0 } else { MAX_IDS + (number - 1) * SPARE_IDS },
            horizon: MAX_IDS + number * SPARE_IDS,
            written: Vec::new(),
            claims: Claims { left: round.claims, shared: round.walks > 1 },
            work_left: round.work,
            scout: Scout::default(),
        };
        if round.walks == 1 {
            let mut walk = walk(0, std::mem::take(&mut self.built));
            walk.add_rows(round.scouts, |built, row| built.states.get(row).copied());
            (self.built, self.is_cramped) = (walk.built, walk.claims.left == 0);
            return (round.work - walk.work_left, round.claims - walk.claims.left);
        }
        let done = self.built.rows.len();
        let states = self.built.states[done..][..round.walks * round.rows].to_vec();
        let mut walks: Vec<_> = (0..round.walks).map(|number| walk(number, std::mem::take(&mut self.built))).collect();
        let jobs = walks.iter_mut().zip(states.chunks(round.rows));
        share(meter.limits(), round.walks, jobs, |(walk, states)| {
            let first = walk.built.rows.len();
            walk.add_rows(round.scouts, |_, row| states.get(row - first).copied());
        });

        self.built = std::mem::take(&mut walks[0].built);
        self.is_cramped = walks.iter().any(|walk| walk.claims.left == 0);
        let (mut work, mut starts) = (round.work - walks[0].work_left, Vec::new());
        for (number, walk) in walks.iter().enumerate().skip(1) {
            // After a walk that stopped short, the others' states would come out of order. Their work is dropped.
            if self.built.rows.len() == done + number * round.rows {
                starts.push([self.built.nodes.len(), self.built.states.len()]);
                append(&mut self.built, &walk.built, &starts);
                work += round.work - walk.work_left;
            }
        }
        for &cell in walks.iter().flat_map(|walk| &walk.written) {
            write(cell, renumbered(read(cell), &starts));
        }
        (work, walks.iter().map(|walk| round.claims - walk.claims.left).sum())
    }

    /// The most bytes held during so much further work.
    fn bytes_with(&self, work: usize) -> usize {
        let Built { nodes, states, rows, index, .. } = &self.built;
        vector_bytes_with(nodes, work)
            + vector_bytes_with(states, work)
            + vector_bytes_with(rows, work)
            + index.as_ref().map_or(0, |index| index.bytes_with(work))
    }
}

fn append(built: &mut Built, more: &Built, starts: &[[usize; 2]]) {
    let node = |node: &Node| Node { low: renumbered(node.low, starts), high: renumbered(node.high, starts), ..*node };
    built.nodes.extend(more.nodes.iter().map(node));
    built.states.extend_from_slice(&more.states);
    built.rows.extend(more.rows.iter().map(|&row| renumbered(row, starts)));
}

/// An edge's final number, given where the nodes and the states of each later walk start. A dropped walk's have none.
#[inline]
fn renumbered(edge: Edge, starts: &[[usize; 2]]) -> Edge {
    let spare = edge.index().saturating_sub(MAX_IDS);
    let moved = starts.get(spare / SPARE_IDS).map_or(Edge::NONE, |start| {
        Edge(edge.0 - edge.index() as u32 + (start[usize::from(edge.is_leaf())] + spare % SPARE_IDS) as u32)
    });
    std::hint::select_unpredictable(edge.index() < MAX_IDS, edge, moved)
}
