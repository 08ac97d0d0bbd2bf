//! Examples as MONA's Graphviz text (`-gc` and `-gs`).

use std::io::{self, Write};

use super::analysis::{free_variables, label};
use crate::base::error::Error;
use crate::report::dot::escaped;
use crate::solve::TreeAnswer;
use crate::solve::legend::{Legend, check_size};
use crate::tree::{Example, Guide};

/// A graph for the counter-example and one for the satisfying example, as far as they are `wanted`.
pub fn write(out: &mut dyn Write, legend: &Legend, answer: &TreeAnswer, wanted: [bool; 2]) -> Result<(), Error> {
    let both = [
        (&answer.counter_example, "COUNTER-EXAMPLE", "valid"),
        (&answer.satisfying_example, "SATISFYING EXAMPLE", "unsatisfiable"),
    ];
    for ((example, heading, verdict), _) in both.into_iter().zip(wanted).filter(|(_, is_wanted)| *is_wanted) {
        example.iter().try_for_each(check_size)?;
        writeln!(out, "digraph MONA_TREE {{\n center = true;\n size = \"7.5,10.5\";")?;
        writeln!(out, " node [shape = plaintext, fontname = Courier];")?;
        if let Some(example) = example {
            let (variables, booleans) = (escaped(&free_variables(legend)), label(&example.booleans));
            writeln!(out, " node [label = \"{heading}\\n\\n{variables}\\n\\nBooleans: {booleans}\"]; L;")?;
            writeln!(out, " edge [dir = none];")?;
            for &universe in legend.guide.left_to_right() {
                write_universe(out, &legend.guide, example, universe)?;
            }
        } else {
            writeln!(out, " node [label = \"Formula is {verdict}\"]; X;")?;
        }
        writeln!(out, "}}")?;
    }
    Ok(())
}

fn write_universe(out: &mut dyn Write, guide: &Guide, example: &Example, universe: u32) -> io::Result<()> {
    // The names of the current node and its ancestors.
    let (mut names, mut entered) = (Vec::new(), 0u64);
    example.walk::<io::Error>(guide, universe, |visit| {
        if visit.is_leaving {
            if let (Some(child), Some(parent)) = (names.pop(), names.last()) {
                writeln!(out, " {parent} -> {child};")?;
            }
            return Ok(true);
        }
        // MONA numbers a node as in a heap. Where its numbers overflow, a running count keeps the nodes apart.
        entered += 1;
        let in_heap = visit.path.iter().try_fold(1u32, |number, &step| Some(number.checked_mul(2)? + u32::from(step)));
        let name = format!("N{}N{}", visit.space, in_heap.map_or(u64::from(u32::MAX) + entered, u64::from));
        let bits = visit.node.map_or_else(|| "-".to_owned(), |node| label(&example.nodes[node as usize].label));
        writeln!(out, " {name} [label = \"{}: {bits}\"];", escaped(&guide.spaces()[visit.space as usize].name))?;
        names.push(name);
        Ok(true)
    })?;
    let (name, root) = (escaped(&guide.universes()[universe as usize].name), guide.root(universe));
    writeln!(out, " node [label = \"{name}\"]; N{root};\n N{root} -> N{root}N1 [style = dotted];")?;
    writeln!(out, " L -> N{root} [style = invis];")
}
