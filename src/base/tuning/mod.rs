//! Every tuned number, with what it trades. None of them changes a verdict or a value; they only move work around.
//!
//! A unit of work is about one diagram node. Limits on the input are not tuning, and stand where they are enforced.

pub mod api;
pub mod arithmetic;
pub mod check;
pub mod derivative;
pub mod difftest;
pub mod guard;
pub mod logic;
pub mod regex;
pub mod schedule;
pub mod tree;
pub mod word;
