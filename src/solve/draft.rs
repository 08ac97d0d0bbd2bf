//! A copy of a checked program that can be changed, to put further questions about it to the solver.
//!
//! The questions go through the usual translation, so a part of a formula means just what it means in the whole.

use std::sync::Arc;

use super::assignment::{Assignment, Examples};
use super::tree_value::Node;
use super::value::Value;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::base::sorts::Order;
use crate::base::span::Span;
use crate::front::mona::check::program::{Comparison, Expr, ExprId, Program, Restriction, Variable, VariableId};
use crate::front::mona::translate::translate;
use crate::schedule::options::{Options, WantAutomaton};
use crate::solve::words::solve;

#[derive(Clone)]
pub struct Draft {
    pub program: Program,
}

impl Draft {
    /// The program without its `verify` and `execute` declarations.
    pub fn new(program: &Program) -> Draft {
        Draft { program: Program { verifications: Vec::new(), executions: Vec::new(), ..program.clone() } }
    }

    pub fn add(&mut self, expression: Expr) -> ExprId {
        self.program.expressions.push((expression, Span::default()));
        ExprId(self.program.expressions.len() as u32 - 1)
    }

    /// The conjunction of any number of formulas.
    pub fn all(&mut self, formulas: Vec<ExprId>) -> ExprId {
        match formulas[..] {
            [] => self.add(Expr::Truth(true)),
            [only] => only,
            _ => self.add(Expr::And(formulas)),
        }
    }

    /// A further free variable, without a restriction. Its track comes last.
    pub fn declare(&mut self, order: Order) -> VariableId {
        let id = VariableId(self.program.variables.len() as u32);
        self.program.variables.push(Variable { name: format!("#{}", id.0), order, restriction: Restriction::Free });
        self.program.globals.push(id);
        id
    }

    /// The formula that the variable has the expression's value.
    pub fn equation(&mut self, variable: VariableId, value: ExprId) -> ExprId {
        let name = self.add(Expr::Variable(variable));
        self.add(match self.program.variable(variable).order {
            Order::Boolean => Expr::Iff(name, value),
            Order::First => Expr::Compare(Comparison::Equal, name, value),
            _ => Expr::SetEqual(name, value),
        })
    }

    /// The formula or term that has this value, which is neither an integer nor a term of a recursive type.
    pub fn constant(&mut self, value: &Value) -> ExprId {
        let expression = match value {
            Value::Boolean(truth) => Expr::Truth(*truth),
            Value::Position(position) => Expr::Position(*position as u32),
            Value::Set(positions) => {
                let mut at = |position: usize| self.add(Expr::Position(position as u32));
                let runs = positions.chunk_by(|&left, &right| left + 1 == right);
                Expr::Elements(runs.map(|run| (at(run[0]), run[1..].last().map(|&last| at(last)))).collect())
            }
            Value::Node(node) => return self.node(node),
            Value::Nodes(nodes) if nodes.is_empty() => {
                // Tree mode has no term for the empty set.
                let root = self.add(Expr::Root(0));
                let set = self.add(Expr::Elements(vec![(root, None)]));
                Expr::Difference(set, set)
            }
            Value::Nodes(nodes) => Expr::Elements(nodes.iter().map(|node| (self.node(node), None)).collect()),
            Value::Integer(_) | Value::Term(..) => unreachable!("programs have no integers, and terms come as sets"),
        };
        self.add(expression)
    }

    fn node(&mut self, node: &Node) -> ExprId {
        let mut universes = self.program.trees.iter().flat_map(|trees| trees.guide.universes());
        let universe = universes.position(|universe| universe.name == node.universe());
        let root = self.add(Expr::Root(universe.expect("the node is of this program's example") as u32));
        if node.path().is_empty() { root } else { self.add(Expr::Child(root, node.path().into())) }
    }

    /// Formulas that together hold of this example alone.
    pub fn pins(&mut self, example: &Assignment) -> Vec<ExprId> {
        let globals = example.globals(&self.program);
        let mut pin = |(variable, value): &(VariableId, Value)| {
            let value = self.constant(value);
            self.equation(*variable, value)
        };
        globals.iter().map(&mut pin).collect()
    }

    /// The examples of the main formula, and then of each `verify`. Nothing is exported.
    pub fn solve(&self, options: &Options, limits: &Arc<Limits>) -> Result<Vec<Examples>, Error> {
        limits.check()?;
        let mut problem = translate(&Arc::new(self.program.clone()), limits)?;
        problem.exports.clear();
        let options = Options { whole: WantAutomaton::Never, ..options.clone() };
        Examples::all_of(solve(problem, &options, limits)?, &self.program)
    }
}
