//! Names and sorts: from source text to a checked [`program::Program`], in time linear in the text.

mod checker;
mod declaration;
mod expression;
mod load;
pub mod program;
mod scope;
mod term;

pub use declaration::check;
