//! The one search loop: bisimulation over any kind of derivative.
//!
//! Pairs of states are explored breadth-first, least letter first, and up to equivalence (Hopcroft and Karp). A pair
//! is skipped only when pairs with lesser access words relate it, so the first difference found is the least word:
//! the shortest, and among those the first in letter order. The least accepted word is the least word that tells a
//! state from the empty language.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;

/// A deterministic machine, given by its derivatives.
pub trait Coalgebra {
    type State: Copy + Eq + Hash;
    /// A letter, or enough to recover one afterwards.
    type Letter: Copy;
    /// Why a step can fail.
    type Stop;

    /// Whether the state accepts the empty word.
    fn accepts(&mut self, state: Self::State) -> Result<bool, Self::Stop>;

    /// Appends the pairs that one letter leads to, each with its least letter, in the order of those letters.
    /// A pair that an earlier call gave may be left out, and so may the part of a pair that earlier pairs cover.
    /// `held` is the memory that the search holds, in bytes.
    fn derivatives(&mut self, pair: Pair<Self>, held: usize, out: &mut Vec<Step<Self>>) -> Result<(), Self::Stop>;
}

pub type Pair<C> = [<C as Coalgebra>::State; 2];
pub type Step<C> = (<C as Coalgebra>::Letter, Pair<C>);

/// The least word that one of the two states accepts and the other does not, or `None` if they are bisimilar.
pub fn bisimulate<C: Coalgebra>(machine: &mut C, start: Pair<C>) -> Result<Option<Vec<C::Letter>>, C::Stop> {
    if differ(machine, start)? {
        return Ok(Some(Vec::new()));
    }
    let mut classes = Classes { index: FxHashMap::default(), parent: Vec::new() };
    let mut trail: Vec<(Option<u32>, C::Letter)> = Vec::new();
    let mut queue = VecDeque::new();
    let mut steps = Vec::new();
    if classes.unite(start) {
        queue.push_back((None, start));
    }
    while let Some((origin, pair)) = queue.pop_front() {
        let held = trail.capacity() * (size_of::<Step<C>>() + 8) + classes.index.capacity() * size_of::<Pair<C>>() * 2;
        machine.derivatives(pair, held, &mut steps)?;
        for (letter, next) in steps.drain(..) {
            if !classes.unite(next) {
                continue;
            }
            let here = Some(trail.len() as u32);
            trail.push((origin, letter));
            if differ(machine, next)? {
                let back = std::iter::successors(here, |&step| trail[step as usize].0);
                let mut word: Vec<_> = back.map(|step| trail[step as usize].1).collect();
                word.reverse();
                return Ok(Some(word));
            }
            queue.push_back((here, next));
        }
    }
    Ok(None)
}

fn differ<C: Coalgebra>(machine: &mut C, [left, right]: Pair<C>) -> Result<bool, C::Stop> {
    Ok(machine.accepts(left)? != machine.accepts(right)?)
}

/// Union-find over the states met so far.
struct Classes<S> {
    index: FxHashMap<S, u32>,
    parent: Vec<u32>,
}

impl<S: Eq + Hash> Classes<S> {
    fn find(&mut self, state: S) -> u32 {
        let fresh = self.parent.len() as u32;
        let mut at = *self.index.entry(state).or_insert(fresh);
        if at == fresh {
            self.parent.push(fresh);
        }
        while self.parent[at as usize] != at {
            let grandparent = self.parent[self.parent[at as usize] as usize];
            self.parent[at as usize] = grandparent;
            at = grandparent;
        }
        at
    }

    /// Joins the classes of two states, and says whether they were apart.
    fn unite(&mut self, pair: [S; 2]) -> bool {
        let [left, right] = pair.map(|state| self.find(state));
        self.parent[left.max(right) as usize] = left.min(right);
        left != right
    }
}
