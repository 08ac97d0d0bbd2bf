//! The command line: the only part of the crate that prints or exits. It is public for the binaries alone.
//!
//! A command is a function from its flags and a `Session` to an exit status or an `Error`. One that solves anything
//! flattens `flags::LimitFlags` into its own flags and calls `Session::start`.

mod abort;
mod allocator;
mod arguments;
mod backstop;
mod batch;
mod check;
mod decide;
mod difftest;
mod dispatch;
mod equiv;
mod flags;
mod hints;
mod huge_pages;
mod models;
mod operand;
mod progress;
mod question;
mod regex;
mod reply;
mod resident;
mod session;
mod smtlib;
mod trace;
mod trees;
mod workers;

pub use allocator::Allocator;
pub use dispatch::main;
