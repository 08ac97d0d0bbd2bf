//! What a formula contains, as far as it decides which rules apply to it.

/// What occurs anywhere in a formula.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Traits {
    /// `prefix` or `import`. Padding may change the answer, so the laws of quantifiers do not hold.
    pub padding_sensitive: bool,
    /// Something that depends on where the word ends.
    pub reads_length: bool,
    /// An unbounded quantifier.
    pub futurizes: bool,
    /// Any quantifier.
    pub quantifies: bool,
    /// A sequence, a marked restriction or an assumption.
    pub written: bool,
    /// An assumption.
    pub assumes: bool,
}

impl Traits {
    pub(super) fn or(self, other: Traits) -> Traits {
        Traits {
            padding_sensitive: self.padding_sensitive | other.padding_sensitive,
            reads_length: self.reads_length | other.reads_length,
            futurizes: self.futurizes | other.futurizes,
            quantifies: self.quantifies | other.quantifies,
            written: self.written | other.written,
            assumes: self.assumes | other.assumes,
        }
    }
}
