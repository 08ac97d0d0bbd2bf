//! What happens to automata once they are solved: `-u`, and the files of `export`.

use std::io::{self, Write};
use std::path::Path;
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
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe, such as /dev/stdout, is written to and never replaced.
        return write(&mut std::fs::OpenOptions::new().write(true).open(path)?);
    }
    if old.is_some() {
        // Renaming would replace even a file that the user may not write.
        std::fs::OpenOptions::new().write(true).open(path)?;
    }
    // A symbolic link stays one, and its target is replaced.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |path: &Path| std::fs::File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(".monaco").make_in(folder, create)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    write(file.as_file_mut())?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}
