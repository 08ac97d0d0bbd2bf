//! What every command needs: the output, the sources read so far, and the limits in force.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::{Arc, PoisonError};

use super::abort::{ABORTED, streams};
use super::backstop::{self, LastWords, Run, Screen};
use super::flags::LimitFlags;
use crate::base::error::{Cause, Error, ErrorKind};
use crate::base::limits::{Limits, Stop};
use crate::base::source::Sources;
use crate::front::input::{Choices, Input};
use crate::solve::Solution;

pub struct Session {
    /// Flushed when the command ends.
    pub out: BufWriter<Screen>,
    /// What the spans of an error point into.
    pub sources: Sources,
    /// Running out of memory is reported as MONA does.
    pub fails_as_mona: bool,
    /// The process solves files for a batch.
    pub is_worker: bool,
    limit_flags: LimitFlags,
    /// The run under way, and how its errors are printed.
    run: Option<(Arc<Run>, Arc<Words>)>,
}

type Words = dyn Fn(&Error) -> LastWords + Send + Sync;

impl Session {
    pub fn new() -> Session {
        Session {
            out: BufWriter::new(Screen(io::stdout())),
            sources: Sources::default(),
            fails_as_mona: false,
            is_worker: false,
            limit_flags: LimitFlags::default(),
            run: None,
        }
    }

    /// Starts the clock for one input, and holds the whole process to the limits from now on.
    pub fn start(&mut self, limit_flags: &LimitFlags) -> Arc<Limits> {
        let as_mona = self.fails_as_mona;
        self.start_with(limit_flags, move |error| {
            let (output, errors) = streams(error, as_mona);
            LastWords { output, errors, status: ABORTED }
        })
    }

    /// Like [`Session::start`], for a command that reports errors in a form of its own.
    pub fn start_with(
        &mut self,
        limit_flags: &LimitFlags,
        words: impl Fn(&Error) -> LastWords + Send + Sync + 'static,
    ) -> Arc<Limits> {
        self.limit_flags = *limit_flags;
        let limits = limit_flags.limits();
        let stopped = |reason: Stop| words(&limit_flags.explain(reason.into(), &self.sources));
        let bug = Error::new(ErrorKind::Unsupported, "internal error: please report it, with the input", None);
        let run = Arc::new(Run {
            limits: limits.clone(),
            is_worker: self.is_worker,
            out_of_time: if limit_flags.timeout.is_some() { stopped(Stop::Time) } else { LastWords::default() },
            out_of_memory: stopped(Stop::Memory),
            panicked: words(&bug.within(&self.sources)),
            explain: Default::default(),
        });
        limit_flags.cap_process(&limits);
        backstop::arm(run.clone());
        self.run = Some((run, Arc::new(words)));
        limits
    }

    /// Reads a file that the user named into [`Session::sources`]. `-` is standard input.
    pub fn open(&mut self, path: &Path) -> Result<u32, Error> {
        if is_standard_input(path) {
            backstop::reading(|| self.sources.read(path, io::stdin().lock(), None))
        } else {
            self.sources.open(path, None)
        }
    }

    /// Parses and checks an opened file, and tells the user what had to be guessed.
    pub fn read(&mut self, file: u32, choices: Choices) -> Result<Input, Error> {
        self.sources.limits = self.run.as_ref().map(|(run, _)| run.limits.clone());
        let input = choices.read(&mut self.sources, file)?;
        if let Some((run, words)) = self.run.clone() {
            let (limit_flags, sources, limits) = (self.limit_flags, self.sources.clone(), run.limits.clone());
            let explain = move |reason| words(&limit_flags.explain(Error::stopped(reason, limits.growing()), &sources));
            let explain: backstop::Explain = Box::new(explain);
            *run.explain.lock().unwrap_or_else(PoisonError::into_inner) = Some(explain);
        }
        for note in &input.notes {
            let _ = io::stderr().write_all(format!("note: {note}\n").as_bytes());
        }
        Ok(input)
    }

    /// The error with its place, and with the figure of the limit that was met.
    pub fn explain(&self, error: Error) -> Error {
        self.limit_flags.explain(error, &self.sources)
    }

    pub fn explain_unanswered(&self, solution: &mut Solution) {
        solution.unanswered.values_mut().for_each(|error| *error = self.explain(error.clone()));
    }

    /// Prints an error and gives the exit status. A closed pipe is none: the reader has all that it wants.
    pub fn report(&mut self, error: Error) -> u8 {
        if error.cause() == Cause::Output(io::ErrorKind::BrokenPipe) {
            return 0;
        }
        let (output, errors) = streams(&self.explain(error), self.fails_as_mona);
        // A stream that cannot be written has no one to tell; the exit status still says that the run failed.
        let _ = self.out.flush();
        let _ = io::stderr().write_all(&errors);
        let _ = self.out.write_all(&output).and_then(|()| self.out.flush());
        ABORTED
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdin")
}
