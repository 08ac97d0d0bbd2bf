//! Regular expressions as further instances of the search loop: matching, equivalence and inclusion by four
//! constructions (Nipkow and Traytel), and formulas through expressions with projection.
//!
//! An expression stands for the whole words that it matches. All constructions give the same least word.

mod alphabet;
mod cancel;
mod decide;
mod derivatives;
mod derive;
pub mod formula;
mod machine;
mod marked;
mod parse;
mod race;
mod terms;

pub use decide::{Difference, Method, distinguish, matches};
