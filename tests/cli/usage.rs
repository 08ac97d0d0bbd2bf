//! Command lines as people type them, and the hints that they get.

use crate::Folder;

#[test]
fn flags_may_come_before_a_subcommand() {
    let folder = Folder::with(&[("a.mona", "var1 x; x > 0;"), ("b.mona", "var1 x; x ~= 0;"), ("regex", "false;")]);
    for flags in [&["--timeout", "5m"][..], &["--memory=2G", "--implies"], &["-m", "--threads", "1"]] {
        folder.run(&[flags, &["equiv", "a.mona", "b.mona"]].concat()).answer();
    }
    // After a flag, a file of that name wins.
    assert!(folder.run(&["--quiet", "regex"]).answer().starts_with("Formula is unsatisfiable"));
}

#[test]
fn help_and_version() {
    let folder = Folder::with(&[("p.mona", "true;")]);
    for arguments in [&["-h"][..], &["--timeout", "1", "-h"], &["equiv", "-h"], &["regex", "-h"]] {
        assert!(folder.run(arguments).answer().contains("Usage:"), "{arguments:?}");
    }
    assert!(folder.run(&["-q", "-h", "p.mona"]).answer().contains("Formula is valid"));
    assert_eq!(folder.run(&["-V"]).answer(), format!("monaco {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn a_misspelt_subcommand() {
    let folder = Folder::with(&[]);
    assert!(folder.run(&["eqiv", "a", "b"]).err.contains("did you mean 'equiv'?"));
    folder.run(&["diftest"]).assert_refused("did you mean `monaco difftest`?");
    assert!(!folder.run(&["other.mona"]).err.contains("did you mean"));
}

#[test]
fn another_language_read_as_monas() {
    let folder = Folder::with(&[]);
    for (text, language) in [
        ("G(request -> F grant)", "ltlf"),
        ("a U b", "ltlf"),
        ("; coins\n(declare-const x Int)\n(check-sat)", "smt2"),
        ("(set-logic LIA)", "smt2"),
    ] {
        folder.pipe(&["-q", "-"], text).assert_refused(&format!("use `--lang {language}`"));
    }
    for text in ["true & false", "var2 X; X = "] {
        assert!(!folder.pipe(&["-q", "-"], text).err.contains("--lang"), "{text}");
    }
}
