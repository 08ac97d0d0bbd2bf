//! Iterative deepening: the order of search for short words of wide states.
//!
//! The derivative of n independent conjuncts has 2ⁿ leaves, so a breadth-first search never gets past its first
//! letter. This search does not combine them. It fixes the word's length, chooses one bit at a time, 0 first, and moves
//! each operand of the state's Boolean structure along on its own. It backs up as soon as too many operands can no
//! longer accept, and jumps over the bits that the failed operands did not read. So it finds the least word, but it can
//! never show that there is none.

use std::collections::BTreeSet;

use super::gates::{Gates, ROOT};
use super::look_ahead::LookAhead;
use super::symbolic::{Sparse, Symbolic};
use crate::base::limits::{Stop, deeper};

/// About what the search holds for each operand: its start, its place and its entry in the agenda.
const BYTES_PER_OPERAND: usize = 64;

/// The least word of one letter or more that the state accepts. It runs until it finds one or is stopped.
/// `look_ahead` is the work that may go into showing that an operand has failed before the word's end.
pub fn deepen<M: Symbolic>(machine: &mut M, state: M::Id, look_ahead: u64) -> Result<Sparse, Stop> {
    let mut search = Deepening {
        machine,
        gates: Gates::new(),
        operands: Vec::new(),
        places: Vec::new(),
        agenda: BTreeSet::new(),
        look_ahead: LookAhead::new(look_ahead),
        letters: 0,
    };
    search.take_apart(state, ROOT)?;
    loop {
        search.letters += 1;
        if let Some(word) = search.least_of_this_length()? {
            return Ok(word);
        }
    }
}

/// How far an operand has got: the letter that it is reading, and what is left of its diagram for that letter.
#[derive(Clone, Copy)]
struct Place<Id> {
    letter: usize,
    diagram: Id,
}

/// A bit that was chosen, with all that is needed to take it back.
struct Choice<Id> {
    letter: usize,
    track: u32,
    bit: bool,
    /// The operands that read the bit, each with its place before it did.
    readers: Vec<(usize, Place<Id>)>,
    /// The log of the failures that the bit caused.
    failures: Vec<usize>,
    /// Once the bit is 1: the operands that together ruled out 0.
    culprits: Vec<usize>,
}

struct Deepening<'a, M: Symbolic> {
    machine: &'a mut M,
    gates: Gates,
    /// Each operand's start, and the gate that it is an input of.
    operands: Vec<(M::Id, usize)>,
    places: Vec<Place<M::Id>>,
    /// The letter and track that each live operand reads next, with that operand.
    agenda: BTreeSet<(usize, u32, usize)>,
    look_ahead: LookAhead,
    /// The length of the words that are being tried.
    letters: usize,
}

impl<M: Symbolic> Deepening<'_, M> {
    /// Makes the state an input of `gate`: a junction as a gate of its own, and anything else as an operand.
    fn take_apart(&mut self, state: M::Id, gate: usize) -> Result<(), Stop> {
        self.report_memory();
        self.machine.work(1)?;
        let Some((junction, inputs)) = self.machine.junction(state) else {
            self.operands.push((state, gate));
            return Ok(());
        };
        let gate = self.gates.add(gate, junction, inputs);
        (0..inputs).try_for_each(|index| deeper(|| self.take_apart(self.machine.operand(state, index), gate)))
    }

    fn report_memory(&mut self) {
        self.machine.hold(self.look_ahead.bytes() + self.gates.bytes() + BYTES_PER_OPERAND * self.operands.len());
    }

    fn least_of_this_length(&mut self) -> Result<Option<Sparse>, Stop> {
        if !self.start()? {
            return Ok(None);
        }
        let mut choices = Vec::new();
        loop {
            let mut choice = if self.gates.root_has_failed() {
                let Some(choice) = self.back_up(&mut choices)? else { return Ok(None) };
                Choice { bit: true, ..choice }
            } else {
                let Some(choice) = self.next_choice() else { break };
                choice
            };
            for &(operand, Place { letter, diagram }) in &choice.readers {
                let diagram = self.machine.halves(diagram, choice.track)[usize::from(choice.bit)];
                self.advance(operand, Place { letter, diagram }, &mut choice.failures)?;
            }
            choices.push(choice);
        }
        let ones = choices.iter().filter(|choice| choice.bit).map(|choice| (choice.letter, choice.track));
        Ok(Some(Sparse { letters: self.letters, ones: ones.collect() }))
    }

    /// Puts every operand before the first letter, and says whether a word of this length is still possible.
    fn start(&mut self) -> Result<bool, Stop> {
        self.report_memory();
        self.gates.undo_all();
        self.agenda.clear();
        self.places.clear();
        for operand in 0..self.operands.len() {
            let place = Place { letter: 0, diagram: self.machine.derivative(self.operands[operand].0)? };
            self.places.push(place);
            self.advance(operand, place, &mut Vec::new())?;
            if self.gates.root_has_failed() {
                // This operand is the likeliest to rule out the next length too.
                self.operands.swap(0, operand);
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A 0 for the first bit that some operand is waiting for.
    fn next_choice(&mut self) -> Option<Choice<M::Id>> {
        let &(letter, track, _) = self.agenda.first()?;
        let mut readers = Vec::new();
        while let Some(&(_, _, operand)) = self.agenda.first().filter(|next| (next.0, next.1) == (letter, track)) {
            self.agenda.pop_first();
            readers.push((operand, self.places[operand]));
        }
        Some(Choice { letter, track, bit: false, readers, failures: Vec::new(), culprits: Vec::new() })
    }

    /// Undoes choices up to the last 0 that a culprit of the failure read, and gives that one.
    fn back_up(&mut self, choices: &mut Vec<Choice<M::Id>>) -> Result<Option<Choice<M::Id>>, Stop> {
        let mut culprits = self.gates.culprits();
        while let Some(mut choice) = choices.pop() {
            self.gates.undo(&mut choice.failures);
            let matters = choice.readers.iter().any(|reader| culprits.contains(&reader.0));
            let flips = matters && !choice.bit;
            for &(operand, before) in &choice.readers {
                let now = std::mem::replace(&mut self.places[operand], before);
                if let Some(track) = self.machine.track(now.diagram) {
                    self.agenda.remove(&(now.letter, track, operand));
                }
                if !flips {
                    self.agenda.insert((choice.letter, choice.track, operand));
                }
            }
            if flips {
                self.machine.work(culprits.len())?;
                return Ok(Some(Choice { culprits: culprits.into_iter().collect(), ..choice }));
            } else if matters {
                culprits.extend(choice.culprits);
            }
        }
        Ok(None)
    }

    /// Moves an operand from `place` on to the next bit that it tests, or makes it fail.
    fn advance(&mut self, operand: usize, mut place: Place<M::Id>, failures: &mut Vec<usize>) -> Result<(), Stop> {
        let machine = &mut *self.machine;
        machine.work(4)?;
        while machine.track(place.diagram).is_none()
            && !machine.is_constant(place.diagram)
            && place.letter + 1 < self.letters
        {
            machine.work(1)?;
            place = Place { letter: place.letter + 1, diagram: machine.derivative(place.diagram)? };
        }
        if self.look_ahead.rules_out(machine, place.diagram, self.letters - 1 - place.letter)? {
            self.gates.fail(operand, self.operands[operand].1, failures);
        } else {
            self.agenda.extend(machine.track(place.diagram).map(|track| (place.letter, track, operand)));
        }
        self.places[operand] = place;
        Ok(())
    }
}
