//! The hash-consed arena of states, and of the diagrams that have states as leaves.
//!
//! One kind of id names both, with negation in its lowest bit. Conjunctions are sets, so states are equal up to
//! associativity, commutativity and idempotence, which keeps the derivatives of a formula finite. An arena serves one
//! tabulation or one search and is then dropped whole.

use std::ops::Not;

use hashbrown::HashTable;

use super::derive::{Base, Scope};
use crate::base::limits::{Meter, Stop, bytes_of, deeper};
use crate::bdd::{PairMap, mix, spread};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub u32);

impl Id {
    /// No formula: the blank of a zeroed memo.
    pub const NONE: Id = Id(0);
    pub const TRUE: Id = Id(2);
    pub const FALSE: Id = Id(3);

    pub fn constant(value: bool) -> Id {
        Id::TRUE.negated_if(!value)
    }

    #[inline]
    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn negated_if(self, negate: bool) -> Id {
        Id(self.0 ^ u32::from(negate))
    }

    pub fn is_constant(self) -> bool {
        self.index() == 1
    }
}

impl Not for Id {
    type Output = Id;

    #[inline]
    fn not(self) -> Id {
        Id(self.0 ^ 1)
    }
}

/// A node, decoded, without the sign of the id that named it.
#[derive(Clone, Copy)]
pub enum Form {
    /// An inner node of a diagram: see [`Arena::halves`].
    Branch,
    True,
    Base {
        base: usize,
        state: u64,
    },
    /// A range of [`Arena::members`].
    And {
        start: usize,
        end: usize,
    },
    Iff(Id, Id),
    /// The body is written over the scope's own tracks.
    Exists {
        scope: usize,
        body: Id,
    },
    /// A formula before the Boolean letter, where no word ends.
    Start(Id),
}

/// A tag is a track, or one of these kinds plus an index. So the least tag among nodes is their first track.
const INDEX: u32 = (1 << 28) - 1;
const TRUE: u32 = 1 << 28;
const BASE: u32 = 2 << 28;
const AND: u32 = 3 << 28;
const IFF: u32 = 4 << 28;
const EXISTS: u32 = 5 << 28;
const START: u32 = 6 << 28;

const MAX_NODES: usize = 1 << 30;
const MAX_MEMBERS: usize = 3 << 30;

#[derive(Clone, Copy)]
struct Node {
    tag: u32,
    a: u32,
    b: u32,
    /// The last set that held this node, and with which sign.
    stamp: u32,
}

/// Sets of ids, each with an id as its value. A set is hashed and compared by stamps, so it is never sorted.
#[derive(Default)]
struct Sets {
    members: Vec<Id>,
    /// Hash, start, length, value.
    table: HashTable<[u32; 4]>,
}

impl Sets {
    #[inline]
    fn get(&self, set: &Stamped, nodes: &[Node]) -> Option<Id> {
        let is_stamped = |id: &Id| nodes[id.index()].stamp == set.stamp | id.0 & 1;
        let is_it = |&[hash, start, len, _]: &[u32; 4]| {
            hash == set.hash && len == set.len && self.members[start as usize..][..len as usize].iter().all(is_stamped)
        };
        self.table.find(spread(set.hash), is_it).map(|entry| Id(entry[3]))
    }

    fn insert(&mut self, hash: u32, members: &[Id], value: Id) {
        let entry = [hash, self.members.len() as u32, members.len() as u32, value.0];
        self.members.extend_from_slice(members);
        self.table.insert_unique(spread(hash), entry, |entry| spread(entry[0]));
    }

    fn bytes(&self) -> usize {
        bytes_of(&self.members) + self.table.allocation_size()
    }
}

/// The set on top of the stack, just after its members were stamped.
struct Stamped {
    stamp: u32,
    hash: u32,
    len: u32,
    first_tag: u32,
}

/// How an arena finds out whether a quantified formula accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Futurization {
    /// As the fixpoint of the body's right derivatives.
    RightDerivatives,
    /// By a search through the body's left derivatives.
    ForwardSearch,
}

pub struct Arena {
    nodes: Vec<Node>,
    /// Half of each interned node's hash, and its id.
    unique: HashTable<(u32, Id)>,
    conjunctions: Sets,
    /// The conjunction of each set of diagrams.
    products: Sets,
    and_memo: PairMap,
    iff_memo: PairMap,
    stamp: u32,
    /// Operands of the conjunctions under way.
    pub stack: Vec<Id>,
    pub bases: Vec<Base>,
    pub scopes: Vec<Scope>,
    pub projections: PairMap,
    /// By node: its derivative, and whether it accepts.
    pub derivatives: Vec<Id>,
    pub marks: Vec<Option<bool>>,
    pub meter: Meter,
    /// Memory that the bases, and whoever uses the arena, hold.
    pub base_bytes: usize,
    pub user_bytes: usize,
}

impl Arena {
    pub fn new(meter: Meter, _: Futurization) -> Arena {
        let mut arena = Arena {
            nodes: Vec::new(),
            unique: HashTable::new(),
            conjunctions: Sets::default(),
            products: Sets::default(),
            and_memo: PairMap::default(),
            iff_memo: PairMap::default(),
            stamp: 0,
            stack: Vec::new(),
            bases: Vec::new(),
            scopes: Vec::new(),
            projections: PairMap::default(),
            derivatives: Vec::new(),
            marks: Vec::new(),
            meter,
            base_bytes: 0,
            user_bytes: 0,
        };
        arena.push(TRUE, 0, 0);
        arena.push(TRUE, 0, 0);
        arena.derivatives[1] = Id::TRUE;
        arena.marks[1] = Some(true);
        arena
    }

    pub fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }

    /// Counts memory that the caller holds for as long as the arena lives.
    pub fn charge(&mut self, bytes: usize) {
        self.base_bytes += bytes;
    }

    pub fn conjunction(&mut self, states: impl IntoIterator<Item = Id>) -> Id {
        let from = self.stack.len();
        self.stack.extend(states);
        self.conjoin(from)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn work(&mut self, amount: usize) -> Result<(), Stop> {
        if self.meter.spend(amount) { self.checkpoint() } else { Ok(()) }
    }

    #[cold]
    fn checkpoint(&mut self) -> Result<(), Stop> {
        if self.products.members.len() > MAX_MEMBERS {
            self.products = Sets::default();
        }
        if self.nodes.len() > MAX_NODES || self.conjunctions.members.len() > MAX_MEMBERS {
            return Err(Stop::Ids);
        }
        let nodes = bytes_of(&self.nodes) + bytes_of(&self.derivatives) + bytes_of(&self.marks);
        let sets = self.unique.allocation_size() + self.conjunctions.bytes() + self.products.bytes();
        let memos = self.and_memo.bytes() + self.iff_memo.bytes() + self.projections.bytes();
        self.meter.checkpoint(nodes + sets + memos + bytes_of(&self.stack) + self.base_bytes + self.user_bytes)
    }

    #[inline]
    pub fn form(&self, id: Id) -> Form {
        let Node { tag, a, b, .. } = self.nodes[id.index()];
        match tag & !INDEX {
            0 => Form::Branch,
            TRUE => Form::True,
            BASE => Form::Base { base: (tag & INDEX) as usize, state: u64::from(a) | u64::from(b) << 32 },
            AND => Form::And { start: a as usize, end: a as usize + b as usize },
            IFF => Form::Iff(Id(a), Id(b)),
            EXISTS => Form::Exists { scope: (tag & INDEX) as usize, body: Id(a) },
            _ => Form::Start(Id(a)),
        }
    }

    pub fn members(&self) -> &[Id] {
        &self.conjunctions.members
    }

    /// The operands of a conjunction, or else the formula itself.
    pub fn conjuncts(&self, id: Id) -> Vec<Id> {
        match self.form(id) {
            Form::And { start, end } if !id.is_negated() => self.members()[start..end].to_vec(),
            _ => vec![id],
        }
    }

    /// The first track that the diagram tests, unless it is a leaf.
    #[inline]
    pub fn track(&self, id: Id) -> Option<u32> {
        Some(self.nodes[id.index()].tag).filter(|&tag| tag < TRUE)
    }

    /// The diagram's two halves at a track that is not below its first.
    #[inline]
    pub fn halves(&self, id: Id, track: u32) -> [Id; 2] {
        let node = &self.nodes[id.index()];
        if node.tag == track { [Id(node.a ^ id.0 & 1), Id(node.b ^ id.0 & 1)] } else { [id, id] }
    }

    #[inline]
    fn push(&mut self, tag: u32, a: u32, b: u32) -> Id {
        self.nodes.push(Node { tag, a, b, stamp: 0 });
        self.derivatives.push(Id::NONE);
        self.marks.push(None);
        Id((self.nodes.len() as u32 - 1) << 1)
    }

    #[inline]
    fn intern(&mut self, tag: u32, a: u32, b: u32) -> Id {
        let (hash, fresh) =
            (mix(u64::from(a) << 32 | u64::from(b), u64::from(tag)) as u32, Id((self.len() as u32) << 1));
        let is_it = |&(other, id): &(u32, Id)| {
            other == hash && matches!(self.nodes[id.index()], node if (node.tag, node.a, node.b) == (tag, a, b))
        };
        let id = self.unique.entry(spread(hash), is_it, |entry| spread(entry.0)).or_insert((hash, fresh)).get().1;
        if id == fresh { self.push(tag, a, b) } else { id }
    }

    #[inline]
    pub fn branch(&mut self, track: u32, low: Id, high: Id) -> Id {
        if low == high {
            return low;
        }
        let sign = low.is_negated();
        self.intern(track, low.negated_if(sign).0, high.negated_if(sign).0).negated_if(sign)
    }

    pub fn base(&mut self, base: usize, state: u64) -> Id {
        self.intern(BASE | base as u32, state as u32, (state >> 32) as u32)
    }

    /// A base formula for a caller that keeps it unique.
    pub fn new_base(&mut self, base: usize, state: u32) -> Id {
        self.push(BASE | base as u32, state, 0)
    }

    pub fn start(&mut self, formula: Id) -> Id {
        if formula == Id::FALSE { formula } else { self.intern(START, formula.0, 0) }
    }

    /// A quantifier distributes over a disjunction, so that states are sets of quantified formulas.
    pub fn exists(&mut self, scope: usize, body: Id) -> Id {
        match self.form(body) {
            Form::True => body,
            Form::And { start, end } if body.is_negated() => {
                let from = self.stack.len();
                for at in start..end {
                    let case = self.intern(EXISTS | scope as u32, (!self.members()[at]).0, 0);
                    self.stack.push(!case);
                }
                !self.conjoin(from)
            }
            _ => self.intern(EXISTS | scope as u32, body.0, 0),
        }
    }

    pub fn or(&mut self, left: Id, right: Id) -> Result<Id, Stop> {
        self.and(!left, !right).map(Id::not)
    }

    /// The conjunction of two states, or of two diagrams leaf by leaf.
    pub fn and(&mut self, left: Id, right: Id) -> Result<Id, Stop> {
        let (left, right) = (left.min(right), left.max(right));
        if left == Id::TRUE || left == right {
            return Ok(right);
        } else if left == Id::FALSE || left == !right {
            return Ok(Id::FALSE);
        } else if let Some(known) = self.and_memo.get(left.0, right.0) {
            return Ok(Id(known));
        }
        let result = match self.descend(left, right, Arena::and)? {
            Some(diagram) => diagram,
            None => {
                self.stack.extend([left, right]);
                self.conjoin(self.stack.len() - 2)
            }
        };
        self.and_memo.insert(left.0, right.0, result.0);
        Ok(result)
    }

    pub fn iff(&mut self, left: Id, right: Id) -> Result<Id, Stop> {
        let sign = left.is_negated() != right.is_negated();
        let (left, right) = (Id(left.min(right).0 & !1), Id(left.max(right).0 & !1));
        let result = if left == right {
            Id::TRUE
        } else if left == Id::TRUE {
            right
        } else if let Some(known) = self.iff_memo.get(left.0, right.0) {
            Id(known)
        } else {
            let result = self.descend(left, right, Arena::iff)?.unwrap_or_else(|| self.intern(IFF, left.0, right.0));
            self.iff_memo.insert(left.0, right.0, result.0);
            result
        };
        Ok(result.negated_if(sign))
    }

    /// Applies a connective to the halves of two diagrams, unless both are leaves.
    #[inline]
    fn descend(
        &mut self,
        left: Id,
        right: Id,
        connective: impl Fn(&mut Arena, Id, Id) -> Result<Id, Stop>,
    ) -> Result<Option<Id>, Stop> {
        self.work(2)?;
        let track = self.nodes[left.index()].tag.min(self.nodes[right.index()].tag);
        if track >= TRUE {
            return Ok(None);
        }
        let (left, right) = (self.halves(left, track), self.halves(right, track));
        let (low, high) = deeper(|| Ok((connective(self, left[0], right[0])?, connective(self, left[1], right[1])?)))?;
        Ok(Some(self.branch(track, low, high)))
    }

    /// Pops the states or diagrams on the stack from `from` on, and gives their conjunction. All operands descend
    /// together, so no partial conjunction is ever built.
    pub fn and_all(&mut self, from: usize) -> Result<Id, Stop> {
        self.work(2 + (self.stack.len() - from) / 4)?;
        let Some(set) = self.stamp_set(from) else { return Ok(Id::FALSE) };
        let end = self.stack.len();
        let result = match self.stack[from..] {
            [] => Id::TRUE,
            [only] => only,
            [left, right] => self.and(left, right)?,
            _ if set.first_tag >= TRUE => return Ok(self.conjoin(from)),
            _ => match self.products.get(&set, &self.nodes) {
                Some(known) => known,
                None => {
                    let mut half = |bit: usize| {
                        for at in from..end {
                            self.stack.push(self.halves(self.stack[at], set.first_tag)[bit]);
                        }
                        self.and_all(end)
                    };
                    let (low, high) = deeper(|| Ok((half(0)?, half(1)?)))?;
                    let result = self.branch(set.first_tag, low, high);
                    self.products.insert(set.hash, &self.stack[from..], result);
                    result
                }
            },
        };
        self.stack.truncate(from);
        Ok(result)
    }

    /// Pops the states on the stack from `from` on, and gives their conjunction.
    pub fn conjoin(&mut self, from: usize) -> Id {
        for at in from..self.stack.len() {
            let id = self.stack[at];
            let Node { tag, a, b, .. } = self.nodes[id.index()];
            if tag == AND && !id.is_negated() {
                self.stack[at] = Id::TRUE;
                self.stack.extend_from_slice(&self.conjunctions.members[a as usize..][..b as usize]);
            }
        }
        let _ = self.meter.spend((self.stack.len() - from) / 4);
        let Some(set) = self.stamp_set(from) else { return Id::FALSE };
        let result = match self.stack[from..] {
            [] => Id::TRUE,
            [only] => only,
            _ => self.conjunctions.get(&set, &self.nodes).unwrap_or_else(|| {
                let id = self.push(AND, self.conjunctions.members.len() as u32, set.len);
                self.conjunctions.insert(set.hash, &self.stack[from..], id);
                id
            }),
        };
        self.stack.truncate(from);
        result
    }

    /// Drops `true` and repeats from the top of the stack. On `false` or a clash it pops everything.
    #[inline]
    fn stamp_set(&mut self, from: usize) -> Option<Stamped> {
        self.stamp = self.stamp.checked_add(2).unwrap_or_else(|| {
            self.nodes.iter_mut().for_each(|node| node.stamp = 0);
            2
        });
        let stamp = self.stamp;
        self.nodes[Id::TRUE.index()].stamp = stamp;
        let (mut end, mut hash, mut first_tag) = (from, 0u64, u32::MAX);
        for at in from..self.stack.len() {
            let id = self.stack[at];
            let (node, signed) = (&mut self.nodes[id.index()], stamp | id.0 & 1);
            match std::mem::replace(&mut node.stamp, signed) ^ signed {
                0 => continue,
                1 => {
                    self.stack.truncate(from);
                    return None;
                }
                _ => {}
            }
            first_tag = first_tag.min(node.tag);
            hash = hash.wrapping_add(mix(u64::from(id.0), 0));
            self.stack[end] = id;
            end += 1;
        }
        self.stack.truncate(end);
        Some(Stamped { stamp, hash: (hash ^ hash >> 32) as u32, len: (end - from) as u32, first_tag })
    }
}
