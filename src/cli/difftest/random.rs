//! `monaco difftest --random`: each difference as it is found, and the counts.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::Duration;

use super::flags::Difftest;
use super::text::{Trouble, counted, save, write_first_difference};
use crate::cli::flags::Strategy;
use crate::difftest::expected::Kind;
use crate::difftest::generate::IMPORTED;
use crate::difftest::peer::Solver;
use crate::difftest::random::{Campaign, Difference, Trial};

pub fn compare(flags: &Difftest, count: u64, mona: &Solver, out: &mut dyn Write) -> Result<bool, Trouble> {
    let threads = flags.threads.map_or(std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    let campaign = Campaign {
        mona,
        seed: flags.seed,
        count,
        threads,
        regex: flags.strategy == Strategy::Regex,
        over_trees: flags.trees,
    };
    let (mut kinds, mut bugs, mut times) = ([0; 4], BTreeMap::new(), [Duration::ZERO; 2]);
    let (mut differences, mut unfinished) = (0, 0);
    let shows_progress = io::stderr().is_terminal();
    campaign.run(|trial: Trial| {
        kinds[trial.kind as usize] += 1;
        unfinished += u64::from(trial.unfinished);
        times = [times[0] + trial.times[0], times[1] + trial.times[1]];
        if let Some(bug) = trial.mona_bug {
            *bugs.entry(bug).or_insert(0) += 1;
        }
        if shows_progress && (trial.index.is_multiple_of(20) || trial.difference.is_some() || trial.index + 1 == count)
        {
            let is_idle = trial.difference.is_none() && trial.index + 1 < count;
            write!(
                io::stderr(),
                "{:50}\r",
                if is_idle { format!("{} of {count}", trial.index) } else { String::new() }
            )?;
        }
        let Some(difference) = &trial.difference else { return Ok(()) };
        differences += 1;
        let path = flags.save.join(format!("seed{}-{}.mona", flags.seed, trial.index));
        writeln!(out, "DIFFERENT  program {} ({})", trial.index, difference.setup)?;
        difference.text.lines().try_for_each(|line| writeln!(out, "    {line}"))?;
        write_first_difference(&difference.ours, &difference.theirs, out)?;
        save_difference(difference, &path)?;
        writeln!(out, "  saved as {}", path.display())?;
        out.flush()
    })?;
    let [contingent, valid, unsatisfiable, unknown] =
        [Kind::Contingent, Kind::Valid, Kind::Unsatisfiable, Kind::Unknown].map(|kind| kinds[kind as usize]);
    let programs = counted(count, "program");
    writeln!(out, "{programs} from seed {}: {}", flags.seed, counted(differences, "difference"))?;
    writeln!(out, "  {contingent} with both kinds of example, {valid} valid, {unsatisfiable} unsatisfiable")?;
    if unknown > 0 {
        writeln!(out, "  {unknown} not compared: MONA gave no answer")?;
    }
    if unfinished > 0 {
        writeln!(out, "  {} not compared: past the reach of their strategy", counted(unfinished, "lazy or regex run"))?;
    }
    for (bug, count) in bugs {
        writeln!(out, "  {count} on which MONA is wrong: {bug}")?;
    }
    let [ours, theirs] = times.map(|time| time.as_secs_f64());
    writeln!(out, "Time: monaco {ours:.2} s (default strategy, in process), MONA {theirs:.2} s")?;
    if unknown == count && differences == 0 {
        return Err("MONA answered no program, so nothing was compared".into());
    }
    Ok(differences == 0)
}

/// Writes the program with both outputs as comments, and beside it the automata that it imports.
fn save_difference(difference: &Difference, path: &Path) -> io::Result<()> {
    let commented = |output: &str| output.lines().map(|line| format!("#   {line}\n")).collect::<String>();
    let (ours, theirs) = (commented(&difference.ours), commented(&difference.theirs));
    for (name, text) in IMPORTED.into_iter().filter(|(name, _)| difference.text.contains(name)) {
        save(&path.with_file_name(name), text)?;
    }
    save(path, &format!("{}\n# monaco ({}):\n{ours}# mona -o0:\n{theirs}", difference.text, difference.setup))
}
