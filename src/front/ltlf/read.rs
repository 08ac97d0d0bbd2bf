//! From the text of an LTLf formula to its syntax tree.

use super::ast::{Binary, Next, Node, Tree, Unary};
use super::build::Builder;
use super::dialect::{Dialect, Syntax};
use super::notes::{Note, Notes};
use super::tokenise::tokens;
use crate::base::error::{Error, ErrorKind};
use crate::base::source::Sources;
use crate::front::mona::check::program::MAX_POSITION;
use crate::front::mona::syntax::syntax_fault;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic, unused)]
    grammar,
    "/ltlf.rs"
);

/// Reads file number `file` of the sources. `next` overrides what the dialect says of a bare `X`.
pub fn read(sources: &Sources, file: u32, syntax: Syntax, next: Option<Next>) -> Result<(Tree, Vec<Note>), Error> {
    let text = &sources.get(file).text;
    let mut builder = Builder { text, file, syntax, tree: Tree::new(), notes: Notes::new(text, file, syntax) };
    let tokens = tokens(text, file, syntax, &mut builder.notes)?;
    let parsed = grammar::SpecificationParser::new().parse(&mut builder, tokens);
    parsed.map_err(|error| syntax_fault(error, text, file, describe))?;

    let Builder { mut tree, mut notes, .. } = builder;
    if syntax.pure_past {
        read_at_last_step(&mut tree)?;
    }
    check_reach(&tree)?;
    let next = next.or(syntax.dialect.map(Dialect::bare_next)).or_else(|| implied_next(&tree));
    tree.bare_next = next.unwrap_or(Next::Strong);
    let bare = tree.nodes.iter().filter(|(node, _)| next.is_none() && matches!(node.steps(), Some((None, 1..))));
    if let Some(span) = bare.map(|&(_, span)| span).min_by_key(|span| span.start) {
        notes.bare_next(span);
    }
    Ok((tree, notes.finish(sources)))
}

/// A tool spells out the one kind of next that its bare `X` is not, so a text that spells out one kind means the other.
fn implied_next(tree: &Tree) -> Option<Next> {
    let uses = |kind| tree.nodes.iter().any(|(node, _)| node.steps().is_some_and(|(used, _)| used == Some(kind)));
    match (uses(Next::Strong), uses(Next::Weak)) {
        (true, false) => Some(Next::Weak),
        (false, true) => Some(Next::Strong),
        _ => None,
    }
}

/// Turns a pure-past formula `a` into `F (last & a)`.
fn read_at_last_step(tree: &mut Tree) -> Result<(), Error> {
    if let Some(&(_, span)) = tree.nodes.iter().find(|(node, _)| node.looks_ahead()) {
        return Err(Error::new(ErrorKind::Meaning, "a pure-past formula cannot have a future operator", span)
            .help("`--lang ltlf` mixes past and future, and reads the formula at the first step"));
    }
    let (formula, span) = (tree.root(), tree.get(tree.root()).1);
    let last = tree.add(Node::Last, span);
    let both = tree.add(Node::Binary(Binary::And, last, formula), span);
    tree.add(Node::Unary(Unary::Eventually, both), span);
    Ok(())
}

/// Refuses a formula whose bounds could add up to more than a position can be.
fn check_reach(tree: &Tree) -> Result<(), Error> {
    let mut total = 0;
    for &(node, span) in &tree.nodes {
        total += node.steps().map_or(0, |(_, steps)| u64::from(steps));
        if total >= u64::from(MAX_POSITION) {
            let message = format!("the steps of a formula's bounds must add up to less than {MAX_POSITION}");
            return Err(Error::new(ErrorKind::Unsupported, message, span));
        }
    }
    Ok(())
}

fn describe(terminals: &[&str], _: &str) -> (Vec<String>, Option<&'static str>) {
    let phrases = [("name", "a formula"), ("infix", "a binary operator"), (")", "`)`")];
    let phrases = phrases.iter().filter(|(terminal, _)| terminals.contains(terminal));
    let hint =
        "a file holds one formula, unless `--lines` is given; the binary operators are `& | xor -> <-> U R W M S T`";
    (phrases.map(|(_, phrase)| (*phrase).to_owned()).collect(), terminals.contains(&"infix").then_some(hint))
}
