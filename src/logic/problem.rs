//! What a front end hands to the solver.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::formula::Formula;
use super::replacement::Replacement;
use super::store::Logic;
use super::vars::Var;
use crate::base::error::Error;
use crate::base::limits::{Stop, deeper};
use crate::base::sorts::Track;
use crate::tree::Region;

/// Three-valued formulas over named variables: variable `i` is `tracks[i]`.
pub struct Problem {
    pub tracks: Vec<Track>,
    /// Over trees, where each track is read. The guide is the logic's.
    pub regions: Vec<Region>,
    /// The main formula, then each `verify`.
    pub claims: Vec<Claim>,
    pub exports: Vec<Export>,
    /// Warnings about places that do not mean what they seem to.
    pub caveats: Vec<Error>,
    /// Declared last, so that it outlives the formulas above and frees them without recursion.
    pub logic: Logic,
}

/// A three-valued formula as two plain ones. It is don't-care where `defined` fails, and wherever the track of a
/// first-order variable is empty.
#[derive(Clone, Debug)]
pub struct Claim {
    pub defined: Formula,
    pub truth: Formula,
    pub start: Start,
}

impl Claim {
    /// Where it is defined, and where it is true.
    pub fn formulas(&self) -> [Formula; 2] {
        [self.defined.clone(), self.truth.clone()]
    }
}

/// The start state's mark. No word ends there, so it only serves to match MONA's automata.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    DontCare,
    /// The mark after a first letter of zeros.
    AsZeros,
    /// This mark if any state has it, and else don't-care.
    AsAny(crate::base::sorts::Mark),
    /// Don't-care, and the sink with this mark is state 1, as in two of MONA's basic automata.
    BeforeSink(crate::base::sorts::Mark),
}

pub struct Export {
    pub path: PathBuf,
    /// The claim is written over these, and says itself which of them must not be empty.
    pub tracks: Vec<Track>,
    /// Over trees, where each track is read.
    pub regions: Vec<Region>,
    /// The tracks of the variables that are declared with `tree`.
    pub tree_tracks: Vec<usize>,
    /// The tracks of the variables that are listed, but occur nowhere. Over trees, they may hold anything.
    pub idle_tracks: Vec<usize>,
    pub claim: Claim,
}

impl Logic {
    /// Copies a formula of another logic into this one, with `rename` applied to its variables.
    pub fn adopt(&mut self, formula: &Formula, rename: impl Fn(Var) -> Var) -> Result<Formula, Stop> {
        let copy = self.copy(formula, &mut FxHashMap::default())?;
        self.substitute(&copy, |var| Replacement::Var(rename(var)))
    }

    fn copy(&mut self, formula: &Formula, known: &mut FxHashMap<u64, Formula>) -> Result<Formula, Stop> {
        let key = formula.shape.uid();
        if !known.contains_key(&key) {
            self.check()?;
            let operands = formula.kind().operands().map(|operand| deeper(|| self.copy(operand, known)));
            let operands = operands.collect::<Result<_, _>>()?;
            known.insert(key, self.connect(formula.kind(), operands));
        }
        Ok(formula.lift(&known[&key]).negated_if(formula.negated))
    }
}
