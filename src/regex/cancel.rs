//! Identical parts of two expressions cancel: `R S` and `R T` are equivalent if `S` and `T` are, however large the
//! automaton of `R` is. The same holds for inclusion. The converse does not, so what is left can only prove a claim.

use rustc_hash::FxHashMap;

use super::terms::{Node, Term, Terms};
use crate::base::limits::Stop;
use crate::base::tuning::regex::LEAST_TO_CANCEL_IN_THE_MIDDLE;

/// Pairs that are still to be compared. If none has a difference, neither has the pair that they were cut from.
#[derive(Clone)]
pub struct Parts {
    /// Each pair with the place of the one that it was cut from. A pair's own parts come straight after it.
    tree: Vec<([Term; 2], usize)>,
    /// The places of the pairs to compare, ascending.
    open: Vec<usize>,
}

impl Parts {
    /// The pair as its own only part.
    pub fn whole(pair: [Term; 2]) -> Parts {
        Parts { tree: vec![(pair, 0)], open: vec![0] }
    }

    /// What is left of the pair when all that can has cancelled.
    pub fn after_cancelling(terms: &mut Terms, pair: [Term; 2]) -> Result<Parts, Stop> {
        let (mut pending, mut parts) = (vec![(pair, 0)], Parts { tree: Vec::new(), open: Vec::new() });
        while let Some((pair, parent)) = pending.pop() {
            if pair[0] != pair[1] {
                let place = parts.tree.len();
                parts.tree.push((pair, parent));
                match cancel_once(terms, pair)? {
                    Some(smaller) => pending.extend(smaller.into_iter().map(|part| (part, place))),
                    None => parts.open.push(place),
                }
            }
        }
        Ok(parts)
    }

    pub fn is_whole(&self) -> bool {
        self.open == [0]
    }

    pub fn current(&self) -> Option<[Term; 2]> {
        self.open.last().map(|&place| self.tree[place].0)
    }

    pub fn note_alike(&mut self) {
        self.open.pop();
    }

    /// Goes back to the pair that the current one was cut from: `a|b` and `a*b*` differ, but their stars do not.
    pub fn note_different(&mut self) {
        let Some(place) = self.open.pop() else { return };
        let parent = self.tree[place].1;
        self.open.truncate(self.open.partition_point(|&place| place < parent));
        self.open.push(parent);
    }
}

fn cancel_once(terms: &mut Terms, pair: [Term; 2]) -> Result<Option<Vec<[Term; 2]>>, Stop> {
    terms.work(1)?;
    Ok(match pair.map(|term| terms.node(term).clone()) {
        [Node::Not(left), Node::Not(right)] => Some(vec![[right, left]]),
        [Node::Repeat { body: left, min, max }, Node::Repeat { body: right, min: least, max: most }] => {
            ((min, max) == (least, most)).then(|| vec![[left, right]])
        }
        [Node::And(left), Node::And(right)] => {
            without_common(terms, [&left, &right])?.map(|sides| vec![sides.map(|side| terms.and(side))])
        }
        [Node::Or(left), Node::Or(right)] => {
            without_common(terms, [&left, &right])?.map(|sides| vec![sides.map(|side| terms.or(side))])
        }
        _ => around_common_factors(terms, pair)?,
    })
}

/// Two sorted sets without their common members, if they have any.
fn without_common(terms: &mut Terms, [left, right]: [&[Term]; 2]) -> Result<Option<[Vec<Term>; 2]>, Stop> {
    terms.work(left.len() + right.len())?;
    let only =
        |own: &[Term], other: &[Term]| own.iter().copied().filter(|term| other.binary_search(term).is_err()).collect();
    let sides: [Vec<_>; 2] = [only(left, right), only(right, left)];
    Ok((sides[0].len() < left.len()).then_some(sides))
}

/// What lies between the common start and end of two concatenations, or else before and after a large common factor.
fn around_common_factors(terms: &mut Terms, pair: [Term; 2]) -> Result<Option<Vec<[Term; 2]>>, Stop> {
    let [left, right] = [factors(terms, pair[0])?, factors(terms, pair[1])?];
    let start = left.iter().zip(&right).take_while(|(a, b)| a == b).count();
    let end = left[start..].iter().rev().zip(right[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    if start + end > 0 {
        return Ok(Some(vec![[left, right].map(|side| terms.sequence(&side[start..side.len() - end]))]));
    }
    let places: FxHashMap<_, _> = right.iter().enumerate().rev().map(|(at, &factor)| (factor, at)).collect();
    let common = left.iter().enumerate().rev().filter_map(|(at, factor)| Some((at, *places.get(factor)?)));
    let size = |&(at, _): &(usize, usize)| terms.facts(left[at]).size;
    let largest = common.filter(|places| size(places) >= LEAST_TO_CANCEL_IN_THE_MIDDLE).max_by_key(size);
    Ok(largest.map(|(here, there)| {
        let parts = [[&left[..here], &right[..there]], [&left[here + 1..], &right[there + 1..]]];
        parts.map(|sides| sides.map(|side| terms.sequence(side))).to_vec()
    }))
}

fn factors(terms: &mut Terms, term: Term) -> Result<Vec<Term>, Stop> {
    let (mut pending, mut factors) = (vec![term], Vec::new());
    while let Some(term) = pending.pop() {
        terms.work(1)?;
        match *terms.node(term) {
            Node::Concat(first, second) => pending.extend([second, first]),
            _ => factors.push(term),
        }
    }
    Ok(factors)
}
