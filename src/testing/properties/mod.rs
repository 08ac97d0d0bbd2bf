//! Seeded property tests: the engine against the [reference solver](crate::testing::reference), and the laws that
//! it rests on.
//!
//! `MONACO_CASES=20 cargo test properties` runs twenty times as many programs.

mod agreement;
mod harness;
mod laws;
mod trees;

pub use harness::{ensure, for_programs};
