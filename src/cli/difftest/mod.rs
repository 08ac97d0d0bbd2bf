//! `monaco difftest`: its flags, and a report for each of its three ways to compare.

mod files;
mod flags;
mod random;
mod run;
mod slowdowns;
mod text;

pub use flags::Difftest;
pub use run::run;
