//! `--timeout` and `--memory`, which every command that solves takes.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use clap::Args;

use super::units::{megabytes, seconds};
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::base::machine;
use crate::base::source::Sources;
use crate::cli::resident;

#[derive(Clone, Copy, Debug, Default, Args)]
pub struct LimitFlags {
    /// Stop after this many seconds, or after a time such as 500ms or 5m
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop rather than use more megabytes than this, or a size such as 2G [default: what the machine can spare]
    #[arg(long, value_name = "MB", value_parser = megabytes)]
    pub memory: Option<u32>,
    /// How many other processes share the machine's memory.
    #[arg(skip)]
    pub neighbours: u32,
}

/// What a process may need for its code, stacks and buffers. It comes on top of a tiny `--memory`, and of any where
/// the system does not tell what a process occupies.
const OVERHEAD: u64 = 32 << 20;
/// From here on `--memory` covers the whole process.
const LEAST_FOR_A_PROCESS: u64 = 50 << 20;

impl LimitFlags {
    fn spare(&self) -> Option<u64> {
        static SPARE: OnceLock<Option<u64>> = OnceLock::new();
        SPARE.get_or_init(machine::spare_memory).map(|bytes| bytes / (1 + u64::from(self.neighbours)))
    }

    /// The bytes that a run may use, and whether `--memory` set them and not the machine.
    fn bytes(&self) -> Option<(u64, bool)> {
        let asked = self.memory.map(|megabytes| (u64::from(megabytes) << 20, true));
        asked.into_iter().chain(self.spare().map(|bytes| (bytes, false))).min()
    }

    /// Limits whose clock starts now. They count only the engine's large vectors, so they get a share of the memory.
    pub fn limits(&self) -> Arc<Limits> {
        let share = self.bytes().map(|(bytes, asked)| bytes / 100 * if asked { 75 } else { 60 });
        Limits::new(self.timeout, share.and_then(|bytes| bytes.try_into().ok()), Arc::default())
    }

    /// Holds the whole process to the memory limit.
    pub fn cap_process(&self, limits: &Limits) {
        let Some((bytes, asked)) = self.bytes() else { return };
        let whole = bytes.max(LEAST_FOR_A_PROCESS.min(bytes + OVERHEAD));
        let cap = if asked && whole.try_into().is_ok_and(resident::watch) {
            limits.heed(resident::is_tight);
            // Address space that is never touched costs nothing.
            self.spare()
        } else {
            Some(bytes)
        };
        cap.into_iter().for_each(|bytes| machine::cap_memory(bytes.saturating_add(OVERHEAD)));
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
