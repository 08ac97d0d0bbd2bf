//! The ways in which each generated program is solved. Together they reach every path of the policy.

use std::sync::Arc;
use std::time::Duration;

use super::generate::LAST_POSITION_HEADER;
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::Limits;
use crate::base::source::Sources;
use crate::front::mona::check::check;
use crate::front::mona::check::program::Program;
use crate::front::mona::translate::translate;
use crate::solve::{OnlyPlan, Options, Solution, Strategy, WantAutomaton, solve, solve_by_expressions};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setup {
    /// `None` is the route through regular expressions.
    pub strategy: Option<Strategy>,
    pub whole: WantAutomaton,
    pub only_plan: Option<OnlyPlan>,
    pub budget: Option<u64>,
    pub threads: usize,
}

/// Derivatives alone can need a tower of exponentials. A bound on memory ends such a run at the same point every time.
const LAZY_MEMORY: usize = 24 << 20;

impl Setup {
    /// What `monaco -w` does.
    pub const PLAIN: Setup = Setup {
        strategy: Some(Strategy::Auto),
        whole: WantAutomaton::Always,
        only_plan: None,
        budget: None,
        threads: 1,
    };
    pub const REGEX: Setup = Setup { strategy: None, whole: WantAutomaton::Never, ..Setup::PLAIN };

    /// The setups for the program with this index. The tiny budgets vary with it.
    pub fn all(index: u64) -> [Setup; 11] {
        use {Strategy::*, WantAutomaton::*};
        let tiny = |turn: u64| Some([1, 2, 5, 12, 30, 80, 200][((index + turn) % 7) as usize]);
        [
            (Auto, Always, None, 1, None),
            (Eager, Always, None, 1, None),
            (Lazy, Always, None, 1, None),
            (Lazy, Never, None, 1, None),
            (Auto, Always, tiny(0), 1, None),
            (Auto, Never, tiny(0), 1, None),
            (Auto, Never, tiny(3), 1, None),
            (Auto, [IfCheap, Always, Never][(index % 3) as usize], tiny(5), 2, None),
            (Auto, Always, None, 1, Some(OnlyPlan::Written)),
            (Auto, Always, tiny(1), 1, Some(OnlyPlan::Mixed)),
            (Auto, Never, tiny(2), 1, Some(OnlyPlan::Rewritten)),
        ]
        .map(|(strategy, whole, budget, threads, only_plan)| Setup {
            strategy: Some(strategy),
            whole,
            only_plan,
            budget,
            threads,
        })
    }

    /// The setups for a program over trees. The strategy, the tiny budgets and the one forced plan vary with its index.
    pub fn over_trees(index: u64) -> [Setup; 5] {
        let [plain, eager, _, _, tiny_whole, tiny, _, threaded, forced @ ..] = Setup::all(index / 4);
        let examples = Setup { whole: WantAutomaton::Never, ..plain };
        let turn = index as usize / 4;
        [plain, examples, [eager, tiny_whole, tiny][turn % 3], forced[turn / 3 % 3], threaded]
    }

    /// Whether some small programs are too costly for this setup.
    pub fn may_give_up(self) -> bool {
        matches!(self.strategy, None | Some(Strategy::Lazy))
    }

    /// Whether the error only says that the program is too costly for this setup, or has a form that it lacks.
    pub fn excuses(self, error: &Error) -> bool {
        match error.kind() {
            ErrorKind::Memory | ErrorKind::Timeout => self.may_give_up(),
            ErrorKind::Unsupported => self.strategy.is_none(),
            _ => false,
        }
    }

    pub fn solve(self, program: &Program, time: Option<Duration>, memory: usize) -> Result<Solution, Error> {
        let Setup { strategy, whole, only_plan, budget, threads } = self;
        let memory = if self.may_give_up() { memory.min(LAZY_MEMORY) } else { memory };
        let limits = Limits::new(time, Some(memory), Arc::default());
        let Some(strategy) = strategy else { return solve_by_expressions(program, &limits) };
        solve(
            translate(&Arc::new(program.clone()), &limits)?,
            &Options { strategy, whole, only_plan, budget, threads, ..Options::default() },
            &limits,
        )
    }
}

impl std::fmt::Display for Setup {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let aim = if self.whole == WantAutomaton::Always { "whole automaton" } else { "examples only" };
        let strategy = self.strategy.map_or("regex".to_owned(), |strategy| format!("{strategy:?}").to_lowercase());
        write!(formatter, "strategy {strategy}, {aim}")?;
        if let Some(plan) = self.only_plan {
            write!(formatter, ", only the {} plan", format!("{plan:?}").to_lowercase())?;
        }
        if let Some(budget) = self.budget {
            write!(formatter, ", budget {budget}")?;
        }
        if self.threads > 1 {
            write!(formatter, ", {} threads", self.threads)?;
        }
        Ok(())
    }
}

/// Checks a generated program, with `-m` if its header asks for it.
pub fn load(text: &str) -> Result<Program, Error> {
    let mut sources = Sources::default();
    let main = sources.add("random.mona", text.to_owned(), None);
    check(&mut sources, main, text.starts_with(LAST_POSITION_HEADER))
}
