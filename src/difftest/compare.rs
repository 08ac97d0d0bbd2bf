//! Whether two solvers' outputs say the same.
//!
//! Only three things may differ: the numbering of states, the mark of the start state (no word ends there), and a `0`
//! of ours where MONA's example has an `X`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::word::{Automaton, Table, external};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Agreement {
    Identical,
    /// The automata differ in their numbering or in the start state's mark.
    Renumbered,
    /// Some `X` of MONA's examples is a `0` in ours.
    FewerWildcards,
    Different,
}

/// Compares what the two print under `-q`, with or without `-w` or `-xw`.
pub fn compare(ours: &str, theirs: &str) -> Agreement {
    if ours == theirs {
        return Agreement::Identical;
    }
    if let (Some(ours), Some(theirs)) = (external_automata(ours), external_automata(theirs)) {
        let same = |(a, b): (&Automaton, &Automaton)| a.tracks == b.tracks && same_machine(&a.table, &b.table);
        let agree = ours.len() == theirs.len() && ours.iter().zip(&theirs).all(same);
        return if agree { Agreement::Renumbered } else { Agreement::Different };
    }
    let (Some(ours), Some(theirs)) = (canonical_lines(ours), canonical_lines(theirs)) else {
        return Agreement::Different;
    };
    if ours == theirs {
        Agreement::Renumbered
    } else if ours.len() == theirs.len() && ours.iter().zip(&theirs).all(|(a, b)| a == b || is_instance_of(a, b)) {
        Agreement::FewerWildcards
    } else {
        Agreement::Different
    }
}

/// The first lines that really differ, for a message.
pub fn first_difference(ours: &str, theirs: &str) -> [String; 2] {
    let [ours, theirs] = [ours, theirs].map(|text| {
        let lines = canonical_lines(text).unwrap_or_else(|| text.lines().map(str::to_owned).collect());
        lines.into_iter().filter(|line| !line.is_empty()).collect::<Vec<_>>()
    });
    let at = ours.iter().zip(&theirs).take_while(|(a, b)| a == b || is_instance_of(a, b)).count();
    [ours, theirs].map(|lines| lines.get(at).map_or("(no more output)", |line| line).to_owned())
}

/// Whether both are an example's row, and ours only has zeros for some of their wildcards.
fn is_instance_of(ours: &str, theirs: &str) -> bool {
    let (Some((name, ours)), Some((other, theirs))) = (ours.split_once(' '), theirs.split_once(' ')) else {
        return false;
    };
    let fits = |(a, b)| a == b && b" 01X".contains(&a) || (a, b) == (b'0', b'X');
    name == other && ours.len() == theirs.len() && ours.bytes().zip(theirs.bytes()).all(fits)
}

/// The automata of a text in the external format.
fn external_automata(text: &str) -> Option<Vec<Automaton>> {
    let parts = text.split_inclusive("\nend\n").filter(|part| !part.trim().is_empty());
    let automata = parts.map(|part| external::read(&part[part.find("MONA DFA")?..], 0).ok());
    automata.collect::<Option<Vec<_>>>().filter(|automata| !automata.is_empty())
}

/// Whether the parts that a non-empty word reaches are isomorphic.
fn same_machine(ours: &Table, theirs: &Table) -> bool {
    let (mut partners, mut taken) = (FxHashMap::default(), FxHashSet::default());
    let mut pending = vec![(ours.rows[0], theirs.rows[0])];
    while let Some((a, b)) = pending.pop() {
        match partners.insert(a, b) {
            Some(known) if known == b => continue,
            None if taken.insert(b) => {}
            _ => return false,
        }
        match (a.is_leaf(), b.is_leaf()) {
            (true, true) if ours.marks[a.index()] == theirs.marks[b.index()] => {
                pending.push((ours.rows[a.index()], theirs.rows[b.index()]));
            }
            (false, false) if ours.nodes[a.index()].track == theirs.nodes[b.index()].track => {
                let (a, b) = (ours.nodes[a.index()], theirs.nodes[b.index()]);
                pending.extend([(a.low, b.low), (a.high, b.high)]);
            }
            _ => return false,
        }
    }
    true
}

/// The lines, with each automaton that `-w` lists in a canonical form. `None` if one is malformed.
fn canonical_lines(text: &str) -> Option<Vec<String>> {
    let (mut lines, mut canonical) = (text.lines().peekable(), Vec::new());
    while let Some(line) = lines.next() {
        let Some(start) = line.strip_prefix("Initial state: ") else {
            canonical.push(line.to_owned());
            continue;
        };
        let mut marks = FxHashMap::default();
        for (mark, states) in
            lines.by_ref().take_while(|&line| line != "Transitions:").filter_map(|l| l.split_once(':'))
        {
            marks.extend(states.split_whitespace().map(|state| (state, mark.trim_end_matches(" states"))));
        }
        let mut rows = FxHashMap::<_, Vec<_>>::default();
        while let Some(line) = lines.next_if(|line| line.starts_with("State ")) {
            let (from, rest) = line["State ".len()..].split_once(": ")?;
            rows.entry(from).or_default().push(rest.split_once(" -> state ")?);
        }
        // The start is listed without a mark, and again with one if a word leads back to it.
        let (mut queue, mut numbers, mut next) = (vec![start], FxHashMap::default(), 0);
        while let Some(&state) = queue.get(next) {
            let mark = if next == 0 { "start" } else { marks.get(state)? };
            for &(guard, target) in rows.get(state)? {
                let number = numbers.entry(target).or_insert_with(|| {
                    queue.push(target);
                    queue.len() - 1
                });
                canonical.push(format!("State {next} ({mark}): {guard} -> state {number}"));
            }
            next += 1;
        }
    }
    Some(canonical)
}

#[cfg(test)]
mod tests {
    use super::Agreement::*;
    use super::*;
    use crate::difftest::generate::IMPORTED;

    fn listing(accepting: &str, rejecting: &str, ignored: &str, transitions: &[(u8, &str, u8)]) -> String {
        let marks =
            format!("Accepting states: {accepting}\nRejecting states: {rejecting}\nDon't-care states: {ignored}");
        let rows = transitions.iter().map(|(from, guard, to)| format!("State {from}: {guard} -> state {to}\n"));
        format!("Initial state: 0\n{marks}\n\nTransitions:\n{}", rows.collect::<String>())
    }

    #[test]
    fn only_numbering_and_the_start_mark_may_differ() {
        let steps = [(0, "X", 1), (1, "0", 1), (1, "1", 2), (2, "X", 2)];
        let theirs = listing("1", "2", "0", &steps);
        for (ours, expected) in [
            (listing("1", "2", "0", &steps), Identical),
            (listing("0 1", "2", "", &steps), Renumbered),
            (listing("2", "1", "0", &[(0, "X", 2), (1, "X", 1), (2, "0", 2), (2, "1", 1)]), Renumbered),
            (listing("2", "1", "0", &steps), Different),
            (listing("1", "", "0 2", &steps), Different),
            (listing("1", "2", "0", &[(0, "X", 1), (1, "0", 2), (1, "1", 1), (2, "X", 2)]), Different),
            (listing("1", "2", "0", &steps[..3]), Different),
        ] {
            assert_eq!(compare(&ours, &theirs), expected, "{ours}");
        }
        let merged = listing("0", "", "", &[(0, "X", 0)]);
        assert_eq!(compare(&merged, &listing("1", "", "0", &[(0, "X", 1), (1, "X", 1)])), Renumbered);
        assert_eq!(compare(&merged, &listing("", "", "0", &[(0, "X", 0)])), Different);
    }

    #[test]
    fn a_zero_may_stand_for_a_wildcard() {
        for (ours, theirs, expected) in [
            ("A   0 01\n", "A   X X1\n", FewerWildcards),
            ("A   X X1\n", "A   0 01\n", Different),
            ("A   X 11\n", "A   X X1\n", Different),
            ("A0  X 1\n", "AX  X 1\n", Different),
            ("A   X 1\n", "A   X 1X\n", Different),
            ("Formula is valid\n", "Formula is unsatisfiable\n", Different),
            ("Formula is valid\n", "Formula is valid\nmore\n", Different),
        ] {
            assert_eq!(compare(ours, theirs), expected, "{ours}");
        }
    }

    #[test]
    fn external_automata_are_compared_as_machines() {
        let theirs = IMPORTED[0].1;
        assert_eq!(compare(&theirs.replace("final: 0 0", "final: 1 0"), theirs), Renumbered);
        assert_eq!(compare(&theirs.replace("final: 0 0", "final: 0 1"), theirs), Different);
        assert_eq!(compare(&theirs.replace(" 2 7 5", " 2 5 7"), theirs), Different);
        assert_eq!(compare(&theirs.replace("c p S", "c q S"), theirs), Different);
    }
}
