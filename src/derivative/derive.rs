//! Left derivatives, computed symbolically: the derivative of a state by all letters at once is one diagram.

use std::sync::Arc;

use super::arena::{Arena, Form, Id};
use super::atoms;
use super::linear::Constraint;
use crate::base::limits::{Stop, deeper};
use crate::base::sorts::Mark;
use crate::bdd::Edge;
use crate::logic::{Atom, Reach, Vars};
use crate::word::Table;

/// In place of a track: a variable that is quantified here.
pub const BOUND: u32 = u32::MAX;

/// A family of base formulas, one for each of its states.
pub enum Base {
    Atom(Atom, Vars),
    Linear(Constraint),
    Table(Instance),
}

/// A table on given tracks. With [`BOUND`] tracks, a state stands for the table's state under that quantifier, and the
/// table must be futurized already.
pub struct Instance {
    pub table: Arc<Table>,
    tracks: Vars,
    ordered: bool,
    /// The id of each node and each state that was needed so far, or zero.
    nodes: Vec<u32>,
    states: Vec<u32>,
}

/// A quantifier block.
pub struct Scope {
    /// For each track of the body, the track outside or [`BOUND`].
    pub tracks: Vars,
    pub reach: Reach,
}

impl Arena {
    /// The start state of a table.
    pub fn table(&mut self, table: Arc<Table>, tracks: Vars) -> Id {
        let ordered = tracks.iter().filter(|&&track| track != BOUND).is_sorted_by(|a, b| a < b);
        let (nodes, states) = (vec![0; table.nodes.len()], vec![0; table.states()]);
        self.base_bytes += 4 * table.size();
        self.bases.push(Base::Table(Instance { table, tracks, ordered, nodes, states }));
        self.new_base(self.bases.len() - 1, 0)
    }

    /// The start state of an atom with its arguments on these tracks.
    pub fn atom(&mut self, atom: &Atom, tracks: Vars) -> Id {
        match atom {
            Atom::Linear(linear) => self.linear(linear, &tracks),
            Atom::Table(table) => self.table(table.clone(), tracks),
            _ => {
                self.bases.push(Base::Atom(atom.clone(), tracks));
                self.base(self.bases.len() - 1, atoms::START)
            }
        }
    }

    /// An existential block. `tracks` gives, for each track of the body, the track outside or [`BOUND`].
    pub fn quantify(&mut self, tracks: Vars, reach: Reach, body: Id) -> Id {
        self.scopes.push(Scope { tracks, reach });
        self.exists(self.scopes.len() - 1, body)
    }

    pub fn derive(&mut self, state: Id) -> Result<Id, Stop> {
        let mut derivative = self.derivatives[state.index()];
        if derivative == Id::NONE {
            self.work(2)?;
            derivative = deeper(|| self.derive_form(self.form(state)))?;
            self.derivatives[state.index()] = derivative;
        }
        Ok(derivative.negated_if(state.is_negated()))
    }

    fn derive_form(&mut self, form: Form) -> Result<Id, Stop> {
        match form {
            Form::And { start, end } => {
                let from = self.stack.len();
                for at in start..end {
                    let derivative = self.derive(self.members()[at])?;
                    self.stack.push(derivative);
                }
                self.and_all(from)
            }
            Form::Iff(left, right) => {
                let (left, right) = (self.derive(left)?, self.derive(right)?);
                self.iff(left, right)
            }
            Form::Exists { scope, body } => {
                let derivative = self.derive(body)?;
                self.project(scope, derivative)
            }
            Form::Start(formula) => self.derive(formula),
            Form::Base { base, state } => match &self.bases[base] {
                Base::Table(instance) => self.look_up(base, instance.table.rows[state as usize]),
                Base::Linear(_) => self.derive_linear(base, state),
                Base::Atom(atom, tracks) => {
                    let successors = [[false, false], [false, true], [true, false], [true, true]];
                    let (steps, tracks) = (successors.map(|bits| atoms::step(atom, state, bits)), tracks.clone());
                    let [neither, second, first, both] = steps.map(|step| match step {
                        atoms::Step::Settled(value) => Id::constant(value),
                        atoms::Step::To(state) => self.base(base, state),
                    });
                    let mut square = |outer, inner, [a, b, c, d]: [Id; 4]| {
                        let (low, high) = (self.branch(inner, a, b), self.branch(inner, c, d));
                        self.branch(outer, low, high)
                    };
                    Ok(match tracks[..] {
                        [x, y] if x < y => square(x, y, [neither, second, first, both]),
                        [x, y] => square(y, x, [neither, first, second, both]),
                        [x] => self.branch(x, neither, first),
                        _ => neither,
                    })
                }
            },
            Form::True | Form::Branch => unreachable!("constants are memoized, and only states are derived"),
        }
    }

    /// Carries a diagram over a scope's tracks out of the scope.
    fn project(&mut self, scope: usize, diagram: Id) -> Result<Id, Stop> {
        if let Some(known) = self.projections.get(scope as u32, diagram.0) {
            return Ok(Id(known));
        }
        self.work(2)?;
        let result = match self.track(diagram) {
            None => self.exists(scope, diagram),
            Some(track) => {
                let [low, high] = self.halves(diagram, track);
                let (low, high) = deeper(|| Ok((self.project(scope, low)?, self.project(scope, high)?)))?;
                match self.scopes[scope].tracks[track as usize] {
                    BOUND => self.or(low, high)?,
                    outside => self.branch(outside, low, high),
                }
            }
        };
        self.projections.insert(scope as u32, diagram.0, result.0);
        Ok(result)
    }

    fn instance(&mut self, base: usize) -> &mut Instance {
        match &mut self.bases[base] {
            Base::Table(instance) => instance,
            _ => unreachable!("only a table's states look anything up"),
        }
    }

    /// A diagram of a table, in the arena.
    fn look_up(&mut self, base: usize, edge: Edge) -> Result<Id, Stop> {
        let (instance, index) = (self.instance(base), edge.index());
        let known = Id(if edge.is_leaf() { instance.states[index] } else { instance.nodes[index] });
        if known != Id::NONE {
            return Ok(known);
        }
        if edge.is_leaf() {
            let id = if instance.table.is_sink(index) {
                Id::constant(instance.table.marks[index] == Mark::Accept)
            } else {
                self.new_base(base, index as u32)
            };
            self.instance(base).states[index] = id.0;
            return Ok(id);
        }
        let node = instance.table.nodes[index];
        let (track, ordered) = (instance.tracks[node.track as usize], instance.ordered);
        self.work(1)?;
        let (low, high) = deeper(|| Ok((self.look_up(base, node.low)?, self.look_up(base, node.high)?)))?;
        let id = match track {
            BOUND => self.or(low, high)?,
            _ if ordered => self.branch(track, low, high),
            _ => {
                let bit = self.branch(track, Id::FALSE, Id::TRUE);
                let (low, high) = (self.and(!bit, low)?, self.and(bit, high)?);
                self.or(low, high)?
            }
        };
        self.instance(base).nodes[index] = id.0;
        Ok(id)
    }
}
