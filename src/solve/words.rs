//! Solving over words: from the scheduler's tables and searches to examples and automata.

use std::sync::Arc;

use super::solution::{Answer, Solution, sort_out};
use crate::base::error::Error;
use crate::base::limits::{Limits, Meter, Stop};
use crate::base::sorts::{Mark, Order, Track};
use crate::derivative::Sparse;
use crate::logic::{Claim, Formula, Problem, Start, Var};
use crate::schedule::options::Options;
use crate::schedule::view::View;
use crate::schedule::word_task::signed_table;
use crate::schedule::words::Words;
use crate::schedule::{Decision, Engine, Question};
use crate::word::{Automaton, Table, Word};

pub fn solve(mut problem: Problem, options: &Options, limits: &Arc<Limits>) -> Result<Solution, Error> {
    if let Some(guide) = problem.logic.guide.clone() {
        return super::trees::solve(problem, guide, options, limits);
    }
    let questions = Question::all_of(&mut problem, options)?;
    answer(problem, questions, options, limits)
}

/// `questions` are those of the problem's claims and exports.
pub(super) fn answer(
    mut problem: Problem,
    questions: Vec<Question>,
    options: &Options,
    limits: &Arc<Limits>,
) -> Result<Solution, Error> {
    let words = Words::new(options);
    let mut engine = Engine::new(&words, &mut problem.logic, questions.clone(), options, limits);
    let mut exports = Vec::new();
    let results = engine.decide_all(|place, decision| match (place.checked_sub(problem.claims.len()), decision) {
        (None, decision) => {
            answer_from(decision, &problem.claims[place], &questions[place], &problem.tracks, limits).map(Some)
        }
        (Some(place), Decision::Table { view, .. }) => {
            let export = &problem.exports[place];
            exports.push((place, export.path.clone(), finish(view, &export.claim, &export.tracks, limits)?));
            Ok(None)
        }
        (Some(_), Decision::Examples(_)) => unreachable!("an export wants its table"),
    });
    let statistics = engine.into_statistics();
    let (answers, unanswered) = sort_out(results, problem.claims.len(), options)?;
    exports.sort_by_key(|export| export.0);
    let exports = exports.into_iter().map(|(_, path, automaton)| (path, automaton)).collect();
    Ok(Solution { tracks: std::mem::take(&mut problem.tracks), answers, exports, trees: None, unanswered, statistics })
}

fn answer_from(
    decision: Decision<Table>,
    claim: &Claim,
    question: &Question,
    tracks: &[Track],
    limits: &Arc<Limits>,
) -> Result<Answer, Stop> {
    let (mut words, automaton) = match decision {
        Decision::Table { view, certain } => {
            let automaton = finish(view, claim, tracks, limits)?;
            ([Mark::Reject, Mark::Accept].map(|mark| automaton.example(mark)), certain.then_some(automaton))
        }
        Decision::Examples(words) => {
            let [counter, satisfying] = words.map(|word| word.map(|word| spell(&word, tracks.len(), limits)));
            ([counter.transpose()?, satisfying.transpose()?], None)
        }
    };
    for word in words.iter_mut().flatten().filter(|_| automaton.is_none()) {
        mark_plain_skips(word, tracks, [&question.restricted, &question.truth]);
    }
    let [counter_example, satisfying_example] = words;
    Ok(Answer { counter_example, satisfying_example, automaton })
}

/// Puts each variable on its own track, and marks the start state as the claim asks.
fn finish(view: View<Table>, claim: &Claim, tracks: &[Track], limits: &Arc<Limits>) -> Result<Automaton, Stop> {
    let (vars, mut table) = (view.vars.clone(), signed_table(view));
    table.nodes.iter_mut().for_each(|node| node.track = vars[node.track as usize]);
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
    Ok(Automaton::new(tracks.to_vec(), table))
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
