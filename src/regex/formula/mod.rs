//! Formulas through expressions with projection (Traytel and Nipkow): the slow route to a verdict, which shares only
//! the checked program and the search loop with the engine.
//!
//! A letter is a bit mask with one bit a track. A formula becomes two expressions: the words on which it is defined,
//! and those on which it is true.

mod atoms;
mod relations;
mod translate;

use std::sync::Arc;

use super::alphabet::Letter;
use super::terms::{Term, Terms};
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::{Limits, Stop};
use crate::base::sorts::{Order, Track};
use crate::base::span::Span;
use crate::front::mona::check::program::Program;
use crate::search::{Coalgebra, Pair, Step, bisimulate};
use crate::solve::{Answer, Solution, Statistics};
use crate::word::Word;
use translate::Translator;

/// The refusal of a program that has something that expressions cannot do.
fn out_of_reach(what: &str, place: Option<Span>) -> Error {
    let message = format!("{what} is outside the reach of --strategy regex");
    Error::new(ErrorKind::Unsupported, message, place).help("every other strategy can decide this program").into()
}

/// The least examples of the main formula and of each `verify`. No automaton is built.
pub fn solve(program: &Program, limits: &Arc<Limits>) -> Result<Solution, Error> {
    let mut terms = Terms::new(limits);
    let claims = Translator::new(program, &mut terms).claims()?;
    let free: Vec<_> = (0..).zip(&program.globals).filter(|(_, id)| Some(**id) != program.anchor).collect();
    let tracks = free.iter().map(|(_, id)| program.variable(**id));
    let tracks: Vec<_> = tracks.map(|variable| Track { name: variable.name.clone(), order: variable.order }).collect();
    let masks: Vec<_> = free.iter().map(|&(index, _)| translate::FIRST_TRACK >> index).collect();

    let mut machine = Letters { terms, search_bytes: 0 };
    let mut example = |term| {
        let letters = bisimulate(&mut machine, [term, Term::EMPTY])?;
        Ok::<_, Stop>(letters.map(|letters| spell(&letters, &tracks, &masks)))
    };
    let mut answers = Vec::new();
    for [rejected, accepted] in claims {
        answers.push(Answer {
            counter_example: example(rejected)?,
            satisfying_example: example(accepted)?,
            automaton: None,
        });
    }
    let statistics = Statistics::of_searches(2 * answers.len() as u64, machine.terms.meter.spent());
    Ok(Solution { tracks, answers, exports: Vec::new(), trees: None, statistics })
}

/// Leaves open the bits that no formula can read.
fn spell(letters: &[Letter], tracks: &[Track], masks: &[u64]) -> Word {
    let (mut word, mut placed) = (Word::new(tracks.len()), 0);
    for (index, &letter) in letters.iter().enumerate() {
        for ((bit, track), &mask) in word.push(None).iter_mut().zip(tracks).zip(masks) {
            if (index == 0) == (track.order == Order::Boolean) && placed & mask == 0 {
                *bit = Some(letter & mask != 0);
                placed |= if track.order == Order::First { letter & mask } else { 0 };
            }
        }
    }
    word
}

/// Derivatives by every letter over the tracks that a pair reads.
struct Letters {
    terms: Terms,
    search_bytes: usize,
}

impl Coalgebra for Letters {
    type State = Term;
    type Letter = Letter;
    type Stop = Stop;

    fn accepts(&mut self, state: Term) -> Result<bool, Stop> {
        Ok(self.terms.nullable(state))
    }

    fn derivatives(&mut self, [left, right]: Pair<Self>, held: usize, out: &mut Vec<Step<Self>>) -> Result<(), Stop> {
        let terms = &mut self.terms;
        terms.bytes = terms.bytes + held - std::mem::replace(&mut self.search_bytes, held);
        let (reads, mut letter) = (terms.facts(left).reads | terms.facts(right).reads, 0);
        loop {
            terms.work(1)?;
            let next = [terms.derive(left, letter)?, terms.derive(right, letter)?];
            if out.last().is_none_or(|last| last.1 != next) {
                out.push((letter, next));
            }
            if letter == reads {
                return Ok(());
            }
            letter = letter.wrapping_sub(reads) & reads;
        }
    }
}
