//! `monaco difftest`, against stand-ins for MONA that are built from monaco.
#![cfg(unix)]

use crate::{Folder, MONACO};

/// A folder with a `peer` that has MONA's banner, and monaco's answers after this `sed` script.
fn with_peer(edit: &str) -> Folder {
    let folder =
        Folder::with(&[("in/valid.mona", "true;"), ("in/$(touch x) -w.mona", "var1 x; x > 1;"), ("in/bad.mona", "x;")]);
    let script = format!(
        "#!/bin/sh\ncase $1 in *probe*) echo 'MONA v1.4: Formula is valid'; exit;; esac\n\
         out=$('{MONACO}' \"$@\"); status=$?\nprintf '%s\\n' \"$out\" | sed '{edit}'\nexit $status\n"
    );
    folder.write_script("peer", &script);
    folder
}

#[test]
fn files() {
    let out = with_peer("s/nothing//").run(&["difftest", "--mona=./peer", "--flags=-xw", "in"]).answer();
    assert!(out.contains("3 files: 2 identical, 1 both refuse"), "{out}");
    let run = with_peer("s/x = 2/x = 3/").run(&["difftest", "--mona=./peer", "in"]);
    assert!(run.status == 1 && run.out.contains("DIFFERENT") && run.out.contains("MONA:   x = 3"), "{run:?}");
}

#[test]
fn a_random_difference_is_shrunk_and_saved() {
    let folder = with_peer("s/^Formula is valid/Formula is unsatisfiable/;s/A counter-example/An example/");
    let run = folder.run(&["difftest", "--mona=./peer", "--random=1", "--seed=7"]);
    assert!(run.status == 1 && run.out.contains("1 program from seed 7: 1 difference"), "{run:?}");
    let saved = folder.read("difftest-failures/seed7-0.mona");
    assert!(saved.split("\n# monaco").next().unwrap().len() < 60, "{saved}");
}

#[test]
fn the_peer_must_be_mona_and_meets_the_limits() {
    let folder = Folder::with(&[("p.mona", "true;")]);
    folder.run(&["difftest", "--mona", MONACO, "p.mona"]).assert_refused("is monaco itself");
    folder.run(&["difftest", "--mona=./none", "p.mona"]).assert_refused("cannot run");
    folder.write_script(
        "slow",
        "#!/bin/sh\ncase $1 in *probe*) echo 'MONA v1.4: Formula is valid';; *) exec sleep 600;; esac\n",
    );
    assert!(folder.run(&["difftest", "--mona=./slow", "--timeout=3", "p.mona"]).answer().contains("1 only monaco"));
}

#[test]
fn the_hunt_for_slowdowns_compares_answers() {
    let hunt = ["difftest", "--mona=./peer", "--slowdowns", "--random=1", "--factor=1000", "in/p.mona", "in/out.mona"];
    let run = |edit| {
        let folder = with_peer(edit);
        folder.write("in/p.mona", "var1 x, y; var2 A; x in A & y > x + 2; 0 notin A | 7 in A;");
        folder.write("in/out.mona", "export(\"a.dfa\", true);");
        (folder.run(&hunt), folder)
    };
    let out = run("s/nothing//").0.answer();
    assert!(out.contains("left out   in/out.mona") && out.contains("0 slowdowns, 0 differences"), "{out}");
    assert!(out.contains("4 programs compared"), "{out}");
    let (run, folder) = run("s/^y = /y = 9/");
    assert!(run.status == 1 && run.out.contains("DIFFERENT  trial 0 (in/p.mona)"), "{run:?}");
    assert!(folder.read("difftest-failures/slow0-0.mona").ends_with(" s\nvar1 x , y ;\n"));
}

/// The stand-in answers at once, while the automaton of `A = B + 40` would take monaco for ever.
#[test]
fn a_slowdown_is_shrunk_and_saved() {
    let program = format!("var2 A, B; {} A sub B + 40; A = B + 40; B + 40 sub A;", "1 in B | 2 in B;".repeat(3));
    let folder = Folder::with(&[("p.mona", &program)]);
    folder.write_script("peer", "#!/bin/sh\necho 'MONA v1.4: Formula is valid'\n");
    let run = folder.run(&[
        "difftest",
        "--mona=./peer",
        "--slowdowns",
        "--random=1",
        "--flags=-xw",
        "--timeout=0.5",
        "p.mona",
    ]);
    assert!(run.status == 1 && run.out.contains("SLOW       trial 0 (p.mona): monaco no answer"), "{run:?}");
    let saved = folder.read("difftest-failures/slow0-0.mona");
    assert!(saved.lines().count() <= 4 && saved.contains("B + 4"), "{saved}");
    folder.run(&["difftest", "--mona=./peer", "--random=1", "p.mona"]).assert_refused("cannot be used with files");
}

#[test]
fn a_quick_wrong_answer_of_monas_optimiser_shows_no_slowdown() {
    let folder =
        Folder::with(&[("p.mona", "var2 A, B; A = B + 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1 + 1;")]);
    let script =
        format!("#!/bin/sh\ncase $* in *-o0*) exec '{MONACO}' \"$@\";; esac\necho 'MONA v1.4: Formula is valid'\n");
    folder.write_script("peer", &script);
    let out = folder.run(&["difftest", "--mona=./peer", "--slowdowns", "--random=1", "--flags=-w", "p.mona"]).answer();
    assert!(out.contains("0 slowdowns, 0 differences"), "{out}");
}
