//! What every command needs: the output, the sources read so far, and the limits in force.

use std::io::{self, BufWriter, Stdout};
use std::path::Path;
use std::sync::Arc;

use super::limits::Limits;
use crate::error::Fault;
use crate::limits::Watch;
use crate::source::Sources;

pub struct Session {
    /// Flushed when the command ends.
    pub out: BufWriter<Stdout>,
    /// What the spans of a failure point into.
    pub sources: Sources,
    pub limits: Limits,
}

impl Session {
    pub fn new() -> Session {
        Session { out: BufWriter::new(io::stdout()), sources: Sources::default(), limits: Limits::default() }
    }

    /// Starts the clock for one input, and holds the whole process to the limits from now on.
    pub fn start(&mut self, limits: &Limits) -> Arc<Watch> {
        self.limits = *limits;
        limits.watch()
    }

    /// Reads a file that the user named into [`Session::sources`]. `-` is standard input.
    pub fn open(&mut self, path: &Path) -> Result<u32, Fault> {
        if path == Path::new("-") || path == Path::new("/dev/stdin") {
            self.sources.read(path, io::stdin().lock(), None)
        } else {
            self.sources.open(path, None)
        }
    }
}
