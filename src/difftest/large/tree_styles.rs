//! The styles that only programs over trees have.

use super::writer::{Writer, atom, joined, numbered};
use crate::difftest::sketch::Sketch;

pub fn heaps(writer: &mut Writer, size: usize) {
    let bits = 1 + size / 2;
    let keys = |stem: &str| numbered(stem, bits).join(", ");
    let own = keys("K");
    let agree = |from: usize| (from..bits).map(|bit| format!(" & (p in K{bit} <=> q in K{bit})")).collect::<String>();
    let first_difference = (0..bits).map(|bit| atom(format!("(p notin K{bit} & q in K{bit}{})", agree(bit + 1))));
    writer.line(format!("pred less(var1 p, q, var2 {own}) = ?"), [joined("|", first_difference)]);
    let properties = [
        "(all1 p: p in T => p^ in T)".to_owned(),
        format!("(all1 p, q: p in T & q in T => (p.0 <= q => less(q, p, {own})) & (p.1 <= q => less(p, q, {own})))"),
        format!("(all1 p, q: q in T & p < q => ~less(q, p, {own}))"),
        "(all1 p: p in T inter C => p.0 notin T inter C & p.1 notin T inter C)".to_owned(),
        "(all1 p: p in T => (p.0 in T <=> p.1 in T) | p in C)".to_owned(),
        "(all1 p: p in T \\ C => ex1 q: p <= q & q in T & q.0 notin T & {p,...,q} inter C sub {q})".to_owned(),
    ];
    let chosen = writer.several(1 + size.min(3), |writer| atom(writer.pick(&properties)));
    writer.line(format!("pred good(var2 T, C, {own}) = ?"), [joined("&", chosen)]);

    let (old, new) = (keys("A"), keys("B"));
    let sets = ["S", "N", "R"].map(str::to_owned).into_iter();
    let sets: Vec<_> = sets.chain((0..bits).flat_map(|bit| [format!("A{bit}"), format!("B{bit}")])).collect();
    let cursors = numbered("x", 2 + size / 2);
    let condition = writer.with(&sets, &cursors, |writer| {
        let mut premises = vec![atom(format!("good(S, R, {old})"))];
        premises.extend(cursors.windows(2).map(|pair| descent(writer, &pair[0], &pair[1], &old)));
        let last = &cursors[cursors.len() - 1];
        premises.push(atom(writer.pick(&["N = S union {@}", "N = S \\ {@}", "N = S"]).replace('@', last)));
        premises.extend((0..bits).map(|bit| atom(format!("(all1 p: p ~= {last} => (p in A{bit} <=> p in B{bit}))"))));
        premises.push(writer.formula(1));
        joined("=>", [joined("&", premises), atom(format!("good(N, R, {new})"))])
    });
    if writer.chance(50) {
        return writer.line(format!("all2 {}: all1 {}: ?", sets.join(", "), cursors.join(", ")), [condition]);
    }
    writer.globals(&sets);
    writer.line(format!("var1 {}", cursors.join(", ")), []);
    writer.line("?", [condition]);
}

/// How a cursor gets from one node of the tree `S` to the next.
fn descent(writer: &mut Writer, from: &str, to: &str, keys: &str) -> Sketch {
    atom(match writer.between(0, 3) {
        0 => format!("({from} in S & {to} = {from}{})", writer.next()),
        1 => format!("({from} < {to} & {to}^ in S)"),
        2 => format!("({from}.0 <= {to} & less({to}, {from}, {keys}) | {from}.1 <= {to} & less({from}, {to}, {keys}))"),
        _ => format!("({from}.1 <= {to} & all1 p: {from}.1 <= p & p < {to} => p.0 <= {to})"),
    })
}

pub fn graphs(writer: &mut Writer, size: usize) {
    writer.globals(&numbered("L", 2));
    let arcs = writer.several(1 + size / 2, |writer| {
        let (label, far) = (writer.set(), writer.between(1, 6));
        atom(match writer.between(0, 3) {
            0 => format!("(q = p{} & p in {label})", writer.steps(far)),
            1 => format!("(ex1 r: p = r.0 & q = r.1 & r in {label})"),
            2 => format!("(p < q & q in {label} & all1 r: p < r & r < q => r notin {label})"),
            _ => format!("(q = p{} & q in {label})", writer.next()),
        })
    });
    writer.line("pred arc(var1 p, q) = ?", [joined("|", arcs)]);
    writer.line("pred edge(var1 p, q) = arc(p, q) | arc(q, p)", []);
    writer.line("pred apart(var2 X) = all1 p, q: p in X & q in X => ~edge(p, q)", []);
    writer.line("pred closed(var2 X, V) = all1 p, q: p in X & q in V & edge(p, q) => q in X", []);
    writer.line("pred dominates(var2 X, V) = all1 p: p in V \\ X => ex1 q: q in X & edge(p, q)", []);
    writer.globals(&["V0".to_owned()]);
    let mut properties = writer.several(2 + size / 2, |writer| {
        let (colours, ends) = (numbered("C", writer.between(2, 2 + size / 3)), [writer.set(), writer.set()]);
        match writer.between(0, 3) {
            0 => {
                let template = format!("(ex2 {}: V0 = {} & ?)", colours.join(", "), colours.join(" union "));
                Sketch::formula(template, [joined("&", colours.iter().map(|colour| atom(format!("apart({colour})"))))])
            }
            1 => atom(format!("(all2 X: {} inter V0 sub X & closed(X, V0) => {} sub X)", ends[0], ends[1])),
            2 => atom(format!("(ex2 X: X sub {} & apart(X) & dominates(X, V0))", ends[0])),
            _ => writer.formula(2),
        }
    });
    let goal = properties.pop().expect("there are two properties or more");
    let claim = joined(writer.pick(&["=>", "=>", "&", "<=>"]), [joined("&", properties), goal]);
    writer.line("?", [claim]);
}

pub fn terms(writer: &mut Writer, size: usize) {
    let arities = writer.several(1 + size / 2, |writer| writer.between(1, 2));
    let variant = |(index, &arity): (usize, &usize)| format!("v{index}({}: E)", numbered("c", arity).join(": E, "));
    let variants: Vec<_> = arities.iter().enumerate().map(variant).collect();
    writer.fixed_line(&format!("type E = {}, yes, no;\nuniverse U: E;\ntree t;\n", variants.join(", ")));
    let (attributes, mut definitions) = (numbered("A", 1 + size), Vec::new());
    for (known, attribute) in attributes.iter().enumerate() {
        // An attribute of a node follows from this one and the earlier ones at its components.
        let cases = arities.iter().enumerate().map(|(index, &arity)| {
            let parts = (0..arity).map(|component| {
                let (relation, other) = (writer.pick(&["in", "in", "notin"]), &attributes[writer.between(0, known)]);
                atom(format!("succ(p, E, v{index}, c{component}) {relation} {other}"))
            });
            let parts: Vec<_> = parts.collect();
            Sketch::formula(
                format!("(variant(p, t, E, v{index}) & ?)"),
                [joined(writer.pick(&["&", "|", "<=>"]), parts)],
            )
        });
        let mut cases: Vec<_> = cases.collect();
        cases.push(atom(format!("variant(p, t, E, {})", writer.pick(&["yes", "no"]))));
        definitions.push(Sketch::formula(format!("(all1 p: p in {attribute} <=> ?)"), [joined("|", cases)]));
    }
    let facts = writer.several(1 + size, |writer| {
        let [a, b] = [(); 2].map(|()| writer.pick(&attributes));
        atom(match writer.between(0, 3) {
            0 => format!("tree_root(t) in {a}"),
            1 => format!("{a} sub {b}"),
            2 => format!("(all1 p: p in {a} => ex1 q: p < q & q in {b})"),
            _ => format!("(ex1 p: p in {a} \\ {b} & variant(p, t, E, v0))"),
        })
    });
    let (facts, (keyword, link)) =
        (joined(writer.pick(&["&", "|", "<=>"]), facts), writer.pick(&[("ex2", "&"), ("all2", "=>")]));
    writer.line(format!("{keyword} {}: ? {link} ?", attributes.join(", ")), [joined("&", definitions), facts]);
}
