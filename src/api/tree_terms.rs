//! The terms of tree mode that are built in Rust. A formula with one of them is a formula over trees.

use super::formula::{Handle, Position, Set};
use super::node::{Head, Node};
use crate::base::sorts::Order;

impl Position {
    /// `root`, in a formula that names no universe. Over trees, `less` means "is a proper ancestor of".
    ///
    /// ```
    /// use monaco::{Position, Set};
    ///
    /// let formula = Set::var("A").contains(Position::root().left().right());
    /// assert_eq!(formula.to_program(None)?, "ws2s;\nvar2 A;\nroot.0.1 in A;\n");
    /// # Ok::<(), monaco::Error>(())
    /// ```
    pub fn root() -> Position {
        Position(Node::new(Order::First, Head::Root(None), []))
    }

    /// `root(U)`. Naming a universe declares it.
    pub fn root_of(universe: &str) -> Position {
        Position(Node::new(Order::First, Head::Root(Some(universe.into())), []))
    }

    /// `self.0`: the left child.
    pub fn left(self) -> Position {
        Position::operator(["", "", ".0"], [self.0])
    }

    /// `self.1`: the right child.
    pub fn right(self) -> Position {
        Position::operator(["", "", ".1"], [self.0])
    }

    /// `self^`: the parent. A root is its own parent.
    pub fn parent(self) -> Position {
        Position::operator(["", "", "^"], [self.0])
    }
}

impl Set {
    /// `self.0`: the left child of each element.
    pub fn left(self) -> Set {
        Set::operator(["", "", ".0"], [self.0])
    }

    /// `self.1`: the right child of each element.
    pub fn right(self) -> Set {
        Set::operator(["", "", ".1"], [self.0])
    }

    /// `self^`: the parent of each element.
    pub fn parent(self) -> Set {
        Set::operator(["", "", "^"], [self.0])
    }
}
