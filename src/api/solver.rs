//! Solving under limits.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::outcome::{Answer, Difference, Example, Outcome};
use super::program::Program;
use super::trees::TreeAutomaton;
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::Limits;
use crate::base::machine;
use crate::base::source::Sources;
use crate::logic::Problem;
use crate::report::titles;
use crate::solve::compare::Pair;
use crate::solve::legend::Legend;
use crate::solve::{self, Options, Posing, Solution, Strategy, WantAutomaton};
use crate::word::{Automaton, guard};

/// Decides programs. It holds only settings, so one solver can serve many threads.
///
/// The limits apply to each call on its own. By default there are none.
///
/// ```
/// use std::time::Duration;
/// use monaco::{ErrorKind, Program, Solver};
///
/// // An automaton for this has to remember the last 40 positions.
/// let program = Program::parse("var2 A, B; A = B + 40;")?;
/// let solver = Solver::new().timeout(Duration::from_secs(60)).memory(4 << 20);
/// assert_eq!(solver.automaton(&program).unwrap_err().kind(), ErrorKind::Memory);
/// # Ok::<(), monaco::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Solver {
    timeout: Option<Duration>,
    memory: Option<usize>,
    canceller: Canceller,
    pub(super) options: Options,
}

/// Stops the solvers that were given it, from any thread. Its clones share one flag, which stays set.
///
/// ```
/// use monaco::{Canceller, ErrorKind, Program, Solver};
///
/// let program = Program::parse("var2 A, B; A = B + 40;")?;
/// let canceller = Canceller::new();
/// let solver = Solver::new().cancelled_by(&canceller);
/// let run = std::thread::spawn(move || solver.automaton(&program));
/// canceller.cancel();
/// assert_eq!(run.join().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), monaco::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Canceller(Arc<AtomicBool>);

impl Canceller {
    /// A canceller that has not fired.
    pub fn new() -> Canceller {
        Canceller::default()
    }

    /// Makes the running calls and all later ones fail with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }
}

impl Solver {
    /// A solver with no limits, which uses all cores.
    pub fn new() -> Solver {
        Solver::default()
    }

    /// Stops a call after this long.
    pub fn timeout(self, timeout: Duration) -> Solver {
        Solver { timeout: Some(timeout), ..self }
    }

    /// Stops a call whose automata and search tables outgrow this many bytes.
    pub fn memory(self, bytes: usize) -> Solver {
        Solver { memory: Some(bytes), ..self }
    }

    /// Stops a call before it takes more memory than the machine can spare now, where the
    /// system tells. The tables get half of it, as they are not all that a call allocates.
    pub fn spare_memory(self) -> Solver {
        let bytes = machine::spare_memory().and_then(|bytes| usize::try_from(bytes / 2).ok());
        Solver { memory: bytes.or(self.memory), ..self }
    }

    /// Lets the canceller stop this solver's calls.
    pub fn cancelled_by(self, canceller: &Canceller) -> Solver {
        Solver { canceller: canceller.clone(), ..self }
    }

    /// Sets how much is tabulated. No strategy changes an answer.
    pub fn strategy(self, strategy: Strategy) -> Solver {
        Solver { options: Options { strategy, ..self.options }, ..self }
    }

    /// Sets the most threads that one call uses; 0 is all cores. The number changes no answer.
    pub fn threads(self, threads: usize) -> Solver {
        Solver { options: Options { threads, ..self.options }, ..self }
    }

    /// Decides the main formula and each `verify`. This is often far cheaper than building the automaton.
    pub fn solve(&self, program: &Program) -> Result<Outcome, Error> {
        let (problem, limits) = self.start(program)?;
        let solution = solve::solve(problem, &Options { whole: WantAutomaton::Never, ..self.options.clone() }, &limits);
        let solution = solution.map_err(|error| self.error(error, &program.sources))?;
        let mut answers: Vec<_> = solution.answers.iter().map(|answer| Answer::new(&solution.tracks, answer)).collect();
        let mut tree_exports = Vec::new();
        if let Some(trees) = solution.trees {
            let legend = Arc::new(Legend::new(&trees.guide, &solution.tracks, &[&program.input.program]));
            answers = trees
                .answers
                .into_iter()
                .map(|answer| Answer::over_trees(&legend, answer))
                .collect::<Result<_, _>>()?;
            tree_exports.extend(trees.exports.into_iter().map(|(path, automaton)| (path, TreeAutomaton(automaton))));
        }
        let main = answers.remove(0);
        let verifications = titles(&program.input.program).into_iter().zip(answers).collect();
        Ok(Outcome { main, verifications, exports: solution.exports, tree_exports })
    }

    /// Builds the main formula's minimal automaton, with the state numbers of `monaco -w`. A program in tree mode needs
    /// [`Solver::tree_automaton`] instead.
    pub fn automaton(&self, program: &Program) -> Result<Automaton, Error> {
        if program.input.program.trees.is_some() {
            let message = "this program is in tree mode, so its automaton reads no words: ask for its `tree_automaton`";
            return Err(Error::new(ErrorKind::Unsupported, message, None));
        }
        let (problem, limits) = self.start(program)?;
        guard::check_tracks(&problem.tracks).map_err(|error| error.within(&program.sources))?;
        let mut solution = self.main_automaton(program, problem, &limits)?;
        let automaton = solution.answers.swap_remove(0).automaton.expect("it is always built when asked for");
        Ok(Automaton { reads_traces: program.input.temporal.is_some(), ..automaton })
    }

    /// Builds the main formula's minimal automaton, for a program in tree mode.
    pub fn tree_automaton(&self, program: &Program) -> Result<TreeAutomaton, Error> {
        if program.input.program.trees.is_none() {
            let message = "this program is not in tree mode, so its automaton reads no trees: ask for its `automaton`";
            return Err(Error::new(ErrorKind::Unsupported, message, None));
        }
        let (problem, limits) = self.start(program)?;
        let trees = self.main_automaton(program, problem, &limits)?.trees;
        let automaton = trees.and_then(|mut trees| trees.answers.swap_remove(0).automaton);
        Ok(TreeAutomaton(automaton.expect("it is always built when asked for")))
    }

    /// Solves the main formula alone, and builds its automaton.
    fn main_automaton(&self, program: &Program, mut problem: Problem, limits: &Arc<Limits>) -> Result<Solution, Error> {
        problem.claims.truncate(1);
        problem.exports.clear();
        let options = Options { whole: WantAutomaton::Always, ..self.options.clone() };
        solve::solve(problem, &options, limits).map_err(|error| self.error(error, &program.sources))
    }

    /// Finds a shortest assignment on which two programs' main formulas disagree, or `None` if they mean the same.
    /// Variables are matched by name.
    ///
    /// ```
    /// use monaco::{Mark, Program, Solver};
    ///
    /// let less = Program::parse("var1 x, y; x < y;")?;
    /// assert_eq!(Solver::new().difference(&less, &Program::parse("var1 y, x; x + 1 <= y;")?)?, None);
    ///
    /// let difference = Solver::new().difference(&less, &Program::parse("var1 x, y; x <= y;")?)?.unwrap();
    /// assert_eq!(difference.example.value("x"), difference.example.value("y"));
    /// assert_eq!((difference.left, difference.right), (Mark::Reject, Mark::Accept));
    /// # Ok::<(), monaco::Error>(())
    /// ```
    pub fn difference(&self, left: &Program, right: &Program) -> Result<Option<Difference>, Error> {
        self.distinguish(left, right, false)
    }

    /// Finds a shortest assignment that the left program accepts and the right one does not, or `None` if the left
    /// implies the right.
    pub fn excess(&self, left: &Program, right: &Program) -> Result<Option<Difference>, Error> {
        self.distinguish(left, right, true)
    }

    fn distinguish(&self, left: &Program, right: &Program, implies: bool) -> Result<Option<Difference>, Error> {
        let limits = self.limits(left)?;
        // Both programs number their files from 0, so a place could be in either.
        let unplaced = |error: Error| self.error(error.unplaced(), &Sources::default());
        let pair = Pair::new([&left.input, &right.input], &self.options, &limits).map_err(unplaced)?;
        let difference = pair.distinguish(implies, &self.options, &limits).map_err(unplaced)?;
        Ok(difference.map(|solve::compare::Difference { example, marks: [left, right], .. }| Difference {
            example: Example::from_assignment(example),
            left,
            right,
        }))
    }

    pub(super) fn limits(&self, program: &Program) -> Result<Arc<Limits>, Error> {
        let limits = Limits::new(self.timeout, self.memory, self.canceller.0.clone());
        limits.check().map(|()| limits).map_err(|stop| self.error(stop, &program.sources))
    }

    fn start(&self, program: &Program) -> Result<(Problem, Arc<Limits>), Error> {
        let limits = self.limits(program)?;
        let problem = solve::problem_of(&program.input, Posing::default(), &self.options, &limits);
        let problem = problem.map_err(|error| self.error(error, &program.sources))?;
        Ok((problem, limits))
    }

    pub(super) fn error(&self, error: impl Into<Error>, sources: &Sources) -> Error {
        let memory = format!("memory limit of {} bytes", self.memory.unwrap_or(usize::MAX));
        error.into().naming_limits(self.timeout, &memory).within(sources)
    }
}
