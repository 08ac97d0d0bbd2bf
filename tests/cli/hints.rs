//! The help that comes with the usual mistakes in MONA's language.

use crate::{Folder, solve};

#[test]
fn each_slip_gets_its_own_advice() {
    for (program, advice) in [
        ("ex1 x. x >= 0;", "a colon comes after"),
        ("var2 A; A = {1..3};", "`{1,...,3}`"),
        ("var2 A; A = {1...3};", "`{1,...,3}`"),
        ("var1 x; 1 + x = 2;", "the constant comes second"),
        ("var1 x; 2 * x = 2;", "cannot multiply"),
        ("var1 x, y; x + y = 2;", "only a constant can be added"),
        ("pred even(var1 x) = x = 0 | even(x - 2); true;", "`even` cannot call itself"),
        ("p; pred p = true;", "`p` is used before it is declared"),
        ("forall x: x = x;", "`all1 x: …`"),
        ("all x: x = x;", "`all1 x: …`"),
        ("exists x: x = x;", "`ex1 x: …`"),
        ("var x;", "`var1` a position"),
        ("true and false;", "written `&`"),
        ("not(true);", "written `~`"),
        ("var1 x; var2 A; x not in A;", "`notin`"),
        ("var2 A, B; A subset B;", "written `sub`"),
        ("// a note\ntrue;", "a comment starts with `#`"),
        ("true & // a note\ntrue;", "a comment starts with `#`"),
        ("var1 x;\n(x = 1 |\n(x = 2);", "this is not closed"),
        ("var2 A; A = {1, 2;", "this is not closed"),
        ("var1 x; x.0 = x;", "`ws2s;`"),
        ("type T = a, b;", "`ws2s;`"),
        ("G (a -> F b)", "--lang ltlf"),
        ("; a script\n(declare-const x Int)\n(check-sat)", "--lang smt2"),
    ] {
        let run = solve(&["-q"], program);
        run.assert_refused(advice);
        assert_eq!(run.err.contains("trees"), advice == "`ws2s;`", "{program}: {}", run.err);
        assert_eq!(run.err.contains("--lang"), advice.contains("--lang"), "{program}: {}", run.err);
    }
}

#[test]
fn faults_count_where_mona_builds_an_automaton() {
    for program in [
        "const n = 0; pred last(var1 x) = x = n - 1; last(0);",
        "var1 x where x = 0 - 1; true;",
        "ex1 x where x = 0 - 1, y where y < x: y = y;",
        "defaultwhere1(p) = p = 0 - 1; var1 x; true;",
        "macro m(var1 x) = true; m(0 - 1);",
    ] {
        solve(&["-q"], program).assert_refused("cannot be negative");
    }
    let early = "var2 A; execute export(\"e.dfa\", 0 in A); import(\"e.dfa\", A -> A);";
    solve(&["-q"], early).assert_refused("this has not written it yet");
}

#[test]
fn an_import_sees_this_run_or_the_last_by_the_order_of_building() {
    let folder = Folder::with(&[]);
    let run = |program: &str| folder.pipe(&["-q", "-"], format!("var2 A; {program}")).answer();
    run("export(\"e.dfa\", 5 in A);");
    let fresh = run("export(\"e.dfa\", 0 in A); verify import(\"e.dfa\", A -> A) <=> 0 in A;");
    assert!(fresh.contains("Formula <untitled>:\nFormula is valid"), "{fresh}");
    let old = run("execute export(\"e.dfa\", 1 in A); import(\"e.dfa\", A -> A) <=> 0 in A;");
    assert!(old.starts_with("Formula is valid"), "{old}");
}
