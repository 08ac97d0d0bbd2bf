//! Holds the whole process to its limits, where the engine's own checks do not reach, and shows progress.
//!
//! The engine stops itself and names the growing subformula. Failing that, a watchdog thread ends a run that is past
//! its time or its memory, as does the allocator. Both try to name that subformula too, and else print last words that
//! were prepared beforehand. A run with no limit and no terminal starts no thread.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::progress::{self, PATIENCE};
use super::resident;
use crate::base::limits::{Limits, Stop};

/// How long after the time limit the engine still has to stop by itself.
const GRACE: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// What to print when the process is ended.
#[derive(Default)]
pub struct LastWords {
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
    pub status: u8,
}

pub struct Run {
    pub limits: Arc<Limits>,
    /// The process serves another one. It shows no progress, and ends when that does.
    pub is_worker: bool,
    pub out_of_time: LastWords,
    pub out_of_memory: LastWords,
    pub panicked: LastWords,
    /// Set once the input is read.
    pub explain: Mutex<Option<Explain>>,
}

/// Makes last words that name a place.
pub type Explain = Box<dyn Fn(Stop) -> LastWords + Send>;

/// Nothing allocates while this is locked, since a failed allocation locks it too.
struct State {
    run: Option<(Arc<Run>, Instant)>,
    /// The answer is known, or input is awaited, so the time limit does not apply.
    is_off_the_clock: bool,
    /// The watchdog is ending the process.
    expired: bool,
    /// When output last ended a line. `None` in the middle of one.
    silent_since: Option<Instant>,
    /// The user may be typing, so there is no progress line.
    is_reading: bool,
    /// The reply that a client is waiting for, should the process be ended.
    owed: &'static str,
}

static STATE: Mutex<State> = Mutex::new(State {
    run: None,
    is_off_the_clock: false,
    expired: false,
    silent_since: None,
    is_reading: false,
    owed: "",
});

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Watches over a run that starts now, in place of any earlier one.
pub fn arm(run: Arc<Run>) {
    static HOOK: Once = Once::new();
    static WATCHDOG: Once = Once::new();
    let shows_progress = !run.is_worker && progress::is_possible();
    let needs_watchdog = shows_progress || run.is_worker || run.limits.has_deadline() || resident::is_watched();
    let master = run.is_worker.then(parent_process);
    let now = Instant::now();
    let mut state = state();
    (state.run, state.is_off_the_clock, state.silent_since) = (Some((run, now)), false, Some(now));
    drop(state);
    HOOK.call_once(hook_panics);
    if needs_watchdog {
        // Without the thread, the engine's own checks still apply.
        let watchdog = thread::Builder::new().stack_size(128 << 10);
        WATCHDOG.call_once(|| drop(watchdog.spawn(move || watch_over(shows_progress, master))));
    }
}

fn parent_process() -> u32 {
    #[cfg(unix)]
    return std::os::unix::process::parent_id();
    #[cfg(not(unix))]
    0
}

/// Lifts the time limit, so that it never cuts an answer short, and takes the progress line away.
pub fn answered() {
    let mut state = state();
    state.is_off_the_clock = true;
    progress::erase();
    if let Some((run, _)) = state.run.as_ref().filter(|_| state.expired) {
        end(&state, &run.out_of_time);
    }
}

/// Runs `read`, during which there is no progress line.
pub fn reading<R>(read: impl FnOnce() -> R) -> R {
    let was_reading = std::mem::replace(&mut state().is_reading, true);
    let result = read();
    let mut state = state();
    (state.is_reading, state.silent_since) = (was_reading, Some(Instant::now()));
    result
}

/// Runs `read`, whose time does not count towards the limit.
pub fn off_the_clock<R>(read: impl FnOnce() -> R) -> R {
    answered();
    let started = Instant::now();
    let result = reading(read);
    let mut state = state();
    state.run.iter().for_each(|(run, _)| run.limits.postpone(started.elapsed()));
    state.is_off_the_clock = false;
    result
}

/// Runs `answer`. If the process is ended meanwhile, this reply comes before its last words.
pub fn owing<R>(reply: &'static str, answer: impl FnOnce() -> R) -> R {
    state().owed = reply;
    let result = answer();
    state().owed = "";
    result
}

/// Standard output, which keeps clear of the progress line.
pub struct Screen(pub io::Stdout);

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut locked = state();
        progress::erase();
        locked.silent_since = None;
        drop(locked);
        let written = self.0.write(bytes)?;
        state().silent_since = bytes[..written].ends_with(b"\n").then(Instant::now);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn watch_over(shows_progress: bool, master: Option<u32>) {
    let mut last_shown = Instant::now();
    loop {
        match resident::leeway(0) {
            Some(leeway) => thread::sleep(leeway.min(TICK)),
            None => return end_from_outside(Stop::Memory),
        }
        if master.is_some_and(|master| master != parent_process()) {
            std::process::exit(1);
        }
        let mut state = state();
        let Some((run, started)) = state.run.clone().filter(|_| !state.is_off_the_clock) else { continue };
        if run.limits.is_overdue(GRACE) {
            state.expired = true;
            drop(state);
            return end_from_outside(Stop::Time);
        }
        let is_silent = !state.is_reading && state.silent_since.is_some_and(|since| since.elapsed() > PATIENCE);
        if shows_progress && is_silent && last_shown.elapsed() >= TICK {
            let (seconds, work, megabytes) =
                (started.elapsed().as_secs_f64(), run.limits.work() / 1_000_000, run.limits.held() >> 20);
            progress::show(format_args!("solving: {seconds:.1} s, {work} million steps, {megabytes} MB"));
            last_shown = Instant::now();
        }
    }
}

fn end_from_outside(reason: Stop) {
    // Printing blocks for good if nobody reads the output, so a second thread sees to the exit.
    let status = state().run.as_ref().map_or(1, |(run, _)| run.out_of_memory.status.into());
    let _ = thread::Builder::new().stack_size(64 << 10).spawn(move || {
        thread::sleep(GRACE);
        std::process::exit(status)
    });
    end_at_limit(reason);
}

/// Prints the last words and exits. Its caller holds the state, so other threads that fail or print wait for the exit.
fn end(state: &State, words: &LastWords) -> ! {
    progress::erase();
    let mut out = io::stdout();
    let _ = out.write_all(state.owed.as_bytes());
    let _ = io::stderr().write_all(&words.errors);
    let _ = out.write_all(&words.output).and_then(|()| out.flush());
    std::process::exit(words.status.into())
}

/// Ends the process if a run is being watched.
#[cold]
fn end_with(words: fn(&Run) -> &LastWords) {
    let state = state();
    if let Some((run, _)) = &state.run {
        end(&state, words(run));
    }
}

/// Ends the process if a run is being watched. The block that could not be had is usually large, so there is room for a
/// message. If there is not, the second failure finds the explainer gone, and prints the prepared words.
#[cold]
pub fn end_at_limit(reason: Stop) {
    let run = state().run.clone();
    let explain = run.and_then(|(run, _)| run.explain.try_lock().ok()?.take());
    if let Some(words) = explain.map(|explain| explain(reason)) {
        end(&state(), &words);
    }
    end_with(if reason == Stop::Time { |run| &run.out_of_time } else { |run| &run.out_of_memory });
}

fn hook_panics() {
    static PANICKED: AtomicBool = AtomicBool::new(false);
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        // A new stack segment or thread is mapped without the allocator, and panics when memory is short.
        let message = panic.payload().downcast_ref::<String>().map_or("", String::as_str);
        if ["mmap failed", "failed to spawn thread", "alternative stack"].iter().any(|sign| message.contains(sign)) {
            end_at_limit(Stop::Memory);
        }
        if !PANICKED.swap(true, SeqCst) {
            usual(panic);
        }
        end_with(|run| &run.panicked);
    }));
}
