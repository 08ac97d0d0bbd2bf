//! The reference solver over words.

mod machine;
mod relations;
mod terms;

pub use machine::Machine;

use super::claims::{self, Meaning};
use crate::front::mona::check::program::Program;

pub fn meaning(program: &Program) -> Meaning<Machine> {
    claims::meaning(program, Machine::constant(true))
}
