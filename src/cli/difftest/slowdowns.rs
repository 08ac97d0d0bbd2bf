//! `monaco difftest --slowdowns`: each finding as it is made, and the counts.

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use super::files::programs;
use super::flags::Difftest;
use super::text::{Trouble, counted, save, write_first_difference};
use crate::base::diagnostic::printable;
use crate::difftest::files::{INCLUDE_DEPTH, flattened};
use crate::difftest::large::outline;
use crate::difftest::peer::{Ending, Run, Solver};
use crate::difftest::slowdowns::{Catch, Fault, Hunt};

/// The number of trials, if neither a count nor a duration is given.
const TRIALS: u64 = 100;

/// Says whether nothing was found.
pub fn hunt(flags: &Difftest, mona: &Solver, out: &mut dyn Write) -> Result<bool, Trouble> {
    let mut files = Vec::new();
    for path in programs(flags)? {
        match flattened(&path, INCLUDE_DEPTH).and_then(|text| outline(&text)) {
            Some(outline) => files.push((path, outline)),
            None => writeln!(out, "left out   {}: it has an error, an import or an export", path.display())?,
        }
    }
    // A second thread may spend processor time to save time on the clock.
    let monaco = Solver::monaco(mona.limits, [flags.engine_flags(), vec!["--threads=1".to_owned()]].concat())?;
    let (folder, started) = (tempfile::tempdir()?, Instant::now());
    let hunt = Hunt {
        monaco: &monaco,
        mona,
        flags: &flags.common_flags(),
        seed: flags.seed,
        over_trees: flags.trees,
        factor: flags.factor,
        files: &files,
        folder: folder.path(),
    };
    let most = flags.random.unwrap_or(if flags.duration.is_some() { u64::MAX } else { TRIALS });
    let (mut trials, mut compared, mut unanswered, mut faults, mut times) = (0, 0, 0, [0; 2], [Duration::ZERO; 2]);
    while trials < most && flags.duration.is_none_or(|duration| trials == 0 || started.elapsed() < duration) {
        let trial = hunt.trial(trials)?;
        compared += trial.compared;
        unanswered += trial.unanswered;
        times = [times[0] + trial.times[0], times[1] + trial.times[1]];
        if let Some(catch) = &trial.catch {
            faults[catch.fault as usize] += 1;
            let path = flags.save.join(format!("slow{}-{trials}.mona", flags.seed));
            report(catch, &format!("trial {trials} ({})", printable(&trial.source).replace('\n', " ")), &path, out)?;
        }
        trials += 1;
    }
    let [slow, different] = [Fault::Slow, Fault::Different].map(|fault| faults[fault as usize]);
    let (found, seconds) = ([counted(slow, "slowdown"), counted(different, "difference")], started.elapsed().as_secs());
    writeln!(out, "{} from seed {} in {seconds} s: {}", counted(trials, "trial"), flags.seed, found.join(", "))?;
    writeln!(out, "  {} compared, {unanswered} not: MONA gave no answer", counted(compared, "program"))?;
    writeln!(out, "Processor time: monaco {:.2} s, MONA {:.2} s", times[0].as_secs_f64(), times[1].as_secs_f64())?;
    if compared == 0 {
        return Err("MONA answered no program, so nothing was compared".into());
    }
    Ok(slow + different == 0)
}

fn report(catch: &Catch, origin: &str, path: &Path, out: &mut dyn Write) -> io::Result<()> {
    let cost = |run: &Run| {
        let prefix = if run.ending == Ending::Answered { "" } else { "no answer after " };
        format!("{prefix}{:.2} s", run.processor_time.as_secs_f64())
    };
    let summary = format!("{origin}: monaco {}, MONA {}", cost(&catch.ours), cost(&catch.theirs));
    writeln!(out, "{:10} {summary}", format!("{:?}", catch.fault).to_uppercase())?;
    if catch.fault == Fault::Different {
        write_first_difference(&catch.ours.output, &catch.theirs.output, out)?;
    }
    save(path, &format!("# {summary}\n{}", catch.text))?;
    writeln!(out, "  saved as {}", path.display())?;
    out.flush()
}
