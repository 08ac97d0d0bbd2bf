//! `--timeout` and `--memory`.

#[cfg(target_os = "linux")]
use std::process::Stdio;

use serde_json::Value;

use crate::{Folder, Run, STRATEGIES, solve};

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
    let folder =
        Folder::with(&[("p.mona", HUGE), ("q.mona", "var2 A, B; A ~= empty & (ex2 C: C = B + 29 & A = C + 31);")]);
    for command in [&["equiv", "p.mona", "q.mona"][..], &["regex", "[ab]*a[ab]{40}", "(a*b*)*a[ab]{39}(a|b)"]] {
        folder.run(&[command, &["--memory=10"]].concat()).assert_refused("memory limit of 10 MB");
    }
}

fn json_lines(run: &Run) -> Vec<Value> {
    run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_hopeless_file_costs_no_other_its_answer() {
    // The long file outgrows the memory while it is parsed, where only ending the process helps.
    let long = format!("var0 b; {}", "b & b;".repeat(2_000_000));
    let folder =
        Folder::with(&[("huge.mona", HUGE), ("long.mona", &long), ("yes.mona", "true;"), ("no.mona", "false;")]);
    let files = ["huge.mona", "yes.mona", "long.mona", "-", "no.mona", "huge.mona", "yes.mona"];
    for jobs in ["--jobs=1", "--jobs=3"] {
        let run = folder.pipe(&[&["--json", "-w", "--memory=50", jobs][..], &files].concat(), "var0 b; b;");
        let lines = json_lines(&run);
        let outcomes: Vec<_> = lines.iter().map(|line| line.get("verdict").unwrap_or(&line["error"]["kind"])).collect();
        assert_eq!(outcomes, ["memory", "valid", "memory", "satisfiable", "unsatisfiable", "memory", "valid"]);
        assert_eq!(lines.iter().map(|line| &line["file"]).collect::<Vec<_>>(), files);
        assert_eq!(run.status, 1);
    }
    assert_eq!(json_lines(&folder.run(&["--json", "--jobs=0", "yes.mona", "no.mona"])).len(), 2);
}

#[test]
fn a_hard_verify_costs_no_other_its_verdict() {
    let program = "var2 A, B;\nverify \"first\" A sub A;\nverify \"hard\" A = B + 60;\nverify \"last\" A ~= A;\n";
    for (limit, kind, words) in [("--memory=50", "memory", "out of memory"), ("--timeout=5", "timeout", "time limit")] {
        let run = solve(&["-q", "-w", limit], program);
        assert!(run.status == 255 && run.out.ends_with("Execution aborted\n"), "{run:?}");
        for part in [
            "first:\nFormula is valid",
            &format!("hard:\nNo verdict: p.mona:3:15: {words}"),
            "last:\nFormula is unsatisfiable",
        ] {
            assert!(run.out.contains(part), "{part}: {run:?}");
        }
        let run = solve(&["--json", "-w", limit], program);
        let line = &json_lines(&run)[0];
        let [first, hard, last] = [0, 1, 2].map(|place| &line["verify"][place]);
        assert_eq!([&line["verdict"], &first["verdict"], &last["verdict"]], ["valid", "valid", "unsatisfiable"]);
        assert_eq!([&hard["title"], &hard["error"]["kind"], &line["error"]["kind"]], ["hard", kind, kind]);
        assert!(hard.get("verdict").is_none() && run.status == 1);
    }
}

#[test]
fn the_verdict_comes_before_the_size_of_the_automaton() {
    let report = solve(&["--timeout=10s"], HUGE).answer();
    assert!(report.contains("Automaton not built") && report.contains("A = {60}\n"), "{report}");
}

#[cfg(target_os = "linux")]
#[test]
fn the_whole_process_keeps_within_the_memory_limit() {
    let long = format!("var0 b; {}", "b & b;".repeat(2_000_000));
    let folder = Folder::with(&[("huge.mona", HUGE), ("long.mona", &long)]);
    for arguments in [["huge.mona", STRATEGIES[0]], ["huge.mona", STRATEGIES[1]], ["long.mona", STRATEGIES[0]]] {
        let mut command = std::process::Command::new(crate::MONACO);
        command.args(["-xw", "--memory=64M"]).args(arguments).current_dir(folder.path(""));
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        let mut peak = 0_u32;
        while child.try_wait().unwrap().is_none() {
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let kilobytes =
                status.split_once("VmHWM:").and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
            peak = kilobytes.unwrap_or(peak);
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        assert!((1..=64 << 10).contains(&peak), "{arguments:?}: {peak} kB");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn under_its_name_memory_runs_out_in_monas_words() {
    let folder = Folder::with(&[("p.mona", HUGE), ("v.mona", "var2 A, B; verify A = B + 60;")]);
    std::os::unix::fs::symlink(crate::MONACO, folder.path("mona")).unwrap();
    for file in ["p.mona", "v.mona"] {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", "ulimit -d 60000 && exec ./mona -q -w $0", file]).current_dir(folder.path(""));
        let run = Run::of(&mut shell, b"");
        assert_eq!((run.status, &*run.out), (255, "\n*** out of memory, execution aborted ***\n"));
    }
    let mut named = std::process::Command::new(folder.path("mona"));
    Run::of(named.args(["-xw", "--memory=20"]).arg(folder.path("p.mona")), b"").assert_refused("limit of 20 MB");
}
