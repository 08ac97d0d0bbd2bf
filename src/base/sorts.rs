//! The sorts that every layer shares: what a variable ranges over, and what a state says of an input.

/// The sort of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Order {
    /// `var0`: read from the first letter.
    Boolean,
    /// `var1`: the least position on its track.
    First,
    /// `var2`: the positions on its track.
    Second,
    /// SMT-LIB's `Int`: the first letter holds its sign, and the others the bits of `x`, or of `-1 - x` if it is
    /// negative, lowest first.
    Integer,
}

impl Order {
    /// The digit of MONA's `var0`, `var1` and `var2`. An integer counts as the set of its bits.
    pub(crate) fn number(self) -> u8 {
        self.min(Order::Second) as u8
    }
}

/// A free variable, which owns one track.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Track {
    /// The variable's name.
    pub name: String,
    /// The variable's sort.
    pub order: Order,
}

/// What a state says of the inputs that end in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    /// The formula is false.
    Reject,
    /// The formula is true.
    Accept,
    /// A restriction fails.
    DontCare,
}

impl Mark {
    pub(crate) fn of(accepts: bool) -> Mark {
        if accepts { Mark::Accept } else { Mark::Reject }
    }
}
