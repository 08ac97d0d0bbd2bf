//! Atoms and terms over words, the textbook way: each term gets a variable, and a formula that gives it its value.

use super::machine::Machine;
use super::relations;
use crate::base::sorts::Order;
use crate::front::mona::check::program::{Comparison, Expr, ExprId};
use crate::testing::reference::values::{Connectives, Track};
use crate::testing::reference::walk::{self, Solver, Theory};
use crate::tree::Region;

type Scope = walk::Scope<Machine>;
type Term = walk::Term<Machine>;

impl Theory for Machine {
    fn boolean(_: &Solver<Machine>, track: Track) -> Machine {
        relations::boolean(track)
    }

    fn has_position(_: &Solver<Machine>, track: Track) -> Machine {
        relations::empty(track).not()
    }

    fn equal(_: &Solver<Machine>, order: Order, [a, b]: [Track; 2]) -> Machine {
        if order == Order::First { relations::equal(a, b) } else { relations::same(a, b) }
    }

    fn atom(solver: &mut Solver<Machine>, id: ExprId, scope: &Scope) -> Machine {
        match *solver.program.expression(id) {
            Expr::Compare(comparison, left, right) => {
                solver.relate([left, right], scope, |_, [x, y]| match comparison {
                    Comparison::Equal => relations::equal(x, y),
                    Comparison::Less => relations::less(x, y),
                    Comparison::LessEqual => relations::less(y, x).not(),
                })
            }
            Expr::SetEqual(left, right) => solver.relate([left, right], scope, |_, [a, b]| relations::same(a, b)),
            Expr::Subset(left, right) => solver.relate([left, right], scope, |_, [a, b]| relations::subset(a, b)),
            Expr::In(element, set) => solver.relate([element, set], scope, |_, [x, a]| relations::member(x, a)),
            Expr::IsEmpty(set) => solver.relate([set], scope, |_, [a]| relations::empty(a)),
            Expr::Prefix(operand) => solver.formula(operand, scope).prefixes(),
            Expr::Import(ref automaton, ref names) => solver.imported(names, scope, |tracks| {
                Machine::from_table(&automaton.table).renamed(|track| tracks[usize::from(track)])
            }),
            ref other => unreachable!("{other:?} is no formula over words"),
        }
    }

    fn compound(solver: &mut Solver<Machine>, id: ExprId, scope: &Scope) -> Option<Term> {
        Some(match *solver.program.expression(id) {
            Expr::Position(number) => solver.position(|x| relations::constant(x, number as usize)),
            Expr::Offset(base, steps) => solver.stepped(base, None, steps, scope, |this, from, _| {
                let step = if steps > 0 { relations::successor } else { relations::predecessor };
                this.position(|to| from.around(&step(from.track, to)))
            }),
            Expr::Modulo(base, steps, modulus) => {
                solver.stepped(base, Some(modulus), steps, scope, |this, from, modulus| {
                    let spare = this.spare();
                    let step = if steps > 0 { relations::successor_modulo } else { relations::predecessor_modulo };
                    this.position(|to| from.around(&step(from.track, to, modulus, spare)))
                })
            }
            ref extreme @ (Expr::Min(set) | Expr::Max(set)) => {
                let (set, other) = (solver.term(set, scope), solver.spare());
                let is_max = matches!(extreme, Expr::Max(_));
                solver.position(|x| set.around(&relations::extreme(x, set.track, is_max, other)))
            }
            Expr::Shift(base, steps) => solver.stepped(base, None, steps, scope, |this, from, _| {
                let step = if steps > 0 { relations::shifted_up } else { relations::shifted_down };
                this.defined(|to| from.around(&step(from.track, to)))
            }),
            Expr::Bits(number) => solver.defined(|set| relations::bits(set, number)),
            Expr::Elements(ref elements) => {
                let sets: Vec<_> = elements.iter().map(|&(from, to)| solver.element(from, to, scope)).collect();
                let union = sets.into_iter().reduce(|others, set| solver.pointwise(&others, &set, |a, b| a || b));
                union.unwrap_or_else(|| solver.defined(relations::empty))
            }
            ref operation @ (Expr::Union(a, b) | Expr::Intersection(a, b) | Expr::Difference(a, b)) => {
                let (left, right) = (solver.term(a, scope), solver.term(b, scope));
                match operation {
                    Expr::Union(..) => solver.pointwise(&left, &right, |a, b| a || b),
                    Expr::Intersection(..) => solver.pointwise(&left, &right, |a, b| a && b),
                    _ => solver.pointwise(&left, &right, |a, b| a && !b),
                }
            }
            _ => return None,
        })
    }

    fn anchored(&self, anchor: Track, order: Order) -> Machine {
        let machine =
            if order == Order::First { self.with_last_position(anchor) } else { self.with_all_positions(anchor) };
        machine.renamed(|track| track - Track::from(track > anchor))
    }
}

impl Solver<'_, Machine> {
    fn spare(&mut self) -> Track {
        self.fresh(Region::default())
    }

    /// The set of one position, or of those `p` with `from <= p & p <= to`.
    fn element(&mut self, from: ExprId, to: Option<ExprId>, scope: &Scope) -> Term {
        let (set, p) = (self.spare(), self.spare());
        let definition = match to {
            None => self.relate([from], scope, |_, [x]| relations::interval(set, x, x)),
            Some(to) => {
                let inside =
                    self.relate([from, to], scope, |_, [x, y]| relations::less(p, x).or(&relations::less(y, p)).not());
                let differs = relations::member(p, set).iff(&inside).not();
                differs.and(&Machine::has_position(self, p)).exists(p).not()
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
        let ring = modulus.as_ref().unwrap_or(&base).track;
        let end = (0..steps.unsigned_abs()).fold(self.bare(base.track), |term, _| step(self, term, ring));
        let operands: Vec<_> = [&base].into_iter().chain(&modulus).collect();
        Term { definition: Term::all_around(&operands, &end.definition), ..end }
    }

    fn pointwise(&mut self, left: &Term, right: &Term, bit: fn(bool, bool) -> bool) -> Term {
        self.defined(|set| Term::all_around(&[left, right], &relations::pointwise(set, left.track, right.track, bit)))
    }

    fn defined(&mut self, definition: impl FnOnce(Track) -> Machine) -> Term {
        let track = self.spare();
        Term { track, variable: None, definition: definition(track) }
    }

    fn position(&mut self, definition: impl FnOnce(Track) -> Machine) -> Term {
        self.defined(|track| definition(track).and(&relations::empty(track).not()))
    }
}
