//! A campaign of random programs. MONA solves each one once, at `-o0`; monaco solves it in every [`Setup`].
//!
//! Trials run on many threads and are handed over in order, so the thread count changes no result.

use std::collections::BTreeMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use super::bugs::{MonaBug, detours, with_orders_of};
use super::expected::{Expected, Kind};
use super::generate::{EXPORTED, LAST_POSITION_HEADER};
use super::peer::{Ending, Limits, Run, Solver};
use super::scratch::Scratch;
use super::setup::{Setup, load};
use super::shrink::shrink;
use super::sketch::Sketch;
use crate::base::error::Error;
use crate::front::mona::check::program::Program;

pub struct Campaign<'a> {
    pub mona: &'a Solver,
    pub seed: u64,
    pub count: u64,
    pub threads: usize,
    /// Whether the route through regular expressions gives an opinion too.
    pub regex: bool,
    pub over_trees: bool,
}

/// A difference that is ours.
#[derive(Debug)]
pub struct Difference {
    pub text: String,
    pub setup: Setup,
    pub ours: String,
    pub theirs: String,
}

#[derive(Debug)]
pub struct Trial {
    pub index: u64,
    pub kind: Kind,
    pub difference: Option<Difference>,
    pub mona_bug: Option<MonaBug>,
    /// The lazy and regex runs that gave up, and so gave nothing to compare.
    pub unfinished: u32,
    /// Ours in the default setup, and MONA's.
    pub times: [Duration; 2],
}

impl Campaign<'_> {
    /// Stops early if `each` fails.
    pub fn run(&self, mut each: impl FnMut(Trial) -> io::Result<()>) -> io::Result<()> {
        let (next, (sender, receiver)) = (AtomicU64::new(0), mpsc::channel());
        std::thread::scope(|scope| {
            let mut workers = Vec::new();
            for sender in std::iter::repeat_n(sender, self.threads) {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
                workers.push(scope.spawn(move || {
                    let folder = Scratch::new()?;
                    for index in indices.take_while(|&index| index < self.count) {
                        if sender.send(self.trial(index, &folder)?).is_err() {
                            break;
                        }
                    }
                    Ok(())
                }));
            }
            let (mut early, mut due) = (BTreeMap::new(), 0);
            for trial in receiver {
                early.insert(trial.index, trial);
                while let Some(trial) = early.remove(&due) {
                    each(trial)?;
                    due += 1;
                }
            }
            workers.into_iter().try_for_each(|worker| worker.join().unwrap_or_else(|p| std::panic::resume_unwind(p)))
        })
    }

    fn trial(&self, index: u64, folder: &Scratch) -> io::Result<Trial> {
        let program = folder.draw(self.seed, index, self.over_trees);
        let setups = if self.over_trees { &Setup::over_trees(index)[..] } else { &Setup::all(index) };
        let setups: Vec<_> = setups.iter().copied().chain(self.regex.then_some(Setup::REGEX)).collect();
        let mut trial = self.judge(&program, index, &setups, folder)?;
        if let Some(setup) = trial.difference.as_ref().map(|difference| difference.setup) {
            // A cut that leaves a name undeclared must not pass for the difference.
            let was_answered = trial.kind != Kind::Unknown;
            shrink(program, |smaller| match self.judge(smaller, index, &[setup], folder) {
                Ok(shrunk) if shrunk.difference.is_some() && (shrunk.kind != Kind::Unknown) == was_answered => {
                    trial.difference = shrunk.difference;
                    true
                }
                _ => false,
            });
        }
        Ok(trial)
    }

    /// A difference is MONA's if it goes away once MONA is led round one of its known bugs.
    fn judge(&self, sketch: &Sketch, index: u64, setups: &[Setup], folder: &Scratch) -> io::Result<Trial> {
        let text = folder.text(sketch);
        let program = load(&text);
        // Over trees MONA's examples are no reference, so its automaton is all that is needed.
        let flags = ["-m", "-o0", "-q", if self.over_trees { "-xw" } else { "-w" }];
        let flags = &flags[usize::from(!text.starts_with(LAST_POSITION_HEADER))..];
        let theirs = self.ask_mona(&text, flags, folder.path())?;
        let export = theirs.1.clone();
        let trial = self.against(sketch, &program, theirs, index, setups);
        let Some(checked) = program.as_ref().ok().filter(|_| trial.difference.is_some()) else { return Ok(trial) };
        for (bug, detour) in detours(&text, checked) {
            let (run, other) = self.ask_mona(&detour, flags, folder.path())?;
            let other = other.map(|other| with_orders_of(export.as_deref().unwrap_or_default(), other));
            let retrial = self.against(sketch, &program, (run, other), index, setups);
            if retrial.difference.is_none() {
                return Ok(Trial { mona_bug: Some(bug).filter(|_| retrial.kind != Kind::Unknown), ..retrial });
            }
        }
        Ok(trial)
    }

    fn against(
        &self,
        sketch: &Sketch,
        program: &Result<Program, Error>,
        (theirs, their_export): (Run, Option<String>),
        index: u64,
        setups: &[Setup],
    ) -> Trial {
        let expected = Expected::new(&theirs, their_export.as_deref().unwrap_or_default());
        let (kind, times) = (expected.kind(), [Duration::ZERO, theirs.time]);
        let mut trial = Trial { index, kind, difference: None, mona_bug: None, unfinished: 0, times };
        let difference =
            |setup, ours, theirs: &str| Difference { text: sketch.text(""), setup, ours, theirs: theirs.to_owned() };
        let program = match (program, theirs.ending) {
            (Ok(program), Ending::Answered) => program,
            (_, Ending::Crashed | Ending::Exhausted) | (Err(_), Ending::Refused) => return trial,
            (loaded, _) => {
                let ours = loaded.as_ref().map_or_else(|error| error.message().to_owned(), |_| "(no error)".to_owned());
                return Trial { difference: Some(difference(setups[0], ours, &theirs.output)), ..trial };
            }
        };
        let Limits { time, memory } = self.mona.limits;
        for &setup in setups {
            let start = Instant::now();
            let solved = catch_unwind(AssertUnwindSafe(|| setup.solve(program, Some(time), memory)));
            if setup == setups[0] {
                trial.times[0] = start.elapsed();
            }
            trial.difference = match solved {
                Ok(Ok(solution)) => expected
                    .disagreement(program, &solution, setup.whole)
                    .map(|(ours, theirs)| difference(setup, ours, theirs)),
                Ok(Err(error)) if setup.excuses(&error) => {
                    trial.unfinished += 1;
                    None
                }
                Ok(Err(error)) => Some(difference(setup, format!("(no answer: {error:?})"), &theirs.output)),
                Err(_) => Some(difference(setup, "(panicked)".to_owned(), &theirs.output)),
            };
            if trial.difference.is_some() {
                break;
            }
        }
        trial
    }

    /// MONA's run, and the file that it exported.
    fn ask_mona(&self, text: &str, flags: &[&str], folder: &Path) -> io::Result<(Run, Option<String>)> {
        std::fs::write(folder.join("random.mona"), text)?;
        let run = self.mona.run(flags, Path::new("random.mona"), folder)?;
        let exported = std::fs::read_to_string(folder.join(EXPORTED)).ok();
        if exported.is_some() {
            std::fs::remove_file(folder.join(EXPORTED))?;
        }
        Ok((run, exported))
    }
}
