//! Cuts the text of an LTLf formula into lexemes. What a word means is left to `words`.

use std::borrow::Cow;

use logos::Logos;

use super::ast::{Binary, Next, Node, Unary};
use super::token::Token;
use crate::base::error::{Error, ErrorKind};
use crate::base::span::Span;
use crate::front::mona::syntax::{illegal_character, unquote};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{200b}\u{2060}\u{feff}]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*[^*]*\*+([^*/][^*]*\*+)*/")]
pub enum Lexeme {
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*(\.[A-Za-z0-9_]+)*")]
    Word,
    /// Never seen: it starts a [`Token::Name`].
    #[token("\"")]
    Quote,
    /// What follows the letter in `X[!]`, `X[3]` or `F[1:3]`.
    #[regex(r"\[([0-9!:,.$ ]|to)+\]")]
    Bounds,
    #[regex(r#"“[^"“”\n]+”"#, |_| Token::Name)]
    #[regex("1|⊤", |_| Token::Leaf(Node::Truth(true)))]
    #[regex("0|⊥", |_| Token::Leaf(Node::Truth(false)))]
    #[regex("[!~¬]", |_| Token::Prefix(Unary::Not))]
    #[regex("[○◯]", |_| Token::Prefix(Unary::Next(None, 1)))]
    #[token("Ⓧ", |_| Token::Prefix(Unary::Next(Some(Next::Strong), 1)))]
    #[regex("<>|[◇◊⋄♢]", |_| Token::Prefix(Unary::Eventually))]
    #[regex(r"\[\]|[□⬜◻]", |_| Token::Prefix(Unary::Always))]
    #[regex(r"&&?|/\\|[*∧]", |_| Token::Infix(Binary::And))]
    #[regex(r"\|\|?|\\/|[+∨]", |_| Token::Infix(Binary::Or))]
    #[regex(r"[\^⊕]", |_| Token::Infix(Binary::Xor))]
    #[regex("(--?|=)>|[→⇒⟶⟹]", |_| Token::Infix(Binary::Implies))]
    #[regex("<(--?|=)>|[↔⇔⟷⟺]", |_| Token::Infix(Binary::Iff))]
    #[token("(", |_| Token::LeftParen)]
    #[token(")", |_| Token::RightParen)]
    #[token(";", |_| Token::Semicolon)]
    Sign(Token),
}

/// With `escapes`, a backslash in a quoted name takes the next character as it is.
pub fn lexemes(text: &str, file: u32, escapes: bool) -> Result<Vec<(Lexeme, Span)>, Error> {
    let mut lexemes = Vec::new();
    let mut lexer = Lexeme::lexer(text);
    while let Some(lexeme) = lexer.next() {
        let mut span = Span { file, start: lexer.span().start as u32, end: lexer.span().end as u32 };
        let mut lexeme = lexeme.map_err(|()| illegal(text, span))?;
        if lexeme == Lexeme::Quote {
            let length = closing_quote(lexer.remainder(), escapes).ok_or_else(|| illegal(text, span))?;
            lexer.bump(length + 1);
            (lexeme, span.end) = (Lexeme::Sign(Token::Name), lexer.span().end as u32);
            if length == 0 {
                return Err(Error::new(ErrorKind::Syntax, "a name cannot be empty", span));
            }
        }
        lexemes.push((lexeme, span));
    }
    Ok(lexemes)
}

/// The offset of the `"` that ends a name, in the text after the one that starts it.
pub fn closing_quote(rest: &str, escapes: bool) -> Option<usize> {
    let mut is_escaped = false;
    rest.bytes().take_while(|&byte| byte != b'\n').position(|byte| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = escapes && byte == b'\\' && !is_escaped;
        closes
    })
}

/// The name that a token spells.
pub fn name(token: &str, escapes: bool) -> Cow<'_, str> {
    if !token.starts_with(['"', '“']) {
        return token.into();
    }
    if !escapes {
        return unquote(token).into();
    }
    let mut characters = unquote(token).chars();
    std::iter::from_fn(|| characters.next().and_then(|it| if it == '\\' { characters.next() } else { Some(it) }))
        .collect()
}

/// The error for a character that starts no lexeme, with a hint for LTLf in place of that for MONA's language.
fn illegal(text: &str, span: Span) -> Error {
    let plain = illegal_character(text, span);
    let error = Error::new(ErrorKind::Syntax, plain.message(), plain.span()).summary("illegal character");
    match text.get(span.start as usize..).and_then(|rest| rest.chars().next()) {
        Some('[' | ']') => {
            error.help("brackets stand in `[]`, `X[!]`, `X[3]` and `F[1:3]`; quote a name such as \"a[0]\"")
        }
        Some('–' | '—') => error.help("implication is written `->`"),
        Some('/') => error.help("a comment is `# …` or `/* … */`"),
        Some(it) if it.is_alphanumeric() || "-.=<>'$@:".contains(it) => {
            error.help("a name with other characters than ASCII letters, digits and `_` stands in double quotes")
        }
        _ => error,
    }
}
