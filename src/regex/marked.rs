//! The two constructions whose states are marks on the classes of a fixed expression.
//!
//! Marks stand *after* the classes that were just read (McNaughton, Yamada and Glushkov), or *before* those that may
//! be read next (Asperti's pointed expressions). Each point of the expression is linked to what follows it, so a step
//! costs only as much as the marks travel.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::alphabet::Letter;
use super::machine::{Construction, Move, State};
use super::terms::{Node, Term, Terms};
use crate::base::limits::{Stop, deeper};
use crate::bdd::MAX_IDS;

/// The largest expression that can be marked, with its repetitions written out.
pub const LARGEST_TO_MARK: u32 = 20_000_000;

/// The point at the expression's end.
const END: u32 = 0;

#[derive(Clone, Copy)]
enum Point {
    End,
    /// Leads nowhere.
    Dead,
    Class {
        class: u32,
        next: u32,
    },
    /// A mark passes on to both.
    Fork(u32, u32),
}

pub struct Marked {
    before: bool,
    points: Vec<Point>,
    /// Whether a mark at this point travels to the end.
    ends: Vec<bool>,
    /// The last journey that passed each point.
    visited: Vec<u64>,
    journey: u64,
    /// Sorted marks. One before a class, or at the end, is that point. One after a class is the class's point too, and
    /// the start is marked after a class that stands in front of the expression.
    states: IndexSet<Box<[u32]>, FxBuildHasher>,
}

impl Marked {
    pub fn new(before: bool) -> Marked {
        Marked {
            before,
            points: vec![Point::End],
            ends: vec![true],
            visited: vec![0],
            journey: 0,
            states: IndexSet::default(),
        }
    }

    fn add(&mut self, terms: &mut Terms, point: Point) -> u32 {
        terms.bytes += 2 * (size_of::<Point>() + 9);
        self.ends.push(matches!(point, Point::Fork(a, b) if self.ends[a as usize] || self.ends[b as usize]));
        self.points.push(point);
        self.visited.push(0);
        self.points.len() as u32 - 1
    }

    /// Writes the term out in front of the point `next`, and gives its first point.
    fn link(&mut self, terms: &mut Terms, term: Term, next: u32) -> Result<u32, Stop> {
        terms.work(1)?;
        deeper(|| match terms.node(term).clone() {
            Node::Empty => Ok(self.add(terms, Point::Dead)),
            Node::Epsilon => Ok(next),
            Node::Class(class) => Ok(self.add(terms, Point::Class { class, next })),
            Node::Concat(first, second) => {
                let second = self.link(terms, second, next)?;
                self.link(terms, first, second)
            }
            Node::Or(operands) => {
                let first = self.link(terms, operands[0], next)?;
                operands[1..].iter().try_fold(first, |others, &operand| {
                    let operand = self.link(terms, operand, next)?;
                    Ok(self.add(terms, Point::Fork(others, operand)))
                })
            }
            Node::Repeat { body, min, max: Some(max) } => (0..max).rev().try_fold(next, |rest, round| {
                let first = self.link(terms, body, rest)?;
                Ok(if round < min { first } else { self.add(terms, Point::Fork(first, next)) })
            }),
            Node::Repeat { body, min, max: None } => {
                let again = self.add(terms, Point::Fork(next, next));
                let last_round = self.link(terms, body, again)?;
                self.points[again as usize] = Point::Fork(last_round, next);
                (1..min).try_fold(if min == 0 { again } else { last_round }, |rest, _| self.link(terms, body, rest))
            }
            _ => unreachable!("only plain expressions are marked"),
        })
    }

    fn after(&self, mark: u32) -> u32 {
        if let Point::Class { next, .. } = self.points[mark as usize] { next } else { mark }
    }

    /// Moves marks from after their classes to before the classes that follow, and to the end.
    fn follow(&mut self, terms: &mut Terms, mut marks: Vec<u32>) -> Result<Vec<u32>, Stop> {
        self.journey += 1;
        marks.iter_mut().for_each(|mark| *mark = self.after(*mark));
        let mut arrived = Vec::new();
        while let Some(at) = marks.pop() {
            terms.work(1)?;
            if std::mem::replace(&mut self.visited[at as usize], self.journey) != self.journey {
                match self.points[at as usize] {
                    Point::Fork(first, second) => marks.extend([first, second]),
                    Point::Dead => {}
                    Point::End | Point::Class { .. } => arrived.push(at),
                }
            }
        }
        Ok(arrived)
    }

    fn state(&mut self, terms: &mut Terms, mut marks: Vec<u32>) -> State {
        marks.sort_unstable();
        marks.dedup();
        let bytes = 80 + size_of_val(&marks[..]);
        let (index, is_new) = self.states.insert_full(marks.into());
        terms.bytes += if is_new { bytes } else { 0 };
        index as State
    }
}

impl Construction for Marked {
    fn start(&mut self, terms: &mut Terms, term: Term) -> Result<State, Stop> {
        let next = self.link(terms, term, END)?;
        let front = self.add(terms, Point::Class { class: 0, next });
        self.derive(terms, 0, 0, vec![front])
    }

    fn union(&mut self, terms: &mut Terms, states: [State; 2]) -> State {
        let marks = states.map(|state| &self.states[state as usize][..]).concat();
        self.state(terms, marks)
    }

    fn accepts(&self, _: &Terms, state: State) -> bool {
        let marks = &self.states[state as usize];
        if self.before {
            marks.first() == Some(&END)
        } else {
            marks.iter().any(|&mark| self.ends[self.after(mark) as usize])
        }
    }

    fn moves(&mut self, terms: &mut Terms, state: State) -> Result<Vec<Move>, Stop> {
        let marks = self.states[state as usize].to_vec();
        let marks = if self.before { marks } else { self.follow(terms, marks)? };
        let step = |mark: u32| match self.points[mark as usize] {
            Point::Class { class, .. } => Some((class, mark)),
            _ => None,
        };
        Ok(marks.into_iter().filter_map(step).collect())
    }

    fn derive(&mut self, terms: &mut Terms, _: State, _: Letter, taken: Vec<u32>) -> Result<State, Stop> {
        if self.states.len() > MAX_IDS {
            return Err(Stop::Ids);
        }
        let marks = if self.before { self.follow(terms, taken)? } else { taken };
        Ok(self.state(terms, marks))
    }
}
