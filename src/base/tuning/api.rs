//! Formulas that are built in Rust, and the listing of models.

/// A shared subformula or term of up to this many nodes is copied to each use, and a larger one gets a name. A copy is
/// simplified together with what surrounds it, but makes the program up to this many times longer.
pub const LARGEST_COPY: usize = 64;

/// So many models are searched for one by one before a generous amount of work goes into their automaton. From the
/// automaton each further one is almost free, but the work is lost if it is too large.
pub const MODELS_BEFORE_AUTOMATON: usize = 32;

/// Models are listed from an automaton only if its size times their length is at most this. Listing takes that many
/// bytes and steps before its first word, where a search takes one step a letter for each model.
pub const LARGEST_LISTING: usize = 1 << 26;
