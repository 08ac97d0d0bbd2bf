//! Why a claim does not hold, or holds only vacuously. Every step is a further question to the solver, under limits
//! of its own: when one is met, what has been found so far still stands.

mod conflict;
mod probe;
mod reason;
mod why;

use std::sync::Arc;

use super::assignment::Examples;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::front::input::{Input, Language};
use crate::front::mona::check::program::ExprId;
use crate::schedule::options::Options;
pub use conflict::{Conjunct, Role};
pub use reason::{Binding, Ground, Reason};

#[derive(Default)]
pub struct Diagnosis {
    /// If no assignment satisfies the claim: conjuncts that conflict, none of which can be left out.
    pub conflict: Vec<Conjunct>,
    /// Why the counter-example falsifies the claim.
    pub reasons: Vec<Reason>,
    /// The limit that cut the search short. The conflict then may not be minimal, and the reasons may stop early.
    pub stopped: Option<Error>,
}

impl Diagnosis {
    /// Explains the examples of one claim, which is the conjunction of these formulas of the input.
    pub fn of(
        input: &Input,
        claim: &[ExprId],
        examples: &Examples,
        options: &Options,
        limits: &Arc<Limits>,
    ) -> Diagnosis {
        let (program, mut diagnosis) = (&*input.program, Diagnosis::default());
        if matches!(input.language, Language::Smtlib | Language::Automaton) {
            return diagnosis;
        }
        let is_temporal = input.language != Language::Mona;
        let mut suspects = claim.to_vec();
        if examples.satisfying.is_none() {
            let is_vacuous = examples.counter.is_none();
            let mut search = conflict::Search::new(program, claim, is_vacuous, is_temporal);
            diagnosis.stopped = search.shrink(options, limits).err();
            // A counter-example need not break any given conjunct of a conflict, but it does break a lone one.
            if let [only] = search.claimed()[..] {
                suspects = vec![only];
            }
            diagnosis.conflict = search.into_conflict();
        }
        if let Some(example) =
            examples.counter.as_ref().filter(|_| diagnosis.stopped.is_none() && diagnosis.needs_example())
        {
            let probe = probe::Probe::new(program, example, options, limits);
            (diagnosis.reasons, diagnosis.stopped) = why::explain(program, probe, &suspects, is_temporal);
        }
        diagnosis
    }

    /// Where the claim's own conjuncts contradict each other, no one assignment shows that.
    pub fn needs_example(&self) -> bool {
        self.conflict.iter().filter(|conjunct| conjunct.role == Role::Claim).count() < 2
    }
}
