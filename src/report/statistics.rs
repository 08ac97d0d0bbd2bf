//! What the engine did, for `-t`, `-s`, `-i` and `-d`.

use std::io::{self, Write};
use std::time::Duration;

use super::listing::write_table;
use crate::base::source::Location;
use crate::base::source::Sources;
use crate::logic::Problem;
use crate::solve::{Statistics, Step};

/// `hours:minutes:seconds.hundredths`.
pub fn clock(time: Duration) -> String {
    let seconds = time.as_secs();
    format!("{:02}:{:02}:{:02}.{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60, time.subsec_millis() / 10)
}

/// The free variables and the formula DAG.
pub fn write_dump(mut out: &mut dyn Write, problem: &Problem) -> io::Result<()> {
    writeln!(out, "Symbol table:")?;
    for (index, track) in problem.tracks.iter().enumerate() {
        writeln!(out, "track {index:<6} var{} {}", track.order.number(), track.name)?;
    }
    writeln!(out, "\nFormula DAG:")?;
    problem.write_dag(&mut out)?;
    writeln!(out)
}

/// Each tabulation with its place and sizes, and its table if that was kept.
pub fn write_steps(out: &mut dyn Write, steps: &[Step], sources: &Sources) -> io::Result<()> {
    let places = Location::of_all(steps.iter().filter_map(|step| step.origin), sources);
    for Step { operation, origin, built, minimal, table, .. } in steps {
        let place = origin.map(|span| format!(" at {}", places[&span])).unwrap_or_default();
        writeln!(out, "{operation}{place}\n  Minimizing ({},{}) -> ({},{})", built.0, built.1, minimal.0, minimal.1)?;
        if let Some(table) = table {
            writeln!(out, "Resulting DFA:")?;
            write_table(out, table, table.nodes.iter().map(|node| node.track as usize + 1).max().unwrap_or(0))?;
            writeln!(out)?;
        }
    }
    Ok(())
}

pub fn write_counts(out: &mut dyn Write, statistics: &Statistics, peak_bytes: usize) -> io::Result<()> {
    let Statistics { products, projections, closures, searches, largest: (states, nodes), work, .. } = statistics;
    writeln!(out, "\nProjections:     {projections}\nProducts:        {products}\nClosures:        {closures}")?;
    writeln!(out, "Searches:        {searches}\nUnits of work:   {work}")?;
    writeln!(out, "\nLargest number of states in a minimized automaton: {states}, BDD nodes: {nodes}")?;
    writeln!(out, "Most memory in tables: {} kB", peak_bytes.div_ceil(1024))
}

/// The total, and the time in finished tabulations of each kind, summed over the threads.
pub fn write_times(out: &mut dyn Write, total: Duration, steps: &[Step]) -> io::Result<()> {
    writeln!(out, "\nTotal time:     {}", clock(total))?;
    let mut operations = vec!["Atom", "Product", "Projection", "Prefix", "Closure"];
    for step in steps {
        if !operations.contains(&step.operation) {
            operations.push(step.operation);
        }
    }
    operations.into_iter().try_for_each(|operation| {
        let time = steps.iter().filter(|step| step.operation == operation).map(|step| step.time).sum();
        writeln!(out, "{:15} {}", format!("{operation}:"), clock(time))
    })
}
