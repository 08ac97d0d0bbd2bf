//! Tables over trees: guided tree automata, the operations on them, and their examples.

mod atom;
mod automaton;
mod example;
mod guide;
mod outlook;
mod survey;
mod table;

pub use atom::{Atom, Origin, Path, Placing, Shifting, Test};
pub use automaton::Automaton;
pub use example::{Example, ExampleNode};
pub use guide::{Component, Flaw, Guide, Region, SpaceKind, StateSpace, Type, Universe, Variant};
pub use table::Table;
