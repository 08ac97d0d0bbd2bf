//! Formulas that are built in Rust.

/// A shared subformula or term of up to this many nodes is copied to each use, and a larger one gets a name. A copy is
/// simplified together with what surrounds it, but makes the program up to this many times longer.
pub const LARGEST_COPY: usize = 64;
