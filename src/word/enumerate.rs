//! The accepted words of a table, one at a time: shorter words first, and then letter by letter with 0 before 1.
//!
//! Bits that give no variable a value stay 0: a Boolean's after the first letter, the others' in it, and a position's
//! after its first 1. The search knows from which diagrams an accepting state is exactly so many letters away, so it
//! only enters branches that hold a word.

use super::automaton::Automaton;
use super::letters::Word;
use crate::base::limits::{Meter, Stop};
use crate::base::sorts::{Mark, Order};
use crate::bdd::Edge;

/// The diagrams from which an accepting state is reached by a fixed number of further letters.
struct Layer {
    states: Vec<bool>,
    nodes: Vec<bool>,
}

impl Layer {
    fn has(&self, edge: Edge) -> bool {
        if edge.is_leaf() { self.states[edge.index()] } else { self.nodes[edge.index()] }
    }
}

/// A depth-first search that can be stopped and taken up again at any bit.
pub struct Enumeration {
    automaton: Automaton,
    /// By the number of further letters. The words now sought have a letter for each layer.
    layers: Vec<Layer>,
    /// The bits chosen so far, letter after letter, each with the diagram that it was chosen in.
    path: Vec<(Edge, bool)>,
    /// For each track, the number of ones on the path.
    ones: Vec<usize>,
    /// The diagram that the path leads to, or none while the search goes back.
    front: Option<Edge>,
}

impl Enumeration {
    pub fn new(automaton: Automaton) -> Enumeration {
        // A letter without tracks gets one idle bit.
        let ones = vec![0; automaton.tracks.len().max(1)];
        Enumeration { automaton, layers: Vec::new(), path: Vec::new(), ones, front: None }
    }

    /// The next word. After a stop, a further call goes on from there.
    pub fn next_word(&mut self, meter: &mut Meter) -> Result<Option<Word>, Stop> {
        let width = self.ones.len();
        loop {
            meter.tick(1)?;
            match self.front.take() {
                Some(_) if self.path.len() == self.layers.len() * width => return Ok(Some(self.word())),
                Some(edge) => self.front = self.choose(edge, false).or_else(|| self.choose(edge, true)),
                None => match self.path.pop() {
                    Some((edge, false)) => self.front = self.choose(edge, true),
                    Some((_, true)) => self.ones[self.path.len() % width] -= 1,
                    None if self.layers.last().is_some_and(|layer| !layer.states.contains(&true)) => return Ok(None),
                    None => self.lengthen(meter)?,
                },
            }
        }
    }

    /// Adds the bit to the path if a word goes on that way, and gives the diagram that follows.
    fn choose(&mut self, edge: Edge, bit: bool) -> Option<Edge> {
        let (table, width) = (&self.automaton.table, self.ones.len());
        let (letter, track) = (self.path.len() / width, self.path.len() % width);
        let has_meaning = match self.automaton.tracks.get(track).map(|track| track.order) {
            None => false,
            Some(Order::Boolean) => letter == 0,
            Some(Order::First) => letter > 0 && self.ones[track] == 0,
            Some(Order::Second) => letter > 0,
            Some(Order::Integer) => true,
        };
        let test = (!edge.is_leaf()).then(|| table.nodes[edge.index()]).filter(|node| node.track as usize == track);
        let next = test.map_or(edge, |node| if bit { node.high } else { node.low });
        if bit && !has_meaning || !self.layers[self.layers.len() - 1 - letter].has(next) {
            return None;
        }
        self.path.push((edge, bit));
        self.ones[track] += usize::from(bit);
        Some(if track + 1 == width { table.rows[next.index()] } else { next })
    }

    /// Starts on the words with one more letter.
    fn lengthen(&mut self, meter: &mut Meter) -> Result<(), Stop> {
        let table = &self.automaton.table;
        meter.hold(table.bytes() + (self.layers.len() + 1) * table.size())?;
        meter.tick(table.size())?;
        let states = match self.layers.last() {
            None => table.marks.iter().map(|&mark| mark == Mark::Accept).collect(),
            Some(last) => table.rows.iter().map(|&row| last.has(row)).collect(),
        };
        let mut layer = Layer { states, nodes: Vec::with_capacity(table.nodes.len()) };
        for node in &table.nodes {
            layer.nodes.push(layer.has(node.low) || layer.has(node.high));
        }
        self.layers.push(layer);
        self.front = Some(table.rows[0]);
        Ok(())
    }

    fn word(&self) -> Word {
        let mut word = Word::new(self.automaton.tracks.len());
        for letter in self.path.chunks(self.ones.len()) {
            word.push(None).iter_mut().zip(letter).for_each(|(bit, chosen)| *bit = Some(chosen.1));
        }
        word
    }
}
