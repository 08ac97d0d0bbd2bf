//! From a first-order claim about sets to a temporal formula, where its quantifiers have the usual shapes.
//!
//! | Formula about `x` | Temporal formula |
//! | --- | --- |
//! | `ex1 y: y = x + k & φ(y)` | φ, k positions later |
//! | `ex1 y: x + k <= y & φ(y) & all1 z: x + k <= z & z < y => ψ(z)` | ψ until φ, k positions later |
//! | the same with the order reversed | ψ since φ |
//!
//! A formula without a free position is about position 0. The formulas here are only read, so their variables need not
//! ascend: a set variable is its track, and the positions in scope get three numbers that no track has.

use rustc_hash::FxHashMap;

use super::formula::{Store, Temporal, TemporalClaim};
use super::window::Window;
use crate::base::limits::{Stop, deeper};
use crate::base::sorts::Order;
use crate::base::tuning::derivative::{LEAST_RECOGNITION, RECOGNITION_PER_TRANSLATION, WIDEST_WINDOW};
use crate::logic::{Atom, Block, Formula, Kind, Logic, Reach, Var};

/// The table's `x`, `y` and `z`.
const HERE: Var = Var::MAX;
const THERE: Var = Var::MAX - 1;
const BETWEEN: Var = Var::MAX - 2;

/// The claim that is defined and true where these formulas say, if it is a temporal one. Its variables must be sets.
pub fn recognise(logic: &mut Logic, [defined, truth]: &[Formula; 2]) -> Result<Option<TemporalClaim>, Stop> {
    let until = logic.work().saturating_mul(RECOGNITION_PER_TRANSLATION) + LEAST_RECOGNITION;
    let mut recogniser = Recogniser { logic, until, store: Store::new(), known: FxHashMap::default() };
    match recogniser.formula(defined).and_then(|defined| Ok((defined, recogniser.formula(truth)?))) {
        Ok((defined, truth)) => Ok(Some(TemporalClaim { store: recogniser.store, defined, truth })),
        Err(stop) => stop.map_or(Ok(None), Err),
    }
}

/// It fails with `None` if the formula has no temporal form.
type Recognised<T = Temporal> = Result<T, Option<Stop>>;

struct Recogniser<'a> {
    logic: &'a mut Logic,
    /// The work on formulas at which to give up. A shape is met anew for each choice of its variables.
    until: u64,
    store: Store,
    known: FxHashMap<Formula, Temporal>,
}

/// Where a quantified position is sought: from `start` on, in the direction 1 or -1, with distances measured that way.
#[derive(Clone, Copy)]
struct Ray {
    /// `None` for position 0.
    anchor: Option<Var>,
    direction: i64,
    start: i64,
}

impl Recogniser<'_> {
    /// The formula, read at its free position or else at position 0.
    fn formula(&mut self, formula: &Formula) -> Recognised {
        let unsigned = formula.clone().negated_if(formula.negated);
        if let Some(known) = self.known.get(&unsigned) {
            return Ok(known.negated_if(formula.negated));
        }
        self.logic.count_work(2 + formula.vars.len() / 8)?;
        if self.logic.work() > self.until {
            return Err(None);
        }
        let is_closed = !formula.vars.contains(&HERE);
        let temporal = deeper(|| match formula.kind() {
            Kind::True => Ok(Temporal::TRUE),
            Kind::Atom(atom, _) => self.atom(atom, &formula.atom().ok_or(None)?.1).ok_or(None),
            Kind::And(_) => self.all(&unsigned.conjuncts(), is_closed),
            Kind::Iff(left, right) => {
                let [left, right] = [left, right].map(|side| self.all(&[formula.lift(side)], is_closed));
                Ok(self.store.iff(left?, right?))
            }
            Kind::Exists(block, body) => self.quantifier(formula, block, body),
            _ => Err(None),
        })?;
        self.known.insert(unsigned, temporal);
        Ok(temporal.negated_if(formula.negated))
    }

    /// A conjunction, read at position 0 or else at any position.
    fn all(&mut self, conjuncts: &[Formula], is_at_zero: bool) -> Recognised {
        let mut operands = Vec::new();
        for conjunct in conjuncts {
            let operand = self.formula(conjunct)?;
            let stays = is_at_zero || conjunct.vars.contains(&HERE);
            operands.push(if stays { operand } else { self.store.initially(operand) });
        }
        Ok(self.store.and(operands))
    }

    fn atom(&mut self, atom: &Atom, arguments: &[Var]) -> Option<Temporal> {
        let store = &mut self.store;
        let (positions, sets) = arguments.split_at(atom.first_order_arguments());
        // The track of a quantified position may be read as a set, and it is no track of the word.
        if positions.iter().any(|&position| position != HERE) || sets.iter().any(|&set| set >= BETWEEN) {
            return None;
        }
        let sets: Vec<_> = sets.iter().map(|&set| store.bit(set)).collect();
        let never = |store: &mut Store, formula| store.until(Temporal::TRUE, formula).map(|some_time| !some_time);
        let steps = |&steps: &u64| i64::try_from(steps).ok();
        match atom {
            Atom::Member { offset } => Some(store.shifted(steps(offset)?, sets[0])),
            Atom::Fits { offset: at } | Atom::Reaches { position: at } => {
                Some(store.shifted(steps(at)?, Temporal::INSIDE))
            }
            Atom::NonEmpty => store.until(Temporal::TRUE, sets[0]),
            Atom::Subset | Atom::Same | Atom::Full => {
                let fault = match atom {
                    Atom::Subset => store.and([sets[0], !sets[1]]),
                    Atom::Same => !store.iff(sets[0], sets[1]),
                    _ => store.and([Temporal::INSIDE, !sets[0]]),
                };
                never(store, fault)
            }
            Atom::Pattern { ones, zeros } => {
                let bits = ones.iter().map(|&at| (at, sets[0])).chain(zeros.iter().map(|&at| (at, !sets[0])));
                let mut bits: Vec<_> = bits.chain([(0, Temporal::TRUE)]).collect();
                bits.sort_unstable();
                // Each bit is stated from the one before it, so that a letter advances one counter and not all.
                let (mut later, mut rest) = bits.pop()?;
                for (at, bit) in bits.into_iter().rev() {
                    let shifted = store.shifted(steps(&(later - at))?, rest);
                    (later, rest) = (at, store.and([bit, shifted]));
                }
                Some(rest)
            }
            Atom::Among { bounds } => bounds.iter().try_fold(Temporal::FALSE, |is_in, bound| {
                let is_past = store.shifted(-steps(bound)?, Temporal::TRUE);
                Some(!store.iff(is_in, is_past))
            }),
            _ => None,
        }
    }

    /// The conjuncts under the block's first quantifier, with `name` for its variable.
    fn open(&mut self, formula: &Formula, block: &Block, body: &Formula, name: Var) -> Recognised<Vec<Formula>> {
        let (binders, mut conjuncts) = (block.binders(), body.conjuncts());
        self.logic.count_work(conjuncts.iter().map(|conjunct| 1 + conjunct.vars.len() / 8).sum())?;
        if binders.iter().any(|binder| binder.1 != Order::First) {
            return Err(None);
        } else if binders.len() > 1 {
            let is_inner = |&var: &Var| var != binders[0].0 && block.slots[var as usize].is_some();
            let inner = self.logic.and(conjuncts.extract_if(.., |conjunct| conjunct.vars.iter().any(is_inner)));
            conjuncts.push(self.logic.exists(&binders[1..], block.reach, inner));
        }
        let mut free = formula.vars.iter().copied();
        let names: Vec<_> = block.slots.iter().filter_map(|slot| slot.map(|_| name).or_else(|| free.next())).collect();
        Ok(conjuncts.iter().map(|conjunct| conjunct.renamed(|var| names[var as usize])).collect())
    }

    /// What the conjuncts say of the position `name`, which must be the only one that they mention.
    fn about(&mut self, name: Var, reach: Reach, conjuncts: &[Formula]) -> Recognised {
        if conjuncts.iter().flat_map(|conjunct| &conjunct.vars).any(|&var| var >= BETWEEN && var != name) {
            return Err(None);
        }
        let renamed = |conjunct: &Formula| conjunct.renamed(|var| if var == name { HERE } else { var });
        let formula = self.all(&conjuncts.iter().map(renamed).collect::<Vec<_>>(), false)?;
        Ok(self.store.and([formula, if reach == Reach::Word { Temporal::INSIDE } else { Temporal::TRUE }]))
    }

    fn quantifier(&mut self, formula: &Formula, block: &Block, body: &Formula) -> Recognised {
        let anchor = formula.vars.contains(&HERE).then_some(HERE);
        let mut conjuncts = self.open(formula, block, body, THERE)?;
        let outside: Vec<_> = conjuncts.extract_if(.., |conjunct| !conjunct.vars.contains(&THERE)).collect();
        let outside = self.all(&outside, anchor.is_none())?;
        let window = Window::take(&mut conjuncts, anchor, THERE);
        let least = window.least.or(anchor.is_none().then_some(0));
        let ray = match (window.least, window.most) {
            (_, None) => Some(Ray { anchor, direction: 1, start: least.filter(|&least| least >= 0).ok_or(None)? }),
            (None, Some(most)) => Some(Ray { anchor, direction: -1, start: -most }),
            _ => None,
        };

        let (mut before, mut holds, mut goals, mut others) = (vec![outside], Vec::new(), Vec::new(), Vec::new());
        for conjunct in conjuncts {
            match ray.map_or(Ok(None), |ray| self.on_the_way(&conjunct, ray, &mut before))? {
                Some((hold, is_inclusive)) => {
                    holds.push(hold);
                    goals.extend(is_inclusive.then_some(hold));
                }
                None => others.push(conjunct),
            }
        }
        goals.push(self.about(THERE, block.reach, &others)?);
        let store = &mut self.store;
        let goal = store.and(goals);
        before.push(match (least.zip(window.most), ray) {
            (Some((least, most)), _) if holds.is_empty() && most.saturating_sub(least) < WIDEST_WINDOW => {
                let cases: Vec<_> = (least..=most).map(|steps| store.shifted(steps, goal)).collect();
                store.or(cases)
            }
            (_, Some(Ray { direction, start, .. })) => {
                let hold = store.and(holds);
                let found = if direction > 0 { store.until(hold, goal).ok_or(None)? } else { store.since(hold, goal) };
                store.shifted(direction * start, found)
            }
            _ => return Err(None),
        });
        Ok(store.and(before))
    }

    /// If the conjunct says that something holds all along the ray up to `THERE`: that something, and whether `THERE` is
    /// included. What it says of positions before the ray's start is added to `before`.
    fn on_the_way(
        &mut self,
        conjunct: &Formula,
        ray: Ray,
        before: &mut Vec<Temporal>,
    ) -> Recognised<Option<(Temporal, bool)>> {
        let (Kind::Exists(block, body), true) = (conjunct.kind(), conjunct.negated) else { return Ok(None) };
        if ray.anchor.is_some_and(|anchor| !conjunct.vars.contains(&anchor)) {
            return Ok(None);
        }
        let mut fault = self.open(conjunct, block, body, BETWEEN)?;
        let from_anchor = Window::take(&mut fault, ray.anchor, BETWEEN).along(ray.direction);
        let from_goal = Window::take(&mut fault, Some(THERE), BETWEEN).along(ray.direction);
        let start = from_anchor.least.or((ray.anchor.is_none() && ray.direction > 0).then_some(0));
        let is_near = |&start: &i64| (0..WIDEST_WINDOW).contains(&ray.start.saturating_sub(start));
        let start = start.filter(is_near).filter(|&start| start >= 0 || ray.direction < 0);
        let (Some(start), None, None, Some(end @ (-1 | 0))) =
            (start, from_anchor.most, from_goal.least, from_goal.most)
        else {
            return Ok(None);
        };
        let hold = !self.about(BETWEEN, block.reach, &fault)?;
        before.extend((start..ray.start).map(|steps| self.store.shifted(ray.direction * steps, hold)));
        Ok(Some((hold, end == 0)))
    }
}
