//! Reads the part of an automaton file that comes before the transitions: sizes, marks, the guide and the variables.

use rustc_hash::FxHashSet;

use crate::base::error::{Error, quoted};
use crate::base::sorts::{Mark, Order, Track};
use crate::tree::{Component, Flaw, Guide, Region, StateSpace, Type, Universe, Variant};
use crate::word::external::{Words, malformed};

/// The largest count that a file may state. Nothing is reserved on the strength of one.
pub const MAX_COUNT: i64 = i32::MAX as i64;

pub struct Header {
    /// The number of states of each space.
    pub sizes: Vec<i64>,
    /// The mark of each state of space 0.
    pub marks: Vec<Mark>,
    pub guide: Guide,
    pub tracks: Vec<Track>,
    pub regions: Vec<Region>,
}

/// Reads `count` things.
pub fn several<T>(count: i64, mut one: impl FnMut() -> Result<T, Error>) -> Result<Vec<T>, Error> {
    (0..count).map(|_| one()).collect()
}

/// Reads a phrase and the number after it.
pub fn count(words: &mut Words, phrase: &str, least: i64) -> Result<i64, Error> {
    words.expect(phrase)?;
    words.number("a count", least, MAX_COUNT)
}

pub fn header(words: &mut Words) -> Result<Header, Error> {
    words.expect("MONA GTA")?;
    let variables = count(words, "number of variables:", 0)?;
    let (spaces, universes) = (count(words, "state spaces:", 1)?, count(words, "universes:", 1)?);
    words.expect("state space sizes:")?;
    let sizes = several(spaces, || words.number("a number of states", 1, MAX_COUNT))?;
    words.expect("final:")?;
    let mark = |code| [Mark::Reject, Mark::DontCare, Mark::Accept][(code + 1) as usize];
    let marks = several(sizes[0], || words.number("a state's mark", -1, 1).map(mark))?;
    let guide = guide(words, spaces, universes)?;
    words.expect("variable orders and state spaces:")?;
    let mut names = FxHashSet::default();
    let (tracks, regions) = several(variables, || variable(words, &guide, &mut names))?.into_iter().unzip();
    Ok(Header { sizes, marks, guide, tracks, regions })
}

fn guide(words: &mut Words, spaces: i64, universes: i64) -> Result<Guide, Error> {
    words.expect("guide:")?;
    let (mut space_places, mut universe_places) = (Vec::new(), Vec::new());
    let written = several(spaces, || {
        let name = name(words)?;
        space_places.push(words.last);
        let mut child = || words.number("a state space", 0, spaces - 1).map(|space| space as u32);
        Ok(StateSpace { name, children: [child()?, child()?], kind: None })
    })?;
    let types = count(words, "types:", 0)?;
    let types = several(types, || recursive_type(words, types))?;
    words.expect("universes:")?;
    let universes = several(universes, || {
        let universe = Universe { name: name(words)?, place: path(words)? };
        universe_places.push(words.last);
        Ok(universe)
    })?;
    Guide::new(written, universes, types).map_err(|flaw| {
        let (problem, place) = match flaw {
            Flaw::Unreachable { space } => ("no node has this state space", space_places[space as usize]),
            Flaw::Shared { space } => {
                ("this state space occurs in two parts of the tree", space_places[space as usize])
            }
            Flaw::NoUniverse { space } => ("no universe lies below this state space", space_places[space as usize]),
            Flaw::Overlap { universe } => {
                ("another universe lies at or below this place", universe_places[universe as usize])
            }
        };
        malformed(problem.to_owned(), place)
    })
}

fn recursive_type(words: &mut Words, types: i64) -> Result<Type, Error> {
    let component = |words: &mut Words| {
        Ok(Component {
            name: name(words)?,
            path: path(words)?,
            type_index: words.number("a type", 0, types - 1)? as u32,
        })
    };
    words.expect("type:")?;
    let own = name(words)?;
    let variants = several(count(words, "variants:", 1)?, || {
        words.expect("variant:")?;
        let (name, path) = (name(words)?, path(words)?);
        Ok(Variant { name, path, components: several(count(words, "components:", 0)?, || component(words))? })
    })?;
    Ok(Type { name: own, variants })
}

/// ` x 1: 1 2`. The list of spaces ends with its line. Order 3 is that of a `tree` variable, which is a set.
fn variable(words: &mut Words, guide: &Guide, names: &mut FxHashSet<String>) -> Result<(Track, Region), Error> {
    let name = name(words)?;
    if !names.insert(name.clone()) {
        return Err(words.unexpected("the name of a further variable"));
    }
    let order = match words.next() {
        "0:" => Order::Boolean,
        "1:" => Order::First,
        "2:" | "3:" => Order::Second,
        _ => return Err(words.unexpected("an order (`0:`, `1:`, `2:` or `3:`)")),
    };
    let mut spaces = Vec::new();
    while order != Order::Boolean && (spaces.is_empty() || !words.ends_line()) {
        let space = words.number("a state space", 0, guide.spaces().len() as i64 - 1)? as u32;
        if guide.is_hat(space) {
            return Err(malformed(format!("{} is read above the universes", quoted(&name)), words.last));
        }
        spaces.push(space);
    }
    Ok((Track { name, order }, Region::new(spaces)))
}

fn name(words: &mut Words) -> Result<String, Error> {
    let name = words.next();
    if name.is_empty() || name.ends_with(':') { Err(words.unexpected("a name")) } else { Ok(name.to_owned()) }
}

fn path(words: &mut Words) -> Result<Vec<bool>, Error> {
    match words.next() {
        "-" => Ok(Vec::new()),
        steps if !steps.is_empty() && steps.bytes().all(|step| matches!(step, b'0' | b'1')) => {
            Ok(steps.bytes().map(|step| step == b'1').collect())
        }
        _ => Err(words.unexpected("a path of 0s and 1s")),
    }
}
