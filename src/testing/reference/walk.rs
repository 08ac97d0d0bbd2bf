//! The walk over formulas: connectives, quantifiers, calls and restrictions, which mean the same over words and trees.

use std::collections::HashMap;
use std::rc::Rc;

use super::values::{Connectives, Track};
use crate::base::sorts::Order;
use crate::front::mona::check::program::{Expr, ExprId, Extent, Program, Restriction, VariableId};
use crate::tree::Region;

/// What differs between words and trees. It is implemented by their machines.
pub trait Theory: Connectives {
    fn boolean(solver: &Solver<Self>, track: Track) -> Self;

    /// The track holds a position.
    fn has_position(solver: &Solver<Self>, track: Track) -> Self;

    /// Two positions or two sets are equal.
    fn equal(solver: &Solver<Self>, order: Order, tracks: [Track; 2]) -> Self;

    /// A formula that the walk does not know.
    fn atom(solver: &mut Solver<Self>, id: ExprId, scope: &Scope<Self>) -> Self;

    /// A position or a set that is not just a name. `None` if the expression is a formula.
    fn compound(solver: &mut Solver<Self>, id: ExprId, scope: &Scope<Self>) -> Option<Term<Self>>;

    /// `allpos` or `lastpos`. The later tracks move down by one.
    fn anchored(&self, track: Track, order: Order) -> Self;
}

/// What a name stands for.
#[derive(Clone)]
pub enum Binding<M> {
    Variable(Variable<M>),
    /// A macro's argument, with the scope of the call.
    Argument(ExprId, Rc<Scope<M>>),
}

pub type Scope<M> = HashMap<VariableId, Binding<M>>;

#[derive(Clone)]
pub struct Variable<M> {
    track: Track,
    /// Don't-care where the variable's restriction fails, and else true.
    restriction: M,
    origin: Origin,
    has_where: bool,
}

/// What a variable is to a predicate's parameter.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// The parameter has its own restriction, or else the default.
    Declared,
    /// It holds a compound argument: the parameter has only its own.
    Argument,
    /// It occurs in its own restriction: the parameter has none.
    BeingRestricted,
}

pub struct Term<M> {
    pub track: Track,
    /// Present if the term is just a variable. Otherwise the track is new.
    pub variable: Option<Variable<M>>,
    /// Says that the track holds the term's value, with the restrictions of the variables in the term.
    pub definition: M,
}

impl<M: Theory> Term<M> {
    /// A formula about the track, as a formula about the term.
    pub fn around(&self, formula: &M) -> M {
        Term::all_around(&[self], formula)
    }

    /// The same for the operands of one atom. Every definition lies inside all their quantifiers, as in MONA.
    pub fn all_around(terms: &[&Term<M>], formula: &M) -> M {
        let all = terms.iter().fold(formula.clone(), |all, term| all.and(&term.definition));
        terms.iter().filter(|term| term.variable.is_none()).fold(all, |all, term| all.exists(term.track))
    }
}

pub struct Solver<'a, M> {
    pub program: &'a Program,
    pub truth: M,
    /// For each track, the state spaces in which it is read. Over words these mean nothing.
    pub regions: Vec<Region>,
    pub exports: Vec<M>,
    /// The globals as a default sees them: without defaults. `None` while those are being declared.
    plain_globals: Option<Scope<M>>,
}

impl<'a, M: Theory> Solver<'a, M> {
    /// A solver, the scope of the globals, and the conjunction of their restrictions.
    pub fn with_globals(program: &'a Program, truth: M) -> (Self, Scope<M>, M) {
        let regions = vec![Region::default(); program.globals.len()];
        let mut solver = Solver { program, truth, regions, exports: Vec::new(), plain_globals: None };
        solver.plain_globals = Some(solver.declare_globals().0);
        let (scope, restrictions) = solver.declare_globals();
        (solver, scope, restrictions)
    }

    fn declare_globals(&mut self) -> (Scope<M>, M) {
        let (mut scope, mut restrictions) = (Scope::new(), self.truth.clone());
        for (track, &id) in (0..).zip(&self.program.globals) {
            self.regions[usize::from(track)] = self.declared_region(id, &scope);
            restrictions = restrictions.and(&self.bind(id, track, Origin::Declared, &mut scope));
        }
        (scope, restrictions)
    }

    pub fn fresh(&mut self, region: Region) -> Track {
        self.regions.push(region);
        self.regions.len() as Track - 1
    }

    pub fn region(&self, track: Track) -> Region {
        self.regions[usize::from(track)].clone()
    }

    /// The Booleans sit at the top of a tree.
    fn declared_region(&mut self, id: VariableId, scope: &Scope<M>) -> Region {
        match &self.program.trees {
            Some(trees) if self.program.variable(id).order != Order::Boolean => {
                trees.extents.get(&id).map_or(trees.everywhere.clone(), |extent| self.extent(extent, scope))
            }
            _ => Region::new([0]),
        }
    }

    /// The spaces that a `[…]` names.
    pub fn extent(&mut self, extent: &Extent, scope: &Scope<M>) -> Region {
        extent.variables.iter().fold(extent.spaces.clone(), |region, name| {
            let track = self.named(&scope[name]).track;
            region.union(&self.region(track))
        })
    }

    /// Don't-care where a first-order track holds no position, and else true.
    pub fn has_value(&self, track: Track, order: Order) -> M {
        if order == Order::First { M::has_position(self, track).restricted() } else { self.truth.clone() }
    }

    /// Enters a track into the scope under a declaration, whose restriction it takes on. Gives that restriction.
    fn bind(&mut self, id: VariableId, track: Track, origin: Origin, scope: &mut Scope<M>) -> M {
        let declaration = self.program.variable(id);
        let default = match declaration.order {
            Order::Boolean => None,
            Order::First => self.program.default1,
            Order::Second | Order::Integer => self.program.default2,
        };
        let mut variable =
            Variable { track, restriction: self.has_value(track, declaration.order), origin, has_where: false };
        let (mut inside, bare) = (scope.clone(), Variable { origin: Origin::BeingRestricted, ..variable.clone() });
        let formula = match (declaration.restriction, default, origin) {
            (Restriction::Own(formula), _, Origin::Declared | Origin::Argument) => Some((id, formula)),
            (Restriction::Default, Some(default), Origin::Declared) => self.plain_globals.as_ref().map(|globals| {
                inside = globals.clone();
                (default.parameter, default.body)
            }),
            _ => None,
        };
        if let Some((name, formula)) = formula {
            variable.has_where = true;
            inside.extend([id, name].map(|name| (name, Binding::Variable(bare.clone()))));
            variable.restriction = variable.restriction.and(&self.formula(formula, &inside).restricted());
        }
        scope.insert(id, Binding::Variable(variable.clone()));
        variable.restriction
    }

    pub fn conjunction(&mut self, formulas: &[ExprId], scope: &Scope<M>) -> M {
        formulas.iter().fold(self.truth.clone(), |all, &formula| all.and(&self.formula(formula, scope)))
    }

    pub fn formula(&mut self, id: ExprId, scope: &Scope<M>) -> M {
        match self.program.expression(id) {
            Expr::Truth(value) => self.truth.mapped(|_| Some(*value)),
            Expr::Variable(name) => match &scope[name] {
                Binding::Variable(variable) => M::boolean(self, variable.track).and(&variable.restriction),
                Binding::Argument(argument, outer) => self.formula(*argument, outer),
            },
            Expr::Not(operand) => self.formula(*operand, scope).not(),
            Expr::And(operands) => self.conjunction(operands, scope),
            Expr::Or(operands) => {
                operands.iter().fold(self.truth.not(), |any, &operand| any.or(&self.formula(operand, scope)))
            }
            Expr::Implies(operands) => {
                let (&conclusion, premises) = operands.split_last().expect("an implication has operands");
                self.conjunction(premises, scope).not().or(&self.formula(conclusion, scope))
            }
            Expr::Iff(left, right) => self.formula(*left, scope).iff(&self.formula(*right, scope)),
            Expr::Exists(names, body) => self.quantified(names, scope, |this, inner| this.formula(*body, inner)),
            Expr::Forall(names, body) => {
                self.quantified(names, scope, |this, inner| this.formula(*body, inner).not()).not()
            }
            Expr::Let(definitions, body) => self.with_definitions(definitions, *body, scope),
            Expr::Call(id, arguments) => {
                let definition = self.program.definition(*id);
                if !definition.is_macro {
                    return self.predicate(&definition.parameters, arguments, definition.body, scope);
                }
                let (outer, mut inner) = (Rc::new(scope.clone()), scope.clone());
                let bindings = arguments.iter().map(|&argument| Binding::Argument(argument, outer.clone()));
                inner.extend(definition.parameters.iter().copied().zip(bindings));
                self.formula(definition.body, &inner)
            }
            Expr::Restrict(operand) => self.formula(*operand, scope).restricted(),
            Expr::Export(_, operand) => {
                let machine = self.formula(*operand, scope);
                self.exports.push(machine.clone());
                machine
            }
            _ => M::atom(self, id, scope),
        }
    }

    pub fn quantified(
        &mut self,
        names: &[VariableId],
        scope: &Scope<M>,
        body: impl FnOnce(&mut Self, &Scope<M>) -> M,
    ) -> M {
        let (mut inner, mut tracks) = (scope.clone(), Vec::new());
        for &name in names {
            let region = self.declared_region(name, scope);
            tracks.push(self.fresh(region));
            self.bind(name, tracks[tracks.len() - 1], Origin::Declared, &mut inner);
        }
        tracks.into_iter().rfold(body(self, &inner), |body, track| body.exists(track))
    }

    /// `let v = t in φ` is `ex v: v = t & φ`, where `v` has the region of `t`. The track of a compound term becomes `v`.
    fn with_definitions(&mut self, definitions: &[(VariableId, ExprId)], body: ExprId, scope: &Scope<M>) -> M {
        let (mut inner, mut equations) = (scope.clone(), Vec::new());
        for &(name, value) in definitions {
            let order = self.program.variable(name).order;
            let value =
                if order == Order::Boolean { self.value_of_formula(value, scope) } else { self.term(value, scope) };
            let (track, equation) = match value.variable {
                None => (value.track, value.definition),
                Some(_) => {
                    let track = self.fresh(self.region(value.track));
                    (track, value.around(&M::equal(self, order, [track, value.track])))
                }
            };
            self.bind(name, track, Origin::Declared, &mut inner);
            let has_position = if order == Order::First { M::has_position(self, track) } else { self.truth.clone() };
            equations.push((track, equation.and(&has_position)));
        }
        let all = equations.iter().fold(self.formula(body, &inner), |all, (_, equation)| all.and(equation));
        equations.iter().rfold(all, |all, &(track, _)| all.exists(track))
    }

    /// A variable is passed as itself, and any other argument `t` as in `ex v: v = t & …`.
    fn predicate(&mut self, parameters: &[VariableId], arguments: &[ExprId], body: ExprId, scope: &Scope<M>) -> M {
        let (mut inner, mut terms) = (scope.clone(), Vec::new());
        for (&parameter, &argument) in parameters.iter().zip(arguments) {
            let mut term = self.term(argument, scope);
            // A Boolean with a `where` counts as a formula.
            let has_where = term.variable.as_ref().is_some_and(|variable| variable.has_where);
            if has_where && self.program.variable(parameter).order == Order::Boolean {
                term = self.value_of_formula(argument, scope);
            }
            let origin = term.variable.as_ref().map_or(Origin::Argument, |variable| variable.origin);
            self.bind(parameter, term.track, origin, &mut inner);
            terms.push(term);
        }
        terms.iter().rfold(self.formula(body, &inner), |body, term| term.around(&body))
    }

    /// A position, a set, or a formula as the value of a Boolean.
    pub fn term(&mut self, id: ExprId, scope: &Scope<M>) -> Term<M> {
        match self.program.expression(id) {
            Expr::Variable(name) => self.named(&scope[name]),
            _ => M::compound(self, id, scope).unwrap_or_else(|| self.value_of_formula(id, scope)),
        }
    }

    fn value_of_formula(&mut self, id: ExprId, scope: &Scope<M>) -> Term<M> {
        let (value, track) = (self.formula(id, scope), self.fresh(Region::new([0])));
        Term { track, variable: None, definition: M::boolean(self, track).iff(&value) }
    }

    pub fn named(&mut self, binding: &Binding<M>) -> Term<M> {
        match binding {
            Binding::Variable(variable) => Term {
                track: variable.track,
                variable: Some(variable.clone()),
                definition: variable.restriction.clone(),
            },
            Binding::Argument(argument, outer) => self.term(*argument, outer),
        }
    }

    /// A track as a variable without a restriction.
    pub fn bare(&self, track: Track) -> Term<M> {
        let variable = Variable { track, restriction: self.truth.clone(), origin: Origin::Declared, has_where: false };
        Term { track, variable: Some(variable), definition: self.truth.clone() }
    }

    /// A relation between tracks, as one between terms.
    pub fn relate<const N: usize>(
        &mut self,
        operands: [ExprId; N],
        scope: &Scope<M>,
        relation: impl FnOnce(&mut Self, [Track; N]) -> M,
    ) -> M {
        let terms = operands.map(|operand| self.term(operand, scope));
        Term::all_around(&terms.each_ref(), &relation(self, terms.each_ref().map(|term| term.track)))
    }

    /// An imported machine, given its tracks. It brings no restriction of its variables along.
    pub fn imported(&mut self, names: &[VariableId], scope: &Scope<M>, machine: impl FnOnce(&[Track]) -> M) -> M {
        let terms: Vec<_> = names.iter().map(|name| self.named(&scope[name])).collect();
        let machine = machine(&terms.iter().map(|term| term.track).collect::<Vec<_>>());
        terms.iter().filter(|term| term.variable.is_none()).fold(machine, |machine, term| term.around(&machine))
    }
}
