//! What the grammar's actions do: they add nodes to the tree, and group a chain of binary operators by the dialect.

use super::ast::{Binary, Node, NodeId, Tree};
use super::dialect::{Dialect, Grouping, Syntax};
use super::lexer::name;
use super::notes::Notes;
use super::token::Placed;
use crate::base::span::Span;

pub struct Builder<'a> {
    pub text: &'a str,
    pub file: u32,
    pub syntax: Syntax,
    pub tree: Tree,
    pub notes: Notes<'a>,
}

impl Builder<'_> {
    pub fn add(&mut self, node: Node, start: u32, end: u32) -> NodeId {
        self.tree.add(node, Span { file: self.file, start, end })
    }

    pub fn proposition(&mut self, start: u32, end: u32) -> NodeId {
        let name = name(&self.text[start as usize..end as usize], self.syntax.tool() == Some(Dialect::Spot));
        let names = &mut self.tree.names;
        let index = names.get_index_of(&*name).unwrap_or_else(|| names.insert_full(name.into_owned()).0);
        self.add(Node::Proposition(index as u32), start, end)
    }

    /// Groups `first` and the operands after it, by the shunting-yard algorithm. Two dialects give the same tree exactly
    /// if they agree on each pair of operators that it compares.
    pub fn chain(&mut self, first: Placed<NodeId>, rest: Vec<(Placed<Binary>, Placed<NodeId>)>) -> NodeId {
        // Each operand that waits for the right side of the operator after it.
        let mut waiting: Vec<(Placed<NodeId>, Placed<Binary>)> = Vec::new();
        let mut current = first;
        for (operator, operand) in rest {
            while let Some(&(left, earlier)) = waiting.last() {
                self.notes.compare_grouping([left, current, operand], [earlier, operator]);
                if self.syntax.grouping(earlier.it, operator.it) != Grouping::Left {
                    break;
                }
                current = self.reduce(&mut waiting, current);
            }
            waiting.push((current, operator));
            current = operand;
        }
        while !waiting.is_empty() {
            current = self.reduce(&mut waiting, current);
        }
        current.it
    }

    /// Applies the last waiting operator.
    fn reduce(&mut self, waiting: &mut Vec<(Placed<NodeId>, Placed<Binary>)>, right: Placed<NodeId>) -> Placed<NodeId> {
        let (left, operator) = waiting[waiting.len() - 1];
        let joins = |other: Binary| self.syntax.grouping(other, operator.it) == Grouping::AllEqual;
        let count = waiting.iter().rev().take_while(|(_, other)| joins(other.it)).count().max(1);
        let from = waiting.len() - count;
        let node = if count == 1 {
            Node::Binary(operator.it, left.it, right.it)
        } else {
            self.tree.lists.push(waiting[from..].iter().map(|(operand, _)| operand.it).chain([right.it]).collect());
            Node::AllEqual(self.tree.lists.len() as u32 - 1)
        };
        let start = waiting[from].0.start;
        waiting.truncate(from);
        Placed { it: self.add(node, start, right.end), start, end: right.end }
    }
}
