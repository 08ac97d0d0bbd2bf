//! LTL on non-empty finite traces, read as a checked program with one track a proposition.

mod lower;
pub(crate) mod syntax;

use crate::base::error::Error;
use crate::front::mona::check::program::Program;
use syntax::Unary;

/// What a bare `X` says at the last position of an LTLf trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// It fails, like `X[!]`.
    Strong,
    /// It holds, like `WX`.
    Weak,
}

/// Reads `text`, which is file number `file` of the sources. Also says whether the meaning of `X` was a guess.
pub(crate) fn read(text: &str, file: u32, next: Option<Next>) -> Result<(Program, bool), Error> {
    let (tree, root) = syntax::parse(text, file)?;
    let next = next.or(match (tree.uses(Unary::StrongNext), tree.uses(Unary::WeakNext)) {
        (true, false) => Some(Next::Weak),
        (false, true) => Some(Next::Strong),
        _ => None,
    });
    Ok((lower::lower(text, &tree, root, next.unwrap_or(Next::Strong)), next.is_none() && tree.uses(Unary::BareNext)))
}
