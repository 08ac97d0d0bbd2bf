//! Constants, positions and sets. Constants are folded exactly: a number that does not fit is refused, never wrapped.

use super::expression::Value;
use super::tree::{Expr, ExprId, MAX_POSITION};
use super::{Checker, wrong};
use crate::automaton::Order;
use crate::error::{ErrorKind, Fault, quoted};
use crate::syntax::ast::{Element, NodeId, Range};

impl Checker<'_> {
    pub(super) fn number(&self, node: NodeId) -> Result<Value, Fault> {
        self.folded(self.text(self.tree.range(node)).parse().ok(), node)
    }

    /// The result of arithmetic that may have overflowed.
    pub(super) fn folded(&self, constant: Option<i64>, node: NodeId) -> Result<Value, Fault> {
        constant.map(Value::Constant).ok_or_else(|| self.too_large("constant", i64::MAX, node))
    }

    fn too_large(&self, what: &str, limit: i64, node: NodeId) -> Fault {
        let message = format!("this number is too large: the largest {what} is {limit}");
        Fault::new(ErrorKind::Unsupported, message, self.span_of(node))
    }

    pub(super) fn constant(&mut self, node: NodeId) -> Result<i64, Fault> {
        match self.value(node)? {
            Value::Constant(constant) => Ok(constant),
            Value::Sorted(..) => {
                let range = self.tree.range(node);
                let fault = wrong(format!("expected a constant, found {}", quoted(self.text(range))), self.span(range))
                    .help("only a constant can be added, subtracted, multiplied or divided by");
                Err(self.with_declaration(fault, range))
            }
        }
    }

    pub(super) fn position(&mut self, constant: i64, node: NodeId) -> Result<ExprId, Fault> {
        if constant < 0 {
            return Err(wrong(format!("a position cannot be negative, and this is {constant}"), self.span_of(node)));
        }
        if constant > MAX_POSITION.into() {
            return Err(self.too_large("position", MAX_POSITION.into(), node));
        }
        Ok(self.add(Expr::Position(constant as u32), node))
    }

    /// The signed distance of `+ node`, or of `- node`.
    pub(super) fn step(&mut self, node: NodeId, backwards: bool) -> Result<i64, Fault> {
        let constant = self.constant(node)?;
        if constant.unsigned_abs() > MAX_POSITION.into() {
            return Err(self.too_large("offset", MAX_POSITION.into(), node));
        }
        Ok(if backwards { -constant } else { constant })
    }

    pub(super) fn sum(&mut self, minus: bool, at: Range, a: NodeId, b: NodeId, node: NodeId) -> Result<Value, Fault> {
        let (order, expression) = match self.value(a)? {
            Value::Constant(a) => {
                let b = self.constant(b)?;
                return self.folded(if minus { a.checked_sub(b) } else { a.checked_add(b) }, node);
            }
            Value::Sorted(Order::First, term) => (Order::First, Expr::Offset(term, self.step(b, minus)?)),
            Value::Sorted(Order::Second, term) => (Order::Second, Expr::Shift(term, self.step(b, minus)?)),
            formula => return Err(self.mismatch("a position or a set", formula, a, Some(at))),
        };
        self.sorted(order, expression, node)
    }

    pub(super) fn product(
        &mut self,
        divide: bool,
        at: Range,
        a: NodeId,
        b: NodeId,
        node: NodeId,
    ) -> Result<Value, Fault> {
        let (a, b) = (self.constant(a)?, self.constant(b)?);
        if divide && b == 0 {
            return Err(wrong("division by zero", self.span(at)).summary("Division by zero"));
        }
        self.folded(if divide { a.checked_div(b) } else { a.checked_mul(b) }, node)
    }

    pub(super) fn elements(&mut self, mut written: &[Element], node: NodeId) -> Result<Value, Fault> {
        let mut elements = Vec::with_capacity(written.len());
        loop {
            let (first, last);
            (first, last, written) = match *written {
                [] => return self.sorted(Order::Second, Expr::Elements(elements), node),
                [Element::Position(a), Element::Dots(_), Element::Position(b), ref rest @ ..] => (a, Some(b), rest),
                [Element::Position(a), ref rest @ ..] => (a, None, rest),
                [Element::Dots(dots), ..] => {
                    return Err(wrong("an interval needs two ends of its own, as in `{1,...,5}`", self.span(dots)));
                }
            };
            let first = self.operand(first, Order::First, None)?;
            elements.push((first, last.map(|last| self.operand(last, Order::First, None)).transpose()?));
        }
    }
}
