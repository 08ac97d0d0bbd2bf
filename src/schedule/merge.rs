//! The order in which a conjunction's tables are multiplied: the smallest first, with the one that overlaps it most.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::view::View;
use crate::logic::Var;

/// The most partners looked at for one product, so that long conjunctions take linear time.
const CANDIDATES: usize = 256;
/// Sharing all variables makes up for a size that is larger by this power of 2.
const OVERLAP_WEIGHT: f64 = 17.3;

#[derive(Default)]
pub struct Pool {
    views: Vec<Option<View>>,
    by_size: BinaryHeap<Reverse<(usize, usize)>>,
    by_var: FxHashMap<Var, Vec<usize>>,
    len: usize,
}

impl Pool {
    pub fn add(&mut self, view: View) {
        self.by_size.push(Reverse((view.table.size(), self.views.len())));
        // A very wide table is found by the variables at its two ends.
        let (front, back) = view.vars.split_at(view.vars.len().min(CANDIDATES));
        let ends = front.iter().chain(back.iter().rev().take(CANDIDATES));
        ends.for_each(|&var| self.by_var.entry(var).or_default().push(self.views.len()));
        self.views.push(Some(view));
        self.len += 1;
    }

    pub fn take_pair(&mut self) -> Option<[View; 2]> {
        self.len = self.len.checked_sub(2)?;
        let first = self.take_smallest()?;
        let mut best: Option<(f64, usize)> = None;
        for var in first.vars.iter().take(if self.len == 0 { 0 } else { CANDIDATES / 4 }) {
            let Some(places) = self.by_var.get_mut(var) else { continue };
            let mut at = places.len();
            for _ in 0..(CANDIDATES / first.vars.len()).clamp(4, CANDIDATES / 8) {
                while at > 0 && self.views[places[at - 1]].is_none() {
                    at -= 1;
                    places.swap_remove(at);
                }
                let Some(other) = at.checked_sub(1).and_then(|at| self.views[places[at]].as_ref()) else { break };
                at -= 1;
                let cost = cost(&first, other);
                if best.is_none_or(|best| cost <= best.0) {
                    best = Some((cost, places[at]));
                }
            }
        }
        let second = match best {
            Some((_, place)) => self.views[place].take()?,
            None => self.take_smallest()?,
        };
        Some([first, second])
    }

    fn take_smallest(&mut self) -> Option<View> {
        loop {
            let Reverse((_, place)) = self.by_size.pop()?;
            if let Some(view) = self.views[place].take() {
                return Some(view);
            }
        }
    }

    pub fn into_views(self) -> Vec<View> {
        self.views.into_iter().flatten().collect()
    }
}

fn cost(first: &View, other: &View) -> f64 {
    let (few, many) = if first.vars.len() < other.vars.len() { (first, other) } else { (other, first) };
    let shared = few.vars.iter().filter(|var| many.vars.binary_search(var).is_ok()).count() as f64;
    let overlap = shared / ((first.vars.len() + other.vars.len()) as f64 - shared);
    log2(other.table.size()) - OVERLAP_WEIGHT * overlap
}

/// Exact at powers of 2 and straight between them. The system's logarithm would round differently on other machines.
fn log2(size: usize) -> f64 {
    let whole = size.ilog2();
    f64::from(whole) + size as f64 / (1_u64 << whole) as f64 - 1.0
}
