//! Edits that write one form of a program in another way, with the same meaning.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use logos::Logos;

use crate::base::sorts::Order;
use crate::base::span::Span;
use crate::front::mona::check::program::{Expr, ExprId, Program, Restriction, VariableId};
use crate::front::mona::syntax::lexer::Token;
use crate::tree::{Type, Variant, path_text};

pub struct Editor<'a> {
    text: &'a str,
    program: &'a Program,
    /// Ranges that do not overlap, each with its new text.
    edits: Vec<(u32, u32, String)>,
}

impl<'a> Editor<'a> {
    pub fn new(text: &'a str, program: &'a Program) -> Editor<'a> {
        Editor { text, program, edits: Vec::new() }
    }

    fn text(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// Writes `let0 a = φ in ψ` as `ex0 a: (a <=> φ) & ψ`, under another name if `φ` may mean an outer `a`.
    pub fn spell_out(&mut self, names: &[(VariableId, ExprId)], body: ExprId, whole: Span) {
        let program = self.program;
        if program.variable(names[0].0).order != Order::Boolean {
            return;
        }
        let mut spelled = Vec::new();
        for &(id, _) in names {
            let mut name = program.variable(id).name.clone();
            if names.iter().any(|&(_, value)| self.text(program.span(value)).contains(&name)) {
                name += &format!("'{}'", id.0);
                let uses = program.expressions.iter().filter(|used| matches!(used.0, Expr::Variable(it) if it == id));
                self.edits.extend(uses.map(|(_, span)| (span.start, span.end, name.clone())));
            }
            spelled.push(name);
        }
        let (mut from, mut link) = (whole.start, format!("(ex0 {}: ", spelled.join(", ")));
        for (name, &(_, value)) in spelled.iter().zip(names) {
            self.edits.push((from, program.span(value).start, format!("{link}({name} <=> (")));
            (from, link) = (program.span(value).end, ")) & ".to_owned());
        }
        self.edits.push((from, program.span(body).start, link + "("));
        self.edits.push((program.span(body).end, whole.end, "))".to_owned()));
    }

    /// Writes `p(x)` as `ex1 c where c = x: p(c)` if `x` is passed twice, or is a global that `p` may name itself.
    pub fn pass_copies(&mut self, arguments: &[ExprId], call: Span) {
        let passed: Vec<_> = arguments.iter().map(|&argument| self.plain_variable(argument)).collect();
        let mut binders = String::new();
        for (index, (&argument, id)) in arguments.iter().zip(&passed).enumerate() {
            let Some(id) = *id else { continue };
            let (variable, span) = (self.program.variable(id), self.program.span(argument));
            let is_in_own_where = matches!(variable.restriction, Restriction::Own(formula) if {
                let around = self.program.span(formula);
                around.file == call.file && (around.start..around.end).contains(&call.start)
            });
            let has_two_names = passed[..index].contains(&Some(id)) || self.program.globals.contains(&id);
            if has_two_names && variable.order != Order::Boolean && !is_in_own_where {
                let copy = format!("copy'{}", argument.0);
                let extent = self.program.trees.as_ref().map_or(String::new(), |_| format!("[{}] ", variable.name));
                binders += &format!("ex{} {extent}{copy} where {copy} = {}: ", variable.order as u8, variable.name);
                self.edits.push((span.start, span.end, copy));
            }
        }
        if !binders.is_empty() {
            self.edits.extend([(call.start, call.start, format!("({binders}")), (call.end, call.end, ")".to_owned())]);
        }
    }

    /// Writes `tree(T)`, or the declaration `tree T`, with its definition, if a variant has three components or more.
    pub fn spell_out_tree(&mut self, set: ExprId, whole: Span) {
        let (program, inner) = (self.program, self.program.span(set));
        let types = program.trees.as_ref().map_or(&[][..], |trees| trees.guide.types());
        if types.iter().flat_map(|of| &of.variants).all(|variant| variant.components.len() < 3) {
            return;
        }
        let (id, true) = (self.plain_variable(set), inner.start == whole.start) else {
            self.edits.push((whole.start, inner.start, "(ex2 value' where true: value' = (".to_owned()));
            return self.edits.push((inner.end, whole.end, format!(") & {})", is_value("value'", types))));
        };
        let variable = program.variable(id.expect("a declaration names its variable"));
        let (before, definition) = (&self.text[..whole.start as usize], is_value(&variable.name, types));
        let tokens: Vec<_> = Token::lexer(before).spanned().map(|(_, range)| range).collect();
        let keyword = tokens.rsplit(|range| before[range.clone()] == *";").next().and_then(<[_]>::first);
        self.edits.extend(keyword.map(|range| (range.start as u32, range.end as u32, "var2".to_owned())));
        let Restriction::Own(restriction) = variable.restriction else { return };
        match program.expression(restriction) {
            Expr::And(both) => {
                let own = program.span(both[1]);
                self.edits
                    .extend([(own.start, own.start, format!("{definition} & (")), (own.end, own.end, ")".to_owned())]);
            }
            _ => self.edits.push((whole.end, whole.end, format!(" where {definition}"))),
        }
    }

    /// Writes a set of nodes `T` as `T \ ({r} \ {r})`, with a root for `r`.
    pub fn subtract_nothing(&mut self, set: Span) {
        let first = self.program.trees.as_ref().and_then(|trees| trees.guide.universes().first());
        let declared = first.filter(|universe| !universe.name.starts_with('<'));
        let root = declared.map_or("root".to_owned(), |universe| format!("root({})", universe.name));
        self.edits.push((set.start, set.start, "(".to_owned()));
        self.edits.push((set.end, set.end, format!(" \\ ({{{root}}} \\ {{{root}}}))")));
    }

    fn plain_variable(&self, mut id: ExprId) -> Option<VariableId> {
        loop {
            id = match *self.program.expression(id) {
                Expr::Offset(base, 0) | Expr::Shift(base, 0) | Expr::Modulo(base, 0, _) => base,
                Expr::Variable(variable) => return Some(variable),
                _ => return None,
            };
        }
    }

    /// The edited text. An edit inside a range that another replaces is dropped.
    pub fn finish(mut self) -> String {
        self.edits.sort_by_key(|&(start, end, _)| (start, start < end, Reverse(end)));
        let (mut result, mut copied) = (String::new(), 0);
        for (start, end, replacement) in &self.edits {
            if *start as usize >= copied {
                result.extend([&self.text[copied..*start as usize], replacement]);
                copied = *end as usize;
            }
        }
        result + &self.text[copied..]
    }
}

/// `tree(T)` in other terms: the set hangs together below a typed node, and has one variant at each typed node.
fn is_value(set: &str, types: &[Type]) -> String {
    let shape = |variant: &Variant| {
        let ends = variant.components.iter().map(|component| [&variant.path[..], &component.path].concat());
        let ends: BTreeSet<_> = ends.collect();
        let ways = ends.iter().chain([&variant.path]).flat_map(|way| (0..=way.len()).map(|length| &way[..length]));
        let nodes: BTreeSet<_> = ways.collect();
        let inner = nodes.iter().filter(|&&node| !ends.contains(node));
        let tests = inner.flat_map(|node| [false, true].map(|step| [node, &[step][..]].concat())).map(|child| {
            format!("node'.{} {} {set}", path_text(&child), if nodes.contains(&child[..]) { "in" } else { "notin" })
        });
        tests.collect::<Vec<_>>().join(" & ")
    };
    let rules = types.iter().map(|of| {
        let shapes: Vec<_> = of.variants.iter().map(shape).collect();
        format!(" & (type(node', {}) => {})", of.name, shapes.join(" | "))
    });
    format!(
        "(ex1 top' where true: sometype(top') & top' in {set} & all1 node' where true: node' in {set} => \
         (node' = top' | top' < node' & node'^ in {set}){})",
        rules.collect::<String>()
    )
}
