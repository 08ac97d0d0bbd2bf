//! The hunt for programs on which monaco is much slower than MONA.
//!
//! A trial grows one program until it costs MONA a noticeable time, or shows a finding. Only processor time is compared,
//! so a loaded machine makes the hunt longer, and finds the same programs. It may shrink them less.

use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::files::{Comparison, Finding, classify};
use super::large::{Style, mutant};
use super::peer::{Ending, Run, Solver};
use super::shrink::shrink;
use super::sketch::Sketch;
use crate::base::tuning::difftest::{MOST_CHANGES, NOISE, SHRINKING_RUNS, SIZES};
use crate::bdd::mix;

const FILE: &str = "trial.mona";

pub struct Hunt<'a> {
    pub monaco: &'a Solver,
    pub mona: &'a Solver,
    /// For both solvers.
    pub flags: &'a [&'a str],
    pub seed: u64,
    /// Whether the generated programs are over trees.
    pub over_trees: bool,
    /// How many times MONA's time is too much.
    pub factor: f64,
    /// The files to mutate, with their outlines.
    pub files: &'a [(PathBuf, Sketch)],
    /// An empty folder for the solvers to work in.
    pub folder: &'a Path,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// monaco needs much more time than MONA, or meets a limit that MONA does not.
    Slow,
    Different,
}

/// A shrunk program that shows a fault, with the runs on it.
pub struct Catch {
    pub fault: Fault,
    pub text: String,
    pub ours: Run,
    pub theirs: Run,
}

#[derive(Default)]
pub struct Trial {
    /// The style, or the file that was mutated.
    pub source: String,
    /// The programs that MONA answered, and those that it did not.
    pub compared: u64,
    pub unanswered: u64,
    /// The processor time of monaco and of MONA on the programs that were compared.
    pub times: [Duration; 2],
    pub catch: Option<Catch>,
}

impl Hunt<'_> {
    /// With files, every other trial mutates one of them.
    pub fn trial(&self, index: u64) -> io::Result<Trial> {
        let seed = mix(self.seed, index);
        if self.files.is_empty() || index % 2 == 1 {
            let turn = if self.files.is_empty() { index } else { index / 2 };
            let styles = Style::all(self.over_trees);
            let style = styles[(turn % styles.len() as u64) as usize];
            return self.grow(
                format!("{style:?}").to_lowercase(),
                SIZES.iter().map(|&size| style.program(seed, size, self.over_trees)),
            );
        }
        let (path, outline) = &self.files[((seed >> 32) % self.files.len() as u64) as usize];
        self.grow(path.display().to_string(), (1..=MOST_CHANGES).map(|changes| mutant(outline, seed, changes)))
    }

    fn grow(&self, source: String, programs: impl Iterator<Item = Sketch>) -> io::Result<Trial> {
        let mut trial = Trial { source, ..Trial::default() };
        for program in programs {
            self.write(&program)?;
            let theirs = self.run(self.mona, self.mona.limits.time)?;
            if theirs.ending != Ending::Answered {
                trial.unanswered += 1;
                break;
            }
            let ours = self.run(self.monaco, self.allowance(&theirs))?;
            trial.compared += 1;
            trial.times = [trial.times[0] + ours.processor_time, trial.times[1] + theirs.processor_time];
            let is_large = theirs.processor_time > self.mona.limits.time / 4;
            // One run can be unlucky, so a fault must show again.
            if self.fault(ours, theirs)?.is_some()
                && let Some(catch) = self.examine(&program)?
            {
                trial.catch = Some(self.shrunk(program, catch)?);
                break;
            }
            if is_large {
                break;
            }
        }
        Ok(trial)
    }

    /// Runs both solvers, and gives monaco the time to show how slow it is.
    fn examine(&self, program: &Sketch) -> io::Result<Option<Catch>> {
        self.write(program)?;
        let theirs = self.run(self.mona, self.mona.limits.time)?;
        let ours = self.run(self.monaco, self.mona.limits.time.max(self.allowance(&theirs).saturating_mul(2)))?;
        let fault = self.fault(ours.clone(), theirs.clone())?;
        Ok(fault.map(|fault| Catch { fault, text: program.text(""), ours, theirs }))
    }

    /// A smaller program with the same fault, if a bounded search finds one on which it shows once more.
    fn shrunk(&self, program: Sketch, catch: Catch) -> io::Result<Catch> {
        // Without this floor, a cliff would shrink to a program that is just past the allowance.
        let floor = (catch.ours.processor_time / 2).min(NOISE * 8);
        let (budget, started) = (self.mona.limits.time.saturating_mul(SHRINKING_RUNS), Instant::now());
        let mut failure = Ok(());
        let still_shows = |smaller: &Sketch| -> io::Result<bool> {
            if started.elapsed() > budget {
                return Ok(false);
            }
            self.write(smaller)?;
            let theirs = self.run(self.mona, catch.theirs.processor_time + NOISE)?;
            if theirs.ending != Ending::Answered {
                return Ok(false);
            }
            let ours = self.run(self.monaco, self.allowance(&theirs).max(floor))?;
            let is_marked = match catch.fault {
                Fault::Different => ours.ending == catch.ours.ending,
                Fault::Slow => ours.processor_time >= floor,
            };
            Ok(is_marked && self.fault(ours, theirs)? == Some(catch.fault))
        };
        let small = shrink(program, |smaller| still_shows(smaller).map_err(|error| failure = Err(error)) == Ok(true));
        failure?;
        Ok(self.examine(&small)?.filter(|again| again.fault == catch.fault).unwrap_or(catch))
    }

    fn fault(&self, ours: Run, theirs: Run) -> io::Result<Option<Fault>> {
        if theirs.ending != Ending::Answered {
            return Ok(None);
        }
        // A run that was ended from outside has no output, and one that met its own limit says so.
        let met_limit = ours.ending == Ending::Exhausted && !ours.output.is_empty();
        let is_slow = met_limit || ours.processor_time > self.allowance(&theirs);
        if ours.ending == Ending::Exhausted {
            return Ok(is_slow.then_some(Fault::Slow));
        }
        let Comparison { finding, .. } =
            classify([self.monaco, self.mona], Path::new(FILE), self.folder, self.flags, [ours, theirs])?;
        Ok(match finding {
            // The time for a wrong answer is no measure.
            Finding::MonaBug(_) => None,
            Finding::OnlyMona | Finding::Different => Some(Fault::Different),
            _ => is_slow.then_some(Fault::Slow),
        })
    }

    /// The most processor time in which monaco does not count as slow.
    fn allowance(&self, theirs: &Run) -> Duration {
        theirs.processor_time.mul_f64(self.factor) + NOISE
    }

    fn write(&self, program: &Sketch) -> io::Result<()> {
        std::fs::write(self.folder.join(FILE), program.text(""))
    }

    fn run(&self, solver: &Solver, processor_time: Duration) -> io::Result<Run> {
        solver.run_for(processor_time, self.flags, Path::new(FILE), self.folder)
    }
}
