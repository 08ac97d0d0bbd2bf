//! Reads a file's header, and runs the generated parser on the rest.

use logos::Logos;

use super::ast::{Declaration, Tree};
use super::expected::{describe_mona, illegal_character, syntax_fault};
use super::lexer::{Illegal, Token};
use crate::base::error::{Error, ErrorKind};
use crate::base::span::Span;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic, unused)]
    grammar,
    "/mona.rs"
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Header {
    Ws1s,
    M2lStr,
}

/// One parsed file. Its includes are not followed.
#[derive(Debug)]
pub struct File {
    pub header: Option<(Header, Span)>,
    pub declarations: Vec<Declaration>,
    pub tree: Tree,
}

/// Parses `text`, which is file number `file` of the program's sources.
pub fn parse(text: &str, file: u32) -> Result<File, Error> {
    let span = |start, end| Span { file, start, end };
    let mut tokens = Token::lexer(text)
        .spanned()
        .map(|(token, range)| {
            let (start, end) = (range.start as u32, range.end as u32);
            match token {
                Ok(token) => Ok((start, token, end)),
                Err(Illegal::Character) => Err(illegal_character(text, span(start, end))),
                Err(Illegal::OpenComment) => {
                    Err(Error::new(ErrorKind::Syntax, "this comment is never closed", span(start, start + 2))
                        .summary("end-of-file in comment")
                        .help("end it with `*/`"))
                }
            }
        })
        .peekable();

    let header = match tokens.peek() {
        Some(&Ok((start, Token::Ws1s, end))) => Some((Header::Ws1s, span(start, end))),
        Some(&Ok((start, Token::M2lStr, end))) => Some((Header::M2lStr, span(start, end))),
        Some(&Ok((start, Token::TreeHeader, end))) => {
            return Err(Error::new(ErrorKind::Unsupported, "tree mode is not supported", span(start, end))
                .help("monaco decides the linear logics `ws1s` and `m2l-str`; `ws2s` and `m2l-tree` need MONA"));
        }
        _ => None,
    };
    if let Some((_, place)) = header
        && !matches!(tokens.nth(1).transpose()?, Some((_, Token::Semicolon, _)))
    {
        return Err(Error::new(ErrorKind::Syntax, "expected `;` after the header", place));
    }

    let mut tree = Tree::default();
    match grammar::ProgramParser::new().parse(&mut tree, tokens) {
        Ok(declarations) => Ok(File { header, declarations, tree }),
        Err(error) => Err(syntax_fault(error, text, file, describe_mona)),
    }
}

/// The contents of a string token, without its quotes.
pub fn unquote(token: &str) -> &str {
    let mut characters = token.chars();
    characters.next();
    characters.next_back();
    characters.as_str()
}
