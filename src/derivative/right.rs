//! The right derivative (the thesis's `∂`), and futurization as its fixpoint.
//!
//! `right(φ, a)` accepts `w` if φ accepts `wa`. The rules mirror those of the left derivative, but the rule for a
//! quantifier holds only if its values lie within the word. Futurization puts any quantifier in that form: `ex X: φ`
//! holds if it does within the word, or within the word and one letter of padding, or two, and so on. That is the
//! disjunction of its right derivatives by padding, and those are finite in number.

use rustc_hash::FxHashSet;

use super::arena::Arena;
use super::connectives::{and_members, exists, iff};
use super::id::Id;
use super::letters::Letter;
use super::nodes::Syntax;
use super::pre_image::right_of_base;
use super::scopes::Scope;
use crate::base::limits::{Stop, deeper};
use crate::logic::Reach;

/// The result is a formula, or a diagram over the tracks that the letter leaves open.
pub fn right(arena: &mut Arena, formula: Id, letter: Letter) -> Result<Id, Stop> {
    let unsigned = formula.without_sign();
    let derivative = match arena.memos.right.get(unsigned.into(), letter.0) {
        Some(known) => known.into(),
        None => {
            let derivative = deeper(|| by_definition(arena, unsigned, letter))?;
            arena.memos.right.insert(unsigned.into(), letter.0, derivative.into());
            derivative
        }
    };
    Ok(derivative.negated_if(formula.is_negated()))
}

fn by_definition(arena: &mut Arena, formula: Id, letter: Letter) -> Result<Id, Stop> {
    arena.work(2)?;
    match arena.formulas.syntax(formula) {
        Syntax::True => Ok(Id::TRUE),
        Syntax::Base { .. } => right_of_base(arena, formula, None, letter),
        Syntax::RightOfBase { start, accepting } => right_of_base(arena, start, Some(accepting), letter),
        Syntax::And(members) => and_members(arena, members, |arena, member| right(arena, member, letter)),
        Syntax::Iff(first, second) => {
            let (first, second) = (right(arena, first, letter)?, right(arena, second, letter)?);
            iff(arena, first, second)
        }
        Syntax::Exists { scope, body } if scope.reach() == Reach::Word => {
            let letter = arena.letters.inside(&arena.scopes, scope, letter);
            let body = right(arena, body, letter)?;
            exists(arena, scope, body)
        }
        Syntax::Exists { scope, body } => {
            let futurized = futurize(arena, scope, body)?;
            right(arena, futurized, letter)
        }
        Syntax::Start(formula) => right(arena, formula, letter),
        Syntax::Verdict { .. } | Syntax::Branch => unreachable!("only formulas have right derivatives"),
    }
}

/// The formula that means `ex X: body`, and whose outermost quantifiers stay within the word.
fn futurize(arena: &mut Arena, scope: Scope, body: Id) -> Result<Id, Stop> {
    if let Some(known) = arena.memos.futurized.get(scope.0, body.into()) {
        return Ok(known.into());
    }
    let mut futures = Futures::new(arena, scope, body);
    while futures.next(arena)?.is_some() {}
    let futurized = arena.disjunction(futures.found);
    arena.memos.futurized.insert(scope.0, body.into(), futurized.into());
    Ok(futurized)
}

/// The disjuncts of a futurized quantifier, one at a time: the least set that holds the quantifier within the word and
/// is closed under the right derivative by padding. A derivative distributes over a disjunction, so each disjunct is
/// derived on its own.
pub struct Futures {
    found: Vec<Id>,
    is_found: FxHashSet<Id>,
    /// How many of those found were handed out, and how many were derived.
    given: usize,
    derived: usize,
}

impl Futures {
    pub fn new(arena: &mut Arena, scope: Scope, body: Id) -> Futures {
        let within_word = arena.exists(scope.within_word(), body);
        Futures { found: vec![within_word], is_found: FxHashSet::from_iter([within_word]), given: 0, derived: 0 }
    }

    /// The next disjunct, or `None` at the fixpoint.
    pub fn next(&mut self, arena: &mut Arena) -> Result<Option<Id>, Stop> {
        while self.given == self.found.len() {
            let Some(&formula) = self.found.get(self.derived) else { return Ok(None) };
            let padding = arena.letters.padding();
            let derivative = right(arena, formula, padding)?;
            let disjuncts = arena.formulas.disjuncts(derivative);
            arena.work(disjuncts.len())?;
            self.found.extend(disjuncts.into_iter().filter(|&disjunct| self.is_found.insert(disjunct)));
            self.derived += 1;
        }
        self.given += 1;
        Ok(Some(self.found[self.given - 1]))
    }
}
