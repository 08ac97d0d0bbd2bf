//! Spells a built formula as a MONA program, so that the one checker gives it its meaning and errors have a place.
//!
//! The program keeps the formula's sharing: a repeated subformula becomes a predicate, and a term that one relation
//! repeats becomes a `let`. So its length is linear in the number of distinct nodes.

use std::fmt::{self, Write};
use std::ptr;

use indexmap::{IndexMap, IndexSet};
use logos::Logos;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::node::{Head, Node};
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::limits::deeper;
use crate::base::sorts::Order;
use crate::base::tuning::api::LARGEST_COPY;
use crate::front::mona::syntax::lexer::Token;

/// In order of first use.
type Variables<'a> = IndexSet<(&'a str, Order), FxBuildHasher>;
/// Each node with the number of its uses. Operands come before their users.
type Uses<'a> = IndexMap<*const Node, (&'a Node, usize), FxBuildHasher>;

/// The program that declares the formula's free variables and states it.
pub fn program(formula: &Node) -> Result<String, Error> {
    let uses = uses_below(formula);
    let mut primes = 0;
    for (node, _) in uses.values() {
        if let Head::Variable(name) | Head::Quantifier(_, name) = &node.head {
            check_name(name)?;
            primes = primes.max(name.strip_prefix("shared").map_or(0, |rest| rest.matches('\'').count() + 1));
        }
    }
    let mut speller = Speller { stem: format!("shared{}", "'".repeat(primes)), ..Speller::default() };
    let mut definitions = String::new();
    for node in worth_naming(&uses).filter(|node| node.order == Order::Boolean) {
        let (body, free) = speller.closed(node);
        let name = speller.name(node, free.clone());
        let parameters: Vec<_> = free.iter().map(declaration).collect();
        definitions += &format!("pred {name}({}) = {body};\n", parameters.join(", "));
    }
    let (body, free) = speller.closed(formula);
    let globals: String = free.iter().map(|variable| declaration(variable) + ";\n").collect();
    Ok(format!("{globals}{definitions}{body};\n"))
}

fn declaration((name, order): &(&str, Order)) -> String {
    format!("var{} {name}", order.number())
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

fn uses_below(root: &Node) -> Uses<'_> {
    fn visit<'a>(node: &'a Node, uses: &mut Uses<'a>) {
        if !uses.contains_key(&ptr::from_ref(node)) {
            node.operands.iter().for_each(|operand| deeper(|| visit(operand, uses)));
        }
        uses.entry(node).or_insert((node, 0)).1 += 1;
    }
    let mut uses = Uses::default();
    visit(root, &mut uses);
    uses
}

/// The nodes that are used more than once and are too large to copy, operands first.
fn worth_naming<'a>(uses: &Uses<'a>) -> impl Iterator<Item = &'a Node> {
    let mut sizes = Vec::with_capacity(uses.len());
    uses.values().filter_map(move |&(node, count)| {
        let operands = node.operands.iter().filter_map(|operand| uses.get_index_of(&ptr::from_ref(&**operand)));
        let size = 1 + operands.map(|index| sizes[index]).sum::<usize>();
        let is_named = count > 1 && size > LARGEST_COPY;
        sizes.push(if is_named { 1 } else { size });
        is_named.then_some(node)
    })
}

#[derive(Default)]
struct Speller<'a> {
    /// How the names of shared nodes start. No variable's name starts so.
    stem: String,
    /// The name of each shared node that is in scope, and its parameters if it is a predicate.
    named: FxHashMap<*const Node, (String, Variables<'a>)>,
    /// How many of the quantifiers around the current node bind each name.
    binders: FxHashMap<&'a str, usize>,
    free: Variables<'a>,
}

impl<'a> Speller<'a> {
    /// The text of a formula that stands on its own, and its free variables.
    fn closed(&mut self, formula: &'a Node) -> (String, Variables<'a>) {
        let mut text = String::new();
        self.node(formula, &mut text).expect("writing to a string succeeds");
        (text, std::mem::take(&mut self.free))
    }

    fn name(&mut self, node: &Node, parameters: Variables<'a>) -> String {
        let name = format!("{}{}", self.stem, self.named.len());
        self.named.insert(node, (name.clone(), parameters));
        name
    }

    fn mention(&mut self, name: &'a str, order: Order) {
        if self.binders.get(name).is_none_or(|&open| open == 0) {
            self.free.insert((name, order));
        }
    }

    fn node(&mut self, node: &'a Node, out: &mut String) -> fmt::Result {
        if let Some((name, parameters)) = self.named.get(&ptr::from_ref(node)).cloned() {
            parameters.iter().for_each(|&(name, order)| self.mention(name, order));
            let arguments: Vec<_> = parameters.iter().map(|parameter| parameter.0).collect();
            let is_call = node.order == Order::Boolean;
            return if is_call { write!(out, "{name}({})", arguments.join(", ")) } else { out.write_str(&name) };
        }
        match &node.head {
            Head::Variable(name) => self.mention(name, node.order),
            Head::Quantifier(_, name) => *self.binders.entry(name).or_default() += 1,
            _ if node.order == Order::Boolean && node.operands.iter().any(|term| term.order != Order::Boolean) => {
                return self.relation(node, out);
            }
            _ => {}
        }
        node.write(out, |operand, out| self.node(operand, out))?;
        if let Head::Quantifier(_, name) = &node.head {
            *self.binders.entry(name).or_default() -= 1;
        }
        Ok(())
    }

    /// A formula whose operands are terms, inside a `let` for each large term that it repeats.
    fn relation(&mut self, relation: &'a Node, out: &mut String) -> fmt::Result {
        let uses = uses_below(relation);
        // The `let`s come first in the text, but must not change the order of first use.
        for (node, _) in uses.values() {
            if let Head::Variable(name) = &node.head {
                self.mention(name, node.order);
            }
        }
        let terms: Vec<_> = worth_naming(&uses).collect();
        for &term in &terms {
            let mut value = String::new();
            self.node(term, &mut value)?;
            write!(out, "(let{} {} = {value} in ", term.order.number(), self.name(term, Variables::default()))?;
        }
        relation.write(out, |operand, out| self.node(operand, out))?;
        for term in terms {
            self.named.remove(&ptr::from_ref(term));
            out.push(')');
        }
        Ok(())
    }
}
