//! A subset construction, done in rounds. Between two rounds the limits are checked, and the other methods get their turn.
//!
//! In a shared round the known states are only read, and each thread collects the new ones by itself. Threads keep
//! their own diagrams to the end, where these are joined and the states put in breadth-first order.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::backwards::Backwards;
use super::forget::Forgetting;
use super::nfa::Nfa;
use super::sets::SetList;
use super::subsumption::Subsumption;
use super::walk::{PROVISIONAL, Walk, Walker};
use crate::base::limits::{Meter, Stop};
use crate::base::sorts::Mark;
use crate::base::threads::share;
use crate::base::tuning::word::{
    LEAST_SHARE, LONE_ROUND, MEMBERS_PER_UNIT, ROWS_PER_JOB, SHARE, SHARED_FROM, UNITS_PER_SET,
};
use crate::bdd::{Edge, Node};
use crate::word::table::Table;

/// A projection under way. It may run out of budget and go on later.
pub struct Projection {
    tracks: usize,
    /// Until it has given the `nfa`.
    forgetting: Option<Forgetting>,
    nfa: Nfa,
    subsumption: Subsumption,
    backwards: Backwards,
    subsets: Subsets,
}

/// What is built so far.
#[derive(Default)]
struct Subsets {
    /// The result's states, after its start.
    states: SetList,
    /// The states whose rows some walker has taken on.
    taken: usize,
    walkers: Vec<Walker>,
    work: usize,
}

impl Projection {
    /// The table must be two-valued and futurized. `bound` says of each track whether it is projected away.
    /// One that `is_eager` tries its other methods first, whether or not that pays, so that small inputs test them.
    pub fn new(table: Arc<Table>, bound: Vec<bool>, is_eager: bool) -> Projection {
        Projection {
            tracks: bound.len(),
            forgetting: Some(Forgetting::new(table, bound)),
            nfa: Nfa::default(),
            subsumption: if is_eager { Subsumption::eager() } else { Subsumption::default() },
            backwards: if is_eager { Backwards::eager() } else { Backwards::default() },
            subsets: Subsets::default(),
        }
    }

    /// The result is not minimal. Its start is don't-care and the target of no letter.
    pub fn run(&mut self, meter: &mut Meter) -> Result<Table, Stop> {
        if let Some(forgetting) = &mut self.forgetting {
            self.nfa = forgetting.run(meter)?;
            self.forgetting = None;
        }
        while !self.subsets.is_complete() {
            let others = self.nfa.bytes() + self.subsets.bytes_with(0, 0);
            if let Some(table) = self.backwards.advance(&self.nfa, others + self.subsumption.bytes(), meter)? {
                return Ok(table);
            }
            let others = others + self.backwards.bytes();
            if let Some(reduced) = self.subsumption.advance(&self.nfa, &self.subsets.states, others, meter)? {
                (self.nfa, self.subsets, self.backwards) = (reduced, Subsets::default(), Backwards::default());
            }
            let threads = self.subsets.threads(meter.threads());
            let work = if threads > 1 { SHARE } else { meter.allowance().clamp(1, LONE_ROUND as u64) as usize };
            // The next round has to find its way down again, which must not cost more than this one achieves.
            let work = work.max(self.tracks / 4);
            let new_walkers = threads.saturating_sub(self.subsets.walkers.len());
            let helpers = self.subsumption.bytes() + self.backwards.bytes();
            let fixed = self.nfa.bytes() + helpers + new_walkers * Walker::least_bytes(&self.nfa);
            // The first round cannot outgrow a cache, and most projections have no other.
            meter.hold(fixed + self.subsets.bytes_with(threads, if self.subsets.work == 0 { 0 } else { work }))?;
            self.subsets.walkers.extend((0..new_walkers).map(|_| Walker::new(&self.nfa)));
            let work = if threads > 1 { self.shared_round(threads, work, meter) } else { self.lone_round(work) };
            self.subsets.work += work;
            self.subsumption.earn(work, &self.nfa, &self.subsets.states);
            self.backwards.earn(work, &self.nfa, self.subsets.states.len());
            let ids = self.subsets.walkers.iter().map(Walker::ids).sum::<usize>();
            if ids.max(self.subsets.states.words()) > PROVISIONAL - (PROVISIONAL >> 3) {
                return Err(Stop::Ids);
            }
            meter.tick(work)?;
        }
        Ok(std::mem::take(&mut self.subsets).into_table(std::mem::take(&mut self.nfa)))
    }

    /// Returns the work done.
    fn lone_round(&mut self, work: usize) -> usize {
        let Subsets { states, taken, walkers, .. } = &mut self.subsets;
        let number = walkers.iter().position(|walker| !walker.pending.is_empty()).unwrap_or(0);
        let (walker, preorder) = (&mut walkers[number], self.subsumption.preorder());
        std::mem::swap(&mut walker.found, states);
        let mut walk = Walk { nfa: &self.nfa, preorder, walker, earlier: None, work_left: work as isize };
        walk.add_rows(self.tracks, |states| {
            let end = if number == 0 { states.min(*taken + ROWS_PER_JOB) } else { *taken };
            std::mem::replace(taken, end)..end
        });
        std::mem::swap(&mut walk.walker.found, states);
        (work as isize - walk.work_left) as usize
    }

    /// Gives each thread up to so much work, and returns what they did together.
    fn shared_round(&mut self, threads: usize, work: usize, meter: &Meter) -> usize {
        let Subsets { states, taken, walkers, .. } = &mut self.subsets;
        let (nfa, preorder, earlier) = (&self.nfa, self.subsumption.preorder(), Some(&*states));
        let rows = ((states.len() + 1 - *taken) / (4 * threads)).clamp(1, ROWS_PER_JOB);
        let (next, done, is_over) = (AtomicUsize::new(*taken), AtomicUsize::new(0), AtomicBool::new(false));
        share(meter.limits(), threads, walkers[..threads].iter_mut(), |walker| {
            let mut walk = Walk { nfa, preorder, walker, earlier, work_left: work as isize };
            walk.add_rows(self.tracks, |states| {
                let start = if is_over.load(Relaxed) { states } else { next.fetch_add(rows, Relaxed) };
                start..states.min(start + rows)
            });
            is_over.store(true, Relaxed);
            done.fetch_add((work as isize - walk.work_left) as usize, Relaxed);
        });
        *taken = next.into_inner().min(states.len() + 1);
        walkers.iter_mut().for_each(|walker| walker.settle(states));
        done.into_inner()
    }
}

impl Subsets {
    fn is_complete(&self) -> bool {
        self.taken > self.states.len() && self.walkers.iter().all(|walker| walker.pending.is_empty())
    }

    /// The threads for which there is enough work waiting.
    fn threads(&self, most: usize) -> usize {
        if self.work < SHARED_FROM {
            return 1;
        }
        let waiting = self.states.len() + 1 - self.taken;
        most.min(waiting).min(waiting.saturating_mul(self.work / self.taken.max(1)) / LEAST_SHARE).max(1)
    }

    /// The most bytes held while so many threads each do so much work.
    fn bytes_with(&self, threads: usize, work: usize) -> usize {
        let states = self.states.bytes_with(threads * work / UNITS_PER_SET, threads * work * MEMBERS_PER_UNIT);
        states + self.walkers.iter().map(|walker| walker.bytes_with(work)).sum::<usize>()
    }

    fn into_table(self, nfa: Nfa) -> Table {
        let mark = |members: &[u32]| Mark::of(members.iter().any(|&state| nfa.accepts[state as usize]));
        let marks: Vec<_> = std::iter::once(Mark::DontCare).chain(self.states.iter().map(mark)).collect();
        drop((nfa, self.states));
        let mut table = Table { nodes: Vec::new(), rows: vec![Edge::NONE; marks.len()], marks };
        // All memos are freed before any diagram is copied.
        let parts = self.walkers.into_iter().map(|walker| (walker.store.into_nodes(), walker.rows, walker.settled));
        let parts: smallvec::SmallVec<[_; 1]> = parts.collect();
        let was_shared = parts.len() > 1;
        for (mut nodes, rows, settled) in parts {
            let first = table.nodes.len();
            let moved = |edge: Edge| match edge.index().checked_sub(PROVISIONAL) {
                Some(state) => Edge::leaf(settled[state] as usize),
                None => Edge(edge.0 + if edge.is_leaf() { 0 } else { first as u32 }),
            };
            rows.iter().for_each(|&(state, row)| table.rows[state as usize] = moved(row));
            if was_shared {
                nodes
                    .iter_mut()
                    .for_each(|node| *node = Node { low: moved(node.low), high: moved(node.high), ..*node });
            }
            if first == 0 { table.nodes = nodes } else { table.nodes.append(&mut nodes) }
        }
        if was_shared {
            table.number_breadth_first();
        }
        table
    }
}
