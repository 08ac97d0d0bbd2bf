//! MONA's language, in three passes: `syntax` parses, `check` resolves names and sorts, and `translate` gives formulas.

pub mod check;
pub mod syntax;
pub mod translate;
