//! Random programs over the whole language. A seed and an index fix the program on every machine.
//!
//! Each program uses a random part of the language (swarm testing), so that rare forms meet each other often and no
//! single form, such as a restriction that never holds, hides the rest.

mod formula;
mod shapes;
mod term;

pub use shapes::Shape;

use fastrand::Rng;

use super::sketch::{Sketch, Sort};
use crate::base::sorts::Order;

/// The file that generated programs export to.
pub const EXPORTED: &str = "exported.dfa";
/// The files that generated programs import, with their texts. The first is three-valued, over a Boolean `c`, a position
/// `p` and a set `S`: it accepts if `p` is in `S`, or if `c` holds and `p` is odd. The second accepts if the word's last
/// position is in `S`, and so notices padding.
pub const IMPORTED: [(&str, &str); 2] =
    [("imported.dfa", include_str!("imported.dfa")), ("ending.dfa", include_str!("ending.dfa"))];

/// A program that starts like this is meant to be run with `-m`.
pub const LAST_POSITION_HEADER: &str = "m2l-str; # run with -m\n";

/// The program with this index among those of the seed.
pub fn program(seed: u64, index: u64) -> Sketch {
    Generator::new(seed, index).program(None)
}

/// A program whose main formula has the given shape.
#[cfg(test)]
pub fn shaped_program(shape: Shape, index: u64) -> Sketch {
    Generator::new(u64::MAX - shape as u64, index).program(Some(shape))
}

/// The optional parts of the language that one program uses.
struct Features {
    booleans: bool,
    position_terms: bool,
    set_terms: bool,
    wheres: bool,
    defaults: bool,
    /// Definitions, or else `where` on Booleans: MONA puts such a restriction on the wrong tracks inside a predicate.
    definitions: bool,
    restrict: bool,
    prefix: bool,
    lets: bool,
    imports: bool,
    shadowing: bool,
    shapes: bool,
}

#[derive(Clone)]
struct Variable {
    name: String,
    order: Order,
}

/// A predicate or a macro.
#[derive(Clone)]
struct Definition {
    name: String,
    parameters: Vec<Order>,
    is_macro: bool,
}

struct Generator {
    rng: Rng,
    uses: Features,
    /// The variables in scope, innermost last. A name that is declared again keeps its order.
    scope: Vec<Variable>,
    definitions: Vec<Definition>,
    in_restriction: bool,
    in_definition: bool,
    has_constant: bool,
    /// The order of `$`, if there is one.
    word: Option<Order>,
    names: usize,
    formula_arguments: usize,
}

impl Generator {
    fn new(seed: u64, index: u64) -> Generator {
        let mut rng = Rng::with_seed(crate::bdd::mix(seed, index));
        let mut sometimes = |percent| rng.u32(..100) < percent;
        let mut uses = Features {
            booleans: sometimes(45),
            position_terms: sometimes(50),
            set_terms: sometimes(45),
            wheres: sometimes(35),
            defaults: sometimes(25),
            definitions: sometimes(60),
            restrict: sometimes(20),
            prefix: sometimes(12),
            lets: sometimes(25),
            imports: sometimes(6),
            shadowing: sometimes(10),
            shapes: sometimes(55),
        };
        // Around `prefix`, the meaning of a `let` to MONA depends on the automaton that it picks for the equation.
        uses.lets &= !uses.prefix;
        Generator {
            rng,
            uses,
            scope: Vec::new(),
            definitions: Vec::new(),
            in_restriction: false,
            in_definition: false,
            has_constant: false,
            word: None,
            names: 0,
            formula_arguments: 0,
        }
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.below(100) < percent
    }

    fn below(&mut self, bound: u32) -> u32 {
        self.rng.u32(..bound)
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len() as u32) as usize].clone()
    }

    fn program(mut self, shape: Option<Shape>) -> Sketch {
        let is_temporal = shape.map_or_else(|| self.chance(12), |shape| shape == Shape::Temporal);
        let header = self.header(is_temporal);
        let is_string = header.starts_with("m2l-str");
        let mut lines = vec![Sketch::optional(header, [])];
        if self.chance(15) {
            let value = self.pick(&["2", "1 + 2 * 1", "7 / 2", "-(1 - 3)", "(4 - 2) * 2 - 3"]);
            lines.push(Sketch::optional(format!("const K = {value};\n"), []));
            self.has_constant = true;
        }
        for index in 0..self.pick(&[0, 1, 2, 2, 2, 3, 3, 3, 3, 4, 4]).max(if is_temporal { 2 } else { 0 }) {
            let order = if index == 0 || is_temporal { Order::Second } else { self.order() };
            let order = if self.chance(15) { self.order() } else { order };
            let declaration = self.declaration(order, false);
            lines.push(Sketch::optional(format!("var{} ?;\n", order as u8), [declaration]));
        }
        if self.word.is_none() && !is_string && self.chance(8) {
            lines.extend(self.late_anchor());
        }
        for order in [Order::First, Order::Second] {
            if !is_string && self.uses.defaults && self.chance(55) {
                lines.push(self.default_restriction(order));
            }
        }
        for _ in 0..if self.uses.definitions { self.pick(&[0, 1, 1, 2, 3]) } else { 0 } {
            lines.push(self.definition());
        }
        if !self.definitions.is_empty() && self.uses.wheres && self.chance(50) {
            let order = self.order();
            lines.push(Sketch::optional(format!("var{} ?;\n", order as u8), [self.declaration(order, false)]));
        }
        let main = match shape {
            Some(shape) => self.shaped(shape, 3),
            None if is_temporal => self.shaped(Shape::Temporal, 3),
            None => self.any_size(),
        };
        lines.push(Sketch::optional("?;\n", [main]));
        let export = format!("execute export(\"^{EXPORTED}\", ?);\n");
        let extras = [(8, "?;\n"), (8, "assert ?;\n"), (8, "verify ?;\n"), (4, "verify \"it\" ?;\n"), (5, &export)];
        for (percent, template) in extras {
            if self.chance(percent) {
                lines.push(Sketch::optional(template, [self.formula(2)]));
            }
        }
        Sketch::sequence(lines)
    }

    fn any_size(&mut self) -> Sketch {
        let depth = self.pick(&[2, 3, 3, 4, 4]);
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

    /// `allpos` or `lastpos` on an ordinary global, which other tracks may precede.
    fn late_anchor(&mut self) -> Option<Sketch> {
        let (keyword, order) = self.pick(&[("allpos", Order::Second), ("lastpos", Order::First)]);
        Some(Sketch::optional(format!("{keyword} {};\n", self.name_of(order)?), []))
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
        self.in_definition = true;
        self.scoped(|this| {
            for &order in &orders {
                // MONA's grammar has no `where` on these parameters.
                let is_plain = keyword == "macro" || order == Order::Boolean;
                let plain = is_plain.then(|| Sketch::leaf(Sort::Fixed, this.declare(order, false).name));
                children.push(plain.unwrap_or_else(|| this.declaration(order, false)));
            }
            let depth = this.pick(&[1, 1, 2]);
            children.push(this.formula(depth));
        });
        self.in_definition = false;
        let parameter = |at: usize| match orders[at] {
            order if at > 0 && orders[at - 1] == order && self.chance(50) => "?".to_owned(),
            order => format!("var{} ?", order as u8),
        };
        let parameters: Vec<_> = (0..orders.len()).map(parameter).collect();
        let template = format!("{keyword} {name}({}) = ?;\n", parameters.join(", "));
        self.definitions.push(Definition { name, parameters: orders, is_macro: keyword == "macro" });
        Sketch::optional(template, children)
    }

    fn order(&mut self) -> Order {
        match self.below(10) {
            0..3 if self.uses.booleans => Order::Boolean,
            0..7 => Order::First,
            _ => Order::Second,
        }
    }

    /// Runs `inside`, and then forgets what it declared.
    fn scoped<R>(&mut self, inside: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.scope.len();
        let result = inside(self);
        self.scope.truncate(outer);
        result
    }

    fn declare(&mut self, order: Order, may_shadow: bool) -> Variable {
        self.names += 1;
        let shadowed = if may_shadow && self.uses.shadowing && self.chance(40) { self.name_of(order) } else { None };
        let name = shadowed.unwrap_or_else(|| format!("{}{}", ["b", "x", "A"][order as usize], self.names));
        self.scope.push(Variable { name: name.clone(), order });
        Variable { name, order }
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
    fn restriction(&mut self, variable: &Variable) -> Sketch {
        let outer = std::mem::replace(&mut self.in_restriction, true);
        let restriction = match self.below(12) {
            0 => Sketch::formula("true", []),
            // A quantifier here could lead back, through a default, to the variable that is being restricted.
            1 if !self.uses.defaults => self.formula(1),
            2..5 => Sketch::formula("(? | ?)", [self.atom_about(variable), self.atom()]),
            5..8 => self.call(Some(variable)).unwrap_or_else(|| self.atom_about(variable)),
            _ => self.atom_about(variable),
        };
        self.in_restriction = outer;
        restriction
    }

    /// A variable of this order. Inner ones are likelier, so that few quantifiers are idle.
    fn name_of(&mut self, order: Order) -> Option<String> {
        if self.word == Some(order) && self.chance(10) {
            return Some("$".to_owned());
        }
        let names: Vec<_> = self.scope.iter().filter(|each| each.order == order).map(|each| &each.name).collect();
        let count = u32::try_from(names.len()).ok().filter(|&count| count > 0)?;
        let index = if self.rng.u32(..4) == 0 { count - 1 } else { self.rng.u32(..count) };
        Some(names[index as usize].clone())
    }
}
