//! SMT-LIB scripts: a table of expected responses, and random formulas against trying every value.

use std::sync::Arc;

use fastrand::Rng;

use crate::base::error::Cause;
use crate::front::smtlib::Reader;
use crate::solve::arithmetic::Responder;
use crate::solve::{Options, Strategy};

/// The responses, with a space between them. The text arrives line by line.
fn responses(text: &str, strategy: Strategy) -> String {
    let (mut reader, mut responses) = (Reader::new(0), Vec::new());
    let mut responder = Responder::new(Options { strategy, ..Options::default() }, &Arc::default());
    for line in text.split_inclusive('\n') {
        reader.text.push_str(line);
        while let Some(command) = reader.command() {
            responses.extend(responder.run(&reader, command).unwrap_or_else(|error| match error {
                error if error.cause() == Cause::Input => Some(format!("[{}]", error.message())),
                other => panic!("{other:?}"),
            }));
        }
    }
    responses.extend(reader.finish().err().map(|error| format!("[{}]", error.message())));
    responses.join(" ")
}

const DECLARATIONS: &str = "(declare-const x Int) (declare-fun y () Int) (declare-const b Bool)";

#[test]
fn scripts() {
    for (script, expected) in [
        ("(assert (= (+ (* 2 x) (* 4 y)) 7)) (check-sat)", "unsat"),
        ("(assert (= (+ x y) (- 3))) (assert (= (- x y) 7)) (check-sat) (get-value (x y))", "sat ((x 2) (y (- 5)))"),
        (
            "(assert (< 2 x y 5)) (check-sat) (get-value ((* 3 (+ x y)) (> x y)))",
            "sat (((* 3 (+ x y)) 21) ((> x y) false))",
        ),
        (
            "(assert (and b (= x 1))) (check-sat) (get-model)",
            "sat (\n  (define-fun x () Int 1)\n  (define-fun y () Int 0)\n  (define-fun b () Bool true)\n)",
        ),
        (
            "(assert (= x (- 7))) (check-sat) (get-value ((div x 2) (mod x 2) (div x (- 2)) (mod x (- 2)) (abs x)))",
            "sat (((div x 2) (- 4)) ((mod x 2) 1) ((div x (- 2)) 4) ((mod x (- 2)) 1) ((abs x) 7))",
        ),
        ("(assert (forall ((z Int)) (or ((_ divisible 2) z) (= (mod z 2) 1)))) (check-sat)", "sat"),
        ("(assert (forall ((z Int)) (>= z x))) (check-sat)", "unsat"),
        ("(assert (distinct x y 0)) (assert (<= 0 x 1)) (assert (<= 0 y 1)) (check-sat)", "unsat"),
        ("(assert (= x 1)) (assert (let ((x 2) (y x)) (= y x))) (check-sat)", "unsat"),
        (
            "(define-fun f ((k Int) (n Int)) Int (* k n x)) (assert (= (f 2 3) 12)) (check-sat) (get-value (x))",
            "sat ((x 2))",
        ),
        ("(define-fun f () Int x) (assert (exists ((x Int)) (distinct x f))) (check-sat)", "sat"),
        ("(push 2) (assert false) (check-sat) (pop 1) (check-sat) (assert false) (pop 1) (check-sat)", "unsat sat sat"),
        ("(push) (declare-const z Int) (pop) (declare-const z Bool) (pop)", "[there are not so many levels to pop]"),
        ("(assert (! (> x 0) :named n)) (check-sat-assuming ((not n))) (check-sat)", "unsat sat"),
        (
            "(set-option :print-success true) (assert b) (echo \"a\"\"\nb\") (exit)",
            "success success \"a\"\"\nb\" success",
        ),
        ("(assert false) (reset) (declare-const x Bool) (check-sat)", "sat"),
        // Large numbers are exact, or refused.
        (
            "(assert (= x (* 18446744073709551616 y))) (assert (= y (- 2))) (check-sat) (get-value (x))",
            "sat ((x (- 36893488147419103232)))",
        ),
        (
            "(assert (or (= (* 3 x) (+ y 36893488147419103233)) (< 5 y 5))) (assert (<= 0 y 2)) (check-sat) (get-value (y))",
            "sat ((y 0))",
        ),
        (
            "(assert (= (mod x 18446744073709551616) 5)) (check-sat)",
            "[a constraint's coefficients and modulus are too large: the limit is 2^61 in all]",
        ),
        // An assertion that was not understood leaves `sat` open, and `unsat` not.
        (
            "(push) (assert (= (* x y) 2)) (check-sat) (assert false) (check-sat) (pop) (check-sat)",
            "[a non-linear product is outside LIA] unknown unsat sat",
        ),
        ("(asert false) (check-sat)", "[`asert` with these arguments is not a command that monaco supports] unknown"),
        ("(assert (< x 1.5))", "[`1.5` is outside LIA]"),
        ("(assert (= (div x 0) 1))", "[division by zero is outside LIA]"),
        ("(assert (= (mod 5 x) 1))", "[a divisor that is not a constant is outside LIA]"),
        ("(declare-const r Real)", "[the sort `Real` is outside LIA, which has Int and Bool]"),
        ("(declare-fun f (Int) Int)", "[a declared function with arguments is outside LIA]"),
        ("(define-fun f ((n Int)) Int (f n))", "[`f` is no function of LIA or of the script]"),
        ("(declare-const x Int)", "[`x` is declared already]"),
        ("(assert (+ x 1))", "[expected a term of sort Bool, found `(+ x 1)`]"),
        ("(assert false) (check-sat) (get-model)", "unsat [there is no model: it needs `sat` as the last answer]"),
        ("(check-sat) (assert b) (get-value (b))", "sat [there is no model: it needs `sat` as the last answer]"),
        ("(check-sat) (reset) (get-model)", "sat [there is no model: it needs `sat` as the last answer]"),
        ("(assert (= |x| x)) (check-sat) (assert (> x", "sat [this `(` is never closed]"),
    ] {
        for strategy in [Strategy::Auto, Strategy::Lazy, Strategy::Eager] {
            assert_eq!(responses(&format!("{DECLARATIONS}\n{script}"), strategy), expected, "{script}");
        }
    }
}

#[test]
fn the_coin_problem() {
    for (a, b) in [(2, 3), (7, 10), (23, 31)] {
        let script = format!(
            "(define-fun pays ((n Int)) Bool (exists ((i Int) (j Int)) (and (>= i 0) (>= j 0) (= n (+ (* {a} i) (* {b} j))))))
             (declare-const most Int) (assert (not (pays most))) (assert (forall ((n Int)) (=> (> n most) (pays n))))
             (check-sat) (get-value (most))"
        );
        assert_eq!(responses(&script, Strategy::Auto), format!("sat ((most {}))", a * b - a - b));
    }
}

/// A random term: its text, and its value under values for the variables. A Boolean is 0 or 1.
type Random = (String, Box<dyn Fn(&[i64]) -> i64>);

type Relation = fn(&i64, &i64) -> bool;

/// Quantified variables lie between these bounds, so that their values can be tried one by one.
const RANGE: std::ops::RangeInclusive<i64> = -3..=4;

fn numeral(number: i64) -> String {
    if number < 0 { format!("(- {})", -number) } else { number.to_string() }
}

fn random_sum(rng: &mut Rng, depth: u32, vars: usize) -> Random {
    let k = rng.choice([-4, -3, -2, -1, 2, 3, 4, 6]).unwrap();
    if depth == 0 {
        let var = rng.usize(..vars);
        return if rng.u8(..5) == 0 {
            (numeral(k), Box::new(move |_| k))
        } else {
            (format!("v{var}"), Box::new(move |at| at[var]))
        };
    }
    let [(a, f), (b, g)] = [depth - 1, rng.u32(..depth)].map(|depth| random_sum(rng, depth, vars));
    match rng.u8(..9) {
        0 => (format!("(div {a} {})", numeral(k)), Box::new(move |at| f(at).div_euclid(k))),
        1 => (format!("(mod {a} {})", numeral(k)), Box::new(move |at| f(at).rem_euclid(k))),
        2 => (format!("(abs {a})"), Box::new(move |at| f(at).abs())),
        3 => {
            let (c, h) = random_formula(rng, 0, vars);
            (format!("(ite {c} {a} {b})"), Box::new(move |at| if h(at) == 1 { f(at) } else { g(at) }))
        }
        4 | 5 => (format!("(+ (* {} {a}) {b})", numeral(k)), Box::new(move |at| k * f(at) + g(at))),
        _ => (format!("(- {a} {b})"), Box::new(move |at| f(at) - g(at))),
    }
}

fn random_formula(rng: &mut Rng, depth: u32, vars: usize) -> Random {
    if depth == 0 {
        let [(a, f), (b, g)] = [rng.u32(..3), rng.u32(..2)].map(|depth| random_sum(rng, depth, vars));
        let relations: [(_, Relation); 4] = [("=", i64::eq), ("<=", i64::le), (">", i64::gt), ("distinct", i64::ne)];
        let (name, holds) = rng.choice(relations).unwrap();
        return (format!("({name} {a} {b})"), Box::new(move |at| holds(&f(at), &g(at)).into()));
    }
    if rng.u8(..3) == 0 {
        let ((body, f), is_universal) = (random_formula(rng, depth - 1, vars + 1), rng.bool());
        let (quantifier, link) = if is_universal { ("forall", "=>") } else { ("exists", "and") };
        let text = format!("({quantifier} ((v{vars} Int)) ({link} (<= (- 3) v{vars} 4) {body}))");
        let decides =
            move |at: &[i64]| RANGE.into_iter().any(|value| (f(&[at, &[value]].concat()) == 1) != is_universal);
        return (text, Box::new(move |at| (decides(at) != is_universal).into()));
    }
    let [(a, f), (b, g)] = [depth - 1, rng.u32(..depth)].map(|depth| random_formula(rng, depth, vars));
    match rng.u8(..5) {
        0 => (format!("(xor {a} {b})"), Box::new(move |at| f(at) ^ g(at))),
        1 => (format!("(=> {a} {b})"), Box::new(move |at| (1 - f(at)) | g(at))),
        _ => (format!("(and {a} {b})"), Box::new(move |at| f(at) & g(at))),
    }
}

#[test]
fn verdicts_and_models_agree_with_trying_every_value() {
    let (mut rng, mut satisfiable) = (Rng::with_seed(1), 0);
    for turn in 0..250 {
        let [(a, f), (b, g)] = [3, 1].map(|depth| random_formula(&mut rng, depth, 3));
        let holds = |at: &[i64]| f(at) & g(at) == 1;
        let bounded: String =
            (0..3).map(|var| format!("(declare-const v{var} Int) (assert (<= (- 3) v{var} 4))")).collect();
        let script = format!("{bounded} (assert {a}) (assert {b}) (check-sat) (get-value (v0 v1 v2))");
        let answer = responses(&script, [Strategy::Auto, Strategy::Eager][turn % 2]);
        if RANGE.flat_map(|x| RANGE.flat_map(move |y| RANGE.map(move |z| [x, y, z]))).any(|at| holds(&at)) {
            let words = answer.strip_prefix("sat").unwrap_or_else(|| panic!("{script}: {answer}")).replace("(- ", "-");
            let model: Vec<i64> = words.split([' ', ')']).filter_map(|word| word.parse().ok()).collect();
            assert!(model.iter().all(|value| RANGE.contains(value)) && holds(&model), "{script}: {answer}");
            satisfiable += 1;
        } else {
            assert!(answer.starts_with("unsat"), "{script}: {answer}");
        }
    }
    assert!((50..220).contains(&satisfiable), "{satisfiable}");
}

/// Eleven choices make 2,047 case distinctions, which is more than one constraint may, so the last get a quantifier.
#[test]
fn a_sum_of_many_choices_is_exact_past_the_case_distinctions() {
    let declarations: String = (0..11).map(|bit| format!("(declare-const c{bit} Bool)")).collect();
    let sum: String = (0..11).map(|bit| format!(" (ite c{bit} {} 0)", 1 << bit)).collect();
    for (total, expected) in [(0, "false false"), (1, "true false"), (1029, "true true"), (2046, "false true")] {
        let script = format!("{declarations} (assert (= (+{sum}) {total})) (check-sat) (get-value (c0 c10))");
        let (lowest, highest) = expected.split_once(' ').unwrap();
        assert_eq!(responses(&script, Strategy::Auto), format!("sat ((c0 {lowest}) (c10 {highest}))"));
    }
}

#[test]
fn depth_and_sharing_cost_little() {
    let nested = format!("{}x{}", "(+ 1 ".repeat(20_000), ")".repeat(20_000));
    let doubling: String =
        (1..60).map(|n| format!("(define-fun f{n} ((n Int)) Bool (xor (f{0} n) (and b (f{0} n))))", n - 1)).collect();
    let script = format!(
        "{DECLARATIONS} (define-fun f0 ((n Int)) Bool (= n 0)) {doubling} (assert (f59 {nested})) (check-sat) (get-value (x b))"
    );
    assert_eq!(responses(&script, Strategy::Auto), "sat ((x (- 20000)) (b false))");
}
