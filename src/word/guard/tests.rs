//! Guards mean their functions, and are short.

use biodivine_lib_bdd::{BddValuation, BddVariableSet};
use fastrand::Rng;

use super::functions::{FALSE, Functions, TRUE};
use super::{Guards, Notation};
use crate::base::sorts::{Order, Track};
use crate::bdd::Edge;

fn notation(names: impl IntoIterator<Item = impl ToString>) -> Notation {
    let track = |name: String| Track { name, order: Order::Second };
    Notation::named(&names.into_iter().map(|name| track(name.to_string())).collect::<Vec<_>>())
}

fn variable(functions: &mut Functions, track: u32) -> Edge {
    functions.branch(track, FALSE, TRUE)
}

fn xor(functions: &mut Functions, left: Edge, right: Edge) -> Edge {
    let negation = functions.not(right);
    functions.choose(left, negation, right)
}

fn random_function(functions: &mut Functions, rng: &mut Rng, tracks: u32, size: usize) -> Edge {
    if size == 1 {
        return variable(functions, rng.u32(..tracks));
    }
    let part = rng.usize(1..size);
    let [left, right] = [part, size - part].map(|size| random_function(functions, rng, tracks, size));
    [Functions::and, Functions::or, Functions::without, xor][rng.usize(..4)](functions, left, right)
}

#[test]
fn guards_mean_their_functions() {
    const TRACKS: u32 = 8;
    let (mut guards, mut rng) = (Guards::default(), Rng::with_seed(1));
    let (variables, notation) =
        (BddVariableSet::new_anonymous(TRACKS as u16), notation((0..TRACKS).map(|n| format!("x_{n}"))));
    for round in 0..1500 {
        let function = random_function(&mut guards.functions, &mut rng, TRACKS, 1 + round % 40);
        let text = guards.spell(function, &notation);
        let read = variables.eval_expression_string(&text);
        for letter in 0..1 << TRACKS {
            let bit = |track: u32| letter >> track & 1;
            let value = (0..TRACKS).fold(function, |rest, track| guards.functions.halves(rest, track)[bit(track)]);
            let valuation = BddValuation::new((0..TRACKS).map(|track| bit(track) == 1).collect());
            assert_eq!(read.eval_in(&valuation), value == TRUE, "{text}");
        }
    }
}

/// The guard of the conjunction of `track | other` over some pairs of tracks, and that of its negation.
fn clauses(pairs: impl DoubleEndedIterator<Item = (u32, u32)>, notation: &Notation) -> [String; 2] {
    let mut guards = Guards::default();
    let function = pairs.rfold(TRUE, |rest, (track, other)| {
        let [left, right] = [track, other].map(|track| variable(&mut guards.functions, track));
        let clause = guards.functions.or(left, right);
        guards.functions.and(clause, rest)
    });
    [function, guards.functions.not(function)].map(|function| guards.spell(function, notation))
}

#[test]
fn clauses_stay_clauses() {
    let names = notation('a'..='f');
    let apart = ["(a | d) & (b | e) & (c | f)", "!a & !d | !b & !e | !c & !f"];
    assert_eq!(clauses((0..3).map(|n| (n, n + 3)), &names), apart);
    let chained = ["(a | b) & (b | c) & (c | d) & (d | e)", "!a & !b | !b & !c | !c & !d | !d & !e"];
    assert_eq!(clauses((0..4).map(|n| (n, n + 1)), &names), chained);
    for guard in clauses((0..20_000).map(|n| (2 * n, 2 * n + 1)), &Notation::numbered(40_000)) {
        assert_eq!(guard.matches(['&', '|']).count(), 39_999);
    }
}

#[test]
fn parity_takes_a_square_number_of_literals() {
    let mut guards = Guards::default();
    let parity = (0..32).rfold(FALSE, |rest, track| {
        let own = variable(&mut guards.functions, track);
        xor(&mut guards.functions, own, rest)
    });
    assert_eq!(guards.spell(parity, &Notation::numbered(32)).matches(['&', '|']).count() + 1, 32 * 32);
}

#[test]
fn odd_names_are_quoted() {
    let [guard, _] =
        clauses((0..3).map(|n| (2 * n, 2 * n + 1)), &notation(["true", "x'", "a | b", "1", "\"\\", "_X9"]));
    assert_eq!(guard, r#"("true" | "x'") & ("a | b" | "1") & ("\"\\" | _X9)"#);
}
