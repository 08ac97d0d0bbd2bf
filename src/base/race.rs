//! Two ways to one answer, run side by side.
//!
//! The winner is the rival that needs less work, and not the one that ends first. So it is the same in every run, on
//! any number of threads.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::error::Error;
use super::limits::Limits;
use super::tuning::arithmetic::TURN;

#[derive(Default)]
struct Standings {
    work: [u64; 2],
    has_ended: [bool; 2],
    has_answered: [bool; 2],
    /// Who may run, if the rivals take turns.
    turn: usize,
}

#[derive(Default)]
struct Track {
    standings: Mutex<Standings>,
    changed: Condvar,
    takes_turns: bool,
}

impl Track {
    fn standings(&self) -> MutexGuard<'_, Standings> {
        self.standings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for the rival's turn, and says whether it can still win.
    fn goes_on(&self, rival: usize, work: u64) -> bool {
        let (mut standings, other) = (self.standings(), 1 - rival);
        standings.work[rival] = work;
        if self.takes_turns && work > standings.work[other] + TURN {
            standings.turn = other;
            self.changed.notify_all();
        }
        let must_wait = |now: &mut Standings| self.takes_turns && now.turn != rival && !now.has_ended[other];
        let standings = self.changed.wait_while(standings, must_wait).unwrap_or_else(PoisonError::into_inner);
        !standings.has_answered[other] || work <= standings.work[other]
    }

    fn run<A>(self: &Arc<Self>, rival: usize, limits: &Arc<Limits>, find: impl Rival<A>) -> Result<A, Error> {
        /// Frees the other rival, even after a panic.
        struct Ending<'a>(&'a Track, usize);
        impl Drop for Ending<'_> {
            fn drop(&mut self) {
                self.0.standings().has_ended[self.1] = true;
                self.0.changed.notify_all();
            }
        }
        let (_ending, track) = (Ending(self, rival), self.clone());
        let limits = limits.paced(move |work| track.goes_on(rival, work));
        let result = find(&limits);
        let mut standings = self.standings();
        (standings.work[rival], standings.has_answered[rival]) = (limits.own_work(), result.is_ok());
        drop(standings);
        result
    }
}

/// A way to the answer, which works under the limits that it is given.
pub trait Rival<A>: FnOnce(&Arc<Limits>) -> Result<A, Error> {}

impl<A, F: FnOnce(&Arc<Limits>) -> Result<A, Error>> Rival<A> for F {}

/// The answer that takes less work, or the first rival's error if both fail. With `takes_turns`, they use one core.
pub fn race<A: Send>(
    limits: &Arc<Limits>,
    takes_turns: bool,
    first: impl Rival<A>,
    second: impl Rival<A> + Send,
) -> Result<A, Error> {
    let track = Arc::new(Track { takes_turns, ..Track::default() });
    let (first, second) = thread::scope(|scope| {
        // If no thread can be had, the first rival runs alone.
        let helper = thread::Builder::new().spawn_scoped(scope, || track.run(1, limits, second)).ok();
        track.standings().has_ended[1] |= helper.is_none();
        let first = track.run(0, limits, first);
        (first, helper.map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
    });
    let work = track.standings().work;
    match second {
        Some(Ok(answer)) if first.is_err() || work[1] < work[0] => Ok(answer),
        _ => first,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::limits::{Meter, Stop};

    fn needing(work: u64, result: Result<char, Stop>) -> impl Rival<char> + Send {
        move |limits: &Arc<Limits>| {
            let mut meter = Meter::new(limits);
            (0..work / 1000).try_for_each(|_| meter.tick(1000))?;
            Ok(result?)
        }
    }

    #[test]
    fn less_work_wins_and_a_failure_leaves_the_other_to_go_on() {
        for takes_turns in [false, true] {
            let winner = |first, second| race(&Arc::default(), takes_turns, first, second).ok();
            assert_eq!(winner(needing(u64::MAX, Ok('a')), needing(9 * TURN, Ok('b'))), Some('b'));
            assert_eq!(winner(needing(9 * TURN, Ok('a')), needing(u64::MAX, Ok('b'))), Some('a'));
            assert_eq!(winner(needing(3000, Ok('a')), needing(2000, Ok('b'))), Some('b'));
            assert_eq!(winner(needing(2000, Ok('a')), needing(2000, Ok('b'))), Some('a'));
            assert_eq!(winner(needing(1000, Err(Stop::Memory)), needing(9 * TURN, Ok('b'))), Some('b'));
            assert_eq!(winner(needing(1000, Err(Stop::Memory)), needing(1000, Err(Stop::Ids))), None);
        }
    }
}
