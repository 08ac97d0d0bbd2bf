//! What a caller may ask of the scheduler.

/// How much the solver tabulates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Tabulate what closes cheaply, and search from the root meanwhile.
    #[default]
    Auto,
    /// Tabulate nothing: derivatives only.
    Lazy,
    /// Tabulate and minimise every subformula.
    Eager,
}

/// When to build the whole minimal automaton. With it, examples have all their `X` marks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum WantAutomaton {
    /// Not unless the answer needs it.
    Never,
    /// Within a small, fixed amount of work.
    #[default]
    IfCheap,
    /// Within a generous, fixed amount of work.
    IfFeasible,
    Always,
}

/// One of the alternative plans, to be followed on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnlyPlan {
    /// The rewritten formula, with the shortcuts.
    Rewritten,
    /// MONA's order of computation.
    Written,
    /// The written formula, with the rewritten form of any goal on which that is slow.
    Mixed,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub strategy: Strategy,
    pub whole: WantAutomaton,
    /// A formula that meets a limit does not cost the others their answers.
    pub keeps_going: bool,
    /// `None` runs all plans side by side.
    pub only_plan: Option<OnlyPlan>,
    /// Zero means all cores.
    pub threads: usize,
    /// Replaces the work after which a task is paused, and scales the other thresholds with it, so that small
    /// programs reach the paths of large ones.
    pub budget: Option<u64>,
    /// List each finished tabulation, and what each subformula cost.
    pub record_steps: bool,
    /// Keep each step's table.
    pub record_tables: bool,
}
