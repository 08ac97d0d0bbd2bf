//! LTL on non-empty finite traces, with past operators, read as a checked program with one track a proposition.
//!
//! The text goes through `lexer`, `tokenise` (with `words`) and the grammar (with `build`) to an `ast`, which `lower`
//! translates and `trace` evaluates. `dialect` says how the tools differ, and `notes` tells the user where it matters.

mod ast;
mod build;
mod dialect;
mod lexer;
mod lower;
mod notes;
mod read;
mod token;
mod tokenise;
mod trace;
mod words;

pub use ast::{Next, Tree};
pub use dialect::{Dialect, Syntax};
pub use lower::lower;
pub use notes::Note;
pub use read::read;
pub use trace::Trace;
