//! Whether a state accepts, with futurization for the quantifiers that are not tabulated.
//!
//! A quantified value may reach past the word's end, so `ex X: φ` accepts if some run of padding letters, with any
//! bits on X's track, leads φ to acceptance. That is the fixpoint of the right derivative under those letters. As on a
//! table, a right derivative is a pre-image of the accepting set; here it is taken over just the states that padding
//! reaches, and memoized by formula id.

use rustc_hash::FxHashMap;

use super::arena::{Arena, Form, Id};
use super::atoms;
use super::derive::{BOUND, Base};
use crate::base::limits::{Stop, deeper};
use crate::base::sorts::Mark;
use crate::logic::Reach;

impl Arena {
    pub fn accepts(&mut self, state: Id) -> Result<bool, Stop> {
        let accepts = match self.marks[state.index()] {
            Some(known) => known,
            None => deeper(|| self.form_accepts(self.form(state)))?,
        };
        self.marks[state.index()] = Some(accepts);
        Ok(accepts != state.is_negated())
    }

    fn form_accepts(&mut self, form: Form) -> Result<bool, Stop> {
        Ok(match form {
            Form::And { start, end } => {
                for at in start..end {
                    if !self.accepts(self.members()[at])? {
                        return Ok(false);
                    }
                }
                true
            }
            Form::Iff(left, right) => self.accepts(left)? == self.accepts(right)?,
            Form::Exists { scope, body } if self.scopes[scope].reach == Reach::Word => self.accepts(body)?,
            Form::Exists { scope, body } => self.futurize(scope, body)?,
            Form::Start(_) => false,
            Form::Base { base, state } => match &self.bases[base] {
                Base::Atom(atom, _) => atoms::accepts(atom, state),
                Base::Linear(constraint) => constraint.accepts(state),
                Base::Table(instance) => instance.table.marks[state as usize] == Mark::Accept,
            },
            Form::True | Form::Branch => unreachable!("constants are memoized, and only states have marks"),
        })
    }

    fn futurize(&mut self, scope: usize, body: Id) -> Result<bool, Stop> {
        // The states and diagram nodes that padding reaches, breadth-first, each with those that lead to it.
        let mut sources: FxHashMap<Id, Vec<Id>> = FxHashMap::from_iter([(body, Vec::new())]);
        let mut reached = vec![body];
        let mut next = 0;
        while let Some(&at) = reached.get(next) {
            next += 1;
            self.work(4)?;
            let targets = match (self.track(at), self.form(at)) {
                (Some(track), _) => {
                    let halves = self.halves(at, track);
                    halves[..if self.scopes[scope].tracks[track as usize] == BOUND { 2 } else { 1 }].to_vec()
                }
                (None, Form::And { .. }) if at.is_negated() => self.conjuncts(!at).into_iter().map(|id| !id).collect(),
                (None, _) => {
                    let quantified = self.exists(scope, at);
                    match self.marks[quantified.index()].map(|mark| mark != quantified.is_negated()) {
                        Some(false) => continue,
                        known if known.is_some() || self.accepts(at)? => {
                            self.pull_back(scope, at, sources);
                            return Ok(true);
                        }
                        _ => vec![self.derive(at)?],
                    }
                }
            };
            for target in targets {
                let known = sources.entry(target).or_insert_with(|| {
                    reached.push(target);
                    Vec::new()
                });
                known.push(at);
            }
        }
        reached.into_iter().for_each(|state| self.record(scope, state, false));
        Ok(false)
    }

    /// Takes right derivatives of the set that holds `accepting` until it grows no more.
    fn pull_back(&mut self, scope: usize, accepting: Id, mut sources: FxHashMap<Id, Vec<Id>>) {
        let mut fresh = vec![accepting];
        while let Some(at) = fresh.pop() {
            if let Some(pre_image) = sources.remove(&at) {
                self.record(scope, at, true);
                fresh.extend(pre_image);
            }
        }
    }

    fn record(&mut self, scope: usize, body: Id, accepts: bool) {
        if self.track(body).is_none() {
            let quantified = self.exists(scope, body);
            self.marks[quantified.index()] = Some(accepts != quantified.is_negated());
        }
    }
}
