//! Spells a built formula as a MONA program, so that the one checker gives it its meaning and errors have a place.
//!
//! The program keeps the formula's sharing: a repeated subformula becomes a predicate, and a term that one relation
//! repeats becomes a `let`. So its length is linear in the number of distinct nodes.

use std::fmt::{self, Write};
use std::ptr;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::formula::Formula;
use super::header::{Header, Survey};
use super::node::{Head, Node};
use super::sharing::{uses_below, worth_naming};
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::limits::deeper;
use crate::base::sorts::Order;

/// In order of first use, each with the occurrence that declares the most.
type Variables<'a> = IndexMap<(&'a str, Order), &'a Node, FxBuildHasher>;

impl Formula {
    /// The plainest header that has all of the formula's terms. This fails on a name that MONA's language does not
    /// allow.
    pub fn header(&self) -> Result<Header, Error> {
        Ok(Survey::of(uses_below(&self.0, true).values().map(|used| used.0))?.header)
    }

    /// The MONA program that declares the formula's free variables and states it. Its length is linear in the number
    /// of distinct subformulas. Without a header, the formula's terms choose one.
    ///
    /// This fails on a name that MONA's language does not allow, or that is declared in two ways.
    ///
    /// ```
    /// use monaco::{Header, Position, Set};
    ///
    /// let formula = Set::var("A").contains(Position::var("x") + 1) & !Set::var("A").is_empty();
    /// assert_eq!(formula.to_program(Some(Header::M2lStr))?, "m2l-str;\nvar1 x;\nvar2 A;\nx + 1 in A & ~empty(A);\n");
    /// # Ok::<(), monaco::Error>(())
    /// ```
    pub fn to_program(&self, header: Option<Header>) -> Result<String, Error> {
        let uses = uses_below(&self.0, true);
        let survey = Survey::of(uses.values().map(|used| used.0))?;
        let header = header.unwrap_or(survey.header);
        let stem = format!("shared{}", "'".repeat(survey.primes));
        let mut speller = Speller { stem, has_defaults: header.has_defaults(), ..Speller::default() };

        let mut text = if header == Header::Ws1s { String::new() } else { format!("{header};\n") };
        if !survey.universes.is_empty() {
            text += &format!("universe {};\n", Vec::from_iter(survey.universes).join(", "));
        }
        for node in worth_naming(&uses).filter(|node| node.order == Order::Boolean) {
            let (body, free) = speller.closed(node);
            let parameters: Vec<_> = free.keys().map(|(name, order)| format!("var{} {name}", order.number())).collect();
            // A predicate's parameters would get the default restrictions, which its arguments may not have.
            let keyword = if header.has_defaults() { "macro" } else { "pred" };
            text += &format!("{keyword} {}({}) = {body};\n", speller.name(node, free), parameters.join(", "));
        }
        let (body, free) = speller.closed(&self.0);
        speller.declare_globals(free, &mut text);
        match speller.clash {
            None => Ok(text + &body + ";\n"),
            Some(name) => {
                Err(Error::new(ErrorKind::Meaning, format!("{} is declared in two ways", quoted(name)), None)
                    .help("variables of one name are one variable, with one restriction and one list of universes"))
            }
        }
    }
}

#[derive(Default)]
struct Speller<'a> {
    /// How the names of shared nodes start. No variable's name starts so.
    stem: String,
    /// Whether variables without a restriction get the header's default.
    has_defaults: bool,
    /// The name of each shared node that is in scope, and its parameters if it is a predicate.
    named: FxHashMap<*const Node, (String, Variables<'a>)>,
    /// For each name, the variables of the quantifiers around the current node, innermost last.
    binders: FxHashMap<&'a str, Vec<&'a Node>>,
    free: Variables<'a>,
    /// The pairs of different nodes that are known to be alike.
    alike: FxHashSet<[*const Node; 2]>,
    /// A name whose occurrences disagree on its declaration.
    clash: Option<&'a str>,
}

/// Whether a variable is only a name, which leaves its declaration to other occurrences.
fn is_plain(variable: &Node) -> bool {
    matches!(&variable.head, Head::Variable(_, universes) if universes.is_empty()) && variable.operands.is_empty()
}

impl<'a> Speller<'a> {
    /// The text of a formula that stands on its own, and its free variables.
    fn closed(&mut self, formula: &'a Node) -> (String, Variables<'a>) {
        let mut text = String::new();
        self.node(formula, true, &mut text).expect("writing to a string succeeds");
        (text, std::mem::take(&mut self.free))
    }

    /// Declares these variables, each after those that its restriction mentions.
    fn declare_globals(&mut self, free: Variables<'a>, out: &mut String) {
        let (mut globals, mut declarations) = (free, FxHashMap::default());
        // A restriction may bring in further variables, or the declaration of one that was only a name so far.
        let mut pending: Vec<_> = globals.values().copied().collect();
        while let Some(variable) = pending.pop() {
            let mut text = String::new();
            let written = variable.write_declaration(&mut text, |node, bare, out| self.node(node, bare, out));
            written.expect("writing to a string succeeds");
            let mentioned = std::mem::replace(&mut self.free, globals);
            pending.extend(mentioned.values().filter(|&&other| self.mention(other)));
            globals = std::mem::take(&mut self.free);
            declarations.insert(ptr::from_ref(variable), (text, mentioned));
        }
        type Declarations<'a> = FxHashMap<*const Node, (String, Variables<'a>)>;
        fn visit(at: usize, all: (&Variables, &Declarations), seen: &mut FxHashSet<usize>, out: &mut String) {
            if seen.insert(at) {
                let (text, mentioned) = &all.1[&ptr::from_ref(all.0[at])];
                let earlier = mentioned.keys().filter_map(|key| all.0.get_index_of(key));
                earlier.for_each(|other| deeper(|| visit(other, all, seen, out)));
                *out += &format!("var{text};\n");
            }
        }
        let mut seen = FxHashSet::default();
        (0..globals.len()).for_each(|at| visit(at, (&globals, &declarations), &mut seen, out));
    }

    fn name(&mut self, node: &Node, parameters: Variables<'a>) -> String {
        let name = format!("{}{}", self.stem, self.named.len());
        self.named.insert(node, (name.clone(), parameters));
        name
    }

    /// Notes an occurrence, and says whether it is now the one that declares a free variable.
    fn mention(&mut self, variable: &'a Node) -> bool {
        let name = variable.name().expect("it is a variable");
        let binder = self.binders.get(name).and_then(|open| open.last()).copied();
        let declared = binder.or_else(|| self.free.get(&(name, variable.order)).copied());
        match declared {
            Some(_) if is_plain(variable) => false,
            Some(declared) => {
                if restricts_further(declared, variable) || self.are_alike(declared, variable) {
                    false
                } else if binder.is_none() && restricts_further(variable, declared) {
                    self.free.insert((name, variable.order), variable).is_some()
                } else {
                    self.clash.get_or_insert(name);
                    false
                }
            }
            None => self.free.insert((name, variable.order), variable).is_none(),
        }
    }

    fn are_alike(&mut self, left: &Node, right: &Node) -> bool {
        let pair = [left, right].map(ptr::from_ref);
        if pair[0] == pair[1] || self.alike.contains(&pair) {
            return true;
        }
        let are_alike = (left.order, &left.head, left.operands.len())
            == (right.order, &right.head, right.operands.len())
            && left.operands.iter().zip(&right.operands).all(|(left, right)| deeper(|| self.are_alike(left, right)));
        are_alike && self.alike.insert(pair)
    }

    fn node(&mut self, node: &'a Node, bare: bool, out: &mut String) -> fmt::Result {
        if let Some((name, parameters)) = self.named.get(&ptr::from_ref(node)).cloned() {
            parameters.values().for_each(|variable| _ = self.mention(variable));
            let arguments: Vec<_> = parameters.keys().map(|parameter| parameter.0).collect();
            let is_call = node.order == Order::Boolean;
            return if is_call { write!(out, "{name}({})", arguments.join(", ")) } else { out.write_str(&name) };
        }
        let bound = match &node.head {
            Head::Variable(name, _) => {
                self.mention(node);
                return out.write_str(name);
            }
            Head::Quantifier(_) => node.operands[0].name(),
            _ if node.is_relation() => return self.relation(node, bare, out),
            _ => None,
        };
        if let Some(name) = bound {
            self.binders.entry(name).or_default().push(&node.operands[0]);
        }
        node.write(out, bare, |operand, bare, out| self.node(operand, bare, out))?;
        bound.and_then(|name| self.binders.get_mut(name)?.pop());
        Ok(())
    }

    /// A formula whose operands are terms, inside a `let` for each large term that it repeats.
    fn relation(&mut self, relation: &'a Node, bare: bool, out: &mut String) -> fmt::Result {
        let uses = uses_below(relation, false);
        // The `let`s come first in the text, but must not change the order of first use.
        uses.values().filter(|used| used.0.name().is_some()).for_each(|used| _ = self.mention(used.0));
        let terms: Vec<_> = worth_naming(&uses).collect();
        for &term in &terms {
            let mut value = String::new();
            self.node(term, false, &mut value)?;
            let (order, name) = (term.order.number(), self.name(term, Variables::default()));
            // A `let` would give the name the default restriction, which the term does not have.
            match self.has_defaults {
                true => write!(out, "(ex{order} {name} where true: {name} = {value} & ")?,
                false => write!(out, "(let{order} {name} = {value} in ")?,
            }
        }
        relation.write(out, bare, |operand, bare, out| self.node(operand, bare, out))?;
        for term in terms {
            self.named.remove(&ptr::from_ref(term));
            out.push(')');
        }
        Ok(())
    }
}

/// Whether one variable was made from the other, by adding universes or restrictions.
fn restricts_further(narrow: &Node, wide: &Node) -> bool {
    let mut restrictions = std::iter::successors(narrow.operands.first(), |restriction| {
        restriction.operands.first().filter(|_| matches!(restriction.head, Head::Operator([_, " & ", _])))
    });
    (narrow.head == wide.head || matches!(&wide.head, Head::Variable(_, universes) if universes.is_empty()))
        && wide.operands.first().is_none_or(|old| restrictions.any(|restriction| ptr::eq(&**restriction, &**old)))
}
