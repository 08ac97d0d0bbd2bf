//! From a problem to its answers: what every front end calls.

pub mod arithmetic;
pub mod assignment;
pub mod compare;
pub mod diagnosis;
mod distinguish;
mod distinguish_trees;
mod draft;
#[cfg(any(feature = "cli", test))]
mod expressions;
pub mod legend;
pub mod models;
mod solution;
mod stages;
pub mod tree_value;
mod trees;
pub mod value;
mod words;

#[cfg(any(feature = "cli", test))]
pub use expressions::solve_by_expressions;
pub use solution::{Answer, Solution, TreeAnswer, TreeSolution};
pub use stages::{Posing, problem_of};
pub use words::solve;

pub use crate::schedule::options::{OnlyPlan, Options, Strategy, WantAutomaton};
pub use crate::schedule::statistics::Statistics;
