//! Reads an automaton file, and keeps the states that some tree reaches.

use std::sync::Arc;

use super::header::{Header, count, header, several};
use crate::base::error::{Error, quoted};
use crate::base::limits::{Meter, deeper};
use crate::base::sorts::Order;
use crate::base::span::Span;
use crate::bdd::{Edge, Node, Store};
use crate::tree::Automaton;
use crate::tree::table::{Matrix, Space, Table, VOID, leaf, sink_of};
use crate::word::external::{Words, diagrams, malformed};

/// Whether a text opens like a file with an automaton over trees.
pub fn is_automaton(text: &str) -> bool {
    text.split_whitespace().take(2).eq(["MONA", "GTA"])
}

/// Reads `text`, which is file number `file` of the sources. Memory stays proportional to the text, whatever it claims.
/// The automaton need not be minimal.
pub fn read(text: &str, file: u32) -> Result<Automaton, Error> {
    let words = &mut Words::new(text, file);
    let header = header(words)?;
    let ids = 0..header.sizes.len() as u32;
    let written = ids.clone().map(|id| written_space(words, &header, id)).collect::<Result<Vec<_>, _>>()?;
    words.expect("end")?;
    let table = Table {
        ids: ids.collect(),
        spaces: reachable(&header, &written),
        regions: header.regions,
        positions: Vec::new(),
    };
    Ok(Automaton::new(Arc::new(header.guide), header.tracks, table, &mut Meter::new(&Arc::default()))?)
}

/// One state space as the file has it.
struct Written {
    initial: usize,
    /// Row by row.
    cells: Vec<Edge>,
    width: usize,
    nodes: Vec<Node>,
}

fn written_space(words: &mut Words, header: &Header, id: u32) -> Result<Written, Error> {
    let states = header.sizes[id as usize];
    let [rows, columns] = header.guide.children(id).map(|child| header.sizes[child as usize]);
    words.expect(&format!("state space {id}: initial state:"))?;
    let initial = words.number("the initial state", 0, states - 1)? as usize;
    let nodes = count(words, "bdd nodes:", 1)?;
    if words.clone().expect("inherited-acceptance:").is_ok() {
        words.expect("inherited-acceptance:")?;
        several(3 * states, || words.number("a flag", 0, 1))?;
    }
    words.expect("behaviour:")?;
    let cells = several(rows * columns, || words.number("the node of a pair of states", 0, nodes - 1))?;
    words.expect("bdd:")?;
    let lines = several(nodes, || {
        let line = words.node(header.tracks.len() as i64, states, nodes)?;
        let Some(track) = header.tracks.get(line.track as usize) else { return Ok(line) };
        let is_read =
            if track.order == Order::Boolean { id == 0 } else { header.regions[line.track as usize].contains(id) };
        if is_read {
            return Ok(line);
        }
        let message = format!("this node tests {}, which is not read in state space {id}", quoted(&track.name));
        Err(malformed(message, Span { start: line.start, ..words.last }))
    })?;
    let (store, edges) = diagrams(&lines, 0, words.last.file)?;
    let cells = cells.into_iter().map(|node| edges[node as usize]).collect();
    Ok(Written { initial, cells, width: columns as usize, nodes: store.nodes })
}

/// The part of one space that has been reached so far.
#[derive(Default)]
struct Reached {
    /// The file's number of each state.
    states: Vec<usize>,
    /// The copy of each of the file's leaves and nodes.
    leaves: Vec<Edge>,
    nodes: Vec<Edge>,
    store: Store,
    /// The numbers of rows and of columns that are filled in.
    filled: [usize; 2],
    cells: Vec<(u32, u32, Edge)>,
}

impl Reached {
    fn copy(&mut self, written: &Written, edge: Edge) -> Edge {
        let index = edge.index();
        if edge.is_leaf() {
            if self.leaves[index] == Edge::NONE {
                self.leaves[index] = Edge::leaf(self.states.len());
                self.states.push(index);
            }
            return self.leaves[index];
        }
        if self.nodes[index] == Edge::NONE {
            let Node { track, low, high } = written.nodes[index];
            let [low, high] = [low, high].map(|child| deeper(|| self.copy(written, child)));
            self.nodes[index] = self.store.branch(track, low, high);
        }
        self.nodes[index]
    }
}

/// Saturates from the empty subtrees up. The states of the top become the sinks of their marks.
fn reachable(header: &Header, written: &[Written]) -> Vec<Space> {
    let guide = &header.guide;
    let start = |(id, (written, &size)): (u32, (&Written, &i64))| {
        let (leaves, nodes) = (vec![Edge::NONE; size as usize], vec![Edge::NONE; written.nodes.len()]);
        let mut reached = Reached { leaves, nodes, ..Reached::default() };
        if !guide.is_hat(id) {
            reached.copy(written, Edge::leaf(written.initial));
        }
        reached
    };
    let mut spaces: Vec<_> = (0..).zip(written.iter().zip(&header.sizes)).map(start).collect();
    spaces[0].leaves = header.marks.iter().map(|&mark| leaf(sink_of(mark))).collect();

    let mut pending: Vec<u32> = (0..spaces.len() as u32).collect();
    while let Some(id) = pending.pop() {
        let (at, children) = (id as usize, guide.children(id).map(|child| child as usize));
        let before = spaces[at].states.len();
        while let Some(side) = (0..2).find(|&side| spaces[at].filled[side] < spaces[children[side]].states.len()) {
            let filled = spaces[at].filled;
            for other in 0..filled[1 - side] {
                let (row, column) = if side == 0 { (filled[0], other) } else { (other, filled[1]) };
                let cell = spaces[children[0]].states[row] * written[at].width + spaces[children[1]].states[column];
                let edge = spaces[at].copy(&written[at], written[at].cells[cell]);
                spaces[at].cells.extend((edge != leaf(VOID)).then_some((row as u32, column as u32, edge)));
            }
            spaces[at].filled[side] += 1;
        }
        if spaces[at].states.len() > before {
            pending.extend(guide.parents(id));
        }
    }
    let space = |(id, Reached { states, store, filled, cells, .. })| Space {
        states: states.len() as u32,
        initial: if guide.is_hat(id) { VOID } else { 0 },
        classes: filled.map(|lines| (0..lines as u32).collect()),
        rows: Matrix::collect(filled[0], filled[1], cells.iter().copied()),
        nodes: store.nodes,
    };
    (0..).zip(spaces).map(space).collect()
}
