//! The cases in which MONA is known to be wrong, and programs of the same meaning that steer clear of them.

use std::cmp::Reverse;

use logos::Logos;

use crate::base::sorts::Order;
use crate::base::span::Span;
use crate::front::mona::check::program::{Expr, ExprId, Program, Restriction, VariableId};
use crate::front::mona::syntax::lexer::Token;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MonaBug {
    Let0,
    TwoNames,
    SharedCalls,
    LargeNumber,
    Optimiser,
    Encoding,
}

impl std::fmt::Display for MonaBug {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(match self {
            MonaBug::Let0 => "it drops the body of a let0",
            MonaBug::TwoNames => "it mixes up the restrictions of a variable that a call knows by two names",
            MonaBug::SharedCalls => "it gives a call the restrictions of an earlier call of that predicate",
            MonaBug::LargeNumber => "it wraps a number past 32 bits",
            MonaBug::Optimiser => "its default level disagrees with its -o0",
            MonaBug::Encoding => "it cannot read the file's encoding",
        })
    }
}

/// Rewritings of `text`, the program's main file, each with the bug that it avoids.
pub fn detours(text: &str, program: &Program) -> Vec<(MonaBug, String)> {
    let rewritten = |bugs: &[MonaBug]| {
        let mut editor = Editor { text, program, edits: Vec::new() };
        for (expression, span) in program.expressions.iter().filter(|(_, span)| span.file == 0) {
            match expression {
                Expr::Let(names, body) if bugs.contains(&MonaBug::Let0) => editor.spell_out(names, *body, *span),
                Expr::Call(_, arguments) if bugs.contains(&MonaBug::TwoNames) => editor.pass_copies(arguments, *span),
                _ => {}
            }
        }
        (bugs[0], editor.finish())
    };
    let mut detours = Vec::<(_, String)>::new();
    for bugs in [&[MonaBug::Let0][..], &[MonaBug::TwoNames], &[MonaBug::TwoNames, MonaBug::Let0]] {
        let detour = rewritten(bugs);
        if detour.1 != text && detours.iter().all(|known| known.1 != detour.1) {
            detours.push(detour);
        }
    }
    let starts = std::iter::once(text).chain(detours.iter().map(|detour| &*detour.1));
    let separated: Vec<_> = starts.filter_map(separate_calls).collect();
    detours.extend(separated.into_iter().map(|text| (MonaBug::SharedCalls, text)));
    detours
}

/// The text with a copy of its definition for each call, unless that takes too many or changes nothing.
fn separate_calls(text: &str) -> Option<String> {
    const MOST_COPIES: usize = 2000;
    let tokens: Vec<_> = Token::lexer(text).spanned().map(|(_, range)| &text[range]).collect();
    let declarations: Vec<_> = tokens.split_inclusive(|&token| token == ";").collect();
    let defines = |declaration: &[&str], name: &str| matches!(declaration, ["pred" | "macro", it, ..] if *it == name);
    // Each declaration that is still to be written, with the number of its copy.
    let is_definition = |at: &usize| matches!(declarations[*at], ["pred" | "macro", ..]);
    let mut pending: Vec<_> = (0..declarations.len()).filter(|at| !is_definition(at)).map(|at| (at, 0)).collect();
    let (mut written, mut copies) = (vec![String::new(); declarations.len()], 0);
    while let Some((at, copy)) = pending.pop() {
        for (index, &token) in declarations[at].iter().enumerate() {
            written[at] += token;
            if copy > 0 && index == 1 {
                written[at] += &format!("'{copy}");
            } else if let Some(callee) = declarations[..at].iter().position(|other| defines(other, token)) {
                copies = Some(copies + 1).filter(|&copies| copies < MOST_COPIES)?;
                written[at] += &format!("'{copies}");
                pending.push((callee, copies));
            }
            written[at].push(if token == ";" { '\n' } else { ' ' });
        }
    }
    (copies > 1).then(|| written.concat())
}

struct Editor<'a> {
    text: &'a str,
    program: &'a Program,
    /// Ranges that do not overlap, each with its new text.
    edits: Vec<(u32, u32, String)>,
}

impl Editor<'_> {
    fn text(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// Writes `let0 a = φ in ψ` as `ex0 a: (a <=> φ) & ψ`, under another name if `φ` may mean an outer `a`.
    fn spell_out(&mut self, names: &[(VariableId, ExprId)], body: ExprId, whole: Span) {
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
    fn pass_copies(&mut self, arguments: &[ExprId], call: Span) {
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
                binders += &format!("ex{} {copy} where {copy} = {}: ", variable.order as u8, variable.name);
                self.edits.push((span.start, span.end, copy));
            }
        }
        if !binders.is_empty() {
            self.edits.extend([(call.start, call.start, format!("({binders}")), (call.end, call.end, ")".to_owned())]);
        }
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
    fn finish(mut self) -> String {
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

/// The text as MONA reads it, with each number cut to its low 32 bits.
pub fn wrapped(text: &str) -> String {
    let ends_word = |letter: char| !letter.is_ascii_alphanumeric() && !"_'@$".contains(letter);
    let wrap = |piece: &str| match piece.trim_end_matches(ends_word) {
        word if word.len() < 10 => None,
        word => Some(format!("({}){}", word.parse::<u64>().ok()? as i32, &piece[word.len()..])),
    };
    text.split_inclusive(ends_word).map(|piece| wrap(piece).unwrap_or_else(|| piece.to_owned())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::difftest::setup::load;

    #[test]
    fn detours_change_only_what_mona_misreads() {
        let declarations = "var0 b; var1 x; pred p(var1 u, v) = u < v; ";
        for (formula, expected) in [
            ("let1 y = 1 in p(y, y + 1);", &[][..]),
            ("ex1 y where p(y, y): b;", &[]),
            ("let0 c = (b) in (c | b);", &["(ex0 c: (c <=> (b)) & (c | b));"]),
            ("let0 b = (~b) in b;", &["(ex0 b'4': (b'4' <=> (~b)) & (b'4'));"]),
            ("ex1 y: p(y, y);", &["ex1 y: (ex1 copy'4 where copy'4 = y: p(y, copy'4));"]),
            ("p(x, 1);", &["(ex1 copy'3 where copy'3 = x: p(copy'3, 1));"]),
        ] {
            let text = format!("{declarations}{formula}");
            let found = detours(&text, &load(&text).unwrap());
            let found: Vec<_> = found.iter().map(|(_, text)| &text[declarations.len()..]).collect();
            assert_eq!(found, expected);
        }
    }

    #[test]
    fn each_call_gets_its_own_copy() {
        let separated = separate_calls("pred p = true; pred q = ~p; p & q;").unwrap();
        assert_eq!(separated, "pred p'3 = true ;\npred p'1 = true ;\npred q'2 = ~ p'3 ;\np'1 & q'2 ;\n");
    }

    #[test]
    fn only_long_numbers_wrap() {
        assert_eq!(wrapped("x4294967297 = 4294967297 + 12;"), "x4294967297 = (1) + 12;");
    }
}
