//! Automata in the Hanoi Omega-Automata format (`--hoa`), as Spot's `ltlf2dfa` writes those of LTLf.
//!
//! The format has only infinite words. By Spot's convention a finite word is accepted if its last *transition* is in the
//! Büchi set, so there is no empty word. States that differ only in their mark are then one, and the rejecting sink is
//! left out.

use std::io::{self, Write};
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::base::limits::Meter;
use crate::base::sorts::Mark;
use crate::word::Automaton;
use crate::word::guard::{Guards, Notation};

/// Writes the automaton of the words that are accepted. Don't-care counts as rejecting.
pub fn write_hoa(out: &mut dyn Write, automaton: &Automaton, name: Option<&str>) -> io::Result<()> {
    let automaton = automaton.clone().unrestricted(&mut Meter::new(&Arc::default()));
    let automaton = automaton.map_err(|_| io::Error::from(io::ErrorKind::OutOfMemory))?;
    let (table, start) = (&automaton.table, automaton.first_reading_state());
    let is_alive = |state: usize| !table.is_rejecting_sink(state);

    // One state for each row. Unless the first letter is read, only state 0 may be out of reach.
    let mut states = IndexMap::<_, _, FxBuildHasher>::default();
    let is_reached = |state: usize| state != 0 || table.returns_to_start();
    for state in [start].into_iter().chain((0..table.states()).filter(|&state| is_reached(state) && is_alive(state))) {
        states.entry(table.rows[state]).or_insert(state);
    }

    writeln!(out, "HOA: v1")?;
    if let Some(name) = name {
        writeln!(out, "name: {}", Notation::quote(name))?;
    }
    write!(out, "States: {}\nStart: 0\nAP: {}", states.len(), automaton.tracks.len())?;
    automaton.tracks.iter().try_for_each(|track| write!(out, " {}", Notation::quote(&track.name)))?;
    writeln!(out, "\nacc-name: Buchi\nAcceptance: 1 Inf(0)")?;
    writeln!(out, "properties: trans-labels explicit-labels trans-acc deterministic\n--BODY--")?;
    let (mut guards, notation) = (Guards::default(), Notation::numbered(automaton.tracks.len()));
    for (number, &state) in states.values().enumerate() {
        writeln!(out, "State: {number}")?;
        for (target, guard) in guards.leaving((table, state), &notation, is_alive) {
            let sets = if table.marks[target] == Mark::Accept { " {0}" } else { "" };
            let target = states.get_index_of(&table.rows[target]).expect("a target is reached");
            writeln!(out, "[{guard}] {target}{sets}")?;
        }
    }
    writeln!(out, "--END--")
}
