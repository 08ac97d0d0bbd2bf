//! What MONA printed for a generated program, and whether a solution says the same.

use std::io::Write;

use super::compare::{Agreement, compare};
use super::peer::{Ending, Run};
use super::trees::{Gta, external_automata, fault_of_report, same_automata, without_warnings};
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::front::mona::check::program::Program;
use crate::report::example::Style;
use crate::report::trees::{self, TreeReport};
use crate::report::{Format, Report, titles};
use crate::solve::legend::Legend;
use crate::solve::{Solution, TreeSolution, WantAutomaton};
use crate::{tree, word};

/// What MONA says of a program's main formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// It has both a satisfying example and a counter-example.
    Contingent,
    Valid,
    Unsatisfiable,
    /// MONA gave no answer.
    Unknown,
}

pub struct Expected<'a> {
    /// Over words it has `-w`, and over trees `-xw`.
    run: &'a Run,
    export: &'a str,
    /// Over trees, the automaton of each formula.
    automata: Vec<Gta>,
}

impl<'a> Expected<'a> {
    pub fn new(run: &'a Run, export: &'a str) -> Expected<'a> {
        Expected { run, export, automata: external_automata(&run.output).unwrap_or_default() }
    }

    pub fn kind(&self) -> Kind {
        let verdict = report_of(&self.run.output).lines().find(|line| *line != "Main formula:");
        match (verdict, self.automata.first().map(Gta::least_depths)) {
            _ if self.run.ending != Ending::Answered => Kind::Unknown,
            (Some("Formula is unsatisfiable"), _) | (_, Some([_, None])) => Kind::Unsatisfiable,
            (Some("Formula is valid"), _) | (_, Some([None, _])) => Kind::Valid,
            _ => Kind::Contingent,
        }
    }

    /// Our text and MONA's, for the first of the output and the exported file that differs.
    pub fn disagreement(
        &self,
        program: &Program,
        solution: &Solution,
        whole: WantAutomaton,
    ) -> Option<(String, &'a str)> {
        let report = Report { solution, titles: &titles(program) };
        let shows_automata = whole == WantAutomaton::Always;
        match &solution.trees {
            Some(trees) => self.over_trees(program, report, trees, shows_automata),
            None => self.over_words(report, shows_automata),
        }
    }

    fn over_words(&self, report: Report, shows_automata: bool) -> Option<(String, &'a str)> {
        let theirs = if shows_automata { &self.run.output } else { report_of(&self.run.output) };
        let ours = written(|out| {
            report.write_automata(out, if shows_automata { Format::Listing } else { Format::Nothing })?;
            Ok(report.write_analysis(out, Style::Mona)?)
        });
        let has_automata = report.solution.answers.iter().all(|answer| answer.automaton.is_some());
        if compare(&ours, theirs) > if has_automata { Agreement::Renumbered } else { Agreement::FewerWildcards } {
            return Some((ours, theirs));
        }
        let mut exports = report.solution.exports.iter();
        let ours = written(|out| Ok(exports.try_for_each(|(_, automaton)| word::external::write(out, automaton))?));
        (compare(&ours, self.export) == Agreement::Different).then_some((ours, self.export))
    }

    fn over_trees(
        &self,
        program: &Program,
        report: Report,
        solution: &TreeSolution,
        shows_automata: bool,
    ) -> Option<(String, &'a str)> {
        let legend = Legend::new(&solution.guide, &report.solution.tracks, &[program]);
        let report = TreeReport { report, answers: &solution.answers, legend };
        let theirs = &self.run.output[..];
        if shows_automata {
            let limits = Limits::new(None, None, Default::default());
            let ours = written(|out| report.write_automata(out, Format::External, false, &limits));
            if !same_automata(&ours, without_warnings(theirs), None) {
                return Some((ours, without_warnings(theirs)));
            }
        }
        let ours = written(|out| report.write_analysis(out, trees::Style::Labels));
        if let Some(fault) = fault_of_report(&ours, &self.automata) {
            return Some((format!("({fault})\n{ours}"), theirs));
        }
        let mut exports = solution.exports.iter();
        let ours =
            written(|out| Ok(exports.try_for_each(|(_, automaton)| tree::external::write(out, automaton, None))?));
        (!same_automata(&ours, self.export, None)).then_some((ours, self.export))
    }
}

/// The text, which ends with the error if there is one.
fn written(write: impl FnOnce(&mut dyn Write) -> Result<(), Error>) -> String {
    let mut bytes = Vec::new();
    let error = write(&mut bytes).err();
    String::from_utf8_lossy(&bytes).into_owned() + error.as_ref().map_or("", Error::message)
}

/// What follows the automata in the output of `-q -w`.
fn report_of(output: &str) -> &str {
    output.rsplit_once(" -> state ").and_then(|(_, rest)| rest.split_once('\n')).map_or(output, |(_, report)| report)
}
