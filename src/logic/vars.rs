//! Variables, and sorted lists of them.

use smallvec::SmallVec;

/// A variable. Its number is its place in the order of tracks.
pub type Var = u32;
pub type Vars = SmallVec<[Var; 4]>;

/// The sorted union of variable lists.
pub fn union<'a>(lists: impl IntoIterator<Item = &'a Vars>) -> Vars {
    let mut all = SmallVec::<[Var; 64]>::new();
    lists.into_iter().for_each(|list| all.extend_from_slice(list));
    all.sort_unstable();
    all.dedup();
    Vars::from_slice(&all)
}

/// The place of `var` in a sorted list that holds it.
pub fn rank(vars: &[Var], var: Var) -> Var {
    vars.partition_point(|&other| other < var) as Var
}
