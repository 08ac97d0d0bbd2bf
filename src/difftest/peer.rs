//! Running a solver as a child process: without a shell, under limits on time, memory and output.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

/// A solver that prints more than this is stopped.
const MOST_OUTPUT: u64 = 1 << 29;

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
    /// This very program.
    pub fn monaco(limits: Limits, strategy: &str) -> io::Result<Solver> {
        Ok(Solver {
            program: std::env::current_exe()?,
            flags: vec![format!("--memory={}", limits.memory >> 20), format!("--strategy={strategy}")],
            limits,
        })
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
        let mut command = Command::new(&self.program);
        // The dot keeps a name such as `-w.mona` or `equiv` from being read as anything but a file.
        command.args(&self.flags).args(flags).arg(Path::new(".").join(file)).current_dir(folder);
        let start = Instant::now();
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        confine(&child, self.limits);
        let (sender, receiver) = mpsc::channel();
        let mut pipe = child.stdout.take().expect("standard output is piped").take(MOST_OUTPUT);
        std::thread::spawn(move || {
            let mut bytes = Vec::new();
            let _ = sender.send(pipe.read_to_end(&mut bytes).map(|_| bytes));
        });
        let bytes = receiver.recv_timeout(self.limits.time).ok().and_then(Result::ok);
        let bytes = bytes.filter(|bytes| (bytes.len() as u64) < MOST_OUTPUT);
        let mut status = child.try_wait()?;
        while status.is_none() && bytes.is_some() && start.elapsed() < self.limits.time {
            std::thread::sleep(Duration::from_micros(50).max(start.elapsed() / 100));
            status = child.try_wait()?;
        }
        let time = start.elapsed();
        let (Some(bytes), Some(status)) = (bytes, status) else {
            child.kill()?;
            child.wait()?;
            return Ok(Run { ending: Ending::Exhausted, output: String::new(), time });
        };
        let output = String::from_utf8_lossy(&bytes).into_owned();
        let ending = match status.code() {
            Some(0) => Ending::Answered,
            _ if names_a_limit(&output) => Ending::Exhausted,
            Some(255) => Ending::Refused,
            _ => Ending::Crashed,
        };
        Ok(Run { ending, output, time })
    }
}

fn names_a_limit(output: &str) -> bool {
    let output = output.to_lowercase();
    ["out of memory", "memory limit", "time limit", "out of ids", "bdd too large"]
        .iter()
        .any(|sign| output.contains(sign))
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
