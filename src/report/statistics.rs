//! What the engine did, for `-t`, `-s`, `-i` and `-d`.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::time::Duration;

use super::listing::write_table;
use crate::base::diagnostic::printable;
use crate::base::source::Location;
use crate::base::source::Sources;
use crate::logic::Problem;
use crate::schedule::policy::Lane;
use crate::schedule::statistics::{Cost, Statistics, Tabulation};
use crate::schedule::task::Operation;
use crate::word::Table;

/// The number of subformulas that are named as the costliest, and how much of each is shown.
const COSTLIEST: usize = 5;
const SHOWN_CHARACTERS: usize = 50;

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

/// Each finished tabulation with its place and sizes, and its table if that was kept.
pub fn write_steps(out: &mut dyn Write, steps: &[Tabulation], sources: &Sources) -> io::Result<()> {
    let places = Location::of_all(steps.iter().filter_map(|step| step.origin), sources);
    for Tabulation { operation, lane, origin, built, minimal, table } in steps {
        let place = origin.map(|span| format!(" at {}", places[&span])).unwrap_or_default();
        let plan = if *lane == Lane::Rewritten { String::new() } else { format!(" ({})", lane_name(*lane)) };
        writeln!(out, "{operation}{place}{plan}")?;
        writeln!(out, "  Minimizing ({},{}) -> ({},{})", built.0, built.1, minimal.0, minimal.1)?;
        if let Some(table) = table.as_ref().and_then(|table| table.downcast_ref::<Table>()) {
            writeln!(out, "Resulting DFA:")?;
            write_table(out, table, table.nodes.iter().map(|node| node.track as usize + 1).max().unwrap_or(0))?;
            writeln!(out)?;
        }
    }
    Ok(())
}

pub fn write_counts(out: &mut dyn Write, statistics: &Statistics, peak_bytes: usize) -> io::Result<()> {
    let [products, projections, closures, searches] =
        [Operation::Product, Operation::Projection, Operation::Closure, Operation::Search]
            .map(|it| statistics.count(it));
    let (states, nodes) = statistics.largest;
    writeln!(out, "\nProjections:     {projections}\nProducts:        {products}\nClosures:        {closures}")?;
    writeln!(out, "Searches:        {searches}\nUnits of work:   {}", statistics.work())?;
    writeln!(out, "\nLargest number of states in a minimized automaton: {states}, BDD nodes: {nodes}")?;
    writeln!(out, "Most memory in tables: {} kB", peak_bytes.div_ceil(1024))?;
    let levers: Vec<_> = statistics.levers.applied().map(|(lever, count)| format!(" {lever:?} {count}")).collect();
    writeln!(out, "Rules applied:{}", if levers.is_empty() { " none".to_owned() } else { levers.join(",") })
}

/// The total, and the time in tasks of each kind, finished or not, summed over the threads.
pub fn write_times(out: &mut dyn Write, total: Duration, statistics: &Statistics) -> io::Result<()> {
    writeln!(out, "\nTotal time:     {}", clock(total))?;
    Operation::ALL.into_iter().try_for_each(|operation| {
        writeln!(out, "{:15} {}", format!("{operation}:"), clock(statistics.cost(operation).time))
    })
}

/// Where the work went, abandoned work included: to which plans, and to which subformulas.
pub fn write_costs(out: &mut dyn Write, statistics: &Statistics, sources: &Sources) -> io::Result<()> {
    let total = statistics.work().max(1) as f64;
    let row = |cost: &Cost| format!("{:5.1}% {:>12} {}", cost.work as f64 * 100.0 / total, cost.work, clock(cost.time));
    writeln!(out, "\nWork by plan:")?;
    Lane::ALL
        .into_iter()
        .try_for_each(|lane| writeln!(out, "{}  {}", row(&statistics.lanes[lane]), lane_name(lane)))?;

    let mut costly: Vec<_> = statistics.subformulas.iter().collect();
    costly.sort_unstable_by_key(|(span, cost)| (Reverse(cost.work), span.file, span.start, span.end));
    let (named, others) = costly.split_at(costly.len().min(COSTLIEST));
    writeln!(out, "\nCostliest subformulas:")?;
    for &(&span, cost) in named {
        writeln!(out, "{}  {}  {}", row(cost), Location::of(span, sources), beginning(sources.text(span)))?;
    }
    if !others.is_empty() {
        writeln!(out, "{}  {} more", row(&others.iter().map(|other| *other.1).sum()), others.len())?;
    }
    writeln!(out, "{}  the whole: planning, and joining the formulas at the top", row(&statistics.of_no_subformula()))
}

fn lane_name(lane: Lane) -> &'static str {
    match lane {
        Lane::Rewritten => "rewritten",
        Lane::Shortcuts => "shortcuts",
        Lane::Written => "as written",
        Lane::Mixed => "mixed",
    }
}

/// The first words of a subformula, on one line.
fn beginning(text: &str) -> String {
    let mut characters = text.split_whitespace().flat_map(|word| [" ", word]).skip(1).flat_map(str::chars);
    let shown: String = characters.by_ref().take(SHOWN_CHARACTERS).collect();
    format!("{}{}", printable(&shown), if characters.next().is_some() { "..." } else { "" })
}
