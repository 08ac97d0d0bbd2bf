//! Limits on a run, and the meters that enforce them.
//!
//! A [`Limits`] is shared by all tasks of one run and holds the user's limits. Each task counts its work on a
//! [`Meter`] of its own. Work budgets decide what the solver does; time and memory only ever stop it.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::base::span::Span;

/// Why a computation ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The task's work budget is used up. The policy handles this; a user never sees it.
    Budget,
    Time,
    Memory,
    /// More states or diagram nodes than a 32-bit id can name.
    Ids,
    Cancelled,
}

/// The limits of one run and its running totals.
#[derive(Debug, Default)]
pub struct Limits {
    /// For one question of a run, the run's limits. They apply too, and keep the totals.
    run: Option<Arc<Limits>>,
    deadline: Option<Instant>,
    /// The nanoseconds that do not count towards the deadline.
    postponed: AtomicU64,
    /// Says whether the whole process is short of memory, counted or not, now that a task takes so many more bytes.
    is_tight: OnceLock<fn(usize) -> bool>,
    pace: Option<Pace>,
    memory: Option<usize>,
    cancelled: Arc<AtomicBool>,
    held: AtomicUsize,
    peak: AtomicUsize,
    work: AtomicU64,
    helpers: AtomicU64,
    growing: Mutex<Option<Span>>,
}

/// Is told the work so far at each checkpoint. It may wait, and says whether the work is to go on.
struct Pace(Box<dyn Fn(u64) -> bool + Send + Sync + RefUnwindSafe + UnwindSafe>);

impl fmt::Debug for Pace {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Pace")
    }
}

impl Limits {
    /// Starts the clock. `memory` is in bytes.
    pub fn new(timeout: Option<Duration>, memory: Option<usize>, cancelled: Arc<AtomicBool>) -> Arc<Limits> {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Arc::new(Limits { deadline, memory, cancelled, ..Limits::default() })
    }

    /// Limits for one question of this run, with a clock and a flag of its own.
    pub fn question(self: &Arc<Limits>, timeout: Option<Duration>, cancelled: Arc<AtomicBool>) -> Arc<Limits> {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Arc::new(Limits { run: Some(self.clone()), deadline, cancelled, ..Limits::default() })
    }

    /// Limits for one part of this run, which is cancelled once `goes_on` says no to the work that the part has done.
    pub(super) fn paced(
        self: &Arc<Limits>,
        goes_on: impl Fn(u64) -> bool + Send + Sync + RefUnwindSafe + UnwindSafe + 'static,
    ) -> Arc<Limits> {
        Arc::new(Limits { run: Some(self.clone()), pace: Some(Pace(Box::new(goes_on))), ..Limits::default() })
    }

    fn count(&self, work: u64) {
        self.work.fetch_add(work, Relaxed);
        self.run.iter().for_each(|run| run.count(work));
    }

    /// The work under just these limits, and not under the rest of their run.
    pub(super) fn own_work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    fn totals(&self) -> &Limits {
        self.run.as_deref().map_or(self, Limits::totals)
    }

    /// Makes checks fail for want of memory while `is_tight` says so.
    pub fn heed(&self, is_tight: fn(usize) -> bool) {
        let _ = self.is_tight.set(is_tight);
    }

    /// Takes time that has passed off the clock.
    pub fn postpone(&self, time: Duration) {
        self.postponed.fetch_add(time.as_nanos() as u64, Relaxed);
    }

    pub fn has_deadline(&self) -> bool {
        self.deadline.is_some() || self.run.as_ref().is_some_and(|run| run.has_deadline())
    }

    /// Whether the deadline has passed by this much.
    pub fn is_overdue(&self, by: Duration) -> bool {
        let grace = by + Duration::from_nanos(self.postponed.load(Relaxed));
        self.deadline.is_some_and(|deadline| Instant::now().checked_duration_since(deadline) >= Some(grace))
    }

    /// Fails once the run is cancelled or past its deadline.
    pub fn check(&self) -> Result<(), Stop> {
        if self.cancelled.load(Relaxed) {
            Err(Stop::Cancelled)
        } else if self.is_overdue(Duration::ZERO) {
            Err(Stop::Time)
        } else {
            self.run.as_ref().map_or(Ok(()), |run| run.check())
        }
    }

    /// Fails if the whole process is short of memory. This is for work whose memory no [`Meter`] counts.
    pub fn check_process(&self) -> Result<(), Stop> {
        if self.totals().is_tight.get().is_some_and(|is_tight| is_tight(0)) { Err(Stop::Memory) } else { Ok(()) }
    }

    /// The subformula that was worked on last.
    pub fn growing(&self) -> Option<Span> {
        *self.growing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Notes that work on a subformula starts, if its place is known.
    pub fn work_on(&self, place: Option<Span>) {
        if place.is_some() {
            *self.growing.lock().unwrap_or_else(PoisonError::into_inner) = place;
        }
    }

    /// The work of all tasks so far, to within a checkpoint each.
    pub fn work(&self) -> u64 {
        self.totals().work.load(Relaxed)
    }

    /// How many helper threads have run a share of some operation.
    #[cfg(test)]
    pub fn helpers(&self) -> u64 {
        self.helpers.load(Relaxed)
    }

    pub(super) fn count_helper(&self) {
        self.helpers.fetch_add(1, Relaxed);
    }

    /// The bytes that all tasks hold now.
    pub fn held(&self) -> usize {
        self.totals().held.load(Relaxed)
    }

    /// Whether a third of the memory is in use, so that one table that doubles could exhaust it.
    pub fn is_filling_up(&self) -> bool {
        self.totals().memory.is_some_and(|limit| self.held() > limit / 3)
    }

    /// Whether so many more bytes could be held.
    pub fn has_room_for(&self, bytes: usize) -> bool {
        self.memory.is_none_or(|limit| self.held().saturating_add(bytes) <= limit)
    }

    /// The most bytes held at any one time.
    pub fn peak(&self) -> usize {
        self.totals().peak.load(Relaxed)
    }
}

/// Units of work between two looks at the clock and the memory.
pub const CHECKPOINT: u64 = 1 << 13;

/// One task's work and memory. Dropping it gives the memory back.
#[derive(Debug)]
pub struct Meter {
    limits: Arc<Limits>,
    spent: u64,
    reported: u64,
    budget: u64,
    next_checkpoint: u64,
    held: usize,
    abandoned: Option<Arc<AtomicBool>>,
    threads: usize,
}

impl Meter {
    /// A meter with no work budget.
    pub fn new(limits: &Arc<Limits>) -> Meter {
        Meter {
            limits: limits.clone(),
            spent: 0,
            reported: 0,
            budget: u64::MAX,
            next_checkpoint: CHECKPOINT,
            held: 0,
            abandoned: None,
            threads: 1,
        }
    }

    pub fn limits(&self) -> &Arc<Limits> {
        &self.limits
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn held(&self) -> usize {
        self.held
    }

    /// The threads that the task may use, its own included.
    pub fn threads(&self) -> usize {
        self.threads
    }

    pub fn set_threads(&mut self, threads: usize) {
        self.threads = threads.max(1);
    }

    /// Makes the budget run out as soon as the flag is set.
    pub fn abandon_on(&mut self, flag: Option<Arc<AtomicBool>>) {
        self.abandoned = flag;
    }

    /// The work that is left of the budget.
    pub fn allowance(&self) -> u64 {
        self.budget.saturating_sub(self.spent)
    }

    /// Allows `work` more units from now.
    pub fn allow(&mut self, work: u64) {
        self.budget = self.spent.saturating_add(work);
        self.next_checkpoint = self.budget.min(self.spent + CHECKPOINT);
    }

    /// Runs one of a task's parts, with a budget of at most `work`. It sees and changes only its own `held` bytes.
    pub fn part<R>(&mut self, held: &mut usize, work: u64, run: impl FnOnce(&mut Meter) -> R) -> R {
        let (others, budget) = (self.held - *held, self.budget);
        self.held = *held;
        self.allow(work.min(self.allowance()));
        let result = run(self);
        (*held, self.held) = (self.held, self.held + others);
        self.allow(budget.saturating_sub(self.spent));
        result
    }

    /// Counts work, and says whether a [`Meter::checkpoint`] is due.
    #[inline]
    #[must_use]
    pub fn spend(&mut self, work: usize) -> bool {
        self.spent += work as u64;
        self.spent >= self.next_checkpoint
    }

    /// Checks every limit, given the bytes that the task now holds.
    #[cold]
    pub fn checkpoint(&mut self, bytes: usize) -> Result<(), Stop> {
        self.limits.count(self.spent - self.reported);
        self.reported = self.spent;
        if self.limits.pace.as_ref().is_some_and(|pace| !pace.0(self.limits.own_work())) {
            self.limits.cancelled.store(true, Relaxed);
        }
        self.next_checkpoint = self.budget.min(self.spent + CHECKPOINT);
        self.limits.check()?;
        self.hold(bytes)?;
        let abandoned = self.abandoned.as_ref().is_some_and(|flag| flag.load(Relaxed));
        if abandoned || self.spent >= self.budget { Err(Stop::Budget) } else { Ok(()) }
    }

    /// Counts work for a task whose memory is unchanged, and checks the limits when that is due.
    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<(), Stop> {
        if self.spend(work) { self.checkpoint(self.held) } else { Ok(()) }
    }

    /// Records that the task holds `bytes`, or is about to.
    pub fn hold(&mut self, bytes: usize) -> Result<(), Stop> {
        let (change, growth) = (bytes.wrapping_sub(self.held), bytes.checked_sub(self.held));
        let total = self.limits.totals().held.fetch_add(change, Relaxed).wrapping_add(change);
        self.held = bytes;
        self.limits.totals().peak.fetch_max(total, Relaxed);
        let Limits { memory, is_tight, .. } = self.limits.totals();
        let is_short = memory.is_some_and(|limit| total > limit)
            || is_tight.get().zip(growth).is_some_and(|(is_tight, growth)| is_tight(growth));
        if is_short { Err(Stop::Memory) } else { Ok(()) }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.limits.count(self.spent - self.reported);
        self.limits.totals().held.fetch_sub(self.held, Relaxed);
    }
}

/// The bytes that a vector has reserved.
pub fn bytes_of<T>(vector: &Vec<T>) -> usize {
    vector.capacity() * size_of::<T>()
}

/// Runs one level of a recursion whose depth the input decides, on a new stack segment if this one is nearly full.
#[inline]
pub fn deeper<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 8 << 20, level)
}

/// The same for a recursion through diagrams. Its first levels fit on any stack, and save the check.
#[inline(always)]
pub fn deeper_at<R>(track: u32, level: impl FnOnce() -> R) -> R {
    const UNCHECKED_TRACKS: u32 = 64;
    if track < UNCHECKED_TRACKS { level() } else { deeper(level) }
}

/// Runs `walk` with enough stack for a recursion through diagrams over `tracks` tracks.
pub fn with_stack_for<R>(tracks: usize, walk: impl FnOnce() -> R) -> R {
    let needed = (128 << 10) + tracks * 1024;
    stacker::maybe_grow(needed, needed + (8 << 20), walk)
}
