//! What an arena remembers, so that no function is worked out twice for one formula.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::id::Id;
use super::sets::SetMap;
use crate::base::limits::bytes_of;
use crate::bdd::PairMap;

/// A value for some of the nodes. It is a vector, since nearly every formula gets one.
struct ByNode<T> {
    values: Vec<T>,
    blank: T,
}

impl<T: Copy + PartialEq> ByNode<T> {
    fn new(blank: T) -> ByNode<T> {
        ByNode { values: Vec::new(), blank }
    }

    #[inline]
    fn get(&self, id: Id) -> Option<T> {
        self.values.get(id.index()).copied().filter(|&value| value != self.blank)
    }

    #[inline]
    fn set(&mut self, id: Id, value: T) {
        if self.values.len() <= id.index() {
            self.values.resize(id.index() + 1, self.blank);
        }
        self.values[id.index()] = value;
    }
}

/// The states that the left derivatives of a base formula lead to.
pub struct Reachable {
    /// The base formulas among them, the first one included.
    pub states: Vec<Id>,
    /// Whether `false` is among them, and whether `true` is.
    pub constants: [bool; 2],
    /// The conjunction of those `states` that accept.
    pub accepting: Id,
}

pub struct Memos {
    left: ByNode<Id>,
    accepts: ByNode<Option<bool>>,
    /// By formula and letter.
    pub right: PairMap,
    /// By scope and body.
    pub futurized: PairMap,
    reachable: FxHashMap<Id, Arc<Reachable>>,
    reachable_bytes: usize,
    /// By the diagrams that were combined.
    pub and: PairMap,
    pub and_all: SetMap,
    pub iff: PairMap,
    pub verdict: PairMap,
    /// By scope and diagram.
    pub exists: PairMap,
    /// For a projection that is used once. Its user empties this first.
    pub scratch: PairMap,
}

impl Memos {
    pub fn new() -> Memos {
        Memos {
            left: ByNode::new(Id::NONE),
            accepts: ByNode::new(None),
            right: PairMap::default(),
            futurized: PairMap::default(),
            reachable: FxHashMap::default(),
            reachable_bytes: 0,
            and: PairMap::default(),
            and_all: SetMap::default(),
            iff: PairMap::default(),
            verdict: PairMap::default(),
            exists: PairMap::default(),
            scratch: PairMap::default(),
        }
    }

    pub fn bytes(&self) -> usize {
        let maps = [&self.right, &self.futurized, &self.and, &self.iff, &self.verdict, &self.exists, &self.scratch];
        let vectors = bytes_of(&self.left.values) + bytes_of(&self.accepts.values);
        maps.map(PairMap::bytes).iter().sum::<usize>() + vectors + self.and_all.bytes() + self.reachable_bytes
    }

    /// A formula and its negation share an entry here, and in the three functions below.
    #[inline]
    pub fn left(&self, formula: Id) -> Option<Id> {
        self.left.get(formula).map(|derivative| derivative.negated_if(formula.is_negated()))
    }

    #[inline]
    pub fn set_left(&mut self, formula: Id, derivative: Id) {
        self.left.set(formula, derivative.negated_if(formula.is_negated()));
    }

    #[inline]
    pub fn accepts(&self, formula: Id) -> Option<bool> {
        self.accepts.get(formula).flatten().map(|accepts| accepts != formula.is_negated())
    }

    #[inline]
    pub fn set_accepts(&mut self, formula: Id, accepts: bool) {
        self.accepts.set(formula, Some(accepts != formula.is_negated()));
    }

    pub fn reachable(&self, start: Id) -> Option<Arc<Reachable>> {
        self.reachable.get(&start).cloned()
    }

    pub fn set_reachable(&mut self, start: Id, reachable: Arc<Reachable>) {
        self.reachable_bytes += 2 * size_of::<Reachable>() + bytes_of(&reachable.states);
        self.reachable.insert(start, reachable);
    }
}
