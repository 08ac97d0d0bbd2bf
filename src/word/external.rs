//! MONA's external format, as `export`, `import` and `-xw` use it.
//!
//! The format lists leaves and inner nodes together. The reader takes any order and any start state, and gives a table
//! that keeps [`Table`]'s invariants.

use std::io::{self, BufWriter, Write};

use rustc_hash::FxHashSet;

use super::automaton::Automaton;
use super::lines::Lines;
use super::numbering::Numbering;
use super::table::Table;
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::sorts::{Mark, Order, Track};
use crate::base::span::Span;
use crate::base::tuning::word::LINES_AT_ONCE;
use crate::bdd::{Edge, Store};

/// Writes a space and a number, several times faster than `write!`.
#[inline]
pub fn write_number(out: &mut impl Write, number: impl itoa::Integer) -> io::Result<()> {
    out.write_all(b" ")?;
    out.write_all(itoa::Buffer::new().format(number).as_bytes())
}

/// Fails if the format cannot hold a name. Only SMT-LIB has such names.
pub fn check_names(tracks: &[Track]) -> Result<(), Error> {
    let is_word = |name: &str| !name.is_empty() && name != "orders:" && !name.contains(char::is_whitespace);
    let Some(track) = tracks.iter().find(|track| !is_word(&track.name)) else { return Ok(()) };
    let message = format!("an automaton file cannot hold the name {}: it must be one word", quoted(&track.name));
    Err(Error::new(ErrorKind::Unsupported, message, None))
}

pub fn write(out: &mut dyn Write, automaton: &Automaton) -> io::Result<()> {
    check_names(&automaton.tracks).map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
    let (Automaton { tracks, table, .. }, numbering) = (automaton, Numbering::new(&automaton.table));
    let out = &mut BufWriter::with_capacity(1 << 16, out);
    write!(out, "MONA DFA\nnumber of variables: {}\nvariables:", tracks.len())?;
    tracks.iter().try_for_each(|track| write!(out, " {}", track.name))?;
    out.write_all(b"\norders:")?;
    tracks.iter().try_for_each(|track| write_number(out, track.order.number()))?;
    write!(out, "\nstates: {}\ninitial: 0\nbdd nodes: {}\nfinal:", table.states(), numbering.order.len())?;
    for mark in &table.marks {
        out.write_all(match mark {
            Mark::Reject => b" -1",
            Mark::DontCare => b" 0",
            Mark::Accept => b" 1",
        })?;
    }
    out.write_all(b"\nbehaviour:")?;
    table.rows.iter().try_for_each(|&row| write_number(out, numbering.of(row)))?;
    out.write_all(b"\nbdd:\n")?;
    let (mut lines, mut fields) = (Lines::default(), Vec::new());
    for edges in numbering.order.chunks(LINES_AT_ONCE) {
        // All are fetched before any is spelled, so that their cache misses overlap.
        fields.clear();
        fields.extend(edges.iter().map(|&edge| match table.nodes.get(edge.0 as usize) {
            Some(node) => (Some(node.track), [numbering.of(node.low), numbering.of(node.high)]),
            None => (None, [edge.index() as u32, 0]),
        }));
        out.write_all(lines.spell(&fields))?;
    }
    out.write_all(b"end\n")?;
    out.flush()
}

/// Whether a text opens like an automaton file.
pub fn is_automaton(text: &str) -> bool {
    text.trim_start().strip_prefix("MONA").is_some_and(|rest| rest.trim_start().starts_with("DFA"))
}

/// Whether the automaton reads a second-order track in the letter of the Booleans, where an integer has its sign. The
/// format has no order for integers, and no set has a bit there.
pub fn reads_signs(Automaton { tracks, table, .. }: &Automaton) -> bool {
    let (mut pending, mut seen) = (vec![table.rows[0]], FxHashSet::default());
    while let Some(edge) = pending.pop() {
        if !edge.is_leaf() && seen.insert(edge) {
            let node = table.nodes[edge.index()];
            if tracks[node.track as usize].order == Order::Second {
                return true;
            }
            pending.extend([node.low, node.high]);
        }
    }
    false
}

/// Reads `text`, which is file number `file` of the sources. Memory stays proportional to the text, whatever it claims.
pub fn read(text: &str, file: u32) -> Result<Automaton, Error> {
    let mut words = Words::new(text, file);
    words.expect("MONA DFA")?;
    let tracks = words.tracks()?;
    words.expect("states:")?;
    let states = words.number("the number of states", 1, i32::MAX.into())?;
    words.expect("initial:")?;
    let initial = words.number("the initial state", 0, states - 1)? as usize;
    words.expect("bdd nodes:")?;
    let nodes = words.number("the number of nodes", 1, i32::MAX.into())?;
    words.expect("final:")?;
    let mark = |code| [Mark::Reject, Mark::DontCare, Mark::Accept][(code + 1) as usize];
    let marks = (0..states).map(|_| words.number("a state's mark", -1, 1).map(mark));
    let mut marks = marks.collect::<Result<Vec<_>, _>>()?;
    words.expect("behaviour:")?;
    let rows = (0..states).map(|_| words.number("a state's node", 0, nodes - 1)).collect::<Result<Vec<_>, _>>()?;
    words.expect("bdd:")?;
    let lines = (0..nodes).map(|_| words.node(tracks.len() as i64, states, nodes)).collect::<Result<Vec<_>, _>>()?;
    words.expect("end")?;

    let (store, edges) = diagrams(&lines, initial, file)?;
    let mut rows: Vec<_> = rows.iter().map(|&row| edges[row as usize]).collect();
    rows.swap(0, initial);
    marks.swap(0, initial);
    Ok(Automaton::new(tracks, Table { nodes: store.nodes, rows, marks }))
}

/// One line of the `bdd:` part. A leaf has the track [`LEAF`] and its state in `low`.
pub struct Line {
    pub track: u32,
    low: u32,
    high: u32,
    pub start: u32,
}

const LEAF: u32 = u32::MAX;

/// Builds the diagrams from the last track up, with the states `initial` and 0 exchanged.
pub fn diagrams(lines: &[Line], initial: usize, file: u32) -> Result<(Store, Vec<Edge>), Error> {
    let mut order: Vec<u32> = (0..lines.len() as u32).collect();
    order.sort_by_key(|&at| std::cmp::Reverse(lines[at as usize].track));
    let (mut store, mut edges) = (Store::with_capacity(lines.len()), vec![Edge::NONE; lines.len()]);
    for at in order {
        let Line { track, low, high, start } = lines[at as usize];
        let (low, high) = (low as usize, high as usize);
        edges[at as usize] = if track == LEAF {
            Edge::leaf(match low {
                0 => initial,
                _ if low == initial => 0,
                _ => low,
            })
        } else if lines[low].track > track && lines[high].track > track {
            store.branch(track, edges[low], edges[high])
        } else {
            let message = format!("node {at} leads to a node that does not test a later variable");
            return Err(malformed(message, Span { file, start, end: start + 1 }));
        };
    }
    Ok((store, edges))
}

pub fn malformed(message: String, span: Span) -> Error {
    Error::new(ErrorKind::Syntax, format!("malformed automaton: {message}"), span).summary("malformed automaton")
}

/// The words of an automaton file of either kind, with the place of the one that was read last.
#[derive(Clone)]
pub struct Words<'a> {
    text: &'a str,
    pub last: Span,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a str, file: u32) -> Words<'a> {
        Words { text, last: Span { file, start: 0, end: 0 } }
    }

    /// Whether the last word is the last of its line.
    pub fn ends_line(&self) -> bool {
        self.text[self.last.end as usize..].trim_start_matches([' ', '\t']).starts_with(['\r', '\n'])
    }

    /// The next word, which is empty at the end of the text.
    pub fn next(&mut self) -> &'a str {
        let rest = self.text[self.last.end as usize..].trim_start();
        let word = &rest[..rest.find(char::is_whitespace).unwrap_or(rest.len())];
        let start = if word.is_empty() { self.last.end } else { (self.text.len() - rest.len()) as u32 };
        self.last = Span { start, end: start + word.len() as u32, ..self.last };
        word
    }

    /// The start of the next word if `length` gives one, and else all of it. MONA needs no space between two tokens.
    fn next_up_to(&mut self, length: impl Fn(&str) -> Option<usize>) -> &'a str {
        let rest = self.text[self.last.end as usize..].trim_start();
        let Some(length) = length(rest) else { return self.next() };
        let start = (self.text.len() - rest.len()) as u32;
        self.last = Span { start, end: start + length as u32, ..self.last };
        &rest[..length]
    }

    pub fn unexpected(&self, expected: &str) -> Error {
        let word = &self.text[self.last.start as usize..self.last.end as usize];
        let found = if word.is_empty() { "the end of the file".to_owned() } else { quoted(word) };
        malformed(format!("expected {expected}, found {found}"), self.last)
    }

    pub fn expect(&mut self, phrase: &str) -> Result<(), Error> {
        let is_there = |word: &str| self.next_up_to(|found| found.starts_with(word).then_some(word.len())) == word;
        if phrase.split(' ').all(is_there) { Ok(()) } else { Err(self.unexpected(&quoted(phrase))) }
    }

    pub fn number(&mut self, what: &str, least: i64, most: i64) -> Result<i64, Error> {
        // `0-1` is two numbers.
        let word = self.next_up_to(|rest| {
            let digits = rest.strip_prefix(['-', '+']).unwrap_or(rest);
            let after = digits.trim_start_matches(|letter: char| letter.is_ascii_digit());
            (after.len() < digits.len()).then_some(rest.len() - after.len())
        });
        let number = word.parse().ok().filter(|number| (least..=most).contains(number));
        number.ok_or_else(|| self.unexpected(&format!("{what} (from {least} to {most})")))
    }

    fn tracks(&mut self) -> Result<Vec<Track>, Error> {
        self.expect("number of variables:")?;
        let count = self.number("the number of variables", 0, i32::MAX.into())?;
        self.expect("variables:")?;
        let (mut tracks, mut names) = (Vec::new(), FxHashSet::default());
        for _ in 0..count {
            let name = self.next();
            if name.is_empty() || name == "orders:" || !names.insert(name) {
                return Err(self.unexpected("the name of a further variable"));
            }
            tracks.push(Track { name: name.to_owned(), order: Order::Boolean });
        }
        self.expect("orders:")?;
        for track in &mut tracks {
            track.order = [Order::Boolean, Order::First, Order::Second][self.number("an order", 0, 2)? as usize];
        }
        Ok(tracks)
    }

    pub fn node(&mut self, tracks: i64, states: i64, nodes: i64) -> Result<Line, Error> {
        let track = self.number("a node's variable", -1, tracks - 1)? as u32;
        let start = self.last.start;
        let (low, high) = if track == LEAF {
            (self.number("a state", 0, states - 1)?, self.number("a leaf's filler", 0, u32::MAX.into())?)
        } else {
            (self.number("a node", 0, nodes - 1)?, self.number("a node", 0, nodes - 1)?)
        };
        Ok(Line { track, low: low as u32, high: high as u32, start })
    }
}
