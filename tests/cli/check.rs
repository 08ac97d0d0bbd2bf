//! `monaco check`: verdicts in words, exit statuses, pictures of counter-examples, and reasons.

use std::process::Command;

use crate::{Folder, MONACO, Run, project};

fn check(program: &str) -> Run {
    Folder::with(&[("p.mona", program)]).run(&["check", "p.mona"])
}

/// Checks that a claim fails, and that the report has these pieces in this order.
#[track_caller]
fn assert_fails(run: Run, pieces: &[&str]) {
    assert_eq!(run.status, 1, "{run:?}");
    let mut rest = &*run.out;
    for piece in pieces {
        rest = rest.split_once(piece).unwrap_or_else(|| panic!("no {piece:?} in\n{}", run.out)).1;
    }
}

#[test]
fn each_claim_gets_a_line_and_the_worst_file_decides_the_status() {
    let claims = "var1 x;\nverify \"grows\" x < x + 1;\nverify x = 2;\nverify x < x;";
    let folder = Folder::with(&[("good.mona", "var1 x; x = x;"), ("mixed.mona", claims), ("typo.mona", "y;")]);
    assert_eq!(folder.run(&["check", "good.mona"]).answer(), "good.mona: the formula holds\n");

    let run = folder.run(&["check", "-q", "mixed.mona", "good.mona"]);
    let expected = "mixed.mona: \"grows\" holds\nmixed.mona: verify number 2 does not hold\n\
        mixed.mona: verify number 3 does not hold: it is unsatisfiable\ngood.mona: the formula holds\n";
    assert_eq!((run.status, &*run.out), (1, expected));

    let run = folder.run(&["check", "typo.mona", "missing.mona", "good.mona"]);
    assert_eq!((run.status, &*run.out), (255, "good.mona: the formula holds\n"));
    assert!(run.err.contains("`y` is not declared") && run.err.contains("missing.mona"), "{run:?}");
    assert!(check("var1 x;").answer().contains("nothing to check"));
}

#[test]
fn a_claim_that_meets_a_limit_is_undecided_and_the_others_are_not() {
    let program = "var1 x;\nverify x = x;\nverify all2 A: ex2 B: ~(A = B + 40 <=> B = A + 41) | x in A;\nverify x > 0;";
    let run = Folder::with(&[("p.mona", program)]).run(&["check", "-q", "--memory=8", "p.mona"]);
    let lines: Vec<_> = run.out.lines().collect();
    assert_eq!(run.status, 255, "{run:?}");
    assert!(lines[0].ends_with("1 holds") && lines[2].ends_with("3 does not hold"), "{run:?}");
    assert!(lines[1].contains("2 is undecided: out of memory"), "{run:?}");
}

#[test]
fn a_counter_example_is_a_table_with_steps_changes_and_positions() {
    let run = check("m2l-str;\nvar2 On;\nassert On = {1, 2} & max $ = 3;\nall1 t: t > 1 => t in On;");
    assert!(!run.out.contains('\x1b'));
    let table = "  step   0   1   2   3\n  On     ·  [1]  1  [0]\n  t                  ▲\n";
    assert_fails(run, &["has 4 steps", table, "p.mona:4: all1 t: t > 1 => t in On\n    is false for t = 3"]);
}

#[test]
fn a_table_is_wrapped_to_the_width() {
    let folder = Folder::with(&[("p.mona", "var2 A; assert A = {0, 9, 29}; empty(A);")]);
    let mut command = Command::new(MONACO);
    let run = Run::of(command.args(["check", "p.mona"]).current_dir(folder.path("")).env("COLUMNS", "50"), b"");
    assert!(run.out.lines().skip(1).all(|line| line.chars().count() <= 50), "{}", run.out);
    let steps = run.out.lines().filter_map(|line| line.strip_prefix("  step")).flat_map(str::split_whitespace);
    assert_eq!(steps.map(|step| step.parse().unwrap()).collect::<Vec<usize>>(), Vec::from_iter(0..30));
}

#[test]
fn reasons_lead_through_calls_and_includes_to_the_conjunct_that_fails() {
    let library = "pred closed(var2 S, var1 end) =\n  0 in S\n  & all1 i: i < end & i in S => i + 2 in S;";
    let program = "include \"lib.mona\";\nvar2 A;\nassert A = {0, 2};\n2 in A &\nclosed(A, 5);";
    let run = Folder::with(&[("lib.mona", library), ("p.mona", program)]).run(&["check", "p.mona"]);
    let reasons = ["Why:\n  p.mona:5: closed(A, 5)", "end = 5", "lib.mona:3: all1 i", "for i = 2", "i + 2 in S\n"];
    assert_fails(run, &reasons);
}

#[test]
fn a_temporal_reason_names_its_step() {
    let run = Folder::with(&[("p.ltlf", "X[!] a -> G(a -> b)")]).run(&["check", "p.ltlf"]);
    assert_fails(run, &["has 2 steps", "p.ltlf:1: a -> b\n", "is false at step 1"]);
}

#[test]
fn a_tree_is_drawn_as_a_tree() {
    let program = "m2l-tree;\nvar2 Red;\nassert Red = {root.0, root.0.1, root.1};\nall1 p: p in Red => p.1 notin Red;";
    let tree = "  root\n  ├─.0     Red  ◀ p\n  │  └─.1  Red\n  └─.1     Red\n";
    assert_fails(check(program), &["has 4 nodes", tree, "is false for p = root.0,"]);
}

#[test]
fn a_conflict_is_minimal() {
    let run = check("var1 x, y, z; var2 A;\nx < y;\nx in A & y < z;\nz notin A;\nz < x;");
    assert!(run.out.ends_with("none can be left out:\n  p.mona:2: x < y\n  p.mona:3: y < z\n  p.mona:5: z < x\n"));
    assert_fails(run, &["it is unsatisfiable"]);
}

#[test]
fn a_vacuous_claim_gets_a_warning_with_its_cause() {
    let out = check("var1 x where x < 3; var2 A;\nassert x in A;\nassert x > 5;\nx = 17;").answer();
    assert!(out.starts_with("p.mona: the formula holds vacuously\n\nWarning:"), "{out}");
    assert!(out.ends_with(":\n  p.mona:1: x where x < 3\n  p.mona:3: assert x > 5\n"), "{out}");
}

#[test]
fn the_swapped_statements_of_peterson_are_caught() {
    let check = |file| Run::of(Command::new(MONACO).args(["check", file]).current_dir(project("mona-examples")), b"");
    assert_eq!(check("peterson.mona").answer(), "peterson.mona: the formula holds\n");
    assert_fails(
        check("peterson-bug.mona"),
        &["has 7 steps", "is false for t = 6", "t in Critical0", "t in Critical1"],
    );
}
