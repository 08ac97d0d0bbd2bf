//! Verdicts and examples over trees, as MONA prints them.

use std::io::{self, Write};

use crate::base::error::Error;
use crate::report::example::symbol;
use crate::solve::TreeAnswer;
use crate::solve::legend::{Legend, check_size};
use crate::solve::value::Value;
use crate::tree::{Example, Guide};

/// The verdict and the examples of one formula, as values of recursive types or as labelled trees.
pub fn write_analysis(out: &mut dyn Write, legend: &Legend, answer: &TreeAnswer, is_typed: bool) -> Result<(), Error> {
    let verdict = match (&answer.counter_example, &answer.satisfying_example) {
        (None, None) => return Ok(writeln!(out, "Formula is unsatisfiable")?),
        (None, Some(_)) => "Formula is valid\n",
        (Some(_), None) => "Formula is unsatisfiable\n",
        (Some(_), Some(_)) => "",
    };
    write!(out, "{verdict}")?;
    if !is_typed {
        writeln!(out, "{}{}", if verdict.is_empty() { "" } else { "\n" }, free_variables(legend))?;
    }
    for (index, (kind, example)) in examples(answer).enumerate() {
        check_size(example)?;
        writeln!(out, "{}A {kind} is:", if is_typed && index == 0 { "" } else { "\n" })?;
        if is_typed {
            for (track, value) in legend.tracks.iter().zip(legend.values(example)?) {
                writeln!(out, " {} = {}", track.name, typed(value))?;
            }
        } else {
            write_trees(out, &legend.guide, example)?;
        }
    }
    Ok(())
}

/// One example both as trees and as values, for `monaco equiv`.
pub fn write_example(out: &mut dyn Write, kind: &str, legend: &Legend, example: &Example) -> Result<(), Error> {
    let values = legend.values(example)?;
    writeln!(out, "{}\n\nA {kind} is:", free_variables(legend))?;
    write_trees(out, &legend.guide, example)?;
    writeln!(out)?;
    Ok(legend.tracks.iter().zip(values).try_for_each(|(track, value)| writeln!(out, "{} = {value}", track.name))?)
}

/// The examples that an answer has, each with what it is called.
pub fn examples(answer: &TreeAnswer) -> impl Iterator<Item = (&'static str, &Example)> {
    let both = [("counter-example", &answer.counter_example), ("satisfying example", &answer.satisfying_example)];
    both.into_iter().filter_map(|(kind, example)| Some((kind, example.as_ref()?)))
}

pub fn free_variables(legend: &Legend) -> String {
    let names: Vec<_> = legend.tracks.iter().map(|track| &*track.name).collect();
    format!("Free variables are: {}", names.join(", "))
}

/// A `0`, `1` or `X` for each track.
pub fn label(bits: &[Option<bool>]) -> String {
    bits.iter().map(|&bit| char::from(symbol(bit))).collect()
}

/// MONA has no way to write a node without a type. It gives `?` for one, and leaves it out of a set.
fn typed(value: Value) -> String {
    match value {
        Value::Node(node) if node.typed.is_none() => "?".to_owned(),
        Value::Nodes(nodes) => {
            Value::Nodes(nodes.into_iter().filter(|node| node.typed.is_some()).collect()).to_string()
        }
        _ => value.to_string(),
    }
}

fn write_trees(out: &mut dyn Write, guide: &Guide, example: &Example) -> io::Result<()> {
    writeln!(out, "Booleans:\n{}", label(&example.booleans))?;
    guide.left_to_right().iter().try_for_each(|&universe| {
        writeln!(out, "Universe {}:\n{}", guide.universes()[universe as usize].name, tree(guide, example, universe))
    })
}

/// One universe's tree: `()`, or `(label,left,right)`.
pub fn tree(guide: &Guide, example: &Example, universe: u32) -> String {
    let mut text = String::new();
    let Ok(()) = example.walk::<std::convert::Infallible>(guide, universe, |visit| {
        if visit.is_leaving {
            text.push(')');
        } else {
            text.push_str(if visit.path.is_empty() { "(" } else { ",(" });
            text.extend(visit.node.map(|node| label(&example.nodes[node as usize].label)));
        }
        Ok(true)
    });
    text
}
