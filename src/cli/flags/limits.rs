//! `--timeout` and `--memory`, which every command that solves takes.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use clap::Args;

use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::base::machine;
use crate::base::source::Sources;

#[derive(Clone, Copy, Debug, Default, Args)]
pub struct LimitFlags {
    /// Stop after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop rather than use more memory than this [default: what the machine can spare]
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u32).range(1..))]
    pub memory: Option<u32>,
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("expected a positive number of seconds")
}

/// What a process needs for its code, stacks and buffers, on top of `--memory`.
const OVERHEAD: u64 = 32 << 20;

impl LimitFlags {
    /// The bytes that a run may use, and whether `--memory` set them and not the machine.
    fn bytes(&self) -> Option<(u64, bool)> {
        static SPARE: OnceLock<Option<u64>> = OnceLock::new();
        let asked = self.memory.map(|megabytes| (u64::from(megabytes) << 20, true));
        asked.into_iter().chain(SPARE.get_or_init(machine::spare_memory).map(|bytes| (bytes, false))).min()
    }

    /// Limits whose clock starts now. They count only the engine's large vectors, so they get a share of the memory.
    pub fn limits(&self) -> Arc<Limits> {
        let share = self.bytes().map(|(bytes, asked)| bytes / 100 * if asked { 75 } else { 60 });
        Limits::new(self.timeout, share.and_then(|bytes| bytes.try_into().ok()), Arc::default())
    }

    /// Makes allocations past the memory limit fail, in the whole process.
    pub fn cap_process(&self) {
        if let Some((bytes, _)) = self.bytes() {
            machine::cap_memory(bytes.saturating_add(OVERHEAD));
        }
    }

    /// The error with its sources, and with the figure of the limit that was met.
    pub fn explain(&self, error: Error, sources: &Sources) -> Error {
        let memory = match self.bytes() {
            Some((bytes, true)) => format!("memory limit of {} MB", bytes >> 20),
            Some((bytes, false)) => format!("memory limit of {} MB (what the machine can spare)", bytes >> 20),
            None => "the machine's memory limit".to_owned(),
        };
        error.naming_limits(self.timeout, &memory).within(sources)
    }
}
