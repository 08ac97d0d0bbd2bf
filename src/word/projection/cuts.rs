//! The diagrams of an [`Nfa`], cut at each track: the form in which matrices of bits can follow them.

use super::nfa::{Nfa, STATE, UNION};
use crate::base::limits::bytes_of;

/// The diagrams that test no track before this one.
pub struct Cut {
    pub track: u32,
    /// For each diagram, where its children are in the next cut.
    pub children: Vec<[u32; 2]>,
}

pub struct Cuts {
    /// The first has the states' rows. There is at least one.
    pub inner: Vec<Cut>,
    /// The slots below the last cut.
    pub leaves: Vec<u32>,
}

impl Cuts {
    /// `None` if the cuts together `cost` more than the `allowance`, by their widths.
    pub fn new(nfa: &Nfa, mut allowance: usize, cost: impl Fn(usize) -> usize) -> Option<Cuts> {
        let mut cuts = Cuts { inner: Vec::new(), leaves: nfa.rows.clone() };
        let mut places = vec![0; nfa.slots.len()];
        loop {
            allowance = allowance.checked_sub(cost(cuts.leaves.len()))?;
            let track = cuts.leaves.iter().map(|&slot| nfa.slots[slot as usize].track).min().unwrap_or(STATE);
            if track >= UNION {
                break;
            }
            let mut next = Vec::new();
            let mut place = |slot: u32| {
                if next.get(places[slot as usize] as usize) != Some(&slot) {
                    places[slot as usize] = next.len() as u32;
                    next.push(slot);
                }
                places[slot as usize]
            };
            let children = |&slot: &u32| match &nfa.slots[slot as usize] {
                node if node.track == track => [place(node.children[0]), place(node.children[1])],
                _ => [place(slot); 2],
            };
            cuts.inner.push(Cut { track, children: cuts.leaves.iter().map(children).collect() });
            cuts.leaves = next;
        }
        if cuts.inner.is_empty() {
            cuts.add_idle_cut(nfa);
        }
        Some(cuts)
    }

    /// Puts a cut in front in which both children of each diagram are that diagram.
    pub fn add_idle_cut(&mut self, nfa: &Nfa) {
        self.inner.insert(0, Cut { track: 0, children: (0..nfa.states() as u32).map(|state| [state; 2]).collect() });
    }

    pub fn widest(&self) -> usize {
        self.inner.iter().map(|cut| cut.children.len()).fold(self.leaves.len(), usize::max)
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.leaves) + self.inner.iter().map(|cut| bytes_of(&cut.children)).sum::<usize>()
    }
}
