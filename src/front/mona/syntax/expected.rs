//! Words for what a parser found, and what it would have taken.

use lalrpop_util::ParseError;

use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::span::Span;

/// Turns a parser's error into a error. `describe` gets the expected terminals and the text found, and gives phrases
/// for the former and perhaps a hint.
pub fn syntax_fault<T>(
    error: ParseError<u32, T, Error>,
    text: &str,
    file: u32,
    describe: impl Fn(&[&str], &str) -> (Vec<String>, Option<&'static str>),
) -> Error {
    let (start, end, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => (start, end, expected),
        ParseError::UnrecognizedEof { location, expected } => (location, location, expected),
        ParseError::ExtraToken { token: (start, _, end) } => (start, end, Vec::new()),
        ParseError::InvalidToken { location } => (location, location, Vec::new()),
    };
    let found = &text[start as usize..end as usize];
    let terminals: Vec<_> = expected.iter().map(|terminal| terminal.trim_matches('"')).collect();
    let (phrases, hint) = describe(&terminals, found);
    let found = if found.is_empty() { "the end of the file".to_owned() } else { quoted(found) };
    let message = match phrases.as_slice() {
        [] => format!("unexpected {found}"),
        [only] => format!("expected {only}, found {found}"),
        [most @ .., last] => format!("expected {} or {last}, found {found}", most.join(", ")),
    };
    let error = Error::new(ErrorKind::Syntax, message, Span { file, start, end });
    match hint {
        Some(hint) => error.help(hint),
        None => error,
    }
}

/// Folds MONA's many terminals into a few phrases.
pub fn describe_mona(terminals: &[&str], found: &str) -> (Vec<String>, Option<&'static str>) {
    let has = |terminal| terminals.contains(&terminal);
    let mut phrases = Vec::new();
    if has("pred") {
        phrases.push("a declaration".to_owned());
    }
    let starts_expression = has("true");
    if starts_expression {
        phrases.push(if has("~") { "a formula" } else { "a term" }.to_owned());
    }
    let continues_expression = has("+") || has("&");
    if continues_expression {
        phrases.push("an operator".to_owned());
    }
    for &terminal in terminals {
        let closes = matches!(terminal, ";" | ")" | "}" | "]" | "," | ":" | "...") || terminal == "in" && !has("notin");
        // `[` is left out, since it would mislead in linear mode and is never all that can follow a sort.
        if terminal == "[" && has("name") {
            continue;
        }
        if closes || !(starts_expression || continues_expression) {
            phrases.push(match terminal {
                "name" | "number" | "string" => format!("a {terminal}"),
                _ => format!("`{terminal}`"),
            });
        }
    }
    let hint = match found {
        "->" => Some("implication is written `=>`"),
        "&" | "|" | "=" if starts_expression => Some("the operators `&`, `|` and `=` are single characters"),
        "ws1s" | "m2l-str" | "ws2s" | "m2l-tree" => Some("a header must come first in the program"),
        "=" | "~=" | "<" | "<=" | ">" | ">=" if has("&") => Some("comparisons do not chain: join them with `&`"),
        _ if has("name") && !starts_expression && found.starts_with(char::is_alphabetic) => {
            Some("a keyword cannot be a name")
        }
        _ => None,
    };
    (phrases, hint)
}

/// The error for the character at the start of `span`, which begins no token.
pub fn illegal_character(text: &str, span: Span) -> Error {
    let character = text.get(span.start as usize..).and_then(|rest| rest.chars().next()).unwrap_or('\u{fffd}');
    let span = Span { end: (span.start + character.len_utf8() as u32).min(text.len() as u32), ..span };
    let code = u32::from(character);
    let message = match character {
        '"' | '“' | '„' => "this string is not closed on its line".to_owned(),
        _ if character.is_control() => format!("illegal control character U+{code:04X}: is this a text file?"),
        _ if character.is_ascii() => format!("illegal character `{character}`"),
        _ => format!("illegal character `{character}` (U+{code:04X})"),
    };
    let error = Error::new(ErrorKind::Syntax, message, span).summary("illegal character");
    match character {
        '!' => error.help("negation is written `~`, and inequality `~=`"),
        '∀' | '∃' => error.help("quantifiers carry their order: `all1 x: …`, `ex2 X: …`"),
        '‘' | '’' => error.help("a prime is written `'`, and a string stands in double quotes"),
        '–' | '—' => error.help("a minus sign is written `-`"),
        _ if character.is_alphabetic() => error.help("outside comments and strings, names are written in ASCII"),
        _ => error,
    }
}
