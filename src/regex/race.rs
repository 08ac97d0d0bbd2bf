//! Several ways to one answer take turns, so that the answer costs little more than the best of them does.
//!
//! The one that has done least work goes next. Turns count work and not time, and all ways give the same answer.

use crate::base::error::Error;
use crate::base::limits::Stop;

/// What a short step of one way comes to.
pub enum Progress<R> {
    /// The work of that way so far.
    Spent(u64),
    Answer(R),
    /// It turned out not to settle the question.
    Withdrawn,
}

pub struct Contender<'a, R> {
    /// Its work so far, or at first the others' work that it waits for.
    pub due: u64,
    pub step: Box<dyn FnMut() -> Result<Progress<R>, Stop> + 'a>,
}

/// The first answer. One contender must never withdraw. One that runs out of memory leaves it to the others.
pub fn race<R>(mut contenders: Vec<Contender<R>>) -> Result<R, Error> {
    let mut failure = Stop::Memory;
    while let Some(at) = (0..contenders.len()).min_by_key(|&at| contenders[at].due) {
        match (contenders[at].step)() {
            Ok(Progress::Spent(work)) => contenders[at].due = work,
            Ok(Progress::Answer(answer)) => return Ok(answer),
            Ok(Progress::Withdrawn) => drop(contenders.remove(at)),
            Err(stop @ (Stop::Memory | Stop::Ids)) => {
                failure = stop;
                contenders.remove(at);
            }
            Err(stop) => return Err(stop.into()),
        }
    }
    Err(failure.into())
}
