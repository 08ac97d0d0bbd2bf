//! Answers over trees as JSON. `docs/json.md` describes every field.

use std::convert::Infallible;

use serde_json::{Map, Value as Json, json};

use super::analysis::tree;
use super::listing::transitions;
use crate::base::error::Error;
use crate::report::json::{mark, value};
use crate::solve::TreeAnswer;
use crate::solve::legend::Legend;
use crate::solve::value::Verdict;
use crate::tree::{Automaton, Example};

pub fn answer(legend: &Legend, answer: &TreeAnswer) -> Result<Map<String, Json>, Error> {
    let example = |found: &Option<Example>| found.as_ref().map_or(Ok(Json::Null), |found| example(legend, found));
    let mut object = Map::new();
    object.insert("verdict".into(), Verdict::of_trees(answer).to_string().into());
    object.insert("counter_example".into(), example(&answer.counter_example)?);
    object.insert("satisfying_example".into(), example(&answer.satisfying_example)?);
    object.extend(answer.automaton.as_ref().map(|built| ("automaton".into(), automaton(built))));
    Ok(object)
}

pub fn example(legend: &Legend, example: &Example) -> Result<Json, Error> {
    let values = legend.tracks.iter().zip(legend.values(example)?).map(|(track, own)| (track.name.clone(), value(own)));
    let trees = (0..).zip(legend.guide.universes());
    let trees = trees.map(|(index, universe)| (universe.name.clone(), tree(&legend.guide, example, index).into()));
    Ok(
        json!({ "height": example.height(), "values": values.collect::<Map<_, _>>(), "trees": trees.collect::<Map<_, _>>() }),
    )
}

fn automaton(automaton: &Automaton) -> Json {
    let spaces = (0..).zip(automaton.guide.spaces()).map(|(id, space)| {
        let mut listed = Vec::new();
        let Ok(()) = transitions::<Infallible>(automaton, id, |[left, right], label, target| {
            listed.push(json!({ "left": left, "right": right, "label": label, "target": target }));
            Ok(())
        });
        json!({
            "name": space.name,
            "children": space.children,
            "states": automaton.states(id),
            "initial": automaton.initial(id),
            "transitions": listed,
        })
    });
    let marks: Json = (0..automaton.states(0)).map(|state| mark(automaton.mark(state))).collect();
    json!({ "marks": marks, "spaces": spaces.collect::<Json>() })
}
