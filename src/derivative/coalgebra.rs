//! Formulas as a [`Coalgebra`]: least words and equivalence, without a table.
//!
//! Against `false`, the search also works up to congruence: a disjunct that a lesser word has reached is dropped from
//! every later state. So a quantifier near the root costs the size of its body, and no subset construction.

use rustc_hash::FxHashSet;

use super::accepts::accepts;
use super::arena::Arena;
use super::connectives::{and, verdict};
use super::id::Id;
use super::left::left;
use super::nodes::Syntax;
use crate::base::limits::Stop;
use crate::base::sorts::Mark;
use crate::bdd::{PairMap, Walk, least_path};
use crate::search::{Coalgebra, Sparse, Step, bisimulate};

/// The least word of one letter or more that the formula accepts.
pub fn least_word(arena: &mut Arena, formula: Id) -> Result<Option<Sparse>, Stop> {
    let sides = sides(arena, formula)?;
    search(arena, sides)
}

/// The least word of one letter or more that `context` accepts, and that two sides give different marks. Each side is
/// where it is defined and where it is true.
pub fn least_difference(arena: &mut Arena, context: Id, sides: [[Id; 2]; 2]) -> Result<Option<Sparse>, Stop> {
    let [first, second] = sides.map(|[defined, truth]| {
        // Outside the context, both sides reject.
        let (defined, truth) = (arena.disjunction([!context, defined]), arena.conjunction([context, truth]));
        verdict(arena, defined, truth)
    });
    search(arena, [first?, second?])
}

fn search(arena: &mut Arena, sides: [Id; 2]) -> Result<Option<Sparse>, Stop> {
    let start = sides.map(|side| arena.formulas.start(side));
    let mut machine =
        Derivatives { arena, walk: Walk::default(), walked: PairMap::default(), reached: PairMap::default() };
    let Some(paths) = bisimulate(&mut machine, start)? else { return Ok(None) };
    let mut word = Sparse { letters: paths.len(), ones: Vec::new() };
    for (index, Path { diagrams, leaves }) in paths.into_iter().enumerate() {
        let mut seen = FxHashSet::default();
        let mut report = |track, bit: bool| word.ones.extend(bit.then_some((index, track)));
        least_path(arena, diagrams, leaves, &mut |pair| seen.insert(pair), &mut report);
    }
    Ok(Some(word))
}

/// Two formulas that differ on just the words that this one accepts. For `c & ~(a <=> b)` they are `c & a` and `c & b`,
/// which a bisimulation can relate with far fewer pairs than their product has states.
fn sides(arena: &mut Arena, formula: Id) -> Result<[Id; 2], Stop> {
    let mut conjuncts = arena.formulas.conjuncts(formula);
    let sides = conjuncts.iter().enumerate().find_map(|(at, &id)| match arena.formulas.syntax(id) {
        Syntax::Iff(first, second) => Some((at, first, second.negated_if(!id.is_negated()))),
        _ => None,
    });
    let Some((at, first, second)) = sides else { return Ok([formula, Id::FALSE]) };
    conjuncts.swap_remove(at);
    let context = arena.conjunction(conjuncts);
    Ok([and(arena, context, first)?, and(arena, context, second)?])
}

struct Derivatives<'a> {
    arena: &'a mut Arena,
    walk: Walk<Id>,
    /// The pairs of diagrams that were walked.
    walked: PairMap,
    /// The disjuncts that were reached, each paired with the conjunction around it.
    reached: PairMap,
}

/// Stands for the least letter that leads the diagrams to the leaves. Only the letters of the result are spelled out.
#[derive(Clone, Copy)]
struct Path {
    diagrams: [Id; 2],
    leaves: [Id; 2],
}

impl Coalgebra for Derivatives<'_> {
    type State = Id;
    type Letter = Path;
    type Output = Mark;
    type Stop = Stop;

    fn output(&mut self, state: Id) -> Result<Mark, Stop> {
        Ok(match self.arena.formulas.syntax(state) {
            Syntax::Verdict { defined, .. } if !accepts(self.arena, defined)? => Mark::DontCare,
            Syntax::Verdict { truth, .. } => Mark::of(accepts(self.arena, truth)?),
            _ => Mark::of(accepts(self.arena, state)?),
        })
    }

    fn derivatives(&mut self, pair: [Id; 2], held: usize, out: &mut Vec<Step<Self>>) -> Result<(), Stop> {
        self.arena.hold(held + self.walked.bytes() + self.reached.bytes());
        let diagrams = [left(self.arena, pair[0])?, left(self.arena, pair[1])?];
        self.walk.start(diagrams);
        loop {
            let mut visited = 0;
            let leaves = self.walk.next(self.arena, |pair| {
                let is_new = pair[0] != pair[1] && insert(&mut self.walked, pair);
                visited += usize::from(is_new);
                is_new
            });
            self.arena.work(2 * visited)?;
            let Some(leaves) = leaves else { return Ok(()) };
            let next = if leaves[1] == Id::FALSE { [self.unreached(leaves[0])?, Id::FALSE] } else { leaves };
            out.push((Path { diagrams, leaves }, next));
        }
    }
}

impl Derivatives<'_> {
    /// The state without those disjuncts of its widest disjunction that were reached before in the same context.
    fn unreached(&mut self, state: Id) -> Result<Id, Stop> {
        let mut conjuncts = self.arena.formulas.conjuncts(state);
        let width = |&id: &Id| match self.arena.formulas.syntax(id) {
            Syntax::And(members) => members.len(),
            _ => 1,
        };
        let widest = (0..conjuncts.len()).max_by_key(|&at| width(&conjuncts[at])).unwrap_or(0);
        let cases = self.arena.formulas.disjuncts(conjuncts.swap_remove(widest));
        self.arena.work(2 + (conjuncts.len() + cases.len()) / 2)?;
        let context = self.arena.conjunction(conjuncts);
        let fresh =
            self.arena.disjunction(cases.into_iter().filter(|&case| insert(&mut self.reached, [context, case])));
        and(self.arena, context, fresh)
    }
}

/// Adds a pair to a map that serves as a set, and says whether it was new.
#[inline]
fn insert(set: &mut PairMap, [first, second]: [Id; 2]) -> bool {
    let is_new = set.get(first.into(), second.into()).is_none();
    if is_new {
        set.insert(first.into(), second.into(), 0);
    }
    is_new
}
