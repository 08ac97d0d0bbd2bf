//! The least words of a program's expressions, by the bisimulation loop over their derivatives.

use std::sync::Arc;

use super::translate::{FIRST_TRACK, Translator};
use crate::base::error::Error;
use crate::base::limits::{Limits, Stop};
use crate::base::sorts::{Order, Track};
use crate::front::mona::check::program::Program;
use crate::regex::alphabet::Letter;
use crate::regex::terms::{Term, Terms};
use crate::search::{Coalgebra, Pair, Step, bisimulate};
use crate::word::Word;

pub struct Examples {
    pub tracks: Vec<Track>,
    /// The least rejected and the least accepted word of the main formula, then of each `verify`.
    pub words: Vec<[Option<Word>; 2]>,
    pub work: u64,
}

pub fn least_examples(program: &Program, limits: &Arc<Limits>) -> Result<Examples, Error> {
    let mut terms = Terms::new(limits);
    let claims = Translator::new(program, &mut terms).claims()?;
    let free: Vec<_> = (0..).zip(&program.globals).filter(|(_, id)| Some(**id) != program.anchor).collect();
    let tracks = free.iter().map(|(_, id)| program.variable(**id));
    let tracks: Vec<_> = tracks.map(|variable| Track { name: variable.name.clone(), order: variable.order }).collect();
    let masks: Vec<_> = free.iter().map(|&(index, _)| FIRST_TRACK >> index).collect();

    let mut machine = Letters { terms, search_bytes: 0 };
    let mut example = |term| {
        let letters = bisimulate(&mut machine, [term, Term::EMPTY])?;
        Ok::<_, Stop>(letters.map(|letters| spell(&letters, &tracks, &masks)))
    };
    let mut words = Vec::new();
    for [rejected, accepted] in claims {
        words.push([example(rejected)?, example(accepted)?]);
    }
    Ok(Examples { tracks, words, work: machine.terms.meter.spent() })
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
    type Output = bool;
    type Stop = Stop;

    fn output(&mut self, state: Term) -> Result<bool, Stop> {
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
