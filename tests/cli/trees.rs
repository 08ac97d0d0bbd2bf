//! Tree mode, apart from the outputs that are MONA's byte for byte, which are in `tests/reports/trees.txt`.

use serde_json::{Value, json};

use crate::{Folder, project, solve};

const LISTS: &str = "ws2s; type List = cons(head: Bit, tail: List), nil; type Bit = off, on; universe L: List;";
const GUIDE: &str = "ws2s; guide top -> (a, b), a -> (a, a), b -> (b, b);";

fn satisfying_example(program: &str) -> Value {
    serde_json::from_str::<Value>(&solve(&["--json"], program).answer()).unwrap()["satisfying_example"].take()
}

#[test]
fn json_gives_a_node_as_its_universe_and_path() {
    let example =
        satisfying_example("ws2s; universe U, V; var0 b; var1 x; var2 A; b & x = root(V).01 & A = {root(U), x^};");
    let node = |universe: &str, path: &str| json!({ "universe": universe, "path": path });
    assert_eq!(example["values"], json!({ "b": true, "x": node("V", "01"), "A": [node("U", ""), node("V", "0")] }));
    assert_eq!(example["trees"], json!({ "U": "(X01,(),())", "V": "(X00,(X01,(),(X10,(),())),())" }));
    assert_eq!(example["height"], 3);
}

#[test]
fn json_gives_a_typed_value_as_a_term() {
    let tail = "succ(root(L), List, cons, tail)";
    let example = satisfying_example(&format!("{LISTS} tree t; t = const_tree({tail}, List: cons(on, nil));"));
    let start = json!({ "universe": "L", "path": "01", "typed_path": "cons.tail" });
    assert_eq!(example["values"]["t"], json!({ "start": start, "term": "cons(on,nil)" }));
}

#[test]
fn an_example_has_least_depth_before_fewest_nodes() {
    let example = satisfying_example("ws2s; var2 A; A = {root.000} | A = {root.00, root.01, root.10, root.11};");
    assert_eq!((&example["height"], example["values"]["A"].as_array().unwrap().len()), (&json!(3), 4));
}

#[test]
fn a_drawing_names_the_variables_at_their_nodes() {
    let drawing = solve(&["--dot"], "ws2s; var1 x; var2 A; assert x = root.1 & A = {root, x}; verify \"a\\b\" false;");
    let drawing = drawing.answer();
    for line in ["2 [label = \"A\"]", "3 [label = \"\", style = invis]", "4 [label = \"x A\"]", "2 -> 4 [label = 1]"] {
        assert!(drawing.contains(line), "{line}\n{drawing}");
    }
    assert!(drawing.starts_with("digraph") && drawing.contains("\"a\\\\b is unsatisfiable\""), "{drawing}");
    let typed = solve(&["--dot"], &format!("{LISTS} tree t; t = const_tree(root(L), List: nil) & root(L).1 in t;"));
    assert!(typed.answer().starts_with("digraph"));
}

#[test]
fn the_size_is_the_one_that_mona_gives() {
    for (flags, program, size) in [
        (&[][..], "ws2s; true;", "3 states and 3"),
        (&[], "m2l-tree; ex1 p: p = p;", "5 states and 4"),
        (&[], "ws2s; var1 x; x = root.011;", "11 states and 16"),
        (&["-u"], "ws2s; var1 x; x = root.011;", "9 states and 13"),
    ] {
        assert!(solve(flags, program).answer().contains(&format!("Automaton has {size} BDD nodes\n")), "{program}");
    }
}

#[test]
fn unrestricting_changes_automata_and_exports_but_no_example() {
    let program = "ws2s; var1 x; export(\"e.gta\", restrict(root < x) & x^ = root);";
    let folder = Folder::with(&[("p.mona", program)]);
    let marks = |text: String| {
        let mut marks: Vec<_> = text.lines().nth(5).unwrap().split(' ').skip(1).map(str::to_owned).collect();
        marks.sort();
        marks.join(" ")
    };
    assert_eq!(marks(folder.run(&["-xw", "p.mona"]).answer()), "-1 0 1");
    assert_eq!(marks(folder.read("e.gta")), "-1 0 1");
    assert_eq!(marks(folder.run(&["-xw", "-u", "p.mona"]).answer()), "-1 1");
    assert_eq!(marks(folder.read("e.gta")), "-1 1");
    assert_eq!(folder.run(&["-q", "-u", "p.mona"]), folder.run(&["-q", "p.mona"]));
}

#[test]
fn an_import_maps_the_variables_of_an_export() {
    let folder = Folder::with(&[]);
    folder.pipe(&["-q", "-"], "ws2s; var1 x, y; execute export(\"below.gta\", x.1 <= y);").answer();
    let later = "ws2s; var1 a, b; import(\"below.gta\", x -> b, y -> a) <=> b.1 <= a;";
    assert!(folder.pipe(&["-q", "-"], later).answer().starts_with("Formula is valid"));
    let same_run = "ws2s; var2 A; export(\"e.gta\", root in A); verify import(\"e.gta\", A -> A) <=> root in A;";
    assert!(folder.pipe(&["-q", "-"], same_run).answer().contains("<untitled>:\nFormula is valid"));
}

#[test]
fn an_export_gives_a_tree_variable_the_order_that_mona_imports_onto_one() {
    let folder = Folder::with(&[]);
    let run = |flag, formula: &str| folder.pipe(&[flag, "-"], format!("{LISTS} tree t; var2 A; {formula};")).answer();
    assert!(run("-xw", "export(\"e.gta\", A sub t)").contains("\n t 2: "));
    assert!(folder.read("e.gta").contains("\n t 3: ") && folder.read("e.gta").contains("\n A 2: "));
    assert!(run("-q", "import(\"e.gta\", t -> t, A -> A) <=> A sub t").starts_with("Formula is valid"));
}

#[test]
fn an_export_lists_the_variables_that_its_predicates_name() {
    let exported = |definition: &str| {
        let folder = Folder::with(&[]);
        let program = format!("ws2s; var1 far; {definition}; execute export(\"e.gta\", p(root));");
        folder.pipe(&["-q", "-"], program).answer();
        let file = folder.read("e.gta");
        (file.contains("\n far 1: "), file.contains("state space sizes: 1 1 1\n"))
    };
    assert_eq!(exported("pred p(var1 x) = ex1 y where far < y: true"), (false, true));
    assert_eq!(exported("pred p(var1 x) = ex1 y where far < y: y = y"), (true, false));
    assert_eq!(exported("pred p(var1 x where far < x) = true"), (true, true));
    assert_eq!(exported("defaultwhere1(y) = true | far < y; pred p(var1 x) = ex1 y: y = y"), (true, false));
}

const STORED: &str = "ws2s; type List = cons(next: List), nil; universe L: List, M: List;
    var0 b; var1 [L] x; var2 [M] A; b => type(x, List) & root(M) in A;";

fn stored(name: &str) -> String {
    std::fs::read_to_string(project("tests/stored").join(name)).unwrap()
}

/// `inherited.gta` is what `mona -xw -h` writes for the program.
#[test]
fn stored_automata_open_whole() {
    for name in ["format-1.gta", "inherited.gta"] {
        let folder = Folder::with(&[("p.mona", STORED), ("old.gta", &stored(name))]);
        assert_eq!(folder.run(&["equiv", "old.gta", "p.mona"]).answer(), "Equivalent\n");
        assert_eq!(folder.run(&["-xw", "old.gta"]).answer(), folder.run(&["-xw", "p.mona"]).answer());
    }
}

#[test]
fn a_damaged_automaton_is_refused_with_its_line() {
    let (whole, folder) = (stored("format-1.gta"), Folder::with(&[]));
    let lines: Vec<_> = whole.split_inclusive('\n').collect();
    for count in (1..lines.len()).step_by(3).filter(|&count| lines[count - 1] != "\n") {
        folder.write("a.gta", lines[..count].concat());
        folder.run(&["-q", "a.gta"]).assert_refused(&format!("a.gta:{count}:"));
    }
    for (right, wrong, cause) in [
        ("state spaces: 9", "state spaces: 2000000000", "a number of states"),
        (" ss- 1 5", " ss- 1 1", "occurs in two parts of the tree"),
        (" M 1", " M 0", "another universe lies at or below"),
        (" x 1:", " x 4:", "an order"),
        (" x 1:", " x 1: 0", "read above the universes"),
        (" initial state: 0", " initial state: 99", "the initial state"),
    ] {
        folder.write("a.gta", whole.replacen(right, wrong, 1));
        let run = folder.run(&["-q", "a.gta"]);
        run.assert_refused(cause);
        run.assert_refused("a.gta:");
    }
}

#[test]
fn each_fault_has_its_place_and_cause() {
    for (program, at, cause) in [
        (format!("{GUIDE} universe U: 0; true;"), "b -> (b", "no universe in it"),
        (format!("{GUIDE} universe U: 0, V: 1, W: 10; true;"), "1, W", "another universe lies at or below"),
        (format!("{GUIDE} universe U: 0, V; true;"), "V;", "each universe needs a place"),
        (format!("{GUIDE} universe U: 0, V: 12; true;"), "2;", "a step is 0"),
        ("ws2s; guide t -> (a, a), a -> (a, a); universe U: 0, V: 1; true;".into(), "a -> (a", "two parts"),
        ("ws2s; guide t -> (a, c), a -> (a, a); universe U: 0, V: 1; true;".into(), "c)", "`c` is not declared"),
        ("ws2s; var1 x; x + 1 = x;".into(), "+", "tree mode has no `+`"),
        ("ws2s; var1 x; x = 0;".into(), "0", "no numbers as positions"),
        ("ws2s; var2 A; A = {};".into(), "{}", "`empty(T)` says it"),
        ("ws2s; var2 A; min A = root;".into(), "min", "no `min` or `max`"),
        ("ws2s; var2 A; prefix(root in A);".into(), "prefix", "only for words"),
        ("var1 x; x^ = x;".into(), "^", "starts with `ws2s;`"),
        ("ws2s; universe U; root < root(U);".into(), "root <", "must name a universe"),
        ("ws2s; universe U, V; var1 x; root(x) = x;".into(), "root", "`x` has 2"),
        (format!("{LISTS} tree t; allpos t ;"), "t ;", "not a `tree`"),
        ("ws2s; tree t; true;".into(), "tree", "needs recursive types"),
        ("ws2s; type E = a; true;".into(), "E", "occurs in no universe"),
        (format!("{LISTS} tree t; variant(root(L), t, List, conz);"), "conz", "did you mean `cons`?"),
        (format!("{LISTS} tree t; t = const_tree(root(L), List: nil(on));"), "nil(", "0 components, not 1"),
    ] {
        let run = solve(&["-q"], &program);
        run.assert_refused(cause);
        run.assert_refused(&format!("p.mona:1:{}\n", program.find(at).unwrap() + 1));
    }
}

#[test]
fn a_rule_of_mona_that_is_not_the_mathematical_one_gets_a_warning() {
    let warning = |formula: &str| solve(&["-q"], &format!("ws2s; universe U, V; var2 [U] A; var2 B;\n{formula};")).err;
    assert!(warning("root(U) < root(V)").starts_with("warning: p.mona:2:1: as in MONA, this comparison"));
    assert!(warning("empty(A inter B)").starts_with("warning: p.mona:2:7: as in MONA, this `inter`"));
    assert!(warning("empty(B inter A)").contains("of its left operand in universes that the right one lacks"));
    assert_eq!(warning("ex2 [U] C: empty(C inter B) & ex1 x: x < root(V).0"), "");
}

#[test]
fn an_inter_across_universes_leaves_the_earlier_variable_open() {
    let meet = "pred meet(var2 S, T) = root(V) in S inter T;";
    for (program, is_satisfiable) in [
        ("var2 [U] A; var2 [V] B; root(V) in B inter A;", true),
        ("var2 [V] B; var2 [U] A; root(V) in A inter B;", false),
        ("var2 C; {root(U)} = {root(V)} inter C;", false),
        ("var2 [U] A; var2 [V] B; meet(B, A);", true),
        ("var2 [V] B; var2 [U] A; meet(A, B);", false),
        ("ex2 [U] A: ex2 [V] B: ex2 [U] C: meet(B, A) & ~meet(B, C);", true),
    ] {
        let report = solve(&["-q"], &format!("ws2s; universe U, V; {meet} {program}")).out;
        assert_eq!(report.contains("A satisfying example"), is_satisfiable, "{program}\n{report}");
    }
}

#[test]
fn the_components_of_a_constant_tree_obey_the_default_restriction() {
    let is_valid = |header: &str, formula: &str| {
        let program = format!("{header}; type E = pair(a: E, b: E), leaf; universe U: E; {formula};");
        solve(&["-q"], &program).out.contains("Formula is valid")
    };
    let has_root = |value: &str| format!("root(U) in const_tree(root(U), E: {value})");
    assert!(is_valid("ws2s", &has_root("pair(leaf, leaf)")));
    assert!(is_valid("m2l-tree", &has_root("pair")));
    let components_exist = "succ(root(U), E, pair, a) in $ & succ(root(U), E, pair, b) in $";
    assert!(!is_valid("m2l-tree", &has_root("pair(leaf, leaf)")));
    assert!(is_valid("m2l-tree", &format!("{} <=> {components_exist}", has_root("pair(leaf, leaf)"))));
}

#[test]
fn a_quantifier_over_one_root_reaches_it_in_an_empty_universe() {
    let layout = "guide top -> (a, b), a -> (a, a), b -> (c, c), c -> (c, c); universe U: 0, V: 1;";
    let automaton = |formula: &str| solve(&["-q", "-xw"], &format!("ws2s; {layout} var2 A; {formula};")).out;
    assert_eq!(automaton("ex1 [b] x: x in A"), automaton("root(V) in A"));
    let report = solve(&["-q"], &format!("m2l-tree; {layout} ex1 [b] x: x ~= x;")).out;
    assert!(report.contains("Universe V:\n(,(),())"), "{report}");
}

#[test]
fn the_children_of_a_set_are_a_set_also_as_an_argument() {
    let program = "ws2s; var2 B; pred has_left(var2 A) = root.0 in A; has_left(B.0) <=> root in B;";
    assert!(solve(&["-q"], program).out.contains("Formula is valid"));
}

#[test]
fn equiv_compares_programs_over_trees() {
    let compare = |flags: &[&str], left: &str, right: &str| {
        Folder::with(&[("a.mona", left), ("b.mona", right)]).run(&[&["equiv"], flags, &["a.mona", "b.mona"]].concat())
    };
    let (child, below) = ("ws2s; var1 x, y; y = x.0 | y = x.1;", "ws2s; var1 y, x; x < y;");
    assert_eq!(compare(&[], child, "ws2s; var1 y, x; y^ = x & y ~= x;").answer(), "Equivalent\n");
    assert_eq!(compare(&["--implies"], child, below).answer(), "a.mona implies b.mona\n");
    let run = compare(&[], child, below);
    assert!(run.status == 1 && run.out.ends_with("x = root\ny = root.00\n\na.mona: false\nb.mona: true\n"), "{run:?}");
    let run = compare(&[], "ws2s; var1 x; root < x;", "ws2s; var1 x where root < x; true;");
    assert!(run.out.ends_with("x = root\n\na.mona: false\nb.mona: don't-care (a restriction fails)\n"), "{run:?}");
    let typed = |formula: &str| format!("{LISTS} tree t; assert tree_root(t) = root(L); {formula};");
    let run = compare(&[], &typed("true"), &typed("~ex1 p: variant(p, t, Bit, on)"));
    assert!(run.out.contains("\nt = L:cons(on,nil)\n"), "{run:?}");

    compare(&[], child, "var1 x, y; x < y;").assert_refused("the first input speaks of trees, and the second of words");
    compare(&[], child, "ws2s; universe U, V, W; true;").assert_refused("different guides, universes or types");
    compare(&[], child, "ws2s; universe U, V; var1 [V] x; true;").assert_refused("`x` lies in different universes");
}

fn work(program: &str) -> u64 {
    let out = solve(&["-q", "-s", "--threads=1", "--plan=rewritten"], program).answer();
    out.lines().find_map(|line| line.strip_prefix("Units of work:")).unwrap().trim().parse().unwrap()
}

#[test]
fn a_long_path() {
    let path = "0110".repeat(250);
    let example = satisfying_example(&format!("ws2s; var1 x, y; y = x.{path};"));
    assert_eq!((&example["values"]["x"]["path"], &example["values"]["y"]["path"]), (&json!(""), &json!(path)));
    let long = format!("ws2s; all1 x: x < x.{};", "01".repeat(5000));
    assert!(solve(&["-q"], &long).answer().starts_with("Formula is valid"));
}

/// These take many rounds to minimise, and most of their states must merge.
#[test]
fn deep_tables_are_minimal() {
    let automaton = |formula: String| solve(&["-xw"], &format!("ws2s; var1 x; {formula};")).answer();
    let path = "011".repeat(40);
    let roundabout = automaton(format!("ex1 y: (y = root.{path}0 | y = root.{path}1) & x < y & ~ex1 z: x < z & z < y"));
    assert!(roundabout.contains("state space sizes: 3 124 1\n"), "{}", &roundabout[..200]);
    assert!(roundabout == automaton(format!("x = root.{path}")));
}

#[test]
fn many_universes() {
    let program = |count: usize, each: &dyn Fn(usize) -> String| {
        let names: Vec<_> = (0..count).map(|index| format!("U{index}")).collect();
        format!("ws2s; universe {}; var2 A; {}", names.join(", "), (0..count).map(each).collect::<String>())
    };
    let last = satisfying_example(&(program(1000, &|_| String::new()) + "A = {root(U999).1};"));
    assert_eq!(last["values"]["A"], json!([{ "universe": "U999", "path": "1" }]));

    let positions = satisfying_example(&program(20, &|at| format!("var1 [U{at}] x{at}; x{at} = root(U{at}).0;")));
    assert_eq!(positions["values"]["x13"], json!({ "universe": "U13", "path": "0" }));

    let [few, many] = [32, 128].map(|count| work(&program(count, &|at| format!("root(U{at}) in A;"))));
    assert!(many < 8 * few, "{few} {many}");
}
