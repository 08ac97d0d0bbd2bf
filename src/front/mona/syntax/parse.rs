//! Reads a file's header, and runs the generated parser on the rest.

use logos::Logos;

use super::ast::{Declaration, Mode, Tree};
use super::expected::{describe_mona, illegal_character, syntax_fault};
use super::hints::with_context;
use super::lexer::{Illegal, Token, tree_keyword};
use crate::base::error::{Error, ErrorKind};
use crate::base::source::Sources;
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
    Ws2s,
    M2lTree,
}

/// One parsed file. Its includes are not followed.
#[derive(Debug)]
pub struct File {
    pub header: Option<(Header, Span)>,
    pub mode: Mode,
    pub declarations: Vec<Declaration>,
    pub tree: Tree,
}

/// Parses file number `file` of the sources. It is read in `mode` unless it has a header.
pub fn parse(sources: &Sources, file: u32, mode: Mode) -> Result<File, Error> {
    let text = &*sources.get(file).text;
    let span = |start, end| Span { file, start, end };
    let mut tokens = Token::lexer(text)
        .spanned()
        .enumerate()
        .map(|(count, (token, range))| {
            sources.pace(count)?;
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
        Some(&Ok((start, Token::Ws2s, end))) => Some((Header::Ws2s, span(start, end))),
        Some(&Ok((start, Token::M2lTree, end))) => Some((Header::M2lTree, span(start, end))),
        _ => None,
    };
    if let Some((_, place)) = header
        && !matches!(tokens.nth(1).transpose()?, Some((_, Token::Semicolon, _)))
    {
        return Err(Error::new(ErrorKind::Syntax, "expected `;` after the header", place));
    }
    let mode = match header {
        Some((Header::Ws1s | Header::M2lStr, _)) => Mode::Linear,
        Some((Header::Ws2s | Header::M2lTree, _)) => Mode::Tree,
        None => mode,
    };
    let tokens = tokens.map(|token| match token {
        Ok((start, Token::Name, end)) if mode == Mode::Tree => {
            Ok((start, tree_keyword(&text[start as usize..end as usize]).unwrap_or(Token::Name), end))
        }
        _ => token,
    });

    let mut tree = Tree::default();
    match grammar::ProgramParser::new().parse(&mut tree, tokens) {
        Ok(declarations) => Ok(File { header, mode, declarations, tree }),
        Err(error) => Err(with_context(syntax_fault(error, text, file, describe_mona), text, mode)),
    }
}

/// The contents of a string token, without its quotes.
pub fn unquote(token: &str) -> &str {
    let mut characters = token.chars();
    characters.next();
    characters.next_back();
    characters.as_str()
}
