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

pub enum Head {
    Variable(Box<str>),
    Number(u32),
    /// MONA's keyword, and the variable that it binds in the one operand.
    Quantifier(&'static str, Box<str>),
    /// MONA's text before, between and after the operands.
    Operator([&'static str; 3]),
}

impl Node {
    pub fn new(order: Order, head: Head, operands: impl Into<Vec<Arc<Node>>>) -> Arc<Node> {
        Arc::new(Node { order, head, operands: operands.into() })
    }

    /// Writes the node in MONA's syntax, and leaves each operand to `operand`.
    pub fn write<'a, W: Write>(
        &'a self,
        out: &mut W,
        mut operand: impl FnMut(&'a Node, &mut W) -> fmt::Result,
    ) -> fmt::Result {
        let [before, between, after] = match &self.head {
            Head::Variable(name) => return out.write_str(name),
            Head::Number(number) => return write!(out, "{number}"),
            Head::Quantifier(keyword, name) => write!(out, "({keyword} {name}").map(|()| [": ", "", ")"])?,
            Head::Operator(texts) => *texts,
        };
        out.write_str(before)?;
        for (index, node) in self.operands.iter().enumerate() {
            out.write_str(if index == 0 { "" } else { between })?;
            deeper(|| operand(node, out))?;
        }
        out.write_str(after)
    }

    /// Writes a shared node out at each of its uses.
    pub fn write_in_full(&self, out: &mut impl Write) -> fmt::Result {
        self.write(out, Node::write_in_full)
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
        let mut start = Start(String::new());
        let is_whole = self.write_in_full(&mut start).is_ok();
        write!(out, "{}{}", start.0, if is_whole { "" } else { "…" })
    }
}

/// A text that refuses to grow past [`MOST_SHOWN`].
struct Start(String);

impl Write for Start {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.0.len() > MOST_SHOWN { Err(fmt::Error) } else { self.0.write_str(text) }
    }
}
