//! Answers to the questions of an SMT-LIB script: satisfiability, models and values.

mod automata;
mod decide;
mod mend;
mod model;
mod responder;
mod search;

pub use responder::Responder;
