//! The operations on tables, each as a list of constructions whose results are minimised. They pause and resume.

use std::collections::VecDeque;
use std::sync::Arc;

use super::atom::{Atom, Test};
use super::collapse::Void;
use super::construction::{Construction, Layout, Rules};
use super::guide::{Guide, Region};
use super::machine::{AtomMachine, Boolean, Singletons};
use super::minimise::minimise;
use super::product::{Combination, Factor, Product};
use super::projection::{Projection, Quantifier};
use super::table::Table;
use super::unfolding::Unfolding;
use crate::base::limits::{Meter, Stop};
use crate::base::sorts::{Mark, Order};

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
    /// Rejects unless this track has exactly one 1. From then on it is a track like a set's.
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
    /// The most states and nodes that a table had before it was minimised.
    pub built: (usize, usize),
}

impl Computation {
    fn new(guide: &Arc<Guide>, so_far: Factor, void: Void, steps: impl IntoIterator<Item = Step>) -> Computation {
        let steps = steps.into_iter().collect();
        Computation { guide: guide.clone(), so_far, negated: false, under_way: None, steps, void, built: (0, 0) }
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
        Computation::building(guide, Unfolding::start(machine, layout, regions))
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
    ) -> Computation {
        let quantifier = |is_bound: &dyn Fn(usize) -> bool| {
            Step::Project(Quantifier { is_bound: (0..bound.len()).map(is_bound).collect(), pads })
        };
        let mut steps = Vec::new();
        for track in (0..bound.len()).rev().filter(|&track| bound[track] == Some(Order::First)) {
            steps.extend([Step::Single(track as u32), quantifier(&|other| other == track)]);
        }
        if steps.is_empty() || bound.iter().flatten().any(|&order| order != Order::First) {
            steps.push(quantifier(&|track| bound[track].is_some_and(|order| order != Order::First)));
        }
        Computation { negated, ..Computation::new(guide, Factor::of(body), Void::Free, steps) }
    }

    /// The minimal three-valued table over all of a claim's tracks, from one that leaves aside whether first-order
    /// tracks have exactly one 1.
    pub fn finished(guide: &Arc<Guide>, verdict: Factor, orders: &[Order], regions: &[Region]) -> Computation {
        let positions = (0..).zip(regions).filter(|(track, _)| orders[*track as usize] == Order::First);
        let steps = Singletons::layers(guide, positions).into_iter().map(Step::Restrict);
        let Factor { table, tracks } = verdict;
        let mut table = Arc::unwrap_or_clone(table);
        table.rename(|track| tracks[track as usize], regions.to_vec());
        Computation::new(guide, Factor::of(table), Void::Kept, steps)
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
                let table = build.run(meter)?;
                self.under_way = None;
                self.built = self.built.max((table.states(), table.nodes()));
                self.so_far = Factor::of(minimise(&self.guide, table, self.void, meter)?);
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
        let singletons = |machine: Singletons, regions: &[Region], meter: &mut Meter| {
            let layout = Layout::above(guide, machine.tracks.keys().copied());
            Unfolding::start(machine, layout, regions.to_vec()).run_unpaused(meter).map(Factor::of)
        };
        self.under_way = Some(match step {
            Step::Multiply(other, how) => Box::new(Product::start(guide, [so_far, other], |_| how)),
            Step::Single(track) => {
                let region = so_far.table.regions[track as usize].clone();
                let single = singletons(Singletons::of(track, &region), &so_far.table.regions, meter)?;
                let how =
                    |space| Combination::single(has_room_outside(guide, space, &region)).with_signs([false, negated]);
                Box::new(Product::start(guide, [single, so_far], how))
            }
            Step::Restrict(machine) => {
                let singles = singletons(machine, &so_far.table.regions, meter)?;
                Box::new(Product::start(guide, [singles, so_far], |_| Combination::verdict()))
            }
            Step::Project(quantifier) => {
                if negated {
                    Arc::make_mut(&mut so_far.table).negate();
                }
                Box::new(Projection::start(guide, so_far.table, &quantifier, meter)?)
            }
            Step::Import { holds, tracks } => {
                let mut table = so_far.table.deciding(holds, meter)?;
                table.rewire(&tracks, meter)?;
                let factors = [table, Table::always(Mark::Accept)].map(Factor::of);
                Box::new(Product::start(guide, factors, |_| Combination::and()))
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
