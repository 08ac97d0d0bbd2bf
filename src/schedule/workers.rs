//! The threads. Each takes the turn of a lane that is not running, and holds the state's lock only between its tasks.
//!
//! The caller's thread is the first worker. Others start only once the run has shown that it is not a short one.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::Scope;

use super::job::{Job, Purpose};
use super::policy::{ByLane, Lane, Turn};
use super::state::State;
use super::tables::Tables;
use crate::base::levers::Lever;
use crate::base::limits::Stop;

struct Shared<'s, 'a, K: Tables> {
    state: &'s mut State<'a, K>,
    /// The flag that stops each lane's running task.
    flags: ByLane<Option<Arc<AtomicBool>>>,
    /// Set by the first worker that sees the end.
    result: Option<Result<(), Stop>>,
    /// The threads that may run, once further workers have started.
    threads: Option<usize>,
    sleepers: usize,
}

struct Team<'s, 'a, K: Tables> {
    shared: Mutex<Shared<'s, 'a, K>>,
    changed: Condvar,
    /// Zero means all cores.
    threads: usize,
}

type Guard<'t, 's, 'a, K> = MutexGuard<'t, Shared<'s, 'a, K>>;

/// Works until the state's target is reached, or every plan has run out of memory.
pub fn run<K: Tables>(state: &mut State<K>, threads: usize) -> Result<(), Stop> {
    let shared = Shared { state, flags: ByLane::default(), result: None, threads: None, sleepers: 0 };
    let team = Team { shared: Mutex::new(shared), changed: Condvar::new(), threads };
    std::thread::scope(|scope| team.work(scope));
    team.shared.into_inner().unwrap_or_else(PoisonError::into_inner).result.unwrap_or(Ok(()))
}

impl<'s, 'a, K: Tables> Team<'s, 'a, K> {
    fn lock(&self) -> Guard<'_, 's, 'a, K> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        // If this worker panics, the others must not wait for it.
        let _ending = Ending(self);
        let mut shared = self.lock();
        while shared.result.is_none() {
            match shared.state.next_turn() {
                Err(stop) => shared.result = Some(Err(stop)),
                _ if shared.state.is_over() => break,
                Ok(Some(turn)) => {
                    shared.state.is_running[turn.lane] = true;
                    self.recruit(&mut shared, scope);
                    shared = self.take_turn(shared, turn);
                }
                Ok(None) if !shared.state.is_running.0.contains(&true) => break,
                Ok(None) => {
                    shared.sleepers += 1;
                    shared = self.changed.wait(shared).unwrap_or_else(PoisonError::into_inner);
                    shared.sleepers -= 1;
                }
            }
        }
        shared.result.get_or_insert(Ok(()));
    }

    /// Starts the other workers once that is worth it, and wakes those that had nothing to do.
    fn recruit<'scope>(&'scope self, shared: &mut Shared<K>, scope: &'scope Scope<'scope, '_>) {
        if shared.sleepers > 0 {
            self.changed.notify_all();
        }
        if shared.threads.is_some() || !shared.state.is_long_run() {
            return;
        }
        let all_cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = *shared.threads.insert(if self.threads == 0 { all_cores() } else { self.threads });
        for _ in 1..threads.min(Lane::ALL.len()) {
            // Without another thread, this one does all the work.
            if std::thread::Builder::new().spawn_scoped(scope, move || self.work(scope)).is_ok() {
                shared.state.planner.logic.levers.note(Lever::SecondThread);
            }
        }
    }

    fn take_turn<'t>(&'t self, mut shared: Guard<'t, 's, 'a, K>, Turn { lane, work }: Turn) -> Guard<'t, 's, 'a, K> {
        let mut spent = 0;
        while spent < work && shared.result.is_none() && !shared.state.is_over() {
            let mut job = match shared.state.next_job(lane, work - spent) {
                Ok(Some(job)) => job,
                Ok(None) => break,
                Err(stop) => {
                    shared.result = Some(Err(stop));
                    break;
                }
            };
            let flag = shared.equip(&mut job);
            drop(shared);
            let report = job.run();
            shared = self.lock();
            job.task.meter().abandon_on(None);
            let is_shortcut = matches!(job.purpose, Purpose::Shortcut(_));
            let is_stale = flag.is_some_and(|flag| shared.is_stale(&job, &flag));
            match shared.state.settle(job, report, is_stale) {
                Ok(work) => spent += work,
                Err(stop) => shared.result = Some(Err(stop)),
            }
            if is_shortcut {
                break;
            }
        }
        shared.flags[lane] = None;
        shared.state.end_turn(lane, spent);
        shared
    }
}

impl<K: Tables> Shared<'_, '_, K> {
    /// Beside other workers, gives a job its threads and the flag that stops it: its goal's, if it has one.
    fn equip(&mut self, job: &mut Job<K::Table>) -> Option<Arc<AtomicBool>> {
        let threads = self.threads.filter(|&threads| threads > 1)?;
        let others = self.state.is_running.0.iter().filter(|&&runs| runs).count() - 1;
        job.task.meter().set_threads(threads.saturating_sub(others).max(1));
        let flag = match job.purpose.goal() {
            Some(goal) => {
                let flag = &mut self.state.planner.goals[goal].abandoned;
                flag.take_if(|flag| flag.load(Relaxed));
                flag.get_or_insert_default().clone()
            }
            None => Arc::default(),
        };
        job.task.meter().abandon_on(Some(flag.clone()));
        self.flags[job.lane] = Some(flag.clone());
        Some(flag)
    }

    /// Whether another worker gave the job's goal a new plan, which takes its flag away.
    fn is_stale(&self, job: &Job<K::Table>, flag: &Arc<AtomicBool>) -> bool {
        let current = |goal| self.state.planner.goals[goal].abandoned.as_ref();
        job.purpose.goal().is_some_and(|goal| current(goal).is_none_or(|current| !Arc::ptr_eq(current, flag)))
    }
}

/// Stops the other workers when one leaves, for whatever reason.
struct Ending<'t, 's, 'a, K: Tables>(&'t Team<'s, 'a, K>);

impl<K: Tables> Drop for Ending<'_, '_, '_, K> {
    fn drop(&mut self) {
        let mut shared = self.0.lock();
        shared.result.get_or_insert(Err(Stop::Cancelled));
        shared.flags.0.iter().flatten().for_each(|flag| flag.store(true, Relaxed));
        if shared.sleepers > 0 {
            self.0.changed.notify_all();
        }
    }
}
