//! Subsumption: a disjunct that another one simulates adds nothing to a state.
//!
//! A subset construction often meets exponentially many sets that differ only in such disjuncts. Simulation is a
//! greatest fixpoint, and is worked out only for the pairs that sets bring together: a pair is assumed to hold until
//! one of its steps fails, and then the pairs that relied on it are looked at again.

use super::accepts::accepts;
use super::arena::Arena;
use super::id::Id;
use super::left::left;
use super::nodes::Syntax;
use crate::base::limits::{Stop, bytes_of, deeper};
use crate::bdd::{Diagrams, MAX_IDS, PairMap};

/// What is known of a claim. `Assumed` lasts only while one question is being answered.
#[derive(Clone, Copy, PartialEq)]
enum Belief {
    Unknown,
    Assumed,
    Holds,
    Fails,
}

/// The end of a list of reliances.
const NO_RELIANCE: u32 = u32::MAX;

/// The claim that the second state or diagram simulates the first, and so accepts every word that the first does.
struct Claim {
    pair: [Id; 2],
    belief: Belief,
    /// The head of the list of claims that rely on this one.
    relied_on: u32,
}

#[derive(Default)]
pub struct Simulation {
    /// The number of the claim about each pair.
    index: PairMap,
    claims: Vec<Claim>,
    /// A claim, and the next entry of the same list.
    reliances: Vec<(u32, u32)>,
    /// The claims that were assumed for the current question, and those among them that relied on one that failed.
    assumed: Vec<u32>,
    doubted: Vec<u32>,
    /// The work that may still be spent.
    credit: i64,
}

/// Why a question was left open: `None` if the credit ran out.
type Interrupted = Option<Stop>;

impl Simulation {
    pub fn with_credit(credit: i64) -> Simulation {
        Simulation { credit, ..Simulation::default() }
    }

    pub fn credit(&self) -> i64 {
        self.credit
    }

    pub fn grant(&mut self, work: u64) {
        self.credit += work as i64;
    }

    pub fn bytes(&self) -> usize {
        self.index.bytes() + bytes_of(&self.claims) + bytes_of(&self.reliances) + bytes_of(&self.assumed)
    }

    /// The state without its subsumed disjuncts, or `None` if the credit does not cover that.
    pub fn prune(&mut self, arena: &mut Arena, state: Id) -> Result<Option<Id>, Stop> {
        match self.antichain(arena, state) {
            Ok(pruned) => Ok(Some(pruned)),
            Err(interrupted) => {
                self.conclude(Belief::Unknown);
                interrupted.map_or(Ok(None), Err)
            }
        }
    }

    /// The disjunction of those disjuncts that no other one simulates.
    fn antichain(&mut self, arena: &mut Arena, state: Id) -> Result<Id, Interrupted> {
        let mut cases = arena.formulas.conjuncts(!state);
        // Of disjuncts that simulate each other, the oldest stays.
        cases.sort_unstable();
        let mut kept: Vec<Id> = Vec::new();
        'cases: for case in cases.into_iter().map(|negated| !negated) {
            self.spend(arena, 1 + kept.len() / 2)?;
            if self.implies(arena, Id::TRUE, case)? {
                return Ok(Id::TRUE);
            }
            for &other in &kept {
                if self.implies(arena, case, other)? {
                    continue 'cases;
                }
            }
            for at in (0..kept.len()).rev() {
                if self.implies(arena, kept[at], case)? {
                    kept.swap_remove(at);
                }
            }
            kept.push(case);
        }
        Ok(arena.disjunction(kept))
    }

    fn spend(&mut self, arena: &mut Arena, work: usize) -> Result<(), Interrupted> {
        self.credit -= work as i64;
        arena.work(work)?;
        if self.credit < 0 { Err(None) } else { Ok(()) }
    }

    #[inline]
    fn implies(&mut self, arena: &mut Arena, small: Id, large: Id) -> Result<bool, Interrupted> {
        match self.index.get(small.into(), large.into()).map(|claim| self.claims[claim as usize].belief) {
            Some(Belief::Holds) => return Ok(true),
            Some(Belief::Fails) => return Ok(false),
            _ => {}
        }
        self.believe(arena, [small, large], NO_RELIANCE)?;
        while let Some(claim) = self.doubted.pop() {
            if self.claims[claim as usize].belief == Belief::Assumed {
                self.examine(arena, claim)?;
            }
        }
        self.conclude(Belief::Holds);
        self.believe(arena, [small, large], NO_RELIANCE)
    }

    /// Ends a question: whatever is still assumed becomes `belief`.
    fn conclude(&mut self, belief: Belief) {
        for claim in self.assumed.drain(..) {
            let claim = &mut self.claims[claim as usize];
            claim.relied_on = NO_RELIANCE;
            if claim.belief == Belief::Assumed {
                claim.belief = belief;
            }
        }
        self.reliances.clear();
        self.doubted.clear();
    }

    /// Whether the pair holds as far as is known. If that is only assumed, `user` is recorded as relying on it.
    fn believe(&mut self, arena: &mut Arena, pair: [Id; 2], user: u32) -> Result<bool, Interrupted> {
        if pair[0] == pair[1] || pair[0] == Id::FALSE || pair[1] == Id::TRUE {
            return Ok(true);
        } else if pair[1] == Id::FALSE {
            return Ok(false);
        }
        let claim = self.index.get(pair[0].into(), pair[1].into()).unwrap_or_else(|| {
            self.index.insert(pair[0].into(), pair[1].into(), self.claims.len() as u32);
            self.claims.push(Claim { pair, belief: Belief::Unknown, relied_on: NO_RELIANCE });
            self.claims.len() as u32 - 1
        });
        if self.claims[claim as usize].belief == Belief::Unknown {
            self.claims[claim as usize].belief = Belief::Assumed;
            self.assumed.push(claim);
            deeper(|| self.examine(arena, claim))?;
        }
        let claim = &mut self.claims[claim as usize];
        if claim.belief == Belief::Assumed && user != NO_RELIANCE {
            self.reliances.push((user, std::mem::replace(&mut claim.relied_on, self.reliances.len() as u32)));
        }
        Ok(claim.belief != Belief::Fails)
    }

    /// Checks one step of a claim. If it fails, the claims that relied on it are in doubt.
    fn examine(&mut self, arena: &mut Arena, claim: u32) -> Result<(), Interrupted> {
        self.spend(arena, 2)?;
        if self.claims.len().max(self.reliances.len()) > MAX_IDS {
            return Err(None);
        }
        if !self.step(arena, self.claims[claim as usize].pair, claim)? {
            let claim = &mut self.claims[claim as usize];
            claim.belief = Belief::Fails;
            let mut next = claim.relied_on;
            while let Some(&(user, rest)) = self.reliances.get(next as usize) {
                self.doubted.push(user);
                next = rest;
            }
        }
        Ok(())
    }

    /// One unfolding of the definition.
    fn step(&mut self, arena: &mut Arena, [small, large]: [Id; 2], claim: u32) -> Result<bool, Interrupted> {
        if let Some((_, [low, high])) = arena.split([small, large]) {
            return Ok(self.believe(arena, low, claim)? && self.believe(arena, high, claim)?);
        }
        if accepts(arena, small)? && !accepts(arena, large)? {
            return Ok(false);
        }
        match (arena.formulas.syntax(small), arena.formulas.syntax(large)) {
            (Syntax::And(members), _) if small.is_negated() => {
                for at in members {
                    if !self.believe(arena, [!arena.formulas.member(at), large], claim)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            (_, Syntax::And(members)) if large.is_negated() => {
                if members.clone().any(|at| arena.formulas.member(at) == !small) {
                    return Ok(true);
                }
                for at in members {
                    if self.believe(arena, [small, !arena.formulas.member(at)], claim)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            _ => {
                let derivatives = [left(arena, small)?, left(arena, large)?];
                self.believe(arena, derivatives, claim)
            }
        }
    }
}
