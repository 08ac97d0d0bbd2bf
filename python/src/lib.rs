//! `monaco_ws1s._native`: the Rust library's public API, as far as Python needs it. `_native.pyi` describes it, and the
//! package around it adds the operators, the keyword arguments and the documentation.

mod answers;
mod automaton;
mod errors;
mod expression;
mod program;
mod running;
mod tuning;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        answers::{Models, difference, solve},
        automaton::{Automaton, TreeAutomaton, automaton, tree_automaton},
        expression::Expression,
        program::Program,
    };
}
