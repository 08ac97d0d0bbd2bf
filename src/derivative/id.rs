//! The name of a formula, or of a diagram with formulas as leaves.

use std::ops::Not;

/// A node of one arena, with a sign in the lowest bit. So negation costs nothing, and `~~φ` is `φ`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(u32);

impl Id {
    /// No formula: the blank entry of a memo.
    pub const NONE: Id = Id(0);
    pub const TRUE: Id = Id(2);
    pub const FALSE: Id = Id(3);

    pub fn constant(value: bool) -> Id {
        Id::TRUE.negated_if(!value)
    }

    #[inline]
    pub fn of_node(index: usize) -> Id {
        Id((index as u32) << 1)
    }

    /// The node, whatever the sign.
    #[inline]
    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn negated_if(self, negate: bool) -> Id {
        Id(self.0 ^ u32::from(negate))
    }

    #[inline]
    pub fn without_sign(self) -> Id {
        Id(self.0 & !1)
    }

    pub fn is_constant(self) -> bool {
        self.index() == 1
    }
}

impl Not for Id {
    type Output = Id;

    #[inline]
    fn not(self) -> Id {
        Id(self.0 ^ 1)
    }
}

impl From<u32> for Id {
    #[inline]
    fn from(number: u32) -> Id {
        Id(number)
    }
}

impl From<Id> for u32 {
    #[inline]
    fn from(id: Id) -> u32 {
        id.0
    }
}
