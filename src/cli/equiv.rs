//! `monaco equiv A B`: whether two inputs mean the same.

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueHint};
use serde_json::Value as Json;

use super::flags::{Engine, LimitFlags, Reading};
use super::operand::Operand;
use super::session::Session;
use super::{backstop, question};
use crate::base::error::{Error, ErrorKind};
use crate::base::sorts::Mark;
use crate::front::input::Input;
use crate::report::example::{Style, write_example};
use crate::report::{json, trees};
use crate::solve::assignment::Carrier;
use crate::solve::compare::{Difference, Pair};

#[derive(Debug, Args)]
pub struct Equiv {
    /// Two programs in any language, automaton files, or - for standard input; variables are matched by name
    #[arg(value_names = ["A", "B"], num_args = 0..=2, value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Take an input from here in place of a file; it comes after any file
    #[arg(long = "formula", value_name = "TEXT", allow_hyphen_values = true)]
    formulas: Vec<String>,
    /// Print the answer as a JSON object
    #[arg(long)]
    json: bool,
    /// Only decide whether B accepts all that A accepts
    #[arg(long)]
    implies: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    engine: Engine,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn run(flags: &Equiv, session: &mut Session) -> Result<u8, Error> {
    question::ask(session, &flags.limits, flags.json, |session, limits| {
        let [left, right] = &Operand::all(&flags.files, &flags.formulas)[..] else {
            let error = Error::new(ErrorKind::Unsupported, "`equiv` compares two inputs", None);
            return Err(error.help("give `monaco equiv A B`, with `--formula TEXT` in place of either file"));
        };
        let (options, choices) = (flags.engine.options()?, flags.reading.choices());
        let inputs = [left.read(session, choices)?, right.read(session, choices)?];
        let pair = Pair::new(inputs.each_ref(), &options, limits)?;
        let style = match (pair.traces, pair.naturals) {
            (true, _) => Style::Trace,
            (_, true) => Style::Numbers,
            _ => Style::Values,
        };
        let difference = pair.distinguish(flags.implies, &options, limits)?;
        backstop::answered();
        if flags.json {
            writeln!(session.out, "{}", in_json(flags, &inputs, difference.as_ref(), style)?)?;
        } else {
            write_in_words(&mut session.out, flags, [left.name(), right.name()], difference.as_ref(), style)?;
        }
        Ok(difference.is_none())
    })
}

fn in_json(flags: &Equiv, inputs: &[Input], difference: Option<&Difference>, style: Style) -> Result<Json, Error> {
    let mut object = question::comparison(flags.implies, difference.is_none());
    object["example"] = match difference.map(|difference| (&difference.tracks, &difference.example.carrier)) {
        None => Json::Null,
        Some((tracks, Carrier::Word(word))) => json::example(tracks, word, style == Style::Trace),
        Some((_, Carrier::Tree(legend, tree))) => trees::json::example(legend, tree)?,
    };
    object["marks"] = difference.map(|difference| difference.marks.map(json::mark).to_vec()).into();
    if style == Style::Trace {
        object["notes"] = inputs.iter().flat_map(|input| &input.notes).map(json::note).collect();
    }
    Ok(object)
}

fn write_in_words(
    out: &mut dyn Write,
    flags: &Equiv,
    [left, right]: [String; 2],
    difference: Option<&Difference>,
    style: Style,
) -> Result<(), Error> {
    match (flags.implies, &difference) {
        (false, None) => writeln!(out, "Equivalent")?,
        (false, Some(_)) => writeln!(out, "Not equivalent\n")?,
        (true, None) => writeln!(out, "{left} implies {right}")?,
        (true, Some(_)) => writeln!(out, "{left} does not imply {right}\n")?,
    }
    let Some(difference) = difference else { return Ok(()) };
    let kind = "distinguishing example";
    match &difference.example.carrier {
        Carrier::Word(word) => write_example(out, kind, &difference.tracks, word, style)?,
        Carrier::Tree(legend, tree) => trees::analysis::write_example(out, kind, legend, tree)?,
    }
    writeln!(out)?;
    for (name, mark) in [left, right].iter().zip(difference.marks) {
        let says = match mark {
            Mark::Accept => "true",
            Mark::Reject => "false",
            Mark::DontCare => "don't-care (a restriction fails)",
        };
        writeln!(out, "{name}: {says}")?;
    }
    Ok(())
}
