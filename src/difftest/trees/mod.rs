//! Whether two solvers' outputs over trees say the same.
//!
//! Neither MONA's numbering of states nor its choice of examples is canonical. So automata are compared as machines,
//! and examples are run on MONA's automaton. All of this reads the printed text, and shares no code with the solver.

mod examples;
mod machine;
mod read;

pub use examples::fault_of_report;
pub use machine::Gta;
pub use read::external_automata;
use read::listed_automata;

/// The lines that must be the same: all but those that show states or an example.
fn frame(output: &str) -> Vec<&str> {
    const VARIABLE: [&str; 8] = [
        "state space sizes:",
        "final:",
        "Accepting states:",
        "Rejecting states:",
        "Don't-care states:",
        "Initial state:",
        "States leading to",
        "(",
    ];
    let (mut lines, mut kept) = (output.lines(), Vec::new());
    while let Some(line) = lines.next() {
        match line {
            "state space 0:" => _ = lines.find(|&line| line == "end"),
            "Booleans:" => _ = lines.next(),
            "digraph MONA_TREE {" => _ = lines.find(|&line| line == "}"),
            _ if VARIABLE.iter().any(|start| line.starts_with(start)) => continue,
            _ => {}
        }
        // The size of a space ends its heading, and a typed value follows its name.
        kept.extend(line.split(" (size ").next().and_then(|line| line.split(" = ").next()));
    }
    kept
}

/// Whether both texts have the same frame, and automata with the same meaning. A listing does not say where the hat
/// ends, so it takes that from `model`.
pub fn same_automata(ours: &str, theirs: &str, model: Option<&Gta>) -> bool {
    let automata = |text| {
        let listed = model.map_or(Some(Vec::new()), |model| listed_automata(text, model))?;
        Some(external_automata(text)?.into_iter().chain(listed).collect::<Vec<_>>())
    };
    let (Some(own), Some(others)) = (automata(ours), automata(theirs)) else { return false };
    frame(ours) == frame(theirs) && own.iter().zip(&others).all(|(own, other)| own.may_replace(other))
}

/// What follows the warnings, which MONA prints first.
pub fn without_warnings(mut output: &str) -> &str {
    while let Some((_, rest)) = output.strip_prefix("Warning: ").and_then(|warning| warning.split_once('\n')) {
        output = rest;
    }
    output
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `ws2s; var0 b; var1 x; b & x = root;`
    const AUTOMATON: &str = "MONA GTA\nnumber of variables: 2\nstate spaces: 3\nuniverses: 2\n\
        state space sizes: 3 4 1\nfinal: -1 1 0\nguide:\n <hat> 1 2\n <univ> 1 1\n <dummy> 2 2\ntypes: 0\n\
        universes:\n <univ> 0\n <dummy> 1\nvariable orders and state spaces:\n b 0:\n x 1: 1\n\n\
        state space 0:\n initial state: 2\n bdd nodes: 4\n behaviour:\n  0\n  2\n  1\n  0\n \
        bdd:\n  -1 2 0\n  -1 0 0\n  0 1 3\n  -1 1 0\n\n\
        state space 1:\n initial state: 0\n bdd nodes: 6\n behaviour:\n  0 4 4 3\n  4 3 3 3\n  4 3 3 3\n  3 3 3 3\n \
        bdd:\n  1 1 2\n  -1 0 0\n  -1 1 0\n  -1 3 0\n  1 5 3\n  -1 2 0\n\n\
        state space 2:\n initial state: 0\n bdd nodes: 1\n behaviour:\n  0\n bdd:\n  -1 0 0\n\nend\n";

    #[test]
    fn only_the_numbering_of_automata_may_differ() {
        let edited = |edits: &[[&str; 2]]| {
            edits.iter().fold(AUTOMATON.to_owned(), |text, [old, new]| text.replacen(old, new, 1))
        };
        let renumbered = [["final: -1 1", "final: 1 -1"], ["-1 0 0\n  0 1 3\n  -1 1 0", "-1 1 0\n  0 1 3\n  -1 0 0"]];
        assert!(same_automata(&edited(&renumbered), AUTOMATON, None));
        for edit in [
            renumbered[0],
            ["0 4 4 3", "0 4 3 3"],
            ["1 1 2\n  -1", "1 2 1\n  -1"],
            ["x 1: 1", "y 1: 1"],
            ["4 3 3 3", "9 3 3 3"],
        ] {
            assert!(!same_automata(&edited(&[edit]), AUTOMATON, None), "{edit:?}");
        }
    }

    #[test]
    fn an_example_must_have_its_mark_and_least_depth() {
        let automata = external_automata(AUTOMATON).unwrap();
        let example = |kind, booleans, tree| {
            format!("A {kind} is:\nBooleans:\n{booleans}\nUniverse <univ>:\n{tree}\nUniverse <dummy>:\n()\n")
        };
        let fault = |start: &str, booleans, tree| {
            let report = format!("{start}{}", example("satisfying example", booleans, tree));
            fault_of_report(&report, &automata).unwrap_or_default()
        };
        let counter = example("counter-example", "0X", "(X1,(),())");
        assert_eq!(fault(&counter, "1X", "(X1,(),())"), "");
        assert!(fault(&counter, "XX", "(X1,(),())").contains("another mark"));
        assert!(fault(&counter, "1X", "(XX,(),())").contains("another mark"));
        assert!(fault(&counter, "1X", "(X1,(X0,(),()),())").contains("depth 3"));
        assert!(fault(&counter, "1X", "(X1,())").contains("cannot be read"));
        assert!(fault("Formula is valid\n", "1X", "(X1,(),())").contains("verdict"));
        assert!(fault("", "1X", "(X1,(),())").contains("is missing"));
    }
}
