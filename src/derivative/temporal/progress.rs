//! The derivatives of a temporal formula that looks only ahead, up to the laws of Boolean algebra.
//!
//! An *obligation* is a subformula that is to hold some positions after the letters read. A state is a Boolean function
//! of obligations, kept as a diagram with a further track for each, so there are finitely many. Its derivative puts
//! for each obligation what that asks of the next letter and of the rest: `a U b` becomes `b | a & (a U b)`.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::formula::{Node, Store, Temporal, TemporalClaim};
use crate::base::limits::{Stop, deeper};
use crate::bdd::{Builder, Diagrams, Walk, least_path};
use crate::derivative::arena::Arena;
use crate::derivative::connectives::{and, iff, or};
use crate::derivative::id::Id;
use crate::derivative::nodes::LAST_TRACK;
use crate::search::{Coalgebra, Sparse, Step, bisimulate};

/// The least word with this verdict. The arena only holds the diagrams.
pub fn least_word_by_progression(
    arena: &mut Arena,
    claim: &TemporalClaim,
    accepted: bool,
) -> Result<Option<Sparse>, Stop> {
    let mut machine = Progression {
        arena,
        store: &claim.store,
        obligations: IndexSet::default(),
        diagrams: FxHashMap::default(),
        derivatives: FxHashMap::default(),
        walked: FxHashSet::default(),
        search_bytes: 0,
    };
    let [defined, truth] = claim.conjuncts(accepted).map(|conjunct| machine.at(conjunct, 1));
    let start = and(machine.arena, defined?, truth?)?;
    let Some(paths) = bisimulate(&mut machine, [start, Id::FALSE])? else { return Ok(None) };
    // The Boolean letter comes first, and nothing reads it.
    let mut word = Sparse { letters: 1 + paths.len(), ones: Vec::new() };
    for (letter, ends) in (1..).zip(paths) {
        let ([derivative, state], mut seen) = (ends.map(|end| [end, Id::FALSE]), FxHashSet::default());
        let mut report = |track, bit: bool| word.ones.extend(bit.then_some((letter, track)));
        least_path(&machine, derivative, state, &mut |pair| seen.insert(pair), &mut report);
    }
    Ok(Some(word))
}

struct Progression<'a> {
    arena: &'a mut Arena,
    store: &'a Store,
    /// Each with its distance from the letter that is being read. Their tracks count down from the last one, so that
    /// a newer one is tested first, and a state that gains one shares all of the old diagram.
    obligations: IndexSet<(Temporal, u64), FxBuildHasher>,
    /// The results of [`Progression::at`] and of [`Progression::derivative`].
    diagrams: FxHashMap<(Temporal, u64), Id>,
    derivatives: FxHashMap<Id, Id>,
    walked: FxHashSet<Id>,
    search_bytes: usize,
}

impl Progression<'_> {
    fn work(&mut self) -> Result<(), Stop> {
        let entries = self.obligations.capacity() + self.diagrams.capacity();
        self.arena.hold(self.search_bytes + 32 * entries + 10 * (self.derivatives.capacity() + self.walked.capacity()));
        self.arena.work(3)
    }

    /// The formula at this distance from the letter that is being read, over that letter's bits and obligations.
    fn at(&mut self, formula: Temporal, distance: u64) -> Result<Id, Stop> {
        let key = (formula.without_sign(), distance);
        if let Some(known) = self.diagrams.get(&key) {
            return Ok(known.negated_if(formula.is_negated()));
        }
        self.work()?;
        let diagram = deeper(|| match (self.store.node(formula), distance) {
            (Node::True, _) | (Node::Inside, 0) => Ok(Id::TRUE),
            (&Node::Bit(track), 0) => Ok(self.arena.branch(track, Id::FALSE, Id::TRUE)),
            (&Node::Next(steps, operand), _) => self.at(operand, distance.checked_add(steps).ok_or(Stop::Ids)?),
            (&Node::Until { hold, goal }, 0) => {
                let (later, hold, goal) = (self.at(key.0, 1)?, self.at(hold, 0)?, self.at(goal, 0)?);
                let goes_on = and(self.arena, hold, later)?;
                or(self.arena, goal, goes_on)
            }
            (Node::And(operands), 0 | 1) => operands.iter().try_fold(Id::TRUE, |all, &operand| {
                let operand = self.at(operand, distance)?;
                and(self.arena, all, operand)
            }),
            (&Node::Iff(left, right), 0 | 1) => {
                let (left, right) = (self.at(left, distance)?, self.at(right, distance)?);
                iff(self.arena, left, right)
            }
            (Node::Previous(..) | Node::Since { .. } | Node::Initially(_), _) => unreachable!("it looks only ahead"),
            _ => {
                let number = self.obligations.insert_full(key).0 as u32;
                let track = Some(LAST_TRACK - number).filter(|&track| track > LAST_TRACK / 2).ok_or(Stop::Ids)?;
                Ok(self.arena.branch(track, Id::FALSE, Id::TRUE))
            }
        })?;
        self.diagrams.insert(key, diagram);
        Ok(diagram.negated_if(formula.is_negated()))
    }

    /// The state's first obligation, and what is left of the state if that fails and if it holds.
    fn split_state(&self, state: Id) -> Option<((Temporal, u64), [Id; 2])> {
        let track = self.arena.track(state)?;
        Some((self.obligations[(LAST_TRACK - track) as usize], self.arena.halves(state, track)))
    }

    fn derivative(&mut self, state: Id) -> Result<Id, Stop> {
        let Some(((formula, distance), [low, high])) = self.split_state(state) else { return Ok(state) };
        if let Some(&known) = self.derivatives.get(&state) {
            return Ok(known);
        }
        self.work()?;
        let (low, high) = deeper(|| Ok((self.derivative(low)?, self.derivative(high)?)))?;
        let test = self.at(formula, distance - 1)?;
        let (low, high) = (and(self.arena, !test, low)?, and(self.arena, test, high)?);
        let derivative = or(self.arena, low, high)?;
        self.derivatives.insert(state, derivative);
        Ok(derivative)
    }
}

/// A derivative as a diagram over the letter's tracks alone, with states as its leaves.
impl Diagrams for Progression<'_> {
    type Id = Id;

    fn track(&self, diagram: Id) -> Option<u32> {
        self.arena.track(diagram).filter(|&track| track <= LAST_TRACK / 2)
    }

    fn halves(&self, diagram: Id, track: u32) -> [Id; 2] {
        self.arena.halves(diagram, track)
    }
}

/// The second state of each pair is `false`.
impl Coalgebra for Progression<'_> {
    type State = Id;
    /// A derivative and one of its leaves.
    type Letter = [Id; 2];
    type Output = bool;
    type Stop = Stop;

    fn output(&mut self, mut state: Id) -> Result<bool, Stop> {
        let mut tests = 0;
        while let Some(((formula, _), halves)) = self.split_state(state) {
            state = halves[usize::from(self.store.on_padding(formula) == Some(true))];
            tests += 1;
        }
        self.arena.work(tests / 8)?;
        Ok(state == Id::TRUE)
    }

    fn derivatives(&mut self, [state, _]: [Id; 2], held: usize, out: &mut Vec<Step<Self>>) -> Result<(), Stop> {
        self.search_bytes = held;
        let (derivative, mut walk) = (self.derivative(state)?, Walk::default());
        let mut walked = std::mem::take(&mut self.walked);
        let before = walked.len();
        walk.start([derivative, Id::FALSE]);
        while let Some(pair) = walk.next(self, |[diagram, _]| walked.insert(diagram)) {
            out.push(([derivative, pair[0]], pair));
        }
        self.walked = walked;
        self.arena.work(2 * (self.walked.len() - before))
    }
}
