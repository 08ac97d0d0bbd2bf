//! Transitions as users see them: one for each target, guarded by a Boolean function of the tracks.
//!
//! `transition` hands that function to the library's users as a diagram. `shorten` finds a short `formula` for it, from
//! its `factors` and its `cover`, all over the diagrams of `functions`.

mod cover;
mod factors;
mod formula;
mod functions;
mod shorten;
#[cfg(test)]
mod tests;
mod transition;

pub use formula::Notation;
pub use shorten::Guards;
pub use transition::{Guard, Transition, check_tracks};
