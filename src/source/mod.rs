//! The texts that one program is made of. Every input language reads its files here.
//!
//! A [`Span`]'s `file` is an index into [`Sources`], and its offsets count bytes of the decoded text.

mod decode;

pub use decode::decode;

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{ErrorKind, Fault};
use crate::span::Span;

/// The longest file that is read, in bytes.
pub const MAX_FILE_BYTES: u64 = 1 << 30;

#[derive(Debug)]
pub struct Source {
    /// As the user wrote it. Includes are found relative to it.
    pub path: PathBuf,
    pub text: String,
    /// The `include` or `import` that named this file.
    pub parent: Option<Span>,
}

/// Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<Source>>,
}

impl Sources {
    /// Adds a text that is already decoded, and gives its number.
    pub fn add(&mut self, path: impl Into<PathBuf>, text: String, parent: Option<Span>) -> u32 {
        self.files.push(Arc::new(Source { path: path.into(), text, parent }));
        self.files.len() as u32 - 1
    }

    /// Decodes and adds all that `reader` holds.
    pub fn read(&mut self, path: &Path, reader: impl Read, parent: Option<Span>) -> Result<u32, Fault> {
        let bytes = read_all(reader, 0).map_err(|error| unreadable(path, &error, parent))?;
        Ok(self.add(path, decode(bytes), parent))
    }

    /// Reads, decodes and adds a file.
    pub fn open(&mut self, path: &Path, parent: Option<Span>) -> Result<u32, Fault> {
        let bytes = std::fs::File::open(path).and_then(|file| read_all(&file, file.metadata()?.len()));
        Ok(self.add(path, decode(bytes.map_err(|error| unreadable(path, &error, parent))?), parent))
    }

    pub fn get(&self, file: u32) -> &Arc<Source> {
        &self.files[file as usize]
    }

    pub fn text(&self, span: Span) -> &str {
        &self.get(span.file).text[span.start as usize..span.end as usize]
    }
}

fn read_all(reader: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("it is larger than the limit of {} MB", MAX_FILE_BYTES >> 20));
    if expected > MAX_FILE_BYTES {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(expected as usize + 1);
    if reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_BYTES {
        return Err(too_large());
    }
    Ok(bytes)
}

fn unreadable(path: &Path, error: &io::Error, parent: Option<Span>) -> Fault {
    let path = path.display();
    Fault::new(ErrorKind::Io, format!("cannot read `{path}`: {error}"), parent)
        .summary(format!("Unable to open file '{path}'"))
}
