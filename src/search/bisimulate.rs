//! The bisimulation loop, which every verdict on words comes out of.
//!
//! Pairs of states are explored breadth-first, least letter first, and up to equivalence (Hopcroft and Karp). A pair
//! is skipped only when pairs that lesser words lead to relate it already, so the first difference found is the least
//! word. The least word that a state accepts is the least word that tells it from the empty language.

use std::collections::VecDeque;

use super::coalgebra::{Coalgebra, Pair};
use crate::base::limits::bytes_of;

/// The least word on which the outputs of the two states differ, or `None` if they are bisimilar.
pub fn bisimulate<C: Coalgebra>(machine: &mut C, start: Pair<C>) -> Result<Option<Vec<C::Letter>>, C::Stop> {
    if differ(machine, start)? {
        return Ok(Some(Vec::new()));
    }
    let (mut related, mut words) = (Classes::default(), Words { steps: Vec::new() });
    let (mut queue, mut steps) = (VecDeque::new(), Vec::new());
    if related.unite(start.map(Into::into)) {
        queue.push_back((EMPTY_WORD, start));
    }
    while let Some((word, pair)) = queue.pop_front() {
        let queued = queue.capacity() * size_of::<(u32, Pair<C>)>();
        machine.derivatives(pair, queued + bytes_of(&related.parents) + bytes_of(&words.steps), &mut steps)?;
        for (letter, next) in steps.drain(..) {
            if !related.unite(next.map(Into::into)) {
                continue;
            }
            let longer = words.extend(word, letter);
            if differ(machine, next)? {
                return Ok(Some(words.spell(longer)));
            }
            queue.push_back((longer, next));
        }
    }
    Ok(None)
}

fn differ<C: Coalgebra>(machine: &mut C, [left, right]: Pair<C>) -> Result<bool, C::Stop> {
    Ok(machine.output(left)? != machine.output(right)?)
}

const EMPTY_WORD: u32 = u32::MAX;

/// The words that lead to the pairs. Each is an earlier word and one more letter, and is named by its index.
struct Words<L> {
    steps: Vec<(u32, L)>,
}

impl<L: Copy> Words<L> {
    fn extend(&mut self, word: u32, letter: L) -> u32 {
        self.steps.push((word, letter));
        self.steps.len() as u32 - 1
    }

    fn spell(&self, mut word: u32) -> Vec<L> {
        let mut letters = Vec::new();
        while let Some(&(shorter, letter)) = self.steps.get(word as usize) {
            letters.push(letter);
            word = shorter;
        }
        letters.reverse();
        letters
    }
}

/// The equivalence that the pairs so far generate, as a union-find over the numbers of states.
#[derive(Default)]
struct Classes {
    parents: Vec<u32>,
}

impl Classes {
    #[inline]
    fn find(&mut self, mut state: u32) -> u32 {
        if self.parents.len() <= state as usize {
            self.parents.extend(self.parents.len() as u32..=state);
        }
        while self.parents[state as usize] != state {
            let grandparent = self.parents[self.parents[state as usize] as usize];
            self.parents[state as usize] = grandparent;
            state = grandparent;
        }
        state
    }

    /// Joins the classes of two states, and says whether they were apart.
    #[inline]
    fn unite(&mut self, [left, right]: [u32; 2]) -> bool {
        let (left, right) = (self.find(left), self.find(right));
        self.parents[left.max(right) as usize] = left.min(right);
        left != right
    }
}
