//! Formulas built in Rust: shared nodes cost nothing, and mean what their copies would.

use fastrand::Rng;

use crate::{ErrorKind, Formula, Position, Program, Set, Solver, Verdict};

fn has(set: &str, position: &str) -> Formula {
    Set::var(set).contains(Position::var(position))
}

/// The bound on memory ends a run that copies what it should share.
fn assert_means(formula: &Formula, text: &str) {
    let (built, solver) = (Program::build(formula).unwrap(), Solver::new().memory(64 << 20));
    assert_eq!(solver.solve(&built).unwrap().verdict(), Verdict::Satisfiable);
    assert_eq!(solver.difference(&built, &Program::parse(text).unwrap()).unwrap(), None, "{formula:?}");
}

#[test]
fn doubling_a_formula_forty_times_is_instant() {
    let doubled = |step: fn(Formula) -> Formula| (0..40).fold(has("A", "x"), |formula, _| step(formula));
    let same = "var1 x; var2 A; x in A;";
    assert_means(&doubled(|f| f.clone() & f), same);
    assert_means(&doubled(|f| (f.clone() & Formula::var("b")) | (f & !Formula::var("b"))), same);
    assert_means(&doubled(|f| Formula::all1("x", f.clone()) | f), same);
    let step_right = |f: Formula| {
        let at_y = Formula::ex1("x", Position::var("x").equals(Position::var("y")) & f.clone());
        f | Formula::ex1("y", Position::var("y").equals(Position::var("x") + 1) & at_y)
    };
    assert_means(&doubled(step_right), "var1 x; var2 A; ex1 y: x <= y & y <= x + 40 & y in A;");
    assert!(format!("{:?}", doubled(|f| f.clone() & f)).len() < 2000);
}

#[test]
fn doubling_a_term_forty_times_is_instant() {
    let set = (0..40).fold(Set::var("A"), |set, _| set.clone().union(set.intersection(Set::var("B"))));
    assert_means(&set.contains(Position::var("x")), "var1 x; var2 A; x in A;");
    let position = (0..40).fold(Position::var("x"), |position, _| Set::of([position.clone(), position + 1]).min());
    assert_means(&Set::var("A").contains(position), "var1 x; var2 A; x in A;");
}

/// The variables have the names that the speller would like for its predicates.
#[test]
fn a_shared_formula_means_what_its_full_text_means() {
    let (mut rng, solver, mut long) = (Rng::with_seed(1), Solver::new(), 0);
    for _ in 0..25 {
        let mut made = vec![has("shared'0", "x"), Formula::var("shared0"), has("A", "y"), has("A", "x")];
        for _ in 0..18 {
            let [left, right] = [2, 4].map(|reach| made[made.len() - 1 - rng.usize(..reach)].clone());
            made.push(match rng.u8(..8) {
                0 => Formula::ex1("x", left).iff(right),
                1 => left.implies(Formula::all1("y", right)),
                2 => Formula::ex2("A", left & !right),
                3 => Formula::all0("shared0", left) | right,
                4 => left & right,
                _ => !left.iff(right),
            });
        }
        let formula = made.pop().unwrap();
        let built = Program::build(&formula).unwrap();
        // Only a formula with shared nodes is this long.
        long += usize::from(formula.to_string().len() > 3000);
        let in_full = Program::parse(&format!("var0 shared0; var1 x, y; var2 A, shared'0; {formula};")).unwrap();
        assert_eq!(solver.difference(&built, &in_full).unwrap(), None, "{formula}");
    }
    assert!(long >= 15, "{long}");
}

#[test]
fn tracks_come_in_order_of_first_use() {
    let large = (0..10).fold(has("B", "y"), |formula, _| formula.clone() | formula);
    let formula = Formula::var("b") & Formula::ex1("y", large.clone()) & has("A", "x") & large;
    let automaton = Solver::new().automaton(&Program::build(&formula).unwrap()).unwrap();
    assert_eq!(automaton.tracks().iter().map(|track| &track.name).collect::<Vec<_>>(), ["b", "B", "x", "A", "y"]);
}

#[test]
fn a_long_chain_costs_no_stack() {
    let chain = (0..50_000).fold(has("A", "x"), |formula, _| !formula);
    assert_eq!(chain.to_string(), format!("{}(x in A){}", "(~".repeat(50_000), ")".repeat(50_000)));
    assert_means(&chain, "var1 x; var2 A; x in A;");
}

#[test]
fn bad_names_are_refused() {
    let large = (0..10).fold(has("A", "x"), |formula, _| formula.clone() | formula);
    for (formula, kind) in [
        (Formula::var("a; false"), ErrorKind::Syntax),
        (Formula::ex1("in", has("A", "x")), ErrorKind::Syntax),
        (has("x", "x"), ErrorKind::Meaning),
        (Formula::ex2("x", large.clone()) & large, ErrorKind::Meaning),
    ] {
        assert_eq!(Program::build(&formula).unwrap_err().kind(), kind, "{formula:?}");
    }
}
