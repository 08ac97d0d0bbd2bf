//! Formulas built in Rust: shared nodes cost nothing, and mean what their copies would.

use fastrand::Rng;

use crate::api::{Formula, Position, Program, Set, Solver, Variable};
use crate::base::error::ErrorKind;
use crate::base::sorts::Order;
use crate::solve::value::Verdict;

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

fn below(name: &str, bound: Position) -> Variable {
    Variable::new(name, Order::First).such_that(Position::var(name).less(bound))
}

#[test]
fn formulas_print_as_these_programs() {
    let (x, y, set) = (|| Position::var("x"), || Position::var("y"), || Set::var("A"));
    let (small, node) = (below("x", Position::at(3)), Variable::new("x", Order::First).within(["V", "U"]));
    let tiny = small.clone().such_that(!x().equals(Position::at(2)));
    for (formula, text) in [
        (has("A", "x") & !has("A", "y") & Formula::var("b"), "var1 x; var2 A; var1 y; var0 b; x in A & ~(y in A) & b;"),
        (
            !!(Formula::var("a") | Formula::var("b")).implies(Formula::constant(false)),
            "var0 a; var0 b; ~~((a | b) => false);",
        ),
        (x().around(-1, y() + 1).equals(y()).restrict(), "var1 x; var1 y; restrict(x - 1 % (y + 1) = y);"),
        (Set::interval(x(), x() + 2).subset_of(set()).prefix(), "var1 x; var2 A; prefix({x,...,(x + 2)} sub A);"),
        (x().less(Set::everything().max()), "m2l-str; var1 x; x < max $;"),
        (set().left().parent().subset_of(Set::everything()), "m2l-tree; var2 A; A.0^ sub $;"),
        (node.position().equals(Position::root_of("U").right()), "ws2s; universe U, V; var1 [V, U] x; x = root(U).1;"),
        // A restriction's variables come first, and may bring restrictions of their own.
        (
            has("A", "y") & set().contains(below("y", small.position()).position()),
            "var1 x where x < 3; var1 y where y < x; var2 A; y in A & y in A;",
        ),
        (Formula::exists(&tiny, small.position().less(y())), "var1 y; ex1 x where x < 3 & ~(x = 2): x < y;"),
        (small.position().less(below("x", Position::at(3)).position()), "var1 x where x < 3; x < x;"),
    ] {
        assert_eq!(formula.to_program(None).unwrap().trim_end().replace('\n', " "), text);
        Program::build(&formula).unwrap();
    }
}

#[test]
fn a_name_has_one_declaration() {
    let [small, large] = [3, 9].map(|bound| below("x", Position::at(bound)).position());
    for formula in [small.clone().less(large), Formula::ex1("x", Set::var("A").contains(small))] {
        assert_eq!(Program::build(&formula).unwrap_err().message(), "`x` is declared in two ways");
    }
}

/// Neither a variable with a restriction of its own nor a term need lie in the string.
#[test]
fn sharing_adds_no_default_restriction() {
    let beyond = Variable::new("x", Order::First).such_that(Formula::constant(true));
    let term = (0..8).fold(beyond.position(), |term, _| Set::of([term.clone(), term + 1]).min());
    let outside = (0..8).fold(!Set::everything().contains(term), |formula, _| formula.clone() & formula);
    let program = Program::build(&Formula::exists(&beyond, outside)).unwrap();
    assert_eq!(Solver::new().solve(&program).unwrap().verdict(), Verdict::Valid);
}
