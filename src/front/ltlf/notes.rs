//! Notes on the places where a formula's meaning depends on the dialect. Each kind of doubt is told once.

use std::fmt;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::ast::{Binary, Next, Node, NodeId};
use super::dialect::{Dialect, Grouping, Syntax};
use super::token::{Placed, Token};
use super::words::{Context, Pieces};
use crate::base::diagnostic::printable;
use crate::base::source::{Location, Sources};
use crate::base::span::Span;

/// A place where an LTLf formula would mean something else in some [`Dialect`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The first place of its kind.
    pub location: Location,
    /// How the text was read, how other tools read it, and the flag that settles it.
    pub message: String,
}

impl fmt::Display for Note {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}: {}", self.location, self.message)
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Kind {
    BareNext,
    /// A name that some tool takes apart, such as `FP1`.
    Glued,
    /// A word that only some tools take for a constant, in small letters.
    Constant(String),
    Operators(Binary, Binary),
}

struct Doubt {
    span: Span,
    readings: String,
    /// The further places of the same kind. A word counts once.
    more: usize,
}

pub struct Notes<'a> {
    text: &'a str,
    file: u32,
    syntax: Syntax,
    doubts: IndexMap<Kind, Doubt, FxBuildHasher>,
}

/// The most characters of an operand or a word that a note repeats.
const EXCERPT: usize = 32;

impl<'a> Notes<'a> {
    pub fn new(text: &'a str, file: u32, syntax: Syntax) -> Notes<'a> {
        Notes { text, file, syntax, doubts: IndexMap::default() }
    }

    /// Notes a word that was read as `pieces`, if some dialect reads another operand there.
    pub fn compare_word(&mut self, span: Span, context: Context, pieces: &Pieces) {
        let word = &self.text[span.start as usize..span.end as usize];
        let is_operand = |pieces: &Pieces| pieces.last().is_some_and(|(token, _)| token.is_operand());
        let rivals = self.syntax.rivals().filter_map(|(dialect, syntax)| Some((dialect, syntax.word(word, context)?)));
        let rivals: Vec<_> = rivals.filter(|(_, theirs)| theirs != pieces && is_operand(theirs)).collect();
        let Some((_, theirs)) = rivals.first() else { return };
        let kind = if pieces.len() + theirs.len() > 2 { Kind::Glued } else { Kind::Constant(word.to_lowercase()) };
        self.add(kind, span, || {
            let rivals = rivals.iter().map(|(dialect, theirs)| (*dialect, spell_word(word, theirs)));
            readings(&excerpt(word), &spell_word(word, pieces), rivals)
        });
    }

    /// Notes `x p y q z`, if some dialect groups it otherwise.
    pub fn compare_grouping(&mut self, operands: [Placed<NodeId>; 3], [first, second]: [Placed<Binary>; 2]) {
        let (text, syntax) = (self.text, self.syntax);
        let grouping = |syntax: Syntax| syntax.grouping(first.it, second.it);
        let rivals = || syntax.rivals().filter(|&(_, rival)| grouping(rival) != grouping(syntax));
        if rivals().next().is_none() {
            return;
        }
        let span = Span { file: self.file, start: operands[0].start, end: operands[2].end };
        self.add(Kind::Operators(first.it, second.it), span, || {
            let [x, y, z] = operands.map(|it| excerpt(&text[it.start as usize..it.end as usize]));
            let [p, q] = [first, second].map(|it| &text[it.start as usize..it.end as usize]);
            let spell = |syntax| match grouping(syntax) {
                Grouping::Left => format!("`({x} {p} {y}) {q} {z}`"),
                Grouping::Right => format!("`{x} {p} ({y} {q} {z})`"),
                Grouping::AllEqual => format!("`({x} {p} {y}) & ({y} {q} {z})` (all equal)"),
            };
            let rivals = rivals().map(|(dialect, rival)| (dialect, spell(rival)));
            readings(&format!("{x} {p} {y} {q} {z}"), &spell(syntax), rivals)
        });
    }

    /// Notes that the bare `X` at `span` was taken to be strong, for want of a sign.
    pub fn bare_next(&mut self, span: Span) {
        let rivals = self.syntax.rivals().filter(|(dialect, _)| dialect.bare_next() == Next::Weak);
        let rivals = rivals.map(|(dialect, _)| (dialect, "weak next".to_owned()));
        self.add(Kind::BareNext, span, || readings("X", "strong next", rivals));
    }

    fn add(&mut self, kind: Kind, span: Span, readings: impl FnOnce() -> String) {
        let doubt = || Doubt { span, readings: readings(), more: 0 };
        self.doubts.entry(kind).and_modify(|doubt| doubt.more += 1).or_insert_with(doubt);
    }

    /// The notes, in the order of the text.
    pub fn finish(mut self, sources: &Sources) -> Vec<Note> {
        self.doubts.sort_by(|_, one, _, other| one.span.start.cmp(&other.span.start));
        let note = |(kind, Doubt { span, readings, more })| {
            let more = if more == 0 { String::new() } else { format!(" ({more} more like it)") };
            let flags = if kind == Kind::BareNext { "`--dialect` or `--next strong|weak`" } else { "`--dialect`" };
            Note { location: Location::of(span, sources), message: format!("{readings}{more}; {flags} settles it") }
        };
        self.doubts.into_iter().map(note).collect()
    }
}

/// "reading `text` as ours, but it is theirs in Spot and Lydia".
fn readings(text: &str, ours: &str, rivals: impl Iterator<Item = (Dialect, String)>) -> String {
    let mut tools: IndexMap<String, Vec<String>, FxBuildHasher> = IndexMap::default();
    rivals.for_each(|(dialect, theirs)| tools.entry(theirs).or_default().push(dialect.to_string()));
    let theirs: Vec<_> = tools.iter().map(|(theirs, tools)| format!("{theirs} in {}", listed(tools))).collect();
    format!("reading `{text}` as {ours}, but it is {}", listed(&theirs))
}

fn listed(items: &[String]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}

fn spell_word(word: &str, pieces: &Pieces) -> String {
    match pieces[..] {
        [(Token::Leaf(Node::Truth(truth)), _)] => format!("the constant `{truth}`"),
        [(Token::Leaf(_), _)] => "a constant that holds at the last step".to_owned(),
        [_] => "a name".to_owned(),
        _ => {
            let (mut rest, mut spelled, mut open) = (word, String::new(), 0);
            for &(token, length) in pieces {
                let piece;
                (piece, rest) = rest.split_at(length);
                spelled += &match token {
                    Token::Prefix(_) => format!("{piece}("),
                    Token::Infix(_) => format!(" {piece} "),
                    _ => piece.to_owned() + &")".repeat(open),
                };
                open = if matches!(token, Token::Prefix(_)) { open + 1 } else { 0 };
            }
            format!("`{}`", excerpt(&spelled))
        }
    }
}

/// A piece of the text on one short line.
fn excerpt(text: &str) -> String {
    let kept = match (text.char_indices().nth(EXCERPT / 2), text.char_indices().nth_back(EXCERPT / 2)) {
        (Some((head, _)), Some((tail, _))) if head < tail => format!("{}…{}", &text[..head], &text[tail..]),
        _ => text.to_owned(),
    };
    printable(&kept.split_whitespace().collect::<Vec<_>>().join(" ")).into_owned()
}
