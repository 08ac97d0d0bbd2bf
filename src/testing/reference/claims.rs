//! From a whole program to the machines of its claims and exports.

use super::values::Track;
use super::walk::{Solver, Theory};
use crate::front::mona::check::program::Program;

/// What a program means. Global variable `i`, not counting the `allpos` or `lastpos` one, is on track `i`.
pub struct Machines<M> {
    /// The main formula, then each `verify`.
    pub claims: Vec<M>,
    pub exports: Vec<M>,
}

/// `truth` is the machine that accepts everything.
pub fn meaning<M: Theory>(program: &Program, truth: M) -> Machines<M> {
    let (mut solver, scope, restrictions) = Solver::with_globals(program, truth);
    let context = solver.conjunction(&program.assertions, &scope).restricted().and(&restrictions);
    let anchor = program.anchor.map(|anchor| {
        let track = program.globals.iter().position(|&id| id == anchor).expect("the anchor is a global");
        (track as Track, program.variable(anchor).order)
    });
    let anchored = |machine: M| anchor.map_or(machine.clone(), |(track, order)| machine.anchored(track, order));
    let verifications = program.verifications.iter().map(|(_, formula)| std::slice::from_ref(formula));
    let claims = [&program.formulas[..]].into_iter().chain(verifications);
    let claims = claims.map(|formulas| anchored(solver.conjunction(formulas, &scope).and(&context))).collect();
    for &execution in &program.executions {
        solver.formula(execution, &scope);
    }
    Machines { claims, exports: solver.exports.into_iter().map(anchored).collect() }
}
