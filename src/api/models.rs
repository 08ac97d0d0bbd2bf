//! All the satisfying assignments of a program, as an iterator.

use super::outcome::Example;
use super::program::Program;
use super::solver::Solver;
use crate::base::error::Error;
use crate::solve::models;

/// The iterator of [`Solver::models`]. It ends after the last model, or after an error.
#[must_use]
pub struct Models {
    solver: Solver,
    program: Program,
    search: models::Models,
    is_over: bool,
}

impl Solver {
    /// The assignments that satisfy the main formula: shortest first, each once, and each found only when it is asked
    /// for. Under an M2L header and in LTLf, the string or the tree is part of an assignment.
    /// The limits apply to each step.
    ///
    /// ```
    /// use monaco::{Program, Solver};
    ///
    /// let mut sets = Vec::new();
    /// for model in Solver::new().models(&Program::parse("var2 A; A sub {0, 2};")?) {
    ///     sets.push(model?.value("A").unwrap().to_string());
    /// }
    /// assert_eq!(sets, ["{}", "{0}", "{2}", "{0,2}"]);
    /// # Ok::<(), monaco::Error>(())
    /// ```
    pub fn models(&self, program: &Program) -> Models {
        Models { solver: self.clone(), program: program.clone(), search: Default::default(), is_over: false }
    }
}

impl Models {
    /// Goes on under another solver's limits. After an error, the next step seeks the model that was missed.
    pub fn resume_with(&mut self, solver: &Solver) {
        (self.solver, self.is_over) = (solver.clone(), false);
    }

    fn step(&mut self) -> Result<Option<Example>, Error> {
        let Models { solver, program, search, .. } = self;
        let model = search.next(&program.input, &solver.options, &solver.limits(program)?);
        Ok(model.map_err(|error| solver.error(error, &program.sources))?.map(Example::from_assignment))
    }
}

impl Iterator for Models {
    type Item = Result<Example, Error>;

    fn next(&mut self) -> Option<Result<Example, Error>> {
        let next = if self.is_over { None } else { self.step().transpose() };
        self.is_over = !matches!(next, Some(Ok(_)));
        next
    }
}
