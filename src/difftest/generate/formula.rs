//! Random formulas, with no aim but to mix every form with every other.

use super::files::IMPORTED;
use super::shapes::Shape;
use super::state::{Generator, Variable};
use crate::base::sorts::Order;
use crate::difftest::sketch::{FOLDER, Sketch, Sort};

const BINARY: [&str; 7] = ["(? & ?)", "(? & ?)", "(? | ?)", "(? | ?)", "(? => ?)", "(? <=> ?)", "(? <=> ?)"];
/// These leave the grouping to the parser.
const TERNARY: [&str; 8] = [
    "(? & ? | ?)",
    "(? | ? & ?)",
    "(? => ? => ?)",
    "(? <=> ? <=> ?)",
    "(~ ? & ? => ?)",
    "(? => ? <=> ~ ?)",
    "(? | ~ ? | ?)",
    "(? <=> ? | ?)",
];

/// The import that says that the word's last position is in this set.
pub(super) fn ending(set: &str) -> Sketch {
    Sketch::formula(format!("import(\"{FOLDER}{}\", S -> {set})", IMPORTED[1].0), [])
}

impl Generator {
    pub(super) fn formula(&mut self, depth: u32) -> Sketch {
        if depth == 0 || self.chance(8) && !self.scope.is_empty() {
            return self.base_formula();
        }
        let below = depth - 1;
        match self.below(100) {
            0..22 if self.uses.shapes => {
                let shape = self.pick(if self.trees.is_some() { &Shape::OVER_TREES } else { &Shape::ALL[1..] });
                self.shaped(shape, depth.min(3))
            }
            22..30 if self.uses.restrict => {
                let template = self.pick(&["restrict(?)", "restrict(? | ?)", "(restrict(?) & ?)"]);
                self.filled(template, below)
            }
            30..42 if self.uses.prefix => self.filled("prefix(?)", below),
            42..54 if self.uses.lets => self.local_definitions(below),
            54..59 => self.filled("~(?)", below),
            59..66 => {
                let template = self.pick(&TERNARY);
                self.filled(template, below / 2)
            }
            _ if self.scope.is_empty() || self.chance(50) => self.quantifier(below),
            _ => {
                let template = self.pick(&BINARY);
                self.filled(template, below)
            }
        }
    }

    /// The template with a random formula in each hole.
    pub(super) fn filled(&mut self, template: &str, depth: u32) -> Sketch {
        Sketch::formula(template, template.matches('?').map(|_| self.formula(depth)).collect::<Vec<_>>())
    }

    fn base_formula(&mut self) -> Sketch {
        let call = self.chance(35).then(|| self.call(None)).flatten();
        // MONA drops a macro's compound argument where an import has the parameter.
        let may_import = self.uses.imports && !self.in_macro;
        call.unwrap_or_else(|| if may_import && self.chance(35) { self.import() } else { self.atom() })
    }

    /// A call of some definition, with `subject` as the first argument of its order.
    pub(super) fn call(&mut self, mut subject: Option<&Variable>) -> Option<Sketch> {
        let definition = (!self.definitions.is_empty()).then(|| self.pick(&self.definitions.clone()))?;
        let mut arguments = Vec::<Sketch>::new();
        if let Some(layout) = self.trees.clone().filter(|_| definition.takes_universe) {
            arguments.push(Sketch::leaf(Sort::Fixed, self.pick(&layout.universes)));
        }
        for &order in &definition.parameters {
            arguments.push(match subject.take_if(|subject| subject.order == order) {
                Some(subject) => Sketch::leaf(Sort::Fixed, &subject.name),
                None if order == Order::First && definition.is_macro && self.trees.is_some() => self.single_node(1),
                None => self.value(order),
            });
        }
        // MONA mixes up the restrictions of a variable that is passed twice, and here no detour would show that.
        let names = arguments.iter().map(|argument| argument.text("")).collect::<Vec<_>>();
        let is_shared = |variable: &Variable| names.iter().filter(|text| text.contains(&variable.name)).count() > 1;
        if (self.in_restriction || self.in_definition || definition.is_macro) && self.scope.iter().any(is_shared) {
            return None;
        }
        let list = format!("({})", vec!["?"; arguments.len()].join(", "));
        let list = if arguments.is_empty() && self.chance(50) { "" } else { &list };
        Some(Sketch::formula(definition.name + list, arguments))
    }

    /// MONA imports only onto variables that are declared in the file's order, so the missing ones are bound here.
    fn import(&mut self) -> Sketch {
        if self.trees.is_some() {
            return self.tree_import();
        }
        if let Some(set) = self.name_of(Order::Second).filter(|_| self.chance(30)) {
            return ending(&set);
        }
        let (mut names, mut binders, mut values, mut earliest) = (Vec::new(), String::new(), Vec::new(), 0);
        for (order, equals) in [(Order::Boolean, "<=>"), (Order::First, "="), (Order::Second, "=")] {
            let place = |name: &String| self.scope.iter().rposition(|variable| variable.name == *name);
            // Whether a parameter fits depends on the call.
            let fitting = self.scope.iter().enumerate().skip(if self.in_definition { usize::MAX } else { earliest });
            let mut fitting = fitting.filter(|(at, each)| each.order == order && place(&each.name) == Some(*at));
            if let Some((at, variable)) = fitting.next() {
                names.push(variable.name.clone());
                earliest = at;
            } else {
                let name = format!("i{}_{}", order as u8, self.names);
                binders += &format!("ex{} {name}: ({name} {equals} ?) & ", order as u8);
                self.names += 1;
                values.push(self.value(order));
                names.push(name);
                earliest = usize::MAX;
            }
        }
        let mapping = format!("p -> {}, c -> {}, S -> {}", names[1], names[0], names[2]);
        Sketch::formula(format!("({binders}import(\"{FOLDER}{}\", {mapping}))", IMPORTED[0].0), values)
    }

    /// A quantifier whose body ties its variables to the outer ones.
    fn quantifier(&mut self, depth: u32) -> Sketch {
        let (is_universal, order) = (self.chance(50), self.order());
        self.scoped(|this| {
            let count = this.pick(&[1, 1, 1, 1, 2]);
            let declarations = this.declarations(order, count, count == 1);
            let variable = this.scope[this.scope.len() - 1].clone();
            let body = match this.below(10) {
                0..2 => this.formula(depth),
                choice => {
                    let link = if is_universal { "(? => ?)" } else { "(? & ?)" };
                    let operands = [this.atom_about(&variable), this.about(&variable, depth)];
                    Sketch::formula(if choice < 4 { "(? <=> ?)" } else { link }, operands)
                }
            };
            let template = format!("({}{} ?: ?)", if is_universal { "all" } else { "ex" }, order as u8);
            Sketch::formula(template, [declarations, body])
        })
    }

    /// A formula that is likely to mention the variable.
    pub(super) fn about(&mut self, variable: &Variable, depth: u32) -> Sketch {
        if depth == 0 && self.chance(75) { self.atom_about(variable) } else { self.formula(depth) }
    }

    fn local_definitions(&mut self, depth: u32) -> Sketch {
        let order = self.order();
        let count = self.pick(&[1, 1, 2]);
        let mut children: Vec<_> = (0..count).map(|_| self.value(order)).collect();
        self.scoped(|this| {
            let may_shadow = count == 1 && !this.uses.imports;
            let names: Vec<_> = (0..count).map(|_| this.declare(order, may_shadow)).collect();
            children.push(this.about(&names[0], depth));
            // Parentheses keep the `in` of the `let` apart from membership.
            let definitions: Vec<_> = names.iter().map(|variable| format!("{} = (?)", variable.name)).collect();
            let template = format!("(let{} {} in (?))", order as u8, definitions.join(", "));
            Sketch::formula(template, children)
        })
    }
}
