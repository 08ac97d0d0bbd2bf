//! Examples drawn for people (`--dot`): each node names the variables that it belongs to.

use std::io::{self, Write};

use super::analysis::examples;
use crate::base::error::Error;
use crate::base::sorts::Order;
use crate::report::dot::escaped;
use crate::solve::TreeAnswer;
use crate::solve::legend::{Legend, check_size};
use crate::solve::value::Verdict;
use crate::tree::Example;

/// One graph for a formula, with a box for each of its examples.
pub fn write(out: &mut dyn Write, legend: &Legend, answer: &TreeAnswer, title: Option<&str>) -> Result<(), Error> {
    examples(answer).try_for_each(|(_, example)| check_size(example))?;
    let (subject, verdict) = (escaped(title.unwrap_or("The formula")), Verdict::of_trees(answer));
    writeln!(out, "digraph examples {{\n  label = \"{subject} is {verdict}\";\n  labelloc = t;\n  ordering = out;")?;
    writeln!(
        out,
        "  node [shape = box, style = rounded, width = 0.3, height = 0.3];\n  edge [dir = none, fontsize = 10];"
    )?;
    let mut drawing = Drawing { out, legend, roles: roles(legend), nodes: 0 };
    for (index, (kind, example)) in examples(answer).enumerate() {
        let mut caption = format!("A {kind}");
        for (track, bit) in
            legend.tracks.iter().zip(&example.booleans).filter(|(track, _)| track.order == Order::Boolean)
        {
            caption += &format!("\\n{} = {}", escaped(&track.name), *bit == Some(true));
        }
        writeln!(drawing.out, "  subgraph cluster_{index} {{\n    label = \"{caption}\";")?;
        let mut inhabited = legend.guide.left_to_right().to_vec();
        inhabited.retain(|&universe| example.universes[universe as usize].is_some());
        if inhabited.is_empty() {
            drawing.node("label = \"no nodes\", shape = plaintext")?;
        }
        inhabited.into_iter().try_for_each(|universe| drawing.universe(example, universe))?;
        writeln!(drawing.out, "  }}")?;
    }
    Ok(writeln!(drawing.out, "}}")?)
}

/// With recursive types, the name of the type or the variant that each space stands for.
fn roles(legend: &Legend) -> Vec<Option<&str>> {
    let mut roles = vec![None; legend.guide.spaces().len()];
    for space in 0..roles.len() as u32 {
        let Some(declared) = legend.type_of(space).map(|index| &legend.guide.types()[index as usize]) else { continue };
        roles[space as usize] = Some(&*declared.name);
        for variant in &declared.variants {
            roles[legend.guide.follow(space, &variant.path) as usize] = Some(&*variant.name);
        }
    }
    roles
}

struct Drawing<'a> {
    out: &'a mut dyn Write,
    legend: &'a Legend,
    roles: Vec<Option<&'a str>>,
    nodes: usize,
}

impl Drawing<'_> {
    /// Declares a further node, and gives its number.
    fn node(&mut self, look: &str) -> io::Result<usize> {
        self.nodes += 1;
        writeln!(self.out, "    {} [{look}];", self.nodes).map(|()| self.nodes)
    }

    fn universe(&mut self, example: &Example, universe: u32) -> io::Result<()> {
        let Legend { guide, tracks, .. } = self.legend;
        let name = escaped(&guide.universes()[universe as usize].name);
        let mut ancestors = vec![self.node(&format!("label = \"{name}\", shape = plaintext"))?];
        example.walk(guide, universe, |visit| {
            if visit.is_leaving {
                ancestors.pop();
                return Ok(true);
            }
            let (node, edge) = match (visit.node, visit.path.last()) {
                // An unseen sibling makes a lone child lean to its side.
                (None, _) => ("label = \"\", style = invis".to_owned(), "style = invis"),
                (Some(node), step) => {
                    let bits = tracks.iter().zip(&example.nodes[node as usize].label);
                    let names: Vec<_> =
                        bits.filter(|(_, bit)| **bit == Some(true)).map(|(track, _)| &*track.name).collect();
                    let role = self.roles[visit.space as usize].map(|role| format!("[{role}]"));
                    let lines = role.into_iter().chain((!names.is_empty()).then(|| names.join(" ")));
                    let label = lines.map(|line| escaped(&line)).collect::<Vec<_>>().join("\\n");
                    let edge = step.map_or("style = dotted", |&step| if step { "label = 1" } else { "label = 0" });
                    (format!("label = \"{label}\""), edge)
                }
            };
            let number = self.node(&node)?;
            writeln!(self.out, "    {} -> {number} [{edge}];", ancestors[ancestors.len() - 1])?;
            ancestors.push(number);
            Ok(visit.node.is_some_and(|node| example.nodes[node as usize].children != [None; 2]))
        })
    }
}
