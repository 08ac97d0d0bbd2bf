//! A function as a conjunction of as many factors as possible, of which no two read the same track.
//!
//! The factors of a node follow from those of its halves: what both halves have is a factor of the node too, and all the
//! rest makes one factor with the node's own track. So `(a | b) & (c | d)` is found in any order of the tracks.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::functions::{FALSE, Functions, TRUE};
use crate::base::limits::deeper;
use crate::bdd::{Edge, Node};

/// Factors in the order of their first tracks, as an index into [`Factors::cells`]. `None` is the empty list.
type List = Option<u32>;

#[derive(Default)]
pub struct Factors {
    /// Each list's head and tail. Equal lists are one, so that a long common tail is never walked.
    cells: IndexSet<(Edge, List), FxBuildHasher>,
    known: FxHashMap<Edge, List>,
}

impl Factors {
    /// The factors of a function that is not constant.
    pub fn of(&mut self, functions: &mut Functions, function: Edge) -> Vec<Edge> {
        let mut list = self.list(functions, function);
        std::iter::from_fn(|| self.pop(&mut list)).collect()
    }

    fn pop(&self, list: &mut List) -> Option<Edge> {
        let head;
        (head, *list) = self.cells[(*list)? as usize];
        Some(head)
    }

    fn list(&mut self, functions: &mut Functions, function: Edge) -> List {
        let Node { track, low, high } = functions.node(function)?;
        if let Some(&list) = self.known.get(&function) {
            return list;
        }
        let mut halves = deeper(|| [low, high].map(|half| self.list(functions, half)));
        let (mut heads, mut own) = (vec![function], [Vec::new(), Vec::new()]);
        let mut tail = None;
        if low == FALSE {
            (heads[0], tail) = (functions.branch(track, FALSE, TRUE), halves[1]);
        } else if high == FALSE {
            (heads[0], tail) = (functions.branch(track, TRUE, FALSE), halves[0]);
        } else if !halves.contains(&None) {
            while halves[0] != halves[1] {
                let next = halves.map(|mut list| self.pop(&mut list).unwrap_or(TRUE));
                if next[0] == next[1] {
                    heads.extend(self.pop(&mut halves[0]).and(self.pop(&mut halves[1])));
                } else {
                    let side = usize::from(functions.top(next[1]) < functions.top(next[0]));
                    own[side].extend(self.pop(&mut halves[side]));
                }
            }
            tail = halves[0];
            if tail.is_some() || heads.len() > 1 {
                let [low, high] =
                    own.map(|own| own.into_iter().rfold(TRUE, |rest, factor| functions.and(factor, rest)));
                heads[0] = functions.branch(track, low, high);
            }
        }
        let list = heads.into_iter().rfold(tail, |tail, head| Some(self.cells.insert_full((head, tail)).0 as u32));
        self.known.insert(function, list);
        list
    }
}
