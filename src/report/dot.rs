//! Automata drawn for people (`--dot`): one edge for each target, labelled with a formula.

use std::io::{self, Write};

use crate::base::sorts::Mark;
use crate::base::tuning::guard::LABEL_WIDTH;
use crate::word::guard::{Guards, Notation};
use crate::word::{Automaton, Table};

/// Graphviz reads no string of 16,384 bytes or more. A longer label is written as a sum of strings.
const STRING_BYTES: usize = 8000;

/// Draws an automaton under the state numbers of `-w`. Without Booleans the first letter says nothing, so the drawing
/// starts after it. With `hides_sink`, a letter that has no edge leads to the rejecting sink.
pub fn write_dot(out: &mut dyn Write, automaton: &Automaton, title: Option<&str>, hides_sink: bool) -> io::Result<()> {
    let (table, first) = (&automaton.table, automaton.first_reading_state());
    let start = twin_of_start(table, first).filter(|_| automaton.reads_traces).unwrap_or(first);
    let is_reached = |state: usize| if state == 0 { table.returns_to_start() } else { state != first };
    let is_shown = |state: usize| !(hides_sink && table.is_rejecting_sink(state));
    writeln!(out, "digraph automaton {{\n  rankdir = LR;")?;
    if let Some(title) = title {
        writeln!(out, "  label = \"{}\";", escaped(title))?;
    }
    writeln!(out, "  start [shape = point];\n  start -> {start};")?;
    let (mut guards, notation) = (Guards::default(), Notation::named(&automaton.tracks).with_line_breaks());
    for state in (0..table.states()).filter(|&state| state == start || is_reached(state) && is_shown(state)) {
        let look = match table.marks[state] {
            Mark::Accept => "shape = doublecircle",
            Mark::Reject => "shape = circle",
            Mark::DontCare => "shape = circle, style = dashed",
        };
        writeln!(out, "  {state} [{look}];")?;
        for (target, guard) in guards.leaving((table, state), &notation, is_shown) {
            writeln!(out, "  {state} -> {target} [label = \"{}\"];", label(&guard))?;
        }
    }
    writeln!(out, "}}")
}

/// The start of an LTLf automaton exists only to call the empty trace don't-care, unless `-u` has made that reject. This
/// gives a state with the same transitions, which can take its place in a drawing.
fn twin_of_start(table: &Table, start: usize) -> Option<usize> {
    let twins = (1..table.states()).filter(|&state| state != start && table.rows[state] == table.rows[start]);
    twins.min_by_key(|&state| table.marks[state] == Mark::Accept).filter(|_| table.marks[start] == Mark::DontCare)
}

/// A guard as the inside of a DOT string, with only those of its line breaks that keep the lines short.
fn label(guard: &str) -> String {
    let (mut label, mut width, mut string_start) = (String::new(), 0, 0);
    for mut piece in guard.split('\n') {
        if width > 0 && width + piece.chars().count() > LABEL_WIDTH {
            label.push_str("\\n");
            (piece, width) = (piece.trim_start(), 0);
        }
        if label.len() - string_start > STRING_BYTES {
            label.push_str("\" + \"");
            string_start = label.len();
        }
        label.push_str(&escaped(piece));
        width += piece.chars().count();
    }
    label
}

/// Text as the inside of a DOT string. An `&` before anything but a space could start a character entity.
pub fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace("&amp; ", "& ")
}
