//! Programs that import what they export: each such automaton is built first, and stands in for its file.

use std::collections::hash_map::Entry;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::words::solve;
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::{Limits, Meter};
use crate::front::input::Input;
use crate::front::mona::check::Imported;
use crate::front::mona::check::program::{Expr, ExprId, Program, Reimport};
use crate::front::mona::translate::translate;
use crate::logic::Problem;
use crate::schedule::options::Options;

/// How an input becomes a problem.
#[derive(Clone, Copy, Default)]
pub struct Posing {
    /// SMT-LIB's integer constants are natural numbers, and so sets of bits.
    pub naturals: bool,
    /// MONA's `-u`: an exported automaton rejects where it would be don't-care.
    pub unrestricted: bool,
}

/// The problem that an input poses. No file is read or written.
pub fn problem_of(input: &Input, posing: Posing, options: &Options, limits: &Arc<Limits>) -> Result<Problem, Error> {
    if input.program.reimports.is_empty() {
        return input.problem(posing.naturals, limits);
    }
    let (mut program, mut built) = (Program::clone(&input.program), FxHashMap::<ExprId, Imported>::default());
    for Reimport { at, import, export } in std::mem::take(&mut program.reimports) {
        if let Entry::Vacant(place) = built.entry(export) {
            place.insert(exported(&program, export, posing, options, limits)?);
        }
        program.expressions[at.0 as usize].0 = import.formula(built[&export].clone(), &program)?;
    }
    translate(&Arc::new(program), limits)
}

/// The automaton of one `export`, whose own imports are all in place.
fn exported(
    program: &Program,
    export: ExprId,
    posing: Posing,
    options: &Options,
    limits: &Arc<Limits>,
) -> Result<Imported, Error> {
    // A name that no program can write sets it apart from the other exports to its file.
    let (mut program, own_name) = (program.clone(), PathBuf::from("\""));
    if let Expr::Export(path, _) = &mut program.expressions[export.0 as usize].0 {
        path.clone_from(&own_name);
    }
    let place = program.span(export);
    let mut problem = translate(&Arc::new(program), limits)?;
    problem.claims.clear();
    problem.exports.retain(|export| export.path == own_name);
    let (mut solution, meter) = (solve(problem, options, limits)?, &mut Meter::new(limits));
    if let Some((_, automaton)) = solution.exports.pop() {
        Ok(Imported::Words(Arc::new(if posing.unrestricted { automaton.unrestricted(meter)? } else { automaton })))
    } else if let Some((_, automaton)) = solution.trees.and_then(|mut trees| trees.exports.pop()) {
        Ok(Imported::Trees(Arc::new(if posing.unrestricted { automaton.unrestricted(meter)? } else { automaton })))
    } else {
        Err(Error::new(ErrorKind::Meaning, "this export is imported later, but it is never carried out", place))
    }
}
