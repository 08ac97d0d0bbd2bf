//! An explanation: parts of the source, each with its truth in the example and the parts that give it that truth.

use crate::base::span::Span;
use crate::solve::value::Value;

#[derive(Debug)]
pub struct Reason {
    pub span: Span,
    pub truth: bool,
    pub ground: Ground,
    /// In a temporal formula, the step at which the part is read, if that is known.
    pub step: Option<usize>,
    /// Together they give the part its truth.
    pub causes: Vec<Reason>,
}

#[derive(Debug)]
pub enum Ground {
    /// The values of an atom's variables or of a call's parameters. A connective has none.
    Values(Vec<Binding>),
    /// The values of a quantifier's variables that decide it.
    Witness(Vec<Binding>),
    /// No values of a quantifier's variables, which have these names, give it the other truth.
    NoWitness(Vec<String>),
}

#[derive(Debug, PartialEq)]
pub struct Binding {
    pub name: String,
    pub value: Value,
    /// The global that the name stands for, which may be itself.
    pub global: Option<String>,
}

impl Reason {
    /// Adds the values of the quantified variables, from the outside in.
    pub fn witnesses<'a>(&'a self, all: &mut Vec<&'a Binding>) {
        if let Ground::Witness(bindings) = &self.ground {
            for binding in bindings {
                if !all.contains(&binding) {
                    all.push(binding);
                }
            }
        }
        self.causes.iter().for_each(|cause| cause.witnesses(all));
    }
}
