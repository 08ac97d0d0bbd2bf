//! From goals to the arena: whatever is tabulated becomes a base formula, and the rest stays a formula.

use rustc_hash::FxHashMap;

use super::goal::{Form, GoalId, Goals, Part};
use super::view::View;
use crate::base::limits::{Stop, deeper};
use crate::derivative::{Arena, BOUND, Id};
use crate::logic::{Block, Vars};

struct Embedder<'a> {
    goals: &'a Goals,
    arena: &'a mut Arena,
    in_factors: bool,
    known: FxHashMap<(GoalId, Vars), Id>,
}

impl Goals {
    /// The conjunction of the parts, before the Boolean letter. An open `prefix` has no derivatives, and counts as
    /// running out of budget. With `in_factors`, products that grew stand as their factors.
    pub fn embed(&self, parts: &[Part], in_factors: bool, arena: &mut Arena) -> Result<Id, Stop> {
        let tracks: Vars =
            (0..parts.iter().flat_map(|part| part.vars.last()).max().map_or(0, |last| last + 1)).collect();
        Embedder { goals: self, arena, in_factors, known: FxHashMap::default() }.conjunction(parts, &[], &tracks)
    }
}

impl Embedder<'_> {
    /// `tracks` gives the arena's track for each variable of the part's user.
    fn part(&mut self, part: &Part, tracks: &[u32]) -> Result<Id, Stop> {
        let key = (part.goal, select(&part.vars, tracks));
        let id = match self.known.get(&key) {
            Some(&known) => known,
            None => {
                self.arena.work(4 + key.1.len() / 8)?;
                self.arena.charge(64 + 8 * key.1.len());
                let id = deeper(|| self.goal(part.goal, &key.1))?;
                self.known.insert(key, id);
                id
            }
        };
        Ok(id.negated_if(part.negated))
    }

    fn goal(&mut self, goal: GoalId, tracks: &[u32]) -> Result<Id, Stop> {
        Ok(match &self.goals[goal].form {
            Form::Done(view) => self.view(view, tracks),
            Form::And { open, tables } => self.conjunction(open, tables, tracks)?,
            Form::Iff([left, right]) => {
                let (left, right) = (self.part(left, tracks)?, self.part(right, tracks)?);
                self.arena.iff(left, right)?
            }
            Form::Exists(block, body) => {
                let body = self.part(body, &(0..block.slots.len() as u32).collect::<Vars>())?;
                self.arena.quantify(inside(block, tracks), block.reach, body)
            }
            Form::Projection(block, view) => self.view(view, &inside(block, tracks)),
            Form::Atom(atom, arguments) => self.arena.atom(atom, select(arguments, tracks)),
            Form::Prefix(_) | Form::Verdict(_) | Form::Unused => return Err(Stop::Budget),
        })
    }

    fn view(&mut self, view: &View, tracks: &[u32]) -> Id {
        match (view.constant(), &view.table.factors) {
            (Some(value), _) => Id::constant(value),
            (None, Some(factors)) if self.in_factors => {
                let tracks = select(&view.vars, tracks);
                let factors = factors.each_ref().map(|factor| self.view(factor, &tracks));
                self.arena.conjunction(factors).negated_if(view.negated)
            }
            _ => self.arena.table(view.table.table.clone(), select(&view.vars, tracks)).negated_if(view.negated),
        }
    }

    fn conjunction(&mut self, open: &[Part], tables: &[View], tracks: &[u32]) -> Result<Id, Stop> {
        let mut operands: Vec<_> = tables.iter().map(|view| self.view(view, tracks)).collect();
        for part in open {
            operands.push(self.part(part, tracks)?);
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
