//! The reference solver: the tests' oracle. It is slow and plain, and shares no rewrite, atom or diagram with the engine.
//!
//! Every formula becomes a minimal three-valued machine, bottom-up. Every term gets a variable of its own, every
//! call is expanded, and every occurrence of a variable brings its restriction along, just as the language is defined.
//! One walk does that for words and for trees, which each have their own machines and terms.

mod claims;
mod trees;
mod values;
mod walk;
mod words;

pub use trees::{TreeMachine, tree_meaning};
pub use values::{TooLarge, Truth};
pub use words::{Machine, meaning};
