//! Running a solver as a child process: without a shell, under limits on time, memory and output.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

/// A solver that prints more than this is stopped.
const MOST_OUTPUT: u64 = 1 << 29;
/// How often a child is held against its limits.
const POLL: Duration = Duration::from_millis(10);
/// A run under a limit on processor time is also stopped after this many times as long on the clock, in case it sleeps.
const MOST_DELAY: u32 = 200;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub time: Duration,
    /// In bytes. Only Linux enforces it on a child.
    pub memory: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Answered,
    /// It exited with an error about the program.
    Refused,
    /// It ran out of time, memory or ids.
    Exhausted,
    Crashed,
}

#[derive(Clone, Debug)]
pub struct Run {
    pub ending: Ending,
    pub output: String,
    pub time: Duration,
    /// In user and system mode, on all threads. Where the system does not tell, it is the time on the clock.
    pub processor_time: Duration,
}

#[derive(Debug, thiserror::Error)]
pub enum PeerError {
    #[error("cannot run '{0}': {1}; install MONA, or name it with --mona PATH")]
    Missing(PathBuf, io::Error),
    #[error("'{0}' is monaco itself; name the real MONA with --mona PATH")]
    Ourselves(PathBuf),
    #[error("'{0}' does not answer as MONA does; name the real MONA with --mona PATH")]
    Stranger(PathBuf),
}

#[derive(Debug)]
pub struct Solver {
    program: PathBuf,
    /// Flags for every run.
    flags: Vec<String>,
    pub limits: Limits,
}

impl Solver {
    /// This very program, with these flags.
    pub fn monaco(limits: Limits, mut flags: Vec<String>) -> io::Result<Solver> {
        flags.push(format!("--memory={}", limits.memory >> 20));
        Ok(Solver { program: std::env::current_exe()?, flags, limits })
    }

    /// MONA, once its banner shows that it is. A bare name is looked up on the `PATH`.
    pub fn mona(program: &Path, limits: Limits) -> Result<Solver, PeerError> {
        let missing = |error| PeerError::Missing(program.to_owned(), error);
        let is_bare = program.components().count() == 1;
        let located = if is_bare { program.to_owned() } else { std::path::absolute(program).map_err(missing)? };
        let patient = Limits { time: Duration::from_secs(20), memory: 1 << 30 };
        let solver = Solver { program: located, flags: Vec::new(), limits: patient };
        let folder = tempfile::tempdir().map_err(missing)?;
        std::fs::write(folder.path().join("probe.mona"), "true;\n").map_err(missing)?;
        let output = solver.run(&[], Path::new("probe.mona"), folder.path()).map_err(missing)?.output;
        if output.to_lowercase().contains("monaco") {
            Err(PeerError::Ourselves(program.to_owned()))
        } else if output.contains("MONA v") && output.contains("Formula is valid") {
            Ok(Solver { limits, ..solver })
        } else {
            Err(PeerError::Stranger(program.to_owned()))
        }
    }

    /// Solves a file, which is named relative to `folder`, with that as the working directory.
    pub fn run(&self, flags: &[&str], file: &Path, folder: &Path) -> io::Result<Run> {
        self.watch(self.limits, Duration::MAX, flags, file, folder)
    }

    /// Like [`Solver::run`], but with a limit on processor time in place of the solver's limit on the clock.
    pub fn run_for(&self, processor_time: Duration, flags: &[&str], file: &Path, folder: &Path) -> io::Result<Run> {
        let time = processor_time.saturating_mul(MOST_DELAY);
        self.watch(Limits { time, ..self.limits }, processor_time, flags, file, folder)
    }

    fn watch(
        &self,
        limits: Limits,
        most_processor_time: Duration,
        flags: &[&str],
        file: &Path,
        folder: &Path,
    ) -> io::Result<Run> {
        let mut command = Command::new(&self.program);
        // The dot keeps a name such as `-w.mona` or `equiv` from being read as anything but a file.
        command.args(&self.flags).args(flags).arg(Path::new(".").join(file)).current_dir(folder);
        let start = Instant::now();
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        confine(&child, Limits { time: limits.time.min(most_processor_time), ..limits });
        let (sender, receiver) = mpsc::channel();
        let mut pipe = child.stdout.take().expect("standard output is piped").take(MOST_OUTPUT);
        std::thread::spawn(move || {
            let mut bytes = Vec::new();
            let _ = sender.send(pipe.read_to_end(&mut bytes).map(|_| bytes));
        });
        let (mut bytes, mut processor_time) = (None, Duration::ZERO);
        let status = loop {
            // The output ends just before the process does, so from then on the pauses are short.
            match bytes {
                None => bytes = receiver.recv_timeout(POLL).ok(),
                Some(_) => std::thread::sleep(Duration::from_micros(50).max(start.elapsed() / 100).min(POLL)),
            }
            processor_time = processor_time.max(used_by(&child).unwrap_or_else(|| start.elapsed()));
            let overflows = matches!(&bytes, Some(Ok(bytes)) if bytes.len() as u64 == MOST_OUTPUT);
            if overflows || start.elapsed() > limits.time || processor_time > most_processor_time {
                break None;
            }
            if bytes.is_some()
                && let Some(status) = child.try_wait()?
            {
                break Some(status);
            }
        };
        let time = start.elapsed();
        let (Some(Ok(bytes)), Some(status)) = (bytes, status) else {
            child.kill()?;
            child.wait()?;
            return Ok(Run { ending: Ending::Exhausted, output: String::new(), time, processor_time });
        };
        let output = String::from_utf8_lossy(&bytes).into_owned();
        let ending = match status.code() {
            Some(0) => Ending::Answered,
            _ if names_a_limit(&output) => Ending::Exhausted,
            Some(255) => Ending::Refused,
            _ => Ending::Crashed,
        };
        Ok(Run { ending, output, time, processor_time })
    }
}

fn names_a_limit(output: &str) -> bool {
    let output = output.to_lowercase();
    ["out of memory", "memory limit", "time limit", "out of ids", "bdd too large"]
        .iter()
        .any(|sign| output.contains(sign))
}

/// The processor time of a child that has not been waited for. Linux gives it in hundredths of a second.
fn used_by(child: &Child) -> Option<Duration> {
    let status = std::fs::read_to_string(format!("/proc/{}/stat", child.id())).ok()?;
    // After the name come eleven other fields, its user and system time, and those of its own finished children.
    let times = status.rsplit_once(") ")?.1.split(' ').skip(11).take(4);
    Some(Duration::from_millis(10 * times.map(|ticks| ticks.parse::<u64>().ok()).sum::<Option<u64>>()?))
}

/// The limit on processor time ends a child even if this process is killed first.
#[cfg(target_os = "linux")]
fn confine(child: &Child, limits: Limits) {
    use rustix::process::{Pid, Resource, Rlimit, getrlimit, prlimit};

    let cores = std::thread::available_parallelism().map_or(1, usize::from) as u64;
    let seconds = limits.time.as_secs().saturating_add(2).saturating_mul(cores);
    for (resource, most) in [(Resource::Data, limits.memory as u64), (Resource::Core, 0), (Resource::Cpu, seconds)] {
        let most = Some(most.min(getrlimit(resource).current.unwrap_or(u64::MAX)));
        // Lowering a limit fails only if the child has already ended.
        let _ = prlimit(Some(Pid::from_child(child)), resource, Rlimit { current: most, maximum: most });
    }
}

#[cfg(not(target_os = "linux"))]
fn confine(_: &Child, _: Limits) {}
