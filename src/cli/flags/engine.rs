//! `--strategy` and `--threads`.

use clap::{Args, ValueEnum};

use crate::base::error::{Error, ErrorKind};
use crate::solve;

/// How to solve. No choice here changes a verdict or a least example.
#[derive(Debug, Args)]
pub struct Engine {
    /// How much of the formula to turn into tables
    #[arg(long, value_enum, default_value_t)]
    pub strategy: Strategy,
    /// The most threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
    /// Follow one plan only, and not all of them side by side
    #[arg(long, value_enum)]
    pub plan: Option<Plan>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Plan {
    /// The rewritten formula, with searches beside it
    Rewritten,
    /// MONA's order of computation
    Written,
    /// As written, but rewritten wherever that is slow
    Mixed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Strategy {
    /// Tabulate what closes cheaply, and search meanwhile
    #[default]
    Auto,
    /// Derivatives only
    Lazy,
    /// Tabulate and minimise every subformula
    Eager,
    /// Translate into regular expressions: slow, and independent of the engine
    Regex,
}

impl Engine {
    pub fn options(&self) -> Result<solve::Options, Error> {
        let strategy = match self.strategy {
            Strategy::Auto => solve::Strategy::Auto,
            Strategy::Lazy => solve::Strategy::Lazy,
            Strategy::Eager => solve::Strategy::Eager,
            Strategy::Regex => {
                let message =
                    "--strategy regex only gives the verdict and examples of one MONA program or LTLf formula";
                return Err(Error::new(ErrorKind::Unsupported, message, None));
            }
        };
        let only_plan = self.plan.map(|plan| match plan {
            Plan::Rewritten => solve::OnlyPlan::Rewritten,
            Plan::Written => solve::OnlyPlan::Written,
            Plan::Mixed => solve::OnlyPlan::Mixed,
        });
        Ok(solve::Options { strategy, only_plan, threads: self.threads.unwrap_or(0), ..solve::Options::default() })
    }
}
