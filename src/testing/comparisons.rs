//! `equiv` on random pairs across all languages over words, against trying every short word.

use fastrand::Rng;

use crate::{Language, Mark, Program, Reader, Solver};

/// The sets x, y and z as bit masks, which are also their values as numbers, and the length of the word.
type Values = ([u64; 3], usize);
type Evaluator = Box<dyn Fn(Values) -> bool>;
type Atom = (&'static str, fn(Values) -> bool);

const SETS: [Atom; 6] = [
    ("x = empty", |([x, ..], _)| x == 0),
    ("x sub y", |([x, y, _], _)| x & !y == 0),
    ("y = z", |([_, y, z], _)| y == z),
    ("1 in z", |([.., z], _)| z & 2 != 0),
    ("0 in x", |([x, ..], _)| x & 1 != 0),
    ("ex1 p: p in y & p + 1 in z", |([_, y, z], _)| y << 1 & z != 0),
];
const TRACES: [Atom; 6] = [
    ("G !x", |([x, ..], _)| x == 0),
    ("G (x -> y)", |([x, y, _], _)| x & !y == 0),
    ("X[!] z", |([.., z], _)| z & 2 != 0),
    ("x", |([x, ..], _)| x & 1 != 0),
    ("F (y & X[!] z)", |([_, y, z], _)| y << 1 & z != 0),
    ("X[!] X[!] true", |(_, length)| length > 2),
];
const NUMBERS: [Atom; 6] = [
    ("(= x 0)", |([x, ..], _)| x == 0),
    ("(= y z)", |([_, y, z], _)| y == z),
    ("(= (mod x 2) 1)", |([x, ..], _)| x & 1 != 0),
    ("(= (+ x y) (+ z 3))", |([x, y, z], _)| x + y == z + 3),
    ("(= (mod (+ x z) 3) 1)", |([x, _, z], _)| (x + z) % 3 == 1),
    ("(<= (* 99991 x) (+ (* 100003 y) (* 70001 z) 1))", |([x, y, z], _)| 99991 * x <= 100003 * y + 70001 * z + 1),
];

fn formula(rng: &mut Rng, language: Language, depth: u32) -> (String, Evaluator) {
    if depth == 0 {
        let atoms = [(Language::Ltlf, TRACES), (Language::Smtlib, NUMBERS)].into_iter().find(|it| it.0 == language);
        let (text, meaning) = atoms.map_or(SETS, |it| it.1)[rng.usize(..6)];
        return (text.to_owned(), Box::new(meaning));
    }
    let [(a, first), (b, second)] = [depth - 1, rng.u32(..depth)].map(|depth| formula(rng, language, depth));
    match (rng.bool(), language == Language::Smtlib) {
        (true, true) => (format!("(and {a} {b})"), Box::new(move |it| first(it) && second(it))),
        (true, false) => (format!("({a}) & ({b})"), Box::new(move |it| first(it) && second(it))),
        (false, true) => (format!("(=> {a} {b})"), Box::new(move |it| !first(it) || second(it))),
        (false, false) => (format!("~({a}) | ({b})"), Box::new(move |it| !first(it) || second(it))),
    }
}

fn program(language: Language, formula: &str) -> Program {
    let text = match language {
        Language::Ltlf => format!("(x | y | z | true) & ({formula})"),
        Language::Smtlib => {
            format!("(declare-const x Int) (declare-const y Int) (declare-const z Int) (assert {formula})")
        }
        Language::Automaton => {
            let mut file = Vec::new();
            Solver::new().automaton(&program(Language::Mona, formula)).unwrap().write(&mut file).unwrap();
            String::from_utf8(file).unwrap()
        }
        _ => format!("var2 x, y, z; {formula};"),
    };
    Reader::new().language(language).parse(&text).unwrap()
}

/// The words of up to three positions, in the order of examples.
fn short_words() -> impl Iterator<Item = Values> {
    let set =
        |bits: u64, length, track| (0..length).map(|at| (bits >> (3 * (length - at) - 1 - track) & 1) << at).sum();
    (0..=3).flat_map(move |length| {
        (0..1 << (3 * length)).map(move |bits| ([0, 1, 2].map(|track| set(bits, length, track)), length))
    })
}

#[test]
fn any_two_languages_compare_by_their_meanings() {
    let (all, mut alike) = ([Language::Mona, Language::Ltlf, Language::Automaton, Language::Smtlib], 0);
    // Two scripts, the last pairing, are compared over the integers and not over the naturals.
    for (seed, pairing) in (0..300).zip((0..15).cycle()) {
        let (rng, languages) = (&mut Rng::with_seed(seed), [all[pairing / 4], all[pairing % 4]]);
        let [(left, in_left), (right, in_right)] = languages.map(|language| {
            let depth = rng.u32(..3);
            formula(rng, language, depth)
        });
        let (programs, implies) = ([program(languages[0], &left), program(languages[1], &right)], rng.bool());
        let compare = if implies { Solver::excess } else { Solver::difference };
        let found = compare(&Solver::new().threads(1), &programs[0], &programs[1]).unwrap().map(|difference| {
            let word = difference.example.word();
            let word = &word[word.len() - difference.example.length()..];
            let sets = [0, 1, 2].map(|track| (0..).zip(word).map(|(at, letter)| u64::from(letter[track]) << at).sum());
            let marks = [&in_left, &in_right].map(|meaning| Mark::of(meaning((sets, word.len()))));
            assert_eq!([difference.left, difference.right], marks, "{left} against {right}");
            (sets, word.len())
        });
        let differs = |&it: &Values| in_left(it) != in_right(it) && !(implies && in_right(it));
        let expected = short_words().filter(|it| it.1 > 0 || !languages.contains(&Language::Ltlf)).find(differs);
        assert_eq!(found.filter(|it| it.1 <= 3), expected, "{left} against {right}, {implies}");
        alike += usize::from(found.is_none());
    }
    assert!((10..150).contains(&alike), "{alike}");
}

#[test]
fn an_empty_set_is_the_number_zero() {
    let (set, number) = (program(Language::Mona, SETS[0].0), program(Language::Smtlib, NUMBERS[5].0));
    let difference = Solver::new().difference(&set, &number).unwrap().unwrap();
    assert_eq!((difference.example.length(), difference.left, difference.right), (1, Mark::Reject, Mark::Accept));
    assert_eq!(Solver::new().excess(&set, &number).unwrap(), None);
}
