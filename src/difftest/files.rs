//! The user's own files through both solvers, each as a process of its own under the same limits.

use std::io;
use std::path::{Path, PathBuf};

use logos::Logos;
use tempfile::NamedTempFile;

use super::bugs::{MonaBug, detours, wrapped};
use super::compare::{Agreement, compare};
use super::peer::{Ending, Run, Solver};
use super::trees::{external_automata, fault_of_report, same_automata, without_warnings};
use crate::base::source::Sources;
use crate::base::tuning::difftest::PATIENCE;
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
    let inquiry = Inquiry { monaco, mona, file, folder, flags, ours: &ours };
    let finding = match (ours.ending, theirs.ending) {
        (Answered, Answered) if ours.output == theirs.output => Finding::Identical,
        (Answered, Answered) if inquiry.agrees(&theirs.output, &ours.output, file, &[])? => Finding::Equivalent,
        (Refused, Refused) => Finding::BothRefuse,
        (Answered, Exhausted | Crashed) => Finding::OnlyMonaco,
        (Exhausted | Refused, Exhausted | Crashed) | (Exhausted, Refused) => Finding::Neither,
        (Crashed, _) => Finding::Different,
        _ => match inquiry.explain(&theirs)? {
            Some(bug) => Finding::MonaBug(bug),
            None if ours.ending == Answered => Finding::Different,
            None => Finding::OnlyMona,
        },
    };
    Ok(Comparison { finding, ours, theirs })
}

/// Further runs on a file on which the outputs are not the same bytes.
struct Inquiry<'a> {
    monaco: &'a Solver,
    mona: &'a Solver,
    file: &'a Path,
    folder: &'a Path,
    flags: &'a [&'a str],
    ours: &'a Run,
}

impl Inquiry<'_> {
    /// The known bug of MONA's without which the two agree.
    fn explain(&self, theirs: &Run) -> io::Result<Option<MonaBug>> {
        let Some(text) = self.text() else { return Ok(None) };
        if self.ours.ending != Ending::Answered {
            let as_mona_reads_it = wrapped(&text);
            if as_mona_reads_it == text || theirs.ending != Ending::Answered {
                return Ok(None);
            }
            let ours = self.run(self.monaco, self.flags, saved(&as_mona_reads_it)?.path())?;
            let agree = ours.ending == Ending::Answered && compare(&ours.output, &theirs.output) < Agreement::Different;
            return Ok(agree.then_some(MonaBug::LargeNumber));
        }
        if theirs.ending == Ending::Refused {
            return Ok(self.mona_agrees(saved(&text)?.path(), &[])?.then_some(MonaBug::Encoding));
        }
        if self.mona_agrees(self.file, &["-o0"])? {
            return Ok(Some(MonaBug::Optimiser));
        }
        let mut sources = Sources::default();
        let main = sources.add(self.file, text.clone(), None);
        let Ok(program) = check(&mut sources, main, self.flags.contains(&"-m")) else { return Ok(None) };
        for (bug, detour) in detours(&text, &program) {
            if self.mona_agrees(saved(&detour)?.path(), &["-o0"])? {
                return Ok(Some(bug));
            }
        }
        Ok(None)
    }

    /// A variant is often slower than the file itself, and a busy machine must not change what it shows.
    fn run(&self, solver: &Solver, flags: &[&str], file: &Path) -> io::Result<Run> {
        solver.run_for(solver.limits.time.saturating_mul(PATIENCE), flags, file, self.folder)
    }

    fn text(&self) -> Option<String> {
        flattened(&self.folder.join(self.file), INCLUDE_DEPTH)
    }

    /// Whether MONA gives our answer for a variant of the file, with more flags. A variant may bring more warnings.
    fn mona_agrees(&self, variant: &Path, more: &[&str]) -> io::Result<bool> {
        let theirs = self.run(self.mona, &[self.flags, more].concat(), variant)?;
        let [output, ours] = [&theirs, self.ours]
            .map(|run| if variant == self.file { &run.output[..] } else { without_warnings(&run.output) });
        Ok(theirs.ending == Ending::Answered && self.agrees(output, ours, variant, more)?)
    }

    /// Whether MONA's output for a variant of the file, with more flags, says what ours does.
    fn agrees(&self, theirs: &str, ours: &str, variant: &Path, more: &[&str]) -> io::Result<bool> {
        let has_tree_header =
            |text: String| Token::lexer(&text).any(|token| matches!(token, Ok(Token::Ws2s | Token::M2lTree)));
        if !self.text().is_some_and(has_tree_header) {
            return Ok(compare(ours, theirs) < Agreement::Different);
        }
        let has_examples = ours.contains("example is:") || ours.contains("digraph");
        if !has_examples && !ours.contains("GTA for formula") {
            return Ok(same_automata(ours, theirs, None));
        }
        // Only these flags change what the automaton is.
        let kept: Vec<_> = self.flags.iter().copied().filter(|flag| *flag == "-u" || flag.starts_with("-o")).collect();
        let printed = self.run(self.mona, &[&kept, more, &["-q", "-xw"]].concat(), variant)?;
        let automata = external_automata(&printed.output).filter(|_| printed.ending == Ending::Answered);
        let Some(automata) = automata.filter(|automata| !automata.is_empty()) else {
            // If MONA cannot print its automaton within the limits, there is nothing to run the examples on.
            return Ok(printed.ending == Ending::Exhausted && same_automata(ours, theirs, None));
        };
        let mut report = ours.to_owned();
        if has_examples && !ours.contains("\nBooleans:\n") {
            // Typed values and drawings do not show the whole example as text.
            report = self.run(self.monaco, &[&kept[..], &["-q", "-f"]].concat(), self.file)?.output;
        }
        let report = report.rsplit_once("Main formula:\n").map_or(&report[..], |(_, analysis)| analysis);
        Ok(same_automata(ours, theirs, automata.first())
            && (!has_examples || fault_of_report(report, &automata).is_none()))
    }
}

fn saved(text: &str) -> io::Result<NamedTempFile> {
    let copy = NamedTempFile::with_suffix(".mona")?;
    std::fs::write(&copy, text)?;
    Ok(copy)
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
