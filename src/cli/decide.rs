//! `monaco FILE`: decides one program and prints what MONA would.

use std::io::{self, Write};
use std::sync::Arc;
use std::time::Instant;

use super::flags::{Decide, Strategy};
use super::hints::hint_at_subcommand;
use super::session::Session;
use super::smtlib::Dialogue;
use super::{backstop, trees};
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::Limits;
use crate::front::input::{Input, Language};
use crate::logic::Problem;
use crate::report::example::Style;
use crate::report::export;
use crate::report::hoa::write_hoa;
use crate::report::statistics::{self, clock};
use crate::report::{self, Format, Report};
use crate::solve::{self, Answer, Options, Posing, Solution, WantAutomaton};
use crate::word::{external, guard};

pub fn run(flags: &Decide, session: &mut Session) -> Result<u8, Error> {
    session.fails_as_mona = flags.as_mona && flags.limits.memory.is_none();
    let limits = session.start(&flags.limits);
    let mut phases = Phases { quiet: flags.quiet, started: Instant::now(), current: Instant::now() };
    let operand = &flags.operands()[0];
    let (path, choices) = (&operand.path, operand.choices(flags.reading.choices()));
    let asks_for_formula = flags.whole || flags.no_analysis || flags.dump;
    if choices.language_of(path, "") == Language::Smtlib && !asks_for_formula {
        let dialogue = Dialogue::new(path, flags.engine.options()?, &limits);
        if operand.reads_standard_input() {
            return dialogue.run_standard_input(session);
        }
        let file = operand.open(session)?;
        return dialogue.run_text(&session.sources.get(file).clone().text, session);
    }
    if !flags.quiet {
        writeln!(session.out, "monaco v{} for WS1S/M2L-Str\n\nPARSING", env!("CARGO_PKG_VERSION"))?;
    }
    let file = operand.open(session).map_err(|error| hint_at_subcommand(error, path))?;
    let input = session.read(file, choices)?;
    write_warnings(&mut session.out, flags, &input)?;

    phases.next(&mut session.out, "\nCODE GENERATION\n")?;
    let problem = translate(flags, &input, &limits)?;
    if let Some(problem) = problem.as_ref().filter(|_| flags.dump) {
        statistics::write_dump(&mut session.out, problem)?;
    }
    let caveats = problem.as_ref().map(|problem| problem.caveats.clone()).unwrap_or_default();
    let format = format(flags, &input);
    if let Some(problem) = problem.as_ref().filter(|_| flags.graphviz_dag) {
        problem.write_dag_dot(&mut session.out)?;
        if format == Format::Nothing && flags.no_analysis && problem.exports.is_empty() {
            return Ok(0);
        }
    }

    phases.next(&mut session.out, "\nREDUCTION\nDone during the construction\n\nAUTOMATON CONSTRUCTION\n")?;
    session.out.flush()?;
    let mut solution = solve(flags, &input, problem, &limits)?;
    // MONA's words for it must be all that is printed.
    if let Some(error) = solution.unanswered.values().find(|it| session.fails_as_mona && it.kind() == ErrorKind::Memory)
    {
        return Err(error.clone());
    }
    session.explain_unanswered(&mut solution);
    let out = &mut session.out;
    if flags.statistics {
        statistics::write_steps(out, &solution.statistics.steps, &session.sources)?;
    }
    phases.next(out, "")?;

    let report = Report { solution: &solution, titles: &report::titles(&input.program) };
    match &solution.trees {
        Some(over_trees) => trees::write_answers(out, flags, &input.program, (report, over_trees), format, &limits)?,
        None => write_answers(out, flags, &input, report, format)?,
    }
    for caveat in caveats {
        // After the report, for scripts that read the first line of both streams.
        out.flush()?;
        let _ = writeln!(io::stderr(), "warning: {}", caveat.within(&session.sources));
    }
    if flags.statistics {
        statistics::write_counts(out, &solution.statistics, limits.peak())?;
    }
    if flags.statistics || flags.times {
        statistics::write_costs(out, &solution.statistics, &session.sources)?;
    }
    if let Some((_, error)) = solution.unanswered.pop_first() {
        return Err(error);
    }
    if flags.times {
        statistics::write_times(out, phases.started.elapsed(), &solution.statistics)?;
    } else if !flags.quiet {
        writeln!(out, "\nTotal time: {}", clock(phases.started.elapsed()))?;
    }
    // The process ends here, and frees these faster than their destructors would.
    std::mem::forget((input, solution));
    Ok(0)
}

/// The automata and the analysis of a program over words.
fn write_answers(out: &mut dyn Write, flags: &Decide, input: &Input, report: Report, format: Format) -> io::Result<()> {
    write_automata(out, input, report, format)?;
    backstop::answered();
    if !flags.no_analysis {
        out.write_all(if flags.quiet { b"" } else { b"\nANALYSIS\n" })?;
        match input.language {
            Language::Ltlf if !flags.tree_style => report.write_analysis(out, Style::Trace)?,
            _ if flags.tree_style => report.write_analysis(out, Style::Tree)?,
            Language::Mona => {
                report.write_analysis(out, Style::Mona)?;
                let mut corrections = Vec::new();
                report.write_corrections(&mut corrections)?;
                if !corrections.is_empty() {
                    out.flush()?;
                    let _ = io::stderr().write_all(&corrections);
                }
            }
            _ => report.write_analysis(out, Style::Values)?,
        }
    }
    Ok(())
}

/// In HOA, the automaton of an LTLf formula is named by that formula, as Spot's is.
pub fn write_automata(out: &mut dyn Write, input: &Input, report: Report, format: Format) -> io::Result<()> {
    match (format, input.one_line_formula(), &report.solution.answers[..]) {
        (Format::Hoa, name @ Some(_), [Answer { automaton: Some(automaton), .. }]) => write_hoa(out, automaton, name),
        _ => report.write_automata(out, format),
    }
}

pub fn format(flags: &Decide, input: &Input) -> Format {
    let is_over_trees = input.program.trees.is_some();
    match flags {
        Decide { external: true, .. } => Format::External,
        Decide { graphviz: true, .. } if is_over_trees => Format::Listing,
        Decide { dot: true, .. } if is_over_trees => Format::Nothing,
        Decide { graphviz: true, .. } => Format::Graphviz,
        Decide { dot: true, .. } => Format::Dot { hides_sink: flags.hide_sink },
        Decide { hoa: true, .. } => Format::Hoa,
        Decide { whole: true, .. } => Format::Listing,
        Decide { quiet: false, no_analysis: false, .. } => Format::Size,
        _ => Format::Nothing,
    }
}

/// Whether the route through regular expressions was asked for, and gives all that the flags want.
fn goes_by_regex(flags: &Decide, input: &Input) -> bool {
    flags.engine.strategy == Strategy::Regex
        && matches!(format(flags, input), Format::Nothing | Format::Size)
        && input.language != Language::Smtlib
}

/// The problem for the engine, unless neither the engine nor a dump of its formulas is wanted.
pub fn translate(flags: &Decide, input: &Input, limits: &Arc<Limits>) -> Result<Option<Problem>, Error> {
    if input.program.trees.is_some() && (flags.hoa || flags.lines && flags.dot) {
        let message = format!("`{}` is for automata over words", if flags.hoa { "--hoa" } else { "--lines --dot" });
        return Err(Error::new(ErrorKind::Unsupported, message, None));
    }
    let is_wanted = !goes_by_regex(flags, input) || flags.dump || flags.graphviz_dag;
    let posing = Posing { unrestricted: flags.unrestrict, ..Posing::default() };
    is_wanted.then(|| solve::problem_of(input, posing, &flags.engine.options()?, limits)).transpose()
}

/// Solves what [`translate`] gave as far as the flags need, applies `-u`, and writes the exports.
pub fn solve(flags: &Decide, input: &Input, problem: Option<Problem>, limits: &Arc<Limits>) -> Result<Solution, Error> {
    let Some(problem) = problem.filter(|_| !goes_by_regex(flags, input)) else {
        return solve::solve_by_expressions(&input.program, limits);
    };
    let format = format(flags, input);
    if flags.json && flags.whole && !flags.no_letters && input.program.trees.is_none() {
        guard::check_tracks(&problem.tracks)?;
    }
    if format == Format::External {
        external::check_names(&problem.tracks)?;
    }
    let whole = match format {
        Format::Nothing if flags.no_analysis => WantAutomaton::Never,
        Format::Nothing => WantAutomaton::IfCheap,
        Format::Size => WantAutomaton::IfFeasible,
        _ => WantAutomaton::Always,
    };
    let (record_steps, record_tables) = (flags.times || flags.statistics, flags.intermediate);
    let options = Options { whole, record_steps, record_tables, keeps_going: true, ..flags.engine.options()? };
    let mut solution = solve::solve(problem, &options, limits)?;
    if format == Format::Nothing {
        solution.answers.iter_mut().for_each(|answer| answer.automaton = None);
        solution.trees.iter_mut().flat_map(|trees| &mut trees.answers).for_each(|answer| answer.automaton = None);
    }
    if let Some(automaton) = solution.answers.first_mut().and_then(|answer| answer.automaton.as_mut()) {
        automaton.reads_traces = input.temporal.is_some();
    }
    if flags.unrestrict {
        export::unrestrict(&mut solution, limits)?;
    }
    for (path, automaton) in &solution.exports {
        export::export(path, |out| external::write(out, automaton))?;
    }
    solution.trees.iter().try_for_each(|over_trees| trees::write_exports(flags, over_trees, limits))?;
    Ok(solution)
}

fn write_warnings(out: &mut dyn Write, flags: &Decide, input: &Input) -> io::Result<()> {
    // A warning would spoil a file for another program.
    if flags.dot || flags.hoa {
        return Ok(());
    }
    if let Some(mode) = &input.program.trees {
        return trees::write_preamble(out, flags, &input.program, mode);
    }
    for _ in 0..input.program.universes {
        writeln!(out, "Warning: 'universe' only used in tree mode")?;
    }
    if flags.satisfying_graph || flags.counter_graph || flags.inherited_acceptance {
        writeln!(out, "Warning: options -gc, -gs, and -h are only used in tree mode")?;
    }
    Ok(())
}

/// MONA's headings, each phase with its time.
struct Phases {
    quiet: bool,
    started: Instant,
    current: Instant,
}

impl Phases {
    fn next(&mut self, out: &mut dyn Write, heading: &str) -> io::Result<()> {
        let time = std::mem::replace(&mut self.current, Instant::now()).elapsed();
        if self.quiet { Ok(()) } else { write!(out, "Time: {}\n{heading}", clock(time)) }
    }
}
