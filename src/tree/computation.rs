//! The operations on tables, each as a list of constructions whose results are minimised. They pause and resume.

use std::collections::VecDeque;
use std::sync::Arc;

use super::atom::{Atom, Test};
use super::census::Census;
use super::collapse::Void;
use super::combination::Combination;
use super::construction::{Construction, Layout, Rules};
use super::guide::{Guide, Region};
use super::machine::{AtomMachine, Boolean, Singletons};
use super::minimise::minimise;
use super::product::{Factor, Product, joint_regions};
use super::projection::{Projection, Quantifier};
use super::table::Table;
use super::unfolding::Unfolding;
use crate::base::limits::{Meter, Stop};
use crate::base::sorts::{Mark, Order};
use crate::base::tuning::tree::MOST_POSITIONS_TO_COUNT;

trait Build: Send {
    fn run(&mut self, meter: &mut Meter) -> Result<Table, Stop>;
}

impl<R: Rules + Send> Build for Construction<R> {
    fn run(&mut self, meter: &mut Meter) -> Result<Table, Stop> {
        Construction::run(self, meter)
    }
}

/// What is done to the table so far.
enum Step {
    /// Multiplies by another table.
    Multiply(Factor, Combination),
    /// Rejects unless this track has exactly one 1. The result is fit only for projecting the track.
    Single(u32),
    /// Makes the mark don't-care unless each of these tracks has exactly one 1.
    Restrict(Singletons),
    Project(Quantifier),
    /// Turns an imported table into an atom's.
    Import {
        holds: [bool; 3],
        tracks: Vec<u32>,
    },
}

pub struct Computation {
    guide: Arc<Guide>,
    so_far: Factor,
    /// Whether the table so far accepts where it should reject, and the other way round.
    negated: bool,
    under_way: Option<Box<dyn Build>>,
    steps: VecDeque<Step>,
    void: Void,
    /// The first-order tracks of the table under way.
    positions: Vec<u32>,
    /// The most states and nodes that a table had before it was minimised.
    pub built: (usize, usize),
}

impl Computation {
    fn new(guide: &Arc<Guide>, so_far: Factor, void: Void, steps: impl IntoIterator<Item = Step>) -> Computation {
        let steps = steps.into_iter().collect();
        let (guide, positions) = (guide.clone(), Vec::new());
        Computation { guide, so_far, negated: false, under_way: None, steps, void, positions, built: (0, 0) }
    }

    fn building(guide: &Arc<Guide>, build: impl Build + 'static) -> Computation {
        let nothing = Factor::of(Table::always(Mark::Accept));
        Computation { under_way: Some(Box::new(build)), ..Computation::new(guide, nothing, Void::Free, []) }
    }

    /// A Boolean variable on track 0.
    pub fn boolean(guide: &Arc<Guide>) -> Computation {
        Computation::building(guide, Unfolding::start(Boolean, Layout::above(guide, []), vec![Region::default()]))
    }

    /// The atom with its arguments on these tracks, which together are `0..n`.
    pub fn atom(guide: &Arc<Guide>, atom: &Atom, tracks: &[u32]) -> Computation {
        if let Test::Table { table, holds } = &atom.test {
            let step = Step::Import { holds: *holds, tracks: tracks.to_vec() };
            return Computation::new(guide, Factor::of(table.clone()), Void::Free, [step]);
        }
        let mut regions = vec![Region::default(); tracks.len()];
        tracks.iter().zip(&atom.regions).for_each(|(&track, region)| regions[track as usize] = region.clone());
        let machine = AtomMachine::new(guide.clone(), atom, tracks);
        let layout = Layout::above(guide, machine.spaces());
        let mut positions: Vec<_> =
            (0..tracks.len()).filter(|&at| atom.is_first_order(at)).map(|at| tracks[at]).collect();
        positions.sort_unstable();
        Computation { positions, ..Computation::building(guide, Unfolding::start(machine, layout, regions)) }
    }

    pub fn product(guide: &Arc<Guide>, [left, right]: [Factor; 2], how: Combination, void: Void) -> Computation {
        Computation::new(guide, left, void, [Step::Multiply(right, how)])
    }

    /// The table as it is, or with acceptance and rejection exchanged.
    pub fn copy(guide: &Arc<Guide>, table: Factor, negated: bool) -> Computation {
        Computation { negated, ..Computation::new(guide, table, Void::Free, []) }
    }

    /// Some values of the tracks that have an order make the body accept, or reject if it is `negated`. First-order
    /// tracks go one at a time, the last first, and then all the others at once.
    pub fn exists(
        guide: &Arc<Guide>,
        body: Arc<Table>,
        negated: bool,
        bound: &[Option<Order>],
        pads: bool,
        is_eager: bool,
    ) -> Computation {
        let quantifier = |is_first_order, is_bound: &dyn Fn(usize) -> bool| {
            Step::Project(Quantifier {
                is_bound: (0..bound.len()).map(is_bound).collect(),
                is_first_order,
                pads,
                is_eager,
            })
        };
        let mut steps = Vec::new();
        for track in (0..bound.len()).rev().filter(|&track| bound[track] == Some(Order::First)) {
            steps.extend([Step::Single(track as u32), quantifier(true, &|other| other == track)]);
        }
        if steps.is_empty() || bound.iter().flatten().any(|&order| order != Order::First) {
            steps.push(quantifier(false, &|track| bound[track].is_some_and(|order| order != Order::First)));
        }
        Computation { negated, ..Computation::new(guide, Factor::of(body), Void::Free, steps) }
    }

    /// The minimal three-valued table over all of a claim's tracks, from one that leaves aside whether first-order
    /// tracks have exactly one 1.
    pub(super) fn finished(guide: &Arc<Guide>, verdict: Table, is_position: impl Fn(u32) -> bool) -> Computation {
        let positions = (0..).zip(&verdict.regions).filter(|(track, _)| is_position(*track));
        let steps = Singletons::layers(guide, positions).into_iter().map(Step::Restrict);
        Computation::new(guide, Factor::of(verdict), Void::Kept, steps)
    }

    /// The minimal table that rejects wherever this one does not accept.
    pub fn unrestricted(guide: &Arc<Guide>, table: Table) -> Computation {
        let step = Step::Import { holds: [false, true, false], tracks: (0..table.regions.len() as u32).collect() };
        Computation::new(guide, Factor::of(table), Void::Kept, [step])
    }

    /// Works until the meter stops it. After a pause it can be run again.
    pub fn run(&mut self, meter: &mut Meter) -> Result<Table, Stop> {
        loop {
            if let Some(build) = &mut self.under_way {
                let mut table = build.run(meter)?;
                self.under_way = None;
                self.built = self.built.max((table.states(), table.nodes()));
                let is_bound = |step: &Step| matches!(step, Step::Project(quantifier) if quantifier.is_first_order);
                if !self.steps.front().is_some_and(is_bound) {
                    table = minimise(&self.guide, table, self.void, meter)?;
                }
                self.so_far = Factor::of(Table { positions: std::mem::take(&mut self.positions), ..table });
            }
            let so_far = std::mem::replace(&mut self.so_far, Factor::of(Table::always(Mark::Accept)));
            let Some(step) = self.steps.pop_front() else {
                let mut table = Arc::unwrap_or_clone(so_far.table);
                if self.negated {
                    table.negate();
                }
                return Ok(table);
            };
            self.start(step, so_far, meter)?;
        }
    }

    fn start(&mut self, step: Step, mut so_far: Factor, meter: &mut Meter) -> Result<(), Stop> {
        let (guide, negated) = (&self.guide, std::mem::take(&mut self.negated));
        self.under_way = Some(match step {
            Step::Multiply(other, how) => {
                let factors = [so_far, other];
                self.positions = factors.iter().flat_map(Factor::positions).collect();
                self.positions.sort_unstable();
                let shared: Vec<_> =
                    self.positions.windows(2).filter(|two| two[0] == two[1]).map(|two| two[0]).collect();
                self.positions.dedup();
                let counted = if self.positions.len() <= MOST_POSITIONS_TO_COUNT { &self.positions } else { &shared };
                let regions = joint_regions(&factors);
                let census = Census::new(guide, &regions, counted, None);
                Box::new(Product::start(guide, factors, regions, census, |_| [how; 2]))
            }
            Step::Single(track) => {
                self.positions = so_far.positions().filter(|&other| other != track).collect();
                let counted = if self.positions.len() <= MOST_POSITIONS_TO_COUNT { &self.positions[..] } else { &[] };
                let regions = so_far.table.regions.clone();
                let (census, region) =
                    (Census::new(guide, &regions, counted, Some(track)), regions[track as usize].clone());
                let how = |space| {
                    let has_room = has_room_outside(guide, space, &region);
                    [false, true].map(|is_seen| Combination::binding(is_seen, has_room).with_signs([negated, false]))
                };
                Box::new(Product::start(guide, [so_far, Factor::of(Table::always(Mark::Accept))], regions, census, how))
            }
            Step::Restrict(machine) => {
                let layout = Layout::above(guide, machine.tracks.keys().copied());
                let singles = Unfolding::start(machine, layout, so_far.table.regions.clone()).run_unpaused(meter)?;
                Box::new(Product::plain(guide, [Factor::of(singles), so_far], Combination::verdict()))
            }
            Step::Project(quantifier) => {
                if negated {
                    Arc::make_mut(&mut so_far.table).negate();
                }
                self.positions = so_far.table.positions.clone();
                Box::new(Projection::start(guide, so_far.table, &quantifier, meter)?)
            }
            Step::Import { holds, tracks } => {
                let mut table = so_far.table.deciding(holds, meter)?;
                table.rewire(&tracks, meter)?;
                let factors = [table, Table::always(Mark::Accept)].map(Factor::of);
                Box::new(Product::plain(guide, factors, Combination::and()))
            }
        });
        Ok(())
    }
}

/// Whether some node of the region lies outside some subtree of this space. Only then does a subtree without the
/// variable belong to an input that has it exactly once.
fn has_room_outside(guide: &Guide, space: u32, region: &Region) -> bool {
    let is_elsewhere = |other: &u32| guide.universe_of(*other) != guide.universe_of(space);
    let ends = region.spaces().first().into_iter().chain(region.spaces().last());
    !guide.is_hat(space)
        && (guide.parents(space).iter().any(|&parent| region.contains(parent) && !guide.is_hat(parent))
            || ends.filter(|&&other| !guide.is_hat(other)).any(is_elsewhere))
}
