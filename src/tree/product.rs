//! The product of two tables: the pairs of states that some tree reaches.
//!
//! A pair's row is the pair of its parts' rows, so the product never sees an n × n matrix of states. A sink that
//! settles the result on its own ends the work on a diagram at once. Beside its pair, a state has the first-order
//! variables below it (see [`Census`]).

use std::sync::Arc;

use super::census::{Census, MOST_COUNTED, Seen};
use super::combination::Combination;
use super::construction::{Cells, Construction, Layout, Line, Rules, count_node};
use super::guide::{Guide, Region};
use super::table::{Matrix, REJECT, SINKS, Space, Table, VOID, above_sinks, is_sink, leaf};
use super::triple_map::TripleMap;
use crate::base::limits::{Meter, Stop, bytes_of, deeper, deeper_at};
use crate::bdd::{Edge, Node};

/// One side of a product: a table, and the product's track for each of its own, ascending.
#[derive(Clone)]
pub struct Factor {
    pub table: Arc<Table>,
    pub tracks: Vec<u32>,
}

impl Factor {
    /// The product's tracks that the table knows to be first-order.
    pub(super) fn positions(&self) -> impl Iterator<Item = u32> {
        self.table.positions.iter().map(|&track| self.tracks[track as usize])
    }

    /// The table on its own tracks.
    pub fn of(table: impl Into<Arc<Table>>) -> Factor {
        let table = table.into();
        Factor { tracks: (0..table.regions.len() as u32).collect(), table }
    }
}

pub struct Product {
    factors: [Factor; 2],
    census: Census,
    parts: Vec<SpacePairs>,
    /// The line of each factor that is being multiplied, with every cell written out.
    lines: [Vec<Edge>; 2],
}

struct SpacePairs {
    id: u32,
    /// Before and after the census has seen its bound variable.
    combinations: [Combination; 2],
    /// The counted tracks that a node can have a 1 on, and those that must have had one below it.
    read: Seen,
    due: Seen,
    /// Each factor's matrix by columns, once it is needed.
    columns: [Option<Matrix>; 2],
    /// For each side, the factors' classes that make up each class, and what it has seen. The sinks follow a factor's
    /// own classes.
    classes: [Vec<[u32; 3]>; 2],
    class_numbers: [TripleMap; 2],
    diagrams: Diagrams,
}

#[derive(Default)]
struct Diagrams {
    /// The factors' states that make up each state, and what it has seen.
    states: Vec<[u32; 3]>,
    nodes: Vec<Node>,
    memo: TripleMap,
}

/// Where each track of the factors' product is read.
pub fn joint_regions(factors: &[Factor; 2]) -> Vec<Region> {
    let tracks = factors.iter().filter_map(|factor| factor.tracks.last()).max().map_or(0, |last| last + 1);
    let mut regions: Vec<Option<&Region>> = vec![None; tracks as usize];
    for Factor { table, tracks } in factors {
        tracks.iter().zip(&table.regions).for_each(|(&track, region)| regions[track as usize] = Some(region));
    }
    regions.into_iter().map(|region| region.cloned().unwrap_or_default()).collect()
}

impl Product {
    /// The product that counts no variable.
    pub fn plain(guide: &Guide, factors: [Factor; 2], how: Combination) -> Construction<Product> {
        let regions = joint_regions(&factors);
        Product::start(guide, factors, regions, Census::default(), |_| [how; 2])
    }

    /// `how` gives the combinations in each space, before and after the census has seen its bound variable.
    pub fn start(
        guide: &Guide,
        factors: [Factor; 2],
        regions: Vec<Region>,
        census: Census,
        how: impl Fn(u32) -> [Combination; 2],
    ) -> Construction<Product> {
        let mut ids = [&factors[0].table.ids[..], &factors[1].table.ids].concat();
        ids.sort();
        ids.dedup();
        if census.spaces().any(|space| ids.binary_search(&space).is_err()) {
            ids = guide.ancestors(ids.into_iter().chain(census.spaces()));
        }
        let part = |&id: &u32| {
            let (columns, classes, class_numbers, diagrams) = Default::default();
            let (read, due) = (census.read_in(guide, id), census.due_in(id));
            SpacePairs { id, combinations: how(id), read, due, columns, classes, class_numbers, diagrams }
        };
        let parts = ids.iter().map(part).collect();
        let product = Product { factors, census, parts, lines: Default::default() };
        Construction::new(product, Layout::of(guide, ids), regions)
    }
}

impl Rules for Product {
    fn initial(&mut self, at: usize) -> u32 {
        let SpacePairs { id, combinations, diagrams, .. } = &mut self.parts[at];
        let edges = self.factors.each_ref().map(|factor| leaf(factor.table.space(*id).initial));
        let mut edge = combinations[0].settled(edges[0], edges[1]);
        if edge == Edge::NONE {
            edge = diagrams.state(edges, 0);
            diagrams.memo.insert(key(edges, 0, 0), edge.0);
        }
        edge.index() as u32
    }

    fn states(&self, at: usize) -> usize {
        self.parts[at].diagrams.states.len()
    }

    fn class(&mut self, layout: &Layout, at: usize, side: usize, state: u32) -> u32 {
        let mut key =
            layout.children[at][side].map_or([0; 3], |child| self.parts[child].diagrams.states[state as usize]);
        let part = &mut self.parts[at];
        for (state, factor) in key.iter_mut().zip(&self.factors) {
            let space = factor.table.space(part.id);
            let after_own = || space.class_count(side) as u32 + *state - REJECT;
            *state = if is_sink(*state) { after_own() } else { space.class(side, *state) };
        }
        part.class_numbers[side].get(key).unwrap_or_else(|| {
            let number = part.classes[side].len() as u32;
            part.classes[side].push(key);
            part.class_numbers[side].insert(key, number);
            number
        })
    }

    fn fill(&mut self, at: usize, line: Line, cells: &mut Cells, meter: &mut Meter) -> Result<(), Stop> {
        let SpacePairs { id, combinations, read, due, columns, classes, diagrams, .. } = &mut self.parts[at];
        let spaces = self.factors.each_ref().map(|factor| factor.table.space(*id));
        let own = classes[line.side][line.class as usize];
        for factor in [0, 1] {
            write_out(spaces[factor], &mut columns[factor], line.side, own[factor], &mut self.lines[factor]);
        }
        let sides = [0, 1].map(|factor| (&spaces[factor].nodes[..], &self.factors[factor].tracks[..]));
        let (mut apply, bound) =
            (Apply { sides, combinations, census: &self.census, diagrams, meter }, self.census.bound);
        deeper(|| {
            for (other, &[left, right, others]) in (0..line.others).zip(&classes[1 - line.side]) {
                let seen = own[2] | others;
                let miscounted = own[2] & others | *due & !seen;
                if miscounted == 0 {
                    let edges = [self.lines[0][left as usize], self.lines[1][right as usize]];
                    cells.put(line, other, apply.apply(edges, seen, *read & !seen)?);
                } else if miscounted == bound {
                    cells.put(line, other, leaf(REJECT));
                }
            }
            Ok(())
        })
    }

    fn take_nodes(&mut self, at: usize) -> Vec<Node> {
        std::mem::take(&mut self.parts[at].diagrams.nodes)
    }

    fn bytes(&self) -> usize {
        let part =
            |part: &SpacePairs| part.diagrams.bytes() + part.columns.iter().flatten().map(Matrix::bytes).sum::<usize>();
        self.parts.iter().map(part).sum()
    }
}

/// Writes a row or a column with all its cells, and then those for the three sinks on the other side.
fn write_out(space: &Space, columns: &mut Option<Matrix>, side: usize, class: u32, out: &mut Vec<Edge>) {
    let (count, others) = (space.class_count(side) as u32, space.class_count(1 - side));
    let own = if class < count { class } else { REJECT + class - count };
    out.clear();
    out.resize(others, leaf(if is_sink(own) { own } else { VOID }));
    if !is_sink(own) {
        space.lines(side, columns).line(class).iter().for_each(|&(other, edge)| out[other as usize] = edge);
    }
    out.extend(SINKS.map(|sink| leaf(above_sinks(own, sink))));
}

impl Diagrams {
    fn state(&mut self, [left, right]: [Edge; 2], seen: Seen) -> Edge {
        self.states.push([left.index() as u32, right.index() as u32, seen]);
        Edge::leaf(self.states.len() - 1)
    }

    fn bytes(&self) -> usize {
        bytes_of(&self.states) + bytes_of(&self.nodes) + self.memo.bytes()
    }
}

/// The first of the `open` tracks and those that are `seen` determine the other open ones.
#[inline]
fn key([left, right]: [Edge; 2], seen: Seen, open: Seen) -> [u32; 3] {
    [left.0, right.0, seen | open.trailing_zeros() << MOST_COUNTED]
}

/// The product of diagrams in one space.
struct Apply<'a> {
    /// Each factor's nodes, and its tracks.
    sides: [(&'a [Node], &'a [u32]); 2],
    combinations: &'a [Combination; 2],
    census: &'a Census,
    diagrams: &'a mut Diagrams,
    meter: &'a mut Meter,
}

impl Apply<'_> {
    /// `open` has the counted tracks that are still to be tested.
    #[inline(always)]
    fn apply(&mut self, edges: [Edge; 2], seen: Seen, open: Seen) -> Result<Edge, Stop> {
        let settled = self.combinations[usize::from(seen & self.census.bound != 0)].settled(edges[0], edges[1]);
        if settled != Edge::NONE {
            return Ok(settled);
        }
        match self.diagrams.memo.get(key(edges, seen, open)) {
            Some(known) => Ok(Edge(known)),
            None => self.build(edges, seen, open),
        }
    }

    fn build(&mut self, edges: [Edge; 2], seen: Seen, open: Seen) -> Result<Edge, Stop> {
        let top = |edge: Edge, (nodes, tracks): (&[Node], &[u32])| match nodes.get(edge.0 as usize) {
            Some(&node) => Node { track: tracks[node.track as usize], ..node },
            None => Node { track: u32::MAX, low: edge, high: edge },
        };
        let tops = [top(edges[0], self.sides[0]), top(edges[1], self.sides[1])];
        let first_open = self.census.tracks.get(open.trailing_zeros() as usize).copied().unwrap_or(u32::MAX);
        let track = tops[0].track.min(tops[1].track).min(first_open);
        let edge = if track == u32::MAX {
            self.diagrams.state(edges, seen)
        } else {
            let branches = |top: Node, edge: Edge| if top.track == track { [top.low, top.high] } else { [edge; 2] };
            let (lefts, rights) = (branches(tops[0], edges[0]), branches(tops[1], edges[1]));
            let bit = self.census.bit(track);
            let both = || {
                let low = self.apply([lefts[0], rights[0]], seen, open & !bit)?;
                if seen & bit != 0 {
                    return Ok((low, low));
                }
                Ok((low, self.apply([lefts[1], rights[1]], seen | bit & open, open & !bit)?))
            };
            // Tracks grow on the way down, so the first few levels fit in what the caller reserved.
            let (low, high) = deeper_at(track, both)?;
            push_node(&mut self.diagrams.nodes, track, low, high)
        };
        self.diagrams.memo.insert(key(edges, seen, open), edge.0);
        count_node(self.meter, 1, self.diagrams.nodes.len(), || self.diagrams.bytes()).map(|()| edge)
    }
}

/// A test of a track, in diagrams that minimisation will share.
#[inline]
pub fn push_node(nodes: &mut Vec<Node>, track: u32, low: Edge, high: Edge) -> Edge {
    if low == high {
        return low;
    }
    nodes.push(Node { track, low, high });
    Edge::node(nodes.len() - 1)
}
