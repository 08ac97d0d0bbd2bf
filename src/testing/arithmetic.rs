//! SMT-LIB scripts: a table of expected responses, and random formulas against trying every value.

use std::sync::Arc;

use fastrand::Rng;

use crate::base::error::Cause;
use crate::base::limits::Limits;
use crate::base::tuning::arithmetic::ASSERTIONS_TO_MEND;
use crate::front::smtlib::Reader;
use crate::solve::arithmetic::Responder;
use crate::solve::{Options, Strategy};

/// The responses, with a space between them. The text arrives line by line.
fn responses(text: &str, strategy: Strategy) -> String {
    responses_within(text, strategy, &Arc::default())
}

fn responses_within(text: &str, strategy: Strategy, limits: &Arc<Limits>) -> String {
    let (mut reader, mut responses) = (Reader::new(0), Vec::new());
    let mut responder = Responder::new(Options { strategy, ..Options::default() }, limits);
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
            "(assert (= (mod x 18446744073709551616) 5)) (assert (< (- 18446744073709551616) x 0)) (check-sat) (get-value (x))",
            "sat ((x (- 18446744073709551611)))",
        ),
        // An assertion that was not understood leaves `sat` open, and `unsat` not.
        (
            "(push) (assert (= (* x y) 2)) (check-sat) (assert false) (check-sat) (pop) (check-sat)",
            "[a non-linear product is outside LIA] unknown unsat sat",
        ),
        (
            "(declare-const r Real) (assert (< r x)) (check-sat) (get-info :reason-unknown)",
            "[the sort `Real` is outside LIA, which has Int and Bool] [`r` is not declared] unknown (:reason-unknown incomplete)",
        ),
        (
            "(define-fun-rec f ((n Int)) Int 0) (assert (= (f 1) 1)) (check-sat)",
            "unsupported [`f` is no function of LIA or of the script] unknown",
        ),
        // A mistake changes nothing.
        ("(asert false) (check-sat)", "[`asert` is not a command] sat"),
        (
            "(assert (= x 1)) (check-sat) (eval x) (assert z) (pop) (get-value (x)) (check-sat)",
            "sat [`eval` is not a command] [`z` is not declared] [there are not so many levels to pop] ((x 1)) sat",
        ),
        ("(assert (and (! b :named n) z)) (declare-const n Int) (get-assertions)", "[`z` is not declared] ()"),
        ("(define-fun f ((n Int)) Int (+ (* x y) (div x (- n 1)) z))", "[`z` is not declared]"),
        // The rest of the standard.
        (
            "(set-option :print-success true) (reset) (set-logic QF_UF) (reset-assertions)",
            "success success success success",
        ),
        (
            "(set-option :produce-proofs true) (get-proof) (declare-sort U 0) (set-logic QF_BV) (get-option :colour)",
            "unsupported unsupported unsupported unsupported unsupported",
        ),
        ("(get-option :print-success) (set-option :random-seed 7) (get-option :random-seed)", "false 7"),
        ("(set-option :print-success 1)", "[expected `true` or `false`, found `1`]"),
        ("(assert b) (push) (assert (> x  0)) (get-assertions) (pop) (get-assertions)", "(b\n (> x  0)) (b)"),
        (
            "(assert (let ((k 2)) (or (! (< x k) :named low) (! b :named flag)))) (assert (= x 5)) (check-sat) (get-assignment)",
            "sat ((low false) (flag true))",
        ),
        (
            "(assert (= (as x Int) 4)) (check-sat) (get-value (x)) (assert (as x Bool))",
            "sat ((x 4)) [expected a term of sort Bool, found `x`]",
        ),
        (
            "(assert false) (push) (declare-const z Int) (reset-assertions) (assert b) (check-sat) (assert z)",
            "sat [`z` is not declared]",
        ),
        ("(set-option :global-declarations true) (push) (declare-const z Bool) (pop) (assert z) (check-sat)", "sat"),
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

/// The responses, and the work that they took.
fn with_work(script: &str) -> (String, u64) {
    let limits = Arc::default();
    (responses_within(script, Strategy::Auto, &limits), limits.work())
}

#[test]
fn long_sums_and_large_moduli_take_little_work() {
    let digits: String = (0..20).map(|n| format!("(declare-const d{n} Int) (assert (<= 0 d{n} 9))")).collect();
    let sum = format!("(+{})", (0..20).map(|n| format!(" d{n}")).collect::<String>());
    for (script, expected) in [
        (format!("{digits} (assert (= {sum} 80)) (check-sat) (get-value ({sum}))"), format!("sat (({sum} 80))")),
        (format!("{digits} (assert (= {sum} 181)) (check-sat)"), "unsat".to_owned()),
        (
            format!(
                "{DECLARATIONS} (assert (= (div x 1000000007) 3)) (assert (= (mod x 1000000007) 5)) (check-sat) (get-value (x))"
            ),
            "sat ((x 3000000026))".to_owned(),
        ),
        (
            format!(
                "{DECLARATIONS} (assert (= (mod x 2305843009213693951) 5)) (assert (< 5 x 2305843009213693956)) (check-sat)"
            ),
            "unsat".to_owned(),
        ),
        // Pugh's example has real solutions, and none in the dark shadow or on its splinters.
        (
            format!(
                "{DECLARATIONS} (assert (<= 27 (+ (* 11 x) (* 13 y)) 45)) (assert (<= (- 10) (- (* 7 x) (* 9 y)) 4)) (check-sat)"
            ),
            "unsat".to_owned(),
        ),
    ] {
        let (answer, work) = with_work(&script);
        assert!(answer == expected && work < 100_000, "{script}: {answer}, {work}");
    }
}

#[test]
fn a_long_dialogue_takes_linear_work() {
    let work = |rounds: usize| {
        let round = |n| {
            let before = n - 1;
            format!(
                "(declare-const x{n} Int) (assert (> x{n} x{before})) (check-sat)
                 (push) (assert (= x{n} x{before})) (check-sat) (pop)
                 (push) (assert (> x{n} (+ x{before} 9))) (check-sat) (pop)\n"
            )
        };
        let (answer, work) =
            with_work(&format!("(declare-const x0 Int) {}", (1..=rounds).map(round).collect::<String>()));
        assert_eq!(answer, vec!["sat unsat sat"; rounds].join(" "));
        work
    };
    assert!(work(400) < 3 * work(200));
}

/// More pigeons than holes: hopeless for the search and for automata alike.
fn pigeons(holes: usize) -> String {
    let bounded = (0..=holes).map(|n| format!("(declare-const p{n} Int) (assert (<= 1 p{n} {holes}))"));
    let names = (0..=holes).map(|n| format!(" p{n}"));
    format!("{} (assert (distinct{}))", bounded.collect::<String>(), names.collect::<String>())
}

#[test]
fn a_limit_ends_one_check() {
    let rest = format!(
        "(push) {} (check-sat) (get-info :reason-unknown) (pop) (set-option :timeout 0) (check-sat)",
        pigeons(40)
    );
    assert_eq!(
        responses(&format!("(set-option :timeout 1) {rest}"), Strategy::Auto),
        "unknown (:reason-unknown timeout) sat"
    );
    let limits = Limits::new(None, Some(4 << 20), Arc::default());
    assert_eq!(responses_within(&rest, Strategy::Eager, &limits), "unknown (:reason-unknown memout) sat");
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
    for turn in 0..1000 {
        let [(a, f), (b, g)] = [3, 1].map(|depth| random_formula(&mut rng, depth, 3));
        let holds = |at: &[i64]| f(at) & g(at) == 1;
        let bounded: String =
            (0..3).map(|var| format!("(declare-const v{var} Int) (assert (<= (- 3) v{var} 4))")).collect();
        let script = format!("{bounded} (assert {a}) (assert {b}) (check-sat) (get-value (v0 v1 v2))");
        let answer = responses(&script, if turn % 8 == 0 { Strategy::Eager } else { Strategy::Auto });
        if RANGE.flat_map(|x| RANGE.flat_map(move |y| RANGE.map(move |z| [x, y, z]))).any(|at| holds(&at)) {
            let words = answer.strip_prefix("sat").unwrap_or_else(|| panic!("{script}: {answer}")).replace("(- ", "-");
            let model: Vec<i64> = words.split([' ', ')']).filter_map(|word| word.parse().ok()).collect();
            assert!(model.iter().all(|value| RANGE.contains(value)) && holds(&model), "{script}: {answer}");
            satisfiable += 1;
        } else {
            assert!(answer.starts_with("unsat"), "{script}: {answer}");
        }
    }
    assert!((200..880).contains(&satisfiable), "{satisfiable}");
}

/// Elimination would swell these, so they go to branch and bound. The disjunctions make use of its conflicts.
#[test]
fn dense_systems_agree_with_trying_every_value() {
    let (mut rng, mut satisfiable) = (Rng::with_seed(4), 0);
    let points: Vec<[i64; 4]> =
        (0..8_i64.pow(4)).map(|code| [0, 3, 6, 9].map(|shift| (code >> shift) % 8 - 3)).collect();
    for _ in 0..150 {
        let mut script: String =
            (0..4).map(|var| format!("(declare-const v{var} Int) (assert (<= (- 3) v{var} 4))")).collect();
        let mut solutions = points.clone();
        for _ in 0..12 {
            let cases = [0; 2].map(|_| ([0; 4].map(|_| rng.i64(-9..=9)), rng.i64(-25..=5)));
            let [first, second] = cases.map(|(factors, most)| {
                let terms = factors.iter().enumerate().map(|(var, &factor)| format!(" (* {} v{var})", numeral(factor)));
                format!("(<= (+{}) {})", terms.collect::<String>(), numeral(most))
            });
            script += &format!("(assert (or {first} {second}))");
            let total = |factors: &[i64; 4], at: &[i64; 4]| factors.iter().zip(at).map(|(a, x)| a * x).sum::<i64>();
            solutions.retain(|at| cases.iter().any(|(factors, most)| total(factors, at) <= *most));
        }
        let answer = responses(&format!("{script} (check-sat) (get-value (v0 v1 v2 v3))"), Strategy::Auto);
        assert!(fits_one_of(&answer, &solutions), "{script}: {answer}");
        satisfiable += usize::from(!solutions.is_empty());
    }
    assert!((15..135).contains(&satisfiable), "{satisfiable}");
}

/// Whether the answer has the values of one of the solutions, or is `unsat` if there is none.
fn fits_one_of<const N: usize>(answer: &str, solutions: &[[i64; N]]) -> bool {
    let model: Vec<i64> = answer.replace("(- ", "-").split([' ', ')']).filter_map(|word| word.parse().ok()).collect();
    if solutions.is_empty() { answer.contains("unsat") } else { solutions.iter().any(|at| *at == *model) }
}

/// Each check starts from the model of the one before.
#[test]
fn dialogues_agree_with_trying_every_value() {
    let (mut rng, mut satisfiable) = (Rng::with_seed(2), 0);
    let points: Vec<_> = RANGE.flat_map(|x| RANGE.flat_map(move |y| RANGE.map(move |z| [x, y, z]))).collect();
    for _ in 0..40 {
        let mut script: String =
            (0..3).map(|var| format!("(declare-const v{var} Int) (assert (<= (- 3) v{var} 4))")).collect();
        script += &"(assert true)".repeat(ASSERTIONS_TO_MEND);
        let (mut stack, mut solutions) = (vec![points.clone()], Vec::new());
        for _ in 0..12 {
            let (text, value) = random_formula(&mut rng, 1, 3);
            stack.push(stack[stack.len() - 1].iter().copied().filter(|at| value(at) == 1).collect());
            solutions.push(stack[stack.len() - 1].clone());
            let popped = rng.usize(..stack.len().min(3));
            stack.truncate(stack.len() - popped);
            script +=
                &format!("(push) (assert {text}) (check-sat) (get-value (v0 v1 v2)) (pop {popped}) (echo \"\")\n");
        }
        let answers = responses(&script, Strategy::Auto);
        assert_eq!(answers.matches("\"\"").count(), solutions.len());
        for (answer, solutions) in answers.split("\"\"").zip(solutions) {
            assert!(fits_one_of(answer, &solutions), "{script}: {answer}");
            satisfiable += usize::from(!solutions.is_empty());
        }
    }
    assert!((100..400).contains(&satisfiable), "{satisfiable}");
}

/// Quantifiers without bounds cannot be tried value by value, but automata share no step with the search.
#[test]
fn the_search_agrees_with_automata_on_unbounded_quantifiers() {
    let (mut rng, mut satisfiable) = (Rng::with_seed(3), 0);
    for _ in 0..120 {
        let atoms = [0; 3].map(|_| random_formula(&mut rng, 0, 3).0);
        let links = [0; 2].map(|_| rng.choice(["and", "or", "xor"]).unwrap());
        let body = format!("({} {} ({} {} {}))", links[0], atoms[0], links[1], atoms[1], atoms[2]);
        let quantified = |body, var| format!("({} ((v{var} Int)) {body})", rng.choice(["exists", "forall"]).unwrap());
        let script = format!("(assert {}) (check-sat)", (0..3).fold(body, quantified));
        let answer = responses(&script, Strategy::Auto);
        assert_eq!(answer, responses(&script, Strategy::Eager), "{script}");
        satisfiable += usize::from(answer == "sat");
    }
    assert!((20..100).contains(&satisfiable), "{satisfiable}");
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
