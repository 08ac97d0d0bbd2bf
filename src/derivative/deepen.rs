//! Short examples of wide formulas, by iterative deepening.
//!
//! The derivative of n independent conjuncts has 2^n leaves, so a breadth-first search drowns in its first letter.
//! This search never combines them. It fixes the length, chooses one bit at a time, 0 first, and moves each operand
//! of the root's Boolean structure along on its own, backing up as soon as too many of them can no longer accept in
//! the letters that remain. It jumps back over the bits that the failed operands did not read. It finds the least word, but can never show that there is none.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::arena::{Arena, Form, Id};
use super::explore::Sparse;
use crate::base::limits::{Stop, deeper};
use crate::bdd::PairMap;

/// A conjunction or disjunction, which fails when more than `tolerance` operands do.
struct Gate {
    parent: Option<usize>,
    tolerance: usize,
    failed: Vec<Input>,
}

#[derive(Clone, Copy)]
enum Input {
    Operand(usize),
    Gate(usize),
}

/// An operand's place: a diagram within a letter.
#[derive(Clone, Copy)]
struct Place {
    letter: usize,
    at: Id,
}

/// A bit that was chosen, with the operands that read it and the gates in which one failed.
struct Choice {
    letter: usize,
    track: u32,
    bit: bool,
    readers: Vec<(usize, Place)>,
    failures: Vec<usize>,
    /// Once the bit is 1: the operands that together ruled out 0.
    culprits: Vec<usize>,
}

struct Deepener<'a> {
    arena: &'a mut Arena,
    gates: Vec<Gate>,
    /// Each operand's start and gate.
    operands: Vec<(Id, usize)>,
    places: Vec<Place>,
    /// The letter and track that each live operand reads next.
    agenda: BTreeSet<(usize, u32, usize)>,
    feasible: PairMap,
    letters: usize,
    /// The work that one look ahead may take, and where the current one ends.
    look_ahead: u64,
    look_ahead_until: u64,
}

impl Arena {
    /// The least word of one letter or more that the formula accepts. It runs until it finds one or is stopped.
    pub fn deepen(&mut self, formula: Id, look_ahead: u64) -> Result<Sparse, Stop> {
        let mut search = Deepener {
            arena: self,
            gates: vec![Gate { parent: None, tolerance: 0, failed: Vec::new() }],
            operands: Vec::new(),
            places: Vec::new(),
            agenda: BTreeSet::new(),
            feasible: PairMap::default(),
            letters: 0,
            look_ahead,
            look_ahead_until: 0,
        };
        search.spread(formula, 0)?;
        loop {
            search.letters += 1;
            if let Some(word) = search.of_this_length()? {
                return Ok(word);
            }
        }
    }
}

impl Deepener<'_> {
    fn spread(&mut self, formula: Id, gate: usize) -> Result<(), Stop> {
        self.arena.user_bytes = 64 * (self.operands.len() + self.gates.len());
        self.arena.work(1)?;
        let Form::And { start, end } = self.arena.form(formula) else {
            self.operands.push((formula, gate));
            return Ok(());
        };
        let tolerance = if formula.is_negated() { end - start - 1 } else { 0 };
        self.gates.push(Gate { parent: Some(gate), tolerance, failed: Vec::new() });
        let gate = self.gates.len() - 1;
        (start..end)
            .try_for_each(|at| deeper(|| self.spread(self.arena.members()[at].negated_if(formula.is_negated()), gate)))
    }

    fn of_this_length(&mut self) -> Result<Option<Sparse>, Stop> {
        self.arena.user_bytes = self.feasible.bytes() + 64 * (self.operands.len() + self.gates.len());
        self.gates.iter_mut().for_each(|gate| gate.failed.clear());
        self.agenda.clear();
        self.places = vec![Place { letter: 0, at: Id::NONE }; self.operands.len()];
        for operand in 0..self.operands.len() {
            let at = self.arena.derive(self.operands[operand].0)?;
            self.place(operand, Place { letter: 0, at }, &mut Vec::new())?;
            if !self.gates[0].failed.is_empty() {
                // This operand is the likeliest to rule out the next length too.
                self.operands.swap(0, operand);
                return Ok(None);
            }
        }
        let mut choices: Vec<Choice> = Vec::new();
        loop {
            let mut choice = if self.gates[0].failed.is_empty() {
                let Some(&(letter, track, _)) = self.agenda.first() else { break };
                let mut readers = Vec::new();
                while let Some(&(_, _, operand)) =
                    self.agenda.first().filter(|next| (next.0, next.1) == (letter, track))
                {
                    self.agenda.pop_first();
                    readers.push((operand, self.places[operand]));
                }
                Choice { letter, track, bit: false, readers, failures: Vec::new(), culprits: Vec::new() }
            } else {
                let Some(mut choice) = self.back_up(&mut choices)? else { return Ok(None) };
                choice.bit = true;
                choice
            };
            for &(operand, Place { letter, at }) in &choice.readers {
                let at = self.arena.halves(at, choice.track)[usize::from(choice.bit)];
                self.place(operand, Place { letter, at }, &mut choice.failures)?;
            }
            choices.push(choice);
        }
        let ones = choices.iter().filter(|choice| choice.bit).map(|choice| (choice.letter, choice.track));
        Ok(Some(Sparse { letters: self.letters, ones: ones.collect() }))
    }

    /// Operands that have failed, and are enough to make the root fail.
    fn culprits(&self) -> FxHashSet<usize> {
        let (mut pending, mut culprits) = (vec![Input::Gate(0)], FxHashSet::default());
        while let Some(input) = pending.pop() {
            match input {
                Input::Operand(operand) => drop(culprits.insert(operand)),
                Input::Gate(gate) => pending.extend(&self.gates[gate].failed[..=self.gates[gate].tolerance]),
            }
        }
        culprits
    }

    /// Undoes choices up to the last 0 that a culprit read, and gives that one.
    fn back_up(&mut self, choices: &mut Vec<Choice>) -> Result<Option<Choice>, Stop> {
        let mut culprits = self.culprits();
        while let Some(mut choice) = choices.pop() {
            for gate in choice.failures.drain(..) {
                self.gates[gate].failed.pop();
            }
            let matters = choice.readers.iter().any(|reader| culprits.contains(&reader.0));
            let flips = matters && !choice.bit;
            for &(operand, before) in &choice.readers {
                let now = std::mem::replace(&mut self.places[operand], before);
                if let Some(track) = self.arena.track(now.at) {
                    self.agenda.remove(&(now.letter, track, operand));
                }
                if !flips {
                    self.agenda.insert((choice.letter, choice.track, operand));
                }
            }
            if flips {
                self.arena.work(culprits.len())?;
                return Ok(Some(Choice { culprits: culprits.into_iter().collect(), ..choice }));
            } else if matters {
                culprits.extend(choice.culprits);
            }
        }
        Ok(None)
    }

    /// Moves an operand on to its next test, or makes it fail.
    fn place(&mut self, operand: usize, mut place: Place, failures: &mut Vec<usize>) -> Result<(), Stop> {
        self.arena.work(4)?;
        while self.arena.track(place.at).is_none() && !place.at.is_constant() && place.letter + 1 < self.letters {
            self.arena.work(1)?;
            place = Place { letter: place.letter + 1, at: self.arena.derive(place.at)? };
        }
        self.look_ahead_until = self.arena.meter.spent() + self.look_ahead;
        if self.can_accept(place.at, self.letters - 1 - place.letter)? != Some(false) {
            self.agenda.extend(self.arena.track(place.at).map(|track| (place.letter, track, operand)));
        } else {
            let mut next = Some((self.operands[operand].1, Input::Operand(operand)));
            while let Some((at, input)) = next {
                let gate = &mut self.gates[at];
                gate.failed.push(input);
                failures.push(at);
                next = gate
                    .parent
                    .filter(|_| gate.failed.len() == gate.tolerance + 1)
                    .map(|parent| (parent, Input::Gate(at)));
            }
        }
        self.places[operand] = place;
        Ok(())
    }

    /// Whether the rest of this letter and exactly `more` others can lead from the diagram to acceptance, if a short
    /// look ahead tells. At the word's end it always does.
    fn can_accept(&mut self, at: Id, more: usize) -> Result<Option<bool>, Stop> {
        let track = self.arena.track(at);
        if at.is_constant() || (track.is_none() && more == 0) {
            return self.arena.accepts(at).map(Some);
        } else if let Some(known) = self.feasible.get(at.0, more as u32) {
            return Ok(Some(known == 1));
        } else if self.arena.meter.spent() > self.look_ahead_until {
            return Ok(None);
        }
        self.arena.work(2)?;
        let can = deeper(|| match track {
            Some(track) => {
                let [low, high] = self.arena.halves(at, track);
                match self.can_accept(low, more)? {
                    Some(false) => self.can_accept(high, more),
                    other => Ok(other),
                }
            }
            None => {
                // One conjunct that cannot be met is found far sooner on its own.
                if let Form::And { start, end } = self.arena.form(at)
                    && !at.is_negated()
                {
                    for member in start..end {
                        if self.can_accept(self.arena.members()[member], more)? == Some(false) {
                            return Ok(Some(false));
                        }
                    }
                }
                let derivative = self.arena.derive(at)?;
                self.can_accept(derivative, more - 1)
            }
        })?;
        if let Some(can) = can {
            self.feasible.insert(at.0, more as u32, can.into());
        }
        Ok(can)
    }
}

pub fn deepen(arena: &mut Arena, formula: Id, budget: u64) -> Result<Sparse, Stop> {
    arena.deepen(formula, budget / 32)
}
