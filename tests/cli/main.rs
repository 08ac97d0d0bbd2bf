//! The `monaco` program as users run it. Nothing here needs MONA.

mod accounts;
mod automata;
mod big;
mod check;
mod difftest;
mod docs;
mod errors;
mod files;
mod flags;
mod hints;
mod kinds;
mod limits;
mod lines;
mod ltlf;
mod reports;
mod smtlib;
mod trees;
mod usage;
mod work;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const MONACO: &str = env!("CARGO_BIN_EXE_monaco");
const STRATEGIES: [&str; 3] = ["--strategy=auto", "--strategy=lazy", "--strategy=eager"];

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[derive(Debug, PartialEq)]
struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Run {
    fn of(command: &mut Command, input: &[u8]) -> Run {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // The program need not read its input.
        let _ = child.stdin.take().unwrap().write_all(input);
        let output = child.wait_with_output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code().unwrap_or_else(|| panic!("killed: {err}")), out, err }
    }

    /// The output of a run that must succeed.
    #[track_caller]
    fn answer(self) -> String {
        assert_eq!(self.status, 0, "{self:?}");
        self.out
    }

    /// Checks that the run was refused with these words, and gave no verdict.
    #[track_caller]
    fn assert_refused(&self, words: &str) {
        assert!(
            self.status == 255 && self.out.ends_with("Execution aborted\n") && self.err.contains(words),
            "{self:?}"
        );
        assert!(!self.out.contains("Formula is") && !self.out.contains("example of"), "{self:?}");
    }
}

/// A working directory of its own.
struct Folder(tempfile::TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    #[cfg(unix)]
    fn write_script(&self, name: &str, text: &str) {
        // A child writes it: a file that this process had open for writing may still be busy in another test's fork.
        let mut shell = Command::new("sh");
        Run::of(shell.args(["-c", "cat > \"$0\" && chmod +x \"$0\""]).arg(self.path(name)), text.as_bytes()).answer();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn run(&self, arguments: &[&str]) -> Run {
        self.pipe(arguments, "")
    }

    fn pipe(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
        Run::of(Command::new(MONACO).args(arguments).current_dir(self.path("")), input.as_ref())
    }
}

/// Runs a MONA program, as the file `p.mona`.
fn solve(flags: &[&str], program: &str) -> Run {
    Folder::with(&[("p.mona", program)]).run(&[flags, &["p.mona"]].concat())
}
