//! Running the library without the interpreter's lock, so that Ctrl-C still gets through.
//!
//! Python handles a signal only when its main thread asks. So long work goes to a thread of its own, while the caller
//! waits and asks. Once a handler raises, the caller returns at once, and the cancelled thread frees its memory alone.

use std::cell::Cell;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use monaco::{Canceller, Error, ErrorKind, Solver};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::exception;
use crate::tuning::{QUICK_MEMORY, QUICK_SIZE, QUICK_TIME, SIGNAL_PERIOD};

thread_local! {
    /// Whether this thread's last question was quick. If not, the next one is not tried in vain.
    static WAS_QUICK: Cell<bool> = const { Cell::new(true) };
}

#[derive(Clone, Copy)]
pub struct Limits {
    timeout: Option<Duration>,
    memory: Option<usize>,
    threads: usize,
}

/// From seconds, megabytes and a number of threads, each of which may be `None`.
impl FromPyObject<'_, '_> for Limits {
    type Error = PyErr;

    fn extract(object: Borrowed<PyAny>) -> PyResult<Limits> {
        let (seconds, megabytes, threads): (Option<f64>, Option<f64>, Option<isize>) = object.extract()?;
        for (name, limit) in [("timeout", seconds), ("memory", megabytes), ("threads", threads.map(|it| it as f64))] {
            if let Some(limit) = limit.filter(|limit| limit.is_nan() || *limit <= 0.0) {
                return Err(PyValueError::new_err(format!("{name} must be positive, or None, and not {limit}")));
            }
        }
        Ok(Limits {
            timeout: seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()),
            memory: megabytes.map(|megabytes| (megabytes * f64::from(1 << 20)) as usize),
            threads: threads.map_or(0, isize::unsigned_abs),
        })
    }
}

impl Limits {
    fn solver(self) -> Solver {
        let solver = Solver::new().threads(self.threads);
        let solver = self.timeout.into_iter().fold(solver, Solver::timeout);
        // Without a limit, running out of memory would end the interpreter.
        if let Some(bytes) = self.memory { solver.memory(bytes) } else { solver.spare_memory() }
    }

    fn quick_solver(self) -> Solver {
        let timeout = self.timeout.map_or(QUICK_TIME, |timeout| timeout.min(QUICK_TIME));
        Solver::new().threads(1).timeout(timeout).memory(self.memory.map_or(QUICK_MEMORY, |it| it.min(QUICK_MEMORY)))
    }
}

/// Puts a question to a solver with these limits. It may be put twice.
pub fn ask<T: Send + 'static>(
    py: Python,
    limits: Limits,
    question: impl Fn(&Solver) -> Result<T, Error> + Send + Sync + 'static,
) -> PyResult<T> {
    if WAS_QUICK.get() {
        match py.detach(|| question(&limits.quick_solver())) {
            Err(error) if matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Memory) => {}
            answer => return answer.map_err(|error| exception(py, error)),
        }
    }
    let canceller = Canceller::new();
    let solver = limits.solver().cancelled_by(&canceller);
    let timed = move || {
        let start = Instant::now();
        (question(&solver), start.elapsed())
    };
    let (answer, time) = interruptibly(py, timed).inspect_err(|_| canceller.cancel())?;
    WAS_QUICK.set(time < QUICK_TIME);
    answer.map_err(|error| exception(py, error))
}

/// Does work that cannot be cancelled, and whose time grows with this size.
pub fn perform<T: Send + 'static>(
    py: Python,
    size: usize,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let result = if size <= QUICK_SIZE { py.detach(work) } else { interruptibly(py, work)? };
    result.map_err(|error| exception(py, error))
}

/// Fails if a signal's handler raises before the work is done.
fn interruptibly<T: Send + 'static>(py: Python, work: impl FnOnce() -> T + Send + 'static) -> PyResult<T> {
    let (sender, mut receiver) = mpsc::channel();
    let worker = thread::Builder::new().name("monaco".into()).spawn(move || _ = sender.send(work()))?;
    loop {
        let lent = &mut receiver;
        match py.detach(move || lent.recv_timeout(SIGNAL_PERIOD)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => panic::resume_unwind(worker.join().expect_err("it sent nothing")),
        }
    }
}
