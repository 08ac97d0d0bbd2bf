//! The processes that solve a batch, so that no file can cost another its answer.
//!
//! A worker is this program, with the batch's own command line and `--worker N`. It solves input N of that command line,
//! and then each input whose number it reads on a line of its standard input. With `--lines` every request comes that
//! way, and the number is followed by that of a line and its text. It ends each reply with a zero byte and an
//! [`Ending`]. One that has ended, for whatever reason, is replaced.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Instant;
use std::{ffi::OsString, thread};

use super::operand::Operand;
use super::progress::{self, PATIENCE};
use crate::base::error::{Error, ErrorKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Answered,
    Failed,
    /// Failed, and the worker takes no further file.
    Fatal,
}

impl Ending {
    pub fn bytes(self) -> [u8; 2] {
        [0, self as u8]
    }
}

/// What a worker printed for a file and whether that is a full answer, or else why it printed nothing.
pub type Reply = Result<(Vec<u8>, bool), Error>;

pub struct Batch {
    /// The command line, without the program's name.
    pub words: Vec<OsString>,
    /// Each with the place on the command line of the input that it is, or is a line of.
    pub operands: Vec<(usize, Operand)>,
}

impl Batch {
    /// Solves `jobs` files at a time, and hands over the replies in the files' order.
    pub fn solve(self, jobs: usize, mut take: impl FnMut(&Operand, Reply) -> io::Result<()>) -> Result<(), Error> {
        let (count, shared, (sender, receiver)) =
            (self.operands.len(), Arc::new((self, AtomicUsize::new(0))), mpsc::channel());
        for job in 0..jobs.min(count) {
            let (shared, sender) = (shared.clone(), sender.clone());
            let started = thread::Builder::new().stack_size(256 << 10).spawn(move || {
                let ((batch, next), mut worker) = (&*shared, None);
                let places = std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&place| place < count);
                let _ =
                    places.map(|place| (place, batch.ask(&mut worker, place))).try_for_each(|reply| sender.send(reply));
            });
            // Fewer jobs will do.
            if let (Err(error), 0) = (started, job) {
                return Err(cannot_start(&error));
            }
        }
        drop(sender);

        let (mut early, mut next, started) = (BTreeMap::new(), 0, Instant::now());
        let shows_progress =
            progress::is_possible() && !shared.0.operands.iter().any(|(_, it)| it.reads_standard_input());
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Ok((place, reply)) => drop(early.insert(place, reply)),
                Err(RecvTimeoutError::Timeout) if shows_progress => {
                    let (done, seconds) = (next + early.len(), started.elapsed().as_secs());
                    progress::show(format_args!("solving: {seconds} s, {done} of {count} files"));
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
            while let Some(reply) = early.remove(&next) {
                take(&shared.0.operands[next].1, reply)?;
                next += 1;
            }
        }
    }

    /// Has the idle worker solve a file, or a new one. It stays in `idle` if it can take another.
    fn ask(&self, idle: &mut Option<Worker>, place: usize) -> Reply {
        let (origin, operand) = &self.operands[place];
        let line = operand.line.zip(operand.text.as_ref()).map(|(line, text)| format!(" {line} {text}"));
        let request = format!("{origin}{}\n", line.as_deref().unwrap_or_default());
        let send = |worker: &mut Worker| worker.process.stdin.as_mut()?.write_all(request.as_bytes()).ok();
        // A worker that is to read the user's standard input can get no further requests.
        let reads_input = operand.reads_standard_input();
        let willing = idle.take().filter(|_| !reads_input).and_then(|mut worker| send(&mut worker).map(|()| worker));
        let start = || {
            let mut worker = self.start(*origin, reads_input)?;
            // If it is gone already, reading its reply shows that.
            line.as_ref().and_then(|_| send(&mut worker));
            Ok(worker)
        };
        let mut worker = willing.map_or_else(start, Ok).map_err(|error| cannot_start(&error))?;
        let (mut text, mut ending) = (Vec::new(), [0]);
        if worker.replies.read_until(0, &mut text).and_then(|_| worker.replies.read_exact(&mut ending)).is_err() {
            return Err(worker.cause_of_death());
        }
        text.pop();
        *idle = (ending[0] != Ending::Fatal as u8).then_some(worker);
        Ok((text, ending[0] == Ending::Answered as u8))
    }

    fn start(&self, place: usize, reads_input: bool) -> io::Result<Worker> {
        let mut command = Command::new(std::env::current_exe()?);
        command.arg(format!("--worker={place}")).args(&self.words).stdout(Stdio::piped());
        let mut process = command.stdin(if reads_input { Stdio::inherit() } else { Stdio::piped() }).spawn()?;
        let replies = BufReader::new(process.stdout.take().expect("it is piped"));
        Ok(Worker { process, replies })
    }
}

fn cannot_start(error: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot start a process to solve the file: {error}"), None)
}

struct Worker {
    process: Child,
    replies: BufReader<ChildStdout>,
}

impl Worker {
    fn cause_of_death(mut self) -> Error {
        let status = self.process.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
        Error::new(ErrorKind::Cancelled, format!("the process that was solving the file was ended ({status})"), None)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // This closes its input, at which it exits.
        let _ = self.process.wait();
    }
}

/// In a worker, the inputs to solve. `given` are those of the command line.
pub fn requests(first: Option<usize>, given: &[Operand]) -> impl Iterator<Item = Operand> {
    let first = first.and_then(|first| given.get(first).cloned());
    let has_more = !first.as_ref().is_some_and(Operand::reads_standard_input);
    let next = move || {
        let request = io::stdin().lines().next()?.ok()?;
        let mut fields = request.splitn(3, ' ');
        let whole = given.get(fields.next()?.parse::<usize>().ok()?)?;
        let Some(line) = fields.next() else { return Some(whole.clone()) };
        Some(Operand::of_line(&whole.path, line.parse().ok()?, fields.next()?))
    };
    first.into_iter().chain(std::iter::from_fn(move || has_more.then(next)?))
}
