//! Reads source files. Every input language reads its files here.

use std::io::{self, Read};
use std::path::Path;

use super::decode::decode;
use super::error::{Error, ErrorKind};
use super::source::Sources;
use super::span::Span;

/// The longest file that is read, in bytes.
pub const MAX_FILE_BYTES: u64 = 1 << 30;

impl Sources {
    /// Decodes and adds all that `reader` holds.
    pub fn read(&mut self, path: &Path, reader: impl Read, parent: Option<Span>) -> Result<u32, Error> {
        let bytes = read_all(reader, 0).map_err(|error| unreadable(path, &error, parent))?;
        Ok(self.add(path, decode(bytes), parent))
    }

    /// Reads, decodes and adds a file.
    pub fn open(&mut self, path: &Path, parent: Option<Span>) -> Result<u32, Error> {
        let bytes = std::fs::File::open(path).and_then(|file| read_all(&file, file.metadata()?.len()));
        Ok(self.add(path, decode(bytes.map_err(|error| unreadable(path, &error, parent))?), parent))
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

fn unreadable(path: &Path, error: &io::Error, parent: Option<Span>) -> Error {
    let path = path.display();
    Error::new(ErrorKind::Io, format!("cannot read `{path}`: {error}"), parent)
        .summary(format!("Unable to open file '{path}'"))
}
