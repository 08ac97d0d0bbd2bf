//! Sharing one operation among threads.
//!
//! Jobs are taken from a common list, and no thread waits for another but at the very end. So a helper that gets no
//! processor, or cannot be started, only leaves more jobs to the caller.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::thread;

use super::limits::Limits;

/// Does all jobs, on the calling thread and on up to `threads - 1` helpers. Jobs are started in their order.
#[inline]
pub fn share<J>(limits: &Limits, threads: usize, jobs: impl Iterator<Item = J> + Send, work: impl Fn(J) + Sync) {
    let helpers = threads.min(jobs.size_hint().1.unwrap_or(usize::MAX)).saturating_sub(1);
    if helpers == 0 {
        return jobs.for_each(work);
    }
    let jobs = Mutex::new(jobs);
    let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
    let serve = || std::iter::from_fn(next).for_each(&work);
    let help = || {
        limits.count_helper();
        serve();
    };
    thread::scope(|scope| {
        for _ in 0..helpers {
            if thread::Builder::new().spawn_scoped(scope, help).is_err() {
                break;
            }
        }
        serve();
    });
}

/// A range, cut into jobs of `len` each.
pub fn stretches(Range { start, end }: Range<usize>, len: usize) -> impl Iterator<Item = Range<usize>> + Send {
    (start..end).step_by(len).map(move |start| start..end.min(start + len))
}
