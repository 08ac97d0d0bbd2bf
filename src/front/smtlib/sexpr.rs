//! S-expressions, read command by command from a text that may still be arriving.

use std::ops::Range;

use logos::Logos;

use crate::base::error::{Error, ErrorKind};
use crate::base::span::Span;
use crate::front::mona::syntax::illegal_character;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{200b}\u{2060}\u{feff}]+")]
#[logos(skip(r";[^\n\r]*", allow_greedy = true))]
enum Token {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex("[0-9]+")]
    Numeral,
    #[regex(r"[0-9]+\.[0-9]+|#x[0-9A-Fa-f]+|#b[01]+")]
    Foreign,
    #[regex(r"[A-Za-z~!@$%^&*_+=<>.?/-][0-9A-Za-z~!@$%^&*_+=<>.?/'-]*")]
    Symbol,
    #[regex(r":[0-9A-Za-z~!@$%^&*_+=<>.?/-]+")]
    Keyword,
    #[token("|")]
    Bar,
    #[token("\"")]
    Quote,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Id(u32);

#[derive(Clone, Copy, Debug)]
pub enum Sexpr<'a> {
    List(&'a [Id]),
    Numeral(&'a str),
    /// Without its bars.
    Symbol(&'a str),
    Keyword(&'a str),
    /// A string, a decimal or a bit vector.
    Foreign,
}

/// All that was read so far. The tree is flat, so depth costs no stack.
#[derive(Default)]
pub struct Reader {
    pub text: String,
    file: u32,
    offset: usize,
    nodes: Vec<(Token, Span, Range<u32>)>,
    children: Vec<Id>,
    /// The items of the open lists, and for each of those where it starts in the text and among the items.
    items: Vec<Id>,
    open: Vec<(u32, usize)>,
    /// The first error in the command that is being read.
    error: Option<Error>,
}

impl Reader {
    pub fn new(file: u32) -> Reader {
        Reader { file, ..Reader::default() }
    }

    /// The next command, if all of it has arrived. The text must end with a whole line, or be complete.
    pub fn command(&mut self) -> Option<Result<Id, Error>> {
        loop {
            let mut lexer = Token::lexer(&self.text[self.offset..]);
            let token = lexer.next()?;
            if let Ok(mark @ (Token::Bar | Token::Quote)) = token {
                let mark = if mark == Token::Bar { '|' } else { '"' };
                lexer.bump(lexer.remainder().find(mark)? + 1);
                while mark == '"' && lexer.remainder().starts_with('"') {
                    lexer.bump(lexer.remainder()[1..].find('"')? + 2);
                }
            }
            let (start, end) = (self.offset + lexer.span().start, self.offset + lexer.span().end);
            let mut span = Span { file: self.file, start: start as u32, end: end as u32 };
            self.offset = end;
            let from = self.children.len() as u32;
            match token {
                Ok(Token::Open) => {
                    self.open.push((span.start, self.items.len()));
                    continue;
                }
                Ok(Token::Close) => match self.open.pop() {
                    Some((start, first)) => {
                        span.start = start;
                        self.children.extend(self.items.drain(first..));
                    }
                    None => return Some(Err(Error::new(ErrorKind::Syntax, "this `)` closes nothing", span))),
                },
                Ok(_) => {}
                Err(()) => drop(self.error.get_or_insert_with(|| illegal_character(&self.text, span))),
            }
            self.nodes.push((token.unwrap_or(Token::Foreign), span, from..self.children.len() as u32));
            let id = Id(self.nodes.len() as u32 - 1);
            if self.open.is_empty() {
                return Some(self.error.take().map_or(Ok(id), Err));
            }
            self.items.push(id);
        }
    }

    /// Fails if the text, now complete, stops in the middle of a command.
    pub fn finish(&self) -> Result<(), Error> {
        let mut lexer = Token::lexer(&self.text[self.offset..]);
        let quote = lexer.next().map(|_| (self.offset + lexer.span().start) as u32);
        let Some(start) = quote.or(self.open.first().map(|list| list.0)) else { return Ok(()) };
        let span = Span { file: self.file, start, end: start + 1 };
        let message = format!("this `{}` is never closed", &self.text[start as usize..][..1]);
        Err(Error::new(ErrorKind::Syntax, message, span))
    }

    pub fn get(&self, id: Id) -> Sexpr<'_> {
        let ((token, _, children), text) = (&self.nodes[id.0 as usize], self.source(id));
        match token {
            Token::Close => Sexpr::List(&self.children[children.start as usize..children.end as usize]),
            Token::Numeral => Sexpr::Numeral(text),
            Token::Symbol => Sexpr::Symbol(text),
            Token::Bar => Sexpr::Symbol(&text[1..text.len() - 1]),
            Token::Keyword => Sexpr::Keyword(text),
            _ => Sexpr::Foreign,
        }
    }

    pub fn source(&self, id: Id) -> &str {
        let span = self.span(id);
        &self.text[span.start as usize..span.end as usize]
    }

    pub fn span(&self, id: Id) -> Span {
        self.nodes[id.0 as usize].1
    }

    pub fn expected(&self, what: &str, id: Id) -> Error {
        let message = format!("expected {what}, found {}", crate::base::error::quoted(self.source(id)));
        Error::new(ErrorKind::Syntax, message, self.span(id))
    }

    pub fn list(&self, id: Id) -> Result<&[Id], Error> {
        if let Sexpr::List(items) = self.get(id) { Ok(items) } else { Err(self.expected("a list", id)) }
    }

    pub fn symbol(&self, id: Id) -> Result<&str, Error> {
        if let Sexpr::Symbol(name) = self.get(id) { Ok(name) } else { Err(self.expected("a name", id)) }
    }

    pub fn keyword(&self, id: Id) -> Result<&str, Error> {
        if let Sexpr::Keyword(name) = self.get(id) { Ok(name) } else { Err(self.expected("a keyword", id)) }
    }

    /// A list of `(name something)`, with no name twice.
    pub fn pairs(&self, id: Id) -> Result<Vec<(&str, Id)>, Error> {
        let mut names = rustc_hash::FxHashSet::default();
        let pair = |&pair: &Id| match *self.list(pair)? {
            [name, second] if names.insert(self.symbol(name)?) => Ok((self.symbol(name)?, second)),
            [name, _] => Err(self.expected("a name that is new in this list", name)),
            _ => Err(self.expected("a name with its sort or value", pair)),
        };
        self.list(id)?.iter().map(pair).collect()
    }
}
