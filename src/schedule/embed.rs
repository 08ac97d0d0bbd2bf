//! From goals to the arena: whatever is tabulated becomes a base formula, and the rest stays a formula.

use rustc_hash::FxHashMap;

use super::goal::{GoalId, Goals, Plan, Use};
use super::view::View;
use crate::base::limits::{Stop, deeper};
use crate::derivative::{Arena, BOUND, Id};
use crate::logic::{Block, Vars};
use crate::word::Table;

struct Embedder<'a> {
    goals: &'a Goals<Table>,
    arena: &'a mut Arena,
    in_factors: bool,
    known: FxHashMap<(GoalId, Vars), Id>,
}

/// The conjunction of goals, before the Boolean letter. An open `prefix` has no derivatives, and counts as running out
/// of budget. With `in_factors`, products that grew stand as their factors.
pub fn embed(goals: &Goals<Table>, conjuncts: &[Use], in_factors: bool, arena: &mut Arena) -> Result<Id, Stop> {
    let operands = embed_each(goals, conjuncts, in_factors, arena)?;
    Ok(arena.conjunction(operands))
}

/// A formula for each goal. What they have in common gets one id.
pub fn embed_each(goals: &Goals<Table>, uses: &[Use], in_factors: bool, arena: &mut Arena) -> Result<Vec<Id>, Stop> {
    let tracks: Vars = (0..uses.iter().flat_map(|used| used.vars.last()).max().map_or(0, |last| last + 1)).collect();
    let mut embedder = Embedder { goals, arena, in_factors, known: FxHashMap::default() };
    uses.iter().map(|used| embedder.operand(used, &tracks)).collect()
}

impl Embedder<'_> {
    /// `tracks` gives the arena's track for each variable of the goal's user.
    fn operand(&mut self, used: &Use, tracks: &[u32]) -> Result<Id, Stop> {
        let key = (used.goal, select(&used.vars, tracks));
        let id = match self.known.get(&key) {
            Some(&known) => known,
            None => {
                self.arena.work(4 + key.1.len() / 8)?;
                self.arena.charge(64 + 8 * key.1.len());
                let id = deeper(|| self.goal(used.goal, &key.1))?;
                self.known.insert(key, id);
                id
            }
        };
        Ok(id.negated_if(used.negated))
    }

    fn goal(&mut self, goal: GoalId, tracks: &[u32]) -> Result<Id, Stop> {
        Ok(match &self.goals[goal].plan {
            Plan::Done(view) => self.view(view, tracks),
            plan @ Plan::And { pool, .. } => self.conjunction(plan.operands(), pool.views(), tracks)?,
            Plan::Sequence { product, rest } => self.conjunction(rest.iter(), product.iter(), tracks)?,
            Plan::Product(factors) => self.conjunction([].iter(), factors.iter(), tracks)?,
            Plan::Iff([left, right]) => {
                let (left, right) = (self.operand(left, tracks)?, self.operand(right, tracks)?);
                self.arena.iff(left, right)?
            }
            Plan::Exists(block, body) => {
                let body = self.operand(body, &(0..block.slots.len() as u32).collect::<Vars>())?;
                self.arena.quantify(inside(block, tracks), block.reach, body)
            }
            // Never in factors, each of which would choose the bound bits for itself.
            Plan::Projection(block, view) => self.table(view, &inside(block, tracks)),
            Plan::Atom(atom, arguments) => self.arena.atom(atom, select(arguments, tracks)),
            Plan::Prefix(_) | Plan::Verdict(_) | Plan::Unused => return Err(Stop::Budget),
        })
    }

    fn view(&mut self, view: &View<Table>, tracks: &[u32]) -> Id {
        let Some(factors) = view.table.factors.as_ref().filter(|_| self.in_factors) else {
            return self.table(view, tracks);
        };
        let tracks = select(&view.vars, tracks);
        let factors = factors.each_ref().map(|factor| self.view(factor, &tracks));
        self.arena.conjunction(factors).negated_if(view.negated)
    }

    fn table(&mut self, view: &View<Table>, tracks: &[u32]) -> Id {
        match view.constant() {
            Some(value) => Id::constant(value),
            None => self.arena.table(view.table.shared.clone(), select(&view.vars, tracks)).negated_if(view.negated),
        }
    }

    fn conjunction<'g>(
        &mut self,
        open: impl Iterator<Item = &'g Use>,
        tables: impl Iterator<Item = &'g View<Table>>,
        tracks: &[u32],
    ) -> Result<Id, Stop> {
        let mut operands: Vec<_> = tables.map(|view| self.view(view, tracks)).collect();
        for used in open {
            operands.push(self.operand(used, tracks)?);
        }
        Ok(self.arena.conjunction(operands))
    }
}

fn select(vars: &[u32], tracks: &[u32]) -> Vars {
    vars.iter().map(|&var| tracks[var as usize]).collect()
}

/// The track outside for each variable of a block's body.
fn inside(block: &Block, tracks: &[u32]) -> Vars {
    let mut free = tracks.iter().copied();
    block.slots.iter().filter_map(|slot| if slot.is_some() { Some(BOUND) } else { free.next() }).collect()
}
