//! MONA's command line.

use std::io::Read;
use std::process::{Command, Stdio};

use crate::{Folder, MONACO, Run, solve};

const PROGRAM: &str = "var1 x; var2 A; x in A & ex1 y: y < x & y notin A;";

#[test]
fn idle_flags_change_nothing() {
    let expected = solve(&["-q"], PROGRAM).answer();
    for flag in ["-o0", "-o1", "-o2", "-e", "-c", "-r", "-p", "-demo", "-q"] {
        assert_eq!(solve(&[flag, "-q", flag], PROGRAM).answer(), expected, "{flag}");
    }
    let warning = "Warning: options -gc, -gs, and -h are only used in tree mode\n";
    assert_eq!(solve(&["-q", "-h"], PROGRAM).answer(), format!("{warning}{expected}"));
}

#[test]
fn without_q_there_are_headings_and_a_size() {
    let out = solve(&[], PROGRAM).answer();
    let parts =
        ["monaco v", "PARSING", "CODE GENERATION", "REDUCTION", "AUTOMATON CONSTRUCTION", "ANALYSIS", "Total time:"];
    assert!(parts.map(|part| out.find(part).unwrap()).is_sorted(), "{out}");
    let size = solve(&["-q", "-w"], PROGRAM)
        .answer()
        .lines()
        .find(|line| line.starts_with("Automaton has"))
        .unwrap()
        .to_owned();
    assert!(out.contains(&size) && out.contains(&solve(&["-q"], PROGRAM).answer()), "{out}");
}

#[test]
fn the_engine_shows_its_work() {
    for (flag, words) in [
        ("-t", "Projection:"),
        ("-s", "Largest number of states"),
        ("-i", "Resulting DFA:"),
        ("-d", "Formula DAG:"),
        ("-gd", "digraph MONA_CODE_DAG"),
    ] {
        assert!(solve(&["-q", flag], PROGRAM).answer().contains(words), "{flag}");
    }
}

#[test]
fn standard_input() {
    for name in ["-", "/dev/stdin"] {
        assert_eq!(Folder::with(&[]).pipe(&["-q", name], PROGRAM), solve(&["-q"], PROGRAM));
    }
}

#[cfg(unix)]
#[test]
fn under_the_name_mona_the_last_word_is_a_file() {
    let folder = Folder::with(&[("equiv", "true;")]);
    std::os::unix::fs::symlink(MONACO, folder.path("mona")).unwrap();
    let run = Run::of(Command::new(folder.path("mona")).arg("equiv").current_dir(folder.path("")), b"");
    assert!(run.answer().contains("Formula is valid"));
}

#[test]
fn help_version_and_completions() {
    let folder = Folder::with(&[]);
    assert!(folder.run(&["--help"]).answer().contains("-xw"));
    assert_eq!(folder.run(&["--version"]).answer(), concat!("monaco ", env!("CARGO_PKG_VERSION"), "\n"));
    assert!(folder.run(&["completions", "bash"]).answer().contains("--strategy"));
    for wrong in [&[][..], &["-z", "p.mona"], &["a.mona", "b.mona"], &["--timeout=0", "p.mona"]] {
        assert_eq!(folder.run(wrong).status, 255, "{wrong:?}");
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::with(&[("p.mona", "var1 x; x = 50000;")]);
    let mut command = Command::new(MONACO);
    let mut child =
        command.arg("-w").arg(folder.path("p.mona")).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 500]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
}

#[test]
fn a_misprinted_set_comes_with_its_true_value() {
    let program = "var2 A; var0 b; b & A = {1};";
    let run = solve(&["-q"], program);
    assert!(run.out.contains("A = {1,2}") && run.err.contains("satisfying example really has A = {1}"), "{run:?}");
    assert!(solve(&["--json"], program).answer().contains(r#""values":{"A":[1],"b":true}"#));
}
