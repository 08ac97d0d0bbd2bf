//! What the flags of `monaco FILE` mean for a program in tree mode.

use std::io::{self, Write};
use std::sync::Arc;

use super::backstop;
use super::flags::Decide;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::front::mona::check::program::{Program, TreeMode};
use crate::report::trees::{Style, TreeReport, inherited, listing};
use crate::report::{Format, Report, export};
use crate::solve::TreeSolution;
use crate::solve::legend::Legend;
use crate::tree::external;

/// What MONA prints straight after parsing: its warnings, and the guide.
pub fn write_preamble(out: &mut dyn Write, flags: &Decide, program: &Program, trees: &TreeMode) -> io::Result<()> {
    for step in &program.untyped_steps {
        writeln!(out, "Warning: '{step}' should not be used explicitly if types are defined")?;
    }
    if flags.graphviz {
        writeln!(out, "Warning: option -gw is only used in linear mode")?;
    }
    if (flags.whole || flags.graphviz) && !flags.external || flags.dump {
        listing::write_guide(out, &trees.guide)?;
    }
    Ok(())
}

pub fn write_exports(flags: &Decide, solution: &TreeSolution, limits: &Arc<Limits>) -> Result<(), Error> {
    solution.exports.iter().try_for_each(|(path, automaton)| {
        let inherited = inherited(automaton, flags.inherited_acceptance, limits)?;
        export::export(path, |out| external::write(out, automaton, inherited.as_deref()))
    })
}

/// The automata and the analysis.
pub fn write_answers(
    out: &mut dyn Write,
    flags: &Decide,
    program: &Program,
    (report, solution): (Report, &TreeSolution),
    format: Format,
    limits: &Arc<Limits>,
) -> Result<(), Error> {
    let legend = Legend::new(&solution.guide, &report.solution.tracks, &[program]);
    let is_typed = !legend.typed.is_empty() && !flags.tree_style;
    let report = TreeReport { report, answers: &solution.answers, legend };
    report.write_automata(out, format, flags.inherited_acceptance, limits)?;
    backstop::answered();
    if flags.dot {
        return report.write_analysis(out, Style::Drawing);
    }
    if flags.no_analysis {
        return Ok(());
    }
    out.write_all(if flags.quiet { b"" } else { b"\nANALYSIS\n" })?;
    let (counter, satisfying) = (flags.counter_graph, flags.satisfying_graph);
    let style = match (counter || satisfying, is_typed) {
        (false, false) => Style::Labels,
        (true, false) => Style::Graphviz { counter, satisfying },
        (false, true) => Style::Typed,
        (true, true) => writeln!(out, "Graphviz output of typed trees not implemented.").map(|()| Style::Typed)?,
    };
    report.write_analysis(out, style)
}
