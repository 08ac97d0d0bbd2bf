//! From a problem to its answers: what every front end calls.

pub mod arithmetic;
pub mod compare;
mod distinguish;
pub mod value;

pub use distinguish::{Difference, distinguish};

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use crate::base::error::Error;
use crate::base::limits::{Limits, Meter, Stop};
use crate::base::sorts::{Mark, Order, Track};
use crate::base::span::Span;
use crate::logic::{Claim, Formula, Problem, Start, Var};
use crate::schedule::{Decision, Engine, Question, Sparse};
use crate::word::{Automaton, Table, Word};

/// How much the solver tabulates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Tabulate what closes cheaply, and search from the root meanwhile.
    #[default]
    Auto,
    /// Tabulate nothing: derivatives only.
    Lazy,
    /// Tabulate and minimise every subformula.
    Eager,
}

/// When to build the whole minimal automaton. With it, examples have all their `X` marks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WantAutomaton {
    /// Not unless the answer needs it.
    Never,
    /// Within a small, fixed amount of work.
    #[default]
    IfCheap,
    /// Within a generous, fixed amount of work.
    IfFeasible,
    Always,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub strategy: Strategy,
    pub whole: WantAutomaton,
    /// Zero means all cores.
    pub threads: usize,
    /// Replaces the policy's first work budget, so that small programs reach the mixed paths.
    pub budget: Option<u64>,
    /// Fill [`Statistics::steps`].
    pub record_steps: bool,
    /// Keep each step's table.
    pub record_tables: bool,
}

/// The answer for one formula. It has no example at all where the restrictions admit no word.
#[derive(Clone, Debug)]
pub struct Answer {
    pub counter_example: Option<Word>,
    pub satisfying_example: Option<Word>,
    pub automaton: Option<Automaton>,
}

/// One finished tabulation.
#[derive(Clone, Debug)]
pub struct Step {
    /// `Atom`, `Product`, `Projection`, `Prefix` or `Closure`.
    pub operation: &'static str,
    pub origin: Option<Span>,
    /// States and inner diagram nodes, before and after minimisation.
    pub built: (usize, usize),
    pub minimal: (usize, usize),
    pub time: Duration,
    /// Its tracks are the subformula's free variables, in order.
    pub table: Option<Arc<Table>>,
}

#[derive(Clone, Debug, Default)]
pub struct Statistics {
    pub products: u64,
    pub projections: u64,
    /// Subformulas tabulated from their derivatives in one go.
    pub closures: u64,
    pub searches: u64,
    /// States and inner diagram nodes of the largest minimal table.
    pub largest: (usize, usize),
    pub work: u64,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub struct Solution {
    /// The free variables, without the `allpos` or `lastpos` one.
    pub tracks: Vec<Track>,
    /// The main formula's answer, then one for each `verify`.
    pub answers: Vec<Answer>,
    /// What each `export` should write, with its don't-care states.
    pub exports: Vec<(PathBuf, Automaton)>,
    pub statistics: Statistics,
}

pub fn solve(mut problem: Problem, options: &Options, limits: &Arc<Limits>) -> Result<Solution, Error> {
    let claims = problem.claims.iter().map(|claim| (claim, &problem.tracks[..]));
    let claims = claims.chain(problem.exports.iter().map(|export| (&export.claim, &[][..])));
    let mut rewriter = problem.logic.rewriter();
    let questions = claims.map(|(claim, tracks)| {
        let (restricted, truth) = (rewriter.rewrite(&claim.defined)?, rewriter.rewrite(&claim.truth)?);
        Ok(Question { restricted, truth, orders: tracks.iter().map(|track| track.order).collect() })
    });
    let questions: Result<Vec<_>, Stop> = questions.collect();
    drop(rewriter);
    let questions = questions.map_err(|reason| Error::stopped(reason, problem.logic.origin))?;
    let (mut engine, roots) = Engine::new(&mut problem.logic, questions.clone(), options, limits);
    let mut roots = roots.into_iter();
    let stopped = |reason| Error::stopped(reason, None);

    let mut answers = Vec::new();
    for ((claim, question), root) in problem.claims.iter().zip(&questions).zip(&mut roots) {
        let (words, automaton) = match engine.decide(root, options.whole, answers.len() + 1 == problem.claims.len())? {
            Decision::Table { table, certain } => {
                let automaton = finish(table, claim, &problem.tracks, limits).map_err(stopped)?;
                ([Mark::Reject, Mark::Accept].map(|mark| automaton.example(mark)), certain.then_some(automaton))
            }
            Decision::Words(words) => {
                let [counter, satisfying] =
                    words.map(|word| word.map(|word| spell(&word, problem.tracks.len(), limits)));
                ([counter.transpose().map_err(stopped)?, satisfying.transpose().map_err(stopped)?], None)
            }
        };
        let [mut counter_example, mut satisfying_example] = words;
        if automaton.is_none() {
            for word in counter_example.iter_mut().chain(&mut satisfying_example) {
                mark_plain_skips(word, &problem.tracks, [&question.restricted, &question.truth]);
            }
        }
        answers.push(Answer { counter_example, satisfying_example, automaton });
    }
    let mut exports = Vec::new();
    for (export, root) in problem.exports.iter().zip(roots) {
        if let Decision::Table { table, .. } = engine.decide(root, WantAutomaton::Always, true)? {
            exports.push((export.path.clone(), finish(table, &export.claim, &export.tracks, limits).map_err(stopped)?));
        }
    }
    let statistics = engine.into_statistics();
    Ok(Solution { tracks: std::mem::take(&mut problem.tracks), answers, exports, statistics })
}

/// Marks the start state as the claim asks.
fn finish(mut table: Table, claim: &Claim, tracks: &[Track], limits: &Arc<Limits>) -> Result<Automaton, Stop> {
    let mark = match claim.start {
        Start::AsZeros => table.marks[table.step(0, |_| false)],
        Start::AsAny(mark) if table.marks.contains(&mark) => mark,
        Start::BeforeSink(mark) => {
            table.number_sink_second(mark);
            Mark::DontCare
        }
        _ => Mark::DontCare,
    };
    // A start state that letters lead back to is a don't-care state of the formula, and stays one.
    let table = if mark == Mark::DontCare || table.returns_to_start() {
        table
    } else {
        table.with_start_mark(mark, &mut Meter::new(limits))?
    };
    Ok(Automaton { tracks: tracks.to_vec(), table })
}

fn spell(sparse: &Sparse, tracks: usize, limits: &Arc<Limits>) -> Result<Word, Stop> {
    Meter::new(limits).hold(sparse.letters.saturating_mul(tracks))?;
    let mut word = Word::new(tracks);
    for _ in 0..sparse.letters {
        word.push(Some(false));
    }
    for &(letter, track) in &sparse.ones {
        word.letter_mut(letter)[track as usize] = Some(true);
    }
    Ok(word)
}

/// Leaves an `X` on just those bits that no automaton of these formulas reads, and 0 where that is not known. So the
/// word does not depend on how it was found.
fn mark_plain_skips(word: &mut Word, tracks: &[Track], formulas: [&Formula; 2]) {
    let is_regular = formulas.iter().all(|formula| !formula.shape.traits.padding_sensitive);
    for (var, track) in tracks.iter().enumerate() {
        let is_read = track.order == Order::First || formulas.iter().any(|formula| formula.mentions(var as Var));
        let mut is_past = false;
        for letter in 0..word.letters() {
            let bit = &mut word.letter_mut(letter)[var];
            let is_idle = is_past || (letter == 0) != (track.order == Order::Boolean) && track.order != Order::Integer;
            if *bit == Some(true) {
                is_past = letter > 0 && track.order == Order::First;
            } else {
                *bit = (is_read && !(is_regular && is_idle)).then_some(false);
            }
        }
    }
}
