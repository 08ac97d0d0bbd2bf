//! Many conjuncts about far positions.
//!
//! A conjunct about position `c`, or `x + c`, needs `c` states just to get there, so n of them would cost n² apart.
//! Here they share the way: the later half is restated from a helper position `q = x + d`, and so on by halves, which
//! costs n log n. Conjuncts that differ only by a shift also become one shape.

use rustc_hash::FxHashMap;

use crate::base::levers::Lever;
use crate::base::limits::Stop;
use crate::base::sorts::Order;
use crate::base::tuning::logic::{LARGEST_TO_REBASE, LEAST_REBASING_GAIN, REBASED_GROUP};
use crate::logic::atom::{Atom, Position};
use crate::logic::formula::{Formula, Kind, Reach};
use crate::logic::store::Logic;
use crate::logic::vars::Var;

/// A variable, or `None` for position 0.
type Base = Option<Var>;

impl Logic {
    pub(super) fn and_sharing_far_positions(&mut self, conjuncts: Vec<Formula>) -> Result<Formula, Stop> {
        let (plain, (most, gain)) = (self.and(conjuncts), self.rebasing());
        if !matches!(plain.kind(), Kind::And(operands) if operands.len() > most && !plain.negated) {
            return Ok(plain);
        }
        let mut groups: FxHashMap<Base, Vec<(u64, Formula)>> = FxHashMap::default();
        let mut conjuncts = Vec::new();
        for conjunct in plain.conjuncts() {
            match farthest_base(&conjunct) {
                Some((lead, base)) => groups.entry(base).or_default().push((lead, conjunct)),
                None => conjuncts.push(conjunct),
            }
        }
        let pays = |group: &[(u64, Formula)]| group.len() > most && group.iter().map(|x| x.0).sum::<u64>() >= gain;
        if !groups.values().any(|group| pays(group)) {
            return Ok(plain);
        }
        let fresh = plain.vars.last().map_or(0, |last| last + 1);
        for (base, mut group) in groups {
            if pays(&group) {
                self.levers.note(Lever::Rebasing);
                group.sort_unstable();
                conjuncts.push(self.by_halves(&group, base, Position { var: base, offset: 0 }, 0, fresh)?);
            } else {
                conjuncts.extend(group.into_iter().map(|entry| entry.1));
            }
        }
        Ok(self.and(conjuncts))
    }

    /// The most conjuncts that are stated from one position, and the least gain for which to start.
    fn rebasing(&self) -> (usize, u64) {
        if self.rewrites_small_formulas { (1, 1) } else { (REBASED_GROUP, LEAST_REBASING_GAIN) }
    }

    /// The conjunction of `group`, stated from `origin`, which lies `passed` positions beyond the base.
    fn by_halves(
        &mut self,
        group: &[(u64, Formula)],
        base: Base,
        origin: Position,
        passed: u64,
        fresh: Var,
    ) -> Result<Formula, Stop> {
        self.check()?;
        let (lead, helper) = (group[0].0, Position::of(fresh));
        if lead > passed {
            let body =
                [self.equal(helper, origin.plus(lead - passed)), self.by_halves(group, base, helper, lead, fresh + 1)?];
            let body = self.and(body);
            let shared = self.exists(&[(fresh, Order::First)], Reach::Unbounded, body);
            self.sealed.insert(shared.shape.uid());
            return Ok(shared);
        }
        let conjuncts = if group.len() <= self.rebasing().0 {
            group.iter().map(|(_, conjunct)| self.restate(conjunct, base, origin, passed)).collect()
        } else {
            let (near, far) = group.split_at(group.len() / 2);
            vec![self.by_halves(near, base, origin, passed, fresh)?, self.by_halves(far, base, origin, passed, fresh)?]
        };
        Ok(self.and(conjuncts))
    }

    /// Writes `origin + (c - passed)` for each `base + c`.
    fn restate(&mut self, formula: &Formula, base: Base, origin: Position, passed: u64) -> Formula {
        let at = |offset: u64| origin.plus(offset - passed);
        let restated = match (formula.atom(), formula.kind()) {
            (Some((atom, arguments)), _) => match (atom, base) {
                (Atom::Pattern { ones, zeros }, None) => {
                    let bits = ones.iter().map(|&one| (one, false)).chain(zeros.iter().map(|&zero| (zero, true)));
                    let bits: Vec<_> =
                        bits.map(|(bit, lacks)| self.member(at(bit), arguments[0]).negated_if(lacks)).collect();
                    self.and(bits)
                }
                (Atom::Among { bounds }, None) => {
                    let x = Position::of(arguments[0]);
                    let mut reaches =
                        |bound: u64| if bound == 0 { self.constant(true) } else { self.at_most(at(bound), x) };
                    let ranges: Vec<_> =
                        bounds.chunks(2).map(|range| [reaches(range[0]), !reaches(range[1])]).collect();
                    let ranges: Vec<_> = ranges.into_iter().map(|range| self.and(range)).collect();
                    self.or(ranges)
                }
                _ if base != arguments.first().copied() => return formula.clone(),
                (Atom::Member { offset }, _) => self.member(at(*offset), arguments[1]),
                (Atom::Before { gap }, _) => self.at_most(at(*gap), Position::of(arguments[1])),
                (Atom::Apart { gap }, _) => self.equal(at(*gap), Position::of(arguments[1])),
                _ => return formula.clone(),
            },
            (None, kind) => {
                let operands =
                    kind.operands().map(|operand| self.restate(&formula.lift(operand), base, origin, passed));
                let operands = operands.collect();
                self.connect(kind, operands)
            }
        };
        restated.negated_if(formula.negated)
    }
}

/// The base whose least offset in a small, quantifier-free formula is greatest, with that offset.
fn farthest_base(formula: &Formula) -> Option<(u64, Base)> {
    let traits = formula.shape.traits;
    if formula.shape.size > LARGEST_TO_REBASE || traits.futurizes || traits.reads_length || traits.padding_sensitive {
        return None;
    }
    let mut offsets = Vec::new();
    let mut stack = vec![formula.clone()];
    while let Some(formula) = stack.pop() {
        stack.extend(formula.kind().operands().map(|operand| formula.lift(operand)));
        let Some((atom, arguments)) = formula.atom() else { continue };
        match atom {
            Atom::Pattern { ones, zeros } => offsets.extend(ones.iter().chain(zeros.iter()).map(|&at| (None, at))),
            Atom::Among { bounds } => offsets.extend(bounds.iter().filter(|&&at| at > 0).map(|&at| (None, at))),
            Atom::Member { offset: at } | Atom::Before { gap: at } | Atom::Apart { gap: at } => {
                offsets.push((Some(arguments[0]), *at));
            }
            _ => {}
        }
    }
    offsets.sort_unstable();
    let far =
        offsets.chunk_by(|a, b| a.0 == b.0).filter(|same| same[0].1 > 0 && same.len() <= LARGEST_TO_REBASE as usize);
    far.map(|same| (same[0].1, same[0].0)).max()
}
