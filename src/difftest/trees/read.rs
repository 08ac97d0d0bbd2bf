//! Reads the tree automata that `-xw` and `-w` print. Each function gives `None` for a malformed text.

use super::machine::{Gta, Space, Step};

/// The lines between the one that starts with `heading` and the next that is indented no further, as words.
fn section<'a>(text: &'a str, heading: &str) -> Vec<Vec<&'a str>> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let mut lines = text.lines().skip_while(|line| line.trim_start() != heading);
    let outer = lines.next().map_or(0, indent);
    lines.take_while(|line| indent(line) > outer).map(|line| line.split_whitespace().collect()).collect()
}

/// The words after `label`, on the first line that starts with it.
fn field<'a>(text: &'a str, label: &str) -> Option<Vec<&'a str>> {
    text.lines().find_map(|line| Some(line.trim_start().strip_prefix(label)?.split_whitespace().collect()))
}

fn numbers(words: &[&str]) -> Option<Vec<usize>> {
    words.iter().map(|word| word.parse().ok()).collect()
}

/// Each automaton of a text in the external format.
pub fn external_automata(text: &str) -> Option<Vec<Gta>> {
    text.split("MONA GTA\n").skip(1).map(|part| external(part).filter(Gta::is_well_formed)).collect()
}

fn external(text: &str) -> Option<Gta> {
    let mut parts = text.split("\n\nstate space ");
    let head = parts.next()?;
    let (sizes, guide) = (numbers(&field(head, "state space sizes:")?)?, section(head, "guide:"));
    let mut spaces = Vec::new();
    for ((part, rule), size) in parts.zip(guide).zip(sizes) {
        let step = |words: &Vec<&str>| match words[..] {
            ["-1", state, _] => state.parse().ok().map(Step::State),
            [track, low, high] => Some(Step::Test(track.parse().ok()?, [low.parse().ok()?, high.parse().ok()?])),
            _ => None,
        };
        let mut notes: Vec<_> = section(part, "inherited-acceptance:").iter().map(|flags| flags.concat()).collect();
        notes.resize(size.min(part.len()), String::new());
        spaces.push(Space {
            children: numbers(rule.get(1..)?)?.try_into().ok()?,
            initial: field(part, "initial state:")?.first()?.parse().ok(),
            notes,
            behaviour: section(part, "behaviour:").iter().map(|row| numbers(row)).collect::<Option<_>>()?,
            steps: section(part, "bdd:").iter().map(step).collect::<Option<_>>()?,
        });
    }
    let mut universes = Vec::new();
    for words in section(head, "universes:") {
        let ([name, place], mut at) = (words.try_into().ok()?, 0);
        for step in place.bytes() {
            let above: &mut Space = spaces.get_mut(at)?;
            (above.initial, at) = (None, above.children[usize::from(step == b'1')]);
        }
        universes.push((name.to_owned(), at));
    }
    let marks = field(head, "final:")?.iter().map(|&mark| (mark != "0").then_some(mark == "1")).collect();
    Some(Gta { spaces, universes, marks })
}

/// Each automaton that a text lists, over the guide of `model`.
pub fn listed_automata(text: &str, model: &Gta) -> Option<Vec<Gta>> {
    text.split("GTA for formula").skip(1).map(|part| listed(part, model).filter(Gta::is_well_formed)).collect()
}

fn listed(text: &str, model: &Gta) -> Option<Gta> {
    let mut spaces = Vec::new();
    for (part, like) in text.split("\nState space ").skip(1).zip(&model.spaces) {
        let size: usize = part.split_once("(size ")?.1.split_once(')')?.0.parse().ok()?;
        let initial = like.initial.and(field(part, "Initial state:")?.first()?.parse().ok());
        let mut space = Space {
            children: like.children,
            initial,
            notes: vec![String::new(); size.min(part.len())],
            ..Space::default()
        };
        for (outlook, states) in part.lines().filter_map(|line| line.strip_prefix("States leading to")?.split_once(':'))
        {
            for state in states.split_whitespace() {
                outlook.clone_into(space.notes.get_mut(state.parse::<usize>().ok()?)?);
            }
        }
        // Each line is `(left,right,label) -> state`, row by row.
        let lines = part.lines().filter_map(|line| line.strip_prefix('(')?.split_once(") -> "));
        let paths = lines.map(|(from, to)| from.rsplit_once(',').zip(to.parse().ok())).collect::<Option<Vec<_>>>()?;
        for cell in paths.chunk_by(|a, b| a.0.0 == b.0.0) {
            space.behaviour.extend(cell[0].0.0.ends_with(",0").then(Vec::new));
            let paths: Vec<_> = cell.iter().map(|&((_, label), state)| (label.as_bytes(), state)).collect();
            let root = diagram(&paths, 0, &mut space.steps)?;
            space.behaviour.last_mut()?.push(root);
        }
        spaces.push(space);
    }
    let mut marks = vec![None; spaces.first()?.notes.len()];
    for (label, mark) in [("Accepting states:", true), ("Rejecting states:", false)] {
        for state in numbers(&field(text, label)?)? {
            *marks.get_mut(state)? = Some(mark);
        }
    }
    Some(Gta { spaces, universes: model.universes.clone(), marks })
}

/// Adds the diagram with these paths, which agree on the tracks before `from` and have each 0 before its 1.
fn diagram(paths: &[(&[u8], usize)], from: usize, steps: &mut Vec<Step>) -> Option<usize> {
    let &(first, state) = paths.first()?;
    let step = match (from..first.len()).find(|&track| first[track] != b'X') {
        None => Step::State(state),
        Some(track) => {
            let (lows, highs) = paths.split_at(paths.partition_point(|path| path.0.get(track) == Some(&b'0')));
            Step::Test(track, [diagram(lows, track + 1, steps)?, diagram(highs, track + 1, steps)?])
        }
    };
    steps.push(step);
    Some(steps.len() - 1)
}
