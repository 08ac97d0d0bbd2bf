//! `monaco FILE`: decides one program and prints what MONA would.

use std::io::Write;

use super::arguments::Decide;
use super::failure::Failure;
use super::session::Session;
use crate::report::{self, Format, Report};
use crate::solve::{self, Options, Whole};
use crate::{check, output, translate};

pub fn run(flags: &Decide, session: &mut Session) -> Result<u8, Failure> {
    let watch = session.start(&flags.limits);
    let format = match flags {
        Decide { external: true, .. } => Format::External,
        Decide { graphviz: true, .. } => Format::Graphviz,
        Decide { whole: true, .. } => Format::Listing,
        Decide { quiet: false, no_analysis: false, .. } => Format::Size,
        _ => Format::Nothing,
    };
    let whole = match format {
        Format::Nothing => Whole::IfCheap,
        Format::Size => Whole::IfFeasible,
        _ => Whole::Always,
    };
    let main = session.open(&flags.files[0])?;
    let program = check::check(&mut session.sources, main, flags.last_position)?;
    let problem = translate::translate(&program, &watch)?;
    let mut solution = solve::solve(problem, &Options { whole, ..flags.engine.options() }, &watch)?;
    if flags.unrestrict {
        output::unrestrict(&mut solution, &watch)?;
    }
    for (path, automaton) in &solution.exports {
        output::export(path, automaton)?;
    }
    let report = Report { solution: &solution, titles: &report::titles(&program) };
    report.write_automata(&mut session.out, format)?;
    if !flags.no_analysis {
        if !flags.quiet {
            writeln!(session.out, "\nANALYSIS")?;
        }
        report.write_analysis(&mut session.out, flags.tree_style)?;
    }
    Ok(0)
}
