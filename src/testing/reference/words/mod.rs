//! The reference solver over words.

mod machine;
mod relations;
mod terms;

pub use machine::Machine;

use super::claims::{self, Machines};
use crate::front::mona::check::program::Program;

pub fn meaning(program: &Program) -> Machines<Machine> {
    claims::meaning(program, Machine::constant(true))
}
