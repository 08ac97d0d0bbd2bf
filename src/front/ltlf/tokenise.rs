//! From lexemes to the parser's tokens: each word is read in its context, and bounds join their operator.

use rustc_hash::FxHashSet;

use super::ast::{Next, Unary};
use super::dialect::{Dialect, Syntax};
use super::lexer::{Lexeme, lexemes};
use super::notes::Notes;
use super::token::Token;
use super::words::{Context, is_reserved_infix, reserved_prefixes};
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::span::Span;

type Tokens = Vec<(u32, Token, u32)>;

pub fn tokens(text: &str, file: u32, syntax: Syntax, notes: &mut Notes) -> Result<Tokens, Error> {
    let lexemes = lexemes(text, file, syntax.tool() == Some(Dialect::Spot))?;
    let slice = |span: Span| &text[span.start as usize..span.end as usize];

    // A letter such as `S` is an operator if an operand follows it, and else it is one itself.
    let mut starts_operand = vec![false; lexemes.len() + 1];
    for (index, &(lexeme, span)) in lexemes.iter().enumerate().rev() {
        starts_operand[index] = match lexeme {
            Lexeme::Sign(Token::Infix(_) | Token::RightParen | Token::Semicolon) => false,
            Lexeme::Word if syntax.infix(slice(span)).is_some() => {
                !is_reserved_infix(slice(span)) && !starts_operand[index + 1]
            }
            _ => true,
        };
    }

    let (mut tokens, mut compared) = (Tokens::with_capacity(lexemes.len()), FxHashSet::default());
    for (&(lexeme, span), &before_operand) in lexemes.iter().zip(&starts_operand[1..]) {
        match lexeme {
            Lexeme::Sign(token) => tokens.push((span.start, token, span.end)),
            Lexeme::Bounds => attach_bounds(&mut tokens, slice(span), span)?,
            Lexeme::Word | Lexeme::Quote => {
                let after_operand =
                    tokens.last().is_some_and(|last| last.1.is_operand() || last.1 == Token::RightParen);
                let (word, context) = (slice(span), Context { after_operand, before_operand });
                let pieces = syntax.word(word, context).ok_or_else(|| name_or_formula(word, span))?;
                if !after_operand && !before_operand && compared.insert(word) {
                    notes.compare_word(span, context, &pieces);
                }
                let mut at = span.start;
                for (token, length) in pieces {
                    tokens.push((at, token, at + length as u32));
                    at += length as u32;
                }
            }
        }
    }
    Ok(tokens)
}

fn name_or_formula(word: &str, span: Span) -> Error {
    let (operators, rest) = word.split_at(reserved_prefixes(word).len());
    Error::new(ErrorKind::Syntax, format!("{} may be a name or a formula", quoted(word)), span).help(format!(
        "write {} for the proposition, or {} for the formula; `--dialect spot` or `--dialect syft` also settles it",
        quoted(&format!("\"{word}\"")),
        quoted(&format!("{operators} {rest}"))
    ))
}

/// Rewrites the last token by the brackets after it. `F[2:5] a` is `X[2] F[0:3] a`, and `F[2:] a` is `X[2] F a`.
fn attach_bounds(tokens: &mut Tokens, brackets: &str, span: Span) -> Result<(), Error> {
    let wrong = || {
        Error::new(ErrorKind::Syntax, format!("unexpected {}", quoted(brackets)), span)
            .help("bounds are written `X[!]`, `X[3]`, `X[3!]`, `F[1:3]` or `G[1:3!]`; quote a name such as \"a[0]\"")
    };
    let number = |digits: &str| match digits.trim() {
        digits if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) => Err(wrong()),
        // So many steps are refused once the tree is built.
        digits => Ok(digits.parse().unwrap_or(u32::MAX)),
    };
    let inside = brackets[1..brackets.len() - 1].trim();
    let (inside, strength) = inside.strip_suffix('!').map_or((inside, None), |rest| (rest, Some(Next::Strong)));
    let Some((start, Token::Prefix(operator), _)) = tokens.pop() else { return Err(wrong()) };
    let mut push = |operator| tokens.push((start, Token::Prefix(operator), span.end));
    match (operator, [":", "..", ",", "to"].iter().find_map(|sign| inside.split_once(sign))) {
        (Unary::Next(None, 1), None) if inside.is_empty() && strength.is_some() => push(Unary::Next(strength, 1)),
        (Unary::Next(own, 1), None) if own.and(strength).is_none() => {
            push(Unary::Next(own.or(strength), number(inside)?));
        }
        (Unary::Eventually | Unary::Always, Some((from, to))) => {
            let from = number(from)?;
            push(Unary::Next(strength, from));
            let within = if operator == Unary::Always { Unary::AlwaysWithin } else { Unary::EventuallyWithin };
            push(match to.trim() {
                "" | "$" => operator,
                to => within(strength, number(to)?.checked_sub(from).ok_or_else(wrong)?),
            });
        }
        _ => return Err(wrong()),
    }
    Ok(())
}
