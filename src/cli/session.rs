//! What every command needs: the output, the sources read so far, and the limits in force.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::{Arc, PoisonError};

use super::backstop::{self, LastWords, Run, Screen};
use super::failure::{ABORTED, streams};
use super::limits::Limits;
use crate::diagnostic::Error;
use crate::error::{ErrorKind, Failure, Fault};
use crate::input::{Dialect, Input};
use crate::limits::{Stop, Watch};
use crate::solve::Stopped;
use crate::source::Sources;

pub struct Session {
    /// Flushed when the command ends.
    pub out: BufWriter<Screen>,
    /// What the spans of a failure point into.
    pub sources: Sources,
    pub limits: Limits,
    /// The run under way, and how its errors are printed.
    run: Option<(Arc<Run>, Arc<Words>)>,
}

type Words = dyn Fn(&Error) -> LastWords + Send + Sync;

impl Session {
    pub fn new() -> Session {
        Session {
            out: BufWriter::new(Screen(io::stdout())),
            sources: Sources::default(),
            limits: Limits::default(),
            run: None,
        }
    }

    /// Starts the clock for one input, and holds the whole process to the limits from now on.
    pub fn start(&mut self, limits: &Limits) -> Arc<Watch> {
        self.start_with(limits, |error| {
            let (output, errors) = streams(error);
            LastWords { output, errors, status: ABORTED, ..LastWords::default() }
        })
    }

    /// Like [`Session::start`], for a command that reports errors in a form of its own.
    pub fn start_with(
        &mut self,
        limits: &Limits,
        words: impl Fn(&Error) -> LastWords + Send + Sync + 'static,
    ) -> Arc<Watch> {
        self.limits = *limits;
        let watch = limits.watch();
        let stopped = |reason: Stop| words(&limits.error(reason.into(), &self.sources));
        let bug = Fault::new(ErrorKind::Unsupported, "internal error: please report it, with the input", None);
        let run = Arc::new(Run {
            watch: watch.clone(),
            timeout: limits.timeout,
            out_of_time: if limits.timeout.is_some() { stopped(Stop::Time) } else { LastWords::default() },
            out_of_memory: stopped(Stop::Memory),
            panicked: words(&Error::new(bug, &self.sources)),
            explain: Default::default(),
        });
        backstop::arm(run.clone());
        self.run = Some((run, Arc::new(words)));
        limits.cap_process();
        watch
    }

    /// Reads a file that the user named into [`Session::sources`]. `-` is standard input.
    pub fn open(&mut self, path: &Path) -> Result<u32, Fault> {
        if is_standard_input(path) {
            self.sources.read(path, io::stdin().lock(), None)
        } else {
            self.sources.open(path, None)
        }
    }

    /// Parses and checks an opened file, and tells the user what had to be guessed.
    pub fn read(&mut self, file: u32, dialect: Dialect) -> Result<Input, Fault> {
        let input = dialect.read(&mut self.sources, file)?;
        if let Some((run, words)) = self.run.clone() {
            let (limits, sources, watch) = (self.limits, self.sources.clone(), run.watch.clone());
            let explain =
                move |reason| words(&limits.error(Stopped { reason, origin: watch.growing() }.into(), &sources));
            let explain: backstop::Explain = Box::new(explain);
            *run.explain.lock().unwrap_or_else(PoisonError::into_inner) = Some(explain);
        }
        if input.guessed_next {
            let path = self.sources.get(file).path.display();
            let _ =
                writeln!(io::stderr(), "note: reading `X` in `{path}` as strong next; `--next strong|weak` settles it");
        }
        Ok(input)
    }

    /// The failure with its message and place.
    pub fn error(&self, failure: Failure) -> Error {
        self.limits.error(failure, &self.sources)
    }

    /// Prints a failure and gives the exit status. A closed pipe is none: the reader has all that it wants.
    pub fn report(&mut self, failure: Failure) -> u8 {
        if matches!(&failure, Failure::Output(error) if error.kind() == io::ErrorKind::BrokenPipe) {
            return 0;
        }
        let (output, errors) = streams(&self.error(failure));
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
