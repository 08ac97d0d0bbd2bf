//! The two constructions whose states are expressions.

use rustc_hash::FxHashSet;

use super::alphabet::Letter;
use super::machine::{Construction, Move, State};
use super::terms::{Node, Term, Terms};
use crate::base::limits::Stop;

#[derive(Clone, Copy, PartialEq)]
pub enum Derivatives {
    /// A state is one derivative.
    Brzozowski,
    /// A state is a set of Antimirov's partial derivatives, kept as their union. It knows no `&` or `~`.
    Partial,
}

impl Construction for Derivatives {
    fn start(&mut self, _: &mut Terms, term: Term) -> Result<State, Stop> {
        Ok(term.0)
    }

    fn union(&mut self, terms: &mut Terms, states: [State; 2]) -> State {
        terms.or(states.map(Term)).0
    }

    fn accepts(&self, terms: &Terms, state: State) -> bool {
        terms.nullable(Term(state))
    }

    /// Antimirov's linear form: each class that can come first, with the expression that must follow it. Brzozowski's
    /// method needs only the classes.
    fn moves(&mut self, terms: &mut Terms, state: State) -> Result<Vec<Move>, Stop> {
        let is_partial = *self == Derivatives::Partial;
        let (mut pending, mut seen, mut moves) = (vec![(Term(state), Term::EPSILON)], FxHashSet::default(), Vec::new());
        while let Some((term, then)) = pending.pop() {
            terms.work(1)?;
            match *terms.node(term) {
                Node::Empty | Node::Epsilon => {}
                Node::Class(class) => moves.push((class, then.0)),
                _ if !seen.insert((term, then)) => {}
                Node::Concat(first, second) => {
                    pending.push((first, if is_partial { terms.concat(second, then) } else { then }));
                    pending.extend(terms.nullable(first).then_some((second, then)));
                }
                Node::Repeat { body, min, max } if is_partial => {
                    let rest = terms.after_round(body, min, max);
                    pending.push((body, terms.concat(rest, then)));
                }
                Node::Repeat { body, .. } | Node::Not(body) => pending.push((body, then)),
                Node::Or(ref operands) | Node::And(ref operands) => {
                    pending.extend(operands.iter().map(|&operand| (operand, then)));
                }
                Node::Bits { .. } | Node::Project { .. } => unreachable!("patterns have no tracks"),
            }
        }
        Ok(moves)
    }

    fn derive(&mut self, terms: &mut Terms, state: State, letter: Letter, taken: Vec<u32>) -> Result<State, Stop> {
        Ok(match self {
            Derivatives::Brzozowski => terms.derive(Term(state), letter)?.0,
            Derivatives::Partial => terms.or(taken.into_iter().map(Term)).0,
        })
    }
}
