//! What the parser reads.

use super::ast::{Binary, Node, Unary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// Its name is its text.
    Name,
    Leaf(Node),
    Prefix(Unary),
    Infix(Binary),
    LeftParen,
    RightParen,
    Semicolon,
}

impl Token {
    pub fn is_operand(self) -> bool {
        matches!(self, Token::Name | Token::Leaf(_))
    }
}

/// An operand or an operator, with its range of the text. An operand's range includes its parentheses.
#[derive(Clone, Copy)]
pub struct Placed<T> {
    pub it: T,
    pub start: u32,
    pub end: u32,
}
