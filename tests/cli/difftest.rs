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
