//! The nodes of formulas and terms that are built in Rust. A clone shares its node, so a formula is a DAG.

use std::fmt::{self, Write};
use std::sync::Arc;

use crate::base::limits::deeper;
use crate::base::sorts::Order;

/// The most bytes of a node's text that `Debug` shows. The whole text can be exponentially long.
const MOST_SHOWN: usize = 1000;

/// A formula if its order is Boolean, and else a position or a set.
pub struct Node {
    pub order: Order,
    pub head: Head,
    pub operands: Vec<Arc<Node>>,
}

#[derive(PartialEq)]
pub enum Head {
    /// A name and the universes that it ranges over. The operand, if there is one, is the variable's restriction.
    Variable(Box<str>, Box<[Box<str>]>),
    Number(u32),
    /// The root of this universe, or of the only one.
    Root(Option<Box<str>>),
    /// `ex` or `all`. The operands are the variable and the body.
    Quantifier(&'static str),
    /// MONA's text before, between and after the operands.
    Operator([&'static str; 3]),
}

impl Node {
    pub fn new(order: Order, head: Head, operands: impl Into<Vec<Arc<Node>>>) -> Arc<Node> {
        Arc::new(Node { order, head, operands: operands.into() })
    }

    /// The name, if this is a variable.
    pub fn name(&self) -> Option<&str> {
        if let Head::Variable(name, _) = &self.head { Some(name) } else { None }
    }

    /// Whether this is a formula whose operands are terms.
    pub fn is_relation(&self) -> bool {
        matches!(self.head, Head::Operator(_))
            && self.order == Order::Boolean
            && self.operands.iter().any(|term| term.order != Order::Boolean)
    }

    /// Writes the node in MONA's syntax, without its outer parentheses if it is `bare`. It leaves each operand to
    /// `operand`, and tells it whether that may be bare.
    pub fn write<'a, W: Write>(
        &'a self,
        out: &mut W,
        bare: bool,
        mut operand: impl FnMut(&'a Node, bool, &mut W) -> fmt::Result,
    ) -> fmt::Result {
        let [mut before, between, mut after] = match &self.head {
            Head::Variable(name, _) => return out.write_str(name),
            Head::Number(number) => return write!(out, "{number}"),
            Head::Root(None) => return out.write_str("root"),
            Head::Root(Some(universe)) => return write!(out, "root({universe})"),
            Head::Quantifier(keyword) => {
                write!(out, "{}{keyword}", if bare { "" } else { "(" })?;
                self.operands[0].write_declaration(out, &mut operand)?;
                out.write_str(": ")?;
                deeper(|| operand(&self.operands[1], true, out))?;
                return out.write_str(if bare { "" } else { ")" });
            }
            Head::Operator(texts) => *texts,
        };
        if let Some(inside) = before.strip_prefix('(').filter(|_| bare) {
            (before, after) = (inside, "");
        }
        out.write_str(before)?;
        let takes_any = self.is_relation() || before.len() > 1 && before.ends_with('(');
        for (index, node) in self.operands.iter().enumerate() {
            out.write_str(if index == 0 { "" } else { between })?;
            let binds_tighter = match node.head {
                Head::Operator([_, inner @ (" & " | " | "), _]) => index == 0 && inner == between,
                Head::Operator(["(~", ..]) => true,
                _ => node.is_relation() && !between.is_empty(),
            };
            deeper(|| operand(node, takes_any || binds_tighter, out))?;
        }
        out.write_str(after)
    }

    /// Writes what follows `var`, `ex` or `all` in a variable's declaration, such as `1 [U] x where x in A`.
    pub fn write_declaration<'a, W: Write>(
        &'a self,
        out: &mut W,
        mut operand: impl FnMut(&'a Node, bool, &mut W) -> fmt::Result,
    ) -> fmt::Result {
        let Head::Variable(name, universes) = &self.head else { unreachable!("only variables are declared") };
        write!(out, "{} ", self.order.number())?;
        if !universes.is_empty() {
            write!(out, "[{}] ", universes.join(", "))?;
        }
        out.write_str(name)?;
        self.operands.iter().try_for_each(|restriction| {
            out.write_str(" where ")?;
            deeper(|| operand(restriction, matches!(restriction.head, Head::Operator(_)), out))
        })
    }

    /// Writes a shared node out at each of its uses, with all parentheses.
    pub fn write_in_full(&self, out: &mut impl Write) -> fmt::Result {
        self.write(out, false, |node, _, out| node.write_in_full(out))
    }

    fn write_briefly(&self, bare: bool, out: &mut Start) -> fmt::Result {
        self.write(out, bare, Node::write_briefly)
    }

    /// The start of the node's text, with few parentheses.
    pub fn excerpt(&self) -> String {
        let mut start = Start(String::new());
        let is_whole = self.write_briefly(true, &mut start).is_ok();
        start.0 + if is_whole { "" } else { "…" }
    }
}

/// Frees a long chain without recursion.
impl Drop for Node {
    fn drop(&mut self) {
        while let Some(operand) = self.operands.pop() {
            if let Some(mut unshared) = Arc::into_inner(operand) {
                self.operands.append(&mut unshared.operands);
            }
        }
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.excerpt())
    }
}

/// A text that refuses to grow past [`MOST_SHOWN`].
struct Start(String);

impl Write for Start {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.0.len() > MOST_SHOWN { Err(fmt::Error) } else { self.0.write_str(text) }
    }
}
