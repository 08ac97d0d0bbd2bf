//! SMT-LIB 2 scripts in the logic LIA: Presburger arithmetic over the integers.
//!
//! Terms become exact [`formula`]s, [`eliminate`] removes the variables that need no track, and [`lower`] hands the rest
//! to the engine, where each constraint is a base formula with derivatives of its own.

mod compound;
mod eliminate;
mod formula;
mod lower;
mod model;
mod script;
mod sexpr;
mod sum;
mod term;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use script::Script;
pub use sexpr::Reader;

use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::logic::Problem;
use crate::solve::Options;

/// The assertions in force at the end of a script, as one formula over its constants. With `naturals`, a constant is a
/// natural number, whose bits are a set.
pub fn problem(text: &str, file: u32, naturals: bool, limits: &Arc<Limits>) -> Result<Problem, Error> {
    let (mut reader, mut script) = (Reader::new(file), Script::new(Options::default(), limits));
    reader.text.push_str(text);
    script.answers = false;
    while !script.has_exited {
        let Some(command) = reader.command() else {
            reader.finish()?;
            break;
        };
        script.run(&reader, command)?;
    }
    script.problem(&reader, naturals)
}
