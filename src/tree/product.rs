//! The product of two tables: the pairs of states that some tree reaches.
//!
//! A pair's row is the pair of its parts' rows, so the product never sees an n × n matrix of states. A sink that
//! settles the result on its own ends the work on a diagram at once.

use std::sync::Arc;

use super::construction::{Cells, Construction, Layout, Line, Rules, count_node};
use super::guide::{Guide, Region};
use super::table::{ACCEPT, Matrix, REJECT, SINKS, Space, Table, VOID, above_sinks, is_sink, leaf};
use crate::base::limits::{Meter, Stop, bytes_of, deeper};
use crate::bdd::{Edge, Node, PairMap};

/// One side of a product: a table, and the product's track for each of its own, ascending.
#[derive(Clone)]
pub struct Factor {
    pub table: Arc<Table>,
    pub tracks: Vec<u32>,
}

impl Factor {
    /// The table on its own tracks.
    pub fn of(table: impl Into<Arc<Table>>) -> Factor {
        let table = table.into();
        Factor { tracks: (0..table.regions.len() as u32).collect(), table }
    }
}

/// For each side's sink, or [`OPEN`], the product's sink, or [`Edge::NONE`] if that is not settled yet.
#[derive(Clone, Copy)]
pub struct Combination([[Edge; 4]; 4]);

const OPEN: usize = SINKS.len();

impl Combination {
    /// `combine` gets each side's sink, if it is in one. It must settle every pair of sinks.
    pub fn new(combine: impl Fn(Option<u32>, Option<u32>) -> Option<u32>) -> Combination {
        let sides = [Some(REJECT), Some(ACCEPT), Some(VOID), None];
        Combination(sides.map(|left| sides.map(|right| combine(left, right).map_or(Edge::NONE, leaf))))
    }

    /// The same with the sides that are `negated` accepting where they rejected, and the other way round.
    pub fn with_signs(self, negated: [bool; 2]) -> Combination {
        let signed = |side: usize, at: usize| if negated[side] && at < 2 { 1 - at } else { at };
        Combination([0, 1, 2, 3].map(|left| [0, 1, 2, 3].map(|right| self.0[signed(0, left)][signed(1, right)])))
    }

    pub fn and() -> Combination {
        Combination::new(|left, right| match (left, right) {
            (Some(VOID), _) | (_, Some(VOID)) => Some(VOID),
            (Some(REJECT), _) | (_, Some(REJECT)) => Some(REJECT),
            _ => left.and(right),
        })
    }

    pub fn iff() -> Combination {
        Combination::new(|left, right| match (left, right) {
            (Some(VOID), _) | (_, Some(VOID)) => Some(VOID),
            _ => Some(if left? == right? { ACCEPT } else { REJECT }),
        })
    }

    /// Void unless the left side accepts, and else as the right side.
    pub fn verdict() -> Combination {
        Combination::new(|left, right| match (left, right) {
            (Some(REJECT | VOID), _) | (_, Some(VOID)) => Some(VOID),
            _ => left.and(right),
        })
    }

    /// The conjunction of "a track has exactly one 1" on the left with a table that reads the track. That table's void
    /// stays only if another track must be to blame, which is so where the variable `has_room` outside the subtree.
    pub(super) fn single(has_room: bool) -> Combination {
        Combination::new(|left, right| match (left, right) {
            (Some(REJECT | VOID), _) | (_, Some(REJECT)) => Some(REJECT),
            (_, Some(VOID)) => Some(if has_room { VOID } else { REJECT }),
            _ => left.and(right),
        })
    }

    #[inline]
    fn settled(&self, left: Edge, right: Edge) -> Edge {
        let side = |edge: Edge| (edge.0.wrapping_sub(leaf(REJECT).0) as usize).min(OPEN);
        self.0[side(left)][side(right)]
    }
}

pub struct Product {
    factors: [Factor; 2],
    parts: Vec<Part>,
    /// The line of each factor that is being multiplied, with every cell written out.
    lines: [Vec<Edge>; 2],
}

struct Part {
    id: u32,
    combination: Combination,
    /// Each factor's matrix by columns, once it is needed.
    columns: [Option<Matrix>; 2],
    /// For each side, the factors' classes that make up each class. The sinks follow a factor's own classes.
    classes: [Vec<[u32; 2]>; 2],
    class_numbers: [PairMap; 2],
    diagrams: Diagrams,
}

#[derive(Default)]
struct Diagrams {
    pairs: Vec<[u32; 2]>,
    nodes: Vec<Node>,
    memo: PairMap,
}

impl Product {
    /// `how` gives the combination in each space.
    pub fn start(guide: &Guide, factors: [Factor; 2], how: impl Fn(u32) -> Combination) -> Construction<Product> {
        let tracks = factors.iter().filter_map(|factor| factor.tracks.last()).max().map_or(0, |last| last + 1);
        let mut regions: Vec<Option<&Region>> = vec![None; tracks as usize];
        for Factor { table, tracks } in &factors {
            tracks.iter().zip(&table.regions).for_each(|(&track, region)| regions[track as usize] = Some(region));
        }
        let regions = regions.into_iter().map(|region| region.cloned().unwrap_or_default()).collect();
        let mut ids = [&factors[0].table.ids[..], &factors[1].table.ids].concat();
        ids.sort();
        ids.dedup();
        let part = |&id: &u32| {
            let (columns, classes, class_numbers, diagrams) = Default::default();
            Part { id, combination: how(id), columns, classes, class_numbers, diagrams }
        };
        let parts = ids.iter().map(part).collect();
        let product = Product { factors, parts, lines: Default::default() };
        Construction::new(product, Layout::of(guide, ids), regions)
    }
}

impl Rules for Product {
    fn initial(&mut self, at: usize) -> u32 {
        let Part { id, combination, diagrams, .. } = &mut self.parts[at];
        let [left, right] = self.factors.each_ref().map(|factor| leaf(factor.table.space(*id).initial));
        let mut edge = combination.settled(left, right);
        if edge == Edge::NONE {
            edge = diagrams.state(left, right);
            diagrams.memo.insert(left.0, right.0, edge.0);
        }
        edge.index() as u32
    }

    fn states(&self, at: usize) -> usize {
        self.parts[at].diagrams.pairs.len()
    }

    fn class(&mut self, layout: &Layout, at: usize, side: usize, state: u32) -> u32 {
        let pair = layout.children[at][side].map_or([0, 0], |child| self.parts[child].diagrams.pairs[state as usize]);
        let part = &mut self.parts[at];
        let classes = [0, 1].map(|factor| {
            let (space, state) = (self.factors[factor].table.space(part.id), pair[factor]);
            if is_sink(state) { space.class_count(side) as u32 + state - REJECT } else { space.class(side, state) }
        });
        part.class_numbers[side].get(classes[0], classes[1]).unwrap_or_else(|| {
            let number = part.classes[side].len() as u32;
            part.classes[side].push(classes);
            part.class_numbers[side].insert(classes[0], classes[1], number);
            number
        })
    }

    fn fill(&mut self, at: usize, line: Line, cells: &mut Cells, meter: &mut Meter) -> Result<(), Stop> {
        let Part { id, combination, columns, classes, diagrams, .. } = &mut self.parts[at];
        let spaces = self.factors.each_ref().map(|factor| factor.table.space(*id));
        for factor in [0, 1] {
            let class = classes[line.side][line.class as usize][factor];
            write_out(spaces[factor], &mut columns[factor], line.side, class, &mut self.lines[factor]);
        }
        let sides = [0, 1].map(|factor| (&spaces[factor].nodes[..], &self.factors[factor].tracks[..]));
        let mut apply = Apply { sides, combination, diagrams, meter };
        deeper(|| {
            for (other, &[left, right]) in (0..line.others).zip(&classes[1 - line.side]) {
                cells.put(line, other, apply.apply(self.lines[0][left as usize], self.lines[1][right as usize])?);
            }
            Ok(())
        })
    }

    fn take_nodes(&mut self, at: usize) -> Vec<Node> {
        std::mem::take(&mut self.parts[at].diagrams.nodes)
    }

    fn bytes(&self) -> usize {
        let part =
            |part: &Part| part.diagrams.bytes() + part.columns.iter().flatten().map(Matrix::bytes).sum::<usize>();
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
    fn state(&mut self, left: Edge, right: Edge) -> Edge {
        self.pairs.push([left.index() as u32, right.index() as u32]);
        Edge::leaf(self.pairs.len() - 1)
    }

    fn bytes(&self) -> usize {
        bytes_of(&self.pairs) + bytes_of(&self.nodes) + self.memo.bytes()
    }
}

/// The product of diagrams in one space.
struct Apply<'a> {
    /// Each factor's nodes, and its tracks.
    sides: [(&'a [Node], &'a [u32]); 2],
    combination: &'a Combination,
    diagrams: &'a mut Diagrams,
    meter: &'a mut Meter,
}

impl Apply<'_> {
    #[inline]
    fn apply(&mut self, left: Edge, right: Edge) -> Result<Edge, Stop> {
        let settled = self.combination.settled(left, right);
        if settled != Edge::NONE {
            return Ok(settled);
        }
        self.diagrams.memo.get(left.0, right.0).map_or_else(|| self.build(left, right), |known| Ok(Edge(known)))
    }

    fn build(&mut self, left: Edge, right: Edge) -> Result<Edge, Stop> {
        let top = |edge: Edge, (nodes, tracks): (&[Node], &[u32])| match nodes.get(edge.0 as usize) {
            Some(&node) => Node { track: tracks[node.track as usize], ..node },
            None => Node { track: u32::MAX, low: edge, high: edge },
        };
        let tops = [top(left, self.sides[0]), top(right, self.sides[1])];
        let track = tops[0].track.min(tops[1].track);
        let edge = if track == u32::MAX {
            self.diagrams.state(left, right)
        } else {
            let branches = |top: Node, edge: Edge| if top.track == track { [top.low, top.high] } else { [edge; 2] };
            let (lefts, rights) = (branches(tops[0], left), branches(tops[1], right));
            let mut both = || Ok((self.apply(lefts[0], rights[0])?, self.apply(lefts[1], rights[1])?));
            // Tracks grow on the way down, so the first few levels fit in what the caller reserved.
            let (low, high) = if track < 64 { both() } else { deeper(both) }?;
            push_node(&mut self.diagrams.nodes, track, low, high)
        };
        self.diagrams.memo.insert(left.0, right.0, edge.0);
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
