//! From the text of an LTLf formula to a checked program.

use super::ast::{Next, NodeId, Tree, Unary};
use super::lexer::tokens;
use super::lower::lower;
use crate::base::error::Error;
use crate::front::mona::check::program::Program;
use crate::front::mona::syntax::syntax_fault;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic, unused)]
    grammar,
    "/ltlf.rs"
);

/// Reads `text`, which is file number `file` of the sources. Also says whether the meaning of `X` was a guess.
pub fn read(text: &str, file: u32, next: Option<Next>) -> Result<(Program, bool), Error> {
    let (tree, root) = parse(text, file)?;
    let next = next.or(match (tree.uses(Unary::StrongNext), tree.uses(Unary::WeakNext)) {
        (true, false) => Some(Next::Weak),
        (false, true) => Some(Next::Strong),
        _ => None,
    });
    Ok((lower(text, &tree, root, next.unwrap_or(Next::Strong)), next.is_none() && tree.uses(Unary::BareNext)))
}

fn parse(text: &str, file: u32) -> Result<(Tree, NodeId), Error> {
    let mut tree = Tree::new(file);
    let root = grammar::SpecificationParser::new().parse(&mut tree, tokens(text, file)?);
    Ok((tree, root.map_err(|error| syntax_fault(error, text, file, describe))?))
}

fn describe(terminals: &[&str], _: &str) -> (Vec<String>, Option<&'static str>) {
    let phrases = [("name", "a formula"), ("&", "a binary operator"), (")", "`)`")];
    let phrases = phrases.iter().filter(|(terminal, _)| terminals.contains(terminal));
    let hint = terminals.contains(&"&").then_some("a file holds one formula, of `! & | -> <-> X X[!] WX F G U R W`");
    (phrases.map(|(_, phrase)| (*phrase).to_owned()).collect(), hint)
}
