//! `monaco equiv A B`: whether two inputs mean the same.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, ValueHint};

use super::arguments::{Engine, Reading};
use super::backstop;
use super::failure::Failure;
use super::limits::Limits;
use super::session::Session;
use crate::automaton::Mark;
use crate::compare::Pair;
use crate::input::Language;
use crate::limits::Watch;
use crate::logic::Problem;
use crate::report::example::{Style, write_example};
use crate::translate::translate;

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
    limits: Limits,
}

pub fn run(flags: &Equiv, session: &mut Session) -> Result<u8, Failure> {
    let watch = session.start(&flags.limits);
    let left = problem(flags, &flags.left, session, &watch)?;
    let right = problem(flags, &flags.right, session, &watch)?;
    let pair = Pair::new(left, right)?;
    let style = if pair.traces { Style::Trace } else { Style::Values };
    let difference = pair.distinguish(flags.implies, &flags.engine.options(), &watch)?;
    backstop::answered();

    let (out, [left, right]) = (&mut session.out, [flags.left.display(), flags.right.display()]);
    match (flags.implies, &difference) {
        (false, None) => writeln!(out, "Equivalent")?,
        (false, Some(_)) => writeln!(out, "Not equivalent\n")?,
        (true, None) => writeln!(out, "{left} implies {right}")?,
        (true, Some(_)) => writeln!(out, "{left} does not imply {right}\n")?,
    }
    let Some(difference) = difference else { return Ok(0) };
    write_example(out, "distinguishing example", &difference.tracks, &difference.word, style)?;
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

fn problem(
    flags: &Equiv,
    path: &Path,
    session: &mut Session,
    watch: &Arc<Watch>,
) -> Result<(Problem, Language), Failure> {
    let file = session.open(path)?;
    let input = session.read(file, flags.reading.dialect())?;
    Ok((translate(&input.program, watch)?, input.language))
}
