//! `monaco difftest`: its arguments and its report.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::flags::Strategy;
use super::session::Session;
use crate::base::error::{Error, ErrorKind};
use crate::difftest::compare::first_difference;
use crate::difftest::files::{Comparison, Finding, compare_file, programs_under};
use crate::difftest::generate::IMPORTED;
use crate::difftest::peer::{Ending, Limits, Run, Solver};
use crate::difftest::random::{Campaign, Difference, Kind, Trial};

/// Below this, a run's time is mostly the start of its process.
const MEASURABLE: Duration = Duration::from_millis(100);

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Files, and folders to search for *.mona
    #[arg(value_name = "PATH", required_unless_present = "random", conflicts_with = "random")]
    paths: Vec<PathBuf>,
    /// Compare this many generated programs
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    random: Option<u64>,
    /// The seed of the generated programs
    #[arg(long, value_name = "S", default_value_t = 0, conflicts_with = "paths")]
    seed: u64,
    /// The folder for shrunk programs that show a difference
    #[arg(long, value_name = "FOLDER", default_value = "difftest-failures", conflicts_with = "paths")]
    save: PathBuf,
    /// How many generated programs to compare at a time [default: all cores]
    #[arg(long, value_name = "N", conflicts_with = "paths", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// MONA flags for both solvers besides -q, such as "-u -xw"
    #[arg(long, default_value = "", hide_default_value = true, allow_hyphen_values = true, conflicts_with = "random")]
    flags: String,
    /// monaco's strategy. Generated programs always meet the other three, and `regex` adds one more opinion
    #[arg(long, value_enum, default_value_t)]
    strategy: Strategy,
    /// The MONA to compare with
    #[arg(long, value_name = "PATH", default_value = "mona")]
    mona: PathBuf,
    /// The time limit for each run of either solver
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = super::flags::seconds)]
    timeout: Duration,
    /// The memory limit for each run of either solver
    #[arg(long, value_name = "MB", default_value_t = 4096, value_parser = clap::value_parser!(u32).range(1..))]
    memory: u32,
}

/// Exits with 0 if the solvers agree, and with 1 if not.
pub fn run(arguments: &Arguments, session: &mut Session) -> Result<u8, Error> {
    match compare(arguments, &mut session.out).map_err(|error| error.downcast::<io::Error>()) {
        Ok(agree) => Ok(u8::from(!agree)),
        Err(Ok(error)) if error.kind() == io::ErrorKind::BrokenPipe => Err((*error).into()),
        Err(Ok(error)) => Err(Error::new(ErrorKind::Io, error.to_string(), None)),
        Err(Err(error)) => Err(Error::new(ErrorKind::Io, error.to_string(), None)),
    }
}

fn compare(arguments: &Arguments, out: &mut dyn Write) -> Result<bool, Box<dyn std::error::Error>> {
    let limits = Limits { time: arguments.timeout, memory: (arguments.memory as usize).saturating_mul(1 << 20) };
    let mona = Solver::mona(&arguments.mona, limits)?;
    match arguments.random {
        Some(count) => random(arguments, count, &mona, out),
        None => files(arguments, &mona, out),
    }
}

fn files(arguments: &Arguments, mona: &Solver, out: &mut dyn Write) -> Result<bool, Box<dyn std::error::Error>> {
    let programs = arguments.paths.iter().map(|path| programs_under(path)).collect::<Result<Vec<_>, _>>()?.concat();
    if programs.is_empty() {
        return Err("found no .mona file to compare".into());
    }
    let monaco = Solver::monaco(mona.limits, &format!("{:?}", arguments.strategy).to_lowercase())?;
    let flags: Vec<_> = ["-q"].into_iter().chain(arguments.flags.split_whitespace()).collect();
    let (mut counts, mut speed_ups) = (BTreeMap::new(), Vec::new());
    writeln!(out, "{:12} {:>10} {:>10}  file", "result", "monaco", "MONA")?;
    for path in &programs {
        let Comparison { finding, ours, theirs } = compare_file(&monaco, mona, path, &flags)?;
        writeln!(out, "{:12} {:>10} {:>10}  {}", label(finding), cost(&ours), cost(&theirs), path.display())?;
        match finding {
            Finding::MonaBug(bug) => writeln!(out, "  MONA is wrong here: {bug}")?,
            Finding::Different => write_first_difference(&ours.output, &theirs.output, out)?,
            _ => {}
        }
        out.flush()?;
        *counts.entry(finding).or_insert(0) += 1;
        if theirs.ending == Ending::Answered && theirs.time >= MEASURABLE && ours.ending != Ending::Refused {
            let time = if ours.ending == Ending::Answered { ours.time } else { arguments.timeout };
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

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn write_first_difference(ours: &str, theirs: &str, out: &mut dyn Write) -> io::Result<()> {
    for (name, line) in ["monaco:", "MONA:"].iter().zip(first_difference(ours, theirs)) {
        let shown: String = line.chars().filter(|letter| !letter.is_control()).take(100).collect();
        writeln!(out, "  {name:7} {shown}")?;
    }
    Ok(())
}

fn random(
    arguments: &Arguments,
    count: u64,
    mona: &Solver,
    out: &mut dyn Write,
) -> Result<bool, Box<dyn std::error::Error>> {
    let threads = arguments.threads.map_or(std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    let campaign =
        Campaign { mona, seed: arguments.seed, count, threads, regex: arguments.strategy == Strategy::Regex };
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
        let path = arguments.save.join(format!("seed{}-{}.mona", arguments.seed, trial.index));
        writeln!(out, "DIFFERENT  program {} ({})", trial.index, difference.setup)?;
        difference.text.lines().try_for_each(|line| writeln!(out, "    {line}"))?;
        write_first_difference(&difference.ours, &difference.theirs, out)?;
        save(difference, &path)
            .map_err(|error| io::Error::other(format!("cannot write {}: {error}", path.display())))?;
        writeln!(out, "  saved as {}", path.display())?;
        out.flush()
    })?;
    let [contingent, valid, unsatisfiable, unknown] =
        [Kind::Contingent, Kind::Valid, Kind::Unsatisfiable, Kind::Unknown].map(|kind| kinds[kind as usize]);
    let programs = counted(count, "program");
    writeln!(out, "{programs} from seed {}: {}", arguments.seed, counted(differences, "difference"))?;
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
fn save(difference: &Difference, path: &Path) -> io::Result<()> {
    let commented = |output: &str| output.lines().map(|line| format!("#   {line}\n")).collect::<String>();
    let (ours, theirs) = (commented(&difference.ours), commented(&difference.theirs));
    std::fs::create_dir_all(path.parent().unwrap_or(path))?;
    for (name, text) in IMPORTED.into_iter().filter(|(name, _)| difference.text.contains(name)) {
        std::fs::write(path.with_file_name(name), text)?;
    }
    std::fs::write(path, format!("{}\n# monaco ({}):\n{ours}# mona -o0:\n{theirs}", difference.text, difference.setup))
}
