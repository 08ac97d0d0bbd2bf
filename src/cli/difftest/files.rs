//! `monaco difftest PATH...`: a line for each file, and the speed-up.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use super::flags::Difftest;
use super::text::{Trouble, counted, write_first_difference};
use crate::difftest::files::{Comparison, Finding, compare_file, programs_under};
use crate::difftest::peer::{Ending, Run, Solver};

/// Below this, a run's time is mostly the start of its process.
const MEASURABLE: Duration = Duration::from_millis(100);

pub fn compare(flags: &Difftest, mona: &Solver, out: &mut dyn Write) -> Result<bool, Trouble> {
    let programs = programs(flags)?;
    let monaco = Solver::monaco(mona.limits, flags.engine_flags())?;
    let common = flags.common_flags();
    let (mut counts, mut speed_ups) = (BTreeMap::new(), Vec::new());
    writeln!(out, "{:12} {:>10} {:>10}  file", "result", "monaco", "MONA")?;
    for path in &programs {
        let Comparison { finding, ours, theirs } = compare_file(&monaco, mona, path, &common)?;
        writeln!(out, "{:12} {:>10} {:>10}  {}", label(finding), cost(&ours), cost(&theirs), path.display())?;
        match finding {
            Finding::MonaBug(bug) => writeln!(out, "  MONA is wrong here: {bug}")?,
            Finding::Different => write_first_difference(&ours.output, &theirs.output, out)?,
            _ => {}
        }
        out.flush()?;
        *counts.entry(finding).or_insert(0) += 1;
        if theirs.ending == Ending::Answered && theirs.time >= MEASURABLE && ours.ending != Ending::Refused {
            let time = if ours.ending == Ending::Answered { ours.time } else { flags.timeout };
            speed_ups.push(theirs.time.div_duration_f64(time));
        }
    }
    let mut parts = Vec::new();
    for group in counts.iter().collect::<Vec<_>>().chunk_by(|a, b| label(*a.0) == label(*b.0)) {
        parts.push(format!("{} {}", group.iter().map(|entry| entry.1).sum::<u32>(), label(*group[0].0)));
    }
    writeln!(out, "\n{}: {}", counted(programs.len() as u64, "file"), parts.join(", "))?;
    if let Some(worst) = speed_ups.iter().copied().reduce(f64::min) {
        let mean = (speed_ups.iter().map(|ratio| ratio.ln()).sum::<f64>() / speed_ups.len() as f64).exp();
        let timed = counted(speed_ups.len() as u64, "file");
        writeln!(
            out,
            "Speed-up where MONA takes 0.1 s or more ({timed}): geometric mean {mean:.2}x, worst {worst:.2}x"
        )?;
    }
    Ok(counts.keys().all(|&finding| finding < Finding::OnlyMona))
}

fn label(finding: Finding) -> &'static str {
    match finding {
        Finding::Identical => "identical",
        Finding::Equivalent => "equivalent",
        Finding::BothRefuse => "both refuse",
        Finding::OnlyMonaco => "only monaco",
        Finding::Neither => "neither",
        Finding::MonaBug(_) => "MONA bug",
        Finding::OnlyMona => "ONLY MONA",
        Finding::Different => "DIFFERENT",
    }
}

fn cost(run: &Run) -> String {
    match run.ending {
        Ending::Answered => format!("{:.3} s", run.time.as_secs_f64()),
        Ending::Refused => "error".to_owned(),
        Ending::Exhausted => "limit".to_owned(),
        Ending::Crashed => "crash".to_owned(),
    }
}

/// The programs that the paths name. A path that is given must lead to one.
pub fn programs(flags: &Difftest) -> Result<Vec<PathBuf>, Trouble> {
    let programs = flags.paths.iter().map(|path| programs_under(path)).collect::<Result<Vec<_>, _>>()?.concat();
    if programs.is_empty() && !flags.paths.is_empty() {
        return Err("found no .mona file to compare".into());
    }
    Ok(programs)
}
