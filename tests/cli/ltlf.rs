//! LTLf: its operators, its dialects, and traces.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::Folder;

const DIALECTS: [&str; 5] = ["ltlf2dfa", "spot", "lydia", "syft", "black"];

fn objects(flags: &[&str], formulas: &str) -> Vec<Value> {
    let run = Folder::with(&[]).pipe(&[flags, &["--json", "--lines", "--lang=ltlf", "-"]].concat(), formulas);
    run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn ltlf_operators_mean_their_definitions() {
    let folder = Folder::with(&[]);
    for (ltlf, mona) in [
        ("X[!] a", "1 in a"),
        ("WX a", "1 in $ => 1 in a"),
        ("F (a && last)", "max $ in a"),
        ("GF a", "max $ in a"),
        ("G (a <-> !b) || false", "a = $ \\ b"),
        ("a U b", "ex1 y: y in b & all1 x: x < y => x in a"),
        ("a W b", "all1 x: x in a | ex1 y: y <= x & y in b"),
        ("a R b", "all1 y: y in b | ex1 x: x < y & x in a"),
        ("a V b", "all1 y: y in b | ex1 x: x < y & x in a"),
        ("a M b", "ex1 y: y in a & all1 x: x <= y => x in b"),
        ("N a & wX b", "1 in $ => 1 in a inter b"),
        ("[] a xor <> b", "~(a = $ <=> b ~= {})"),
        ("GWX a ^ b", "~($ \\ {0} sub a <=> 0 in b)"),
        ("X[3!] a", "3 in a"),
        ("F[1:2!] a | G[0 to 1!] b", "1 in a | 2 in a | 0 in b & 1 in b"),
        ("Y a | Z b & F (a & Y b)", "ex1 x: x in b & x + 1 in a"),
        ("G (a -> O b)", "all1 y: y in a => ex1 x: x <= y & x in b"),
        ("F (a & H b)", "ex1 y: y in a & all1 x: x <= y => x in b"),
        ("G (last -> a S b)", "ex1 x: x in b & all1 y: x < y => y in a"),
        ("G (last -> a T b)", "all1 x: x in b | ex1 y: x < y & y in a"),
        ("a -> b -> true & a U b", "(0 in a => 0 in b) => ex1 y: y in b & all1 x: x < y => x in a"),
    ] {
        folder.write("f.ltlf", ltlf);
        folder.write("f.mona", format!("m2l-str; var2 a, b; {mona};"));
        assert_eq!(folder.run(&["equiv", "f.ltlf", "f.mona"]).answer(), "Equivalent\n", "{ltlf}");
    }
}

#[test]
fn a_bare_next() {
    for (formula, flags, is_weak, is_noted) in [
        ("G X a", &[][..], false, true),
        ("G X a & (true | X[!] a)", &[], true, false),
        ("G X a & (true | WX a)", &[], false, false),
        ("G X a", &["--next=weak"], true, false),
        ("G X a & (true | X[!] a)", &["--next=strong"], false, false),
    ] {
        let run = Folder::with(&[]).pipe(&[flags, &["-q", "--lang=ltlf", "-"]].concat(), formula);
        assert_eq!(
            (run.out.contains("A satisfying example"), run.err.contains("--next")),
            (is_weak, is_noted),
            "{formula}"
        );
    }
}

#[test]
fn dialects_settle_what_notes_point_out() {
    // The first letter of each verdict: without a dialect, and then in each. Last, a reading that the note must name.
    let table = [
        ("FP1 & G!P1", "ssusss", "`F(P1)` in Spot"),
        ("G(Req -> XAck) & G!Ack & Req & !last & X[!] !\"last\"", "ssusss", "`X(Ack)` in Spot"),
        ("false -> X[!] a -> false", "uuvvuu", "`false -> (X[!] a -> false)` in Spot and Lydia"),
        ("false -> a <-> false", "uuvuuu", "`false -> (a <-> false)` in Spot"),
        ("false <-> false <-> false", "uvuuuu", "(all equal) in ltlf2dfa"),
        ("(false R false U c) & F !c", "ususuu", "`(false R false) U c` in ltlf2dfa and Lydia"),
        ("false & a U true", "uuuvuu", "`(false & a) U true` in Lydia"),
        ("!b & (a U false U b)", "sssuus", "`(a U false) U b` in Lydia and Syft"),
        ("F ff", "sssuss", "the constant `false` in Lydia"),
        ("G tt", "sssvss", "the constant `true` in Lydia"),
        ("F end", "sssuss", "the constant `false` in Lydia"),
        ("!tRue", "suuuss", "the constant `true` in ltlf2dfa, Spot and Lydia"),
        ("F last", "vvsvss", "a name in Spot, Syft and BLACK"),
        ("G X a", "uussuu", "weak next in Spot and Lydia"),
        ("G (a & b | !c -> F (d U e)) <-> GF F1", "ssssss", ""),
        ("Y & O & \"F a\" & (H S T)", "ssssss", ""),
    ];
    let formulas = table.map(|row| row.0).join("\n");
    let runs = DIALECTS.map(|dialect| objects(&["--dialect", dialect], &formulas));
    for (index, (plain, (formula, verdicts, reading))) in objects(&[], &formulas).iter().zip(table).enumerate() {
        let answers = || [plain].into_iter().chain(runs.iter().map(|run| &run[index]));
        let letters: String = answers().map(|answer| &answer["verdict"].as_str().unwrap()[..1]).collect();
        assert_eq!(letters, verdicts, "{formula}");
        assert!(answers().skip(1).all(|answer| answer["notes"] == json!([])), "{formula}");
        let note = plain["notes"][0]["message"].as_str().unwrap_or_default();
        assert!(note.contains(reading) && note.contains("--dialect") != reading.is_empty(), "{formula}: {note}");
    }
}

#[test]
fn spot_needs_few_spaces() {
    let folder = Folder::with(&[]);
    for (glued, spaced) in
        [("GFa", "G F a"), ("(a)Ub", "a U b"), ("FalseWXa", "false W X a"), ("aUb|F1", "\"aUb\" | \"F1\"")]
    {
        let run = folder.run(&["equiv", "--dialect=spot", "--formula", glued, "--formula", spaced]);
        assert_eq!(run.answer(), "Equivalent\n", "{glued}");
    }
}

#[test]
fn in_spots_dialect_a_digit_after_an_operator_is_a_constant() {
    let verdict = |formula| Folder::with(&[]).run(&["--lines", "--dialect=spot", "--formula", formula]).out;
    assert_eq!(["a U1", "a U0", "a U0R1"].map(verdict), ["valid\n", "unsatisfiable\n", "valid\n"]);
    for formula in ["a U2", "a U12", "a U1b"] {
        assert!(verdict(formula).starts_with("error"), "{formula}");
    }
}

#[test]
fn a_note_names_its_place_on_standard_error() {
    let run = Folder::with(&[("f.ltlf", "a &\n  (FP1 | FP2)")]).run(&["-q", "f.ltlf"]);
    let note = "reading `FP1` as a name, but it is `F(P1)` in Spot (1 more like it); `--dialect` settles it";
    assert_eq!((run.status, run.err), (0, format!("note: f.ltlf:2:4: {note}\n")));
}

#[test]
fn a_pure_past_formula_is_read_at_the_last_step() {
    let folder = Folder::with(&[("f.ppltl", "a & Y (b & start)"), ("future.ppltl", "O F a")]);
    assert_eq!(folder.run(&["equiv", "f.ppltl", "--formula=b & X[!] (a & last)"]).answer(), "Equivalent\n");
    assert_eq!(folder.run(&["--lang=ppltl", "--formula=a", "--trace={} {a}"]).status, 0);
    folder.run(&["-q", "future.ppltl"]).assert_refused("cannot have a future operator");
}

#[test]
fn errors_speak_of_ltlf() {
    let folder = Folder::with(&[("f.ltl", "G a"), ("f.PLTL", "a")]);
    for (formula, words) in [
        ("a . b", "double quotes"),
        ("a[0]", "quote a name"),
        ("F[3:1] a", "bounds are written"),
        ("X[99999999999] a", "must add up"),
        ("Fa", "may be a name or a formula"),
        ("a b", "`--lines`"),
        ("a ^", "expected a formula"),
        ("\"a", "\""),
    ] {
        let run = folder.run(&["-q", "--lang=ltlf", "--formula", formula]);
        run.assert_refused(words);
        assert!(!(run.out + &run.err).contains("tree"), "{formula}");
    }
    for file in ["f.ltl", "f.PLTL"] {
        folder.run(&["-q", file]).assert_refused("--lang ltlf");
        assert!(folder.run(&["--lines", file]).out.contains("--lang ltlf"));
    }
}

fn random_formula(rng: &mut Rng, depth: u32) -> String {
    let mut pick = |words: &'static str| rng.choice(words.split(' ').collect::<Vec<_>>()).unwrap();
    let leaf = pick("a b a b true last");
    let prefix = pick("! X[!] WX F G Y Z O H X[2] X[2!] F[1:2] F[0:1!] G[0:2] G[1:2!]");
    let infix = pick("& | ^ -> <-> U R W M S T");
    match rng.u32(..5).min(depth * 5) {
        0 => leaf.to_owned(),
        1 | 2 => format!("{prefix} {}", random_formula(rng, depth - 1)),
        _ => format!("({} {infix} {})", random_formula(rng, depth - 1), random_formula(rng, depth - 1)),
    }
}

/// Runs the automaton of an object of `--json -w`.
fn accepts(object: &Value, trace: &[&str]) -> bool {
    let list = |value: &Value| value.as_array().unwrap().clone();
    let states = &object["automaton"]["states"];
    let end = ["{}"].iter().chain(trace).fold(0, |state, step| {
        let bits = list(&object["variables"]).into_iter().map(|it| step.contains(it["name"].as_str().unwrap()));
        let fits = |pattern: &Value| {
            pattern.as_str().unwrap().chars().zip(bits.clone()).all(|(sign, bit)| sign == 'X' || (sign == '1') == bit)
        };
        let taken = list(&states[state]["transitions"]).into_iter().find(|it| list(&it["letters"]).iter().any(fits));
        taken.unwrap()["target"].as_u64().unwrap() as usize
    });
    states[end]["mark"] == "accept"
}

#[test]
fn traces_agree_with_automata() {
    let mut rng = Rng::with_seed(1);
    let formulas = (0..200).map(|_| random_formula(&mut rng, 4)).collect::<Vec<_>>().join("\n");
    let automata = objects(&["-w", "--next=weak"], &formulas);
    for round in 0..18 {
        let trace: Vec<_> = (0..=round % 6).map(|_| ["{}", "{a}", "{b}", "{a, b}"][rng.usize(..4)]).collect();
        let answers = objects(&["--next=weak", "--trace", &trace.join(" ")], &formulas);
        assert_eq!(answers.len(), 200);
        for ((answer, automaton), formula) in answers.iter().zip(&automata).zip(formulas.lines()) {
            assert_eq!(answer["satisfied"], accepts(automaton, &trace), "{formula} on {trace:?}");
        }
    }
}

#[test]
fn a_trace_is_checked_without_an_automaton() {
    // Its automaton has 2^60 states.
    let folder =
        Folder::with(&[("f.ltlf", "F (a & X[60!] last)"), ("long", &format!("\u{feff}{{a}}{}", "\r\n{}".repeat(60)))]);
    assert_eq!(folder.run(&["--trace=@long", "f.ltlf"]).answer(), "Trace satisfies the formula\n");
    let run = folder.run(&["--trace={a} {c}", "f.ltlf"]);
    assert!(run.status == 1 && run.out == "Trace violates the formula\n" && run.err.contains("`c`"), "{run:?}");
    for (trace, words) in [("", "expected `{`"), ("{a} b", "found `b`"), ("{a", "the end of the trace")] {
        folder.run(&["--trace", trace, "f.ltlf"]).assert_refused(words);
    }
    folder.run(&["--trace={}", "--formula=true;"]).assert_refused("needs an LTLf formula");
}

#[test]
fn a_printed_trace_can_be_read_back() {
    let (folder, formula) = (Folder::with(&[]), r#"--formula="x, y" & X[!] ("{z}" & "a\b c")"#);
    let report = folder.run(&["-q", formula]).answer();
    let trace = report.lines().last().unwrap().strip_prefix("Trace: ").unwrap();
    assert_eq!(trace, r#"{"x, y"} {"{z}","a\\b c"}"#);
    assert_eq!(folder.run(&["--trace", trace, formula]).status, 0);
}
