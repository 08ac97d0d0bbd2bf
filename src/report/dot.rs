//! Automata drawn for people (`--dot`): one edge for each target, labelled with a formula.

use std::io::{self, Write};

use crate::base::sorts::{Mark, Order};
use crate::word::Automaton;

/// Draws an automaton under the state numbers of `-w`. Without Booleans the first letter says nothing, so the drawing
/// starts after it.
pub fn write_dot(out: &mut dyn Write, automaton: &Automaton, title: Option<&str>) -> io::Result<()> {
    let table = &automaton.table;
    let has_booleans = automaton.tracks.iter().any(|track| matches!(track.order, Order::Boolean | Order::Integer));
    let start = if has_booleans || !table.rows[0].is_leaf() { 0 } else { table.rows[0].index() };
    let first = usize::from(start != 0 && !table.returns_to_start());
    writeln!(out, "digraph automaton {{\n  rankdir = LR;")?;
    if let Some(title) = title {
        writeln!(out, "  label = \"{}\";", escaped(title))?;
    }
    writeln!(out, "  start [shape = point];\n  start -> {start};")?;
    for state in first..table.states() {
        let look = match table.marks[state] {
            Mark::Accept => "shape = doublecircle",
            Mark::Reject => "shape = circle",
            Mark::DontCare => "shape = circle, style = dashed",
        };
        writeln!(out, "  {state} [{look}];")?;
        for transition in automaton.transitions(state) {
            // Long guards get a line for each disjunct.
            let guard = escaped(&transition.guard.to_string());
            let label = if guard.len() > 40 { guard.replace(" | ", "\\n| ") } else { guard };
            writeln!(out, "  {state} -> {} [label = \"{label}\"];", transition.target)?;
        }
    }
    writeln!(out, "}}")
}

/// Text as the inside of a DOT string. An `&` before anything but a space could start a character entity.
pub fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace("&amp; ", "& ")
}
