//! Files as people save them, and automaton files.

use crate::{Folder, project, solve};

fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|letter| u8::try_from(letter).unwrap()).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\t").into(),
        text.replace(' ', "\u{a0}").into(),
        text.replace('é', "自动机").into(),
        text.trim_end().into(),
    ]
}

#[test]
fn every_saved_form_gives_the_clean_result() {
    let automaton = std::fs::read_to_string(project("tests/stored/format-1.dfa")).unwrap();
    let over_trees = std::fs::read_to_string(project("tests/stored/format-1.gta")).unwrap();
    let folder = Folder::with(&[]);
    for (extension, text) in [
        ("mona", "# café\nvar1 x;\nx > 2 & x <= 3;\n"),
        ("ltlf", "# café\nG (a -> F b)\n& a\n"),
        ("smt2", "; café\n(declare-const x Int)\n(assert (< 2 x 4))\n(check-sat)\n(get-model)\n"),
        ("dfa", &automaton),
        ("mona", "# café\nm2l-tree;\nvar1 x;\nx^ = root.1;\n"),
        ("gta", &over_trees),
    ] {
        let name = format!("my théorèmes/é 1.{extension}");
        folder.write(&name, text);
        let clean = folder.run(&["-q", &name]).answer();
        for bytes in saved_forms(text) {
            folder.write(&name, &bytes);
            assert_eq!(folder.run(&["-q", &name]).answer(), clean, "{bytes:?}");
            assert_eq!(folder.pipe(&["-q", "--lang", extension, "-"], &bytes).answer(), clean, "{bytes:?}");
        }
    }
}

#[test]
fn pasted_signs_are_read_as_meant() {
    let pasted = solve(&["-q"], "var1 x; var2 A; verify “t” x ∈ A ∧ ¬(x ≤ 2) ⇒ A ≠ ∅;");
    assert_eq!(pasted, solve(&["-q"], "var1 x; var2 A; verify \"t\" x in A & ~(x <= 2) => A ~= empty;"));
}

const STORED: &str = "var0 b; var1 x; var2 A; b => x in A;";

#[test]
fn stored_automata_open_whole() {
    let folder = Folder::with(&[("p.mona", STORED)]);
    std::fs::copy(project("tests/stored/format-1.dfa"), folder.path("old.dfa")).unwrap();
    assert_eq!(folder.run(&["equiv", "old.dfa", "p.mona"]).answer(), "Equivalent\n");
    assert_eq!(folder.run(&["-xw", "p.mona"]).answer(), folder.read("old.dfa"));
}

#[test]
fn import_maps_the_variables_of_an_export() {
    let folder = Folder::with(&[
        ("out.mona", "var1 x, y; execute export(\"less.dfa\", x < y);"),
        ("in.mona", "var1 a, b; import(\"less.dfa\", x -> b, y -> a) <=> b < a;"),
    ]);
    folder.run(&["-q", "out.mona"]).answer();
    assert!(folder.run(&["-q", "in.mona"]).answer().starts_with("Formula is valid"));
}

#[test]
fn an_export_lists_the_globals_that_its_predicates_name() {
    let folder = Folder::with(&[]);
    let program = "var2 A, B, C, Unnamed; defaultwhere1(x) = 0 in A; macro m(var2 S) = true;
        pred p(var1 x, y where 0 in B) = m(C); execute export(\"a.dfa\", p(0, 0));";
    folder.pipe(&["-q", "-"], program).answer();
    assert!(folder.read("a.dfa").contains("\nvariables: A B C\n"));
}

#[test]
fn a_damaged_automaton_is_refused_with_its_line() {
    let whole = solve(&["-xw"], STORED).answer();
    let folder = Folder::with(&[("p.mona", "var0 b; var1 x; var2 A; import(\"a.dfa\", b -> b, x -> x, A -> A);")]);
    for lines in 1..whole.lines().count() {
        folder.write("a.dfa", whole.split_inclusive('\n').take(lines).collect::<String>());
        folder.run(&["-q", "p.mona"]).assert_refused(&format!("a.dfa:{lines}:"));
    }
    for (right, wrong, line) in
        [("initial: 0", "initial: 99", 6), ("orders: 0", "orders: 7", 4), ("final: 0", "final: x", 8)]
    {
        folder.write("a.dfa", whole.replace(right, wrong));
        folder.run(&["-q", "p.mona"]).assert_refused(&format!("a.dfa:{line}:"));
    }
}

#[test]
fn errors_of_import_are_in_the_words_of_mona() {
    let folder = Folder::with(&[("cut.dfa", "MONA DFA\n"), ("cut.gta", "MONA GTA\n")]);
    folder.write("a.dfa", solve(&["-xw"], "var1 x; true;").answer());
    folder.write("a.gta", solve(&["-xw"], "ws2s; var1 x; true;").answer());
    for (header, arguments, words) in [
        ("ws1s", "\"none.dfa\", x -> p", "Error reading file 'none.dfa'"),
        ("ws1s", "\"cut.dfa\", x -> p", "Error reading file 'cut.dfa'"),
        ("ws1s", "\"a.gta\", x -> p", "Error reading file 'a.gta'"),
        ("ws1s", "\"a.dfa\"", "Wrong number of parameters"),
        ("ws1s", "\"a.dfa\", y -> p", "Formal 'y' not found in file"),
        ("ws1s", "\"a.dfa\", x -> P", "Orders of variables do not match"),
        ("ws2s", "\"cut.gta\", x -> p", "Error reading file 'cut.gta'"),
        ("ws2s; universe U, V, W", "\"a.gta\", x -> p", "Error reading file 'a.gta'"),
        ("ws2s; universe U, V", "\"a.gta\", x -> p", "Variable state-spaces do not match"),
    ] {
        folder.write("p.mona", format!("{header}; var1 p; var2 P;\n~import({arguments});"));
        let expected =
            format!("\nError: 'p.mona' line 2 column 2\n  ~import({arguments});\n   ^\n{words}\nExecution aborted\n");
        assert_eq!(folder.run(&["-q", "p.mona"]).out, expected);
    }
}

#[test]
fn a_failed_export_leaves_the_old_file() {
    let folder = Folder::with(&[("a.dfa", "old"), ("p.mona", "var2 A, B; execute export(\"a.dfa\", A = B + 40);")]);
    folder.run(&["-q", "--memory=8", "p.mona"]).assert_refused("memory limit");
    assert_eq!(folder.read("a.dfa"), "old");
    solve(&["-q"], "var1 x; execute export(\"no/a.dfa\", x = 0);").assert_refused("cannot write `no/a.dfa`");
}

#[cfg(unix)]
#[test]
fn an_export_goes_where_its_path_leads() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let exporting = |path: &str| format!("var2 A; export(\"{path}\", 0 in A) | true;");
    let folder = Folder::with(&[("p.mona", &exporting("/dev/stdout")), ("locked/old.dfa", "old")]);
    let mut command = std::process::Command::new(crate::MONACO);
    command.args(["-q", "p.mona"]).current_dir(folder.path(""));
    assert!(command.stdout(std::fs::File::create(folder.path("log")).unwrap()).status().unwrap().success());
    let log = folder.read("log");
    assert!(log.starts_with("MONA DFA") && log.contains("end\nFormula is valid"), "{log}");

    symlink("new.dfa", folder.path("locked/link")).unwrap();
    folder.pipe(&["-q", "-"], exporting("locked/link")).answer();
    assert!(folder.path("locked/link").is_symlink() && folder.read("locked/new.dfa").starts_with("MONA DFA"));

    let set_mode = |mode| std::fs::set_permissions(folder.path("locked"), std::fs::Permissions::from_mode(mode));
    set_mode(0o555).unwrap();
    let run = folder.pipe(&["-q", "-"], exporting("locked/old.dfa"));
    set_mode(0o755).unwrap();
    assert!(run.status == 0 && folder.read("locked/old.dfa").starts_with("MONA DFA"), "{run:?}");
}

#[test]
fn automaton_files_are_read_as_loosely_as_mona_reads_them() {
    let folder = Folder::with(&[("p.mona", "var1 x; var2 A; x in A;")]);
    let text = folder.run(&["-xw", "p.mona"]).answer();
    for loose in [
        text.replace(": ", ":"),
        text.replace(" -1", "-1"),
        text.replace("end", "ending\nnotes"),
        text.replace("bdd n", "bddn"),
    ] {
        folder.write("p.dfa", &loose);
        assert_eq!(folder.run(&["equiv", "p.mona", "p.dfa"]).answer(), "Equivalent\n", "{loose}");
    }
}

#[test]
fn automata_of_integers_keep_their_signs() {
    let script = |formula: &str| format!("(declare-const x Int) (declare-const y Int) (assert {formula})");
    let folder = Folder::with(&[("p.smt2", &script("(< x 3 y)")), ("q.smt2", &script("(< (- 1) x 3 y)"))]);
    folder.write("p.dfa", folder.run(&["-xw", "p.smt2"]).answer());
    assert_eq!(folder.run(&["equiv", "p.dfa", "p.smt2"]).answer(), "Equivalent\n");
    assert!(folder.run(&["equiv", "q.smt2", "p.dfa"]).out.contains("x = -1\n"));
    let spaced = "(declare-const |a b| Int) (declare-const a_b Int) (assert (< |a b| a_b))";
    folder.pipe(&["-xw", "--lang=smt2", "-"], spaced).assert_refused("cannot hold the name `a b`");
}
