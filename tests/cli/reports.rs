//! Expected output, under every strategy.
//!
//! A file in `tests/reports` is a list of cases: `=== flags`, a program, `---` and the output. Each output is MONA's,
//! except in `corrected.txt`, which has the programs that MONA gets wrong.

use crate::{Folder, STRATEGIES, project, solve};

fn check(name: &str) {
    let text = std::fs::read_to_string(project("tests/reports").join(name)).unwrap();
    let cases: Vec<_> = text.split("=== ").skip(1).collect();
    assert!(!cases.is_empty());
    for case in cases {
        let (flags, case) = case.split_once('\n').unwrap();
        let (program, expected) = case.split_once("---\n").unwrap();
        for strategy in STRATEGIES {
            let flags: Vec<_> = flags.split(' ').chain([strategy]).collect();
            assert_eq!(solve(&flags, program).answer(), expected, "{flags:?}\n{program}");
        }
    }
}

#[test]
fn language() {
    check("language.txt");
}

#[test]
fn what_depends_on_how_mona_builds_its_automata() {
    check("built.txt");
}

#[test]
fn formats() {
    check("formats.txt");
}

#[test]
fn trees() {
    check("trees.txt");
}

#[test]
fn where_mona_is_wrong() {
    check("corrected.txt");
}

/// The report without the rows of bits, whose `X` marks depend on how much of the automaton was built.
pub fn values(report: &str) -> Vec<&str> {
    report.lines().filter(|line| line.contains(" = ") || line.contains("ormula") || line.ends_with(':')).collect()
}

#[test]
fn examples() {
    let (folder, mut count) = (Folder::with(&[]), 0);
    for entry in std::fs::read_dir(project("mona-examples")).unwrap() {
        let path = entry.unwrap().path();
        let Some(name) = path.file_name().unwrap().to_str().unwrap().strip_suffix(".mona") else { continue };
        let expected = std::fs::read_to_string(project(&format!("tests/reports/examples/{name}.txt"))).unwrap();
        let report = |flag| folder.run(&["-q", flag, path.to_str().unwrap()]).answer();
        assert_eq!(report("--strategy=eager"), expected, "{name}");
        let small = ["first-steps", "knights", "induction", "restrictions", "strings", "response", "multiples"];
        for flag in STRATEGIES.into_iter().chain(small.contains(&name).then_some("--strategy=regex")) {
            assert_eq!(values(&report(flag)), values(&expected), "{name} {flag}");
        }
        count += 1;
    }
    assert!(count >= 12);
}
