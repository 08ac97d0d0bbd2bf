//! The bisimulation loop, which every verdict on words comes out of.
//!
//! Pairs of states are explored breadth-first, least letter first, and up to equivalence (Hopcroft and Karp). A pair
//! is skipped only when pairs that lesser words lead to relate it already, so the first difference found is the least
//! word. The least word that a state accepts is the least word that tells it from the empty language.

use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Break, Continue};

use super::coalgebra::{Coalgebra, Pair, Step};
use crate::base::limits::bytes_of;

/// The least word on which the outputs of two states differ, or `None` if they are bisimilar.
pub type Witness<C> = Option<Vec<<C as Coalgebra>::Letter>>;

pub fn bisimulate<C: Coalgebra>(machine: &mut C, start: Pair<C>) -> Result<Witness<C>, C::Stop> {
    let mut bisimulation = Bisimulation::new(start);
    loop {
        if let Break(witness) = bisimulation.step(machine)? {
            return Ok(witness);
        }
    }
}

/// The loop's state, for a caller that lets several loops take turns.
pub struct Bisimulation<C: Coalgebra> {
    related: Classes,
    words: Words<C::Letter>,
    queue: VecDeque<(u32, Pair<C>)>,
    steps: Vec<Step<C>>,
}

impl<C: Coalgebra> Bisimulation<C> {
    pub fn new(start: Pair<C>) -> Bisimulation<C> {
        let mut related = Classes::default();
        let queue = related.unite(start.map(Into::into)).then_some((EMPTY_WORD, start)).into_iter().collect();
        Bisimulation { related, words: Words { steps: Vec::new() }, queue, steps: Vec::new() }
    }

    /// Takes the derivatives of one pair. After an error it cannot go on.
    #[inline]
    pub fn step(&mut self, machine: &mut C) -> Result<ControlFlow<Witness<C>>, C::Stop> {
        let Bisimulation { related, words, queue, steps } = self;
        let Some((word, pair)) = queue.pop_front() else { return Ok(Break(None)) };
        if word == EMPTY_WORD && differ(machine, pair)? {
            return Ok(Break(Some(Vec::new())));
        }
        let queued = queue.capacity() * size_of::<(u32, Pair<C>)>();
        machine.derivatives(pair, queued + bytes_of(&related.parents) + bytes_of(&words.steps), steps)?;
        for (letter, next) in steps.drain(..) {
            if !related.unite(next.map(Into::into)) {
                continue;
            }
            let longer = words.extend(word, letter);
            if differ(machine, next)? {
                return Ok(Break(Some(words.spell(longer))));
            }
            queue.push_back((longer, next));
        }
        Ok(Continue(()))
    }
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
