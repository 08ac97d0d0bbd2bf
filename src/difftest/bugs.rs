//! The cases in which MONA is known to be wrong, and programs of the same meaning that steer clear of them.

use logos::Logos;

use super::editor::Editor;
use crate::front::mona::check::program::{Expr, Program};
use crate::front::mona::syntax::lexer::Token;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MonaBug {
    Let0,
    TwoNames,
    SharedCalls,
    LargeNumber,
    Optimiser,
    Encoding,
    ThreeComponents,
    ChildrenAsArgument,
}

impl std::fmt::Display for MonaBug {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(match self {
            MonaBug::Let0 => "it drops the body of a let0",
            MonaBug::TwoNames => "it mixes up the restrictions of a variable that a call knows by two names",
            MonaBug::SharedCalls => {
                "it gives a call the restrictions or the universe of an earlier call of that predicate"
            }
            MonaBug::LargeNumber => "it wraps a number past 32 bits",
            MonaBug::Optimiser => "its default level disagrees with its -o0",
            MonaBug::Encoding => "it cannot read the file's encoding",
            MonaBug::ThreeComponents => "its tree(T) is wrong for a variant with three components or more",
            MonaBug::ChildrenAsArgument => "it takes a set T.0 for a single node when it is passed to a predicate",
        })
    }
}

/// Rewritings of `text`, the program's main file, each with the bug that it avoids.
pub fn detours(text: &str, program: &Program) -> Vec<(MonaBug, String)> {
    let rewritten = |bugs: &[MonaBug]| {
        let mut editor = Editor::new(text, program);
        for (expression, span) in program.expressions.iter().filter(|(_, span)| span.file == 0) {
            match expression {
                Expr::Let(names, body) if bugs.contains(&MonaBug::Let0) => editor.spell_out(names, *body, *span),
                Expr::Call(_, arguments) if bugs.contains(&MonaBug::TwoNames) => editor.pass_copies(arguments, *span),
                Expr::IsTree(set) if bugs.contains(&MonaBug::ThreeComponents) => editor.spell_out_tree(*set, *span),
                Expr::Children(..) if bugs.contains(&MonaBug::ChildrenAsArgument) => editor.subtract_nothing(*span),
                _ => {}
            }
        }
        (bugs[0], editor.finish())
    };
    let mut detours = Vec::<(_, String)>::new();
    // Each bug alone, and then all the sets of them. A program has few, so most sets give a known text.
    let avoidable = [MonaBug::TwoNames, MonaBug::Let0, MonaBug::ThreeComponents, MonaBug::ChildrenAsArgument];
    let mut sets: Vec<u32> = (1..1 << avoidable.len()).collect();
    sets.sort_by_key(|set| set.count_ones());
    for set in sets {
        let bugs: Vec<_> = (0..).zip(avoidable).filter(|(bit, _)| set >> bit & 1 == 1).map(|(_, bug)| bug).collect();
        let detour = rewritten(&bugs);
        if detour.1 != text && detours.iter().all(|known| known.1 != detour.1) {
            detours.push(detour);
        }
    }
    let starts = std::iter::once(text).chain(detours.iter().map(|detour| &*detour.1));
    let separated: Vec<_> = starts.filter_map(separate_calls).collect();
    detours.extend(separated.into_iter().map(|text| (MonaBug::SharedCalls, text)));
    detours
}

/// The GTA file that a detour exports, with the variables' orders of the `original` one: a `tree` variable that is
/// spelled out has become a plain set.
pub fn with_orders_of(original: &str, exported: String) -> String {
    fn orders(file: &str) -> Option<&str> {
        Some(file.split_once("variable orders and state spaces:\n")?.1.split_once("\nstate space 0:")?.0)
    }
    match (orders(original), orders(&exported)) {
        (Some(wanted), Some(found)) if wanted.replace(" 3:", " 2:") == found => exported.replacen(found, wanted, 1),
        _ => exported,
    }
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
