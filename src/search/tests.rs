//! The bisimulation loop on explicit machines, against a look at every short word.

use std::convert::Infallible;

use fastrand::Rng;

use super::bisimulate::bisimulate;
use super::coalgebra::{Coalgebra, Pair, Step};

/// A machine over the letters 0 and 1, which counts the pairs that it is asked to derive.
struct Explicit {
    next: Vec<[u32; 2]>,
    accepting: Vec<bool>,
    derived: usize,
}

impl Coalgebra for Explicit {
    type State = u32;
    type Letter = usize;
    type Output = bool;
    type Stop = Infallible;

    fn output(&mut self, state: u32) -> Result<bool, Infallible> {
        Ok(self.accepting[state as usize])
    }

    fn derivatives(&mut self, pair: Pair<Self>, _: usize, out: &mut Vec<Step<Self>>) -> Result<(), Infallible> {
        self.derived += 1;
        out.extend([0, 1].map(|letter| (letter, pair.map(|state| self.next[state as usize][letter]))));
        Ok(())
    }
}

#[test]
fn the_first_difference_is_the_least_word() {
    const STATES: u32 = 7;
    let (mut rng, mut longest, mut bisimilar) = (Rng::with_seed(1), 0, 0);
    for _ in 0..2000 {
        let next = (0..STATES).map(|_| [rng.u32(..STATES), rng.u32(..STATES)]).collect();
        let mut machine = Explicit { next, accepting: (0..STATES).map(|_| rng.u8(..5) == 0).collect(), derived: 0 };
        let accepts = |start, word: &[usize]| {
            machine.accepting[word.iter().fold(start, |state: usize, &letter| machine.next[state][letter] as usize)]
        };
        // Two states that differ do so on a word shorter than the number of states.
        let words = (1..1_usize << STATES).map(|code| (0..code.ilog2()).rev().map(|at| code >> at & 1).collect());
        let least = { words }.find(|word: &Vec<_>| accepts(0, word) != accepts(1, word));
        longest = longest.max(least.as_ref().map_or(0, Vec::len));
        bisimilar += usize::from(least.is_none());
        assert_eq!(bisimulate(&mut machine, [0, 1]), Ok(least));
    }
    assert!(longest >= 4 && bisimilar >= 100, "{longest}, {bisimilar}");
}

#[test]
fn pairs_that_follow_from_others_are_not_derived() {
    // Two cycles with coprime lengths reach all 100 × 101 pairs together.
    let cycle = |start: u32, length: u32| (1..=length).map(move |step| [start + step % length; 2]);
    let next = cycle(0, 100).chain(cycle(100, 101)).collect();
    let mut machine = Explicit { next, accepting: vec![true; 201], derived: 0 };
    assert_eq!(bisimulate(&mut machine, [0, 100]), Ok(None));
    assert_eq!(machine.derived, 200);
}
