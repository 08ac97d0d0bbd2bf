//! The same automaton with other answers, or reading other tracks.

use super::construction::unpaused;
use super::guide::Region;
use super::table::{ACCEPT, Matrix, REJECT, SINKS, Space, Table, VOID, is_sink, leaf};
use crate::base::limits::{Meter, Stop, deeper};
use crate::bdd::{Edge, Node, PairMap, Store};

impl Table {
    /// Exchanges acceptance and rejection.
    pub fn negate(&mut self) {
        self.replace_sinks([ACCEPT, REJECT, VOID]);
    }

    /// Puts these in place of the rejecting, the accepting and the void sink, wherever those are stored.
    pub(super) fn replace_sinks(&mut self, sinks: [u32; SINKS.len()]) {
        self.spaces.iter_mut().for_each(|space| space.replace_sinks(sinks));
    }

    /// Gives the tracks other numbers, in the same order.
    pub(super) fn rename(&mut self, number: impl Fn(u32) -> u32, regions: Vec<Region>) {
        self.spaces.iter_mut().flat_map(|space| &mut space.nodes).for_each(|node| node.track = number(node.track));
        self.positions.iter_mut().for_each(|track| *track = number(*track));
        self.regions = regions;
    }

    /// Keeps only the tracks that matter, and gives their old numbers. A first-order track may matter although no
    /// diagram tests it: on a tree that has no node for it, only a constant table is sure to be right.
    pub fn drop_unread_tracks(&mut self) -> Vec<u32> {
        let mut numbers = vec![None; self.regions.len()];
        self.spaces.iter().flat_map(|space| &space.nodes).for_each(|node| numbers[node.track as usize] = Some(0));
        if self.constant().is_none() {
            self.positions.iter().for_each(|&track| numbers[track as usize] = Some(0));
        }
        let kept: Vec<u32> = (0..).zip(&numbers).filter_map(|(track, number)| number.and(Some(track))).collect();
        if kept.len() < numbers.len() {
            numbers.iter_mut().flatten().zip(0..).for_each(|(number, rank)| *number = rank);
            let regions = kept.iter().map(|&track| self.regions[track as usize].clone()).collect();
            self.positions.retain(|&track| numbers[track as usize].is_some());
            self.rename(|track| numbers[track as usize].unwrap_or(track), regions);
        }
        kept
    }

    /// The two-valued table that accepts wherever this one ends in a sink that `holds`. No tree may have two different
    /// sinks in it side by side.
    pub(super) fn deciding(&self, holds: [bool; 3], meter: &mut Meter) -> Result<Table, Stop> {
        let cells = self.spaces.iter().map(|space| space.class_count(0) * space.class_count(1)).sum::<usize>();
        meter.hold(self.bytes() + cells * size_of::<(u32, Edge)>())?;
        let mut table = self.clone();
        for space in &mut table.spaces {
            let (rows, width) = (&space.rows, space.rows.width);
            let all = (0..rows.lines() as u32).flat_map(|row| (0..width).map(move |at| (row, at, rows.get(row, at))));
            space.rows = Matrix::collect(rows.lines(), width as usize, all);
            space.replace_sinks(holds.map(|holds| if holds { ACCEPT } else { REJECT }));
        }
        Ok(table)
    }

    /// Reads track `tracks[i]` in place of track `i`. These may repeat, and come in any order, so some states may no
    /// longer be reached.
    pub(super) fn rewire(&mut self, tracks: &[u32], meter: &mut Meter) -> Result<(), Stop> {
        let mut regions = vec![Region::default(); tracks.iter().max().map_or(0, |&last| last as usize + 1)];
        tracks.iter().zip(&self.regions).for_each(|(&track, region)| regions[track as usize] = region.clone());
        self.regions = regions;
        for space in &mut self.spaces {
            let (mut choices, mut copies) = (Choices::default(), Vec::<Edge>::new());
            let copy = |copies: &[Edge], edge: Edge| if edge.is_leaf() { edge } else { copies[edge.index()] };
            for node in &space.nodes {
                let branches = [node.low, node.high].map(|edge| copy(&copies, edge));
                copies.push(choices.choose(tracks[node.track as usize], branches, meter)?);
            }
            space.rows.cells.iter_mut().for_each(|cell| cell.1 = copy(&copies, cell.1));
            space.nodes = choices.store.nodes;
        }
        Ok(())
    }
}

impl Space {
    fn replace_sinks(&mut self, sinks: [u32; SINKS.len()]) {
        let replace = |state: u32| if is_sink(state) { sinks[(state - REJECT) as usize] } else { state };
        let branches = self.nodes.iter_mut().flat_map(|node| [&mut node.low, &mut node.high]);
        for edge in branches.chain(self.rows.cells.iter_mut().map(|cell| &mut cell.1)).filter(|edge| edge.is_leaf()) {
            *edge = leaf(replace(edge.index() as u32));
        }
        self.initial = replace(self.initial);
    }
}

/// Diagrams that choose between two others by a track, which those may test as well.
#[derive(Default)]
struct Choices {
    store: Store,
    /// By the track.
    known: Vec<PairMap>,
}

impl Choices {
    fn choose(&mut self, by: u32, [low, high]: [Edge; 2], meter: &mut Meter) -> Result<Edge, Stop> {
        let top = |edge: Edge| self.store.nodes.get(edge.0 as usize).copied();
        let (tops, at) = ([top(low), top(high)], by as usize);
        let track = tops.iter().flatten().fold(by, |least, node| least.min(node.track));
        let branches = |top: Option<Node>, edge: Edge| {
            top.filter(|node| node.track == track).map_or([edge; 2], |node| [node.low, node.high])
        };
        let (lows, highs) = (branches(tops[0], low), branches(tops[1], high));
        if track == by {
            return Ok(self.store.branch(by, lows[0], highs[1]));
        }
        self.known.resize_with(self.known.len().max(at + 1), PairMap::default);
        if let Some(known) = self.known[at].get(low.0, high.0) {
            return Ok(Edge(known));
        }
        if meter.spend(1) {
            unpaused(meter.checkpoint(meter.held().max(2 * self.store.bytes())))?;
        }
        let [zero, one] = [0, 1].map(|bit| deeper(|| self.choose(by, [lows[bit], highs[bit]], meter)));
        let edge = self.store.branch(track, zero?, one?);
        self.known[at].insert(low.0, high.0, edge.0);
        Ok(edge)
    }
}
