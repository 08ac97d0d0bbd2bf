//! The report of `monaco check`, for people: whether each claim holds, a counter-example, and why it is one.

mod page;
mod reasons;
mod table;
mod tree;

use std::io;

use crate::base::error::Error;
use crate::base::source::Sources;
use crate::front::input::{Input, Language};
use crate::solve::assignment::{Assignment, Carrier, Examples};
use crate::solve::diagnosis::Diagnosis;
use crate::solve::value::Value;
use page::Ink;
pub use page::Page;
use table::Row;

/// The most characters that are shown of one value of an example.
const LONGEST_VALUE: usize = 400;

/// The report on one file.
pub struct Check<'a> {
    pub page: Page<'a>,
    pub file: &'a str,
    pub input: &'a Input,
    pub sources: &'a Sources,
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Check<'_> {
    fn is_temporal(&self) -> bool {
        !matches!(self.input.language, Language::Mona | Language::Smtlib | Language::Automaton)
    }

    /// One line on a claim: the main formula, or the `verify` with this index.
    fn write_line(&mut self, verify: Option<usize>, ink: Ink, verdict: &str, rest: &str) -> io::Result<()> {
        let subject = match verify.map(|index| (index, &self.input.program.verifications[index].0)) {
            None => "the formula".to_owned(),
            Some((_, Some(title))) => format!("\"{title}\""),
            Some((index, None)) => format!("verify number {}", index + 1),
        };
        // Scripts may search for this line, so it is not wrapped.
        self.page.put(Ink::PLAIN, &format!("{}: {subject} ", self.file).replace('\n', " "))?;
        self.page.put(ink, verdict)?;
        self.page.put(Ink::PLAIN, rest)?;
        self.page.end_line()
    }

    pub fn write_verdict(&mut self, verify: Option<usize>, examples: Result<&Examples, &Error>) -> io::Result<()> {
        match examples.map(|examples| (examples.counter.is_some(), examples.satisfying.is_some())) {
            Ok((false, true)) => self.write_line(verify, Ink::GOOD, "holds", ""),
            Ok((false, false)) => self.write_line(verify, Ink::NOTABLE, "holds vacuously", ""),
            Ok((true, true)) => self.write_line(verify, Ink::BAD, "does not hold", ""),
            Ok((true, false)) => self.write_line(verify, Ink::BAD, "does not hold", ": it is unsatisfiable"),
            Err(error) => self.write_line(verify, Ink::NOTABLE, "is undecided", &format!(": {}", error.message())),
        }
    }

    pub fn write_nothing_to_check(&mut self) -> io::Result<()> {
        self.page.put(Ink::PLAIN, &format!("{}: nothing to check: it has no formula and no `verify`", self.file))?;
        self.page.end_line()
    }

    /// What follows the verdict of a claim that fails or is vacuous.
    pub fn write_diagnosis(&mut self, examples: &Examples, diagnosis: &Diagnosis) -> io::Result<()> {
        let Diagnosis { conflict, reasons, stopped } = diagnosis;
        let is_minimal = stopped.is_none() || !reasons.is_empty();
        let minimal = if is_minimal && conflict.len() > 1 { ", and none can be left out" } else { "" };
        if examples.counter.is_none() {
            let warning = " the assertions and restrictions exclude every assignment, so nothing was checked.";
            let cause = match conflict.len() {
                0 => String::new(),
                1 => " This alone does so:".to_owned(),
                _ => format!(" These conflict{minimal}:"),
            };
            self.page.end_line()?;
            self.page.paragraph([0, 0], &[(Ink::NOTABLE, "Warning:"), (Ink::PLAIN, warning), (Ink::PLAIN, &cause)])?;
        } else if !conflict.is_empty() && !self.is_lone_claim(diagnosis) {
            self.heading(&if conflict.len() == 1 {
                "This alone is never true:".to_owned()
            } else {
                format!("These conflict{minimal}:")
            })?;
        }
        if examples.counter.is_none() || !self.is_lone_claim(diagnosis) {
            reasons::write_conflict(&mut self.page, conflict, &self.input.program, self.sources)?;
        }
        if let Some(example) = examples.counter.as_ref().filter(|_| diagnosis.needs_example()) {
            self.write_example(example, diagnosis)?;
        }
        if !reasons.is_empty() {
            self.heading("Why:")?;
            let is_temporal = self.is_temporal();
            reasons::write_reasons(&mut self.page, 2, reasons, is_temporal, self.sources)?;
        }
        if let Some(error) = stopped {
            self.page.end_line()?;
            let note = format!("The explanation is incomplete ({}). The verdict stands.", error.clone().unplaced());
            self.page.paragraph([0, 0], &[(Ink::FAINT, &note)])?;
        }
        Ok(())
    }

    /// Whether the conflict is just the formula that the reasons start with.
    fn is_lone_claim(&self, diagnosis: &Diagnosis) -> bool {
        matches!((&diagnosis.conflict[..], diagnosis.reasons.first()), ([only], Some(first)) if only.span == first.span)
    }

    fn heading(&mut self, text: &str) -> io::Result<()> {
        self.page.end_line()?;
        self.page.paragraph([0, 0], &[(Ink::STRONG, text)])
    }

    fn write_example(&mut self, example: &Assignment, diagnosis: &Diagnosis) -> io::Result<()> {
        let has_shape = self.input.program.anchor.is_some();
        if example.values.is_empty() && !has_shape {
            return Ok(());
        }
        let (nodes, plain, mut witnesses) = (example.nodes(), example.plain_values(), Vec::new());
        diagnosis.reasons.iter().filter(|_| !self.is_temporal()).for_each(|reason| reason.witnesses(&mut witnesses));
        let free = example.values.iter().zip(&plain).map(|((name, _), value)| Row { name, value, is_witness: false });
        let bound = witnesses.iter().map(|it| Row { name: &it.name, value: &it.value, is_witness: true });
        let mut rows: Vec<_> = free.chain(bound).collect();
        // A quantified position may lie past the end, where a string has nothing to show.
        rows.retain(|row| match row.value {
            Value::Boolean(_) | Value::Integer(_) => false,
            Value::Position(position) => !has_shape || *position < example.length(),
            Value::Node(node) => !has_shape || nodes.contains(node),
            _ => true,
        });
        let is_tree = matches!(example.carrier, Carrier::Tree(..));
        self.heading(&match (is_tree, has_shape) {
            (false, false) => "A shortest counter-example:".to_owned(),
            (false, true) => format!("A shortest counter-example has {}:", counted(example.length(), "step")),
            (true, false) => "A smallest counter-example:".to_owned(),
            (true, true) => format!("A smallest counter-example has {}:", counted(nodes.len(), "node")),
        })?;
        // The steps of a run speak for themselves, but a number or a set is also worth seeing as one.
        let listed = example.values.iter().filter(|(_, value)| {
            !has_shape || example.length() == 0 || !matches!(value, Value::Set(_) | Value::Nodes(_))
        });
        for (name, value) in listed {
            let line = format!("{name} = {}", reasons::spaced(value, LONGEST_VALUE));
            self.page.paragraph([2, 6], &[(Ink::PLAIN, &line)])?;
        }
        let end = |row: &Row| match row.value {
            Value::Position(position) => position + 1,
            Value::Set(positions) => positions.last().map_or(0, |last| last + 1),
            _ => 0,
        };
        let length = rows.iter().filter(|_| !has_shape).map(end).fold(example.length(), usize::max);
        if is_tree {
            tree::write(&mut self.page, &rows, &nodes)
        } else if length > 0 && !rows.is_empty() {
            table::write(&mut self.page, "step", &rows, length)
        } else {
            Ok(())
        }
    }
}
