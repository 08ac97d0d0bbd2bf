//! Guides and tree automata as MONA lists them (`-w`): one line for each pair of child states and path of its diagram.

use std::io::{self, BufWriter, Write};

use crate::base::limits::with_stack_for;
use crate::base::sorts::Mark;
use crate::bdd::Edge;
use crate::tree::{Automaton, Guide, SpaceKind};
use crate::word::external::write_number;

/// MONA's words for a set of marks, by its bits: 1 is reject, 2 is don't-care and 4 is accept.
const OUTLOOKS: [&str; 7] =
    ["reject", "don't care", "don't care or reject", "accept", "accept or reject", "accept or don't care", "anything"];

pub fn write_guide(out: &mut dyn Write, guide: &Guide) -> io::Result<()> {
    writeln!(out, "Guide:")?;
    for (id, space) in guide.spaces().iter().enumerate() {
        let kind = match space.kind {
            None => "",
            Some(SpaceKind::UniverseBranch) => " [universe branch]",
            Some(SpaceKind::VariantBranch) => " [variant-tree branch]",
            Some(SpaceKind::VariantLeaf) => " [variant-tree leaf]",
            Some(SpaceKind::ComponentBranch) => " [component-tree branch]",
            Some(SpaceKind::Dummy) => " [dummy]",
        };
        writeln!(out, " {}: {id} -> ({},{}){kind}", space.name, space.children[0], space.children[1])?;
    }
    writeln!(out)
}

/// `Automaton has N states and M BDD nodes`, summed over the spaces.
pub fn write_size(out: &mut dyn Write, automaton: &Automaton) -> io::Result<()> {
    let spaces = 0..automaton.guide.spaces().len() as u32;
    let states: usize = spaces.clone().map(|space| automaton.states(space)).sum();
    let nodes: usize = spaces.map(|space| automaton.diagram_nodes(space)).sum();
    writeln!(out, "Automaton has {states} states and {nodes} BDD nodes")
}

/// What `-w` prints for one automaton.
pub fn write_listing(
    out: &mut dyn Write,
    automaton: &Automaton,
    inherited: Option<&[Vec<[bool; 3]>]>,
) -> io::Result<()> {
    let out = &mut BufWriter::with_capacity(1 << 16, out);
    write!(out, "GTA for formula with free variables: ")?;
    automaton.tracks.iter().try_for_each(|track| write!(out, "{} ", track.name))?;
    writeln!(out)?;
    for (mark, name) in [(Mark::Accept, "Accepting"), (Mark::Reject, "Rejecting"), (Mark::DontCare, "Don't-care")] {
        let states: Vec<_> = (0..automaton.states(0)).filter(|&state| automaton.mark(state) == mark).collect();
        if mark != Mark::DontCare || !states.is_empty() {
            write_states(out, &format!("{name} states"), &states)?;
        }
    }
    for (id, space) in (0..).zip(automaton.guide.spaces()) {
        writeln!(out, "\nState space {id} '{}' (size {}):", space.name, automaton.states(id))?;
        writeln!(out, "Initial state: {}\nTransitions:", automaton.initial(id))?;
        transitions(automaton, id, |[left, right], label, target| {
            writeln!(out, "({left},{right},{label}) -> {target}")
        })?;
        let Some(flags) = inherited.map(|flags| &flags[id as usize]) else { continue };
        writeln!(out, "Inherited-acceptance:")?;
        for (bits, outlook) in (1..).zip(OUTLOOKS) {
            let wanted = [0, 1, 2].map(|bit| bits >> bit & 1 == 1);
            let states: Vec<_> = (0..flags.len()).filter(|&state| flags[state] == wanted).collect();
            if !states.is_empty() {
                write_states(out, &format!("States leading to {outlook}"), &states)?;
            }
        }
    }
    out.flush()
}

fn write_states(out: &mut impl Write, heading: &str, states: &[usize]) -> io::Result<()> {
    write!(out, "{heading}:")?;
    states.iter().try_for_each(|&state| write_number(out, state))?;
    out.write_all(b" \n")
}

/// Calls `visit` with the children's states, the label (of `0`, `1` and `X`) and the target of each transition.
pub fn transitions<E>(
    automaton: &Automaton,
    space: u32,
    mut visit: impl FnMut([usize; 2], &str, usize) -> Result<(), E>,
) -> Result<(), E> {
    let [lefts, rights] = automaton.guide.children(space).map(|child| automaton.states(child));
    let mut label = vec![b'X'; automaton.tracks.len()];
    with_stack_for(label.len(), || {
        (0..lefts).flat_map(|left| (0..rights).map(move |right| [left, right])).try_for_each(|[left, right]| {
            let edge = automaton.transition(space, left, right);
            paths(automaton, space, edge, &mut label, &mut |label, target| visit([left, right], label, target))
        })
    })
}

/// The paths of one diagram, low branch first.
fn paths<E>(
    automaton: &Automaton,
    space: u32,
    edge: Edge,
    label: &mut [u8],
    visit: &mut impl FnMut(&str, usize) -> Result<(), E>,
) -> Result<(), E> {
    if edge.is_leaf() {
        return visit(&String::from_utf8_lossy(label), edge.index());
    }
    let node = automaton.node(space, edge);
    for (bit, child) in [(b'0', node.low), (b'1', node.high)] {
        label[node.track as usize] = bit;
        paths(automaton, space, child, label, visit)?;
    }
    label[node.track as usize] = b'X';
    Ok(())
}
