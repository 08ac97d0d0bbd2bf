//! The left derivatives of the small atoms, letter by letter. An atom's state is one number, so a large constant costs
//! nothing until a word is that long.
//!
//! A first-order variable is the first 1 on its track. Until that is read, an atom accepts as if it lay far ahead.

use crate::logic::Atom;

/// The state before the Boolean letter. The next is 0: nothing seen yet, or position 0.
pub const START: u64 = u64::MAX;

/// The derivative of an atom by one letter.
#[derive(Clone, Copy)]
pub enum Step {
    /// The constant formula: no later letter matters.
    Settled(bool),
    /// The same atom in this state.
    To(u64),
}

/// The derivative by a letter with these bits on the first and the second argument.
pub fn step(atom: &Atom, state: u64, [first, second]: [bool; 2]) -> Step {
    use Step::{Settled, To};
    match atom {
        Atom::Boolean => Settled(first),
        Atom::Tree(_) => unreachable!("derivatives are over words"),
        _ if state == START => To(0),
        Atom::NonEmpty if first => Settled(true),
        Atom::Subset if first && !second => Settled(false),
        Atom::Same if first != second => Settled(false),
        Atom::Full if !first => Settled(false),
        Atom::NonEmpty | Atom::Subset | Atom::Same | Atom::Full => To(0),

        // These count from position 0.
        Atom::Reaches { position } if state == *position => Settled(true),
        Atom::Reaches { .. } => To(state + 1),
        Atom::Among { bounds } if first => Settled(bounds.partition_point(|&bound| bound <= state) % 2 == 1),
        Atom::Among { bounds } if Some(&(state + 1)) >= bounds.last() => Settled(false),
        Atom::Among { .. } => To(state + 1),
        Atom::Pattern { ones, zeros } if (if first { zeros } else { ones }).binary_search(&state).is_ok() => {
            Settled(false)
        }
        Atom::Pattern { ones, zeros } if Some(&state) >= ones.last().max(zeros.last()) => Settled(true),
        Atom::Pattern { .. } => To(state + 1),

        // These count from the first argument's position.
        Atom::Before { .. } if second => Settled(false),
        Atom::Apart { gap } if second => Settled(state == *gap && (first || state > 0)),
        _ if state == 0 && !first => To(0),
        Atom::Before { gap } if state + 1 == *gap => Settled(true),
        Atom::Apart { gap } if state == *gap => Settled(false),
        Atom::Member { offset } if state == *offset => Settled(second),
        Atom::Fits { offset } if state == *offset => Settled(true),
        Atom::Before { .. } | Atom::Apart { .. } | Atom::Member { .. } | Atom::Fits { .. } => To(state + 1),
        Atom::Linear(_) | Atom::Table(_) => unreachable!("these are bases of their own kinds"),
    }
}

/// Whether the atom holds if the word ends in this state.
pub fn accepts(atom: &Atom, state: u64) -> bool {
    match atom {
        Atom::Subset | Atom::Same | Atom::Full => true,
        Atom::Pattern { ones, .. } => ones.last() < Some(&state),
        Atom::Before { .. } => state > 0,
        Atom::Apart { gap } => *gap == 0,
        _ => false,
    }
}
