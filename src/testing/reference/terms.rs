//! Terms, the textbook way: each gets a variable, and a formula that gives the variable its value.

use super::machine::{Machine, Track};
use super::{Binding, Scope, Solver, Variable, relations};
use crate::base::sorts::Order;
use crate::front::mona::check::program::{Expr, ExprId};

pub struct Term {
    pub track: Track,
    /// Present if the term is just a variable. Otherwise the track is new.
    pub variable: Option<Variable>,
    /// Says that the track holds the term's value, with the restrictions of the variables in the term.
    definition: Machine,
}

impl Term {
    /// A formula about the track, as a formula about the term.
    pub fn around(&self, formula: &Machine) -> Machine {
        Term::all_around(&[self], formula)
    }

    /// The same for the operands of one atom. Every definition lies inside all their quantifiers, as in MONA.
    fn all_around(terms: &[&Term], formula: &Machine) -> Machine {
        let all = terms.iter().fold(formula.clone(), |all, term| all.and(&term.definition));
        terms.iter().filter(|term| term.variable.is_none()).fold(all, |all, term| all.exists(term.track))
    }
}

impl Solver<'_> {
    pub(super) fn relate<const N: usize>(
        &mut self,
        operands: [ExprId; N],
        scope: &Scope,
        relation: impl FnOnce([Track; N]) -> Machine,
    ) -> Machine {
        let terms = operands.map(|operand| self.term(operand, scope));
        Term::all_around(&terms.each_ref(), &relation(terms.each_ref().map(|term| term.track)))
    }

    /// Says that a track holds the value of an expression. The track of a compound term becomes that track.
    pub(super) fn equation(&mut self, track: Track, order: Order, value: ExprId, scope: &Scope) -> Machine {
        if order == Order::Boolean {
            return relations::boolean(track).iff(&self.formula(value, scope));
        }
        let term = self.term(value, scope);
        match (&term.variable, order) {
            (None, _) => term.definition.renamed(|own| if own == term.track { track } else { own }),
            (_, Order::First) => term.around(&relations::equal(track, term.track)),
            _ => term.around(&relations::same(track, term.track)),
        }
    }

    pub(super) fn named(&mut self, binding: &Binding) -> Term {
        match binding {
            Binding::Variable(variable) => Term {
                track: variable.track,
                variable: Some(variable.clone()),
                definition: variable.restriction.clone(),
            },
            Binding::Argument(argument, outer) => self.term(*argument, outer),
        }
    }

    /// A predicate's argument. A Boolean with a `where` counts as a formula.
    pub(super) fn argument(&mut self, id: ExprId, order: Order, scope: &Scope) -> Term {
        let term = self.term(id, scope);
        let is_formula = order == Order::Boolean && term.variable.as_ref().is_some_and(|variable| variable.has_where);
        if is_formula { self.value_of_formula(id, scope) } else { term }
    }

    fn value_of_formula(&mut self, id: ExprId, scope: &Scope) -> Term {
        let value = self.formula(id, scope);
        self.defined(|track| relations::boolean(track).iff(&value))
    }

    /// A position, a set, or a formula as the value of a Boolean.
    pub(super) fn term(&mut self, id: ExprId, scope: &Scope) -> Term {
        match *self.program.expression(id) {
            Expr::Variable(name) => self.named(&scope[&name]),
            Expr::Position(number) => self.position(|x| relations::constant(x, number as usize)),
            Expr::Offset(base, steps) => self.stepped(base, None, steps, scope, |this, from, _| {
                let step = if steps > 0 { relations::successor } else { relations::predecessor };
                this.position(|to| from.around(&step(from.track, to)))
            }),
            Expr::Modulo(base, steps, modulus) => {
                self.stepped(base, Some(modulus), steps, scope, |this, from, modulus| {
                    let spare = this.fresh();
                    let step = if steps > 0 { relations::successor_modulo } else { relations::predecessor_modulo };
                    this.position(|to| from.around(&step(from.track, to, modulus, spare)))
                })
            }
            Expr::Min(set) | Expr::Max(set) => {
                let (set, other) = (self.term(set, scope), self.fresh());
                let is_max = matches!(self.program.expression(id), Expr::Max(_));
                self.position(|x| set.around(&relations::extreme(x, set.track, is_max, other)))
            }
            Expr::Shift(base, steps) => self.stepped(base, None, steps, scope, |this, from, _| {
                let step = if steps > 0 { relations::shifted_up } else { relations::shifted_down };
                this.defined(|to| from.around(&step(from.track, to)))
            }),
            Expr::Bits(number) => self.defined(|set| relations::bits(set, number)),
            Expr::Elements(ref elements) => {
                let sets: Vec<_> = elements.iter().map(|&(from, to)| self.element(from, to, scope)).collect();
                let union = sets.into_iter().reduce(|others, set| self.pointwise(&others, &set, |a, b| a || b));
                union.unwrap_or_else(|| self.defined(relations::empty))
            }
            Expr::Union(left, right) | Expr::Intersection(left, right) | Expr::Difference(left, right) => {
                let (left, right) = (self.term(left, scope), self.term(right, scope));
                match self.program.expression(id) {
                    Expr::Union(..) => self.pointwise(&left, &right, |a, b| a || b),
                    Expr::Intersection(..) => self.pointwise(&left, &right, |a, b| a && b),
                    _ => self.pointwise(&left, &right, |a, b| a && !b),
                }
            }
            _ => self.value_of_formula(id, scope),
        }
    }

    /// The set of one position, or of those `p` with `from <= p & p <= to`.
    fn element(&mut self, from: ExprId, to: Option<ExprId>, scope: &Scope) -> Term {
        let (set, p) = (self.fresh(), self.fresh());
        let definition = match to {
            None => self.relate([from], scope, |[x]| relations::interval(set, x, x)),
            Some(to) => {
                let inside =
                    self.relate([from, to], scope, |[x, y]| relations::less(p, x).or(&relations::less(y, p)).not());
                relations::member(p, set)
                    .iff(&inside)
                    .not()
                    .and(&Variable::new(p, Order::First).restriction)
                    .exists(p)
                    .not()
            }
        };
        Term { track: set, variable: None, definition }
    }

    /// Some steps from a term. `step` also gets the track of the modulus. Only the last step's term has the operands'
    /// definitions, so the quantifiers for the steps before it do not pad what their restrictions see.
    fn stepped(
        &mut self,
        base: ExprId,
        modulus: Option<ExprId>,
        steps: i64,
        scope: &Scope,
        step: impl Fn(&mut Self, Term, Track) -> Term,
    ) -> Term {
        let base = self.term(base, scope);
        if steps == 0 {
            return base;
        }
        let modulus = modulus.map(|modulus| self.term(modulus, scope));
        let bare = Variable::new(base.track, Order::Second);
        let start = Term { track: base.track, definition: bare.restriction.clone(), variable: Some(bare) };
        let ring = modulus.as_ref().unwrap_or(&base).track;
        let end = (0..steps.unsigned_abs()).fold(start, |term, _| step(self, term, ring));
        let operands: Vec<_> = [&base].into_iter().chain(&modulus).collect();
        Term { definition: Term::all_around(&operands, &end.definition), ..end }
    }

    fn pointwise(&mut self, left: &Term, right: &Term, bit: fn(bool, bool) -> bool) -> Term {
        self.defined(|set| Term::all_around(&[left, right], &relations::pointwise(set, left.track, right.track, bit)))
    }

    fn defined(&mut self, definition: impl FnOnce(Track) -> Machine) -> Term {
        let track = self.fresh();
        Term { track, variable: None, definition: definition(track) }
    }

    fn position(&mut self, definition: impl FnOnce(Track) -> Machine) -> Term {
        self.defined(|track| definition(track).and(&relations::empty(track).not().restricted()))
    }
}
