//! Holds the verdicts and examples of a report against the automata of its formulas.

use super::machine::{Gta, Step};
use crate::base::limits::deeper;

const KINDS: [&str; 2] = ["counter-example", "satisfying example"];

/// What is wrong with a report that shows labelled trees, if anything. Each example must exist if it can, reach its mark
/// with every `X` as 0 and with every `X` as 1, and have least depth.
pub fn fault_of_report(report: &str, automata: &[Gta]) -> Option<String> {
    let lines: Vec<_> = report.lines().collect();
    let sections: Vec<_> = lines.split(|line| line.starts_with("Formula ") && line.ends_with(':')).collect();
    if sections.len() != automata.len() {
        return Some(format!("it reports on {} formulas, not {}", sections.len(), automata.len()));
    }
    sections.iter().zip(automata).find_map(|(lines, automaton)| fault_of_section(lines, automaton))
}

fn fault_of_section(lines: &[&str], automaton: &Gta) -> Option<String> {
    let least = automaton.least_depths();
    let verdict = match least {
        [_, None] => Some("Formula is unsatisfiable"),
        [None, _] => Some("Formula is valid"),
        _ => None,
    };
    if lines.iter().copied().find(|line| line.starts_with("Formula is ")) != verdict {
        return Some(format!("the verdict should be: {}", verdict.unwrap_or("both kinds of example")));
    }
    [false, true].into_iter().zip(KINDS).zip(least).find_map(|((mark, kind), least)| {
        let heading = format!("A {kind} is:");
        let (example, least) = match (lines.iter().position(|line| *line == heading), least) {
            (None, None) => return None,
            (None, Some(_)) => return Some(format!("the {kind} is missing")),
            (Some(_), None) => return Some(format!("there is no {kind}")),
            (Some(at), Some(least)) => (&lines[at + 1..], least),
        };
        [false, true].into_iter().find_map(|fill| match (Run { automaton, example, fill }).hat(0) {
            None => Some(format!("the {kind} cannot be read")),
            Some((state, _)) if automaton.marks[state] != Some(mark) => Some(format!("the {kind} has another mark")),
            Some((_, depth)) => {
                (depth != least).then(|| format!("the {kind} has depth {depth}, where {least} would do"))
            }
        })
    })
}

/// An automaton on its way through an example.
struct Run<'a> {
    automaton: &'a Gta,
    /// The lines after the example's heading.
    example: &'a [&'a str],
    fill: bool,
}

/// The state of a subtree, and its depth.
type Reached = (usize, usize);

impl Run<'_> {
    fn line_after(&self, heading: &str) -> Option<&str> {
        self.example.iter().skip_while(|&&line| line != heading).nth(1).copied()
    }

    /// The subtree at a node of the hat, or at the root of a universe. Only the top reads a label: the Booleans.
    fn hat(&self, space: usize) -> Option<Reached> {
        if let Some((name, _)) = self.automaton.universes.iter().find(|universe| universe.1 == space) {
            return self.subtree(&mut self.line_after(&format!("Universe {name}:"))?, space);
        }
        let above = Some(&self.automaton.spaces[space]).filter(|space| space.initial.is_none())?;
        let [left, right] = above.children.map(|child| deeper(|| self.hat(child)));
        self.node(space, self.line_after("Booleans:")?, [left?, right?])
    }

    /// Reads `()` or `(label,left,right)` off the front of the text.
    fn subtree(&self, text: &mut &str, space: usize) -> Option<Reached> {
        let here = &self.automaton.spaces[space];
        if let Some(rest) = text.strip_prefix("()") {
            *text = rest;
            return Some((here.initial?, 0));
        }
        let (label, rest) = text.strip_prefix('(')?.split_once(',')?;
        *text = rest;
        let [left, right] = [(0, ','), (1, ')')].map(|(side, end)| {
            let reached = deeper(|| self.subtree(text, here.children[side]))?;
            *text = text.strip_prefix(end)?;
            Some(reached)
        });
        self.node(space, label, [left?, right?])
    }

    fn node(&self, space: usize, label: &str, [left, right]: [Reached; 2]) -> Option<Reached> {
        let space = &self.automaton.spaces[space];
        let mut at = space.behaviour[left.0][right.0];
        loop {
            match space.steps[at] {
                Step::State(state) => return Some((state, 1 + left.1.max(right.1))),
                Step::Test(track, next) => {
                    let bit = *label.as_bytes().get(track)?;
                    at = next[usize::from(bit == b'1' || bit == b'X' && self.fill)];
                }
            }
        }
    }
}
