//! `--timeout` and `--memory`.

use crate::{Folder, STRATEGIES, solve};

/// Its automaton has 2^60 states.
const HUGE: &str = "var2 A, B;\nA ~= empty;\nA = B + 60;\n";

#[test]
fn a_limit_is_named_with_the_line_that_grew() {
    for (limit, words) in [("--memory=20", "memory limit of 20 MB"), ("--timeout=0.2", "time limit of 0.2 s")] {
        for strategy in STRATEGIES {
            let run = solve(&["-q", "-w", limit, strategy], HUGE);
            run.assert_refused(words);
            assert!(run.out.contains(words), "{run:?}");
        }
    }
    for limit in ["--memory=20", "--memory=64", "--memory=100"] {
        solve(&["-xw", limit], HUGE).assert_refused("p.mona:3:");
    }
}

#[test]
fn short_examples_need_no_automaton() {
    assert!(solve(&["-q", "--memory=200"], HUGE).answer().ends_with("A = {60}\nB = {0}\n"));
    let report = solve(&["--memory=100"], HUGE).answer();
    assert!(report.contains("Automaton not built") && report.contains("A = {60}\n"), "{report}");
}

#[cfg(target_os = "linux")]
#[test]
fn the_default_limit_heeds_the_resource_limit() {
    let folder = Folder::with(&[("p.mona", HUGE)]);
    for kind in ["-d", "-v"] {
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-c", "ulimit $0 200000 && exec \"$1\" -xw p.mona", kind, crate::MONACO])
            .current_dir(folder.path(""));
        crate::Run::of(&mut shell, b"").assert_refused("memory limit");
    }
}

#[test]
fn every_command_takes_limits() {
    let folder = Folder::with(&[
        ("p.mona", HUGE),
        ("q.mona", "var2 A, B; A ~= empty & (ex2 C: C = B + 29 & A = C + 31);"),
        (
            "p.smt2",
            "(declare-const x Int) (assert (forall ((y Int)) (< (mod (+ x y) 999999937) (mod y 999999929)))) (check-sat)",
        ),
    ]);
    for command in
        [&["equiv", "p.mona", "q.mona"][..], &["p.smt2"], &["regex", "[ab]*a[ab]{40}", "(a*b*)*a[ab]{39}(a|b)"]]
    {
        folder.run(&[command, &["--memory=10"]].concat()).assert_refused("memory limit of 10 MB");
    }
}
