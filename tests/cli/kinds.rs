//! Arithmetic, regular expressions, `equiv` and `--json`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::{Folder, MONACO, solve};

#[test]
fn equiv_matches_names_across_languages() {
    let folder = Folder::with(&[
        ("less.mona", "var1 x, y; x < y;"),
        ("most.mona", "var1 y, x; x <= y;"),
        ("even.mona", "var2 x; 0 notin x;"),
        ("even.smt2", "(declare-const x Int) (assert (exists ((y Int)) (= x (+ y y))))"),
        ("four.smt2", "(declare-const x Int) (assert (= (mod x 4) 0))"),
        ("plus.smt2", "(declare-const x Int) (assert (and (= (mod x 2) 0) (>= x 0)))"),
    ]);
    for (arguments, status, ending) in [
        (&["less.mona", "most.mona"][..], 1, "x = 0\ny = 0\n\nless.mona: false\nmost.mona: true\n"),
        (&["--implies", "less.mona", "most.mona"], 0, "less.mona implies most.mona\n"),
        (&["--implies", "most.mona", "less.mona"], 1, "most.mona: true\nless.mona: false\n"),
        (&["even.mona", "even.smt2"], 0, "Equivalent\n"),
        (&["plus.smt2", "even.mona"], 0, "Equivalent\n"),
        (&["even.mona", "four.smt2"], 1, "x = {1} = 2\n\neven.mona: true\nfour.smt2: false\n"),
        (&["even.smt2", "plus.smt2"], 1, "x = -2\n\neven.smt2: true\nplus.smt2: false\n"),
        (
            &["less.mona", "even.smt2"],
            255,
            "`x` is a `var1` in the first input and an `Int` in the second\nExecution aborted\n",
        ),
    ] {
        let run = folder.run(&[&["equiv"], arguments].concat());
        assert!(run.status == status && run.out.ends_with(ending), "{arguments:?}: {run:?}");
    }
}

#[test]
fn json_has_a_line_for_each_file() {
    let folder = Folder::with(&[
        ("a \"1\".mona", "var0 b; var1 x; var2 A; b & A = {x, 2} & x > 0; verify \"t\\\" x >= 0;"),
        ("bad.mona", "var1 x;\ny;"),
        ("c.ltlf", "a & X[!] b"),
        ("d.smt2", "(declare-const n Int) (assert (= (* 3 n) (- 12)))"),
    ]);
    let run = folder.run(&["--json", "-w", "a \"1\".mona", "bad.mona", "c.ltlf", "d.smt2"]);
    let lines: Vec<Value> = run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((run.status, lines.len()), (1, 4));
    for (line, pointer, expected) in [
        (0, "/file", json!("a \"1\".mona")),
        (0, "/verdict", json!("satisfiable")),
        (0, "/satisfying_example", json!({ "length": 3, "values": { "b": true, "x": 2, "A": [2] } })),
        (0, "/verify/0/title", json!("t\\")),
        (0, "/verify/0/verdict", json!("valid")),
        (1, "/error/kind", json!("meaning")),
        (1, "/error/line", json!(2)),
        (2, "/satisfying_example/trace", json!([["a"], ["b"]])),
        (2, "/automaton/states/1/transitions/1", json!({ "target": 3, "guard": "a", "letters": ["1X"] })),
        (3, "/satisfying_example/values/n", json!(-4)),
    ] {
        assert_eq!(lines[line].pointer(pointer), Some(&expected), "{}", lines[line]);
    }
}

#[test]
fn an_smt_client_can_hold_a_dialogue() {
    let mut command = Command::new(MONACO);
    let mut child = command.args(["--lang=smt2", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (question, answer) in [
        ("(declare-const x Int)\n(assert\n(< 4 (* 5 x) 9)) (check-sat)", "sat"),
        ("(get-value (x))", "((x 1))"),
        ("(assert (= x \"a\"))", r#"(error "line 5 column 14: `""a""` is outside LIA")"#),
    ] {
        writeln!(input, "{question}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), answer);
    }
    writeln!(input, "(exit)").unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(255));
}

#[test]
fn regular_expressions() {
    let folder = Folder::with(&[]);
    for (arguments, status, words) in [
        (&["(a|b)*", "(a*b*)*"][..], 0, "Equivalent"),
        (&["a*", "a{0,2}", "--method=mark-after"], 1, "(3) is: \"aaa\"\n\nR: match\nS: no match\n"),
        (&["--implies", "-?\\d+", "-?\\w+"], 0, "R implies S"),
        (&["--match", "-é", "-\\w&~(.a)"], 0, "Match"),
        (&["--match", "", "a+"], 1, "No match"),
        (&["a", "(b)\\1"], 255, "backreferences are not supported"),
        (&["a&b", "c", "--method=partial"], 255, "cannot do `&` or `~`"),
    ] {
        let run = folder.run(&[&["regex"], arguments].concat());
        assert!(run.status == status && run.out.contains(words), "{arguments:?}: {run:?}");
    }
}

#[test]
fn comparisons_answer_in_json() {
    let folder = Folder::with(&[("p.mona", "var2 a; 0 in a;"), ("t.mona", "ws2s; var1 x; x = root;")]);
    let example = json!({ "length": 2, "values": { "a": [1] }, "trace": [[], ["a"]] });
    for (arguments, status, pointer, expected) in [
        (&["equiv", "p.mona", "p.mona"][..], 0, "", json!({ "equivalent": true, "example": null, "marks": null })),
        (&["equiv", "--implies", "p.mona", "--formula=F a"], 0, "/implies", json!(true)),
        (&["equiv", "p.mona", "--formula=F a"], 1, "/example", example),
        (&["equiv", "--formula=a", "--formula=F a"], 1, "/marks", json!(["reject", "accept"])),
        (&["equiv", "--formula=a", "--formula=X a"], 1, "/notes/0/column", json!(1)),
        (&["equiv", "t.mona", "--formula=ws2s; var1 x; true;"], 1, "/example/values/x/path", json!("0")),
        (&["equiv", "p.mona", "absent.mona"], 255, "/error/kind", json!("io")),
        (&["equiv", "p.mona"], 255, "/error/message", json!("`equiv` compares two inputs")),
        (&["regex", "a*", "a?"], 1, "", json!({ "equivalent": false, "word": "aa", "matches": [true, false] })),
        (&["regex", "--implies", "a?", "a*"], 0, "", json!({ "implies": true, "word": null, "matches": null })),
        (&["regex", "--match", "b", "a*"], 1, "", json!({ "match": false })),
        (&["regex", "a", "b("], 255, "/error/file", json!("S")),
    ] {
        let run = folder.run(&[arguments, &["--json"]].concat());
        let object: Value = serde_json::from_str(&run.out).unwrap();
        assert_eq!((run.status, object.pointer(pointer)), (status, Some(&expected)), "{arguments:?}: {object}");
    }
}

#[test]
fn formulas_through_expressions() {
    // The papers' ψ₈: `always` distributes over a chain of implications.
    let chain = |each: &dyn Fn(u32) -> String| (1..=8).map(each).collect::<Vec<_>>().join(" => ");
    let (inside, outside) = (chain(&|n| format!("t in P{n}")), chain(&|n| format!("(all1 t: s <= t => t in P{n})")));
    for header in ["ws1s", "m2l-str"] {
        let program = format!(
            "{header}; var2 P1, P2, P3, P4, P5, P6, P7, P8; all1 s: (all1 t: s <= t => {inside}) => {outside};"
        );
        assert!(solve(&["-q", "--strategy=regex"], &program).answer().starts_with("Formula is valid"));
    }
    for construct in ["restrict", "prefix"] {
        let run = solve(&["-q", "--strategy=regex"], &format!("var1 x; {construct}(x = 1);"));
        run.assert_refused(&format!("`{construct}` is outside the reach"));
    }
    solve(&["-w", "--strategy=regex"], "true;").assert_refused("only gives the verdict");
}
