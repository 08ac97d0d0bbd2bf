//! From a checked program to `logic`: three values become two.
//!
//! Strict three-valued connectives forbid `false & φ = false`, and laziness lives on that rule. So each formula is
//! split into *defined* (D) and *true* (T):
//!
//! ```text
//! D(φ op ψ) = Dφ & Dψ         T(φ op ψ) = Tφ op Tψ
//! D(restrict φ) = Dφ & Tφ     T(restrict φ) = true
//! D(ex x: φ) = ex x: Dφ       T(ex x: φ) = ex x: Dφ & Tφ
//! ```
//!
//! A variable's restriction applies at each occurrence. By strictness it may as well apply once, where the variable is
//! bound, provided that it occurs at all: a `ThreeValued` lists the variables whose restrictions are still owed.

mod assume;
mod call;
mod formula;
mod literal;
mod region;
mod root;
mod set;
mod start;
mod state;
mod term;
mod tree_node;
mod tree_relation;
mod tree_set;
mod tree_type;

pub use root::translate;
