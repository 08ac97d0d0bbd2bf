//! SMT-LIB scripts: limits, and what goes to which stream. The responses themselves are tested in the library.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::{Folder, MONACO};

/// Forty-one different numbers from 1 to 40: hopeless for the search and for automata alike.
fn hopeless() -> String {
    let bounded: String = (0..=40).map(|n| format!("(declare-const p{n} Int) (assert (<= 1 p{n} 40))")).collect();
    format!("{bounded} (assert (distinct{}))", (0..=40).map(|n| format!(" p{n}")).collect::<String>())
}

#[test]
fn a_limit_gives_unknown() {
    let script = format!("(push) {} (check-sat) (get-info :reason-unknown) (pop) (check-sat)", hopeless());
    let folder = Folder::with(&[("p.smt2", &script)]);
    let answer = folder.run(&["--memory=10", "--strategy=eager", "p.smt2"]).answer();
    assert_eq!(answer, "unknown\n(:reason-unknown memout)\nsat\n");
    let run = folder.run(&["--timeout=2", "p.smt2"]);
    assert!(run.out.starts_with("unknown\ntime limit of 2 s") && run.status == 255, "{run:?}");
}

#[test]
fn waiting_for_input_is_off_the_clock() {
    let mut command = Command::new(MONACO);
    command.args(["--timeout=1", "--lang=smt2", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let (mut input, mut replies) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (line, reply) in [("(check-sat)", "sat"), ("(assert false) (check-sat)", "unsat")] {
        std::thread::sleep(Duration::from_millis(1500));
        writeln!(input, "{line}").unwrap();
        assert_eq!(replies.next().unwrap().unwrap(), reply);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn an_error_has_an_excerpt_and_a_suggestion() {
    let script = "(declare-const count Int)\n(assert (> cuont 0))\n(chek-sat)\n(check-sat)\n";
    let run = Folder::with(&[("p.smt2", script)]).run(&["p.smt2"]);
    let errors = "(error \"line 2 column 12: `cuont` is not declared\")\n(error \"line 3 column 1: `chek-sat` is not a command\")";
    assert_eq!((run.status, &*run.out), (255, &*format!("{errors}\nsat\n")));
    for part in ["p.smt2:2:12", "2 │ (assert (> cuont 0))", "did you mean `count`?", "did you mean `check-sat`?"] {
        assert!(run.err.contains(part), "{part}: {run:?}");
    }
}
