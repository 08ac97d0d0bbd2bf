//! Automata as MONA lists them (`-w`) and draws them (`-gw`): one line or column for each path of a diagram.

use std::io::{self, BufWriter, Write};

use crate::base::limits::with_stack_for;
use crate::base::sorts::Mark;
use crate::bdd::Edge;
use crate::word::external::write_number;
use crate::word::numbering::Numbering;
use crate::word::{Automaton, Table};

/// Calls `visit` with the target and the pattern (of `0`, `1` and `X`) of each path from `edge`, low branch first.
fn paths(
    table: &Table,
    edge: Edge,
    pattern: &mut [u8],
    visit: &mut impl FnMut(usize, &[u8]) -> io::Result<()>,
) -> io::Result<()> {
    if edge.is_leaf() {
        return visit(edge.index(), pattern);
    }
    let node = table.nodes[edge.index()];
    for (bit, child) in [(b'0', node.low), (b'1', node.high)] {
        pattern[node.track as usize] = bit;
        paths(table, child, pattern, visit)?;
    }
    pattern[node.track as usize] = b'X';
    Ok(())
}

fn marked(table: &Table, mark: Mark) -> impl Iterator<Item = usize> {
    (0..table.states()).filter(move |&state| table.marks[state] == mark)
}

/// `Automaton has N states and M BDD-nodes`.
pub fn write_size(out: &mut dyn Write, table: &Table) -> io::Result<()> {
    let (states, nodes) = (table.states(), Numbering::new(table).order.len());
    let plural = |count| if count == 1 { "" } else { "s" };
    writeln!(out, "Automaton has {states} state{} and {nodes} BDD-node{}", plural(states), plural(nodes))
}

/// What `-w` prints for one automaton.
pub fn write_listing(out: &mut dyn Write, automaton: &Automaton) -> io::Result<()> {
    write!(out, "DFA for formula with free variables: ")?;
    automaton.tracks.iter().try_for_each(|track| write!(out, "{} ", track.name))?;
    writeln!(out)?;
    write_table(out, &automaton.table, automaton.tracks.len())
}

/// The states and transitions of a table over this many tracks.
pub fn write_table(out: &mut dyn Write, table: &Table, tracks: usize) -> io::Result<()> {
    let out = &mut BufWriter::with_capacity(1 << 16, out);
    writeln!(out, "Initial state: 0")?;
    for (mark, name) in [(Mark::Accept, "Accepting"), (Mark::Reject, "Rejecting"), (Mark::DontCare, "Don't-care")] {
        if mark != Mark::DontCare || table.marks.contains(&mark) {
            write!(out, "{name} states:")?;
            marked(table, mark).try_for_each(|state| write_number(out, state))?;
            out.write_all(b" \n")?;
        }
    }
    writeln!(out)?;
    write_size(out, table)?;
    writeln!(out, "Transitions:")?;
    let mut pattern = vec![b'X'; tracks];
    with_stack_for(tracks, || {
        table.rows.iter().enumerate().try_for_each(|(state, &row)| {
            let start = format!("State {state}: ");
            paths(table, row, &mut pattern, &mut |target, pattern| {
                out.write_all(start.as_bytes())?;
                out.write_all(pattern)?;
                out.write_all(b" -> state")?;
                write_number(out, target)?;
                out.write_all(b"\n")
            })
        })
    })?;
    out.flush()
}

/// What `-gw` prints for one automaton.
pub fn write_graphviz(out: &mut dyn Write, automaton: &Automaton) -> io::Result<()> {
    let (table, tracks) = (&automaton.table, automaton.tracks.len());
    let out = &mut BufWriter::with_capacity(1 << 16, out);
    writeln!(out, "digraph MONA_DFA {{\n rankdir = LR;\n center = true;\n size = \"7.5,10.5\";")?;
    writeln!(out, " edge [fontname = Courier];\n node [height = .5, width = .5];")?;
    for (mark, shape) in [(Mark::Accept, "doublecircle"), (Mark::Reject, "circle"), (Mark::DontCare, "box")] {
        write!(out, " node [shape = {shape}];")?;
        marked(table, mark).try_for_each(|state| write_number(out, state).and_then(|()| out.write_all(b";")))?;
        writeln!(out)?;
    }
    writeln!(out, " init [shape = plaintext, label = \"\"];\n init -> 0;")?;

    let mut pattern = vec![b'X'; tracks];
    // Each path of one state: its target, and where its pattern starts in `patterns`.
    let (mut columns, mut patterns, mut label) = (Vec::new(), Vec::new(), Vec::new());
    for (state, &row) in table.rows.iter().enumerate() {
        columns.clear();
        patterns.clear();
        with_stack_for(tracks, || {
            paths(table, row, &mut pattern, &mut |target, pattern| {
                columns.push((target, patterns.len()));
                patterns.write_all(pattern)
            })
        })?;
        columns.sort_unstable();
        for edge in columns.chunk_by(|a, b| a.0 == b.0) {
            label.clear();
            for track in 0..tracks {
                let last = track + 1 == tracks;
                label.extend(edge.iter().flat_map(|&(_, at)| [patterns[at + track], if last { b',' } else { b' ' }]));
                label.pop();
                label.extend(if last { &b""[..] } else { b"\\n" });
            }
            write_number(out, state)?;
            out.write_all(b" ->")?;
            write_number(out, edge[0].0)?;
            [b" [label=\"", &label[..], b"\"];\n"].iter().try_for_each(|part| out.write_all(part))?;
        }
    }
    writeln!(out, "}}")?;
    out.flush()
}
