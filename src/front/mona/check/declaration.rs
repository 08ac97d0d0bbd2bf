//! A program's declarations, checked in reading order.

use std::sync::Arc;

use super::built::settle;
use super::checker::{Checker, wrong};
use super::load::Loader;
use super::program::{DefaultWhere, Definition, DefinitionId, Expr, Extent, Program, Restriction, VariableId};
use super::scope::Symbol;
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::sorts::Order;
use crate::base::source::Sources;
use crate::front::mona::syntax::ast::{Binder, Declaration, NodeId, ParameterSort, Range, Tree};
use crate::front::mona::syntax::{Mode, unquote};

/// Parses and checks the program whose main file is `main`, and adds the other files that it needs to `sources`.
/// `last_position` is MONA's `-m`.
pub fn check(sources: &mut Sources, main: u32, last_position: bool) -> Result<Program, Error> {
    let loaded = Loader::load(sources, main, last_position)?;
    let mut checker = Checker::new(sources, &loaded, main);
    if loaded.mode == Mode::Tree {
        checker.program.trees = Some(checker.layout()?);
    }
    checker.program.expressions.reserve(loaded.trees.values().map(Tree::size).sum());
    for (file, declaration) in &loaded.declarations {
        checker.enter(*file);
        checker.declaration(declaration)?;
    }
    let Checker { mut program, pending, .. } = checker;
    settle(&mut program, pending, sources)?;
    Ok(program)
}

impl Checker<'_> {
    fn declaration(&mut self, declaration: &Declaration) -> Result<(), Error> {
        match *declaration {
            Declaration::Formula(node) => {
                let formula = self.formula(node)?;
                self.program.formulas.push(formula);
            }
            Declaration::Assert(node) => {
                let formula = self.formula(node)?;
                self.program.assertions.push(formula);
            }
            Declaration::Execute(node) => {
                let formula = self.formula(node)?;
                self.program.executions.push(formula);
            }
            Declaration::Verify(title, node) => {
                let formula = self.formula(node)?;
                self.program.verifications.push((title.map(|title| unquote(self.text(title)).to_owned()), formula));
            }
            Declaration::Variables(order, ref binders) => {
                let variables = self.binders(order, binders)?;
                self.program.globals.extend(variables);
            }
            Declaration::Trees(keyword, ref binders) => self.tree_variables(keyword, binders)?,
            Declaration::Constant(name, node) => {
                let value = self.constant(node)?;
                self.declare(name, Symbol::Constant(value))?;
            }
            Declaration::Definition { is_macro, name, ref parameters, body } => {
                self.definition(is_macro, name, parameters, body)?;
            }
            Declaration::DefaultWhere { keyword, order, parameter, body } => {
                self.default_where(keyword, order, parameter, body)?;
            }
            Declaration::Anchor { keyword, order, name } => {
                if order == Order::First {
                    self.needs_words("`lastpos`", "`allpos` names the set of all the input's nodes", keyword)?;
                }
                let variable = self.variable_named(name, order)?;
                if self.program.trees.as_ref().is_some_and(|trees| trees.tree_variables.contains(&variable)) {
                    return Err(wrong("`allpos` takes a `var2` variable, not a `tree`", self.span(name)));
                }
                if self.program.anchor.replace(variable).is_some() {
                    return Err(wrong("`lastpos` or `allpos` is already declared", self.span(keyword))
                        .help("a program has at most one of them, and an `m2l-str` or `m2l-tree` header counts"));
                }
            }
            Declaration::Universes(_) if self.program.trees.is_none() => self.program.universes += 1,
            Declaration::Universes(_) | Declaration::Guide(..) | Declaration::Type(..) => {}
            Declaration::Include(_) => unreachable!("the loader splices includes in"),
        }
        Ok(())
    }

    fn definition(
        &mut self,
        is_macro: bool,
        name: Range,
        written: &[(Option<ParameterSort>, Binder)],
        body: NodeId,
    ) -> Result<(), Error> {
        self.scope.open();
        let mut parameters = Vec::with_capacity(written.len());
        let mut carried = None;
        for &(sort, binder) in written {
            carried = sort.or(carried);
            let sort = carried.ok_or_else(|| {
                wrong("the first parameter needs a sort", self.span(binder.name))
                    .help("write `var0`, `var1` or `var2` before it")
            })?;
            let ParameterSort::Variable(order) = sort else {
                parameters.push(self.universe_parameter(binder)?);
                continue;
            };
            // As in MONA, a parameter may repeat the name of an earlier one, and hides it.
            let variable = self.variable(binder.name, order);
            self.scope.declare(self.text(binder.name), Symbol::Variable(variable), self.span(binder.name));
            self.restrict(variable, binder.restriction)?;
            if is_macro {
                self.program.variables[variable.0 as usize].restriction = Restriction::Free;
            }
            parameters.push(variable);
        }
        let body = self.formula(body)?;
        self.scope.close();
        let id = DefinitionId(self.program.definitions.len() as u32);
        self.program.definitions.push(Definition { is_macro, parameters, body });
        self.declare(name, Symbol::Definition(id))
    }

    fn universe_parameter(&mut self, binder: Binder) -> Result<VariableId, Error> {
        if let Some(restriction) = binder.restriction {
            return Err(wrong("a `universe` parameter cannot have a `where`", self.span_of(restriction)));
        }
        let variable = self.variable(binder.name, Order::Second);
        self.program.variables[variable.0 as usize].restriction = Restriction::Free;
        self.scope.declare(self.text(binder.name), Symbol::UniverseParameter(variable), self.span(binder.name));
        self.universe_parameters.insert(variable);
        Ok(variable)
    }

    /// `tree t where φ` is `var2 t where tree(t) & φ`.
    fn tree_variables(&mut self, keyword: Range, binders: &[Binder]) -> Result<(), Error> {
        self.needs_types(keyword)?;
        for (variable, binder) in self.binders(Order::Second, binders)?.into_iter().zip(binders) {
            let name = self.add_at(Expr::Variable(variable), binder.name);
            let mut restriction = self.add_at(Expr::IsTree(name), binder.name);
            if let Restriction::Own(own) = self.program.variable(variable).restriction {
                restriction = self.add_at(Expr::And(vec![restriction, own]), binder.name);
            }
            self.program.variables[variable.0 as usize].restriction = Restriction::Own(restriction);
            self.program.globals.push(variable);
            self.program.trees.iter_mut().for_each(|trees| _ = trees.tree_variables.insert(variable));
        }
        Ok(())
    }

    fn default_where(&mut self, keyword: Range, order: Order, name: Range, body: NodeId) -> Result<(), Error> {
        let keyword_span = self.span(keyword);
        if !self.program.definitions.is_empty() {
            return Err(wrong("a `defaultwhere` must come before all predicates and macros", keyword_span));
        }
        self.in_default = true;
        self.scope.open();
        let parameter = self.variable(name, order);
        self.declare(name, Symbol::Variable(parameter))?;
        let body = self.formula(body)?;
        self.scope.close();
        self.in_default = false;
        let slot = if order == Order::First { &mut self.program.default1 } else { &mut self.program.default2 };
        match slot.replace(DefaultWhere { parameter, body }) {
            Some(_) => Err(wrong(format!("{} is already declared", quoted(self.text(keyword))), keyword_span)
                .help("a program has at most one, and an `m2l-str` or `m2l-tree` header declares both")),
            None => Ok(()),
        }
    }

    /// Declares variables in the current block. Each `where` sees its own variable and the earlier ones.
    pub(super) fn binders(&mut self, order: Order, binders: &[Binder]) -> Result<Vec<VariableId>, Error> {
        let mut variables = Vec::with_capacity(binders.len());
        let extent = binders[0].regions.map(|regions| self.variable_extent(regions, order)).transpose()?;
        for binder in binders {
            let variable = self.variable(binder.name, order);
            if let (Some(extent), Some(trees)) = (&extent, &mut self.program.trees) {
                trees.extents.insert(variable, extent.clone());
            }
            self.declare(binder.name, Symbol::Variable(variable))?;
            self.restrict(variable, binder.restriction)?;
            variables.push(variable);
        }
        Ok(variables)
    }

    /// The `[…]` of some variables.
    fn variable_extent(&self, regions: NodeId, order: Order) -> Result<Arc<Extent>, Error> {
        let (extent, place) = (self.extent(regions)?, self.span_of(regions));
        if order == Order::Boolean {
            return Err(wrong("a Boolean lies in no universe", place));
        }
        if extent.spaces.spaces().iter().any(|&space| self.trees().guide.is_hat(space)) {
            let message = "a variable cannot range over a state space above the universes";
            return Err(Error::new(ErrorKind::Unsupported, message, place));
        }
        Ok(Arc::new(extent))
    }

    fn restrict(&mut self, variable: VariableId, restriction: Option<NodeId>) -> Result<(), Error> {
        if let Some(node) = restriction {
            self.program.variables[variable.0 as usize].restriction = Restriction::Own(self.formula(node)?);
        }
        Ok(())
    }
}
