//! Regular expressions: every construction against the regex crate, and against trying every short word.

use std::sync::Arc;

use fastrand::Rng;

use crate::base::error::ErrorKind;
use crate::base::limits::Limits;
use crate::regex::{Difference, Method, distinguish, matches};

const METHODS: [Method; 4] = [Method::Brzozowski, Method::Partial, Method::MarkAfter, Method::MarkBefore];

fn difference(left: &str, right: &str, implies: bool, method: Option<Method>) -> Option<Difference> {
    distinguish([left, right], implies, method, &Arc::default()).unwrap()
}

fn has(pattern: &str, word: &str, method: Option<Method>) -> bool {
    matches(pattern, word, method, &Arc::default()).unwrap()
}

fn peer(pattern: &str) -> ::regex::Regex {
    ::regex::Regex::new(&format!("^(?:{pattern})$")).unwrap()
}

fn random(rng: &mut Rng, depth: u32, leaves: &[&str]) -> String {
    if depth == 0 {
        return leaves[rng.usize(..leaves.len())].into();
    }
    let [left, right] = [depth - 1, rng.u32(..depth)].map(|depth| random(rng, depth, leaves));
    match rng.u8(..8) {
        0 | 1 => format!("{left}{right}"),
        2 => format!("{right}{left}"),
        3 | 4 => format!("({left}|{right})"),
        _ => format!(
            "({left}){}",
            rng.choice(["*", "*", "+", "?", "{2}", "{0,2}", "{1,3}", "{2,}", "*?", "{0}"]).unwrap()
        ),
    }
}

/// All words up to a length, in the order of the search.
fn words(letters: &str, length: usize) -> Vec<String> {
    let longer = |words: &Vec<String>| {
        Some(words.iter().flat_map(|word| letters.chars().map(move |last| format!("{word}{last}"))).collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(length + 1).flatten().collect()
}

#[test]
fn matching_agrees_with_the_regex_crate() {
    let leaves =
        ["a", "b", "é", "()", ".", "(?s:.)", r"\d", r"\s", "[^a]", "[a-c&&[^b]]", r"\p{Greek}", "(?i:k)", r"\&"];
    let letters: Vec<char> = "aaabbcéλ٣7 \nK\u{212a}&😀".chars().collect();
    let (mut rng, mut matched) = (Rng::with_seed(1), 0);
    for _ in 0..150 {
        let pattern = random(&mut rng, 3, &leaves);
        let peer = peer(&pattern);
        let member = difference(&pattern, "()", true, None).map(|found| found.word);
        let others = (0..12).map(|_| (0..rng.usize(..4)).map(|_| letters[rng.usize(..letters.len())]).collect());
        for word in others.chain(member) {
            matched += usize::from(peer.is_match(&word));
            for method in METHODS {
                assert_eq!(has(&pattern, &word, Some(method)), peer.is_match(&word), "{pattern} {word:?} {method:?}");
            }
        }
    }
    assert!(matched > 300, "{matched}");
}

#[test]
fn every_method_finds_the_least_difference() {
    let (mut rng, words, mut alike) = (Rng::with_seed(2), words("ab", 6), 0);
    for _ in 0..400 {
        let [left, right] = [4, 3].map(|depth| random(&mut rng, depth, &["a", "b", "[ab]", "()"]));
        let right = if rng.bool() { right } else { format!("({left})({right})?") };
        let (in_left, in_right, implies) = (peer(&left), peer(&right), rng.bool());
        let differs =
            |word: &str| in_left.is_match(word) != in_right.is_match(word) && !(implies && in_right.is_match(word));
        let found = difference(&left, &right, implies, None);
        let short = found.as_ref().map(|found| &found.word).filter(|word| word.len() <= 6);
        assert_eq!(short, words.iter().find(|word| differs(word)), "{left} {right} {implies}");
        assert!(found.iter().all(|found| differs(&found.word) && found.left_matches == in_left.is_match(&found.word)));
        for method in METHODS {
            assert_eq!(difference(&left, &right, implies, Some(method)), found, "{left} {right} {method:?}");
        }
        alike += usize::from(found.is_none());
    }
    assert!((50..350).contains(&alike), "{alike}");
}

#[test]
fn intersection_and_complement_follow_their_definitions() {
    let (mut rng, words) = (Rng::with_seed(3), words("abc", 4));
    for _ in 0..60 {
        let [r, s, t] = [3, 3, 2].map(|depth| random(&mut rng, depth, &["a", "b", "[ab]", "."]));
        let (pattern, [r, s, t]) = (format!("({r}&~({s}))~({t})"), [r, s, t].map(|part| peer(&part)));
        let holds = |word: &str| {
            (0..=word.len()).map(|at| word.split_at(at)).any(|(u, v)| r.is_match(u) && !s.is_match(u) && !t.is_match(v))
        };
        for word in &words {
            assert_eq!(has(&pattern, word, None), holds(word), "{pattern} {word:?}");
        }
        let least = difference(&pattern, "a&b", false, None).map(|found| found.word);
        assert!(least.iter().all(|word| holds(word)), "{pattern}");
        assert!(words.iter().filter(|word| holds(word)).all(|word| least.as_ref().unwrap().len() <= word.len()));
    }
}

#[test]
fn known_pairs() {
    for (left, right, word) in [
        ("a*", "(|a|aa)(aaa)*", None),
        ("(a|b)*", "(a*b*)*", None),
        ("^(a|b)$", "^a$|^b$", None),
        ("~a*", "~(a*)", None),
        ("~ab", "(~a)b", None),
        ("a|b&c", "a", None),
        ("~~a", "a", None),
        (r"\~[&]", r"[~]\&", None),
        ("(?i)a|b", "[aAbB]", None),
        ("((?i)a)b", "[aA]b", None),
        ("(?x) a + # comment", "aa*", None),
        (r"(?-u:\w)", "[0-9A-Za-z_]", None),
        (r"[\x{0}-\x{d7ff}]|[\x{e000}-\x{10ffff}]", "(?s).", None),
        (r"\d", "[0-9]", Some("٠")),
        (".*", "~(a&b)", Some("\n")),
        (r"\w+", r"[a-z]\w*", Some("A")),
        ("a{4000000000}", "a{3}", Some("aaa")),
    ] {
        assert_eq!(difference(left, right, false, None).map(|found| found.word).as_deref(), word, "{left} {right}");
    }
}

#[test]
fn the_families_of_the_papers() {
    let n = 200;
    let powers: Vec<_> = (0..n).map(|k| format!("a{{{k}}}")).collect();
    for method in METHODS.map(Some) {
        for pattern in [format!("(a|){{{n}}}a{{{n}}}"), "(a|)".repeat(n) + &"a".repeat(n)] {
            assert!(has(&pattern, &"a".repeat(n), method) && !has(&pattern, &"a".repeat(n - 1), method));
        }
        let against =
            |powers: &[String]| difference("a*", &format!("({})(a{{{n}}})*", powers.join("|")), false, method);
        assert_eq!(against(&powers), None);
        assert_eq!(against(&powers[..n - 1]).unwrap().word.len(), n - 1);
    }
}

#[test]
fn refusals_name_their_cause() {
    for (pattern, method, cause) in [
        (r"(a)\1", None, "backreferences"),
        (r"(?<x>a)\k<x>", None, "backreferences"),
        ("(?P<x>a)(?P=x)", None, "backreferences"),
        ("a(?=b)", None, "look-around"),
        ("(?<!a)b", None, "look-around"),
        (r"a\b", None, "word boundaries"),
        ("a^b", None, "anchors"),
        ("(a$)*", None, "anchors"),
        ("a*+", None, "possessive"),
        ("a&", None, "`&` lacks"),
        ("a&*b", None, "`&` lacks"),
        ("a~", None, "`~` lacks"),
        ("(a", None, "unclosed group"),
        (r"\p{Nonsense}", None, "not found"),
        ("a*&b*", Some(Method::Partial), "cannot do"),
        ("~a", Some(Method::MarkAfter), "cannot do"),
        ("(a{9999}){9999}", Some(Method::MarkBefore), "writes repetitions out"),
    ] {
        let error = matches(pattern, "", method, &Arc::default()).unwrap_err();
        assert!(error.message().contains(cause), "{pattern}: {error}");
    }
}

#[test]
fn depth_costs_no_stack_and_growth_meets_the_memory_limit() {
    let nested = "(a".repeat(20_000) + &")?".repeat(20_000);
    for method in METHODS.map(Some) {
        assert!(has(&nested, "aaa", method));
        let limits = Limits::new(None, Some(1 << 20), Arc::default());
        let outcome = distinguish(["[ab]*a[ab]{40}", "(a*b*)*a[ab]{39}(a|b)"], false, method, &limits);
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Memory);
    }
}

/// The work of a comparison, or `None` if it needs more than 30 MB.
fn work(pair: [&str; 2], implies: bool, method: Option<Method>) -> Option<u64> {
    let limits = Limits::new(None, Some(30 << 20), Arc::default());
    distinguish(pair, implies, method, &limits).ok().map(|_| limits.work())
}

#[test]
fn identical_parts_cancel() {
    // Its least automaton has 2⁶¹ states.
    let huge = "(.*e.{60})";
    for (left, right, implies) in [
        ("H", "H", false),
        ("H(a|b)*", "H(a*b*)*", false),
        ("a*a*Hb+", "a*Hbb*", false),
        ("(H|a+)*c", "(aa*|H)*c", false),
        ("xHa", "xH[ab]", true),
    ] {
        let [left, right] = [left, right].map(|side| side.replace('H', huge));
        for method in METHODS.map(Some).into_iter().chain([None]) {
            assert!(work([&left, &right], implies, method).is_some_and(|work| work < 5000), "{left} {method:?}");
            assert_eq!(difference(&left, &right, implies, method), None);
        }
    }
    // What is left differs here, though the whole expressions do not.
    assert_eq!(difference("a*a?", "a*", false, None), None);
    assert_eq!(difference("~(xa)", "~(x[ab])", true, None).unwrap().word, "xb");
}

#[test]
fn the_default_is_close_to_the_best_method() {
    let powers: Vec<_> = (0..300).map(|k| format!("a{{{k}}}")).collect();
    for (left, right) in [
        (".*error.{0,80}", ".*error.{0,81}"),
        (".*e.{0,10}", ".*(e.{0,5}|e.{5,10})"),
        ("a*", &format!("({})(a{{300}})*", powers.join("|"))),
        ("(a?){200}a{200}", "a{200}(a?){200}"),
        ("[ab]*a[ab]{9}", "(a*b*)*a(a|b){9}"),
        ("a{5000000}|b", "a{5000001}|c"),
    ] {
        let best = METHODS.into_iter().filter_map(|method| work([left, right], false, Some(method))).min();
        let default = work([left, right], false, None);
        assert!(default.unwrap() <= 4 * best.unwrap() + 100_000, "{left}: {default:?}, {best:?}");
    }
    assert!(work([".*error.{0,80}", ".*error.{0,81}"], false, None).is_some_and(|work| work < 300_000));
}
