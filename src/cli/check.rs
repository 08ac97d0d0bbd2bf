//! `monaco check FILE...`: whether each claim holds, and if not then why, for people and for CI jobs.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::{Args, ValueHint};

use super::abort::{ABORTED, wants_colour};
use super::backstop::{self, LastWords};
use super::flags::{Engine, LimitFlags, Reading};
use super::operand::Operand;
use super::session::Session;
use crate::base::error::{Cause, Error};
use crate::base::source::Sources;
use crate::base::tuning::check::{EXPLANATION_FACTOR, EXPLANATION_TIME};
use crate::front::input::Language;
use crate::report::check::{self, Page};
use crate::report::export::export;
use crate::solve::assignment::Examples;
use crate::solve::diagnosis::Diagnosis;
use crate::solve::{self, Options, Posing, Solution, WantAutomaton};
use crate::{tree, word};

/// The exit status if a claim does not hold.
const REFUTED: u8 = 1;
/// The width of output that goes to no terminal, and the least that is used at one.
const USUAL_WIDTH: usize = 100;
const LEAST_WIDTH: usize = 24;

#[derive(Debug, Args)]
pub struct Check {
    /// The programs, in any language, or - for standard input
    #[arg(required_unless_present = "formulas", value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Take an input from here in place of a file
    #[arg(long = "formula", value_name = "TEXT", allow_hyphen_values = true)]
    formulas: Vec<String>,
    /// Print only the verdicts
    #[arg(short)]
    quiet: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    engine: Engine,
    #[command(flatten)]
    limits: LimitFlags,
}

/// Standard output for a command whose exit status matters even if nobody reads on.
struct Unread<W>(W);

impl<W: Write> Write for Unread<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0
            .write(bytes)
            .or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(bytes.len()) } else { Err(error) })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
    }
}

pub fn run(flags: &Check, session: &mut Session) -> Result<u8, Error> {
    // A blank line sets off what follows an explanation.
    let (mut status, mut wants_gap) = (0, false);
    for operand in &Operand::all(&flags.files, &flags.formulas) {
        session.sources = Sources::default();
        status = status.max(match check_file(flags, operand, session, &mut wants_gap) {
            Ok(status) => status,
            Err(error) if matches!(error.cause(), Cause::Output(_)) => return Err(error),
            Err(error) => {
                backstop::answered();
                let _ = io::stderr().write_all(&complaint(&operand.path, &session.explain(error)));
                ABORTED
            }
        });
    }
    Ok(status)
}

/// The diagnostic, which names the file even if the error has no place in it.
fn complaint(path: &Path, error: &Error) -> Vec<u8> {
    let mut text = error.render(wants_colour(io::stderr().is_terminal()));
    if error.location().is_none() && !error.message().contains(&*path.to_string_lossy()) {
        text = format!("{}\n  in {}\n", text.trim_end(), path.display());
    }
    text.into_bytes()
}

fn check_file(flags: &Check, operand: &Operand, session: &mut Session, wants_gap: &mut bool) -> Result<u8, Error> {
    let (started, path, name) = (Instant::now(), &operand.path, operand.path.clone());
    let limits = session.start_with(&flags.limits, move |error| LastWords {
        errors: complaint(&name, error),
        status: ABORTED,
        ..LastWords::default()
    });
    let input = operand.read(session, flags.reading.choices())?;
    let options = Options { whole: WantAutomaton::Never, ..flags.engine.options()? };
    let problem = solve::problem_of(&input, Posing::default(), &options, &limits)?;
    let mut solution = solve::solve(problem, &Options { keeps_going: true, ..options.clone() }, &limits)?;
    write_exports(&solution)?;
    let unanswered = std::mem::take(&mut solution.unanswered);
    let mut answers: Vec<_> = Examples::all_of(solution, &input.program)?.into_iter().map(Ok).collect();
    unanswered.into_iter().for_each(|(place, error)| answers.insert(place, Err(session.explain(error.unplaced()))));
    backstop::answered();
    let patience = EXPLANATION_TIME.max(started.elapsed() * EXPLANATION_FACTOR);

    let (program, mut status) = (&input.program, 0);
    let mut out = Unread(io::BufWriter::new(session.out.get_mut()));
    let page = Page { out: &mut out, width: width(), colour: wants_colour(io::stdout().is_terminal()) };
    let mut report = check::Check { page, file: &path.to_string_lossy(), input: &input, sources: &session.sources };
    let verifications = program.verifications.iter().map(|(_, formula)| std::slice::from_ref(formula));
    for (index, (claim, answer)) in [&program.formulas[..]].into_iter().chain(verifications).zip(&answers).enumerate() {
        let is_stated = !claim.is_empty() || input.language != Language::Mona;
        if !is_stated && !program.verifications.is_empty() {
            continue;
        }
        if std::mem::take(wants_gap) {
            report.page.end_line()?;
        }
        if !is_stated && answer.as_ref().is_ok_and(|examples| examples.satisfying.is_some()) {
            report.write_nothing_to_check()?;
            continue;
        }
        report.write_verdict(index.checked_sub(1), answer.as_ref())?;
        let Ok(examples) = answer else {
            status = ABORTED;
            continue;
        };
        status = status.max(if examples.counter.is_some() { REFUTED } else { 0 });
        if flags.quiet || examples.counter.is_none() && examples.satisfying.is_some() {
            continue;
        }
        report.page.out.flush()?;
        let left = flags.limits.timeout.map(|timeout| timeout.saturating_sub(started.elapsed()));
        let mut own = flags.limits;
        own.timeout = Some(left.map_or(patience, |left| left.min(patience)));
        let diagnosis = Diagnosis::of(&input, claim, examples, &options, &own.limits());
        report.write_diagnosis(examples, &diagnosis)?;
        *wants_gap = true;
    }
    out.flush()?;
    Ok(status)
}

/// A later file may import what this one exports.
fn write_exports(solution: &Solution) -> Result<(), Error> {
    for (path, automaton) in &solution.exports {
        export(path, |out| word::external::write(out, automaton))?;
    }
    let mut over_trees = solution.trees.iter().flat_map(|trees| &trees.exports);
    over_trees.try_for_each(|(path, automaton)| export(path, |out| tree::external::write(out, automaton, None)))
}

fn width() -> usize {
    let asked = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    asked.into_iter().chain(terminal_width()).find(|&width| width > 0).unwrap_or(USUAL_WIDTH).max(LEAST_WIDTH)
}

#[cfg(unix)]
fn terminal_width() -> Option<usize> {
    rustix::termios::tcgetwinsize(io::stdout()).ok().map(|size| size.ws_col.into())
}

#[cfg(not(unix))]
fn terminal_width() -> Option<usize> {
    None
}
