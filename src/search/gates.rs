//! The conjunctions and disjunctions at the top of a state, as a circuit that tells when the state has failed.
//!
//! Its inputs are the *operands*: the parts of the state that are neither. Failures are undone in reverse order.

use rustc_hash::FxHashSet;

use super::symbolic::Junction;

/// The gate of the whole state.
pub const ROOT: usize = 0;

/// A gate fails when more than `tolerance` of its inputs do.
struct Gate {
    parent: Option<usize>,
    tolerance: usize,
    failed: Vec<Input>,
}

#[derive(Clone, Copy)]
enum Input {
    Operand(usize),
    Gate(usize),
}

pub struct Gates {
    gates: Vec<Gate>,
}

impl Gates {
    pub fn new() -> Gates {
        Gates { gates: vec![Gate { parent: None, tolerance: 0, failed: Vec::new() }] }
    }

    pub fn bytes(&self) -> usize {
        self.gates.len() * (size_of::<Gate>() + size_of::<Input>())
    }

    /// Adds a gate with this many inputs, as an input of `parent`.
    pub fn add(&mut self, parent: usize, junction: Junction, inputs: usize) -> usize {
        let tolerance = if junction == Junction::Or { inputs - 1 } else { 0 };
        self.gates.push(Gate { parent: Some(parent), tolerance, failed: Vec::new() });
        self.gates.len() - 1
    }

    pub fn root_has_failed(&self) -> bool {
        !self.gates[ROOT].failed.is_empty()
    }

    /// Makes an operand of `gate` fail, and appends to `log` what [`Gates::undo`] needs.
    pub fn fail(&mut self, operand: usize, gate: usize, log: &mut Vec<usize>) {
        let mut next = Some((gate, Input::Operand(operand)));
        while let Some((at, input)) = next {
            let gate = &mut self.gates[at];
            gate.failed.push(input);
            log.push(at);
            let fails_now = gate.failed.len() == gate.tolerance + 1;
            next = gate.parent.filter(|_| fails_now).map(|parent| (parent, Input::Gate(at)));
        }
    }

    /// Takes back the latest failures, and empties their log.
    pub fn undo(&mut self, log: &mut Vec<usize>) {
        for gate in log.drain(..) {
            self.gates[gate].failed.pop();
        }
    }

    pub fn undo_all(&mut self) {
        self.gates.iter_mut().for_each(|gate| gate.failed.clear());
    }

    /// Once the root has failed: some failed operands that are enough to make it fail.
    pub fn culprits(&self) -> FxHashSet<usize> {
        let (mut pending, mut culprits) = (vec![Input::Gate(ROOT)], FxHashSet::default());
        while let Some(input) = pending.pop() {
            match input {
                Input::Operand(operand) => drop(culprits.insert(operand)),
                Input::Gate(gate) => pending.extend(&self.gates[gate].failed[..=self.gates[gate].tolerance]),
            }
        }
        culprits
    }
}
