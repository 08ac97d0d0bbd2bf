//! Where the LTLf tools disagree: the bare `X`, the constants, and how the binary operators bind.
//!
//! A dialect only settles what a text means. It also takes the operators that its tool lacks, with monaco's binding.

use std::cmp::Ordering;
use std::fmt;

use super::ast::{Binary, Next, Node};

/// The tool that an LTLf formula was written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// The Python package ltlf2dfa.
    Ltlf2dfa,
    /// Spot, whose own `ltlf2dfa` program is unrelated to that package.
    Spot,
    /// Lydia and LydiaSyft.
    Lydia,
    /// Syft.
    Syft,
    /// BLACK.
    Black,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: &[Dialect] = &[Dialect::Ltlf2dfa, Dialect::Spot, Dialect::Lydia, Dialect::Syft, Dialect::Black];

    /// The name that `--dialect` takes.
    pub fn name(self) -> &'static str {
        match self {
            Dialect::Ltlf2dfa => "ltlf2dfa",
            Dialect::Spot => "spot",
            Dialect::Lydia => "lydia",
            Dialect::Syft => "syft",
            Dialect::Black => "black",
        }
    }

    pub(super) fn bare_next(self) -> Next {
        if matches!(self, Dialect::Spot | Dialect::Lydia) { Next::Weak } else { Next::Strong }
    }
}

/// The tool's name, as its authors write it.
impl fmt::Display for Dialect {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Dialect::Ltlf2dfa => "ltlf2dfa",
            Dialect::Spot => "Spot",
            Dialect::Lydia => "Lydia",
            Dialect::Syft => "Syft",
            Dialect::Black => "BLACK",
        })
    }
}

/// One way to read a text.
#[derive(Clone, Copy, Debug)]
pub struct Syntax {
    /// `None` is monaco's own.
    pub dialect: Option<Dialect>,
    /// PPLTL: the formula has only past operators, and is read at the last step.
    pub pure_past: bool,
}

/// What `x p y q z` means, for two operators `p` and `q`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Grouping {
    /// `(x p y) q z`.
    Left,
    /// `x p (y q z)`.
    Right,
    /// `x`, `y` and `z` are all true or all false.
    AllEqual,
}

impl Syntax {
    /// The dialect in force. PPLTL is ltlf2dfa's language, so that is its default.
    pub(super) fn tool(self) -> Option<Dialect> {
        self.dialect.or(self.pure_past.then_some(Dialect::Ltlf2dfa))
    }

    /// The other ways to read the text, unless the user has chosen one.
    pub(super) fn rivals(self) -> impl Iterator<Item = (Dialect, Syntax)> {
        let open = if self.dialect.is_none() { Dialect::ALL } else { &[] };
        open.iter().map(move |&dialect| (dialect, Syntax { dialect: Some(dialect), ..self }))
    }

    /// The constant that a word stands for, if it is one.
    pub(super) fn constant(self, word: &str) -> Option<Node> {
        use Dialect::*;
        let tool = self.tool();
        let is = |lower: &str, capital: &str, upper: &str| match tool {
            Some(Ltlf2dfa | Spot | Lydia) => word.eq_ignore_ascii_case(lower),
            _ => [lower, capital, upper].contains(&word),
        };
        match word {
            _ if is("true", "True", "TRUE") => Some(Node::Truth(true)),
            _ if is("false", "False", "FALSE") => Some(Node::Truth(false)),
            _ if self.pure_past && word.eq_ignore_ascii_case("start") => Some(Node::First),
            _ if is("last", "Last", "LAST") && !self.pure_past && matches!(tool, None | Some(Ltlf2dfa | Lydia)) => {
                Some(Node::Last)
            }
            "tt" if tool == Some(Lydia) => Some(Node::Truth(true)),
            // `end` holds only past the last step, where no formula is read.
            "ff" | "end" if tool == Some(Lydia) => Some(Node::Truth(false)),
            _ => None,
        }
    }

    pub(super) fn grouping(self, first: Binary, second: Binary) -> Grouping {
        let ((level, among_equals), (next_level, _)) = (self.binding(first), self.binding(second));
        match level.cmp(&next_level) {
            Ordering::Greater => Grouping::Left,
            Ordering::Less => Grouping::Right,
            Ordering::Equal => among_equals,
        }
    }

    /// How tightly an operator binds, and how those of its level group. `<->` is associative, so a tool that groups it
    /// to the left needs no row.
    fn binding(self, operator: Binary) -> (u8, Grouping) {
        use {Binary::*, Dialect::*, Grouping::*};
        match (self.tool(), operator) {
            (Some(Ltlf2dfa), Iff) => (0, AllEqual),
            (_, Iff) | (Some(Spot), Implies) => (0, Right),
            (Some(Lydia), Implies) => (1, Right),
            (_, Implies) => (1, Left),
            (Some(Lydia), Until) => (2, Left),
            (Some(Lydia), Release) => (3, Left),
            (_, Or) => (4, Left),
            (_, Xor) => (5, Left),
            (_, And) => (6, Left),
            (Some(Syft), Release) => (7, Left),
            (Some(Syft), Until) => (8, Left),
            (Some(Ltlf2dfa), Release | Triggered) => (10, Right),
            (_, Until | Release | WeakUntil | StrongRelease | Since | Triggered) => (9, Right),
        }
    }
}
