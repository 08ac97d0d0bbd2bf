//! Formulas as a [`Coalgebra`]: the least word that a formula accepts, without tabulating it.
//!
//! Against the empty language the search works up to congruence: a disjunct that a lesser word has reached is dropped
//! from every later state, so a quantifier near the root costs its nondeterministic size and no subset construction.

use rustc_hash::FxHashSet;

use super::arena::{Arena, Form, Id};
use crate::base::limits::{Stop, deeper};
use crate::bdd::PairMap;
use crate::search::{Coalgebra, Step, bisimulate};

/// A word as the places of its ones: the number of letters, then each one's letter and track.
#[derive(Clone, Debug, Default)]
pub struct Sparse {
    pub letters: usize,
    pub ones: Vec<(usize, u32)>,
}

struct Explorer<'a> {
    arena: &'a mut Arena,
    /// The pairs of diagrams that were walked.
    walked: PairMap,
    /// The disjuncts that were reached, each with the conjunction around it.
    reached: PairMap,
}

/// The pair of diagrams that a letter was read by, and the pair of leaves that it led to.
type Letter = [[Id; 2]; 2];

impl Coalgebra for Explorer<'_> {
    type State = Id;
    type Letter = Letter;
    type Stop = Stop;

    fn accepts(&mut self, state: Id) -> Result<bool, Stop> {
        self.arena.accepts(state)
    }

    fn derivatives(&mut self, [left, right]: [Id; 2], held: usize, out: &mut Vec<Step<Self>>) -> Result<(), Stop> {
        self.arena.user_bytes = held + self.walked.bytes() + self.reached.bytes();
        let diagrams = [self.arena.derive(left)?, self.arena.derive(right)?];
        let mut stack = vec![diagrams];
        while let Some(pair) = stack.pop() {
            if pair[0] == pair[1] || self.walked.get(pair[0].0, pair[1].0).is_some() {
                continue;
            }
            self.arena.work(2)?;
            self.walked.insert(pair[0].0, pair[1].0, 0);
            match halves(self.arena, pair) {
                Some((_, [low, high])) => stack.extend([high, low]),
                None if pair[1] == Id::FALSE => out.push(([diagrams, pair], [self.unreached(pair[0])?, Id::FALSE])),
                None => out.push(([diagrams, pair], pair)),
            }
        }
        Ok(())
    }
}

impl Explorer<'_> {
    /// The state without those disjuncts of its widest disjunction that were reached before.
    fn unreached(&mut self, state: Id) -> Result<Id, Stop> {
        let mut conjuncts = self.arena.conjuncts(state);
        let width = |&id: &Id| match self.arena.form(id) {
            Form::And { start, end } => end - start,
            _ => 1,
        };
        let widest = (0..conjuncts.len()).max_by_key(|&at| width(&conjuncts[at])).unwrap_or(0);
        let cases = self.arena.conjuncts(!conjuncts.swap_remove(widest));
        self.arena.work(2 + (conjuncts.len() + cases.len()) / 2)?;
        let from = self.arena.stack.len();
        self.arena.stack.extend(conjuncts);
        let context = self.arena.conjoin(from);
        for case in &cases {
            if self.reached.get(context.0, case.0).is_none() {
                self.reached.insert(context.0, case.0, 0);
                self.arena.stack.push(*case);
            }
        }
        let none_of_them = self.arena.conjoin(from);
        self.arena.and(context, !none_of_them)
    }
}

/// The first track that either diagram tests, with the low pair and the high pair.
fn halves(arena: &Arena, pair: [Id; 2]) -> Option<(u32, [[Id; 2]; 2])> {
    let track = pair.iter().filter_map(|&id| arena.track(id)).min()?;
    let [left, right] = pair.map(|id| arena.halves(id, track));
    Some((track, [[left[0], right[0]], [left[1], right[1]]]))
}

impl Arena {
    /// The least word of one letter or more that the formula accepts.
    pub fn least_word(&mut self, formula: Id) -> Result<Option<Sparse>, Stop> {
        let start = self.sides(formula)?.map(|side| self.start(side));
        let mut explorer = Explorer { arena: self, walked: PairMap::default(), reached: PairMap::default() };
        let Some(letters) = bisimulate(&mut explorer, start)? else { return Ok(None) };
        let mut word = Sparse { letters: letters.len(), ones: Vec::new() };
        for (index, [diagrams, leaves]) in letters.into_iter().enumerate() {
            self.least_path(diagrams, leaves, &mut FxHashSet::default(), &mut |track| word.ones.push((index, track)));
        }
        Ok(Some(word))
    }

    /// Two formulas that differ on just the words that this one accepts: the sides of an exclusive or, if it has one.
    fn sides(&mut self, formula: Id) -> Result<[Id; 2], Stop> {
        let mut conjuncts = self.conjuncts(formula);
        let sides = conjuncts.iter().enumerate().find_map(|(at, &id)| match self.form(id) {
            Form::Iff(left, right) => Some((at, left, right.negated_if(!id.is_negated()))),
            _ => None,
        });
        let Some((at, left, right)) = sides else { return Ok([formula, Id::FALSE]) };
        conjuncts.swap_remove(at);
        let from = self.stack.len();
        self.stack.extend(conjuncts);
        let context = self.conjoin(from);
        Ok([self.and(context, left)?, self.and(context, right)?])
    }

    /// Reports the ones on the least path from a pair of diagrams to a pair of leaves, if there is such a path.
    fn least_path(&self, at: [Id; 2], to: [Id; 2], misses: &mut FxHashSet<[Id; 2]>, one: &mut impl FnMut(u32)) -> bool {
        let Some((track, [low, high])) = halves(self, at) else { return at == to };
        if low == to {
            return true;
        }
        if !misses.insert(at) {
            return false;
        }
        deeper(|| {
            self.least_path(low, to, misses, one) || (self.least_path(high, to, misses, one) && (one(track), true).1)
        })
    }
}

pub fn least_word(arena: &mut Arena, formula: Id) -> Result<Option<Sparse>, Stop> {
    arena.least_word(formula)
}
