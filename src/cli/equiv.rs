//! `monaco equiv A B`: whether two inputs mean the same.

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::backstop;
use super::flags::{Engine, LimitFlags, Reading};
use super::session::Session;
use crate::base::error::Error;
use crate::base::sorts::Mark;
use crate::report::example::{Style, write_example};
use crate::report::trees;
use crate::solve::assignment::Carrier;
use crate::solve::compare::Pair;

#[derive(Debug, Args)]
pub struct Equiv {
    /// A program in any language, an automaton file, or - for standard input
    #[arg(value_name = "A", value_hint = ValueHint::FilePath)]
    left: PathBuf,
    /// Another; variables are matched by name
    #[arg(value_name = "B", value_hint = ValueHint::FilePath)]
    right: PathBuf,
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
    let limits = session.start(&flags.limits);
    let options = flags.engine.options()?;
    let mut read = |path| session.open(path).and_then(|file| session.read(file, flags.reading.dialect()));
    let pair = Pair::new([&read(&flags.left)?, &read(&flags.right)?], &options, &limits)?;
    let style = match (pair.traces, pair.naturals) {
        (true, _) => Style::Trace,
        (_, true) => Style::Numbers,
        _ => Style::Values,
    };
    let difference = pair.distinguish(flags.implies, &options, &limits)?;
    backstop::answered();

    let (out, [left, right]) = (&mut session.out, [flags.left.display(), flags.right.display()]);
    match (flags.implies, &difference) {
        (false, None) => writeln!(out, "Equivalent")?,
        (false, Some(_)) => writeln!(out, "Not equivalent\n")?,
        (true, None) => writeln!(out, "{left} implies {right}")?,
        (true, Some(_)) => writeln!(out, "{left} does not imply {right}\n")?,
    }
    let Some(difference) = difference else { return Ok(0) };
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
    Ok(1)
}
