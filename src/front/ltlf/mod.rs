//! LTL on non-empty finite traces, read as a checked program with one track a proposition.

mod ast;
mod lexer;
mod lower;
mod read;

pub use ast::Next;
pub use read::read;
