//! The basic relations, as small machines. A position is the first 1 on its track.
//!
//! What these say of an empty first-order track does not matter: every use adds the restriction that there is a 1.

use super::machine::Machine;
use crate::testing::reference::values::{Connectives, Track};

/// A machine that skips the Boolean letter and then steps through the positions.
fn scan<S: Clone + Eq + std::hash::Hash, const N: usize>(
    tracks: [Track; N],
    start: S,
    step: impl Fn(S, [bool; N]) -> S,
    accepts: impl Fn(S) -> bool,
) -> Machine {
    let step = |state: Option<S>, bits| Some(state.map_or(start.clone(), |state| step(state, bits)));
    Machine::from_steps(tracks, None, step, |state| state.map(&accepts))
}

/// Something holds at every position.
fn always<const N: usize>(tracks: [Track; N], holds: impl Fn([bool; N]) -> bool) -> Machine {
    scan(tracks, true, |so_far, bits| so_far && holds(bits), |so_far| so_far)
}

/// What the first letter that `decides` says.
fn first<const N: usize>(tracks: [Track; N], decides: impl Fn([bool; N]) -> Option<bool>) -> Machine {
    scan(tracks, None, |decided, bits| decided.or(decides(bits)), |decided| decided == Some(true))
}

pub fn boolean(b: Track) -> Machine {
    Machine::from_steps([b], None, |value, [bit]| value.or(Some(bit)), |value| value)
}

pub fn empty(a: Track) -> Machine {
    always([a], |[a]| !a)
}

pub fn same(a: Track, b: Track) -> Machine {
    always([a, b], |[a, b]| a == b)
}

pub fn subset(a: Track, b: Track) -> Machine {
    always([a, b], |[a, b]| !a || b)
}

pub fn pointwise(result: Track, a: Track, b: Track, bit: fn(bool, bool) -> bool) -> Machine {
    always([result, a, b], |[result, a, b]| result == bit(a, b))
}

pub fn member(x: Track, a: Track) -> Machine {
    first([x, a], |[x, a]| x.then_some(a))
}

pub fn equal(x: Track, y: Track) -> Machine {
    first([x, y], |[x, y]| (x || y).then_some(x && y))
}

pub fn less(x: Track, y: Track) -> Machine {
    first([x, y], |[x, y]| (x || y).then_some(!y))
}

pub fn constant(x: Track, number: usize) -> Machine {
    let step = |(at, found): (usize, Option<bool>), [x]: [bool; 1]| {
        ((at + 1).min(number + 1), found.or(x.then_some(at == number)))
    };
    scan([x], (0, None), step, |(_, found)| found == Some(true))
}

/// `y = x + 1`.
pub fn successor(x: Track, y: Track) -> Machine {
    let step = |(after_x, decided): (bool, Option<bool>), [x, y]: [bool; 2]| {
        (x, decided.or((after_x || y).then_some(after_x && y)))
    };
    scan([x, y], (false, None), step, |(_, decided)| decided == Some(true))
}

/// `y = x - 1`, stopping at 0.
pub fn predecessor(x: Track, y: Track) -> Machine {
    successor(y, x).or(&constant(x, 0).and(&constant(y, 0)))
}

fn if_else(condition: &Machine, then: &Machine, otherwise: &Machine) -> Machine {
    condition.and(then).or(&condition.not().and(otherwise))
}

/// `y = x + 1 % m`: the usual value while `x <= m`, and 0 past that.
pub fn successor_modulo(x: Track, y: Track, m: Track, spare: Track) -> Machine {
    let stays_below = less(x, spare).and(&less(spare, m)).exists(spare);
    let above_one = constant(spare, 1).and(&less(spare, m)).exists(spare);
    let wrapped = if_else(&equal(x, m).and(&above_one), &constant(y, 1), &constant(y, 0));
    if_else(&stays_below, &successor(x, y), &wrapped)
}

/// `y = x - 1 % m`: the usual value while `x <= m`, and 0 past that.
pub fn predecessor_modulo(x: Track, y: Track, m: Track, _: Track) -> Machine {
    if_else(&less(m, x), &constant(y, 0), &if_else(&constant(x, 0), &predecessor(m, y), &predecessor(x, y)))
}

/// `x = max a` or `x = min a`. Both are 0 for the empty set.
pub fn extreme(x: Track, a: Track, is_max: bool, other: Track) -> Machine {
    let beyond = if is_max { less(x, other) } else { less(other, x) };
    let surpassed = member(other, a).and(&beyond).exists(other);
    if_else(&empty(a), &constant(x, 0), &member(x, a).and(&surpassed.not()))
}

/// `b = a + 1`.
pub fn shifted_up(a: Track, b: Track) -> Machine {
    scan([a, b], (true, false), |(fine, due), [a, b]| (fine && b == due, a), |(fine, due)| fine && !due)
}

/// `b = a - 1`, where 0 stays 0.
pub fn shifted_down(a: Track, b: Track) -> Machine {
    // The state holds the bit that `a` must have next, if `b` settles it.
    let step = |(fine, is_first, due): (bool, bool, Option<bool>), [a, b]: [bool; 2]| match is_first && a {
        true => (b, false, None),
        false => (fine && due.is_none_or(|due| due == a), false, Some(b)),
    };
    scan([a, b], (true, true, None), step, |(fine, _, due)| fine && due != Some(true))
}

/// `a = pconst(number)`.
pub fn bits(a: Track, number: u64) -> Machine {
    let step = |rest: Option<u64>, [a]: [bool; 1]| rest.filter(|rest| (rest & 1 == 1) == a).map(|rest| rest >> 1);
    scan([a], Some(number), step, |rest| rest == Some(0))
}

/// `a = {from,...,to}`.
pub fn interval(a: Track, from: Track, to: Track) -> Machine {
    let step = |(fine, begun, ended): (bool, bool, bool), [a, from, to]: [bool; 3]| {
        (fine && a == ((begun || from) && !ended), begun || from, ended || to)
    };
    scan([a, from, to], (true, false, false), step, |(fine, ..)| fine)
}
