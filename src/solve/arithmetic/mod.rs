//! Answers to the questions of an SMT-LIB script: satisfiability, models and values.

mod model;
mod responder;

pub use responder::Responder;
