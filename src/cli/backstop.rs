//! Holds the whole process to its limits, where the engine's own checks do not reach, and shows progress.
//!
//! The engine stops itself and names the growing subformula. Failing that, a watchdog thread ends a run that is past
//! its time, and the allocator one that is past its memory. Both try to name that subformula too, and else print last
//! words that were prepared beforehand. A run with no time limit and no terminal starts no thread.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::huge_pages::{padded, prefer_huge_pages};
use crate::base::limits::{Limits, Stop};

/// How long after the time limit the engine still has to stop by itself.
const GRACE: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);
/// How long a run stays silent before it shows progress.
const PATIENCE: Duration = Duration::from_secs(1);

/// What to print when the process is ended.
#[derive(Default)]
pub struct LastWords {
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
    /// Further output, from this offset on. A batch shares one text among all its runs.
    pub rest: (Arc<[u8]>, usize),
    pub status: u8,
}

pub struct Run {
    pub limits: Arc<Limits>,
    pub timeout: Option<Duration>,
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
    /// The answer is known, so the time limit no longer applies.
    answered: bool,
    /// The watchdog is ending the process.
    expired: bool,
    /// When output last ended a line. `None` in the middle of one.
    silent_since: Option<Instant>,
    progress_shown: bool,
}

static STATE: Mutex<State> =
    Mutex::new(State { run: None, answered: false, expired: false, silent_since: None, progress_shown: false });

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl State {
    fn erase_progress(&mut self) {
        if std::mem::take(&mut self.progress_shown) {
            let _ = io::stderr().write_all(b"\r\x1b[K");
        }
    }
}

/// Watches over a run that starts now, in place of any earlier one.
pub fn arm(run: Arc<Run>) {
    static HOOK: Once = Once::new();
    static WATCHDOG: Once = Once::new();
    let shows_progress = io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
    let needs_watchdog = shows_progress || run.timeout.is_some();
    let now = Instant::now();
    let mut state = state();
    (state.run, state.answered, state.silent_since) = (Some((run, now)), false, Some(now));
    drop(state);
    HOOK.call_once(hook_panics);
    if needs_watchdog {
        // Without the thread, the engine's own checks still apply.
        let watchdog = thread::Builder::new().stack_size(128 << 10);
        WATCHDOG.call_once(|| drop(watchdog.spawn(move || watch_over(shows_progress))));
    }
}

/// Lifts the time limit, so that a verdict is never followed by `Execution aborted`, and takes the progress line away.
pub fn answered() {
    let mut state = state();
    state.answered = true;
    state.erase_progress();
    if let Some((run, _)) = state.run.as_ref().filter(|_| state.expired) {
        end(&run.out_of_time);
    }
}

/// Says whether the run is waiting for input, during which it shows no progress.
pub fn wait(waits: bool) {
    let mut state = state();
    state.erase_progress();
    state.silent_since = (!waits).then(Instant::now);
}

/// Standard output, which keeps clear of the progress line.
pub struct Screen(pub io::Stdout);

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut locked = state();
        locked.erase_progress();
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

fn watch_over(shows_progress: bool) {
    loop {
        thread::sleep(TICK);
        let mut state = state();
        let Some((run, started)) = state.run.clone().filter(|_| !state.answered) else { continue };
        if run.timeout.is_some_and(|timeout| started.elapsed() > timeout.saturating_add(GRACE)) {
            state.erase_progress();
            // Printing blocks for good if nobody reads the output, so a second thread sees to the exit.
            let status = run.out_of_time.status.into();
            state.expired = true;
            drop(state);
            let _ = thread::Builder::new().stack_size(64 << 10).spawn(move || {
                thread::sleep(GRACE);
                std::process::exit(status)
            });
            return end_at_limit(Stop::Time);
        }
        if shows_progress && state.silent_since.is_some_and(|since| since.elapsed() > PATIENCE) {
            let (seconds, work, megabytes) =
                (started.elapsed().as_secs_f64(), run.limits.work(), run.limits.held() >> 20);
            let mut line = io::Cursor::new([0; 128]);
            let _ = write!(line, "\rsolving: {seconds:.1} s, {} million steps, {megabytes} MB\x1b[K", work / 1_000_000);
            let _ = io::stderr().write_all(&line.get_ref()[..line.position() as usize]);
            state.progress_shown = true;
        }
    }
}

/// Prints the last words and exits. Its caller holds the state, so other threads that fail or print wait for the exit.
fn end(words: &LastWords) -> ! {
    let _ = io::stderr().write_all(&words.errors);
    let mut out = io::stdout();
    let _ = out.write_all(&words.output).and_then(|()| out.write_all(&words.rest.0[words.rest.1..]));
    std::process::exit(words.status.into())
}

/// Ends the process if a run is being watched.
#[cold]
fn end_with(words: fn(&Run) -> &LastWords) {
    let mut state = state();
    state.erase_progress();
    if let Some((run, _)) = &state.run {
        end(words(run));
    }
}

/// Ends the process if a run is being watched. The block that could not be had is usually large, so there is room for a
/// message. If there is not, the second failure finds the explainer gone, and prints the prepared words.
#[cold]
fn end_at_limit(reason: Stop) {
    let run = state().run.clone();
    let explain = run.and_then(|(run, _)| run.explain.try_lock().ok()?.take());
    if let Some(words) = explain.map(|explain| explain(reason)) {
        let mut state = state();
        state.erase_progress();
        end(&words);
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

/// The system's allocator, except that large blocks get huge pages, and a failure ends the run with a message and not with an abort.
pub struct Allocator;

#[inline]
fn checked(block: *mut u8, bytes: usize) -> *mut u8 {
    if block.is_null() {
        end_at_limit(Stop::Memory);
    }
    prefer_huge_pages(block, padded(bytes));
    block
}

#[inline]
fn with_padding(layout: Layout) -> Layout {
    // SAFETY: the alignment is a valid layout's. Padding changes only sizes below a quarter of the largest, by 2 MB at most.
    unsafe { Layout::from_size_align_unchecked(padded(layout.size()), layout.align()) }
}

// SAFETY: every method hands its arguments to `System`, with each size padded in the same way, and returns its result
// unchanged. So the caller's promises are the ones that `System` needs. `checked` never unwinds: it returns or exits,
// and `System` is not in use when it allocates for its message.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(with_padding(layout)) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(with_padding(layout)) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(block, with_padding(layout), padded(size)) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, with_padding(layout)) }
    }
}
