//! Constants, positions and sets. Constants are folded exactly: a number that does not fit is refused, never wrapped.

use super::built::Pending;
use super::checker::{Checker, wrong};
use super::expression::{Checked, STEPS};
use super::program::{Expr, ExprId, MAX_POSITION};
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::sorts::Order;
use crate::front::mona::syntax::ast::{Element, NodeId, Range};

const ONLY_STEPS: &str = "only a constant can be added to a position or a set, or subtracted from one";
const NO_PRODUCTS: &str = "both sides of `*` and `/` must be constants: the logic cannot multiply or divide a position";

impl Checker<'_> {
    pub(super) fn number(&self, node: NodeId) -> Result<Checked, Error> {
        self.folded(self.text(self.tree.range(node)).parse().ok(), node)
    }

    /// The result of arithmetic that may have overflowed.
    pub(super) fn folded(&self, constant: Option<i64>, node: NodeId) -> Result<Checked, Error> {
        constant.map(Checked::Constant).ok_or_else(|| self.too_large("constant", i64::MAX, node))
    }

    fn too_large(&self, what: &str, limit: i64, node: NodeId) -> Error {
        let message = format!("this number is too large: the largest {what} is {limit}");
        Error::new(ErrorKind::Unsupported, message, self.span_of(node))
    }

    pub(super) fn constant(&mut self, node: NodeId) -> Result<i64, Error> {
        self.constant_or(node, "a constant is made of numbers and `const` names")
    }

    /// A constant. `help` is for someone who wrote something else.
    fn constant_or(&mut self, node: NodeId, help: &str) -> Result<i64, Error> {
        match self.value(node)? {
            Checked::Constant(constant) => Ok(constant),
            Checked::Sorted(..) => {
                let range = self.tree.range(node);
                let error = wrong(format!("expected a constant, found {}", quoted(self.text(range))), self.span(range));
                Err(self.with_declaration(error.help(help), range))
            }
        }
    }

    pub(super) fn position(&mut self, constant: i64, node: NodeId) -> Result<ExprId, Error> {
        self.needs_words("numbers as positions", STEPS, self.tree.range(node))?;
        if constant < 0 {
            let fault = wrong(format!("a position cannot be negative, and this is {constant}"), self.span_of(node));
            let id = self.add(Expr::Position(0), node);
            self.pending.insert(id, Pending::Fault(fault));
            return Ok(id);
        }
        if constant > MAX_POSITION.into() {
            return Err(self.too_large("position", MAX_POSITION.into(), node));
        }
        Ok(self.add(Expr::Position(constant as u32), node))
    }

    /// The signed distance of `+ node`, or of `- node`.
    pub(super) fn step(&mut self, node: NodeId, backwards: bool) -> Result<i64, Error> {
        let constant = self.constant_or(node, ONLY_STEPS)?;
        if constant.unsigned_abs() > MAX_POSITION.into() {
            return Err(self.too_large("offset", MAX_POSITION.into(), node));
        }
        Ok(if backwards { -constant } else { constant })
    }

    pub(super) fn sum(&mut self, minus: bool, at: Range, a: NodeId, b: NodeId, node: NodeId) -> Result<Checked, Error> {
        let (order, expression) = match self.value(a)? {
            Checked::Constant(a) => {
                let b =
                    self.constant_or(b, if minus { ONLY_STEPS } else { "the constant comes second, as in `x + 1`" })?;
                return self.folded(if minus { a.checked_sub(b) } else { a.checked_add(b) }, node);
            }
            _ if self.program.trees.is_some() => {
                return Err(wrong(format!("tree mode has no `{}` on terms", self.text(at)), self.span(at)).help(STEPS));
            }
            Checked::Sorted(Order::First, term) => (Order::First, Expr::Offset(term, self.step(b, minus)?)),
            Checked::Sorted(Order::Second, term) => (Order::Second, Expr::Shift(term, self.step(b, minus)?)),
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
    ) -> Result<Checked, Error> {
        let (a, b) = (self.constant_or(a, NO_PRODUCTS)?, self.constant_or(b, NO_PRODUCTS)?);
        if divide && b == 0 {
            return Err(wrong("division by zero", self.span(at)).summary("Division by zero"));
        }
        self.folded(if divide { a.checked_div(b) } else { a.checked_mul(b) }, node)
    }

    pub(super) fn elements(&mut self, mut written: &[Element], node: NodeId) -> Result<Checked, Error> {
        if written.is_empty() {
            self.needs_words("term for the empty set", "the formula `empty(T)` says it", self.tree.range(node))?;
        }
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
