//! Inputs that are no whole file: `--formula` and `--lines`.

use serde_json::{Value, json};

use crate::Folder;

#[test]
fn a_formula_shows_its_language() {
    let folder = Folder::with(&[]);
    for (text, start) in [
        ("G a -> F a", "Formula is valid"),
        ("(push -> push) | (set->set)", "Formula is valid"),
        ("var1 x; x < x;", "Formula is unsatisfiable"),
        ("(declare-const x Int) (assert (< 0 x 1)) (check-sat)", "unsat"),
    ] {
        assert!(folder.run(&["-q", "--formula", text]).answer().starts_with(start), "{text}");
    }
    assert_eq!(["a | !a", "a"].map(|text| folder.run(&["check", "--formula", text]).status), [0, 1]);
    folder.run(&["-q", "--formula", "ex1 x: x = 0"]).assert_refused("`;`");
    folder.run(&["-q", "--formula", "G (a &"]).assert_refused("<formula>:1:7");
    folder.run(&["-q", "--lang=mona", "--formula", "G a"]).assert_refused("<formula>:1");
}

#[test]
fn each_line_gets_one_answer() {
    let text = "\u{feff}# café\r\nG a -> a\r\n\r\n  a & !a\r\na U\r\nvar0 b; b; verify b | ~b;\r\nF b";
    let (folder, utf16) =
        (Folder::with(&[("list", text)]), text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let error = "error: list:5:4: expected a formula, found the end of the file";
    let expected = format!("valid\nunsatisfiable\n{error}\nsatisfiable valid\nsatisfiable\n");
    for flags in [&["--lines", "list"][..], &["--lines", "--jobs=3", "list"]] {
        let run = folder.run(flags);
        assert_eq!((run.status, &run.out), (1, &expected));
    }
    assert_eq!(folder.pipe(&["--lines", "-"], utf16).out, expected.replace("list", "-"));

    let objects: Vec<Value> =
        folder.run(&["--lines", "--json", "list"]).out.lines().flat_map(serde_json::from_str).collect();
    assert_eq!(objects.iter().map(|object| object["line"].clone()).collect::<Value>(), json!([2, 4, 5, 6, 7]));
    assert_eq!(objects[2]["error"]["line"], 5);

    let run = folder.run(&["--lines", "--hoa", "list"]);
    assert_eq!((run.out.matches("--END--").count(), run.out.contains("error"), run.err.trim()), (5, false, error));
    assert_eq!(folder.pipe(&["--lines", "-"], "").answer(), "");
}

#[test]
fn a_line_that_meets_a_limit_costs_no_other_its_answer() {
    let run = Folder::with(&[]).pipe(&["--lines", "--hoa", "--memory=32", "-"], "a\nF (a & X[60!] last)\nb\n");
    assert_eq!((run.status, run.out.matches("--END--").count()), (1, 2), "{run:?}");
    assert!(run.err.contains("error: -:2") && run.err.contains("memory"), "{run:?}");
}
