//! The tokens and the flat syntax tree of an LTLf formula.

use logos::Logos;

use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::span::Span;
use crate::front::mona::syntax::{illegal_character, syntax_fault};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic, unused)]
    grammar,
    "/ltlf.rs"
);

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

#[derive(Clone, Copy, Debug)]
pub struct NodeId(u32);

#[derive(Clone, Copy, Debug)]
pub enum Node {
    /// Its name is its text.
    Proposition,
    Truth(bool),
    Last,
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    BareNext,
    StrongNext,
    WeakNext,
    Eventually,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    And,
    Or,
    Implies,
    Iff,
    Until,
    Release,
    WeakUntil,
}

/// Operands come before their operator, and leaves in the order of the text.
pub struct Tree {
    file: u32,
    pub nodes: Vec<(Node, Span)>,
}

impl Tree {
    pub fn add(&mut self, node: Node, start: u32, end: u32) -> NodeId {
        self.nodes.push((node, Span { file: self.file, start, end }));
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn get(&self, id: NodeId) -> (Node, Span) {
        self.nodes[id.0 as usize]
    }

    pub fn uses(&self, operator: Unary) -> bool {
        self.nodes.iter().any(|(node, _)| matches!(*node, Node::Unary(used, _) if used == operator))
    }
}

pub fn parse(text: &str, file: u32) -> Result<(Tree, NodeId), Error> {
    let mut tree = Tree { file, nodes: Vec::new() };
    let root = grammar::SpecificationParser::new().parse(&mut tree, tokens(text, file)?);
    Ok((tree, root.map_err(|error| syntax_fault(error, text, file, describe))?))
}

/// Splits runs of operators such as `GF`. Tools disagree on whether `Fa` is a name, so that is refused.
fn tokens(text: &str, file: u32) -> Result<Vec<(u32, Token, u32)>, Error> {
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

fn describe(terminals: &[&str], _: &str) -> (Vec<String>, Option<&'static str>) {
    let phrases = [("name", "a formula"), ("&", "a binary operator"), (")", "`)`")];
    let phrases = phrases.iter().filter(|(terminal, _)| terminals.contains(terminal));
    let hint = terminals.contains(&"&").then_some("a file holds one formula, of `! & | -> <-> X X[!] WX F G U R W`");
    (phrases.map(|(_, phrase)| (*phrase).to_owned()).collect(), hint)
}
