//! The standard translation of LTLf into first-order logic over the positions `$` of a trace.
//!
//! Every operand is translated once, so the program is as long as the formula. A formula is only ever read at a
//! position of the trace.

use super::ast::{Binary, Node, NodeId, Tree, Unary};
use crate::base::limits::deeper;
use crate::base::sorts::Order;
use crate::base::span::Span;
use crate::front::mona::check::program::{Comparison, Expr, ExprId, Program, Restriction, Variable, VariableId};

/// The position `variable + offset`, or the constant `offset`.
#[derive(Clone, Copy)]
struct Point {
    variable: Option<VariableId>,
    offset: u32,
}

impl Point {
    const START: Point = Point { variable: None, offset: 0 };

    fn after(self, steps: u32) -> Point {
        Point { offset: self.offset + steps, ..self }
    }
}

/// The side of the present that an operator looks at.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tense {
    Future,
    Past,
}

/// `$`. The propositions are the variables after it.
const TRACE: VariableId = VariableId(0);

struct Lowering<'a> {
    tree: &'a Tree,
    /// The place of the operator that is being translated.
    span: Span,
    program: Program,
}

/// A program with one set variable for each proposition, in order of first use. It is don't-care on the empty trace.
pub fn lower(tree: &Tree) -> Program {
    let mut this = Lowering { tree, span: tree.get(tree.root()).1, program: Program::default() };
    let names = ["$"].into_iter().chain(tree.names.iter().map(String::as_str));
    let globals = names.map(|name| this.declare(name, Order::Second)).collect();
    let assertions = vec![this.member(Point::START, TRACE)];
    let formulas = vec![this.formula(tree.root(), Point::START)];
    Program { globals, anchor: Some(TRACE), assertions, formulas, ..this.program }
}

impl Lowering<'_> {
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

    /// Compares two points by how far they lie towards `tense`.
    fn ordered(&mut self, tense: Tense, near: Point, comparison: Comparison, far: Point) -> ExprId {
        if tense == Tense::Future { self.compare(near, comparison, far) } else { self.compare(far, comparison, near) }
    }

    /// `ex1 y: y in $ & …`, with the further conjuncts that `body` gives for `y`.
    fn anywhere(&mut self, body: impl FnOnce(&mut Self, Point) -> Vec<ExprId>) -> ExprId {
        let variable = self.declare("t", Order::First);
        let point = Point { variable: Some(variable), offset: 0 };
        let mut conjuncts = vec![self.member(point, TRACE)];
        conjuncts.extend(body(self, point));
        let body = self.add(Expr::And(conjuncts));
        self.add(Expr::Exists(vec![variable], body))
    }

    /// Like [`Lowering::anywhere`], at `from` or on the side of it that `tense` names.
    fn somewhere(&mut self, tense: Tense, from: Point, body: impl FnOnce(&mut Self, Point) -> Vec<ExprId>) -> ExprId {
        self.anywhere(|this, point| {
            [vec![this.ordered(tense, from, Comparison::LessEqual, point)], body(this, point)].concat()
        })
    }

    fn literal(&mut self, negate: bool, node: NodeId, at: Point) -> ExprId {
        let formula = self.formula(node, at);
        self.negated_if(negate, formula)
    }

    fn formula(&mut self, id: NodeId, at: Point) -> ExprId {
        let (node, span) = self.tree.get(id);
        let outer = std::mem::replace(&mut self.span, span);
        let formula = deeper(|| match node {
            Node::Proposition(index) => self.member(at, VariableId(index + 1)),
            Node::Truth(truth) => self.add(Expr::Truth(truth)),
            Node::First => self.compare(at, Comparison::Equal, Point::START),
            Node::Last => self.is_past_the_end(at.after(1)),
            Node::AllEqual(list) => self.all_equal(&self.tree.lists[list as usize], at),
            Node::Unary(operator, operand) => self.unary(operator, operand, at),
            Node::Binary(operator, left, right) => self.binary(operator, left, right, at),
        });
        self.span = outer;
        formula
    }

    fn is_past_the_end(&mut self, point: Point) -> ExprId {
        let is_inside = self.member(point, TRACE);
        self.add(Expr::Not(is_inside))
    }

    /// `let0 first = a in (first <=> b) & (first <=> c) & …`.
    fn all_equal(&mut self, operands: &[NodeId], at: Point) -> ExprId {
        let (first, value) = (self.declare("first", Order::Boolean), self.formula(operands[0], at));
        let agreements = operands[1..].iter().map(|&operand| {
            let (first, operand) = (self.add(Expr::Variable(first)), self.formula(operand, at));
            self.add(Expr::Iff(first, operand))
        });
        let body = Expr::And(agreements.collect());
        let body = self.add(body);
        self.add(Expr::Let(vec![(first, value)], body))
    }

    /// `WX`, `G`, `Z` and `H` are the duals of `X[!]`, `F`, `Y` and `O`.
    fn unary(&mut self, operator: Unary, operand: NodeId, at: Point) -> ExprId {
        let dual = match operator {
            Unary::Next(strength, _) => self.tree.is_weak(strength),
            _ => {
                matches!(operator, Unary::Always | Unary::AlwaysWithin(..) | Unary::WeakYesterday | Unary::Historically)
            }
        };
        let formula = match operator {
            Unary::Not => self.literal(true, operand, at),
            Unary::Next(_, steps) => {
                let conjuncts = vec![self.member(at.after(steps), TRACE), self.literal(dual, operand, at.after(steps))];
                self.add(Expr::And(conjuncts))
            }
            Unary::Eventually | Unary::Always => {
                self.somewhere(Tense::Future, at, |this, then| vec![this.literal(dual, operand, then)])
            }
            Unary::EventuallyWithin(strength, steps) | Unary::AlwaysWithin(strength, steps) => {
                let found = self.somewhere(Tense::Future, at, |this, then| {
                    vec![this.compare(then, Comparison::LessEqual, at.after(steps)), this.literal(dual, operand, then)]
                });
                // With a weak next, an `F` also holds if the trace ends too soon; with a strong one, a `G` then fails.
                let ends_early = (self.tree.is_weak(strength) != dual).then(|| self.is_past_the_end(at.after(steps)));
                ends_early.map_or(found, |ends_early| self.add(Expr::Or(vec![ends_early, found])))
            }
            Unary::Yesterday | Unary::WeakYesterday => match at.offset.checked_sub(1) {
                Some(offset) => self.literal(dual, operand, Point { offset, ..at }),
                None if at.variable.is_none() => self.add(Expr::Truth(false)),
                None => self.anywhere(|this, then| {
                    vec![this.compare(then.after(1), Comparison::Equal, at), this.literal(dual, operand, then)]
                }),
            },
            Unary::Once | Unary::Historically => {
                self.somewhere(Tense::Past, at, |this, then| vec![this.literal(dual, operand, then)])
            }
        };
        self.negated_if(dual, formula)
    }

    fn binary(&mut self, operator: Binary, left: NodeId, right: NodeId, at: Point) -> ExprId {
        use Comparison::{Less, LessEqual};
        let tense = if matches!(operator, Binary::Since | Binary::Triggered) { Tense::Past } else { Tense::Future };
        let expression = match operator {
            Binary::And => Expr::And(self.chain(operator, left, right, at)),
            Binary::Or => Expr::Or(self.chain(operator, left, right, at)),
            Binary::Xor => Expr::Iff(self.formula(left, at), self.literal(true, right, at)),
            Binary::Implies => Expr::Implies(vec![self.formula(left, at), self.formula(right, at)]),
            Binary::Iff => Expr::Iff(self.formula(left, at), self.formula(right, at)),
            Binary::Until | Binary::Since => return self.until(tense, false, left, Less, right, at),
            Binary::Release | Binary::Triggered => Expr::Not(self.until(tense, true, left, Less, right, at)),
            // `a M b` holds where `a` holds and `b` has held up to and including there. `W` is its dual.
            Binary::StrongRelease => return self.until(tense, false, right, LessEqual, left, at),
            Binary::WeakUntil => Expr::Not(self.until(tense, true, right, LessEqual, left, at)),
        };
        self.add(expression)
    }

    /// `goal` holds somewhere from `at` towards `tense`, and `hold` everywhere `up_to` there. `negate` negates both.
    fn until(
        &mut self,
        tense: Tense,
        negate: bool,
        hold: NodeId,
        up_to: Comparison,
        goal: NodeId,
        at: Point,
    ) -> ExprId {
        self.somewhere(tense, at, |this, end| {
            let reached = this.literal(negate, goal, end);
            let broken = this.somewhere(tense, at, |this, step| {
                vec![this.ordered(tense, step, up_to, end), this.literal(!negate, hold, step)]
            });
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
