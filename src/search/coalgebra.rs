//! What the bisimulation loop needs to know of a machine. Formulas, tables and regular expressions all provide it.

/// A deterministic machine, given by the outputs of its states (the thesis's `o`) and their derivatives (its `d`).
pub trait Coalgebra {
    /// The search indexes a vector by the numbers of states, so they should be handed out without wide gaps.
    type State: Copy + Into<u32>;
    /// A letter, or enough to recover one afterwards.
    type Letter: Copy;
    /// What a state says of a word: whether it accepts it, or one of MONA's three marks.
    type Output: PartialEq;
    /// Why a step can fail.
    type Stop;

    /// What the state says of the empty word.
    fn output(&mut self, state: Self::State) -> Result<Self::Output, Self::Stop>;

    /// Appends the pairs that one letter leads to, each with its least letter, in the order of those letters.
    /// A pair that an earlier call gave may be left out, and so may the part of a pair that earlier pairs cover.
    /// `held` is the memory that the search holds, in bytes.
    fn derivatives(&mut self, pair: Pair<Self>, held: usize, out: &mut Vec<Step<Self>>) -> Result<(), Self::Stop>;
}

pub type Pair<C> = [<C as Coalgebra>::State; 2];
pub type Step<C> = (<C as Coalgebra>::Letter, Pair<C>);
