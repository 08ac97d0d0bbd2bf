//! The standard translation of LTLf into first-order logic over the positions `$` of a trace.
//!
//! Every operand is translated once, so the program is as long as the formula. A formula is only ever read at a
//! position of the trace.

use rustc_hash::FxHashMap;

use super::ast::{Binary, Next, Node, NodeId, Tree, Unary};
use crate::base::limits::deeper;
use crate::base::sorts::Order;
use crate::base::span::Span;
use crate::front::mona::check::program::{Comparison, Expr, ExprId, Program, Restriction, Variable, VariableId};
use crate::front::mona::syntax::unquote;

/// The position `variable + offset`, or the constant `offset`.
#[derive(Clone, Copy)]
struct Point {
    variable: Option<VariableId>,
    offset: u32,
}

struct Lowering<'a> {
    text: &'a str,
    tree: &'a Tree,
    next: Next,
    trace: VariableId,
    propositions: FxHashMap<&'a str, VariableId>,
    /// The place of the operator that is being translated.
    span: Span,
    program: Program,
}

/// A program with one set variable for each proposition, in order of first use. It is don't-care on the empty trace.
pub fn lower(text: &str, tree: &Tree, root: NodeId, next: Next) -> Program {
    let (trace, span) = (VariableId(0), tree.get(root).1);
    let mut this =
        Lowering { text, tree, next, trace, propositions: Default::default(), span, program: Program::default() };
    this.declare("$", Order::Second);
    for &(_, span) in tree.nodes.iter().filter(|(node, _)| matches!(node, Node::Proposition)) {
        let name = this.name(span);
        if !this.propositions.contains_key(name) {
            let variable = this.declare(name, Order::Second);
            this.propositions.insert(name, variable);
        }
    }
    let globals = (0..this.program.variables.len() as u32).map(VariableId).collect();
    let start = Point { variable: None, offset: 0 };
    let (assertions, formulas) = (vec![this.member(start, trace)], vec![this.formula(root, start)]);
    Program { globals, anchor: Some(trace), assertions, formulas, ..this.program }
}

impl<'a> Lowering<'a> {
    fn name(&self, span: Span) -> &'a str {
        let token = &self.text[span.start as usize..span.end as usize];
        if token.starts_with(['"', '“']) { unquote(token) } else { token }
    }

    fn declare(&mut self, name: &str, order: Order) -> VariableId {
        self.program.variables.push(Variable { name: name.to_owned(), order, restriction: Restriction::Free });
        VariableId(self.program.variables.len() as u32 - 1)
    }

    fn add(&mut self, expression: Expr) -> ExprId {
        self.program.expressions.push((expression, self.span));
        ExprId(self.program.expressions.len() as u32 - 1)
    }

    fn negated_if(&mut self, negate: bool, formula: ExprId) -> ExprId {
        if negate { self.add(Expr::Not(formula)) } else { formula }
    }

    fn term(&mut self, point: Point) -> ExprId {
        let Some(variable) = point.variable else { return self.add(Expr::Position(point.offset)) };
        let base = self.add(Expr::Variable(variable));
        if point.offset == 0 { base } else { self.add(Expr::Offset(base, point.offset.into())) }
    }

    fn member(&mut self, point: Point, set: VariableId) -> ExprId {
        let (element, set) = (self.term(point), self.add(Expr::Variable(set)));
        self.add(Expr::In(element, set))
    }

    fn compare(&mut self, left: Point, comparison: Comparison, right: Point) -> ExprId {
        let (left, right) = (self.term(left), self.term(right));
        self.add(Expr::Compare(comparison, left, right))
    }

    /// `ex1 y: y in $ & from <= y & …`, with the further conjuncts that `body` gives for `y`.
    fn somewhere(&mut self, from: Point, body: impl FnOnce(&mut Self, Point) -> Vec<ExprId>) -> ExprId {
        let variable = self.declare("t", Order::First);
        let point = Point { variable: Some(variable), offset: 0 };
        let mut conjuncts = vec![self.member(point, self.trace), self.compare(from, Comparison::LessEqual, point)];
        conjuncts.extend(body(self, point));
        let body = self.add(Expr::And(conjuncts));
        self.add(Expr::Exists(vec![variable], body))
    }

    fn literal(&mut self, negate: bool, node: NodeId, at: Point) -> ExprId {
        let formula = self.formula(node, at);
        self.negated_if(negate, formula)
    }

    fn formula(&mut self, id: NodeId, at: Point) -> ExprId {
        let (node, span) = self.tree.get(id);
        let outer = std::mem::replace(&mut self.span, span);
        let formula = deeper(|| match node {
            Node::Proposition => self.member(at, self.propositions[self.name(span)]),
            Node::Truth(truth) => self.add(Expr::Truth(truth)),
            Node::Last => {
                let goes_on = self.member(Point { offset: at.offset + 1, ..at }, self.trace);
                self.add(Expr::Not(goes_on))
            }
            Node::Unary(operator, operand) => self.unary(operator, operand, at),
            Node::Binary(operator, left, right) => self.binary(operator, left, right, at),
        });
        self.span = outer;
        formula
    }

    /// `WX` and `G` are the duals of `X[!]` and `F`.
    fn unary(&mut self, operator: Unary, operand: NodeId, at: Point) -> ExprId {
        let dual = matches!(operator, Unary::WeakNext | Unary::Always)
            || operator == Unary::BareNext && self.next == Next::Weak;
        let formula = match operator {
            Unary::Not => self.literal(true, operand, at),
            Unary::BareNext | Unary::StrongNext | Unary::WeakNext => {
                let next = Point { offset: at.offset + 1, ..at };
                let conjuncts = vec![self.member(next, self.trace), self.literal(dual, operand, next)];
                self.add(Expr::And(conjuncts))
            }
            Unary::Eventually | Unary::Always => {
                self.somewhere(at, |this, then| vec![this.literal(dual, operand, then)])
            }
        };
        self.negated_if(dual, formula)
    }

    fn binary(&mut self, operator: Binary, left: NodeId, right: NodeId, at: Point) -> ExprId {
        let expression = match operator {
            Binary::And => Expr::And(self.chain(operator, left, right, at)),
            Binary::Or => Expr::Or(self.chain(operator, left, right, at)),
            Binary::Implies => Expr::Implies(vec![self.formula(left, at), self.formula(right, at)]),
            Binary::Iff => Expr::Iff(self.formula(left, at), self.formula(right, at)),
            Binary::Until => return self.until(false, left, Comparison::Less, right, at),
            Binary::Release => Expr::Not(self.until(true, left, Comparison::Less, right, at)),
            // `a W b` fails where `a` fails and `b` has not held up to and including there.
            Binary::WeakUntil => Expr::Not(self.until(true, right, Comparison::LessEqual, left, at)),
        };
        self.add(expression)
    }

    /// `goal` holds somewhere from `at` on, and `hold` everywhere `up_to` there. `negate` negates both operands.
    fn until(&mut self, negate: bool, hold: NodeId, up_to: Comparison, goal: NodeId, at: Point) -> ExprId {
        self.somewhere(at, |this, end| {
            let reached = this.literal(negate, goal, end);
            let broken = this
                .somewhere(at, |this, step| vec![this.compare(step, up_to, end), this.literal(!negate, hold, step)]);
            vec![reached, this.add(Expr::Not(broken))]
        })
    }

    fn chain(&mut self, connective: Binary, left: NodeId, right: NodeId, at: Point) -> Vec<ExprId> {
        let (mut operands, mut pending) = (Vec::new(), vec![right, left]);
        while let Some(id) = pending.pop() {
            match self.tree.get(id).0 {
                Node::Binary(operator, left, right) if operator == connective => pending.extend([right, left]),
                _ => operands.push(self.formula(id, at)),
            }
        }
        operands
    }
}
