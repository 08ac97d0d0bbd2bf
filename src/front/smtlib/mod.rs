//! SMT-LIB 2 scripts in the logic LIA: Presburger arithmetic over the integers.
//!
//! Terms become exact [`formula`]s, [`eliminate`] removes the variables that need no track, and [`lower`] hands the rest
//! to the engine, where each constraint is a base formula with derivatives of its own. A question such as
//! `check-sat` is handed up to the caller, who has a solver.

mod commands;
mod compound;
mod eliminate;
mod formula;
mod lower;
mod options;
mod script;
mod sexpr;
mod substitute;
mod sum;
mod term;

pub use commands::asks_for_verdict;
pub use formula::{Compound, Formulas, Node, Ref, Sort, Test};
pub use script::{Assertion, Question, Reply, Script, problem};
pub use sexpr::{Id, Reader};
pub use sum::Sum;
