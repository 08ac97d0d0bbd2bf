//! Brzozowski's derivative, extended to projection (Traytel and Nipkow).

use rustc_hash::FxHashSet;

use super::alphabet::Letter;
use super::terms::{Node, Term, Terms};
use crate::base::limits::{Stop, deeper};

impl Terms {
    /// The words `w` such that the term has `letter` followed by `w`.
    pub fn derive(&mut self, term: Term, letter: Letter) -> Result<Term, Stop> {
        let when = |holds| if holds { Term::EPSILON } else { Term::EMPTY };
        match *self.node(term) {
            Node::Empty | Node::Epsilon => return Ok(Term::EMPTY),
            Node::Class(class) => return Ok(when(self.alphabet.contains(class, letter))),
            Node::Bits { ones, zeros } => return Ok(when(letter & (ones | zeros) == ones)),
            _ => {}
        }
        let letter = letter & self.facts(term).reads;
        if let Some(&known) = self.derivatives.get(&(term, letter)) {
            return Ok(known);
        }
        self.work(2)?;
        let derivative = deeper(|| self.derive_compound(term, letter))?;
        self.derivatives.insert((term, letter), derivative);
        Ok(derivative)
    }

    fn derive_compound(&mut self, term: Term, letter: Letter) -> Result<Term, Stop> {
        Ok(match self.node(term).clone() {
            Node::Repeat { body, min, max } => {
                let (round, rest) = (self.derive(body, letter)?, self.after_round(body, min, max));
                self.concat(round, rest)
            }
            Node::Not(operand) => {
                let operand = self.derive(operand, letter)?;
                self.not(operand)
            }
            Node::And(operands) => {
                let mut derivatives = Vec::with_capacity(operands.len());
                for &operand in operands.iter() {
                    match self.derive(operand, letter)? {
                        Term::EMPTY => return Ok(Term::EMPTY),
                        derivative => derivatives.push(derivative),
                    }
                }
                self.and(derivatives)
            }
            Node::Project { track, body, pads } => {
                let body = self.derive_either(body, letter, track)?;
                self.project(track, body, pads)?
            }
            _ => self.derive_sum(term, letter)?,
        })
    }

    /// Unions and concatenations in one pass, so that a tail which many summands share is derived once.
    fn derive_sum(&mut self, term: Term, letter: Letter) -> Result<Term, Stop> {
        let (mut pending, mut tails, mut summands) = (vec![term], FxHashSet::default(), Vec::new());
        while let Some(term) = pending.pop() {
            self.work(1)?;
            match *self.node(term) {
                Node::Or(ref operands) => pending.extend_from_slice(operands),
                Node::Concat(first, second) => {
                    let head = self.derive(first, letter)?;
                    summands.push(self.concat(head, second));
                    if self.nullable(first) && tails.insert(second) {
                        pending.push(second);
                    }
                }
                _ => summands.push(self.derive(term, letter)?),
            }
        }
        Ok(self.or(summands))
    }

    /// The derivative by a letter with either bit on `track`.
    fn derive_either(&mut self, term: Term, letter: Letter, track: u64) -> Result<Term, Stop> {
        let both = [self.derive(term, letter & !track)?, self.derive(term, letter | track)?];
        Ok(self.or(both))
    }

    /// See [`Node::Project`]. With `pads`, padding must not change whether the body has a word.
    pub fn project(&mut self, track: u64, body: Term, pads: bool) -> Result<Term, Stop> {
        let mut projections = self.alternatives(body);
        for body in &mut projections {
            if self.facts(*body).mentions & track != 0 {
                *body = self.projection(track, *body, pads)?;
            }
        }
        Ok(self.or(projections))
    }

    /// Whether some run of padding letters, with any bits on `track`, makes the body nullable. This is the right
    /// quotient by those runs, taken at the empty word.
    fn padding_completes(&mut self, track: u64, body: Term) -> Result<bool, Stop> {
        let (mut pending, mut reached) = (vec![body], FxHashSet::from_iter([body]));
        while let Some(body) = pending.pop() {
            self.work(2)?;
            match self.find(&Node::Project { track, body, pads: true }) {
                Some(known) if self.nullable(known) => return Ok(true),
                Some(_) => {}
                None if self.nullable(body) => return Ok(true),
                None => {
                    let next = self.derive_either(body, 0, track)?;
                    pending.extend(self.alternatives(next).into_iter().filter(|&next| reached.insert(next)));
                }
            }
        }
        for body in reached {
            self.make(Node::Project { track, body, pads: true });
        }
        Ok(false)
    }

    fn projection(&mut self, track: u64, body: Term, pads: bool) -> Result<Term, Stop> {
        let node = Node::Project { track, body, pads };
        if let Some(known) = self.find(&node) {
            return Ok(known);
        }
        let completes = pads && self.padding_completes(track, body)?;
        let term = self.make(node);
        if completes {
            self.set_nullable(term);
        }
        Ok(term)
    }
}
