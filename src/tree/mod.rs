//! Tables over trees: guided tree automata, the operations on them, and their examples.

mod atom;
mod automaton;
mod census;
mod collapse;
mod combination;
mod computation;
mod construction;
mod example;
pub mod external;
mod guide;
mod machine;
mod minimise;
mod outlook;
mod padding;
mod pairwise;
mod partition;
mod product;
mod projection;
mod rewire;
mod sets;
mod simulation;
mod splitting;
mod subsumption;
mod survey;
mod table;
mod triple_map;
mod unfolding;
mod union;
mod users;
mod verdict;
mod walk;

pub use atom::{Atom, Origin, Placing, Shifting, Test};
pub use automaton::Automaton;
pub use collapse::Void;
pub use combination::Combination;
pub use computation::Computation;
pub use example::Example;
pub use guide::{Component, Flaw, Guide, Region, SpaceKind, StateSpace, Type, Universe, Variant};
pub use product::Factor;
pub use table::Table;
pub use verdict::Verdict;

/// A path as users write it: `0` is a step to the left, and `1` a step to the right.
pub fn path_text(steps: &[bool]) -> String {
    steps.iter().map(|&step| if step { '1' } else { '0' }).collect()
}
