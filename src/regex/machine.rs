//! What the four methods share: each is a [`Construction`], and a [`Machine`] makes it a [`Coalgebra`].

use rustc_hash::FxHashMap;

use super::alphabet::Letter;
use super::terms::{Term, Terms};
use crate::base::limits::Stop;
use crate::search::{Coalgebra, Pair, Step, bisimulate};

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

pub struct Machine<'a> {
    terms: &'a mut Terms,
    construction: Box<dyn Construction>,
    /// The letters to try where these classes are tested.
    letters: FxHashMap<Vec<u32>, Vec<Letter>>,
    search_bytes: usize,
}

impl<'a> Machine<'a> {
    pub fn new(terms: &'a mut Terms, construction: Box<dyn Construction>) -> Machine<'a> {
        Machine { terms, construction, letters: FxHashMap::default(), search_bytes: 0 }
    }

    pub fn matches(&mut self, term: Term, word: &str) -> Result<bool, Stop> {
        let mut state = self.construction.start(self.terms, term)?;
        let mut known = FxHashMap::default();
        for character in word.chars() {
            let key = (state, self.terms.alphabet.letter_of(character));
            state = match known.get(&key) {
                Some(&next) => next,
                None => {
                    let moves = self.construction.moves(self.terms, state)?;
                    let next = self.derive(state, &moves, key.1)?;
                    known.insert(key, next);
                    next
                }
            };
        }
        self.output(state)
    }

    /// The least word of just one side, or with `implies` of just the left side. `R ⊆ S` is `R | S = S`.
    pub fn difference(&mut self, [left, right]: [Term; 2], implies: bool) -> Result<Option<String>, Stop> {
        let (left, right) = (self.construction.start(self.terms, left)?, self.construction.start(self.terms, right)?);
        let left = if implies { self.construction.union(self.terms, [left, right]) } else { left };
        let word = bisimulate(self, [left, right])?;
        Ok(word.map(|word| word.iter().map(|&letter| self.terms.alphabet.characters[letter as usize]).collect()))
    }

    fn derive(&mut self, state: State, moves: &[Move], letter: Letter) -> Result<State, Stop> {
        self.terms.work(moves.len() + 1)?;
        let taken =
            moves.iter().filter(|step| self.terms.alphabet.contains(step.0, letter)).map(|step| step.1).collect();
        self.construction.derive(self.terms, state, letter, taken)
    }
}

impl Coalgebra for Machine<'_> {
    type State = State;
    type Letter = Letter;
    type Output = bool;
    type Stop = Stop;

    fn output(&mut self, state: State) -> Result<bool, Stop> {
        Ok(self.construction.accepts(self.terms, state))
    }

    fn derivatives(&mut self, [left, right]: Pair<Self>, held: usize, out: &mut Vec<Step<Self>>) -> Result<(), Stop> {
        self.terms.bytes = self.terms.bytes + held - std::mem::replace(&mut self.search_bytes, held);
        let moves = [self.construction.moves(self.terms, left)?, self.construction.moves(self.terms, right)?];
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
