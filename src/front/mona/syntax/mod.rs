//! From the text of one MONA file to a tree with spans.

pub mod ast;
mod expected;
pub mod hints;
pub mod lexer;
mod parse;

pub use ast::{Mode, NEEDS_TREE_MODE};
pub use expected::{illegal_character, syntax_fault};
pub use parse::{File, Header, parse, unquote};
