//! A solver for WS1S, M2L-Str, WS2S and M2L-Tree, the logics of MONA, and for LTL on finite traces.
//!
//! Read a [`Program`] or build one from a [`Formula`], and give it to a [`Solver`]:
//!
//! ```
//! use monaco::{Program, Solver, Value, Verdict};
//!
//! let program = Program::parse("var1 x; var2 A; x in A & x + 2 in A & 0 notin A;")?;
//! let outcome = Solver::new().solve(&program)?;
//! assert_eq!(outcome.verdict(), Verdict::Satisfiable);
//!
//! let example = outcome.answer().satisfying_example().unwrap();
//! assert_eq!(example.value("x"), Some(&Value::Position(1)));
//! assert_eq!(example.value("A"), Some(&Value::Set(vec![1, 3])));
//! # Ok::<(), monaco::Error>(())
//! ```
//!
//! A formula's [`Automaton`] has guarded transitions:
//!
//! ```
//! use monaco::{Language, Mark, Reader, Solver};
//!
//! let program = Reader::new().language(Language::Ltlf).parse("a U b")?;
//! let automaton = Solver::new().automaton(&program)?;
//!
//! // The first letter holds the Booleans, and LTLf has none.
//! let start = automaton.step(0, &[]);
//! let transitions = automaton.transitions(start);
//! let edges: Vec<_> = transitions.iter().map(|edge| (edge.guard.to_string(), automaton.mark(edge.target))).collect();
//! assert_eq!(edges, [("!a & !b".into(), Mark::Reject), ("b".into(), Mark::Accept), ("a & !b".into(), Mark::Reject)]);
//! # Ok::<(), monaco::Error>(())
//! ```
//!
//! The library never prints or exits and has no global state, so solvers can run on many threads at once. The
//! default feature `cli` builds the `monaco` program; set `default-features = false` to leave it and clap out.

#![warn(missing_docs)]
// Only the command line calls some of the lower layers' functions. The default build finds code that nothing calls.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod base;
mod bdd;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod derivative;
#[cfg(any(feature = "cli", test))]
mod difftest;
mod front;
mod logic;
#[cfg(any(feature = "cli", test))]
mod regex;
mod report;
mod schedule;
mod search;
mod solve;
#[cfg(test)]
mod testing;
mod tree;
mod word;

pub use api::{
    Answer, Canceller, Difference, Example, Formula, Outcome, Position, Program, Reader, Set, Solver, TreeAutomaton,
};
pub use api::{Header, Models, Variable};
pub use base::error::{Error, ErrorKind};
pub use base::sorts::{Mark, Order, Track};
pub use base::source::Location;
pub use front::input::Language;
pub use front::ltlf::{Dialect, Next, Note};
pub use solve::Strategy;
pub use solve::tree_value::{Node, Term};
pub use solve::value::{Value, Verdict};
pub use word::Automaton;
pub use word::guard::{Guard, Transition};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
