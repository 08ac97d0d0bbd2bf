//! `--timeout` and `--memory`, which every command that solves takes.

use std::sync::Arc;
use std::time::Duration;

use clap::Args;

use crate::limits::Watch;

#[derive(Clone, Copy, Debug, Default, Args)]
pub struct Limits {
    /// Stop after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Stop rather than use more memory than this [default: what the machine can spare]
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u32).range(1..))]
    pub memory: Option<u32>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("expected a positive number of seconds")
}

impl Limits {
    /// A watch whose clock starts now.
    pub fn watch(&self) -> Arc<Watch> {
        Watch::new(self.timeout, self.memory.map(|megabytes| (megabytes as usize) << 20), Arc::default())
    }
}
