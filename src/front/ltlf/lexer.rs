//! The tokens of an LTLf formula.

use logos::Logos;

use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::span::Span;
use crate::front::mona::syntax::illegal_character;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{200b}\u{2060}\u{feff}]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
pub enum Token {
    #[regex("[A-Za-z_][A-Za-z0-9_]*", priority = 1)]
    #[regex(r#""[^"\s]+"|“[^"“”\s]+”"#)]
    Name,
    #[regex("true|True|TRUE|1|⊤", priority = 3)]
    True,
    #[regex("false|False|FALSE|0|⊥", priority = 3)]
    False,
    #[regex("last|Last|LAST", priority = 3)]
    Last,
    #[regex("[!~¬]")]
    Not,
    #[regex("&&?|∧")]
    And,
    #[regex(r"\|\|?|∨")]
    Or,
    #[regex("[-=]>|[→⇒]")]
    Implies,
    #[regex("<[-=]>|[↔⇔]")]
    Iff,
    #[token("X")]
    BareNext,
    #[token("X[!]")]
    StrongNext,
    #[token("WX")]
    WeakNext,
    #[token("F")]
    Eventually,
    #[token("G")]
    Always,
    #[token("U")]
    Until,
    #[token("R")]
    Release,
    #[token("W")]
    WeakUntil,
    #[token("(")]
    LeftParen,
    #[token(")")]
    RightParen,
    #[token(";")]
    Semicolon,
}

/// Splits runs of operators such as `GF`. Tools disagree on whether `Fa` is a name, so that is refused.
pub fn tokens(text: &str, file: u32) -> Result<Vec<(u32, Token, u32)>, Error> {
    let mut tokens = Vec::new();
    let mut lexer = Token::lexer(text);
    while let Some(token) = lexer.next() {
        let word = lexer.slice();
        let span = Span { file, start: lexer.span().start as u32, end: lexer.span().end as u32 };
        let token = token.map_err(|()| illegal_character(text, span))?;
        let (operators, rest) = word.split_at(word.find(|letter| !"FGX".contains(letter)).unwrap_or(word.len()));
        let operators = if word.starts_with("WX") { "WX" } else { operators };
        let rest = if operators == "WX" { &word[2..] } else { rest };
        if token == Token::Name && rest.is_empty() {
            let operator = |letter| match letter {
                b'F' => Token::Eventually,
                b'G' => Token::Always,
                _ => Token::BareNext,
            };
            tokens.extend((span.start..).zip(word.bytes()).map(|(at, letter)| (at, operator(letter), at + 1)));
            if word.ends_with('X') && lexer.remainder().starts_with("[!]") {
                lexer.bump(3);
                tokens.pop();
                tokens.push((span.end - 1, Token::StrongNext, span.end + 3));
            }
        } else if token == Token::Name && !operators.is_empty() && rest.starts_with(char::is_lowercase) {
            return Err(Error::new(ErrorKind::Syntax, format!("{} may be a name or a formula", quoted(word)), span)
                .help(format!("write `\"{word}\"` for the proposition, or `{operators} {rest}` for the formula")));
        } else {
            tokens.push((span.start, token, span.end));
        }
    }
    Ok(tokens)
}
