//! The order in which a conjunction's tables are multiplied.
//!
//! Usually the smallest table goes first, with the one that overlaps it most. That builds a balanced tree of products,
//! so a long conjunction takes n log n. But where nearly all pairs of variables are constrained, as in a puzzle, both
//! halves of such a tree range over all variables with half of the constraints, and are far larger than the whole. Then
//! the variables are added one at a time, each with all that ties it to the earlier ones.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use rustc_hash::FxHashMap;

use super::view::{Table, View};
use crate::base::tuning::schedule::{
    DENSE_PAIRS, DENSE_VARIABLES, DENSE_WIDTH, MERGE_CANDIDATES, MERGE_CANDIDATES_PER_VARIABLE, MERGE_OVERLAP_WEIGHT,
    MERGE_VARIABLES,
};
use crate::logic::Var;

/// The tables of a conjunction that wait to be multiplied.
pub struct Pool<T> {
    views: Vec<Option<View<T>>>,
    by_size: BinaryHeap<Reverse<(usize, usize)>>,
    by_var: FxHashMap<Var, Vec<usize>>,
    len: usize,
    /// Chosen at the first product.
    order: Option<MergeOrder>,
    /// The products that were taken out and have not come back.
    pending: usize,
}

enum MergeOrder {
    ByOverlap,
    /// The places of the tables, by their last variable.
    ByVariable(BTreeMap<Var, Vec<usize>>),
}

impl<T> Default for Pool<T> {
    fn default() -> Pool<T> {
        Pool {
            views: Vec::new(),
            by_size: BinaryHeap::new(),
            by_var: FxHashMap::default(),
            len: 0,
            order: None,
            pending: 0,
        }
    }
}

impl<T: Table> Pool<T> {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn add(&mut self, view: View<T>) {
        self.by_size.push(Reverse((view.table.size(), self.views.len())));
        // A very wide table is found by the variables at its two ends.
        let (front, back) = view.vars.split_at(view.vars.len().min(MERGE_CANDIDATES));
        let ends = front.iter().chain(back.iter().rev().take(MERGE_CANDIDATES));
        ends.for_each(|&var| self.by_var.entry(var).or_default().push(self.views.len()));
        if let Some(MergeOrder::ByVariable(layers)) = &mut self.order {
            layers.entry(view.vars.last().copied().unwrap_or(0)).or_default().push(self.views.len());
        }
        self.pending = self.pending.saturating_sub(1);
        self.views.push(Some(view));
        self.len += 1;
    }

    /// The next two tables to multiply, or `None` if there are none until another is added.
    pub fn take_pair(&mut self) -> Option<[View<T>; 2]> {
        if self.len < 2 {
            return None;
        }
        let mut order = self.order.take().unwrap_or_else(|| self.choose_order());
        let pair = match &mut order {
            MergeOrder::ByOverlap => self.take_overlapping(),
            MergeOrder::ByVariable(layers) => self.take_from_layers(layers),
        };
        self.order = Some(order);
        pair.inspect(|_| (self.len, self.pending) = (self.len - 2, self.pending + 1))
    }

    fn choose_order(&self) -> MergeOrder {
        let vars = self.by_var.len();
        let is_narrow = |view: &View<T>| view.vars.len() <= DENSE_WIDTH;
        let ties = self.views().filter(|view| view.vars.len() > 1).count();
        if vars < DENSE_VARIABLES || ties * DENSE_PAIRS < vars * vars || !self.views().all(is_narrow) {
            return MergeOrder::ByOverlap;
        }
        let mut layers = BTreeMap::<Var, Vec<usize>>::new();
        for (place, view) in self.views.iter().enumerate() {
            view.iter().for_each(|view| layers.entry(view.vars.last().copied().unwrap_or(0)).or_default().push(place));
        }
        MergeOrder::ByVariable(layers)
    }

    /// Makes one table of each layer, and then adds the layers in order.
    fn take_from_layers(&mut self, layers: &mut BTreeMap<Var, Vec<usize>>) -> Option<[View<T>; 2]> {
        let [first, second] = match layers.values_mut().find(|layer| layer.len() > 1) {
            Some(layer) => {
                let rank = |view: &View<T>| (view.vars.len() > 1, view.table.size());
                layer.sort_by_key(|&place| Reverse(self.views[place].as_ref().map(rank)));
                [layer.pop()?, layer.pop()?]
            }
            None if self.pending > 0 => return None,
            None => [layers.pop_first()?.1[0], layers.pop_first()?.1[0]],
        };
        layers.retain(|_, layer| !layer.is_empty());
        Some([self.views[first].take()?, self.views[second].take()?])
    }

    fn take_overlapping(&mut self) -> Option<[View<T>; 2]> {
        let first = self.take_smallest()?;
        let (fewest, most) = MERGE_CANDIDATES_PER_VARIABLE;
        let mut best: Option<(f64, usize)> = None;
        for var in first.vars.iter().take(if self.len == 2 { 0 } else { MERGE_VARIABLES }) {
            let Some(places) = self.by_var.get_mut(var) else { continue };
            let mut at = places.len();
            for _ in 0..(MERGE_CANDIDATES / first.vars.len()).clamp(fewest, most) {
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

    pub fn take_smallest(&mut self) -> Option<View<T>> {
        loop {
            let Reverse((_, place)) = self.by_size.pop()?;
            if let Some(view) = self.views[place].take() {
                return Some(view);
            }
        }
    }

    pub fn views(&self) -> impl Iterator<Item = &View<T>> {
        self.views.iter().flatten()
    }
}

fn cost<T: Table>(first: &View<T>, other: &View<T>) -> f64 {
    let (few, many) = if first.vars.len() < other.vars.len() { (first, other) } else { (other, first) };
    let shared = few.vars.iter().filter(|var| many.vars.binary_search(var).is_ok()).count() as f64;
    let overlap = shared / ((first.vars.len() + other.vars.len()) as f64 - shared);
    log2(other.table.size()) - MERGE_OVERLAP_WEIGHT * overlap
}

/// Exact at powers of 2 and straight between them. The system's logarithm would round differently on other machines.
fn log2(size: usize) -> f64 {
    let whole = size.ilog2();
    f64::from(whole) + size as f64 / (1_u64 << whole) as f64 - 1.0
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A table of which only the size matters.
    #[derive(Clone)]
    struct Sized(usize);

    impl Table for Sized {
        type Example = ();

        fn dimensions(&self) -> (usize, usize) {
            (self.0, 0)
        }

        fn bytes(&self) -> usize {
            0
        }

        fn constant(&self) -> Option<bool> {
            None
        }
    }

    /// The sizes of the pairs in the order in which they are taken.
    fn pairs(tables: &[(usize, &[Var])]) -> Vec<[usize; 2]> {
        let mut pool = Pool::default();
        tables.iter().for_each(|&(size, vars)| pool.add(View::new(Sized(size), vars.into(), &Default::default())));
        std::iter::from_fn(|| pool.take_pair()).map(|pair| pair.map(|view| view.table.0)).collect()
    }

    #[test]
    fn unrelated_tables_go_by_size() {
        assert_eq!(pairs(&[(50, &[0]), (10, &[1]), (40, &[2]), (20, &[3]), (30, &[4])]), [[10, 20], [30, 40]]);
    }

    #[test]
    fn shared_variables_make_up_for_size() {
        assert_eq!(pairs(&[(5, &[0, 1]), (6, &[1, 2]), (900, &[0, 1]), (7, &[3])]), [[5, 900], [6, 7]]);
    }

    #[test]
    fn a_dense_conjunction_grows_by_one_variable_at_a_time() {
        let (mut pool, limits) = (Pool::default(), Default::default());
        for (low, high) in (0..7).flat_map(|high| (0..high).map(move |low| (low, high))) {
            pool.add(View::new(Sized(5), [low, high][..].into(), &limits));
        }
        let mut widths = Vec::new();
        while let Some([first, second]) = pool.take_pair() {
            let vars = crate::logic::union([&first.vars, &second.vars]);
            widths.extend((first.vars.last() != second.vars.last()).then_some(vars.len()));
            pool.add(View::new(Sized(first.table.0 + second.table.0), vars, &limits));
        }
        assert_eq!((widths, pool.len()), (vec![3, 4, 5, 6, 7], 1));
    }

    #[test]
    fn a_huge_table_waits_even_if_it_shares_more() {
        assert_eq!(pairs(&[(5, &[0, 1]), (6, &[1, 2]), (1 << 24, &[0, 1])]), [[5, 6]]);
    }
}
