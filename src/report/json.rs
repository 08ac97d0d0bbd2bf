//! Answers and errors as JSON. `docs/json.md` describes every field.

use serde_json::{Map, Value as Json, json};

use super::example::steps;
use crate::base::error::{Error, ErrorKind};
use crate::base::sorts::{Mark, Track};
use crate::front::ltlf::Note;
use crate::schedule::task::Operation;
use crate::solve::tree_value::Node;
use crate::solve::value::{Value, Verdict};
use crate::solve::{Answer, Statistics};
use crate::tree::path_text;
use crate::word::guard::{Guards, Notation};
use crate::word::{Automaton, Word};

/// What an answer's object holds beyond the verdict and the examples.
#[derive(Clone, Copy)]
pub struct Extras {
    pub traces: bool,
    pub automaton: bool,
    /// The patterns of each transition, beside its guard.
    pub letters: bool,
}

pub fn variables(tracks: &[Track]) -> Json {
    tracks.iter().map(|track| json!({ "name": track.name, "order": track.order.number() })).collect()
}

pub fn answer(tracks: &[Track], answer: &Answer, extras: Extras) -> Map<String, Json> {
    let example = |word: &Option<Word>| word.as_ref().map_or(Json::Null, |word| example(tracks, word, extras.traces));
    let mut object = Map::new();
    object.insert("verdict".into(), Verdict::of(answer).to_string().into());
    object.insert("counter_example".into(), example(&answer.counter_example));
    object.insert("satisfying_example".into(), example(&answer.satisfying_example));
    if let Some(built) = answer.automaton.as_ref().filter(|_| extras.automaton) {
        object.insert("automaton".into(), automaton(built, extras.letters));
    }
    object
}

pub fn example(tracks: &[Track], word: &Word, traces: bool) -> Json {
    let values = tracks.iter().enumerate();
    let values = values.map(|(index, track)| (track.name.clone(), value(Value::read(word, index, track.order))));
    let mut object = json!({ "length": word.letters() - 1, "values": values.collect::<Map<_, _>>() });
    if traces {
        object["trace"] = steps(tracks, word).collect();
    }
    object
}

pub fn value(value: Value) -> Json {
    match value {
        Value::Boolean(value) => json!(value),
        Value::Position(position) => json!(position),
        Value::Set(positions) => json!(positions),
        Value::Integer(number) => i64::try_from(&number).map_or_else(|_| json!(number.to_string()), Json::from),
        Value::Node(own) => node(&own),
        Value::Nodes(nodes) => nodes.iter().map(node).collect(),
        Value::Term(start, term) => json!({ "start": node(&start), "term": term.to_string() }),
    }
}

fn node(node: &Node) -> Json {
    let mut object = json!({ "universe": node.universe(), "path": path_text(node.path()) });
    if let Some(steps) = &node.typed {
        object["typed_path"] = steps.as_str().into();
    }
    object
}

pub fn mark(mark: Mark) -> &'static str {
    match mark {
        Mark::Accept => "accept",
        Mark::Reject => "reject",
        Mark::DontCare => "dont_care",
    }
}

fn automaton(automaton: &Automaton, with_letters: bool) -> Json {
    let (table, mut guards, notation) = (&automaton.table, Guards::default(), Notation::named(&automaton.tracks));
    let states = table.marks.iter().enumerate().map(|(state, &own)| {
        let mut transitions: Vec<_> = (guards.leaving((table, state), &notation, |_| true).into_iter())
            .map(|(target, guard)| json!({ "target": target, "guard": guard }))
            .collect();
        let with_diagrams = if with_letters { automaton.transitions(state) } else { Vec::new() };
        for (object, transition) in transitions.iter_mut().zip(with_diagrams) {
            object["letters"] = transition.guard.patterns().into();
        }
        json!({ "mark": mark(own), "transitions": transitions })
    });
    json!({ "initial": 0, "states": states.collect::<Json>() })
}

pub fn statistics(statistics: &Statistics, seconds: f64, peak_bytes: usize) -> Json {
    json!({
        "seconds": seconds,
        "peak_table_bytes": peak_bytes,
        "products": statistics.count(Operation::Product),
        "projections": statistics.count(Operation::Projection),
        "closures": statistics.count(Operation::Closure),
        "searches": statistics.count(Operation::Search),
        "largest_states": statistics.largest.0,
        "largest_nodes": statistics.largest.1,
    })
}

pub fn note(Note { location, message }: &Note) -> Json {
    let file = location.file.to_string_lossy();
    json!({ "message": message, "file": file, "line": location.line, "column": location.column })
}

pub fn error(error: &Error) -> Json {
    let kind = match error.kind() {
        ErrorKind::Io => "io",
        ErrorKind::Syntax => "syntax",
        ErrorKind::Meaning => "meaning",
        ErrorKind::Unsupported => "unsupported",
        ErrorKind::Timeout => "timeout",
        ErrorKind::Memory => "memory",
        ErrorKind::Cancelled => "cancelled",
    };
    let place = error.location();
    json!({
        "kind": kind,
        "message": error.message(),
        "help": error.hint(),
        "file": place.as_ref().map(|place| place.file.to_string_lossy()),
        "line": place.as_ref().map(|place| place.line),
        "column": place.as_ref().map(|place| place.column),
    })
}
