//! Shortcuts: ways round a paused tabulation, by derivatives.
//!
//! A shortcut starts from the goals as they stand, with whatever tables there are. If it overruns its budget it is
//! dropped, and later tried again with a larger one and with the tables that have arrived meanwhile.

use rustc_hash::FxHashMap;

use super::claim::Claim;
use super::goal::{GoalId, Goals, Plan, Progress, Use};
use super::planner::Planner;
use super::tables::{Exploration, Tables};
use super::task::BoxedTask;
use super::view::Table;
use crate::base::levers::Lever;
use crate::base::limits::{Meter, Stop};
use crate::base::tuning::schedule::{DEEPENING_HANDICAP, DEEPENING_PER_VARIABLE, SHORTCUT_GROWTH};
use crate::logic::{Reach, Var};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shortcut {
    /// A conjunction's table from its derivatives, where the tabulated operands keep the others small.
    Closure(GoalId),
    /// Any input that satisfies the body of a closed quantifier.
    Witness(GoalId),
    /// The claim's least input that is accepted, or that is rejected.
    Example { accepted: bool },
    /// The same by iterative deepening.
    ShortExample { accepted: bool },
    /// The same for a temporal claim, by the derivatives of its temporal form.
    Progression { accepted: bool },
    /// The same by unrolling that form into clauses, which takes the place of deepening.
    Unrolling { accepted: bool },
    /// The least input on which the claim's two sides differ, by a bisimulation between them.
    Comparison,
}

impl Shortcut {
    pub fn goal(self) -> Option<GoalId> {
        match self {
            Shortcut::Closure(goal) | Shortcut::Witness(goal) => Some(goal),
            _ => None,
        }
    }

    pub fn lever(self) -> Lever {
        match self {
            Shortcut::Closure(_) => Lever::Closure,
            Shortcut::Witness(_) => Lever::SearchedWitness,
            Shortcut::Example { .. } => Lever::Search,
            Shortcut::ShortExample { .. } => Lever::Deepening,
            Shortcut::Progression { .. } => Lever::Progression,
            Shortcut::Unrolling { .. } => Lever::Unrolling,
            Shortcut::Comparison => Lever::Comparison,
        }
    }

    fn exploration(self) -> Exploration {
        match self {
            Shortcut::Closure(_) => Exploration::Closure,
            Shortcut::Witness(_) | Shortcut::Example { .. } | Shortcut::Progression { .. } | Shortcut::Comparison => {
                Exploration::Search
            }
            Shortcut::ShortExample { .. } | Shortcut::Unrolling { .. } => Exploration::Deepening,
        }
    }

    /// The searches for one of a claim's examples.
    pub fn searches<T: Table>(claim: &Claim<T>, accepted: bool) -> impl Iterator<Item = Shortcut> {
        let breadth_first = if claim.sides.is_some() { Shortcut::Comparison } else { Shortcut::Example { accepted } };
        let temporal = claim.temporal.as_ref().and_then(Option::as_ref);
        let short =
            if temporal.is_some() { Shortcut::Unrolling { accepted } } else { Shortcut::ShortExample { accepted } };
        let progression = temporal.filter(|it| it.looks_only_ahead()).map(|_| Shortcut::Progression { accepted });
        progression.into_iter().chain([breadth_first, short])
    }

    /// The way round a goal that is waiting for its operands, if there is one.
    pub fn around<T: Table>(goals: &Goals<T>, id: GoalId) -> Option<Shortcut> {
        let goal = Some(&goals[id]).filter(|goal| matches!(goal.progress, Progress::Idle))?;
        match &goal.plan {
            Plan::Exists(block, _) if goal.arity == 0 && block.reach == Reach::Unbounded && !goal.padding_sensitive => {
                Some(Shortcut::Witness(id))
            }
            Plan::And { pool, .. } if goal.plan.operands().count() + pool.len() > 1 => Some(Shortcut::Closure(id)),
            _ => None,
        }
    }

    /// Sets up the task. The meter holds its budget.
    pub fn start<K: Tables>(
        self,
        tables: &K,
        planner: &mut Planner<K::Table>,
        claim: &Claim<K::Table>,
        meter: Meter,
    ) -> Result<BoxedTask<K::Table>, Stop> {
        let conjuncts = match self {
            // Deepening wants small operands, and tables only make atoms larger.
            Shortcut::ShortExample { accepted } if claim.question.is_quantifier_free() => {
                let mut untabulated = Planner::new(planner.logic);
                let conjuncts = claim.question.conjuncts(&mut untabulated, accepted);
                return tables.explore(&untabulated.goals, &conjuncts, self.exploration(), meter);
            }
            Shortcut::Example { accepted } | Shortcut::ShortExample { accepted } => {
                vec![claim.defined.clone(), claim.accepted.clone().negated_if(!accepted)]
            }
            Shortcut::Progression { accepted } | Shortcut::Unrolling { accepted } => {
                let temporal = claim.temporal.clone().flatten().expect("only a temporal claim is offered these");
                return tables.explore_temporal(temporal, accepted, self.exploration(), meter);
            }
            Shortcut::Comparison => {
                let sides = claim.sides.as_ref().expect("only a claim with sides is offered a comparison");
                return tables.compare(&planner.goals, &claim.defined, sides, meter);
            }
            Shortcut::Witness(goal) => planner.goals[goal].plan.operands().cloned().collect(),
            Shortcut::Closure(goal) => {
                vec![Use { goal, vars: (0..planner.goals[goal].arity as Var).collect(), negated: false }]
            }
        };
        tables.explore(&planner.goals, &conjuncts, self.exploration(), meter)
    }
}

/// A shortcut that could start now.
#[derive(Clone, Copy)]
pub struct Offer {
    pub shortcut: Shortcut,
    pub budget: u64,
    /// It is to start at once, without waiting for its lane's share to cover it.
    pub is_urgent: bool,
}

/// The budget of each shortcut's next try.
pub struct Budgets {
    /// `None` while it runs, or if it ran out of memory.
    next: FxHashMap<Shortcut, Option<u64>>,
    first: u64,
    /// Whether the first deepening gets more for a claim with many variables.
    scales_with_width: bool,
}

impl Budgets {
    pub fn new(first: u64, scales_with_width: bool) -> Budgets {
        Budgets { next: FxHashMap::default(), first, scales_with_width }
    }

    pub fn forget_examples(&mut self) {
        self.next.retain(|shortcut, _| shortcut.goal().is_some());
    }

    /// The cheapest candidate. Searches from the root get as much as all the others together.
    pub fn choose<K: Tables>(
        &self,
        tables: &K,
        candidates: impl Iterator<Item = Shortcut>,
        width: usize,
    ) -> Option<Offer> {
        let offer = |shortcut: Shortcut| {
            let is_wide = self.scales_with_width && shortcut.exploration() == Exploration::Deepening;
            let first = self.first.max(if is_wide { DEEPENING_PER_VARIABLE * width as u64 } else { 0 });
            let known = self.next.get(&shortcut).copied();
            Some(Offer {
                shortcut,
                budget: known.unwrap_or(Some(first))?,
                is_urgent: known.is_none() && first > self.first,
            })
        };
        let offers: Vec<_> = candidates.filter(|it| tables.explores(it.exploration())).filter_map(offer).collect();
        offers.iter().copied().min_by_key(|offer| match offer.shortcut {
            _ if offer.is_urgent => 0,
            Shortcut::Example { .. } | Shortcut::Comparison => offer.budget,
            Shortcut::Progression { .. } | Shortcut::Unrolling { .. } => offer.budget,
            Shortcut::ShortExample { .. } => offer.budget.saturating_mul(DEEPENING_HANDICAP),
            _ => offer.budget.saturating_mul(offers.len() as u64),
        })
    }

    pub fn note_started(&mut self, shortcut: Shortcut) {
        self.next.insert(shortcut, None);
    }

    pub fn note_overrun(&mut self, shortcut: Shortcut, budget: u64) {
        self.next.insert(shortcut, budget.max(1).checked_mul(SHORTCUT_GROWTH));
    }
}
