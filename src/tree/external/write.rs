//! Writes an automaton file. Nodes are numbered for each space, in pre-order along the rows, high branch first.

use std::io::{self, BufWriter, Write};

use crate::base::sorts::Mark;
use crate::bdd::Edge;
use crate::tree::{Automaton, Guide, path_text};
use crate::word::external::write_number;

/// `inherited` is [`Automaton::inherited_acceptance`], if the file is to hold it.
pub fn write(out: &mut dyn Write, automaton: &Automaton, inherited: Option<&[Vec<[bool; 3]>]>) -> io::Result<()> {
    let (out, guide) = (&mut BufWriter::with_capacity(1 << 16, out), &automaton.guide);
    let spaces = 0..guide.spaces().len() as u32;
    writeln!(out, "MONA GTA\nnumber of variables: {}", automaton.tracks.len())?;
    write!(out, "state spaces: {}\nuniverses: {}\nstate space sizes:", spaces.len(), guide.universes().len())?;
    spaces.clone().try_for_each(|space| write_number(out, automaton.states(space)))?;
    out.write_all(b"\nfinal:")?;
    for state in 0..automaton.states(0) {
        out.write_all(match automaton.mark(state) {
            Mark::Reject => b" -1",
            Mark::DontCare => b" 0",
            Mark::Accept => b" 1",
        })?;
    }
    write_guide(out, guide)?;
    writeln!(out, "variable orders and state spaces:")?;
    for (index, (track, region)) in automaton.tracks.iter().zip(automaton.regions()).enumerate() {
        let order = if automaton.tree_tracks.contains(&index) { 3 } else { track.order.number() };
        write!(out, " {} {order}:", track.name)?;
        region.spaces().iter().try_for_each(|&space| write_number(out, space))?;
        writeln!(out)?;
    }
    for space in spaces {
        write_space(out, automaton, space, inherited.map(|flags| &flags[space as usize][..]))?;
    }
    out.write_all(b"\nend\n")?;
    out.flush()
}

fn write_guide(out: &mut impl Write, guide: &Guide) -> io::Result<()> {
    let path = |steps: &[bool]| if steps.is_empty() { "-".to_owned() } else { path_text(steps) };
    writeln!(out, "\nguide:")?;
    for space in guide.spaces() {
        writeln!(out, " {} {} {}", space.name, space.children[0], space.children[1])?;
    }
    writeln!(out, "types: {}", guide.types().len())?;
    for declared in guide.types() {
        writeln!(out, " type: {}\n  variants: {}", declared.name, declared.variants.len())?;
        for variant in &declared.variants {
            writeln!(out, "  variant: {} {}", variant.name, path(&variant.path))?;
            writeln!(out, "  components: {}", variant.components.len())?;
            for component in &variant.components {
                writeln!(out, "   {} {} {}", component.name, path(&component.path), component.type_index)?;
            }
        }
    }
    writeln!(out, "universes:")?;
    guide.universes().iter().try_for_each(|universe| writeln!(out, " {} {}", universe.name, path(&universe.place)))
}

fn write_space(out: &mut impl Write, automaton: &Automaton, space: u32, flags: Option<&[[bool; 3]]>) -> io::Result<()> {
    let [rows, columns] = automaton.guide.children(space).map(|child| automaton.states(child));
    let slot = |edge: Edge| edge.index() + if edge.is_leaf() { 0 } else { automaton.states(space) };
    // The initial state has a slot even if it is no leaf.
    let slots = automaton.diagram_nodes(space) + 1;
    let (mut numbers, mut order, mut stack) = (vec![u32::MAX; slots], Vec::new(), Vec::new());
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        stack.push(automaton.transition(space, row, column));
        while let Some(edge) = stack.pop() {
            if numbers[slot(edge)] == u32::MAX {
                numbers[slot(edge)] = order.len() as u32;
                order.push(edge);
                if !edge.is_leaf() {
                    let node = automaton.node(space, edge);
                    stack.extend([node.low, node.high]);
                }
            }
        }
    }

    writeln!(out, "\nstate space {space}:\n initial state: {}\n bdd nodes: {}", automaton.initial(space), order.len())?;
    if let Some(flags) = flags {
        writeln!(out, " inherited-acceptance:")?;
        for [reject, dont_care, accept] in flags.iter().map(|flags| flags.map(u8::from)) {
            writeln!(out, "  {reject} {dont_care} {accept}")?;
        }
    }
    writeln!(out, " behaviour:")?;
    for row in 0..rows {
        out.write_all(b" ")?;
        (0..columns)
            .try_for_each(|column| write_number(out, numbers[slot(automaton.transition(space, row, column))]))?;
        out.write_all(b"\n")?;
    }
    writeln!(out, " bdd:")?;
    for edge in order {
        if edge.is_leaf() {
            writeln!(out, "  -1 {} 0", edge.index())?;
        } else {
            let node = automaton.node(space, edge);
            writeln!(out, "  {} {} {}", node.track, numbers[slot(node.low)], numbers[slot(node.high)])?;
        }
    }
    Ok(())
}
