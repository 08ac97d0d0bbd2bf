//! The general rules that make the solver fast, and a count of how often each was applied.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lever {
    /// Bounds or bits of one variable became one atom.
    MergedConstants,
    /// `ex x: x = t & φ` became `φ[t/x]`.
    OnePointRule,
    /// A quantifier moved past a conjunct.
    BucketElimination,
    /// A quantifier was split over a disjunction.
    Distribution,
    /// An empty set or a far position satisfied a quantifier.
    GuessedWitness,
    /// A quantifier was kept inside an `allpos` word.
    Confinement,
    /// Conjuncts about far positions shared the way there.
    Rebasing,
    /// A compound subformula's goal served another use of it.
    SharedShape,
    /// A search decided a closed quantifier.
    SearchedWitness,
    /// The closed claim showed that an example does not exist.
    ClosedClaim,
    /// A conjunction's table came from its derivatives, without the tables of all operands.
    Closure,
    /// A breadth-first search settled an example.
    Search,
    /// The bisimulation loop compared the two sides of an equivalence, as a pair.
    Comparison,
    /// Iterative deepening found an example.
    Deepening,
    /// The derivatives of a claim's temporal form settled an example.
    Progression,
    /// A claim's temporal form, unrolled into clauses, gave an example.
    Unrolling,
    /// The written plan reached a claim before the rewritten one.
    WrittenPlan,
    /// The written plan took a table from a goal's rewritten form.
    MixedPlan,
    /// The scheduler started a further thread.
    SecondThread,
}

impl Lever {
    pub const ALL: [Lever; 19] = {
        use Lever::*;
        [
            MergedConstants,
            OnePointRule,
            BucketElimination,
            Distribution,
            GuessedWitness,
            Confinement,
            Rebasing,
            SharedShape,
            SearchedWitness,
            ClosedClaim,
            Closure,
            Search,
            Comparison,
            Deepening,
            Progression,
            Unrolling,
            WrittenPlan,
            MixedPlan,
            SecondThread,
        ]
    };
}

#[derive(Clone, Copy, Default)]
pub struct Levers([u64; Lever::ALL.len()]);

impl Levers {
    pub fn note(&mut self, lever: Lever) {
        self.0[lever as usize] += 1;
    }

    pub fn count(&self, lever: Lever) -> u64 {
        self.0[lever as usize]
    }

    /// Those that were applied at all.
    pub fn applied(&self) -> impl Iterator<Item = (Lever, u64)> {
        Lever::ALL.into_iter().map(|lever| (lever, self.count(lever))).filter(|entry| entry.1 > 0)
    }
}

impl fmt::Debug for Levers {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_map().entries(self.applied()).finish()
    }
}
