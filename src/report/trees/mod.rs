//! A solution over trees as text, in MONA's formats or for other programs to read.

pub mod analysis;
mod drawing;
mod graphviz;
pub mod json;
pub mod listing;

use std::io::Write;
use std::sync::Arc;

use super::{Format, Report};
use crate::base::error::Error;
use crate::base::limits::{Limits, Meter};
use crate::solve::TreeAnswer;
use crate::solve::legend::Legend;
use crate::tree::{Automaton, external};

/// How to show each formula's verdict and examples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// The labelled tree of each universe.
    Labels,
    /// The value of each variable, by its recursive type.
    Typed,
    /// `-gc` and `-gs`: which examples to give as MONA's Graphviz text.
    Graphviz { counter: bool, satisfying: bool },
    /// `--dot`.
    Drawing,
}

/// For each space and state, whether some tree around it is rejected, don't-care, and accepted.
pub type Inherited = Vec<Vec<[bool; 3]>>;

/// MONA's `-h`, if it is wanted.
pub fn inherited(automaton: &Automaton, is_wanted: bool, limits: &Arc<Limits>) -> Result<Option<Inherited>, Error> {
    Ok(is_wanted.then(|| automaton.inherited_acceptance(&mut Meter::new(limits))).transpose()?)
}

pub struct TreeReport<'a> {
    pub report: Report<'a>,
    pub answers: &'a [TreeAnswer],
    pub legend: Legend,
}

impl TreeReport<'_> {
    /// The automata, which come before the analysis.
    pub fn write_automata(
        &self,
        out: &mut dyn Write,
        format: Format,
        with_inherited: bool,
        limits: &Arc<Limits>,
    ) -> Result<(), Error> {
        if format == Format::Nothing {
            return Ok(());
        }
        self.report.write_opening(out, format)?;
        for (index, answer) in self.report.answered(self.answers) {
            self.report.write_heading(out, index)?;
            let Some(automaton) = &answer.automaton else {
                writeln!(out, "{}", super::NOT_BUILT)?;
                continue;
            };
            let inherited = inherited(automaton, with_inherited && format != Format::Size, limits)?;
            match format {
                Format::Size => listing::write_size(out, automaton)?,
                Format::External => external::write(out, automaton, inherited.as_deref())?,
                _ => listing::write_listing(out, automaton, inherited.as_deref())?,
            }
        }
        Ok(())
    }

    /// The verdicts and examples: all that `-q` prints.
    pub fn write_analysis(&self, out: &mut dyn Write, style: Style) -> Result<(), Error> {
        for (index, answer) in self.report.solution.in_order(self.answers).enumerate() {
            if style != Style::Drawing {
                self.report.write_heading(out, index)?;
            }
            let answer = match answer {
                Ok(answer) => answer,
                Err(_) if style == Style::Drawing => continue,
                Err(error) => {
                    super::write_no_verdict(out, error)?;
                    continue;
                }
            };
            match style {
                Style::Labels | Style::Typed => {
                    analysis::write_analysis(out, &self.legend, answer, style == Style::Typed)?
                }
                Style::Graphviz { counter, satisfying } => {
                    graphviz::write(out, &self.legend, answer, [counter, satisfying])?
                }
                Style::Drawing => drawing::write(out, &self.legend, answer, self.report.title(index))?,
            }
        }
        Ok(())
    }
}
