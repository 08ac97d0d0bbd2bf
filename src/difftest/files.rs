//! The user's own files through both solvers, each as a process of its own under the same limits.

use std::io;
use std::path::{Path, PathBuf};

use super::MonaBug;
use super::compare::{Agreement, compare};
use super::peer::{Ending, Run, Solver};
use crate::automaton::Order;
use crate::check::check;
use crate::check::tree::Expr;
use crate::source::Sources;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Finding {
    Identical,
    Equivalent,
    BothRefuse,
    /// MONA crashed or met a limit.
    OnlyMonaco,
    Neither,
    MonaBug(MonaBug),
    /// monaco met a limit.
    OnlyMona,
    Different,
}

#[derive(Debug)]
pub struct Comparison {
    pub finding: Finding,
    pub ours: Run,
    pub theirs: Run,
}

/// The path itself if it is a file, and else the `.mona` files below it, sorted.
pub fn programs_under(path: &Path) -> io::Result<Vec<PathBuf>> {
    let mut programs = Vec::new();
    for entry in walkdir::WalkDir::new(path).sort_by_file_name() {
        let entry = entry?;
        let is_named = entry.path().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mona"));
        if (entry.depth() == 0 || is_named) && entry.path().is_file() {
            programs.push(entry.into_path());
        }
    }
    Ok(programs)
}

/// Runs both solvers in the file's folder, where its imports are.
pub fn compare_file(monaco: &Solver, mona: &Solver, path: &Path, flags: &[&str]) -> io::Result<Comparison> {
    use Ending::*;
    let folder = Path::new(".").join(path.parent().unwrap_or(path));
    let file = Path::new(path.file_name().unwrap_or_default());
    let (theirs, ours) = (mona.run(flags, file, &folder)?, monaco.run(flags, file, &folder)?);
    let finding = match (ours.ending, theirs.ending, compare(&ours.output, &theirs.output)) {
        (Answered, Answered, Agreement::Identical) => Finding::Identical,
        (Answered, Answered, Agreement::Renumbered | Agreement::FewerWildcards) => Finding::Equivalent,
        (Refused, Refused, _) => Finding::BothRefuse,
        (Answered, Exhausted | Crashed, _) => Finding::OnlyMonaco,
        (Exhausted | Refused, Exhausted | Crashed, _) => Finding::Neither,
        (Exhausted, Answered, _) => Finding::OnlyMona,
        (Crashed, ..) => Finding::Different,
        _ => Inquiry { folder: &folder, flags }
            .explain(monaco, mona, file, [&ours, &theirs])?
            .map_or(Finding::Different, Finding::MonaBug),
    };
    Ok(Comparison { finding, ours, theirs })
}

struct Inquiry<'a> {
    folder: &'a Path,
    flags: &'a [&'a str],
}

impl Inquiry<'_> {
    /// The known bug of MONA's without which the two agree.
    fn explain(&self, monaco: &Solver, mona: &Solver, file: &Path, runs: [&Run; 2]) -> io::Result<Option<MonaBug>> {
        let [ours, theirs] = runs;
        if agree(ours, &mona.run(&[self.flags, &["-o0"]].concat(), file, self.folder)?) {
            return Ok(Some(MonaBug::Optimiser));
        }
        let mut sources = Sources::default();
        let Ok(main) = sources.open(&self.folder.join(file), None) else { return Ok(None) };
        let text = sources.get(main).text.clone();
        if theirs.ending == Ending::Refused {
            return Ok(agree(ours, &self.run_text(mona, &text)?).then_some(MonaBug::Encoding));
        }
        let without_bodies = without_let0_bodies(&mut sources, main, self.flags.contains(&"-m"));
        for (bug, as_mona_reads_it) in [(MonaBug::LargeNumber, wrapped(&text)), (MonaBug::Let0, without_bodies)] {
            if as_mona_reads_it != text && agree(&self.run_text(monaco, &as_mona_reads_it)?, theirs) {
                return Ok(Some(bug));
            }
        }
        Ok(None)
    }

    fn run_text(&self, solver: &Solver, text: &str) -> io::Result<Run> {
        let copy = tempfile::NamedTempFile::with_suffix(".mona")?;
        std::fs::write(&copy, text)?;
        solver.run(self.flags, copy.path(), self.folder)
    }
}

fn agree(ours: &Run, theirs: &Run) -> bool {
    [ours.ending, theirs.ending] == [Ending::Answered; 2]
        && compare(&ours.output, &theirs.output) < Agreement::Different
}

/// The text with each number cut to its low 32 bits.
fn wrapped(text: &str) -> String {
    let ends_word = |letter: char| !letter.is_ascii_alphanumeric() && !"_'@$".contains(letter);
    let wrap = |piece: &str| match piece.trim_end_matches(ends_word) {
        word if word.len() < 10 => None,
        word => Some(format!("({}){}", word.parse::<u64>().ok()? as i32, &piece[word.len()..])),
    };
    text.split_inclusive(ends_word).map(|piece| wrap(piece).unwrap_or_else(|| piece.to_owned())).collect()
}

/// The main file's text with `true` for the body of each `let0`.
fn without_let0_bodies(sources: &mut Sources, main: u32, last_position: bool) -> String {
    let program = check(sources, main, last_position).unwrap_or_default();
    let bodies = program.expressions.iter().filter_map(|(expression, _)| match expression {
        Expr::Let(names, body) if program.variable(names[0].0).order == Order::Boolean => Some(program.span(*body)),
        _ => None,
    });
    let mut bodies: Vec<_> = bodies.filter(|span| span.file == main).map(|span| (span.start, span.end)).collect();
    bodies.sort_unstable_by_key(|&(start, end)| (start, std::cmp::Reverse(end)));
    let (text, mut result, mut copied) = (&sources.get(main).text, String::new(), 0);
    for (start, end) in bodies {
        if start as usize >= copied {
            result.extend([&text[copied..start as usize], "true"]);
            copied = end as usize;
        }
    }
    result + &text[copied..]
}
