//! Hash-consed expressions.
//!
//! The constructors keep `|` and `&` associative, commutative and idempotent, so that an expression has finitely many
//! derivatives (Brzozowski).

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::alphabet::{Alphabet, Letter};
use crate::base::limits::{Limits, Meter, Stop};
use crate::bdd::MAX_IDS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(pub u32);

impl From<Term> for u32 {
    fn from(term: Term) -> u32 {
        term.0
    }
}

impl Term {
    /// No word.
    pub const EMPTY: Term = Term(0);
    /// The empty word.
    pub const EPSILON: Term = Term(1);
    /// Every word.
    pub const ALL: Term = Term(2);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Empty,
    Epsilon,
    /// One character of a class.
    Class(u32),
    /// One letter of a formula's word, with these tracks at 1 and those at 0.
    Bits {
        ones: u64,
        zeros: u64,
    },
    Concat(Term, Term),
    /// `min` is 0 if the body is nullable.
    Repeat {
        body: Term,
        min: u32,
        max: Option<u32>,
    },
    Or(Arc<[Term]>),
    And(Arc<[Term]>),
    Not(Term),
    /// The body's words with one track, given as a mask, forgotten. With `pads`, letters of zeros may also be taken
    /// off their ends.
    Project {
        track: u64,
        body: Term,
        pads: bool,
    },
}

#[derive(Clone, Copy, Default)]
pub struct Facts {
    pub nullable: bool,
    /// Whether `&` or `~` occurs.
    pub extended: bool,
    /// The size with all repetitions written out, which saturates.
    pub size: u32,
    /// The bits of a letter that the derivative depends on.
    pub reads: u64,
    /// The tracks that occur anywhere.
    pub mentions: u64,
}

pub struct Terms {
    nodes: IndexSet<Node, FxBuildHasher>,
    facts: Vec<Facts>,
    pub(super) derivatives: FxHashMap<(Term, Letter), Term>,
    pub alphabet: Alphabet,
    pub meter: Meter,
    /// Memory besides the tables above: operands, and what the methods and the search report.
    pub bytes: usize,
}

impl Terms {
    pub fn new(limits: &Arc<Limits>) -> Terms {
        let mut terms = Terms {
            nodes: IndexSet::default(),
            facts: Vec::new(),
            derivatives: FxHashMap::default(),
            alphabet: Alphabet::default(),
            meter: Meter::new(limits),
            bytes: 0,
        };
        for node in [Node::Empty, Node::Epsilon, Node::Not(Term::EMPTY)] {
            terms.make(node);
        }
        terms
    }

    /// The same terms and alphabet, with a meter of their own.
    pub fn copy(&self) -> Terms {
        Terms {
            nodes: self.nodes.clone(),
            facts: self.facts.clone(),
            derivatives: self.derivatives.clone(),
            alphabet: self.alphabet.clone(),
            meter: Meter::new(self.meter.limits()),
            bytes: self.bytes,
        }
    }

    /// Counts work and checks the limits. The constructors cannot fail, so every loop over them calls this.
    #[inline]
    pub fn work(&mut self, amount: usize) -> Result<(), Stop> {
        if !self.meter.spend(amount) {
            return Ok(());
        }
        if self.nodes.len() > MAX_IDS {
            return Err(Stop::Ids);
        }
        let nodes = self.nodes.capacity() * (size_of::<Node>() + size_of::<Facts>() + 20);
        self.meter.checkpoint(self.bytes + nodes + self.derivatives.capacity() * 44)
    }

    pub fn node(&self, term: Term) -> &Node {
        &self.nodes[term.0 as usize]
    }

    pub fn facts(&self, term: Term) -> Facts {
        self.facts[term.0 as usize]
    }

    pub fn nullable(&self, term: Term) -> bool {
        self.facts(term).nullable
    }

    pub fn class(&mut self, class: u32) -> Term {
        self.make(Node::Class(class))
    }

    pub fn bits(&mut self, ones: u64, zeros: u64) -> Term {
        if ones & zeros == 0 { self.make(Node::Bits { ones, zeros }) } else { Term::EMPTY }
    }

    pub fn concat(&mut self, first: Term, second: Term) -> Term {
        match (first, second) {
            (Term::EMPTY, _) | (_, Term::EMPTY) => Term::EMPTY,
            (Term::EPSILON, other) | (other, Term::EPSILON) => other,
            _ => self.make(Node::Concat(first, second)),
        }
    }

    pub fn sequence(&mut self, parts: &[Term]) -> Term {
        parts.iter().rev().fold(Term::EPSILON, |rest, &part| self.concat(part, rest))
    }

    pub fn repeat(&mut self, body: Term, min: u32, max: Option<u32>) -> Term {
        let min = if self.nullable(body) { 0 } else { min };
        match (self.node(body), min, max) {
            (Node::Epsilon, ..) | (_, _, Some(0)) | (Node::Empty, 0, _) => Term::EPSILON,
            (Node::Empty | Node::Repeat { min: 0, max: None, .. }, ..) | (_, 1, Some(1)) => body,
            _ => self.make(Node::Repeat { body, min, max }),
        }
    }

    pub fn star(&mut self, body: Term) -> Term {
        self.repeat(body, 0, None)
    }

    /// What is left of a repetition after one round.
    pub fn after_round(&mut self, body: Term, min: u32, max: Option<u32>) -> Term {
        self.repeat(body, min.saturating_sub(1), max.map(|max| max - 1))
    }

    pub fn not(&mut self, term: Term) -> Term {
        if let Node::Not(inner) = *self.node(term) { inner } else { self.make(Node::Not(term)) }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        self.lattice(operands, true)
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        self.lattice(operands, false)
    }

    /// The operands if this is a union, and else the term itself.
    pub fn alternatives(&self, term: Term) -> Vec<Term> {
        match self.node(term) {
            Node::Or(operands) => operands.to_vec(),
            Node::Empty => Vec::new(),
            _ => vec![term],
        }
    }

    fn lattice(&mut self, operands: impl IntoIterator<Item = Term>, is_or: bool) -> Term {
        let (unit, zero) = if is_or { (Term::EMPTY, Term::ALL) } else { (Term::ALL, Term::EMPTY) };
        let mut flat = Vec::new();
        for operand in operands {
            match (self.node(operand), is_or) {
                _ if operand == zero => return zero,
                _ if operand == unit => {}
                (Node::Or(inner), true) | (Node::And(inner), false) => flat.extend_from_slice(inner),
                _ => flat.push(operand),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        if is_or {
            self.drop_shorter_repetitions(&mut flat);
        }
        let has_complement =
            |&term: &Term| matches!(self.node(term), Node::Not(inner) if flat.binary_search(inner).is_ok());
        match flat[..] {
            [] => unit,
            [only] => only,
            _ if flat.iter().any(has_complement) => zero,
            _ => self.make(if is_or { Node::Or(flat.into()) } else { Node::And(flat.into()) }),
        }
    }

    /// Of the alternatives `R{0,n} S` that differ only in `n`, keeps the one that includes the others. Otherwise
    /// `.*a.{0,n}` would have a derivative for each set of counts.
    fn drop_shorter_repetitions(&self, alternatives: &mut Vec<Term>) {
        let repetition = |term: Term| {
            let (first, rest) =
                if let Node::Concat(first, rest) = *self.node(term) { (first, rest) } else { (term, Term::EPSILON) };
            let Node::Repeat { body, min: 0, max: Some(max) } = *self.node(first) else { return None };
            Some(((body, rest), max))
        };
        let mut longest = FxHashMap::default();
        for (key, max) in alternatives.iter().filter_map(|&term| repetition(term)) {
            longest.entry(key).and_modify(|most| *most = max.max(*most)).or_insert(max);
        }
        if !longest.is_empty() {
            alternatives.retain(|&term| repetition(term).is_none_or(|(key, max)| longest[&key] == max));
        }
    }

    pub(super) fn find(&self, node: &Node) -> Option<Term> {
        self.nodes.get_index_of(node).map(|index| Term(index as u32))
    }

    pub(super) fn make(&mut self, node: Node) -> Term {
        let (index, is_new) = self.nodes.insert_full(node);
        if is_new {
            if let Node::Or(operands) | Node::And(operands) = &self.nodes[index] {
                self.bytes += 32 + size_of_val(&operands[..]);
            }
            self.facts.push(self.facts_of(&self.nodes[index]));
        }
        Term(index as u32)
    }

    /// Records what padding makes of a projection.
    pub(super) fn set_nullable(&mut self, term: Term) {
        self.facts[term.0 as usize].nullable = true;
    }

    fn facts_of(&self, node: &Node) -> Facts {
        let leaf = Facts { size: 1, ..Facts::default() };
        let gather = |operands: &[Term]| {
            operands.iter().map(|&operand| self.facts(operand)).fold(leaf, |all, one| Facts {
                nullable: all.nullable | one.nullable,
                extended: all.extended | one.extended,
                size: all.size.saturating_add(one.size),
                reads: all.reads | one.reads,
                mentions: all.mentions | one.mentions,
            })
        };
        match *node {
            Node::Empty => leaf,
            Node::Epsilon => Facts { nullable: true, ..leaf },
            Node::Class(_) => Facts { reads: u64::MAX, ..leaf },
            Node::Bits { ones, zeros } => Facts { reads: ones | zeros, mentions: ones | zeros, ..leaf },
            Node::Concat(first, second) if self.nullable(first) => {
                Facts { nullable: self.nullable(second), ..gather(&[first, second]) }
            }
            Node::Concat(first, second) => {
                Facts { nullable: false, reads: self.facts(first).reads, ..gather(&[first, second]) }
            }
            Node::Repeat { body, min, max } => {
                let body = gather(&[body]);
                Facts { nullable: min == 0, size: body.size.saturating_mul(max.unwrap_or(min).max(1)), ..body }
            }
            Node::Or(ref operands) => gather(operands),
            Node::And(ref operands) => {
                Facts { nullable: operands.iter().all(|&term| self.nullable(term)), extended: true, ..gather(operands) }
            }
            Node::Not(operand) => Facts { nullable: !self.nullable(operand), extended: true, ..gather(&[operand]) },
            Node::Project { track, body, .. } => {
                let body = gather(&[body]);
                Facts { reads: body.reads & !track, mentions: body.mentions & !track, ..body }
            }
        }
    }
}
