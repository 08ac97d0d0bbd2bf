//! Help for what people write who know another notation, such as other words for the operators.

use logos::Logos;

use super::ast::{Mode, NEEDS_TREE_MODE};
use super::lexer::Token;
use crate::base::error::Error;
use crate::base::span::Span;

/// What MONA's language has in place of a word from another notation.
pub fn for_word(word: &str) -> Option<&'static str> {
    Some(match &*word.to_ascii_lowercase() {
        "forall" | "all" => "a quantifier carries its order: `all0 b: …`, `all1 x: …` or `all2 A: …`",
        "exists" | "exist" | "ex" => "a quantifier carries its order: `ex0 b: …`, `ex1 x: …` or `ex2 A: …`",
        "var" | "bool" | "int" | "set" => "`var0` declares a Boolean, `var1` a position and `var2` a set",
        "let" => "`let` carries its order: `let0`, `let1` or `let2`",
        "predicate" | "def" | "define" => "a predicate is declared as in `pred p(var1 x) = …;`",
        "and" => "conjunction is written `&`",
        "or" => "disjunction is written `|`",
        "not" => "negation is written `~`",
        "implies" => "implication is written `=>`",
        "iff" => "equivalence is written `<=>`",
        "subset" | "subseteq" => "inclusion is written `sub`",
        "intersect" | "intersection" => "intersection is written `inter`",
        _ => return None,
    })
}

/// Adds to a syntax error what the tokens around its place suggest.
pub fn with_context(mut error: Error, text: &str, mode: Mode) -> Error {
    let Some(place) = error.span() else { return error };
    let (mut open, mut before, mut tokens) =
        (Vec::new(), "", Token::lexer(text).spanned().map(|(_, range)| range).peekable());
    while let Some(range) = tokens.next_if(|range| range.start < place.start as usize) {
        before = &text[range.clone()];
        match before {
            "(" | "{" | "[" => open.push(range.start as u32),
            ")" | "}" | "]" => drop(open.pop()),
            _ => {}
        }
    }
    let mut next = || tokens.next().map_or("", |range| &text[range]);
    let (found, after) = (next(), next());

    if let Some(&start) = open.last() {
        let pair = [&text[start as usize..][..1], found].concat();
        if matches!(found, "" | ";" | ")" | "}" | "]") && !matches!(&*pair, "()" | "{}" | "[]") {
            error = error.label(Span { start, end: start + 1, ..place }, "this is not closed");
        }
    }
    let in_braces = open.last().is_some_and(|&start| text[start as usize..].starts_with('{'));
    let hint = match (before, found, after) {
        ("/", "/", _) | (_, "/", "/") => Some("a comment starts with `#`, or stands between `/*` and `*/`"),
        (".", ".", _) | (_, "." | "...", _) if in_braces => Some("an interval is written as in `{1,...,3}`"),
        (_, ".", _) if error.message().contains("`:`") => {
            Some("a colon comes after a quantifier's variables: `ex1 x: …`")
        }
        (_, "not" | "~", "in") => Some("non-membership is written `notin`"),
        ("guide" | "type" | "tree", ..) if mode == Mode::Linear => Some(NEEDS_TREE_MODE),
        _ => for_word(found).or_else(|| for_word(before).filter(|_| found.starts_with(char::is_alphanumeric))),
    };
    match hint {
        Some(hint) => error.help(hint),
        None => error,
    }
}
