//! The user's own files through both solvers, each as a process of its own under the same limits.

use std::io;
use std::path::{Path, PathBuf};

use logos::Logos;

use super::bugs::{MonaBug, detours, wrapped};
use super::compare::{Agreement, compare};
use super::peer::{Ending, Run, Solver};
use crate::base::source::Sources;
use crate::front::mona::check::check;
use crate::front::mona::syntax::lexer::Token;
use crate::front::mona::syntax::unquote;

/// How deep to follow includes when a program is made into one text.
pub const INCLUDE_DEPTH: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Finding {
    Identical,
    Equivalent,
    BothRefuse,
    /// MONA crashed or met a limit.
    OnlyMonaco,
    Neither,
    MonaBug(MonaBug),
    /// monaco met a limit, or does not support the program.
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
    let folder = Path::new(".").join(path.parent().unwrap_or(path));
    let file = Path::new(path.file_name().unwrap_or_default());
    let (theirs, ours) = (mona.run(flags, file, &folder)?, monaco.run(flags, file, &folder)?);
    classify([monaco, mona], file, &folder, flags, [ours, theirs])
}

/// What two runs on a file show. If they differ, further runs tell whether a known bug of MONA's is the reason.
pub fn classify(
    [monaco, mona]: [&Solver; 2],
    file: &Path,
    folder: &Path,
    flags: &[&str],
    [ours, theirs]: [Run; 2],
) -> io::Result<Comparison> {
    use Ending::*;
    let finding = match (ours.ending, theirs.ending, compare(&ours.output, &theirs.output)) {
        (Answered, Answered, Agreement::Identical) => Finding::Identical,
        (Answered, Answered, Agreement::Renumbered | Agreement::FewerWildcards) => Finding::Equivalent,
        (Refused, Refused, _) => Finding::BothRefuse,
        (Answered, Exhausted | Crashed, _) => Finding::OnlyMonaco,
        (Exhausted | Refused, Exhausted | Crashed, _) | (Exhausted, Refused, _) => Finding::Neither,
        (Crashed, ..) => Finding::Different,
        _ => match (Inquiry { folder, flags }).explain(monaco, mona, file, [&ours, &theirs])? {
            Some(bug) => Finding::MonaBug(bug),
            None if ours.ending == Answered => Finding::Different,
            None => Finding::OnlyMona,
        },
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
        let Some(text) = flattened(&self.folder.join(file), INCLUDE_DEPTH) else { return Ok(None) };
        if ours.ending != Ending::Answered {
            let as_mona_reads_it = wrapped(&text);
            let explains = as_mona_reads_it != text && agree(&self.run_text(monaco, &as_mona_reads_it)?, theirs);
            return Ok(explains.then_some(MonaBug::LargeNumber));
        }
        if theirs.ending == Ending::Refused {
            return Ok(agree(ours, &self.run_text(mona, &text)?).then_some(MonaBug::Encoding));
        }
        let unoptimised = Inquiry { flags: &[self.flags, &["-o0"]].concat(), ..*self };
        if agree(ours, &mona.run(unoptimised.flags, file, self.folder)?) {
            return Ok(Some(MonaBug::Optimiser));
        }
        let mut sources = Sources::default();
        let main = sources.add(file, text.clone(), None);
        let Ok(program) = check(&mut sources, main, self.flags.contains(&"-m")) else { return Ok(None) };
        for (bug, detour) in detours(&text, &program) {
            if agree(ours, &unoptimised.run_text(mona, &detour)?) {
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

/// A file's decoded text, with each included file in the place of its `include`.
pub fn flattened(path: &Path, depth: usize) -> Option<String> {
    let mut sources = Sources::default();
    let file = sources.open(path, None).ok()?;
    let (text, mut result, mut copied) = (&sources.get(file).text, String::new(), 0);
    let mut tokens = Token::lexer(text).spanned();
    while let Some((_, keyword)) = tokens.find(|(token, _)| *token == Ok(Token::Include)) {
        let (name, semicolon) = (tokens.next()?.1, tokens.next()?.1);
        let included = flattened(&path.parent()?.join(unquote(&text[name])), depth.checked_sub(1)?)?;
        result.extend([&text[copied..keyword.start], &included, "\n"]);
        copied = semicolon.end;
    }
    Some(result + &text[copied..])
}
