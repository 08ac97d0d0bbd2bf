//! Questions about parts of a formula in one example: whether they are true, and for which values.
//!
//! Each is a program in which assertions pin the globals to the example. The variables that are bound around the part
//! become the parameters of a predicate, which is called with their values. So they may lie past the example's end.

use std::sync::Arc;

use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::base::sorts::Order;
use crate::front::mona::check::program::{
    Comparison, Definition, DefinitionId, Expr, ExprId, Program, Restriction, VariableId,
};
use crate::schedule::options::Options;
use crate::solve::assignment::Assignment;
use crate::solve::draft::Draft;
use crate::solve::value::Value;

/// A variable in scope, with its value.
#[derive(Clone)]
pub struct Local {
    pub id: VariableId,
    pub value: Value,
    /// The global that it stands for, if it is a parameter or a `let` name for one.
    pub alias: Option<VariableId>,
}

pub struct Probe<'a> {
    pinned: Draft,
    pub globals: Vec<Local>,
    options: &'a Options,
    limits: &'a Arc<Limits>,
}

impl<'a> Probe<'a> {
    pub fn new(program: &Program, example: &Assignment, options: &'a Options, limits: &'a Arc<Limits>) -> Probe<'a> {
        let mut pinned = Draft::new(program);
        (pinned.program.assertions, pinned.program.formulas) = (pinned.pins(example), Vec::new());
        let globals = example.globals(program).into_iter().map(|(id, value)| Local { id, value, alias: Some(id) });
        Probe { pinned, globals: globals.collect(), options, limits }
    }

    /// The truth of each formula. It has none if it is don't-care, or depends on more than the values.
    pub fn truths(&self, locals: &[Local], formulas: &[ExprId]) -> Result<Vec<Option<bool>>, Error> {
        let mut draft = self.pinned.clone();
        for &formula in formulas {
            let closed = within(&mut draft, locals, formula);
            draft.program.verifications.push((None, closed));
        }
        let answers = draft.solve(self.options, self.limits)?;
        let examples = answers[1..].iter().map(|examples| (examples.satisfying.is_some(), examples.counter.is_some()));
        Ok(examples.map(|(is_true, is_false)| (is_true != is_false).then_some(is_true)).collect())
    }

    /// The values of these expressions, which have the orders of these variables.
    pub fn values(&self, locals: &[Local], expressions: &[(VariableId, ExprId)]) -> Result<Option<Vec<Value>>, Error> {
        self.seek(locals, expressions.iter().map(|named| named.0), |draft, sought| {
            let equations = sought.iter().zip(expressions).map(|(&id, named)| draft.equation(id, named.1)).collect();
            draft.all(equations)
        })
    }

    /// Values of a quantifier's variables that give its body this truth. Positions are as early as they can be.
    pub fn witness(
        &self,
        locals: &[Local],
        (variables, body): (&[VariableId], ExprId),
        truth: bool,
    ) -> Result<Option<Vec<Value>>, Error> {
        let below = |bounds: &[(usize, usize)]| {
            self.seek(locals, variables.iter().copied(), |draft, sought| {
                let mut conjuncts = Vec::new();
                for (&variable, &copy) in variables.iter().zip(sought) {
                    let copy = draft.add(Expr::Variable(copy));
                    conjuncts.push(draft.equation(variable, copy));
                }
                for &(index, bound) in bounds {
                    let (position, bound) = (Expr::Variable(variables[index]), Expr::Position(bound as u32));
                    let early = Expr::Compare(Comparison::LessEqual, draft.add(position), draft.add(bound));
                    conjuncts.push(draft.add(early));
                }
                conjuncts.push(if truth { body } else { draft.add(Expr::Not(body)) });
                let body = draft.all(conjuncts);
                draft.add(Expr::Exists(variables.to_vec(), body))
            })
        };
        let (Some(mut values), mut bounds) = (below(&[])?, Vec::new()) else { return Ok(None) };
        for index in 0..variables.len() {
            let mut least = 0;
            while let Value::Position(known) = values[index] {
                if least == known {
                    bounds.push((index, known));
                    break;
                }
                let middle = least.midpoint(known - 1);
                match below(&[&bounds[..], &[(index, middle)]].concat())? {
                    Some(earlier) => values = earlier,
                    None => least = middle + 1,
                }
            }
        }
        Ok(Some(values))
    }

    /// Values for new variables, of the orders of these, that satisfy the condition on them.
    fn seek(
        &self,
        locals: &[Local],
        like: impl Iterator<Item = VariableId>,
        condition: impl FnOnce(&mut Draft, &[VariableId]) -> ExprId,
    ) -> Result<Option<Vec<Value>>, Error> {
        let mut draft = self.pinned.clone();
        let orders: Vec<Order> = like.map(|id| draft.program.variable(id).order).collect();
        let sought: Vec<_> = orders.into_iter().map(|order| draft.declare(order)).collect();
        let condition = condition(&mut draft, &sought);
        let closed = within(&mut draft, locals, condition);
        draft.program.assertions.push(closed);
        let mut found = draft.solve(self.options, self.limits)?.swap_remove(0).satisfying;
        // Without `allpos`, its variable keeps its value, and the new ones can lie past the end.
        if found.is_none() && draft.program.anchor.take().is_some() {
            found = draft.solve(self.options, self.limits)?.swap_remove(0).satisfying;
        }
        Ok(found.map(|found| found.plain_values().split_off(found.values.len() - sought.len())))
    }
}

/// The formula with these values for its variables. Their restrictions are known to hold.
fn within(draft: &mut Draft, locals: &[Local], body: ExprId) -> ExprId {
    if locals.is_empty() {
        return body;
    }
    let mut arguments = Vec::new();
    for local in locals {
        draft.program.variables[local.id.0 as usize].restriction = Restriction::Free;
        arguments.push(match local.alias {
            Some(global) => draft.add(Expr::Variable(global)),
            None => draft.constant(&local.value),
        });
    }
    let parameters = locals.iter().map(|local| local.id).collect();
    draft.program.definitions.push(Definition { is_macro: false, parameters, body });
    draft.add(Expr::Call(DefinitionId(draft.program.definitions.len() as u32 - 1), arguments))
}
