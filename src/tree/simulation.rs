//! Upward simulation: which states of a quantifier's body make others superfluous in a set.
//!
//! A state is *below* another if, beside any sibling and under any free label, each state that it can lead to is below
//! one that the other can lead to. Then every tree around it that has an accepting run has one with the other too.
//! A void counts as both, since a free track is to blame for it, and so the answer does not matter.
//!
//! The relation is kept for rows and columns, and is refined from the full one until it holds. That can be paused.

use rustc_hash::FxHashMap;

use super::construction::Layout;
use super::table::{ACCEPT, Matrix, REJECT, Space, Table, VOID, is_sink, leaf};
use crate::base::limits::{Meter, Stop, bytes_of, deeper, deeper_at};
use crate::base::tuning::tree::CELLS_PER_UNIT;
use crate::bdd::{Edge, Node, PairMap};

/// For each class, the others that it is below, as bits.
struct Relation {
    words_per_class: usize,
    words: Vec<u64>,
}

impl Relation {
    /// Relates the lines that are void in the same places. Others hold different variables, and never share a set.
    fn of_like_lines(matrix: &Matrix) -> Relation {
        let mut groups = FxHashMap::<Vec<u32>, Vec<usize>>::default();
        for line in 0..matrix.lines() {
            groups.entry(matrix.line(line as u32).iter().map(|cell| cell.0).collect()).or_default().push(line);
        }
        let words_per_class = matrix.lines().div_ceil(64);
        let mut words = vec![0; words_per_class * matrix.lines()];
        for group in groups.values() {
            let mut members = vec![0; words_per_class];
            group.iter().for_each(|&line| members[line / 64] |= 1 << (line % 64));
            group.iter().for_each(|&line| words[line * words_per_class..][..words_per_class].copy_from_slice(&members));
        }
        Relation { words_per_class, words }
    }

    #[inline]
    fn holds(&self, lower: u32, upper: u32) -> bool {
        self.words[lower as usize * self.words_per_class + upper as usize / 64] >> (upper % 64) & 1 == 1
    }

    fn remove(&mut self, lower: u32, upper: u32) {
        self.words[lower as usize * self.words_per_class + upper as usize / 64] &= !(1 << (upper % 64));
    }
}

/// The relation, with spaces named by their index in the body.
pub struct Simulation {
    classes: Vec<[Relation; 2]>,
    /// For each space, the spaces and sides that have it as a child.
    uses: Vec<Vec<(usize, usize)>>,
}

impl Simulation {
    #[inline]
    pub fn has_class_below(&self, at: usize, side: usize, lower: u32, upper: u32) -> bool {
        self.classes[at][side].holds(lower, upper)
    }

    #[inline]
    pub fn has_state_below(&self, body: &Table, at: usize, lower: u32, upper: u32) -> bool {
        self.uses[at].iter().all(|&(parent, side)| {
            let classes = &body.spaces[parent].classes[side];
            self.has_class_below(parent, side, classes[lower as usize], classes[upper as usize])
        })
    }

    pub fn bytes(&self) -> usize {
        self.classes.iter().flatten().map(|relation| bytes_of(&relation.words)).sum()
    }
}

/// Drops each member that is below another one that is still there. Gives the number of comparisons, roughly.
pub fn keep_maximal(members: &mut Vec<u32>, is_below: impl Fn(u32, u32) -> bool) -> usize {
    // Of two members that are below each other, the same one must stay in every set.
    members.sort_unstable();
    let (mut kept, mut comparisons) = (Vec::with_capacity(members.len()), 0);
    for &member in members.iter() {
        comparisons += kept.len();
        if !kept.iter().any(|&other| is_below(member, other)) {
            kept.retain(|&other| !is_below(other, member));
            kept.push(member);
        }
    }
    *members = kept;
    comparisons
}

/// The search for a [`Simulation`].
pub struct Refinement {
    pub relation: Simulation,
    columns: Vec<Matrix>,
    children: Vec<[Option<usize>; 2]>,
    pending: Vec<usize>,
    is_pending: Vec<bool>,
    /// The space, the side and the class that are to be checked next.
    cursor: Option<(usize, usize, u32)>,
    /// Whether one diagram of that space is below another.
    memo: PairMap,
}

impl Refinement {
    /// What [`Refinement::new`] costs, and a glance at each pair of lines.
    pub fn first_work(body: &Table) -> u64 {
        let pairs = |space: &Space| space.class_count(0).pow(2) + space.class_count(1).pow(2);
        body.spaces.iter().map(|space| (space.size() + pairs(space) / 64) as u64).sum()
    }

    pub fn new(body: &Table, layout: &Layout) -> Refinement {
        let columns: Vec<_> = body.spaces.iter().map(|space| space.rows.transposed()).collect();
        let relations = |(space, columns): (&Space, _)| [&space.rows, columns].map(Relation::of_like_lines);
        let mut uses = vec![Vec::new(); body.spaces.len()];
        for (parent, children) in layout.children.iter().enumerate() {
            (0..2).for_each(|side| children[side].into_iter().for_each(|child| uses[child].push((parent, side))));
        }
        Refinement {
            relation: Simulation { classes: body.spaces.iter().zip(&columns).map(relations).collect(), uses },
            columns,
            children: layout.children.clone(),
            pending: (0..body.spaces.len()).rev().collect(),
            is_pending: vec![true; body.spaces.len()],
            cursor: None,
            memo: PairMap::default(),
        }
    }

    /// Goes on until the meter has spent `until`, and says whether the relation holds now.
    pub fn run(&mut self, body: &Table, is_bound: &[bool], until: u64, meter: &mut Meter) -> Result<bool, Stop> {
        while meter.spent() < until {
            self.cursor = match self.cursor {
                None => {
                    let Some(at) = self.pending.pop() else { return Ok(true) };
                    self.is_pending[at] = false;
                    self.memo = PairMap::default();
                    Some((at, 0, 0))
                }
                Some((at, side, class)) if (class as usize) < body.spaces[at].class_count(side) => {
                    let work = deeper(|| self.check(body, is_bound, at, side, class));
                    self.cursor = Some((at, side, class + 1));
                    meter.tick(work)?;
                    continue;
                }
                Some((at, side, _)) => (side == 0).then_some((at, 1, 0)),
            };
        }
        Ok(false)
    }

    /// Takes a class from below those that it is not below by the relation so far, and gives the work done.
    fn check(&mut self, body: &Table, is_bound: &[bool], at: usize, side: usize, lower: u32) -> usize {
        let matrix = [&body.spaces[at].rows, &self.columns[at]][side];
        let (mut cells, mut work) = (matrix.lines() / 8, 1);
        for upper in (0..matrix.lines() as u32).filter(|&upper| upper != lower) {
            if !self.relation.has_class_below(at, side, lower, upper) {
                continue;
            }
            let mut game = Game { body, at, is_bound, relation: &self.relation, memo: &mut self.memo, work: &mut work };
            let mut pairs = matrix.line(lower).iter().zip(matrix.line(upper)).inspect(|_| cells += 1);
            if !pairs.all(|(lower, upper)| game.is_below(lower.1, upper.1)) {
                self.relation.classes[at][side].remove(lower, upper);
                if let Some(child) = self.children[at][side].filter(|&child| !self.is_pending[child]) {
                    self.is_pending[child] = true;
                    self.pending.push(child);
                }
            }
        }
        work + cells / (2 * CELLS_PER_UNIT)
    }

    pub fn bytes(&self) -> usize {
        self.relation.bytes() + self.memo.bytes() + self.columns.iter().map(Matrix::bytes).sum::<usize>()
    }
}

/// The comparison of two diagrams of one space. The upper one may answer a bound bit with another.
struct Game<'a> {
    body: &'a Table,
    at: usize,
    is_bound: &'a [bool],
    relation: &'a Simulation,
    memo: &'a mut PairMap,
    work: &'a mut usize,
}

impl Game<'_> {
    #[inline]
    fn is_below(&mut self, lower: Edge, upper: Edge) -> bool {
        if lower == upper || [leaf(REJECT), leaf(VOID)].contains(&lower) || [leaf(ACCEPT), leaf(VOID)].contains(&upper)
        {
            return true;
        }
        if lower.is_leaf() && upper.is_leaf() {
            let (lower, upper) = (lower.index() as u32, upper.index() as u32);
            return !is_sink(lower)
                && !is_sink(upper)
                && self.relation.has_state_below(self.body, self.at, lower, upper);
        }
        self.memo.get(lower.0, upper.0).map_or_else(|| self.play(lower, upper), |known| known == 1)
    }

    fn play(&mut self, lower: Edge, upper: Edge) -> bool {
        let nodes = &self.body.spaces[self.at].nodes;
        let top =
            |edge: Edge| nodes.get(edge.0 as usize).copied().unwrap_or(Node { track: u32::MAX, low: edge, high: edge });
        let track = top(lower).track.min(top(upper).track);
        let branches = |edge: Edge| if top(edge).track == track { [top(edge).low, top(edge).high] } else { [edge; 2] };
        let (lowers, uppers, is_bound) = (branches(lower), branches(upper), self.is_bound[track as usize]);
        let mut has_answer = |bit: usize| {
            self.is_below(lowers[bit], uppers[bit]) || is_bound && self.is_below(lowers[bit], uppers[1 - bit])
        };
        let both = || has_answer(0) && has_answer(1);
        let holds = deeper_at(track, both);
        self.memo.insert(lower.0, upper.0, u32::from(holds));
        *self.work += 1;
        holds
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn maximal(mut members: Vec<u32>, is_below: impl Fn(u32, u32) -> bool) -> Vec<u32> {
        keep_maximal(&mut members, is_below);
        members
    }

    #[test]
    fn only_maximal_members_stay() {
        assert_eq!(maximal(vec![12, 2, 5, 3, 7, 10], |lower, upper| upper.is_multiple_of(lower)), [7, 10, 12]);
    }

    #[test]
    fn the_same_one_of_two_equivalent_members_stays_in_any_order() {
        for members in [vec![4, 5, 9], vec![9, 5, 4]] {
            assert_eq!(maximal(members, |lower, upper| lower / 2 == upper / 2), [4, 9]);
        }
    }

    /// Voids make the relation circular at times. Then one member must still be left to speak for the others.
    #[test]
    fn a_circle_does_not_empty_a_set() {
        assert_eq!(maximal(vec![0, 1, 2], |lower, upper| (lower + 1) % 3 == upper).len(), 1);
    }
}
