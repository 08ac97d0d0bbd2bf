//! A trace that the user gives, and whether a formula holds on it. No automaton is built: each subformula gets its
//! truth at every step, from those of its operands.

use super::ast::{Binary, Node, NodeId, Tree, Unary};
use super::lexer::{closing_quote, name};
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::limits::{Limits, Stop};
use crate::base::span::Span;

/// The propositions that hold at each step. There is at least one step.
pub struct Trace(Vec<Vec<String>>);

impl Trace {
    /// Reads a text such as `{a} {} {a,"b c"}`, which is file number `file` of the sources.
    pub fn parse(text: &str, file: u32) -> Result<Trace, Error> {
        let is_separator = |it: char| it.is_whitespace() || it == ',';
        let expected = |what: &str, rest: &str| {
            let (start, found) = ((text.len() - rest.len()) as u32, rest.chars().next().map(String::from));
            let span = Span { file, start, end: start + found.as_ref().map_or(0, String::len) as u32 };
            let found = found.map_or("the end of the trace".to_owned(), |found| quoted(&found));
            Error::new(ErrorKind::Syntax, format!("expected {what}, found {found}"), span)
                .help("a trace lists the propositions that hold at each of its steps, as in `{a} {} {a,b}`")
        };
        let (mut steps, mut rest) = (Vec::new(), text.trim_start());
        while steps.is_empty() || !rest.is_empty() {
            rest = rest.strip_prefix('{').ok_or_else(|| expected("`{`", rest))?.trim_start_matches(is_separator);
            let mut step = Vec::new();
            while !rest.starts_with('}') {
                let length = match rest.strip_prefix('"') {
                    Some(inside) => closing_quote(inside, true).map_or(0, |end| end + 2),
                    None => rest.find(|it| is_separator(it) || "{}\"“".contains(it)).unwrap_or(rest.len()),
                };
                if length == 0 {
                    return Err(expected("a name or `}`", rest));
                }
                step.push(name(&rest[..length], true).into_owned());
                rest = rest[length..].trim_start_matches(is_separator);
            }
            steps.push(step);
            rest = rest[1..].trim_start_matches(|it| is_separator(it) || it == ';');
        }
        Ok(Trace(steps))
    }

    /// The first name in the trace that the formula does not have.
    pub fn stranger_to(&self, formula: &Tree) -> Option<&str> {
        self.0.iter().flatten().find(|&name| !formula.names.contains(name)).map(String::as_str)
    }

    pub fn satisfies(&self, formula: &Tree, limits: &Limits) -> Result<bool, Stop> {
        let length = self.0.len();
        let mut holds_at = vec![Vec::new(); formula.names.len()];
        for (step, names) in self.0.iter().enumerate() {
            names.iter().filter_map(|name| formula.names.get_index_of(name)).for_each(|name| holds_at[name].push(step));
        }
        let only_at = |steps: &[usize]| {
            let mut truth = vec![false; length];
            steps.iter().for_each(|&step| truth[step] = true);
            truth
        };
        let mut truths: Vec<Vec<bool>> = Vec::with_capacity(formula.nodes.len());
        for &(node, _) in &formula.nodes {
            limits.check()?;
            let mut take = |operand: NodeId| std::mem::take(&mut truths[operand.0 as usize]);
            let truth = match node {
                Node::Proposition(name) => only_at(&holds_at[name as usize]),
                Node::Truth(truth) => vec![truth; length],
                Node::First => only_at(&[0]),
                Node::Last => only_at(&[length - 1]),
                Node::Unary(operator, operand) => unary(formula, operator, &take(operand)),
                Node::Binary(operator, left, right) => binary(operator, &take(left), &take(right)),
                Node::AllEqual(list) => {
                    let operands: Vec<_> = formula.lists[list as usize].iter().copied().map(take).collect();
                    (0..length).map(|at| operands.iter().all(|operand| operand[at] == operands[0][at])).collect()
                }
            };
            truths.push(truth);
        }
        Ok(truths[formula.root().0 as usize][0])
    }
}

/// The value at each step, from the step and the value after it.
fn from_the_end<T: Copy>(length: usize, beyond: T, value: impl Fn(usize, T) -> T) -> Vec<T> {
    let mut values = from_the_start(length, beyond, |back, later| value(length - 1 - back, later));
    values.reverse();
    values
}

/// The value at each step, from the step and the value before it.
fn from_the_start<T: Copy>(length: usize, mut earlier: T, value: impl Fn(usize, T) -> T) -> Vec<T> {
    let mut advance = |at| {
        earlier = value(at, earlier);
        earlier
    };
    (0..length).map(&mut advance).collect()
}

fn unary(formula: &Tree, operator: Unary, a: &[bool]) -> Vec<bool> {
    let length = a.len();
    // Whether `a` has the value `sought` within so many steps. A step past the end has the value `beyond`.
    let finds = |sought: bool, steps: u32, beyond: bool| {
        let past_the_end = if beyond == sought { 0 } else { u64::from(u32::MAX) };
        let distances = from_the_end(length, past_the_end, |at, later| if a[at] == sought { 0 } else { later + 1 });
        distances.into_iter().map(move |distance| distance <= u64::from(steps))
    };
    match operator {
        Unary::Not => a.iter().map(|a| !a).collect(),
        Unary::Next(strength, steps) => {
            (0..length).map(|at| a.get(at + steps as usize).copied().unwrap_or(formula.is_weak(strength))).collect()
        }
        Unary::Eventually => from_the_end(length, false, |at, later| a[at] || later),
        Unary::Always => from_the_end(length, true, |at, later| a[at] && later),
        Unary::EventuallyWithin(strength, steps) => finds(true, steps, formula.is_weak(strength)).collect(),
        Unary::AlwaysWithin(strength, steps) => finds(false, steps, formula.is_weak(strength)).map(|it| !it).collect(),
        Unary::Yesterday => (0..length).map(|at| at > 0 && a[at - 1]).collect(),
        Unary::WeakYesterday => (0..length).map(|at| at == 0 || a[at - 1]).collect(),
        Unary::Once => from_the_start(length, false, |at, earlier| a[at] || earlier),
        Unary::Historically => from_the_start(length, true, |at, earlier| a[at] && earlier),
    }
}

fn binary(operator: Binary, a: &[bool], b: &[bool]) -> Vec<bool> {
    let pointwise = |connective: fn(bool, bool) -> bool| a.iter().zip(b).map(|(&a, &b)| connective(a, b)).collect();
    let until = |at: usize, rest: bool| b[at] || a[at] && rest;
    let release = |at: usize, rest: bool| b[at] && (a[at] || rest);
    match operator {
        Binary::And => pointwise(|a, b| a && b),
        Binary::Or => pointwise(|a, b| a || b),
        Binary::Xor => pointwise(|a, b| a != b),
        Binary::Implies => pointwise(|a, b| !a || b),
        Binary::Iff => pointwise(|a, b| a == b),
        Binary::Until => from_the_end(a.len(), false, until),
        Binary::WeakUntil => from_the_end(a.len(), true, until),
        Binary::Release => from_the_end(a.len(), true, release),
        Binary::StrongRelease => from_the_end(a.len(), false, release),
        Binary::Since => from_the_start(a.len(), false, until),
        Binary::Triggered => from_the_start(a.len(), true, release),
    }
}
