//! What a built formula's program starts with: the header and the universes that its terms call for.

use std::collections::BTreeSet;
use std::fmt;

use logos::Logos;

use super::node::{Head, Node};
use crate::base::error::{Error, ErrorKind, quoted};
use crate::front::mona::syntax::lexer::Token;

/// What a formula's positions are. It prints as MONA writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Header {
    /// The natural numbers.
    Ws1s,
    /// The positions of one finite string.
    M2lStr,
    /// The nodes of the infinite binary tree.
    Ws2s,
    /// The nodes of one finite binary tree.
    M2lTree,
}

impl Header {
    /// Whether it restricts variables to `$`.
    pub(super) fn has_defaults(self) -> bool {
        matches!(self, Header::M2lStr | Header::M2lTree)
    }
}

impl fmt::Display for Header {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(["ws1s", "m2l-str", "ws2s", "m2l-tree"][*self as usize])
    }
}

/// What the nodes of a formula ask of its program.
pub struct Survey<'a> {
    /// The plainest header that has all of their terms.
    pub header: Header,
    /// Sorted, so that formulas that name the same universes lay them out alike.
    pub universes: BTreeSet<&'a str>,
    /// No name starts with `shared` and this many primes.
    pub primes: usize,
}

impl<'a> Survey<'a> {
    pub fn of(nodes: impl Iterator<Item = &'a Node>) -> Result<Survey<'a>, Error> {
        let (mut trees, mut finite, mut universes, mut primes) = (false, false, BTreeSet::new(), 0);
        for node in nodes {
            let named = match &node.head {
                Head::Variable(_, universes) => &universes[..],
                Head::Root(universe) => universe.as_slice(),
                _ => &[],
            };
            trees |= !named.is_empty() || matches!(node.head, Head::Root(_) | Head::Operator([.., ".0" | ".1" | "^"]));
            finite |= matches!(node.head, Head::Operator(["$", ..]));
            universes.extend(named.iter().map(|name| &**name));
            for name in named.iter().map(|name| &**name).chain(node.name()) {
                check_name(name)?;
                primes = primes.max(name.strip_prefix("shared").map_or(0, |rest| rest.matches('\'').count() + 1));
            }
        }
        let header = match (trees, finite) {
            (false, false) => Header::Ws1s,
            (false, true) => Header::M2lStr,
            (true, false) => Header::Ws2s,
            (true, true) => Header::M2lTree,
        };
        Ok(Survey { header, universes, primes })
    }
}

/// A name must be one token, so that it stays a name in the program's text.
fn check_name(name: &str) -> Result<(), Error> {
    let mut lexer = Token::lexer(name);
    if lexer.next() == Some(Ok(Token::Name)) && lexer.slice() == name {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Syntax, format!("{} cannot be a variable's name", quoted(name)), None)
        .help("a name is made of letters, digits and `_'@$`, and is neither a number nor a keyword"))
}
