//! The formula DAG that every front end produces, and its rewrites.
//!
//! Formulas are two-valued and hash-consed up to renaming. A *shape* numbers its free variables from 0 in track
//! order, and a [`Formula`] is a shape with the variables that fill it. So subformulas that differ only by a renaming
//! that keeps the order of their variables are rewritten and tabulated once.
//!
//! A formula says nothing of words in which a free first-order variable has an empty track: whoever binds the
//! variable excludes them.

mod atom;
mod connective;
mod dump;
mod formula;
mod problem;
mod relations;
mod replacement;
mod rewrite;
mod store;
mod substitute;
mod traits;
mod tree_atom;
mod tree_fill;
mod tree_term;
mod vars;
mod written;

pub use atom::{Atom, Linear, Position, Relation};
pub use formula::{Block, Formula, Kind, Reach};
pub use problem::{Claim, Export, Problem, Start};
pub use replacement::Replacement;
pub use store::Logic;
pub use tree_term::Term;
pub use vars::{Var, Vars, rank, union};
