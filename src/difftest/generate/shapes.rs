//! Formulas aimed at the optimiser's rules and the engine's shortcuts, which blind generation seldom reaches.
//!
//! Each shape makes both cases where its rule applies and near misses where it must not.

use super::state::{Generator, Variable};
use crate::base::sorts::Order;
use crate::difftest::sketch::{Sketch, Sort};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Temporal operators over `$`, as LTLf tools write them. It needs a header that declares `$`.
    Temporal,
    /// Quantified variables that equations define.
    Equations,
    /// A block of quantifiers over a conjunction of small clauses.
    Block,
    /// A guarded quantifier over a disjunction.
    Cases,
    /// Many statements about one variable and constants.
    Constants,
    /// A quantifier that an empty set or a far position may satisfy.
    Witness,
    /// One subformula several times, also negated and with its variables swapped.
    Repeats,
    /// A wide conjunction or disjunction of nearly independent parts.
    Wide,
    /// A closed subformula beside an open one.
    Closed,
    /// Sets defined position by position, as in adders and transition systems.
    Recurrence,
    /// Many conjuncts at offsets from one position.
    Offsets,
}

impl Shape {
    pub const ALL: [Shape; 11] = [
        Shape::Temporal,
        Shape::Equations,
        Shape::Block,
        Shape::Cases,
        Shape::Constants,
        Shape::Witness,
        Shape::Repeats,
        Shape::Wide,
        Shape::Closed,
        Shape::Recurrence,
        Shape::Offsets,
    ];

    /// Those that need no numbers.
    pub const OVER_TREES: [Shape; 7] = [
        Shape::Equations,
        Shape::Block,
        Shape::Cases,
        Shape::Witness,
        Shape::Repeats,
        Shape::Closed,
        Shape::Recurrence,
    ];
}

impl Generator {
    pub(super) fn shaped(&mut self, shape: Shape, depth: u32) -> Sketch {
        let below = depth.saturating_sub(2);
        match shape {
            Shape::Temporal => self.temporal("0", depth),
            Shape::Equations => self.block(|this, bound| {
                let mut parts: Vec<_> = bound.iter().map(|variable| this.equation(variable)).collect();
                parts.push(this.about(&bound[0], below));
                parts
            }),
            Shape::Block => self.block(|this, bound| {
                let clause = |variable| Sketch::formula("(? | ?)", [this.atom_about(variable), this.atom()]);
                let mut parts: Vec<_> = bound.iter().map(clause).collect();
                parts.extend([this.atom(), this.formula(below)]);
                parts
            }),
            Shape::Cases => self.block(|this, bound| {
                let cases = [this.equation(&bound[0]), this.formula(below), this.atom()];
                vec![this.atom_about(&bound[0]), joined(" | ", cases), this.atom_about(&bound[bound.len() - 1])]
            }),
            Shape::Constants => self.constants(),
            Shape::Witness => self.block(|this, bound| {
                let mut parts: Vec<_> = bound.iter().map(|variable| this.atom_about(variable)).collect();
                parts.push(this.formula(depth - 1));
                parts
            }),
            Shape::Repeats => self.repeats(depth - 1),
            Shape::Wide => {
                let (outer, inner) = self.pick(&[(" & ", "(? | ?)"), (" | ", "(? & ?)"), (" & ", "(? => ? | ?)")]);
                let count = 3 + self.below(3);
                let mut parts: Vec<_> = (0..count).map(|_| self.filled(inner, 0)).collect();
                parts.push(self.formula(below + 1));
                joined(outer, parts)
            }
            Shape::Closed => {
                let outer = std::mem::take(&mut self.scope);
                let closed = self.formula(depth);
                self.scope = outer;
                Sketch::formula(self.pick(&["(? <=> ?)", "(? & ?)", "(? | ?)"]), [closed, self.formula(below)])
            }
            Shape::Recurrence if self.trees.is_some() => self.tree_recurrence(below),
            Shape::Recurrence => self.recurrence(below),
            Shape::Offsets => self.offsets(),
        }
    }

    /// `ex …: a & b & c` or `all …: a & b => c`, over one to three variables of any order.
    fn block(&mut self, parts: impl FnOnce(&mut Self, &[Variable]) -> Vec<Sketch>) -> Sketch {
        self.scoped(|this| {
            let (outer, is_universal) = (this.scope.len(), this.chance(40));
            let mut binders = Vec::new();
            for _ in 0..this.pick(&[1, 1, 2, 2, 3]) {
                let order = this.order();
                let template = format!("{}{} ?: ", if is_universal { "all" } else { "ex" }, order as u8);
                binders.push(Sketch::optional(template, [this.declarations(order, 1, false)]));
            }
            let bound = this.scope[outer..].to_vec();
            let mut parts = parts(this, &bound);
            let conclusion = parts.pop_if(|_| is_universal);
            let body = match conclusion {
                Some(conclusion) => Sketch::formula("(? => ?)", [joined(" & ", parts), conclusion]),
                None => joined(" & ", parts),
            };
            Sketch::formula("(??)", [Sketch::sequence(binders), body])
        })
    }

    fn equation(&mut self, variable: &Variable) -> Sketch {
        let (name, value) = (&variable.name, self.value(variable.order));
        let template = match (variable.order, self.below(6)) {
            (Order::Boolean, 0) => format!("(~{name} <=> ?)"),
            (Order::Boolean, _) => format!("({name} <=> ?)"),
            (Order::First, 0) if self.trees.is_some() => format!("{name}.1 = ?"),
            (Order::First, 0) => format!("{name} + 1 = ?"),
            (_, 1 | 2) => format!("? = {name}"),
            _ => format!("{name} = ?"),
        };
        Sketch::formula(template, [value])
    }

    fn constants(&mut self) -> Sketch {
        let (position, set) = (self.name_of(Order::First), self.name_of(Order::Second));
        let mut groups = Vec::new();
        for _ in 0..2 {
            let mut atoms = Vec::new();
            for _ in 0..2 + self.below(2) {
                let number = self.below(7);
                let relation = self.pick(&["=", "~=", "~=", "<", "<=", ">", ">=", "+ 2 >", "- 1 <"]);
                atoms.push(match (&position, &set) {
                    (Some(name), _) if self.chance(55) => Sketch::formula(format!("{name} {relation} {number}"), []),
                    (_, Some(name)) => Sketch::formula(format!("{number} {} {name}", self.pick(&["in", "notin"])), []),
                    _ => self.atom(),
                });
            }
            groups.push(joined(self.pick(&[" & ", " | "]), atoms));
        }
        Sketch::formula(self.pick(&["(? & ?)", "(? | ?)", "(? & ~?)", "(? => ?)"]), groups)
    }

    fn offsets(&mut self) -> Sketch {
        let base = self.name_of(Order::First).filter(|_| self.chance(50)).map_or(String::new(), |name| name + " + ");
        let mut parts = Vec::new();
        for step in 0..4 + self.below(3) {
            let mut literal = || {
                let (Some(set), offset) = (self.name_of(Order::Second), step + self.below(2)) else {
                    return self.atom();
                };
                Sketch::formula(format!("{base}{offset} {} {set}", self.pick(&["in", "notin"])), [])
            };
            let operands = [literal(), literal()];
            parts.push(Sketch::formula(self.pick(&["(? | ?)", "(? <=> ?)"]), operands));
        }
        parts.extend(self.chance(40).then(|| self.formula(1)));
        Sketch::formula(self.pick(&["?", "?", "~?"]), [joined(" & ", parts)])
    }

    fn repeats(&mut self, depth: u32) -> Sketch {
        let first = self.formula(depth);
        let mut second = first.clone();
        let order = self.order();
        if let (Some(one), Some(other)) = (self.name_of(order), self.name_of(order))
            && one != "$"
            && other != "$"
            && !self.uses.imports
            && !first.text("").contains("root(x")
        {
            swap_names(&mut second, &one, &other);
        }
        let templates = ["(? & (? | ?))", "(? | ? & ~(?))", "(? <=> (? <=> ?))", "((? => ?) & ?)", "(~(?) & ? | ?)"];
        Sketch::formula(self.pick(&templates), [first, self.atom(), second])
    }

    fn recurrence(&mut self, depth: u32) -> Sketch {
        self.scoped(|this| {
            let set = this.declare(Order::Second, false);
            let step = this.scoped(|this| {
                let now = this.declare(Order::First, false);
                let (set, at) = (&set.name, &now.name);
                let bound = match this.name_of(Order::First).filter(|name| name != at) {
                    Some(limit) => format!("{at} < {limit} => "),
                    None => String::new(),
                };
                let link = this.pick(&["<=>", "<=>", "&", "|"]);
                let template = format!("(all1 {at}: {bound}({at} + 1 in {set} <=> ({at} in {set} {link} ~ ?)))");
                Sketch::formula(template, [this.atom_about(&now)])
            });
            let (quantifier, link) = this.pick(&[("ex2", "&"), ("all2", "=>")]);
            let template = format!("({quantifier} {0}: 0 {1} {0} & ? {link} ?)", set.name, this.pick(&["in", "notin"]));
            Sketch::formula(template, [step, this.about(&set, depth)])
        })
    }

    /// An LTLf formula, future or past, that holds at the position `now`.
    fn temporal(&mut self, now: &str, depth: u32) -> Sketch {
        let has_set = self.word == Some(Order::Second);
        let last = if has_set { "max($)" } else { "$" };
        if depth == 0 {
            return match self.name_of(Order::Second).filter(|_| self.chance(85)) {
                Some(set) => Sketch::formula(format!("{now} {} {set}", self.pick(&["in", "in", "notin"])), []),
                None if self.chance(50) => Sketch::formula(format!("{now} = {last}"), []),
                None => self.atom(),
            };
        }
        self.scoped(|this| {
            let (then, between) = (format!("v{}", this.names + 1), format!("v{}", this.names + 2));
            this.names += 2;
            // Tools differ in which of the redundant bounds they write. Without any, the position may leave the word.
            let mut inside = |name: &str| match this.below(8) {
                0 => String::new(),
                1..6 if has_set => format!("{name} in $ & "),
                _ => format!("{name} <= {last} & "),
            };
            let (v, w) = (format!("{then}: {}", inside(&then)), format!("{between}: {}", inside(&between)));
            let (template, times) = match this.below(11) {
                0 => (format!("(ex1 {v}{then} = {now} + 1 & ?)"), vec![&then[..]]),
                1 => (format!("({now} = {last} | (ex1 {v}{then} = {now} + 1 & ?))"), vec![&then[..]]),
                2 if now != "0" => (format!("(ex1 {v}{then} = {now} - 1 & {now} > 0 & ?)"), vec![&then[..]]),
                3 => (format!("(ex1 {v}{now} <= {then} & {then} <= {last} & ?)"), vec![&then[..]]),
                4 => (format!("(all1 {v}{now} <= {then} => ?)"), vec![&then[..]]),
                5 | 6 => {
                    let until = format!("(all1 {w}{now} <= {between} & {between} < {then} => ?)");
                    (format!("(ex1 {v}{now} <= {then} & ? & {until})"), vec![&then[..], &between])
                }
                7 => {
                    let since = format!("(all1 {w}{then} < {between} & {between} <= {now} => ?)");
                    (format!("(ex1 {v}0 <= {then} & {then} <= {now} & ? & {since})"), vec![&then[..], &between])
                }
                _ => (this.pick(&["(? & ?)", "(? | ~(?))", "(? <=> ?)", "~(? & ?)"]).to_owned(), vec![now, now]),
            };
            let operands: Vec<_> = times.into_iter().map(|time| this.temporal(time, depth - 1)).collect();
            Sketch::formula(template, operands)
        })
    }
}

fn joined(operator: &str, operands: impl IntoIterator<Item = Sketch>) -> Sketch {
    Sketch::new(Sort::Formula, "(?)", [Sketch::list(operator, operands)])
}

/// Exchanges two names throughout, declarations included.
fn swap_names(sketch: &mut Sketch, one: &str, other: &str) {
    let ends_word = |letter: char| !letter.is_ascii_alphanumeric();
    let swapped = sketch.template.split_inclusive(ends_word).map(|piece| {
        let word = piece.trim_end_matches(ends_word);
        let name = [(one, other), (other, one)].iter().find(|pair| pair.0 == word).map_or(word, |pair| pair.1);
        format!("{name}{}", &piece[word.len()..])
    });
    sketch.template = swapped.collect();
    sketch.children.iter_mut().for_each(|child| swap_names(child, one, other));
}
