//! Boolean functions of the tracks, as diagrams in one store, so that equal functions are equal edges.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::limits::deeper;
use crate::bdd::{Edge, Node, Store};

pub const FALSE: Edge = Edge::leaf(0);
pub const TRUE: Edge = Edge::leaf(1);

#[derive(Default)]
pub struct Functions {
    store: Store,
    choices: FxHashMap<[Edge; 3], Edge>,
}

/// Where the paths of a diagram end, in increasing order, each with the function of the letters that lead there.
pub type Ends = Rc<[(Edge, Edge)]>;

impl Functions {
    /// The number of nodes and results that are kept.
    pub fn size(&self) -> usize {
        self.store.nodes.len() + self.choices.len()
    }

    pub fn branch(&mut self, track: u32, low: Edge, high: Edge) -> Edge {
        self.store.branch(track, low, high)
    }

    /// `None` for a constant.
    pub fn node(&self, function: Edge) -> Option<Node> {
        (!function.is_leaf()).then(|| self.store.nodes[function.index()])
    }

    /// The first track that a function reads. That of a constant comes after all others.
    pub fn top(&self, function: Edge) -> u32 {
        self.node(function).map_or(u32::MAX, |node| node.track)
    }

    /// The function where `track` is 0, and where it is 1. It must read no earlier track.
    pub fn halves(&self, function: Edge, track: u32) -> [Edge; 2] {
        self.node(function).filter(|node| node.track == track).map_or([function; 2], |node| [node.low, node.high])
    }

    /// The nodes of a function, children first.
    pub fn nodes(&self, function: Edge) -> Vec<(Edge, Node)> {
        let (mut seen, mut stack, mut nodes) = (FxHashSet::default(), vec![function], Vec::new());
        while let Some(edge) = stack.pop() {
            if let Some(node) = self.node(edge).filter(|_| seen.insert(edge)) {
                nodes.push((edge, node));
                stack.extend([node.low, node.high]);
            }
        }
        nodes.sort_unstable_by_key(|&(edge, _)| edge);
        nodes
    }

    /// `if test { then } else { other }`.
    pub fn choose(&mut self, test: Edge, then: Edge, other: Edge) -> Edge {
        let operands = [test, then, other];
        match operands {
            [TRUE, result, _] | [FALSE, _, result] | [result, TRUE, FALSE] => return result,
            _ if then == other => return then,
            _ => {}
        }
        if let Some(&known) = self.choices.get(&operands) {
            return known;
        }
        let track = self.top(test).min(self.top(then)).min(self.top(other));
        let [test, then, other] = operands.map(|operand| self.halves(operand, track));
        let [low, high] = deeper(|| [0, 1].map(|bit| self.choose(test[bit], then[bit], other[bit])));
        let result = self.branch(track, low, high);
        self.choices.insert(operands, result);
        result
    }

    pub fn not(&mut self, function: Edge) -> Edge {
        self.choose(function, FALSE, TRUE)
    }

    pub fn and(&mut self, left: Edge, right: Edge) -> Edge {
        self.choose(left, right, FALSE)
    }

    pub fn or(&mut self, left: Edge, right: Edge) -> Edge {
        self.choose(left, TRUE, right)
    }

    /// `left & !right`.
    pub fn without(&mut self, left: Edge, right: Edge) -> Edge {
        self.choose(right, FALSE, left)
    }

    /// The leaves of a table's row.
    pub fn targets(&mut self, nodes: &[Node], row: Edge) -> Ends {
        self.ends(row, &|_, edge| (!edge.is_leaf()).then(|| nodes[edge.index()]), &mut FxHashMap::default())
    }

    /// What is left of a function once the tracks before `cut` have values.
    pub fn remainders(&mut self, function: Edge, cut: u32) -> Ends {
        self.ends(function, &|this, edge| this.node(edge).filter(|node| node.track < cut), &mut FxHashMap::default())
    }

    /// A path ends at an edge for which `node` gives nothing.
    fn ends(
        &mut self,
        edge: Edge,
        node: &impl Fn(&Functions, Edge) -> Option<Node>,
        known: &mut FxHashMap<Edge, Ends>,
    ) -> Ends {
        let Some(Node { track, low, high }) = node(self, edge) else { return Rc::new([(edge, TRUE)]) };
        if let Some(ends) = known.get(&edge) {
            return ends.clone();
        }
        let halves = deeper(|| [low, high].map(|half| self.ends(half, node, known)));
        let mut halves = halves.each_ref().map(|ends| ends.iter().copied().peekable());
        let merged = std::iter::from_fn(|| {
            let end = halves.iter_mut().filter_map(|half| Some(half.peek()?.0)).min()?;
            let [low, high] = halves.each_mut().map(|half| half.next_if(|it| it.0 == end).map_or(FALSE, |it| it.1));
            Some((end, self.branch(track, low, high)))
        });
        known.entry(edge).insert_entry(merged.collect()).get().clone()
    }
}
