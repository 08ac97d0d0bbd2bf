//! From a claim's table to its examples and its automaton.
//!
//! The automaton must know which first-order variables each subtree holds, so n of them can cost 2ⁿ states, whatever
//! the claim says. An example needs less. Variables that may as well share a node are read on one track, and the
//! example comes from that smaller automaton. It is still minimal, so the example does not depend on the plan that won.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::automaton::Automaton;
use super::computation::Computation;
use super::example::Example;
use super::guide::{Guide, Region};
use super::product::Factor;
use super::table::{SINKS, Table, VOID, sink_of};
use crate::base::limits::{Meter, Stop};
use crate::base::sorts::{Mark, Order, Track};
use crate::base::tuning::tree::MOST_POSITIONS_TO_COUNT;

/// A three-valued table over all of a claim's tracks, which leaves aside whether first-order ones have exactly one 1.
pub struct Verdict {
    guide: Arc<Guide>,
    table: Table,
    tracks: Vec<Track>,
}

/// For each track, the one that is read in its place.
struct Sharing(Vec<u32>);

impl Sharing {
    fn tracks_saved(&self) -> usize {
        (0..).zip(&self.0).filter(|(track, read)| track != *read).count()
    }
}

impl Verdict {
    pub fn new(guide: &Arc<Guide>, factor: Factor, tracks: &[Track], regions: &[Region]) -> Verdict {
        let mut table = Arc::unwrap_or_clone(factor.table);
        table.rename(|track| factor.tracks[track as usize], regions.to_vec());
        Verdict { guide: guide.clone(), table, tracks: tracks.to_vec() }
    }

    pub fn automaton(&self, meter: &mut Meter) -> Result<Automaton, Stop> {
        self.finish(self.table.clone(), &self.sharing(|_| false), meter)
    }

    /// A rejected and an accepted tree of least depth, and the automaton if it was built on the way. The claim must
    /// not depend on a track unless it `mentions` it.
    pub fn examples(
        &self,
        mentions: impl Fn(u32) -> bool,
        meter: &mut Meter,
    ) -> Result<([Option<Example>; 2], Option<Automaton>), Stop> {
        let (unmentioned, all) = (self.sharing(|track| !mentions(track)), self.sharing(|_| true));
        if all.tracks_saved() < unmentioned.tracks_saved() + MOST_POSITIONS_TO_COUNT {
            let automaton = self.finish(self.table.clone(), &unmentioned, meter)?;
            let examples = [Mark::Reject, Mark::Accept].map(|mark| example(&automaton, &unmentioned, mark));
            return Ok((examples, (unmentioned.tracks_saved() == 0).then_some(automaton)));
        }
        // It is a sink that would have to tell all sets of variables apart. So each mark is sought with the other's
        // sink void, and first with all variables on one node, where no tree can be shallower.
        let anything = Table { regions: self.table.regions.clone(), ..Table::always(Mark::Accept) };
        let least_depth = self.finish(anything, &all, meter)?.example(Mark::Accept).map(|it| self.depth(&it));
        let mut find = |mark: Mark| {
            let mut table = self.table.clone();
            table.replace_sinks(SINKS.map(|sink| if sink == sink_of(mark) { sink } else { VOID }));
            match example(&self.finish(table.clone(), &all, meter)?, &all, mark) {
                Some(example) if Some(self.depth(&example)) == least_depth => Ok(Some(example)),
                _ => Ok(example(&self.finish(table, &unmentioned, meter)?, &unmentioned, mark)),
            }
        };
        Ok(([find(Mark::Reject)?, find(Mark::Accept)?], None))
    }

    /// Reads the first-order tracks that `may_share` as the first of them that has the same region.
    fn sharing(&self, may_share: impl Fn(u32) -> bool) -> Sharing {
        let mut firsts = FxHashMap::default();
        let read = |(track, region)| match self.tracks[track as usize].order {
            Order::First if may_share(track) => *firsts.entry(region).or_insert(track),
            _ => track,
        };
        Sharing((0..).zip(&self.table.regions).map(read).collect())
    }

    fn finish(&self, mut table: Table, sharing: &Sharing, meter: &mut Meter) -> Result<Automaton, Stop> {
        if sharing.tracks_saved() > 0 {
            table.rewire(&sharing.0, meter)?;
            table.regions = self.table.regions.clone();
        }
        let is_position =
            |track: u32| self.tracks[track as usize].order == Order::First && sharing.0[track as usize] == track;
        let table = Computation::finished(&self.guide, table, is_position).run(meter)?;
        Automaton::new(self.guide.clone(), self.tracks.clone(), table, meter)
    }

    /// The number of nodes on a longest way from the top of the hat into a universe.
    fn depth(&self, example: &Example) -> usize {
        let heights = example.fold(|_, [left, right]: [usize; 2]| 1 + left.max(right));
        let roots = self.guide.universes().iter().zip(&example.universes);
        let depths = roots.filter_map(|(universe, &root)| Some(universe.place.len() + heights[root? as usize]));
        depths.max().unwrap_or(0)
    }
}

/// The automaton's example, with each track that shares another filled in.
fn example(automaton: &Automaton, sharing: &Sharing, mark: Mark) -> Option<Example> {
    let mut example = automaton.example(mark)?;
    for node in &mut example.nodes {
        node.label = sharing.0.iter().map(|&read| node.label[read as usize]).collect();
    }
    Some(example)
}
