//! Whole programs in the styles that people write. A style, a seed and a size fix the program on every machine.

use fastrand::Rng;

use super::tree_styles::{graphs, heaps, terms};
use super::writer::{Writer, atom, joined, numbered};
use crate::difftest::sketch::Sketch;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Style {
    /// A library of predicates that call each other, and claims about them.
    Predicates,
    /// Sets as binary numbers, with sums, multiples and order.
    Numbers,
    /// A row of processes with one set for each state, and a proof that an invariant holds.
    Invariants,
    /// `where`, `defaultwhere`, `restrict` and `assert`.
    Restrictions,
    /// A long prefix of alternating quantifiers.
    Alternation,
    /// `m2l-str`, with regular expressions as predicates on intervals.
    Strings,
    /// Search trees with sets for the bits of their keys, and a proof that an update keeps them in shape.
    Heaps,
    /// Graphs whose edges are defined on a tree, and their colourings, covers and paths.
    Graphs,
    /// Typed syntax trees, with attributes that are computed from the leaves up.
    Terms,
}

impl Style {
    /// The styles of programs over words, or over trees. Four serve both.
    pub fn all(over_trees: bool) -> &'static [Style] {
        use Style::*;
        if over_trees {
            &[Predicates, Heaps, Invariants, Restrictions, Alternation, Graphs, Terms]
        } else {
            &[Predicates, Numbers, Invariants, Restrictions, Alternation, Strings]
        }
    }

    /// The size starts at 1, which both solvers find trivial.
    pub fn program(self, seed: u64, size: usize, over_trees: bool) -> Sketch {
        let mut writer = Writer::new(Rng::with_seed(seed), over_trees);
        if over_trees {
            // `m2l-tree` leaves no room for defaults of the program's own.
            let is_bounded = self != Style::Restrictions && writer.chance(33);
            writer.fixed_line(if is_bounded { "m2l-tree;\n" } else { "ws2s;\n" });
        }
        let write = match self {
            Style::Predicates => predicates,
            Style::Numbers => numbers,
            Style::Invariants => invariants,
            Style::Restrictions => restrictions,
            Style::Alternation => alternation,
            Style::Strings => strings,
            Style::Heaps => heaps,
            Style::Graphs => graphs,
            Style::Terms => terms,
        };
        write(&mut writer, size);
        writer.finish()
    }
}

fn library(writer: &mut Writer, count: usize) {
    for _ in 0..count {
        let (sets, positions, depth) = (writer.between(2, 4), writer.between(0, 2), writer.between(1, 3));
        writer.define(sets, positions, |writer| writer.formula(depth));
    }
}

/// Assumptions and a goal, a conjunction or an equivalence.
fn claim(writer: &mut Writer, parts: usize, depth: usize) -> Sketch {
    let assumptions = joined("&", writer.several(parts, |writer| writer.formula(depth)));
    joined(writer.pick(&["=>", "=>", "&", "<=>"]), [assumptions, writer.formula(depth)])
}

fn predicates(writer: &mut Writer, size: usize) {
    library(writer, 2 + size);
    let (sets, is_closed) = (numbered("A", 3 + size / 2), writer.chance(40));
    if is_closed {
        let claim = writer.with(&sets, &[], |writer| claim(writer, 1 + size, 1));
        return writer.line(format!("all2 {}: ?", sets.join(", ")), [claim]);
    }
    writer.globals(&sets);
    let claim = claim(writer, 1 + size, 1);
    writer.line("?", [claim]);
}

fn numbers(writer: &mut Writer, size: usize) {
    writer.line(
        "pred plus(var2 X, Y, Z) = ex2 C: 0 notin C & all1 p: (p in Z <=> (p in X <=> (p in Y <=> p in C))) \
         & (p + 1 in C <=> p in X & p in Y | p in C & (p in X | p in Y))",
        [],
    );
    let less = writer
        .pick(&["ex2 D: D ~= empty & plus(X, D, Y)", "ex1 p: p in Y \\ X & all1 q: q > p => (q in X <=> q in Y)"]);
    writer.line(format!("pred less(var2 X, Y) = {less}"), []);
    writer.line("pred times1(var2 X, Y) = X = Y", []);
    let mut factors = vec![1];
    for _ in 0..3 {
        let factor = writer.between(2, 3 + 2 * size * size);
        multiples(writer, factor, &mut factors);
    }
    let free = numbered("N", writer.between(1, 2));
    writer.globals(&free);
    let formula = arithmetic(writer, 1 + size.min(6) / 2, &factors, size);
    writer.line("?", [formula]);
}

/// Defines `Y = factor * X` by doubling and adding.
fn multiples(writer: &mut Writer, factor: usize, defined: &mut Vec<usize>) {
    if !defined.contains(&factor) {
        let (smaller, addend) = if factor.is_multiple_of(2) { (factor / 2, "H") } else { (factor - 1, "X") };
        multiples(writer, smaller, defined);
        writer.line(format!("pred times{factor}(var2 X, Y) = ex2 H: times{smaller}(X, H) & plus(H, {addend}, Y)"), []);
        defined.push(factor);
    }
}

fn arithmetic(writer: &mut Writer, depth: usize, factors: &[usize], size: usize) -> Sketch {
    let (number, constant) = (writer.set(), format!("pconst({})", writer.between(0, 20 * size * size)));
    if depth == 0 {
        let (other, factor, second) = (writer.set(), writer.pick(factors), writer.pick(factors));
        let [a, b, c, d] = ["I", "J", "K", "L"].map(|stem| writer.fresh(stem));
        let (bound, conjuncts) = match writer.between(0, 4) {
            0 => return atom(format!("less({number}, {})", if other == number { constant } else { other })),
            1 => (
                format!("{a}, {b}"),
                vec![format!("times{factor}({a}, {b})"), format!("plus({b}, {constant}, {number})")],
            ),
            2 => (a.clone(), vec![format!("times{factor}({other}, {a})"), format!("less({a}, {number})")]),
            3 => {
                (format!("{a}, {b}"), vec![format!("times{factor}({a}, {b})"), format!("plus({b}, {other}, {number})")])
            }
            _ => {
                let products = [format!("times{factor}({a}, {c})"), format!("times{second}({b}, {d})")];
                (format!("{a}, {b}, {c}, {d}"), [&products[..], &[format!("plus({c}, {d}, {number})")]].concat())
            }
        };
        return Sketch::formula(format!("(ex2 {bound}: ?)"), [joined("&", conjuncts.into_iter().map(atom))]);
    }
    if writer.chance(50) {
        let parts = writer.several(2, |writer| arithmetic(writer, depth - 1, factors, size));
        return joined(writer.pick(&["&", "& ~", "|", "=>", "<=>"]), parts);
    }
    let name = [writer.fresh("M")];
    let (keyword, link) = writer.pick(&[("ex2", "&"), ("all2", "=>")]);
    let guard = writer.pick(&[[&name[0], &number], [&number, &name[0]], [&constant, &name[0]]]);
    let guard = atom(format!("less({}, {})", guard[0], guard[1]));
    let body = writer.with(&name, &[], |writer| arithmetic(writer, depth - 1, factors, size));
    Sketch::formula(format!("({keyword} {}: ? {link} ?)", name[0]), [guard, body])
}

fn invariants(writer: &mut Writer, size: usize) {
    let states = 2 + size;
    let (is_interleaved, has_frames) = (writer.chance(70), writer.chance(50));
    let one_state = writer.define(states, 0, |writer| {
        let sets = writer.sets.clone();
        let apart = (0..states).flat_map(|b| (0..b).map(move |a| (a, b)));
        joined("&", apart.map(|(a, b)| atom(writer.empty(&format!("{} inter {}", sets[a], sets[b])))))
    });
    let invariant = writer.define(states, 0, |writer| {
        let clauses = writer.several(1 + size, |writer| {
            let [a, b, c] = [(); 3].map(|()| format!("U{}", writer.between(0, states - 1)));
            let next = writer.next();
            atom(match writer.between(0, 4) {
                0 => format!("(all1 p, q: p in {a} & q in {b} => p <= q)"),
                1 => format!("(all1 p: p in {a} => ex1 q: q ~= p & q in {b} union {c})"),
                2 => format!("(all1 p: p{next} in {a} => p in {b} | p notin {c})"),
                3 => format!("(all1 p, q: p < q & p in {a} & q in {b} => ex1 r: p < r & r <= q & r in {c})"),
                _ => format!("(all2 T: {a} sub T & (all1 p: p in T inter {b} => p{next} in T) => {c} sub T)"),
            })
        });
        joined("&", clauses)
    });
    // The parameters of a step alternate between a state's set before it and after it.
    let step = writer.define(2 * states, 0, |writer| {
        joined("|", writer.several(states, |writer| movement(writer, states, has_frames)))
    });
    let rounds: Vec<_> = (0..writer.between(2, 3)).map(|round| numbered(&format!("S{round}_"), states)).collect();
    let interleaved = |rounds: &[Vec<String>]| -> Vec<String> {
        (0..states).flat_map(|state| rounds.iter().map(move |round| round[state].clone())).collect()
    };
    let holds = |predicate: &str, sets: &[String]| atom(format!("{predicate}({})", sets.join(", ")));
    let mut premises = vec![holds(&one_state, &rounds[0]), holds(&invariant, &rounds[0])];
    premises.extend(rounds.windows(2).map(|pair| holds(&step, &interleaved(pair))));
    let goal = holds(writer.pick(&[&invariant, &invariant, &one_state]), &rounds[rounds.len() - 1]);
    let all = if is_interleaved { interleaved(&rounds) } else { rounds.concat() };
    match writer.between(0, 2) {
        0 => writer.line(format!("all2 {}: ? => ?", all.join(", ")), [joined("&", premises), goal]),
        1 => {
            writer.globals(&all);
            writer.line("? => ?", [joined("&", premises), goal]);
        }
        _ => {
            let (last, earlier) = rounds.split_last().expect("there are two rounds or more");
            writer.globals(last);
            writer.line(format!("(ex2 {}: ?) => ?", interleaved(earlier).join(", ")), [joined("&", premises), goal]);
        }
    }
}

/// One process changes its state if a neighbour, or every earlier process, allows it.
fn movement(writer: &mut Writer, states: usize, has_frames: bool) -> Sketch {
    let (from, other) = (writer.between(0, states - 1), 2 * writer.between(0, states - 1));
    let to = (from + writer.between(1, states - 1)) % states;
    let allowed = writer.pick(&["p@ in #", "p@ notin #", "(all1 q: q < p => q notin #)", "(ex1 q: q ~= p & q in #)"]);
    let mut parts =
        vec![format!("p in U{}", 2 * from), allowed.replace('#', &format!("U{other}")).replace('@', &writer.next())];
    parts.extend((0..states).map(|state| {
        let (before, after) = (format!("U{}", 2 * state), format!("U{}", 2 * state + 1));
        match (has_frames, state == to) {
            (true, true) => format!("(all1 q: q in {after} <=> q in {before} | q = p)"),
            (true, false) => format!("(all1 q: q in {after} <=> q in {before} & q ~= p)"),
            (false, true) => format!("{after} = {before} union {{p}}"),
            (false, false) if state == from => format!("{after} = {before} \\ {{p}}"),
            (false, false) => format!("{after} = {before}"),
        }
    }));
    Sketch::formula("(ex1 p: ?)", [joined("&", parts.into_iter().map(atom))])
}

fn restrictions(writer: &mut Writer, size: usize) {
    writer.wheres = 70;
    writer.line("var2 D", []);
    writer.sets.push("D".to_owned());
    if writer.chance(40) {
        writer.line("defaultwhere1(d) = d in D", []);
        writer.line("defaultwhere2(E) = E sub D", []);
    }
    for set in numbered("A", 2 + size) {
        let restriction = match writer.between(0, 2) {
            0 => writer.guard(&set, true),
            1 => {
                let last = writer.between(1, 2 + size);
                atom(format!("{set} sub {{{},...,{}}}", writer.constant(0), writer.constant(last)))
            }
            _ => Sketch::formula(format!("(all1 r: r in {set} => ?)"), [writer.local("r", 2)]),
        };
        writer.line(format!("var2 {set}?"), [Sketch::optional(" where ?", [restriction])]);
        writer.sets.push(set);
    }
    for position in numbered("x", size / 2) {
        let restriction = writer.guard(&position, false);
        writer.line(format!("var1 {position}?"), [Sketch::optional(" where ?", [restriction])]);
        writer.positions.push(position);
    }
    let (template, assumption) = (writer.pick(&["assert ?", "restrict(?)", "?"]), writer.formula(2));
    writer.line(template, [assumption]);
    let claim = claim(writer, size, 3);
    writer.line("?", [claim]);
}

fn alternation(writer: &mut Writer, size: usize) {
    let (free, is_prenex) = (numbered("A", writer.between(1, 3)), writer.chance(60));
    writer.globals(&free);
    // Each quantifier, with a clause that links its variable to the last few.
    let mut levels = Vec::new();
    for level in 0..2 + 2 * size {
        let is_set = writer.chance(55);
        let name = writer.fresh(if is_set { "X" } else { "p" });
        let guard = writer.guard(&name, is_set);
        let scope = if is_set { &mut writer.sets } else { &mut writer.positions };
        scope.push(name.clone());
        scope.drain(..scope.len().saturating_sub(4));
        let clause = if writer.chance(70) { guard } else { joined("&", [guard, writer.relation()]) };
        let (keyword, link) = [("all", "=>"), ("ex", "&")][level % 2];
        levels.push((format!("{keyword}{} {name}:", 1 + u8::from(is_set)), clause, link));
    }
    let (mut formula, mut prefix) = (writer.formula(2), Vec::new());
    for (quantifier, clause, link) in levels.into_iter().rev() {
        formula = joined(link, [clause, formula]);
        prefix.push(quantifier);
        if !is_prenex {
            formula =
                prefix.drain(..).fold(formula, |body, quantifier| Sketch::formula(format!("({quantifier} ?)"), [body]));
        }
    }
    let formula = prefix.iter().fold(formula, |body, quantifier| Sketch::formula(format!("{quantifier} ?"), [body]));
    writer.line("?", [formula]);
}

fn strings(writer: &mut Writer, size: usize) {
    writer.line("m2l-str", []);
    let letters = 2 + size / 3;
    let (own, mut names) = (numbered("U", letters).join(", "), Vec::<String>::new());
    // Each predicate says that the letters from `u0` to `u1`, both included, match an expression.
    for _ in 0..3 + 2 * size {
        let latest = &names[names.len().saturating_sub(4)..];
        let operands = (latest.len() > 1).then(|| [(); 2].map(|()| writer.pick(latest)));
        names.push(writer.define(letters, 2, |writer| {
            let Some([left, right]) = operands.filter(|_| writer.chance(80)) else {
                let template = writer.pick(&["u0 = u1 & ex1 r: r = u0 & ?", "u0 <= u1 & all1 r: u0 <= r & r <= u1 => ?"]);
                return Sketch::formula(template, [writer.local("r", 2)]);
            };
            let matches = |name: &str, from: &str, to: &str| atom(format!("{name}({own}, {from}, {to})"));
            match writer.between(0, 6) {
                0..=2 => Sketch::formula("ex1 m: m < u1 & ? & ?", [matches(&left, "u0", "m"), matches(&right, "m + 1", "u1")]),
                3 => Sketch::formula("u0 <= u1 & ~?", [matches(&left, "u0", "u1")]),
                4 => Sketch::formula(
                    "ex2 B: u0 in B & u0 <= u1 & all1 s, e: s in B & u0 <= s & s <= e & e <= u1 & (e = u1 | e + 1 in B) \
                     & (all1 r: s < r & r <= e => r notin B) => ?",
                    [matches(&left, "s", "e")],
                ),
                _ => joined(writer.pick(&["|", "|", "&"]), [left, right].map(|name| matches(&name, "u0", "u1"))),
            }
        }));
    }
    let sets = numbered("A", letters);
    writer.globals(&sets);
    let whole = |back: usize| atom(format!("{}({}, 0, max $)", names[names.len() - back], sets.join(", ")));
    let claim = joined(writer.pick(&["=>", "<=>", "&"]), [joined("&", [whole(1), writer.formula(3)]), whole(2)]);
    writer.line("?", [claim]);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::difftest::setup::load;

    #[test]
    fn every_style_writes_legal_programs_that_grow() {
        let with_mode = |over_trees| Style::all(over_trees).iter().map(move |&style| (style, over_trees));
        for (style, over_trees) in with_mode(false).chain(with_mode(true)) {
            let length = |size| {
                let texts = (0..30).map(|seed| style.program(seed, size, over_trees).text(""));
                texts.inspect(|text| drop(load(text).expect(text))).map(|text| text.len()).sum::<usize>()
            };
            assert!(length(1) * 3 < length(8) * 2, "{style:?}");
        }
    }
}
