//! Hints for errors that a different command line would cure.

use std::path::Path;

use super::arguments::intended_subcommand;
use crate::base::error::Error;

/// A file that cannot be opened may be a misspelt subcommand.
pub fn hint_at_subcommand(error: Error, path: &Path) -> Error {
    match intended_subcommand(path) {
        Some(name) => error.help(format!("did you mean `monaco {name}`?")),
        None => error,
    }
}
