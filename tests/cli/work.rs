//! Ceilings on work, and threads that change no output.
//!
//! Each program in `tests/work/` names its flags, a line of its answer and its ceiling in comments. On one thread the
//! work is the same in every run. `MONACO_SET_CEILINGS=1 cargo test work` sets each ceiling to three times that work.

use crate::{project, solve};

struct Case {
    name: String,
    text: String,
}

impl Case {
    fn all() -> Vec<Case> {
        let files = project("tests/work").read_dir().unwrap().map(Result::unwrap);
        let case = |file: std::fs::DirEntry| Case {
            name: file.file_name().into_string().unwrap(),
            text: std::fs::read_to_string(file.path()).unwrap(),
        };
        files.map(case).collect()
    }

    fn run(&self, more: &[&str]) -> String {
        let flags: Vec<_> = field(&self.text, "# flags:").split(' ').collect();
        // The limit only ends a run that is far past its ceiling.
        solve(&[&flags, more, &["--memory=1000"]].concat(), &self.text).answer()
    }
}

fn field<'a>(text: &'a str, label: &str) -> &'a str {
    text.lines().find_map(|line| line.strip_prefix(label)).unwrap_or_else(|| panic!("no `{label}` in {text}")).trim()
}

/// Three times the work, cut to two digits.
fn ceiling(work: u64) -> u64 {
    let unit = 10_u64.pow((3 * work).max(10).ilog10() - 1);
    3 * work / unit * unit
}

#[test]
fn typical_programs_stay_below_their_ceilings() {
    let (cases, mut excesses) = (Case::all(), Vec::new());
    assert!(cases.len() >= 12);
    for case in cases {
        let out = case.run(&["-s", "--threads=1"]);
        assert!(out.lines().any(|line| line == field(&case.text, "# says:")), "{}", case.name);
        let [work, most] = [field(&out, "Units of work:"), field(&case.text, "# most work:")];
        let work: u64 = work.parse().unwrap();
        if std::env::var_os("MONACO_SET_CEILINGS").is_some() {
            let [old, new] = [most, &ceiling(work).to_string()].map(|most| format!("# most work: {most}\n"));
            std::fs::write(project("tests/work").join(&case.name), case.text.replace(&old, &new)).unwrap();
        } else if work > most.parse().unwrap() {
            excesses.push(format!("{}: {work} units of work, where {most} are allowed", case.name));
        }
    }
    assert!(excesses.is_empty(), "{excesses:#?}");
}

#[test]
fn further_threads_change_no_output() {
    let starts_a_thread =
        |case: &Case, flag| field(&case.run(&["-s", flag]), "Rules applied:").contains("SecondThread");
    let long: Vec<_> = Case::all().into_iter().filter(|case| starts_a_thread(case, "--threads=2")).collect();
    assert!(long.len() >= 3, "only {} programs start a second thread", long.len());
    assert!(!starts_a_thread(&long[0], "--threads=1"));
    for case in long {
        let expected = case.run(&["--threads=1"]);
        for flag in ["--threads=2", "--threads=4"] {
            assert!(case.run(&[flag]) == expected, "{} {flag}", case.name);
        }
    }
}
