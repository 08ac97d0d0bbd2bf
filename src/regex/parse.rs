//! Patterns: the syntax of the `regex` crate, with `&` and `~`.
//!
//! `regex-syntax` reads the two new operators as plain characters of a concatenation, and they are picked out here. So
//! `&` binds between `|` and concatenation, and `~` takes the next item with its repetitions.

use std::ops::Range;

use regex_syntax::ast::{self, AssertionKind, Ast, Flag, LiteralKind, RepetitionKind, RepetitionRange};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, HirKind};

use super::alphabet::{Classes, Ranges};
use super::terms::{Term, Terms};
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::deeper;
use crate::base::span::Span;

/// What is wrong with a pattern, and at which bytes.
#[derive(Debug)]
pub struct Malformed {
    pub place: Range<usize>,
    pub message: String,
}

impl Malformed {
    pub fn in_file(self, file: u32) -> Error {
        let span = Span { file, start: self.place.start as u32, end: self.place.end as u32 };
        Error::new(ErrorKind::Meaning, self.message, span)
    }
}

fn malformed(span: &ast::Span, message: impl ToString) -> Malformed {
    Malformed { place: span.start.offset..span.end.offset, message: message.to_string() }
}

pub fn parse(pattern: &str, terms: &mut Terms, classes: &mut Classes) -> Result<Term, Malformed> {
    let tree = ast::parse::ParserBuilder::new().nest_limit(u32::MAX).build().parse(pattern).map_err(|error| {
        let rest = &pattern[error.span().start.offset..];
        if rest.starts_with(r"\k") || rest.starts_with(r"\g") || rest.starts_with("P=") {
            malformed(error.span(), ast::ErrorKind::UnsupportedBackreference)
        } else {
            malformed(error.span(), error.kind())
        }
    })?;
    let mut reader = Reader { pattern, terms, classes, flags: Flags::default() };
    reader.term(&tree, Edges { first: true, last: true })
}

#[derive(Clone, Copy, Default)]
struct Flags {
    any_case: bool,
    dot_is_all: bool,
    crlf: bool,
    ascii: bool,
}

/// Whether a part of the pattern can only match at the word's start, and at its end.
#[derive(Clone, Copy, Default)]
struct Edges {
    first: bool,
    last: bool,
}

struct Reader<'a> {
    pattern: &'a str,
    terms: &'a mut Terms,
    classes: &'a mut Classes,
    flags: Flags,
}

fn is_operator(tree: &Ast, operator: char) -> bool {
    matches!(tree, Ast::Literal(literal) if literal.c == operator && literal.kind == LiteralKind::Verbatim)
}

impl Reader<'_> {
    fn term(&mut self, tree: &Ast, edges: Edges) -> Result<Term, Malformed> {
        deeper(|| match tree {
            Ast::Literal(literal) if is_operator(tree, '&') || is_operator(tree, '~') => {
                Err(no_operand(tree, literal.c))
            }
            Ast::Literal(literal) if !self.flags.any_case && !self.flags.ascii => {
                Ok(self.class(vec![(literal.c, literal.c)]))
            }
            Ast::Literal(_) | Ast::Dot(_) | Ast::ClassUnicode(_) | Ast::ClassPerl(_) | Ast::ClassBracketed(_) => {
                let ranges = self.ranges(tree)?;
                Ok(self.class(ranges))
            }
            Ast::Empty(_) => Ok(Term::EPSILON),
            Ast::Flags(set) => {
                self.set(&set.flags);
                Ok(Term::EPSILON)
            }
            Ast::Assertion(assertion) => match assertion.kind {
                AssertionKind::StartLine | AssertionKind::StartText if edges.first => Ok(Term::EPSILON),
                AssertionKind::EndLine | AssertionKind::EndText if edges.last => Ok(Term::EPSILON),
                _ => Err(malformed(
                    tree.span(),
                    "look-around is not supported: that includes word boundaries, and anchors except at the two ends",
                )),
            },
            Ast::Repetition(repetition) => self.repetition(repetition),
            Ast::Group(group) => {
                let outer = self.flags;
                group.flags().into_iter().for_each(|flags| self.set(flags));
                let inside = self.term(&group.ast, edges);
                self.flags = outer;
                inside
            }
            Ast::Alternation(alternation) => {
                let operands: Result<Vec<_>, _> = alternation.asts.iter().map(|tree| self.term(tree, edges)).collect();
                Ok(self.terms.or(operands?))
            }
            Ast::Concat(concat) => {
                let mut operands = Vec::new();
                for items in concat.asts.split(|item| is_operator(item, '&')) {
                    if items.is_empty() {
                        return Err(no_operand(tree, '&'));
                    }
                    operands.push(self.sequence(items, edges)?);
                }
                Ok(self.terms.and(operands))
            }
        })
    }

    fn sequence(&mut self, items: &[Ast], edges: Edges) -> Result<Term, Malformed> {
        let (mut parts, mut complements, mut first) = (Vec::new(), 0, edges.first);
        for (index, item) in items.iter().enumerate() {
            let is_last = index + 1 == items.len();
            if is_operator(item, '~') && !is_last {
                complements += 1;
                continue;
            }
            let part = self.term(item, Edges { first, last: edges.last && is_last })?;
            let part = if std::mem::take(&mut complements) % 2 == 1 { self.terms.not(part) } else { part };
            first &= part == Term::EPSILON;
            parts.push(part);
        }
        Ok(self.terms.sequence(&parts))
    }

    fn repetition(&mut self, repetition: &ast::Repetition) -> Result<Term, Malformed> {
        let (min, max) = match repetition.op.kind {
            RepetitionKind::OneOrMore if matches!(*repetition.ast, Ast::Repetition(_)) => {
                let message = "possessive repetition is not supported; to repeat a repetition, put it in parentheses";
                return Err(malformed(&repetition.op.span, message));
            }
            RepetitionKind::ZeroOrOne => (0, Some(1)),
            RepetitionKind::ZeroOrMore => (0, None),
            RepetitionKind::OneOrMore => (1, None),
            RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
            RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
            RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
        };
        let body = self.term(&repetition.ast, Edges::default())?;
        Ok(self.terms.repeat(body, min, max))
    }

    fn set(&mut self, flags: &ast::Flags) {
        let Flags { any_case, dot_is_all, crlf, ascii } = self.flags;
        self.flags = Flags {
            any_case: flags.flag_state(Flag::CaseInsensitive).unwrap_or(any_case),
            dot_is_all: flags.flag_state(Flag::DotMatchesNewLine).unwrap_or(dot_is_all),
            crlf: flags.flag_state(Flag::CRLF).unwrap_or(crlf),
            ascii: flags.flag_state(Flag::Unicode).map_or(ascii, |unicode| !unicode),
        };
    }

    /// The characters of a leaf, under the flags in force.
    fn ranges(&self, leaf: &Ast) -> Result<Ranges, Malformed> {
        let Flags { any_case, dot_is_all, crlf, ascii } = self.flags;
        let mut builder = TranslatorBuilder::new();
        builder.case_insensitive(any_case).dot_matches_new_line(dot_is_all).crlf(crlf).unicode(!ascii);
        let meaning =
            builder.build().translate(self.pattern, leaf).map_err(|error| malformed(error.span(), error.kind()))?;
        Ok(match meaning.kind() {
            HirKind::Class(Class::Unicode(class)) => class.iter().map(|range| (range.start(), range.end())).collect(),
            HirKind::Class(Class::Bytes(class)) => {
                class.iter().map(|range| (range.start().into(), range.end().into())).collect()
            }
            HirKind::Literal(text) => String::from_utf8_lossy(&text.0).chars().map(|only| (only, only)).collect(),
            _ => unreachable!("a leaf is one character of a class"),
        })
    }

    fn class(&mut self, ranges: Ranges) -> Term {
        if ranges.is_empty() { Term::EMPTY } else { self.terms.class(self.classes.insert_full(ranges).0 as u32) }
    }
}

fn no_operand(tree: &Ast, operator: char) -> Malformed {
    malformed(tree.span(), format!("`{operator}` lacks an operand; write `\\{operator}` for the character"))
}
