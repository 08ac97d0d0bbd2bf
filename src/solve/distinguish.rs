//! Whether two problems mean the same.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::solution::Solution;
use super::words::answer;
use crate::base::error::Error;
use crate::base::limits::{Limits, Stop};
use crate::base::sorts::{Mark, Track};
use crate::logic::{Atom, Claim, Formula, Logic, Position, Problem, Start, Var};
use crate::schedule::Question;
use crate::schedule::options::{Options, Strategy, WantAutomaton};
use crate::word::Word;

/// A least word on which two problems disagree.
#[derive(Clone, Debug)]
pub struct Difference {
    /// The left problem's variables, then those that only the right one has.
    pub tracks: Vec<Track>,
    pub word: Word,
    /// What the left and the right problem say of the word.
    pub marks: [Mark; 2],
}

/// Compares the main formulas, matching variables by name; a name must have the same order on both sides. With
/// `implies`, only a word that the left accepts and the right does not is a difference.
pub fn distinguish(
    left: Problem,
    right: Problem,
    implies: bool,
    options: &Options,
    limits: &Arc<Limits>,
) -> Result<Option<Difference>, Error> {
    let options = Options { whole: WantAutomaton::Never, ..options.clone() };
    let stopped = |reason| Error::stopped(reason, None);
    let both = join([&left, &right], limits).map_err(stopped)?;
    let Some(word) = search(both, implies, &options, limits)?.answers.remove(0).satisfying_example else {
        return Ok(None);
    };

    let mut both = join([&left, &right], limits).map_err(stopped)?;
    let this_word = only(&word, both.tracks.len(), &mut both.logic);
    for claim in &mut both.claims {
        claim.defined = both.logic.and([claim.defined.clone(), this_word.clone()]);
    }
    let mut questions = Question::all_of(&mut both, &options)?;
    questions.iter_mut().for_each(|question| question.reads_raw_tracks = true);
    let solution = answer(both, questions, &options, limits)?;
    let marks = [0, 1].map(|side| match &solution.answers[side] {
        answer if answer.satisfying_example.is_some() => Mark::Accept,
        answer if answer.counter_example.is_some() => Mark::Reject,
        _ => Mark::DontCare,
    });
    Ok(Some(Difference { tracks: solution.tracks, word, marks }))
}

/// Solves the claim that the two claims of a problem differ, so that its satisfying example is their least difference.
///
/// For an equivalence, the bisimulation loop gets the two sides as its pair. The claim as one formula serves the other
/// plans, which race with the loop. For an implication the pair is `left & ~right` and `false`, since against `false`
/// the loop can drop the disjuncts that it has seen.
fn search(mut both: Problem, implies: bool, options: &Options, limits: &Arc<Limits>) -> Result<Solution, Error> {
    let Problem { claims, logic, .. } = &mut both;
    let accepted = [0, 1].map(|side| logic.and([&claims[side].defined, &claims[side].truth].map(Formula::clone)));
    let mut defined = [0, 1].map(|side| claims[side].defined.clone());
    let same_domain = logic.iff(defined[0].clone(), defined[1].clone());
    if same_domain.constant() == Some(true) {
        // Then don't-care may as well be a rejection.
        defined = [(); 2].map(|()| logic.constant(true));
    }
    let differ = if implies {
        logic.and([accepted[0].clone(), !accepted[1].clone()])
    } else {
        let same_models = logic.iff(accepted[0].clone(), accepted[1].clone());
        !logic.and([same_domain, same_models])
    };
    let claim = |(defined, truth)| Claim { defined, truth, start: Start::DontCare };
    *claims = vec![claim((logic.constant(true), differ))];
    // A forced plan and the eager strategy leave no room for a search.
    if !implies && options.only_plan.is_none() && options.strategy != Strategy::Eager {
        claims.extend(defined.into_iter().zip(accepted).map(claim));
    }
    let mut questions = Question::all_of(&mut both, options)?;
    both.claims.truncate(1);
    if let Ok(sides) = <[Question; 2]>::try_from(questions.split_off(1))
        && questions[0].truth.constant().is_none()
    {
        questions[0].sides = Some(sides.map(|side| [side.restricted, side.truth]));
    }
    answer(both, questions, options, limits)
}

/// One problem with each side's main formula as a claim.
pub(super) fn join(sides: [&Problem; 2], limits: &Arc<Limits>) -> Result<Problem, Stop> {
    let mut both = Problem {
        tracks: Vec::new(),
        regions: Vec::new(),
        claims: Vec::new(),
        exports: Vec::new(),
        caveats: Vec::new(),
        logic: Logic::new(limits),
    };
    both.logic.guide.clone_from(&sides[0].logic.guide);
    let mut by_name = FxHashMap::default();
    for side in sides {
        let mut vars = Vec::new();
        for (index, track) in side.tracks.iter().enumerate() {
            vars.push(*by_name.entry(&track.name).or_insert_with(|| {
                both.regions.extend(side.regions.get(index).cloned());
                both.tracks.push(track.clone());
                both.tracks.len() as Var - 1
            }));
        }
        let mut adopt = |formula| both.logic.adopt(formula, |var| vars[var as usize]);
        let claim = Claim {
            defined: adopt(&side.claims[0].defined)?,
            truth: adopt(&side.claims[0].truth)?,
            start: Start::DontCare,
        };
        both.claims.push(claim);
    }
    Ok(both)
}

/// The formula that holds of this one word, with 0 for each `X`.
fn only(word: &Word, tracks: usize, logic: &mut Logic) -> Formula {
    let length = word.letters() as u64 - 1;
    let mut conjuncts = vec![!logic.fits(Position::at(length))];
    conjuncts.extend(length.checked_sub(1).map(|last| logic.fits(Position::at(last))));
    for track in 0..tracks {
        let is_one = |letter: u64| word.letter(letter as usize)[track] == Some(true);
        conjuncts.push(logic.atom(Atom::Boolean, &[track as Var]).negated_if(!is_one(0)));
        let (ones, zeros): (Vec<_>, Vec<_>) = (0..length).partition(|&position| is_one(position + 1));
        conjuncts.push(logic.atom(Atom::Pattern { ones: ones.into(), zeros: zeros.into() }, &[track as Var]));
    }
    logic.and(conjuncts)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::levers::Lever;
    use crate::difftest::generate::program;
    use crate::difftest::setup::load;
    use crate::front::mona::translate::translate;

    fn searched(texts: [&str; 2], options: &Options) -> Result<Solution, Error> {
        let limits = Limits::new(None, Some(256 << 20), Arc::default());
        let [left, right] = texts.map(|text| translate(&Arc::new(load(text)?), &limits));
        let options = Options { whole: WantAutomaton::Never, threads: 1, ..options.clone() };
        search(join([&left?, &right?], &limits).unwrap(), false, &options, &limits)
    }

    #[test]
    fn the_loop_gets_the_two_sides_as_its_pair() {
        // Each with the number of letters in the least difference.
        let cases = [
            ("var1 x, y; x < y;", "var1 x, y; ex1 z: x < z & z <= y;", None),
            ("var1 x, y; x < y;", "var1 x, y; ex1 z: x < z & z < y;", Some(3)),
            ("var2 A, B; A sub B;", "var2 A, B; ~ex2 C: C sub A & ~(C sub B);", None),
            // These have the same models, so they differ only if the loop tells don't-care from a rejection.
            ("var1 x where x > 2; x < 6;", "var1 x where ex1 y: 1 < y & y < x; x <= 5 & x ~= 1;", None),
            ("var1 x where x > 2; x < 6;", "var1 x where x > 1; x < 6 & x > 2;", Some(4)),
        ];
        for (left, right, letters) in cases {
            let solution = searched([left, right], &Options::default()).unwrap();
            assert_eq!(solution.statistics.levers.count(Lever::Comparison), 1, "{left} {right}");
            assert_eq!(solution.answers[0].satisfying_example.as_ref().map(Word::letters), letters, "{left} {right}");
        }
    }

    #[test]
    fn the_marks_of_a_difference_do_not_depend_on_the_plan() {
        let mut differences = 0;
        for index in 0..150 {
            let texts = [";", "; Other = empty & flag & place = 2;"]
                .map(|more| format!("{} var2 Other; var0 flag; var1 place{more}", program(9, index).text("")));
            let marks = |options: Options| {
                let limits = Limits::new(None, Some(256 << 20), Arc::default());
                let [left, right] = texts.each_ref().map(|text| translate(&Arc::new(load(text)?), &limits));
                Ok::<_, Error>(distinguish(left?, right?, false, &options, &limits)?.map(|found| found.marks))
            };
            let Ok(expected) = marks(Options { strategy: Strategy::Eager, ..Options::default() }) else { continue };
            let budget = Some([1, 10, 100][index as usize % 3]);
            assert_eq!(marks(Options { budget, threads: 1, ..Options::default() }).unwrap(), expected, "{}", texts[1]);
            differences += usize::from(expected.is_some());
        }
        assert!(differences >= 80, "{differences}");
    }

    #[test]
    fn the_pair_gives_the_word_that_the_table_of_the_difference_gives() {
        let (mut by_pair, eager) = (0, Options { strategy: Strategy::Eager, ..Options::default() });
        for index in 0..200 {
            // The second side has one more conjunct or one more restriction, so the two agree on many words.
            let left = program(8, index).text("");
            let more = ["ex1 p: p in More;", "assert 1 notin More | 2 in More;", "More sub More union {1};"];
            let [left, right] = ["", more[index as usize % 3]].map(|more| format!("{left} var2 More; {more}"));
            let Ok(expected) = searched([&left, &right], &eager) else { continue };
            let budget = [None, Some(3), Some(100)][index as usize / 3 % 3];
            let found = searched([&left, &right], &Options { budget, ..Options::default() }).unwrap();
            let ones = |solution: &Solution| {
                let word = solution.answers[0].satisfying_example.as_ref()?;
                let bits = (0..word.letters()).map(|at| word.letter(at).iter().map(|&bit| bit == Some(true)).collect());
                Some(bits.collect::<Vec<Vec<_>>>())
            };
            assert_eq!(ones(&found), ones(&expected), "{right}");
            by_pair += found.statistics.levers.count(Lever::Comparison);
        }
        assert!(by_pair >= 50, "{by_pair}");
    }
}
