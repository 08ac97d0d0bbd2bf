//! Small random changes to a given program. They change its meaning, but leave its names and scopes alone.

use std::cmp::Reverse;
use std::iter::Peekable;
use std::ops::Range;

use fastrand::Rng;
use logos::Logos;

use crate::difftest::setup::load;
use crate::difftest::sketch::{Sketch, Sort};
use crate::front::mona::check::program::Expr;
use crate::front::mona::syntax::lexer::Token;

/// Formulas below this depth stay plain text, since sketches are walked by recursion.
const DEEPEST: usize = 100;

/// Each of these words may become the other.
const EXCHANGES: [[&str; 2]; 9] = [
    ["&", "|"],
    ["=>", "<=>"],
    ["=>", "&"],
    ["ex0", "all0"],
    ["ex1", "all1"],
    ["ex2", "all2"],
    ["in", "notin"],
    ["<", "<="],
    ["union", "inter"],
];

/// A program as a sketch of its declarations and formulas, with a space after each token and no comments. `None` if it
/// has an error, or reads or writes files, which its mutants must not.
pub fn outline(text: &str) -> Option<Sketch> {
    let tokens: Vec<_> = Token::lexer(text).spanned().map(|(_, range)| range).collect();
    let words: Vec<_> = tokens.iter().map(|range| &text[range.clone()]).collect();
    if words.iter().any(|word| ["include", "import", "export"].contains(word)) {
        return None;
    }
    let program = load(text).ok()?;
    let formulas = program.expressions.iter().filter(|(_, span)| span.file == 0).filter_map(|(expression, span)| {
        let needs_brackets = match expression {
            Expr::Not(_) | Expr::And(_) | Expr::Or(_) | Expr::Implies(_) | Expr::Iff(..) => true,
            Expr::Exists(..) | Expr::Forall(..) | Expr::Let(..) => true,
            Expr::Compare(..) | Expr::SetEqual(..) | Expr::Subset(..) | Expr::In(..) | Expr::Call(..) => false,
            _ => return None,
        };
        let [start, end] = [span.start, span.end].map(|at| tokens.partition_point(|token| token.start < at as usize));
        Some((start..end, needs_brackets))
    });
    let mut formulas: Vec<_> = formulas.collect();
    formulas.sort_by_key(|(range, needs_brackets)| (range.start, Reverse(range.end), *needs_brackets));
    formulas.dedup_by(|later, earlier| later.0 == earlier.0);
    let (mut formulas, mut start) = (formulas.into_iter().peekable(), 0);
    let ends = (1..=words.len()).filter(|&end| words[end - 1] == ";");
    let declarations = ends.map(|end| {
        let (template, children) = parts(&words, std::mem::replace(&mut start, end)..end, &mut formulas, 0);
        Sketch::optional(template + "\n", children)
    });
    Some(Sketch::sequence(declarations.collect()))
}

/// The template and the children for a range of words. `formulas` are in the order of the text, outer ones first.
fn parts(
    words: &[&str],
    range: Range<usize>,
    formulas: &mut Peekable<impl Iterator<Item = (Range<usize>, bool)>>,
    depth: usize,
) -> (String, Vec<Sketch>) {
    let (mut pieces, mut children, mut at) = (Vec::new(), Vec::new(), range.start);
    // Only a title can hold a `?`, which would stand for a child.
    let plain = |range: Range<usize>| words[range].iter().map(|word| word.replace('?', ""));
    while let Some((mut inner, needs_brackets)) = formulas.next_if(|(inner, _)| inner.start < range.end) {
        if depth == DEEPEST {
            continue;
        }
        let (template, operands) = parts(words, inner.clone(), formulas, depth + 1);
        // The formula's own brackets take the place of written ones that only group it.
        let is_grouped =
            matches!(words[at..inner.start], ["("] | [.., "&" | "|" | "=>" | "<=>" | "~" | ":" | "(", "("]);
        if is_grouped && words[inner.end] == ")" {
            inner = inner.start - 1..inner.end + 1;
        }
        pieces.extend(plain(at..inner.start).chain(["?".to_owned()]));
        children.push(Sketch::formula(if needs_brackets { format!("( {template} )") } else { template }, operands));
        at = inner.end;
    }
    pieces.extend(plain(at..range.end));
    (pieces.join(" "), children)
}

/// The outline after this many changes. More changes with one seed go on from where fewer end.
pub fn mutant(outline: &Sketch, seed: u64, changes: usize) -> Sketch {
    let (mut program, mut rng) = (outline.clone(), Rng::with_seed(seed));
    for _ in 0..changes {
        // Half of the changes are near the top of a formula, where they matter most.
        let reach = if rng.bool() { 4 } else { usize::MAX };
        let mut places = Vec::new();
        formulas_in(&program, reach, &mut Vec::new(), &mut places);
        if let Some(place) = places.get(rng.u32(..places.len().max(1) as u32) as usize) {
            change(program.at(place), &mut rng);
        }
    }
    program
}

fn formulas_in(sketch: &Sketch, reach: usize, path: &mut Vec<usize>, found: &mut Vec<Vec<usize>>) {
    found.extend((sketch.sort == Sort::Formula).then(|| path.clone()));
    for (index, child) in sketch.children.iter().enumerate().filter(|_| reach > 0) {
        path.push(index);
        formulas_in(child, reach - 1, path, found);
        path.pop();
    }
}

fn change(formula: &mut Sketch, rng: &mut Rng) {
    let has = |word: &str| formula.template.split(' ').any(|own| own == word);
    // The `in` of a `let` is no relation, and the operands of a binder are in different scopes.
    let is_binder = has("let0") || has("let1") || has("let2") || has("where");
    let exchanges = EXCHANGES.iter().flat_map(|&[a, b]| [(a, b), (b, a)]).filter(|(old, _)| has(old) && !is_binder);
    let mut edits: Vec<_> = exchanges.map(|(old, new)| (old, new.to_owned())).collect();
    for word in formula.template.split(' ') {
        edits.extend(word.parse::<u32>().map(|number| (word, (u64::from(number) + rng.u64(1..4)).to_string())));
    }
    match rng.u8(..8) {
        0..4 if !edits.is_empty() => {
            let (old, new) = &edits[rng.u32(..edits.len() as u32) as usize];
            let words = formula.template.split(' ').map(|word| if word == *old { new } else { word });
            formula.template = words.collect::<Vec<_>>().join(" ");
        }
        4 | 5 if formula.children.len() > 1 && !is_binder => formula.children.reverse(),
        6 => *formula = Sketch::formula(if rng.bool() { "true" } else { "false" }, []),
        _ => *formula = Sketch::formula("( ~ ? )", [formula.clone()]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::difftest::large::Style;
    use crate::{Program, Solver};

    #[test]
    fn an_outline_keeps_the_meaning_and_its_mutants_are_legal() {
        let own = "# why?\nvar1 x; var2 A; pred p(var0 b) = b;\nverify \"so?\" p((x in A)) & restrict(x ~= 1);\n\
                   ~(x > 2 & (0 notin A | x = 5)) => (let1 y = x + 1 in ex1 z where z < y: z in A) <=> x = 3;";
        let generated = Vec::from_iter(Style::all(false).iter().map(|style| style.program(1, 1, false).text("")));
        for text in generated.iter().map(String::as_str).chain([own]) {
            let outline = outline(text).unwrap();
            let [before, after] = [text, &outline.text("")].map(|text| Program::parse(text).unwrap());
            assert_eq!(Solver::new().difference(&before, &after).unwrap(), None, "{text}");
            let mutants = (0..40).map(|seed| mutant(&outline, seed, 2).text(""));
            let distinct: std::collections::BTreeSet<_> =
                mutants.inspect(|text| drop(load(text).expect(text))).collect();
            assert!(distinct.len() >= 30, "{text}");
        }
    }

    #[test]
    fn a_program_that_writes_a_file_has_no_outline() {
        assert!(outline("var0 b; export(\"b.dfa\", b);").is_none());
    }
}
