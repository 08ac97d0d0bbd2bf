//! The ways in which each generated program is solved. Together they reach every path of the policy.

use std::sync::Arc;
use std::time::Duration;

use super::generate::LAST_POSITION_HEADER;
use crate::check::check;
use crate::check::tree::Program;
use crate::error::Fault;
use crate::limits::Watch;
use crate::solve::{Options, Solution, Stopped, Strategy, Whole, solve};
use crate::source::Sources;
use crate::translate::translate;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setup {
    pub strategy: Strategy,
    pub whole: Whole,
    pub budget: Option<u64>,
    pub threads: usize,
}

/// Derivatives alone can need a tower of exponentials. A bound on memory ends such a run at the same point every time.
const LAZY_MEMORY: usize = 24 << 20;

impl Setup {
    /// The setups for the program with this index. The tiny budgets vary with it.
    pub fn all(index: u64) -> [Setup; 8] {
        use {Strategy::*, Whole::*};
        let tiny = |turn: u64| Some([1, 2, 5, 12, 30, 80, 200][((index + turn) % 7) as usize]);
        [
            (Auto, Always, None, 1),
            (Eager, Always, None, 1),
            (Lazy, Always, None, 1),
            (Lazy, Never, None, 1),
            (Auto, Always, tiny(0), 1),
            (Auto, Never, tiny(0), 1),
            (Auto, Never, tiny(3), 1),
            (Auto, [IfCheap, Always, Never][(index % 3) as usize], tiny(5), 2),
        ]
        .map(|(strategy, whole, budget, threads)| Setup { strategy, whole, budget, threads })
    }

    pub fn solve(self, program: &Program, time: Option<Duration>, memory: usize) -> Result<Solution, Stopped> {
        let Setup { strategy, whole, budget, threads } = self;
        let memory = if strategy == Strategy::Lazy { memory.min(LAZY_MEMORY) } else { memory };
        let watch = Watch::new(time, Some(memory), Arc::default());
        solve(translate(program, &watch)?, &Options { strategy, whole, budget, threads, ..Options::default() }, &watch)
    }
}

impl std::fmt::Display for Setup {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let aim = if self.whole == Whole::Always { "whole automaton" } else { "examples only" };
        write!(formatter, "strategy {}, {aim}", format!("{:?}", self.strategy).to_lowercase())?;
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
pub fn load(text: &str) -> Result<Program, Fault> {
    let mut sources = Sources::default();
    let main = sources.add("random.mona", text.to_owned(), None);
    check(&mut sources, main, text.starts_with(LAST_POSITION_HEADER))
}
