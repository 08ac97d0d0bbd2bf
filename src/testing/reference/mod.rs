//! The reference solver: the tests' oracle. It is slow and plain, and shares no rewrite, atom or diagram with the engine.
//!
//! Every formula becomes a minimal three-valued [`Machine`], bottom-up. Every term gets a variable of its own, every
//! call is expanded, and every occurrence of a variable brings its restriction along, just as the language is defined.

mod machine;
mod relations;
mod terms;

use std::collections::HashMap;
use std::rc::Rc;

pub use machine::{Machine, TooLarge, Value};

use crate::base::sorts::Order;
use crate::front::mona::check::program::{Comparison, Expr, ExprId, Program, Restriction, VariableId};
use machine::Track;

/// What a program means. Global variable `i`, not counting the `allpos` or `lastpos` one, is on track `i`.
pub struct Meaning {
    /// The main formula, then each `verify`.
    pub claims: Vec<Machine>,
    /// Each export, over its free variables in order.
    pub exports: Vec<Machine>,
}

/// What a name stands for.
#[derive(Clone)]
enum Binding {
    Variable(Variable),
    /// A macro's argument, with the scope of the call.
    Argument(ExprId, Rc<Scope>),
}

type Scope = HashMap<VariableId, Binding>;

#[derive(Clone)]
struct Variable {
    track: Track,
    /// Don't-care where the variable's restriction fails, and else true.
    restriction: Machine,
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

struct Solver<'a> {
    program: &'a Program,
    tracks: Track,
    exports: Vec<Machine>,
    /// The globals as a default sees them: without defaults. `None` while those are being declared.
    plain_globals: Option<Scope>,
}

pub fn meaning(program: &Program) -> Meaning {
    let mut solver =
        Solver { program, tracks: program.globals.len() as Track, exports: Vec::new(), plain_globals: None };
    solver.plain_globals = Some(solver.declare_globals().0);
    let (scope, variables) = solver.declare_globals();
    let assertions = solver.conjunction(&program.assertions, &scope).restricted();
    let context = variables.iter().fold(assertions, |context, variable| context.and(&variable.restriction));
    let verifications = program.verifications.iter().map(|(_, formula)| std::slice::from_ref(formula));
    let anchored = |machine: Machine| {
        let Some(anchor) = program.globals.iter().position(|&id| Some(id) == program.anchor) else { return machine };
        let machine = match program.variable(program.globals[anchor]).order {
            Order::Second => machine.with_all_positions(anchor as Track),
            _ => machine.with_last_position(anchor as Track),
        };
        machine.renamed(|track| track - Track::from(track > anchor as Track))
    };
    let claims = [&program.formulas[..]].into_iter().chain(verifications);
    let claims = claims.map(|formulas| anchored(solver.conjunction(formulas, &scope).and(&context))).collect();
    for &execution in &program.executions {
        solver.formula(execution, &scope);
    }
    let reads_anchor = |machine: &Machine| {
        machine.tracks().iter().any(|&track| program.globals.get(usize::from(track)).copied() == program.anchor)
    };
    let exports =
        solver.exports.into_iter().map(|export| if reads_anchor(&export) { anchored(export) } else { export });
    Meaning { claims, exports: exports.collect() }
}

impl Solver<'_> {
    fn fresh(&mut self) -> Track {
        self.tracks += 1;
        self.tracks - 1
    }

    fn declare_globals(&mut self) -> (Scope, Vec<Variable>) {
        let (program, mut scope) = (self.program, Scope::new());
        let declare = |(track, &id)| self.bind(id, Variable::new(track, program.variable(id).order), &mut scope);
        let variables = (0..).zip(&program.globals).map(declare).collect();
        (scope, variables)
    }

    /// Enters a variable into the scope under a declaration, whose restriction it takes on.
    fn bind(&mut self, id: VariableId, mut variable: Variable, scope: &mut Scope) -> Variable {
        let declaration = self.program.variable(id);
        let default = match declaration.order {
            Order::Boolean => None,
            Order::First => self.program.default1,
            Order::Second | Order::Integer => self.program.default2,
        };
        let (mut inside, bare) = (scope.clone(), Variable { origin: Origin::BeingRestricted, ..variable.clone() });
        let formula = match (declaration.restriction, default, variable.origin) {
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
        variable
    }

    fn declare(&mut self, id: VariableId, scope: &mut Scope) -> Variable {
        let variable = Variable::new(self.fresh(), self.program.variable(id).order);
        self.bind(id, variable, scope)
    }

    fn conjunction(&mut self, formulas: &[ExprId], scope: &Scope) -> Machine {
        formulas.iter().fold(Machine::constant(true), |all, &formula| all.and(&self.formula(formula, scope)))
    }

    fn formula(&mut self, id: ExprId, scope: &Scope) -> Machine {
        match self.program.expression(id) {
            Expr::Truth(value) => Machine::constant(*value),
            Expr::Variable(name) => match &scope[name] {
                Binding::Variable(variable) => relations::boolean(variable.track).and(&variable.restriction),
                Binding::Argument(argument, outer) => self.formula(*argument, outer),
            },
            Expr::Not(operand) => self.formula(*operand, scope).not(),
            Expr::And(operands) => self.conjunction(operands, scope),
            Expr::Or(operands) => {
                operands.iter().fold(Machine::constant(false), |any, &operand| any.or(&self.formula(operand, scope)))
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
            Expr::Let(definitions, body) => {
                let names: Vec<_> = definitions.iter().map(|definition| definition.0).collect();
                self.quantified(&names, scope, |this, inner| {
                    definitions.iter().fold(this.formula(*body, inner), |body, &(name, value)| {
                        let Binding::Variable(variable) = &inner[&name] else { unreachable!("it was just declared") };
                        let order = this.program.variable(name).order;
                        let has_value = Variable::new(variable.track, order).restriction;
                        body.and(&this.equation(variable.track, order, value, scope)).and(&has_value)
                    })
                })
            }
            Expr::Compare(comparison, left, right) => self.relate([*left, *right], scope, |[x, y]| match comparison {
                Comparison::Equal => relations::equal(x, y),
                Comparison::Less => relations::less(x, y),
                Comparison::LessEqual => relations::less(y, x).not(),
            }),
            Expr::SetEqual(left, right) => self.relate([*left, *right], scope, |[a, b]| relations::same(a, b)),
            Expr::Subset(left, right) => self.relate([*left, *right], scope, |[a, b]| relations::subset(a, b)),
            Expr::In(element, set) => self.relate([*element, *set], scope, |[x, a]| relations::member(x, a)),
            Expr::IsEmpty(set) => self.relate([*set], scope, |[a]| relations::empty(a)),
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
            Expr::Prefix(operand) => self.formula(*operand, scope).prefixes(),
            Expr::Import(automaton, names) => {
                let terms: Vec<_> = names.iter().map(|name| self.named(&scope[name])).collect();
                let machine = Machine::from_table(&automaton.table).renamed(|track| terms[usize::from(track)].track);
                // An import brings no restriction of its variables along.
                terms.iter().filter(|term| term.variable.is_none()).fold(machine, |machine, term| term.around(&machine))
            }
            Expr::Export(_, operand) => {
                let machine = self.formula(*operand, scope);
                self.exports.push(machine.clone());
                machine
            }
            other => unreachable!("{other:?} is no formula"),
        }
    }

    fn quantified(
        &mut self,
        names: &[VariableId],
        scope: &Scope,
        body: impl FnOnce(&mut Self, &Scope) -> Machine,
    ) -> Machine {
        let mut inner = scope.clone();
        let tracks: Vec<_> = names.iter().map(|&name| self.declare(name, &mut inner).track).collect();
        tracks.into_iter().rev().fold(body(self, &inner), |body, track| body.exists(track))
    }

    /// A variable is passed as itself, and any other argument `t` as in `ex v: v = t & …`.
    fn predicate(&mut self, parameters: &[VariableId], arguments: &[ExprId], body: ExprId, scope: &Scope) -> Machine {
        let (mut inner, mut terms) = (scope.clone(), Vec::new());
        for (&parameter, &argument) in parameters.iter().zip(arguments) {
            let order = self.program.variable(parameter).order;
            let term = self.argument(argument, order, scope);
            let origin = term.variable.as_ref().map_or(Origin::Argument, |variable| variable.origin);
            self.bind(parameter, Variable { origin, ..Variable::new(term.track, order) }, &mut inner);
            terms.push(term);
        }
        terms.iter().rfold(self.formula(body, &inner), |body, term| term.around(&body))
    }
}

impl Variable {
    fn new(track: Track, order: Order) -> Variable {
        let has_value = if order == Order::First { relations::empty(track).not() } else { Machine::constant(true) };
        Variable { track, restriction: has_value.restricted(), origin: Origin::Declared, has_where: false }
    }
}
