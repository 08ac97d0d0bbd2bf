//! Automata for people and for other tools: `--dot`, `--hoa`, and the guards in both and in JSON.

use crate::{Folder, solve};

fn of_formula(flags: &[&str], formula: &str) -> String {
    Folder::with(&[]).run(&[flags, &["--formula", formula]].concat()).answer()
}

#[test]
fn drawings_have_guards_and_keep_text_as_text() {
    let drawing = solve(&["--dot"], "var2 a, b; 0 in a & 0 notin b; verify \"&lt; \\N\\\" true;").answer();
    assert!(drawing.contains("start -> 1;") && drawing.contains("[label = \"a & !b\"]"), "{drawing}");
    assert!(drawing.contains(r#"label = "&amp;lt; \\N\\";"#), "{drawing}");
    assert!(solve(&["--dot"], "var0 a; a;").answer().contains("start -> 0;"));
}

#[test]
fn a_drawing_has_its_start_once_and_may_hide_the_sink() {
    let body = |flags: &[&str], formula| {
        let drawing = of_formula(&[&["--dot"], flags].concat(), formula);
        drawing.lines().skip(3).map(str::trim).collect::<String>().replace("shape = ", "").replace("label = ", "")
    };
    let (sink, state) = (r#"2 [circle];2 -> 2 ["true"];"#, r#"3 [doublecircle];3 -> 2 ["!a"];3 -> 3 ["a"];"#);
    assert_eq!(body(&[], "G a"), format!("start -> 3;{sink}{state}}}"));
    assert_eq!(body(&["--hide-sink"], "G a"), r#"start -> 3;3 [doublecircle];3 -> 3 ["a"];}"#);
    assert_eq!(body(&["--hide-sink"], "false"), "start -> 2;2 [circle];}");
    assert!(body(&[], "m2l-str; var2 a; a = $;").starts_with("start -> 1;"));
    // The start of this one has no twin, and a failed restriction is no rejection.
    assert!(body(&[], "a").starts_with("start -> 1;1 [circle, style = dashed];"));
    assert_eq!(body(&["--hide-sink"], "var2 A where A = {}; true;").matches("dashed").count(), 1);
}

#[test]
fn hoa_accepts_on_transitions() {
    let expected = r#"HOA: v1
name: "a U \"b\\c\""
States: 2
Start: 0
AP: 2 "a" "b\\c"
acc-name: Buchi
Acceptance: 1 Inf(0)
properties: trans-labels explicit-labels trans-acc deterministic
--BODY--
State: 0
[0&!1] 0
[1] 1 {0}
State: 1
[t] 1 {0}
--END--
"#;
    assert_eq!(of_formula(&["--hoa"], r#"a U "b\c""#), expected);
    for (formula, body) in [
        ("false", "State: 0\n"),
        ("a & last", "State: 0\n[0] 1 {0}\nState: 1\n"),
        ("var0 b; b;", "State: 0\n[0] 1 {0}\nState: 1\n[t] 1 {0}\n"),
        ("var1 x where x = 0; true;", "State: 0\n[0] 1 {0}\nState: 1\n[t] 1 {0}\n"),
    ] {
        let text = of_formula(&["--hoa"], formula);
        assert!(text.ends_with(&format!("--BODY--\n{body}--END--\n")), "{text}");
    }
    solve(&["--hoa"], "ws2s; true;").assert_refused("over words");
}

#[test]
fn guards_stay_short() {
    let each = |clause: fn(u32) -> String| (0..16).map(clause).collect::<Vec<_>>().join(" & ");
    let formula = each(|n| format!("G(a{n}|b{n})"));
    for flags in [&["--dot"][..], &["--hoa"], &["--json", "-w", "--no-letters"]] {
        assert!(of_formula(flags, &formula).len() < 3000, "{flags:?}");
    }
    let guard = format!(r#""guard":"{}"}}"#, each(|n| format!("(a{n} | b{n})")));
    assert!(of_formula(&["--json", "-w", "--no-letters"], &formula).contains(&guard));
    assert!(of_formula(&["--dot"], r#"G ("true" | "a | b")"#).contains(r#"[label = "\"true\" | \"a | b\""]"#));
}
