//! A solution as text. MONA's formats are kept byte for byte, since scripts read them.

pub mod check;
pub mod dot;
pub mod example;
pub mod export;
pub mod hoa;
pub mod json;
pub mod listing;
pub mod statistics;
pub mod trees;

use std::io::{self, Write};

use crate::base::diagnostic::printable;
use crate::base::error::Error;
use crate::front::mona::check::program::Program;
use crate::solve::Solution;
use crate::solve::value::Value;
use crate::word::external;
use example::Style;

/// What stands in the place of an automaton's size when there is no automaton.
const NOT_BUILT: &str = "Automaton not built: the answer did not need it (-w builds it)";

/// How to show each formula's automaton.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// `-q`.
    #[default]
    Nothing,
    /// No flag: its size.
    Size,
    /// `-w`.
    Listing,
    /// `-gw`.
    Graphviz,
    /// `-xw`.
    External,
    /// `--dot`, and `--hide-sink`.
    Dot { hides_sink: bool },
    /// `--hoa`.
    Hoa,
}

/// The title of each `verify` of a program.
pub fn titles(program: &Program) -> Vec<Option<String>> {
    program.verifications.iter().map(|(title, _)| title.clone()).collect()
}

/// What stands in the place of the analysis of a formula that met a limit.
fn write_no_verdict(out: &mut dyn Write, error: &Error) -> io::Result<()> {
    writeln!(out, "No verdict: {error}")
}

/// A solution, with the titles of its `verify` formulas.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub solution: &'a Solution,
    pub titles: &'a [Option<String>],
}

impl Report<'_> {
    /// The title of the formula with this index, unless it is the main one.
    fn title(&self, index: usize) -> Option<&str> {
        Some(self.titles[index.checked_sub(1)?].as_deref().unwrap_or("<untitled>"))
    }

    fn write_heading(&self, out: &mut dyn Write, index: usize) -> io::Result<()> {
        match self.title(index) {
            None if self.titles.is_empty() => Ok(()),
            None => writeln!(out, "Main formula:"),
            Some(title) => writeln!(out, "\nFormula {title}:"),
        }
    }

    /// The formulas that have an answer, each with its index.
    fn answered<'s, A>(&'s self, answers: &'s [A]) -> impl Iterator<Item = (usize, &'s A)> {
        self.solution.in_order(answers).enumerate().filter_map(|(index, answer)| Some((index, answer.ok()?)))
    }

    /// The blank line that MONA prints before some formats.
    fn write_opening(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        match format {
            Format::Listing | Format::Graphviz => writeln!(out),
            Format::Size if self.titles.is_empty() => writeln!(out),
            _ => Ok(()),
        }
    }

    /// The automata, which come before the analysis.
    pub fn write_automata(&self, out: &mut dyn Write, format: Format) -> io::Result<()> {
        if format == Format::Nothing {
            return Ok(());
        }
        self.write_opening(out, format)?;
        for (index, answer) in self.answered(&self.solution.answers) {
            if !matches!(format, Format::Graphviz | Format::Dot { .. } | Format::Hoa) {
                self.write_heading(out, index)?;
            }
            match (&answer.automaton, format) {
                (None, _) => writeln!(out, "{NOT_BUILT}")?,
                (Some(automaton), Format::Listing) => listing::write_listing(out, automaton)?,
                (Some(automaton), Format::Graphviz) => listing::write_graphviz(out, automaton)?,
                (Some(automaton), Format::External) => external::write(out, automaton)?,
                (Some(automaton), Format::Dot { hides_sink }) => {
                    dot::write_dot(out, automaton, self.title(index), hides_sink)?
                }
                (Some(automaton), Format::Hoa) => hoa::write_hoa(out, automaton, self.title(index))?,
                (Some(automaton), _) => listing::write_size(out, &automaton.table)?,
            }
        }
        Ok(())
    }

    /// A warning for each value that [`Style::Mona`] prints wrongly, with the true value.
    pub fn write_corrections(&self, out: &mut dyn Write) -> io::Result<()> {
        let tracks = &self.solution.tracks;
        for (index, answer) in self.answered(&self.solution.answers) {
            let of = self.title(index).map(|title| format!(" of `{}`", printable(title))).unwrap_or_default();
            let examples =
                [("counter-example", &answer.counter_example), ("satisfying example", &answer.satisfying_example)];
            for (kind, word) in examples.into_iter().filter_map(|(kind, word)| Some((kind, word.as_ref()?))) {
                for track in (0..tracks.len()).filter(|&track| example::overruns(tracks, word, track)) {
                    let (name, value) = (&tracks[track].name, Value::read(word, track, tracks[track].order));
                    writeln!(
                        out,
                        "warning: the {kind}{of} really has {name} = {value}; the report repeats MONA's misprint"
                    )?;
                }
            }
        }
        Ok(())
    }

    /// The verdicts and examples: all that `-q` prints.
    pub fn write_analysis(&self, out: &mut dyn Write, style: Style) -> io::Result<()> {
        self.solution.in_order(&self.solution.answers).enumerate().try_for_each(|(index, answer)| {
            self.write_heading(out, index)?;
            match answer {
                Ok(answer) => example::write_analysis(out, &self.solution.tracks, answer, style),
                Err(error) => write_no_verdict(out, error),
            }
        })
    }
}
