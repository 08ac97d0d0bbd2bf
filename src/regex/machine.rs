//! What the four methods share: each is a [`Construction`], and a [`Machine`] makes it a [`Coalgebra`].

use rustc_hash::FxHashMap;

use super::alphabet::Letter;
use super::terms::{Term, Terms};
use crate::base::limits::Stop;
use crate::search::{Coalgebra, Pair, Step};

pub type State = u32;

/// A class that the next character is tested against, and the construction's own note of what follows then.
pub type Move = (u32, u32);

/// A way to make a deterministic automaton of an expression, state by state.
pub trait Construction {
    fn start(&mut self, terms: &mut Terms, term: Term) -> Result<State, Stop>;

    fn union(&mut self, terms: &mut Terms, states: [State; 2]) -> State;

    fn accepts(&self, terms: &Terms, state: State) -> bool;

    /// Letters that these moves' classes do not tell apart have the same derivative.
    fn moves(&mut self, terms: &mut Terms, state: State) -> Result<Vec<Move>, Stop>;

    /// The derivative by `letter`, given the notes of the moves whose class has it.
    fn derive(&mut self, terms: &mut Terms, state: State, letter: Letter, taken: Vec<u32>) -> Result<State, Stop>;
}

pub struct Machine {
    pub terms: Terms,
    construction: Box<dyn Construction>,
    /// The letters to try where these classes are tested.
    letters: FxHashMap<Vec<u32>, Vec<Letter>>,
    /// The results of [`Machine::after`].
    transitions: FxHashMap<(State, Letter), State>,
    search_bytes: usize,
}

impl Machine {
    pub fn new(terms: Terms, construction: Box<dyn Construction>) -> Machine {
        Machine {
            terms,
            construction,
            letters: FxHashMap::default(),
            transitions: FxHashMap::default(),
            search_bytes: 0,
        }
    }

    pub fn start(&mut self, term: Term) -> Result<State, Stop> {
        self.construction.start(&mut self.terms, term)
    }

    /// Two states that differ on the words of just one side, or with `implies` of just the left side. `R ⊆ S` is
    /// `R | S = S`.
    pub fn start_pair(&mut self, [left, right]: [Term; 2], implies: bool) -> Result<[State; 2], Stop> {
        let (left, right) = (self.start(left)?, self.start(right)?);
        Ok([if implies { self.construction.union(&mut self.terms, [left, right]) } else { left }, right])
    }

    pub fn after(&mut self, state: State, letter: Letter) -> Result<State, Stop> {
        if let Some(&next) = self.transitions.get(&(state, letter)) {
            return Ok(next);
        }
        let moves = self.construction.moves(&mut self.terms, state)?;
        let next = self.derive(state, &moves, letter)?;
        self.transitions.insert((state, letter), next);
        Ok(next)
    }

    fn derive(&mut self, state: State, moves: &[Move], letter: Letter) -> Result<State, Stop> {
        self.terms.work(moves.len() + 1)?;
        let taken =
            moves.iter().filter(|step| self.terms.alphabet.contains(step.0, letter)).map(|step| step.1).collect();
        self.construction.derive(&mut self.terms, state, letter, taken)
    }
}

impl Coalgebra for Machine {
    type State = State;
    type Letter = Letter;
    type Output = bool;
    type Stop = Stop;

    fn output(&mut self, state: State) -> Result<bool, Stop> {
        Ok(self.construction.accepts(&self.terms, state))
    }

    fn derivatives(&mut self, [left, right]: Pair<Self>, held: usize, out: &mut Vec<Step<Self>>) -> Result<(), Stop> {
        self.terms.bytes = self.terms.bytes + held - std::mem::replace(&mut self.search_bytes, held);
        let moves = [self.construction.moves(&mut self.terms, left)?, self.construction.moves(&mut self.terms, right)?];
        let mut classes: Vec<u32> = moves.iter().flatten().map(|step| step.0).collect();
        classes.sort_unstable();
        classes.dedup();
        if !self.letters.contains_key(&classes) {
            let letters = self.terms.alphabet.letters_for(&classes, &mut self.terms.meter)?;
            self.terms.bytes += 128 + size_of_val(&classes[..]) + size_of_val(&letters[..]);
            self.letters.insert(classes.clone(), letters);
        }
        for letter in self.letters[&classes].clone() {
            out.push((letter, [self.derive(left, &moves[0], letter)?, self.derive(right, &moves[1], letter)?]));
        }
        Ok(())
    }
}
