//! What happens to automata once they are solved: `-u`, and the files of `export`.

use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::error::{Error, ErrorKind};
use crate::base::limits::{Limits, Meter};
use crate::solve::Solution;
use crate::word::Automaton;

/// MONA's `-u`: makes don't-care states reject, in the answers' automata and the exports. Examples stay as they are.
pub fn unrestrict(solution: &mut Solution, limits: &Arc<Limits>) -> Result<(), Error> {
    let mut meter = Meter::new(limits);
    let mut unrestricted =
        |automaton: Automaton| automaton.unrestricted(&mut meter).map_err(|reason| Error::stopped(reason, None));
    for answer in &mut solution.answers {
        answer.automaton = answer.automaton.take().map(&mut unrestricted).transpose()?;
    }
    for (path, automaton) in std::mem::take(&mut solution.exports) {
        solution.exports.push((path, unrestricted(automaton)?));
    }
    let Some(trees) = &mut solution.trees else { return Ok(()) };
    for answer in &mut trees.answers {
        answer.automaton = answer.automaton.take().map(|automaton| automaton.unrestricted(&mut meter)).transpose()?;
    }
    for (path, automaton) in std::mem::take(&mut trees.exports) {
        trees.exports.push((path, automaton.unrestricted(&mut meter)?));
    }
    Ok(())
}

/// Writes an automaton file. If that fails, an older file of the same name stays whole.
pub fn export(path: &Path, write: impl Fn(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    replace(path, write).map_err(|error| {
        Error::new(ErrorKind::Io, format!("cannot write `{}`: {error}", path.display()), None)
            .summary(format!("Unable to write file '{}'", path.display()))
    })
}

fn replace(path: &Path, write: impl Fn(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let old = path.metadata().ok();
    if let Some(mut stream) = old.as_ref().and_then(own_stream) {
        return write(&mut stream);
    }
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe is written to and never replaced.
        return write(&mut File::options().write(true).open(path)?);
    }
    if old.is_some() {
        // Renaming would replace even a file that the user may not write.
        File::options().write(true).open(path)?;
    }
    let target = behind_links(path)?;
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let in_place = || write(&mut File::create(path)?);
    let mut file = match tempfile::Builder::new().prefix(".monaco").make_in(folder, |path| File::create_new(path)) {
        // A file can be writable in a folder that is not.
        Err(error) if old.is_some() && error.kind() != io::ErrorKind::StorageFull => return in_place(),
        file => file.map_err(|error| io::Error::from(error.kind()))?,
    };
    if let Some(old) = &old {
        file.as_file().set_permissions(old.permissions())?;
    }
    write(file.as_file_mut())?;
    // Nor can every writable file be replaced: not another user's in /tmp, nor one that is mounted.
    file.persist(&target).map(drop).or_else(|failure| if old.is_some() { in_place() } else { Err(failure.error) })
}

/// Where symbolic links lead, whether or not there is a file there. They stay links.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    /// As many as Linux follows.
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = path.read_link() else { return Ok(path) };
        path = path.parent().unwrap_or(Path::new("")).join(target);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Standard output or standard error, if it goes to this file. To open the file anew would lose the rest of the stream.
#[cfg(unix)]
fn own_stream(file: &Metadata) -> Option<File> {
    use std::os::{fd::AsFd, unix::fs::MetadataExt};
    let streams = [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    let is_same = |stream: &File| stream.metadata().is_ok_and(|it| (it.dev(), it.ino()) == (file.dev(), file.ino()));
    streams.into_iter().flatten().map(File::from).find(is_same)
}

#[cfg(not(unix))]
fn own_stream(_: &Metadata) -> Option<File> {
    None
}
