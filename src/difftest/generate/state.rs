//! What the generator knows while it writes one program: the features in use, and the names in scope.

use fastrand::Rng;

use crate::base::sorts::Order;

/// The optional parts of the language that one program uses.
pub struct Features {
    pub booleans: bool,
    pub position_terms: bool,
    pub set_terms: bool,
    pub wheres: bool,
    pub defaults: bool,
    /// Definitions, or else `where` on Booleans: MONA puts such a restriction on the wrong tracks inside a predicate.
    pub definitions: bool,
    pub restrict: bool,
    pub prefix: bool,
    pub lets: bool,
    pub imports: bool,
    pub shadowing: bool,
    pub shapes: bool,
    /// State spaces in the `[…]` of a variable.
    pub spaces: bool,
    /// `<`, `^`, ranges, `root(t, […])` and restricted parameters. Beside `spaces`, MONA gets these wrong.
    pub ancestors: bool,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub order: Order,
    /// Whether it may stand in `root(…)`.
    pub has_one_universe: bool,
    /// Whether it is declared with `tree`, and so has exactly one `tree_root`.
    pub is_tree: bool,
}

/// A predicate or a macro.
#[derive(Clone)]
pub struct Definition {
    pub name: String,
    pub parameters: Vec<Order>,
    pub is_macro: bool,
    /// Whether a `universe` comes before the other parameters.
    pub takes_universe: bool,
}

/// The names that a layout declares.
#[derive(Clone, Default)]
pub struct Layout {
    /// Inside a definition, its `universe` parameter is the last.
    pub universes: Vec<String>,
    /// The state spaces of a guide, without those of the hat.
    pub spaces: Vec<String>,
    /// For each variant of each type, the types of its components. They are called `T0`, `v0`, `c0` and so on.
    pub types: Vec<Vec<Vec<usize>>>,
}

pub struct Generator {
    pub rng: Rng,
    pub uses: Features,
    /// Present in a program over trees.
    pub trees: Option<Layout>,
    /// The variables in scope, innermost last. A name that is declared again keeps its order.
    pub scope: Vec<Variable>,
    pub definitions: Vec<Definition>,
    pub in_restriction: bool,
    pub in_definition: bool,
    pub in_macro: bool,
    pub has_constant: bool,
    /// The order of `$`, if there is one.
    pub word: Option<Order>,
    pub names: usize,
    pub formula_arguments: usize,
}

impl Generator {
    pub fn new(seed: u64, index: u64) -> Generator {
        let mut rng = Rng::with_seed(crate::bdd::mix(seed, index));
        let mut sometimes = |percent| rng.u32(..100) < percent;
        let uses = Features {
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
            spaces: false,
            ancestors: true,
        };
        Generator {
            rng,
            uses,
            trees: None,
            scope: Vec::new(),
            definitions: Vec::new(),
            in_restriction: false,
            in_definition: false,
            in_macro: false,
            has_constant: false,
            word: None,
            names: 0,
            formula_arguments: 0,
        }
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.below(100) < percent
    }

    pub fn below(&mut self, bound: u32) -> u32 {
        self.rng.u32(..bound)
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len() as u32) as usize].clone()
    }

    pub fn order(&mut self) -> Order {
        match self.below(10) {
            0..3 if self.uses.booleans => Order::Boolean,
            0..7 => Order::First,
            _ => Order::Second,
        }
    }

    /// Runs `inside`, and then forgets what it declared.
    pub fn scoped<R>(&mut self, inside: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.scope.len();
        let result = inside(self);
        self.scope.truncate(outer);
        result
    }

    pub fn declare(&mut self, order: Order, may_shadow: bool) -> Variable {
        self.names += 1;
        let shadowed = if may_shadow && self.uses.shadowing && self.chance(40) { self.name_of(order) } else { None };
        let name = shadowed.unwrap_or_else(|| format!("{}{}", ["b", "x", "A"][order as usize], self.names));
        let variable = Variable { name, order, has_one_universe: false, is_tree: false };
        self.scope.push(variable.clone());
        variable
    }

    /// A variable of this order. Inner ones are likelier, so that few quantifiers are idle.
    pub fn name_of(&mut self, order: Order) -> Option<String> {
        if self.word == Some(order) && self.chance(10) {
            return Some("$".to_owned());
        }
        let names: Vec<_> = self.scope.iter().filter(|each| each.order == order).map(|each| &each.name).collect();
        let count = u32::try_from(names.len()).ok().filter(|&count| count > 0)?;
        let index = if self.rng.u32(..4) == 0 { count - 1 } else { self.rng.u32(..count) };
        Some(names[index as usize].clone())
    }
}
