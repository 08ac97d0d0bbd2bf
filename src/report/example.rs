//! Verdicts and examples, as MONA prints them.

use std::io::{self, Write};

use crate::base::sorts::{Order, Track};
use crate::solve::Answer;
use crate::solve::value::{Value, number_with_bits};
use crate::word::Word;
use crate::word::guard::Notation;

/// How to show an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// The word track by track, and the value of each variable.
    Values,
    /// That, with the values that MONA prints: see [`overruns`].
    Mona,
    /// The values, and then the propositions that hold at each step.
    Trace,
    /// The values, with the number that each set stands for.
    Numbers,
    /// MONA's `-f`.
    Tree,
}

/// The verdict and the examples of one formula.
pub fn write_analysis(out: &mut dyn Write, tracks: &[Track], answer: &Answer, style: Style) -> io::Result<()> {
    match (&answer.counter_example, &answer.satisfying_example) {
        (None, Some(_)) => writeln!(out, "Formula is valid")?,
        (None, None) => writeln!(out, "Formula is unsatisfiable")?,
        (Some(_), None) => writeln!(out, "Formula is unsatisfiable\n")?,
        (Some(_), Some(_)) => {}
    }
    if let Some(word) = &answer.counter_example {
        write_example(out, "counter-example", tracks, word, style)?;
    }
    if let Some(word) = &answer.satisfying_example {
        if !tracks.is_empty() {
            writeln!(out)?;
        }
        write_example(out, "satisfying example", tracks, word, style)?;
    }
    Ok(())
}

/// Whether MONA prints this track's value wrongly. It reads a set on into the next track's Boolean, and so adds the
/// word's length to a set that is followed by a true Boolean.
pub fn overruns(tracks: &[Track], word: &Word, track: usize) -> bool {
    tracks[track].order == Order::Second && word.letter(0).get(track + 1) == Some(&Some(true))
}

pub fn symbol(bit: Option<bool>) -> u8 {
    bit.map_or(b'X', |bit| b'0' + u8::from(bit))
}

fn write_heading(out: &mut dyn Write, kind: &str, word: &Word) -> io::Result<()> {
    writeln!(out, "A {kind} of least length ({}) is:", word.letters() - 1)
}

/// The names of the tracks that are 1, at each position.
pub fn steps<'a>(tracks: &'a [Track], word: &'a Word) -> impl Iterator<Item = Vec<&'a str>> {
    (1..word.letters()).map(move |index| {
        let bits = tracks.iter().zip(word.letter(index));
        bits.filter(|(_, bit)| **bit == Some(true)).map(|(track, _)| &*track.name).collect()
    })
}

/// A step of a trace, as `--trace` reads it: `{a,"b c"}`.
pub fn step_text<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let needs_quotes = |name: &str| name.contains(|it: char| it.is_whitespace() || ",{}\"“”".contains(it));
    let names = names.into_iter().map(|name| if needs_quotes(name) { Notation::quote(name) } else { name.to_owned() });
    format!("{{{}}}", names.collect::<Vec<_>>().join(","))
}

/// One example under the heading `A {kind} of least length`.
pub fn write_example(out: &mut dyn Write, kind: &str, tracks: &[Track], word: &Word, style: Style) -> io::Result<()> {
    if style == Style::Tree {
        return write_tree(out, kind, tracks, word);
    }
    write_heading(out, kind, word)?;
    let mut line = Vec::new();
    for (index, track) in tracks.iter().enumerate() {
        line.clear();
        write!(line, "{:15} ", track.name)?;
        line.extend([symbol(word.letter(0)[index]), b' ']);
        line.extend((1..word.letters()).map(|letter| symbol(word.letter(letter)[index])));
        line.push(b'\n');
        out.write_all(&line)?;
    }
    writeln!(out)?;
    for (index, track) in tracks.iter().enumerate() {
        let mut value = Value::read(word, index, track.order);
        if let Value::Set(positions) = &mut value
            && style == Style::Mona
            && overruns(tracks, word, index)
        {
            positions.push(word.letters() - 1);
        }
        match &value {
            Value::Set(bits) if style == Style::Numbers => {
                writeln!(out, "{} = {value} = {}", track.name, number_with_bits(bits.iter().copied()))?;
            }
            _ => writeln!(out, "{} = {value}", track.name)?,
        }
    }
    if style == Style::Trace {
        write!(out, "Trace:")?;
        steps(tracks, word).try_for_each(|step| write!(out, " {}", step_text(step)))?;
        writeln!(out)?;
    }
    Ok(())
}

/// The word as a tree that only grows to the left.
fn write_tree(out: &mut dyn Write, kind: &str, tracks: &[Track], word: &Word) -> io::Result<()> {
    let names: Vec<_> = tracks.iter().map(|track| &*track.name).collect();
    writeln!(out, "Free variables are: {}\n", names.join(", "))?;
    write_heading(out, kind, word)?;
    let letter = |index| word.letter(index).iter().copied().map(symbol);
    let mut text = b"Booleans:\n".to_vec();
    text.extend(letter(0));
    text.extend(b"\nUniverse:\n");
    for index in 1..word.letters() {
        text.push(b'(');
        text.extend(letter(index));
        text.push(b',');
    }
    text.extend(b"()");
    text.extend(b",())".repeat(word.letters() - 1));
    text.push(b'\n');
    out.write_all(&text)
}
