//! Whole programs: the header, the declarations, and the formulas that follow them.

use super::files::EXPORTED;
use super::formula::ending;
use super::layout::Layouts;
use super::shapes::Shape;
use super::state::{Definition, Generator, Variable};
use crate::base::sorts::Order;
use crate::difftest::sketch::{FOLDER, Sketch, Sort};

/// A program that starts like this is meant to be run with `-m`.
pub const LAST_POSITION_HEADER: &str = "m2l-str; # run with -m\n";

/// The program with this index among those of the seed.
pub fn program(seed: u64, index: u64) -> Sketch {
    Generator::new(seed, index).program(None)
}

/// The program over trees with this index among those of the seed. One that is `for_mona` stays clear of a bug of MONA's.
pub fn tree_program(seed: u64, index: u64, kind: Layouts, for_mona: bool) -> Sketch {
    let mut generator = Generator::new(seed, index);
    let (layout, declarations) = generator.layout(kind);
    generator.trees = Some(layout);
    generator.uses.prefix = false;
    generator.uses.imports &= kind == Layouts::Plain;
    generator.uses.spaces = generator.chance(35);
    generator.uses.ancestors = !(for_mona && generator.uses.spaces && kind == Layouts::Guide);
    let header = generator.tree_header(&declarations);
    generator.after(header, None, false)
}

/// A program whose main formula has the given shape.
#[cfg(test)]
pub fn shaped_program(shape: Shape, index: u64) -> Sketch {
    Generator::new(u64::MAX - shape as u64, index).program(Some(shape))
}

impl Generator {
    fn program(mut self, shape: Option<Shape>) -> Sketch {
        let is_temporal = shape.map_or_else(|| self.chance(12), |shape| shape == Shape::Temporal);
        let header = self.header(is_temporal);
        self.after(Sketch::optional(header, []), shape, is_temporal)
    }

    /// The whole program that starts with this header.
    fn after(mut self, header: Sketch, shape: Option<Shape>, is_temporal: bool) -> Sketch {
        let (is_bounded, is_tree) = (header.template.starts_with("m2l-"), self.trees.is_some());
        let mut lines = vec![header];
        if !is_tree && self.chance(15) {
            let value = self.pick(&["2", "1 + 2 * 1", "7 / 2", "-(1 - 3)", "(4 - 2) * 2 - 3"]);
            lines.push(Sketch::optional(format!("const K = {value};\n"), []));
            self.has_constant = true;
        }
        let globals =
            self.pick(if is_tree { &[0, 1, 1, 2, 2, 2, 2, 3, 3] } else { &[0, 1, 2, 2, 2, 3, 3, 3, 3, 4, 4] });
        for index in 0..globals.max(if is_temporal { 2 } else { 0 }) {
            let order = if index == 0 || is_temporal { Order::Second } else { self.order() };
            let order = if self.chance(15) { self.order() } else { order };
            lines.push(self.global(order));
        }
        if self.word.is_none() && !is_bounded && self.chance(8) {
            lines.extend(self.late_anchor());
        }
        for order in [Order::First, Order::Second] {
            if !is_bounded && self.uses.defaults && self.chance(55) {
                lines.push(self.default_restriction(order));
            }
        }
        for _ in 0..if self.uses.definitions { self.pick(&[0, 1, 1, 2, 3]) } else { 0 } {
            lines.push(self.definition());
        }
        if !self.definitions.is_empty() && self.uses.wheres && self.chance(50) {
            let order = self.order();
            lines.push(self.global(order));
        }
        let main = match shape {
            Some(shape) => self.shaped(shape, 3),
            None if is_temporal => self.shaped(Shape::Temporal, 3),
            None => self.any_size(),
        };
        lines.push(Sketch::optional("?;\n", [main]));
        let export = format!("execute export(\"{FOLDER}{EXPORTED}\", ?);\n");
        // MONA's export lists the bound variables of a predicate's import as free.
        let exports = if self.uses.imports && !self.definitions.is_empty() { 0 } else { 5 };
        let extras =
            [(8, "?;\n"), (8, "assert ?;\n"), (8, "verify ?;\n"), (4, "verify \"it\" ?;\n"), (exports, &export)];
        for (percent, template) in extras {
            if self.chance(percent) {
                lines.push(Sketch::optional(template, [self.formula(2)]));
            }
        }
        Sketch::sequence(lines)
    }

    fn global(&mut self, order: Order) -> Sketch {
        let is_value = order == Order::Second && self.has_types() && self.chance(45);
        let keyword = if is_value { "tree".to_owned() } else { format!("var{}", order as u8) };
        let declaration = self.declarations(order, 1, false);
        self.scope.last_mut().expect("it has just been declared").is_tree = is_value;
        Sketch::optional(format!("{keyword} ?;\n"), [declaration])
    }

    fn any_size(&mut self) -> Sketch {
        let depth = self.pick(if self.trees.is_some() { &[1, 2, 2, 3, 3] } else { &[2, 3, 3, 4, 4] });
        self.formula(depth)
    }

    /// The header, or its like written by hand.
    fn header(&mut self, is_temporal: bool) -> &'static str {
        const BY_HAND: &str = "var2 $ where ~ex1 p where true: p notin $ & p+1 in $;\nallpos $;\n";
        let (text, word) = match self.below(if is_temporal { 10 } else { 24 }) {
            0..4 => ("m2l-str;\n", Some(Order::Second)),
            4..8 => (BY_HAND, Some(Order::Second)),
            8 => ("var2 $;\nallpos $;\n", Some(Order::Second)),
            9 => ("var1 $ where true;\nlastpos $;\n", Some(Order::First)),
            10..12 => (LAST_POSITION_HEADER, Some(Order::First)),
            12..15 => ("ws1s;\n", None),
            _ => ("", None),
        };
        self.word = word;
        text
    }

    /// The header of tree mode, and the layout's declarations.
    fn tree_header(&mut self, layout: &str) -> Sketch {
        let (header, anchor, word) = match self.below(12) {
            0..3 => ("m2l-tree", "", Some(Order::Second)),
            3 => ("ws2s", "var2 $;\nallpos $;\n", Some(Order::Second)),
            _ => ("ws2s", "", None),
        };
        self.word = word;
        Sketch::new(Sort::Fixed, format!("{header};\n??"), [layout, anchor].map(|text| Sketch::optional(text, [])))
    }

    /// `allpos` or `lastpos` on an ordinary global, which other tracks may precede.
    fn late_anchor(&mut self) -> Option<Sketch> {
        let (keyword, order) =
            self.pick(&[("allpos", Order::Second), ("lastpos", Order::First)][..2 - usize::from(self.trees.is_some())]);
        let name = self.name_of(order).filter(|name| !self.scope.iter().any(|it| it.is_tree && it.name == *name))?;
        Some(Sketch::optional(format!("{keyword} {name};\n"), []))
    }

    fn default_restriction(&mut self, order: Order) -> Sketch {
        self.scoped(|this| {
            let parameter = this.declare(order, false);
            let restriction = this.restriction(&parameter);
            Sketch::optional(format!("defaultwhere{}({}) = ?;\n", order as u8, parameter.name), [restriction])
        })
    }

    fn definition(&mut self) -> Sketch {
        let keyword = self.pick(&["pred", "pred", "macro"]);
        let name = format!("f{}", self.definitions.len());
        let orders: Vec<_> = (0..self.pick(&[0, 1, 1, 2, 2, 2, 3])).map(|_| self.order()).collect();
        let mut children = Vec::new();
        (self.in_definition, self.in_macro) = (true, keyword == "macro");
        let takes_universe = self.trees.as_ref().is_some_and(|layout| !layout.universes.is_empty()) && self.chance(30);
        let outer = self.trees.clone();
        self.trees.iter_mut().filter(|_| takes_universe).for_each(|layout| layout.universes.push("Z".to_owned()));
        self.scoped(|this| {
            for &order in &orders {
                // MONA's grammar has no `where` on the first two. With state spaces, it tries one only in some of them.
                let is_plain = keyword == "macro" || order == Order::Boolean || !this.uses.ancestors;
                let plain = is_plain.then(|| Sketch::leaf(Sort::Fixed, this.declare(order, false).name));
                children.push(plain.unwrap_or_else(|| this.declaration(order, false)));
            }
            let depth = this.pick(&[1, 1, 2]);
            children.push(this.formula(depth));
        });
        (self.in_definition, self.in_macro) = (false, false);
        self.trees = outer;
        let parameter = |at: usize| match orders[at] {
            order if at > 0 && orders[at - 1] == order && self.chance(50) => "?".to_owned(),
            order => format!("var{} ?", order as u8),
        };
        let parameters: Vec<_> = takes_universe
            .then(|| "universe Z".to_owned())
            .into_iter()
            .chain((0..orders.len()).map(parameter))
            .collect();
        let template = format!("{keyword} {name}({}) = ?;\n", parameters.join(", "));
        self.definitions.push(Definition { name, parameters: orders, is_macro: keyword == "macro", takes_universe });
        Sketch::optional(template, children)
    }

    /// A list of new variables, which over trees may start with their universes.
    pub(super) fn declarations(&mut self, order: Order, count: usize, may_shadow: bool) -> Sketch {
        let ((extent, is_one), outer) = (self.extent(order), self.scope.len());
        // In MONA a name in the `[…]` already means the new variable, which then lies nowhere.
        let may_shadow = may_shadow && !self.scope.iter().any(|variable| extent == format!("[{}] ", variable.name));
        let declarations: Vec<_> = (0..count).map(|_| self.declaration(order, may_shadow)).collect();
        self.scope[outer..].iter_mut().for_each(|variable| variable.has_one_universe = is_one);
        Sketch::sequence(vec![Sketch::optional(extent, []), Sketch::list(", ", declarations)])
    }

    /// A new variable, perhaps with a `where`.
    fn declaration(&mut self, order: Order, may_shadow: bool) -> Sketch {
        let variable = self.declare(order, may_shadow);
        if !(self.uses.wheres && self.chance(35)) || order == Order::Boolean && self.uses.definitions {
            return Sketch::leaf(Sort::Fixed, variable.name);
        }
        let restriction = Sketch::optional(" where ?", [self.restriction(&variable)]);
        Sketch::new(Sort::Fixed, format!("{}?", variable.name), [restriction])
    }

    /// A formula about a variable that usually leaves it some values.
    pub(super) fn restriction(&mut self, variable: &Variable) -> Sketch {
        let outer = std::mem::replace(&mut self.in_restriction, true);
        let restriction = match self.below(12) {
            0 => Sketch::formula("true", []),
            2..9 if self.uses.prefix && self.chance(60) => Sketch::formula("prefix(?)", [self.atom_about(variable)]),
            2..9 if self.uses.imports && self.trees.is_none() && variable.order == Order::Second && self.chance(60) => {
                ending(&variable.name)
            }
            // A quantifier here could lead back, through a default, to the variable that is being restricted.
            1 if !self.uses.defaults => self.formula(1),
            2..5 => Sketch::formula("(? | ?)", [self.atom_about(variable), self.atom()]),
            5..8 => self.call(Some(variable)).unwrap_or_else(|| self.atom_about(variable)),
            _ => self.atom_about(variable),
        };
        self.in_restriction = outer;
        restriction
    }
}
