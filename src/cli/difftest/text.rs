//! What the reports of `monaco difftest` share.

use std::io::{self, Write};
use std::path::Path;

use crate::difftest::compare::first_difference;

/// Why a comparison could not be made. All of these reach the user as errors of input or output.
pub type Trouble = Box<dyn std::error::Error>;

pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn write_first_difference(ours: &str, theirs: &str, out: &mut dyn Write) -> io::Result<()> {
    for (name, line) in ["monaco:", "MONA:"].iter().zip(first_difference(ours, theirs)) {
        let shown: String = line.chars().filter(|letter| !letter.is_control()).take(100).collect();
        writeln!(out, "  {name:7} {shown}")?;
    }
    Ok(())
}

/// Writes a file, and the folders that it is in.
pub fn save(path: &Path, text: &str) -> io::Result<()> {
    let written = std::fs::create_dir_all(path.parent().unwrap_or(path)).and_then(|()| std::fs::write(path, text));
    written.map_err(|error| io::Error::other(format!("cannot write {}: {error}", path.display())))
}
