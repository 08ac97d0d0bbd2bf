//! Names and sorts: from source text to a checked [`program::Program`], in time linear in the text.

mod built;
mod checker;
mod declaration;
mod expression;
mod import;
mod layout;
mod load;
pub mod program;
mod scope;
mod spaces;
mod term;
mod tree_form;

pub use declaration::check;
pub use import::Imported;
pub use spaces::IMPLICIT_UNIVERSE;
