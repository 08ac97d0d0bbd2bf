//! What a word means: a name, a constant, an operator, or several of those glued together.
//!
//! Only `F G X WX U R W` are reserved. Any other letter is an operator just where a name could not stand, so `Y & O`
//! names two propositions and `Y O a` applies two operators.

use smallvec::{SmallVec, smallvec};

use super::ast::{Binary, Next, Node, Unary};
use super::dialect::{Dialect, Syntax};
use super::token::Token;

/// The tokens of a word, each with its length in bytes.
pub type Pieces = SmallVec<[(Token, usize); 2]>;

/// Where a word stands.
#[derive(Clone, Copy)]
pub struct Context {
    pub after_operand: bool,
    pub before_operand: bool,
}

const WEAK_NEXT: Unary = Unary::Next(Some(Next::Weak), 1);

const PREFIXES: [(&str, Unary); 11] = [
    ("F", Unary::Eventually),
    ("G", Unary::Always),
    ("X", Unary::Next(None, 1)),
    ("WX", WEAK_NEXT),
    ("wX", WEAK_NEXT),
    ("N", WEAK_NEXT),
    ("Y", Unary::Yesterday),
    ("Z", Unary::WeakYesterday),
    ("WY", Unary::WeakYesterday),
    ("O", Unary::Once),
    ("H", Unary::Historically),
];

/// The prefix operator that a text starts with.
fn prefix(text: &str) -> Option<(Token, usize)> {
    let (letters, operator) = PREFIXES.iter().find(|(letters, _)| text.starts_with(letters))?;
    Some((Token::Prefix(*operator), letters.len()))
}

/// The word as a run of prefix operators, such as `GWX`.
fn prefixes(mut word: &str) -> Option<Pieces> {
    let mut pieces = Pieces::new();
    while !word.is_empty() {
        let piece = prefix(word)?;
        word = &word[piece.1..];
        pieces.push(piece);
    }
    Some(pieces)
}

pub fn is_reserved_infix(word: &str) -> bool {
    matches!(word, "U" | "R" | "W")
}

/// The letters of `F`, `G` and `X` that a word starts with, or its `WX`.
pub fn reserved_prefixes(word: &str) -> &str {
    if word.starts_with("WX") { "WX" } else { &word[..word.len() - word.trim_start_matches(['F', 'G', 'X']).len()] }
}

impl Syntax {
    pub(super) fn infix(self, word: &str) -> Option<Binary> {
        Some(match word {
            "U" => Binary::Until,
            "R" | "V" => Binary::Release,
            "W" => Binary::WeakUntil,
            "M" => Binary::StrongRelease,
            "S" => Binary::Since,
            "T" => Binary::Triggered,
            "P" if self.pure_past => Binary::Triggered,
            "xor" => Binary::Xor,
            _ => return None,
        })
    }

    /// Reads a word, unless it is one like `Fa`, which could be a name or a formula.
    pub(super) fn word(self, word: &str, context: Context) -> Option<Pieces> {
        match self.tool() {
            Some(Dialect::Spot) => Some(self.as_spot(word, context)),
            Some(Dialect::Syft | Dialect::Black) => Some(self.whole(word, context)),
            Some(Dialect::Ltlf2dfa) => self.as_ltlf2dfa(word, context).or_else(|| self.cautiously(word, context)),
            _ => self.cautiously(word, context),
        }
    }

    /// A word is one token, or a run of prefix operators before an operand.
    fn whole(self, word: &str, context: Context) -> Pieces {
        let token = match self.infix(word) {
            Some(operator) if context.after_operand || is_reserved_infix(word) => Token::Infix(operator),
            _ => self.constant(word).map_or(Token::Name, Token::Leaf),
        };
        let may_be_operators = context.before_operand && !context.after_operand || matches!(word, "F" | "G" | "X");
        may_be_operators.then(|| prefixes(word)).flatten().unwrap_or_else(|| smallvec![(token, word.len())])
    }

    /// As a whole, but what some tool would read as operators on a name is never a name.
    fn cautiously(self, word: &str, context: Context) -> Option<Pieces> {
        let operators = reserved_prefixes(word);
        if operators == word {
            return prefixes(word);
        }
        let pieces = self.whole(word, context);
        let is_doubtful = !operators.is_empty() && word[operators.len()..].starts_with(char::is_lowercase);
        (pieces[0].0 != Token::Name || !is_doubtful).then_some(pieces)
    }

    /// A name starts with `F`, `G` or `X` only before a digit. After an operand, a binary operator needs no space.
    fn as_spot(self, mut word: &str, mut context: Context) -> Pieces {
        let mut pieces = Pieces::new();
        while !word.is_empty() {
            let piece = if context.after_operand { self.glued_infix(word) } else { self.glued_start(word) };
            let Some((token, length)) = piece else {
                pieces.extend(self.whole(word, context));
                break;
            };
            pieces.push((token, length));
            (word, context.after_operand) = (&word[length..], token.is_operand());
        }
        pieces
    }

    /// The binary operator that Spot reads at the start of a word. No operand starts with a digit from 2 up.
    fn glued_infix(self, word: &str) -> Option<(Token, usize)> {
        let operator = self.infix(word.get(..1)?).filter(|_| !matches!(word.as_bytes().get(1), Some(b'2'..=b'9')))?;
        Some((Token::Infix(operator), 1))
    }

    /// The constant or the prefix operator that Spot reads at the start of a word.
    fn glued_start(self, word: &str) -> Option<(Token, usize)> {
        match word.as_bytes() {
            [digit @ (b'0' | b'1'), ..] => Some((Token::Leaf(Node::Truth(*digit == b'1')), 1)),
            [b'F' | b'G' | b'X', b'0'..=b'9', ..] => None,
            [b'F' | b'G' | b'X', ..] if self.constant(word).is_none() => {
                // As no name starts with `F`, even `False` needs no space before an operator: `FalseU a`.
                let leaf = word.get(..5).and_then(|head| self.constant(head));
                let leaf = leaf.filter(|_| word.get(5..6).is_some_and(|next| self.infix(next).is_some()));
                leaf.map(|leaf| (Token::Leaf(leaf), 5)).or_else(|| prefix(word))
            }
            _ => None,
        }
    }

    /// Names have no capitals, so a capital before anything but a small letter is an operator: `aUX(b)`. Gives nothing
    /// unless the pieces make sense where the word stands.
    fn as_ltlf2dfa(self, mut word: &str, context: Context) -> Option<Pieces> {
        let (mut pieces, mut after_operand) = (Pieces::new(), context.after_operand);
        let operators: &[&str] = if self.pure_past { &["Y", "WY", "O", "H"] } else { &["X", "WX", "F", "G"] };
        let infixes = if self.pure_past { ['S', 'P'] } else { ['U', 'R'] };
        while !word.is_empty() {
            let constant = |length| Some((Token::Leaf(self.constant(word.get(..length)?)?), length));
            let (token, length) = if after_operand {
                (Token::Infix(self.infix(&word[..1]).filter(|_| word.starts_with(infixes))?), 1)
            } else if let Some(piece) = constant(4).or_else(|| constant(5)) {
                piece
            } else if word.starts_with(char::is_lowercase) {
                (Token::Name, word.find(char::is_uppercase).unwrap_or(word.len()))
            } else {
                prefix(word).filter(|&(_, length)| operators.contains(&&word[..length]))?
            };
            (word, after_operand) = (&word[length..], token.is_operand());
            if !after_operand && word.starts_with(char::is_lowercase) {
                return None;
            }
            pieces.push((token, length));
        }
        (after_operand || context.before_operand).then_some(pieces)
    }
}
