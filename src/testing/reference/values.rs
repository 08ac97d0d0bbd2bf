//! The three values, and the connectives on machines that give them.

pub type Track = u16;
/// Accept, reject, or `None` for don't-care.
pub type Truth = Option<bool>;

/// What a construction unwinds with when it outgrows the reference solver.
pub struct TooLarge;

pub trait Connectives: Clone {
    /// Runs both machines side by side.
    fn product(&self, other: &Self, value: impl Fn(Truth, Truth) -> Truth) -> Self;

    fn mapped(&self, value: impl Fn(Truth) -> Truth) -> Self;

    /// The best value for any content of the track: accept, else reject, else don't-care. The track may go on past the
    /// input's end, where all others are zero.
    fn exists(&self, track: Track) -> Self;

    fn not(&self) -> Self {
        self.mapped(|value| Some(!value?))
    }

    fn and(&self, other: &Self) -> Self {
        self.product(other, |a, b| Some(a? & b?))
    }

    fn or(&self, other: &Self) -> Self {
        self.product(other, |a, b| Some(a? | b?))
    }

    fn iff(&self, other: &Self) -> Self {
        self.product(other, |a, b| Some(a? == b?))
    }

    fn restricted(&self) -> Self {
        self.mapped(|value| value.filter(|&value| value))
    }
}
