//! Specialisation on `allpos`: a track that is 1 on every letter of the word and 0 on the padding.
//!
//! Free variables lie inside the word. A quantified variable that its body keeps inside the word needs no
//! futurization, and while all variables are inside, the track need not be read at all. Only a quantifier that really
//! reaches past the end keeps the track, which is then fixed to ones above it.

use rustc_hash::FxHashMap;

use crate::base::levers::Lever;
use crate::base::limits::{Stop, deeper};
use crate::base::sorts::Order;
use crate::base::tuning::logic::{CONFINEMENT_DEPTH, CONFINEMENT_PASSES};
use crate::logic::atom::{Atom, Position};
use crate::logic::formula::{Block, Formula, Kind, Reach};
use crate::logic::store::Logic;
use crate::logic::vars::{Var, Vars, rank};

impl Logic {
    /// The formula without the variable `word`, which stands for all positions of the word.
    pub fn confine(&mut self, formula: &Formula, word: Var) -> Result<Formula, Stop> {
        Confiner { logic: self, known: FxHashMap::default() }.formula(formula, word, false)
    }
}

struct Confiner<'a> {
    logic: &'a mut Logic,
    known: FxHashMap<(u64, Var, bool), Formula>,
}

impl Confiner<'_> {
    /// `inhabited` says that the word is known to have a position.
    fn formula(&mut self, formula: &Formula, word: Var, inhabited: bool) -> Result<Formula, Stop> {
        if !formula.mentions(word) {
            return Ok(formula.clone());
        }
        let word = rank(&formula.vars, word);
        let key = (formula.shape.uid(), word, inhabited);
        if !self.known.contains_key(&key) {
            self.logic.check()?;
            let outer = self.logic.origin;
            let local = deeper(|| self.shape(formula, word, inhabited))?;
            self.logic.origin = outer;
            self.known.insert(key, local);
        }
        Ok(formula.lift(&self.known[&key]).negated_if(formula.negated))
    }

    fn shape(&mut self, formula: &Formula, word: Var, inhabited: bool) -> Result<Formula, Stop> {
        let origin = self.logic.origin_of(&formula.shape);
        let local = Formula { vars: (0..formula.shape.arity).collect(), shape: formula.shape.clone(), negated: false };
        Ok(match formula.kind() {
            Kind::Atom(Atom::Member { offset }, arguments) => self.logic.fits(Position::of(arguments[0]).plus(*offset)),
            Kind::Atom(Atom::Subset, arguments) if arguments[1] == word => self.logic.constant(true),
            Kind::Atom(Atom::Subset | Atom::Same, _) => self.logic.atom(Atom::Full, &[1 - word]),
            Kind::Atom(Atom::NonEmpty, _) => self.reaches(0, inhabited),
            Kind::Atom(Atom::Pattern { ones, zeros }, _) => {
                let long_enough = ones.last().map(|&last| self.reaches(last, inhabited));
                let short_enough = zeros.first().map(|&first| !self.reaches(first, inhabited));
                self.logic.and(long_enough.into_iter().chain(short_enough))
            }
            Kind::And(_) | Kind::Iff(..) | Kind::Sequence(_) | Kind::Restriction(..) | Kind::Assumption(_) => {
                let operands = formula.kind().operands().map(|operand| self.formula(operand, word, inhabited));
                let operands = operands.collect::<Result<Vec<_>, _>>()?;
                self.logic.origin = origin;
                self.logic.connect(formula.kind(), operands)
            }
            Kind::Exists(block, body) if !body.shape.traits.padding_sensitive => {
                let free = block.free();
                let word_slot = free[word as usize];
                let (inside, outside) = split(block, &self.logic.normalised(body)?, inhabited);
                if inside.is_empty() {
                    return Ok(self.fix(local, word));
                }
                self.logic.levers.note(Lever::Confinement);
                let has_position = inside.iter().any(|binder| binder.1 == Order::First);
                self.logic.origin = origin;
                let body = self.logic.exists(&outside, Reach::Unbounded, body.clone());
                let body = self.formula(&body, word_slot, inhabited || has_position)?;
                self.logic.origin = origin;
                let inside: Vec<_> = inside.into_iter().filter(|&(var, _)| !inhabited || body.mentions(var)).collect();
                self.logic.exists(&inside, Reach::Word, body).renamed(|var| rank(&free, var))
            }
            _ => self.fix(local, word),
        })
    }

    fn reaches(&mut self, position: u64, inhabited: bool) -> Formula {
        if inhabited && position == 0 { self.logic.constant(true) } else { self.logic.fits(Position::at(position)) }
    }

    /// Keeps the formula as it is, and feeds it ones on the track.
    fn fix(&mut self, formula: Formula, word: Var) -> Formula {
        let mut conjuncts = vec![self.logic.atom(Atom::Full, &[word])];
        if formula.shape.traits.written && !formula.shape.traits.padding_sensitive {
            let tracks = formula.vars.iter().filter(|&&var| !formula.is_boolean(var));
            conjuncts.extend(tracks.map(|&var| self.restriction_under_padding(var, word, formula.shape.arity)));
        }
        let body = self.logic.and(conjuncts.into_iter().chain([formula]));
        self.logic.exists(&[(word, Order::Second)], Reach::Word, body)
    }

    /// What stays true of a variable when the word is padded: the word's own track has no gap, and the others lie
    /// within it. MONA has these restrictions on the tracks all along.
    fn restriction_under_padding(&mut self, var: Var, word: Var, fresh: Var) -> Formula {
        let formula = if var == word {
            let gap =
                [!self.logic.member(Position::of(fresh), word), self.logic.member(Position::of(fresh).plus(1), word)];
            let gap = self.logic.and(gap);
            !self.logic.exists(&[(fresh, Order::First)], Reach::Unbounded, gap)
        } else {
            self.logic.subset(var, word)
        };
        self.logic.restriction(var, formula)
    }
}

type Binders = Vec<(Var, Order)>;

/// The block's variables that the body keeps inside the word, and the others.
fn split(block: &Block, body: &Formula, inhabited: bool) -> (Binders, Binders) {
    let mut inside: Vec<bool> = block.slots.iter().map(|slot| matches!(slot, None | Some(Order::Boolean))).collect();
    for _ in 0..CONFINEMENT_PASSES {
        if inside.iter().all(|&inside| inside) {
            break;
        }
        let found = bounded(body, &|var| inside[var as usize], inhabited, CONFINEMENT_DEPTH);
        for var in found {
            inside[var as usize] = true;
        }
    }
    block.binders().into_iter().partition(|&(var, _)| inside[var as usize])
}

/// Variables that lie inside the word whenever the formula holds, given those that are `inside`.
fn bounded(formula: &Formula, inside: &dyn Fn(Var) -> bool, inhabited: bool, depth: usize) -> Vars {
    let mut found = Vars::new();
    if formula.vars.iter().all(|&var| inside(var)) {
        return found;
    }
    if let Some((atom, arguments)) = formula.atom() {
        let mut bound = |small: usize, large: usize| {
            if inside(arguments[large]) {
                found.push(arguments[small]);
            }
        };
        match (atom, formula.negated) {
            (Atom::Same | Atom::Apart { gap: 0 }, false) => {
                bound(0, 1);
                bound(1, 0);
            }
            (Atom::Member { .. } | Atom::Subset | Atom::Before { .. } | Atom::Apart { .. }, false) => bound(0, 1),
            (Atom::Before { gap: 1 }, true) => bound(1, 0),
            (Atom::Among { bounds }, false) if inhabited && bounds[..] == [0, 1] => found.push(arguments[0]),
            (Atom::NonEmpty, true) => found.push(arguments[0]),
            _ => {}
        }
        return found;
    }
    let below = |operand: &Formula| bounded(operand, inside, inhabited, depth - 1);
    match formula.kind() {
        _ if depth == 0 => {}
        Kind::And(operands) if !formula.negated => {
            found.extend(operands.iter().flat_map(|operand| below(&formula.lift(operand))));
            found.sort_unstable();
        }
        Kind::And(operands) => {
            for (index, operand) in operands.iter().enumerate() {
                let here = below(&!formula.lift(operand));
                if index == 0 {
                    found = here;
                } else {
                    found.retain(|var| here.contains(var));
                }
                if found.is_empty() {
                    break;
                }
            }
        }
        _ => {}
    }
    found
}
