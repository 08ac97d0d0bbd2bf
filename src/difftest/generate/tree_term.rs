//! Random terms and atoms that only tree mode has. Paths stay short, since each step costs MONA a projection.

use super::files::IMPORTED;
use super::state::{Generator, Layout};
use crate::base::sorts::Order;
use crate::difftest::sketch::{FOLDER, Sketch, Sort};

impl Generator {
    fn declared(&self) -> Layout {
        self.trees.clone().expect("the program is over trees")
    }

    /// The `[…]` before some new variables, if they get one, and whether it has exactly one universe.
    pub(super) fn extent(&mut self, order: Order) -> (String, bool) {
        let Some(Layout { universes, spaces, .. }) = self.trees.clone() else { return (String::new(), false) };
        if order == Order::Boolean || universes.is_empty() || self.chance(45) {
            return (String::new(), false);
        }
        let (names, is_one) = match self.below(10) {
            0..3 if self.uses.spaces && !spaces.is_empty() => (self.some_of(&spaces), false),
            0 | 3 => (self.some_of(&universes), false),
            4 => (self.name_of(order).filter(|name| name != "$").unwrap_or_else(|| self.pick(&universes)), false),
            _ => (self.pick(&universes), true),
        };
        (format!("[{names}] "), is_one)
    }

    /// One name, or two different ones.
    fn some_of(&mut self, names: &[String]) -> String {
        let [one, other] = [self.pick(names), self.pick(names)];
        if one == other { one } else { format!("{one}, {other}") }
    }

    fn root(&mut self) -> Sketch {
        let (universes, name) = (self.declared().universes, self.name_of(Order::First));
        let variable = self.scope.iter().rfind(|variable| Some(&variable.name) == name.as_ref()).cloned();
        let text = match variable {
            Some(variable) if variable.has_one_universe && self.chance(40) => format!("root({})", variable.name),
            _ if universes.is_empty() => "root".to_owned(),
            _ => format!("root({})", self.pick(&universes)),
        };
        Sketch::leaf(Sort::Position, text)
    }

    pub(super) fn node(&mut self, depth: u32) -> Sketch {
        let Some(set) = self.name_of(Order::Second).filter(|_| depth > 0 && self.has_types() && self.chance(12)) else {
            return self.single_node(depth);
        };
        let set = self.moved(Sketch::leaf(Sort::Set, set), depth - 1);
        self.moved(Sketch::new(Sort::Position, "tree_root(?)", [set]), depth)
    }

    /// A term with exactly one value. MONA takes any other anew at each use in a `variant`, a `const_tree` or a range.
    pub(super) fn single_node(&mut self, depth: u32) -> Sketch {
        let set = self.name_of(Order::Second);
        let is_tree =
            self.scope.iter().rfind(|variable| Some(&variable.name) == set.as_ref()).is_some_and(|it| it.is_tree);
        let base = match self.name_of(Order::First).filter(|_| self.chance(80)) {
            _ if is_tree && self.chance(25) => {
                Sketch::leaf(Sort::Position, format!("tree_root({})", set.unwrap_or_default()))
            }
            Some(name) => Sketch::leaf(Sort::Position, name),
            None => self.root(),
        };
        self.moved(base, depth)
    }

    /// The node or the set itself, or a term that takes steps from it.
    pub(super) fn moved(&mut self, base: Sketch, depth: u32) -> Sketch {
        let is_node = base.sort == Sort::Position;
        let template = match self.below(20) {
            _ if depth == 0 => return base,
            0..5 if is_node && self.has_types() => {
                let (of, variant, components) = self.variant();
                let Some(last) = components.len().checked_sub(1) else { return base };
                format!("succ(?, T{of}, v{variant}, c{})", self.below(last as u32 + 1))
            }
            _ if self.has_types() && !self.uses.position_terms => return base,
            0..5 => format!("?.{}", self.pick(&["0", "1"])),
            5 if self.uses.position_terms => format!("?.{}", self.pick(&["00", "01", "10", "11", "010"])),
            6..9 if self.uses.position_terms && self.uses.ancestors => "?^".to_owned(),
            _ => return base,
        };
        self.moved(Sketch::new(base.sort, template, [base]), depth - 1)
    }

    /// A set that is no variable.
    pub(super) fn listed_nodes(&mut self, depth: u32) -> Sketch {
        if self.has_types() && self.chance(25) {
            let of = self.below(self.declared().types.len() as u32) as usize;
            let template = format!("const_tree(?, T{of}: {})", self.constant(of, 1));
            return Sketch::new(Sort::Set, template, [self.single_node(0)]);
        }
        let elements: Vec<_> = (0..self.pick(&[1, 1, 2])).map(|_| self.element(depth)).collect();
        Sketch::new(Sort::Set, "{?}", [Sketch::list(", ", elements)])
    }

    /// A value of a type. A variant without its arguments leaves them free.
    fn constant(&mut self, of: usize, depth: u32) -> String {
        let variants = self.declared().types.swap_remove(of);
        let variant = self.below(variants.len() as u32) as usize;
        if depth == 0 || variants[variant].is_empty() || self.chance(30) {
            return format!("v{variant}");
        }
        let arguments: Vec<_> = variants[variant].iter().map(|&of| self.constant(of, depth - 1)).collect();
        format!("v{variant}({})", arguments.join(", "))
    }

    pub(super) fn has_types(&self) -> bool {
        self.trees.as_ref().is_some_and(|layout| !layout.types.is_empty())
    }

    /// A type, one of its variants, and the types of that variant's components.
    fn variant(&mut self) -> (usize, usize, Vec<usize>) {
        let types = self.declared().types;
        let of = self.below(types.len() as u32) as usize;
        let variant = self.below(types[of].len() as u32) as usize;
        (of, variant, types[of][variant].clone())
    }

    /// Now and then, an atom that asks where in the layout a node or a set lies.
    pub(super) fn about_place(&mut self, term: &Sketch) -> Option<Sketch> {
        let (Layout { universes, spaces, types }, is_node) = (self.trees.clone()?, term.sort == Sort::Position);
        let template = match self.below(20) {
            0..2 if is_node && self.uses.ancestors && !universes.is_empty() => {
                format!("root(?, [{}])", self.some_of(&universes))
            }
            2..7 if !spaces.is_empty() => format!("in_state_space(?, {})", self.some_of(&spaces)),
            _ if types.is_empty() => return None,
            2..4 => "sometype(?)".to_owned(),
            4..6 if is_node => format!("type(?, T{})", self.below(types.len() as u32)),
            4..7 if !is_node => "tree(?)".to_owned(),
            7..11 => {
                let ((of, variant, _), term) = (self.variant(), term.clone());
                let operands = match is_node {
                    true if term.text("").contains("tree_root") => [self.single_node(1), self.set(1)],
                    true => [term, self.set(1)],
                    false => [self.single_node(1), term],
                };
                return Some(Sketch::formula(format!("variant(?, ?, T{of}, v{variant})"), operands));
            }
            _ => return None,
        };
        Some(Sketch::formula(template, [term.clone()]))
    }

    /// MONA imports only onto variables that are declared in the file's order, so they are bound here.
    pub(super) fn tree_import(&mut self) -> Sketch {
        let ([node, set], file) = (["p", "S"].map(|name| format!("{name}{}", self.names)), IMPORTED[2].0);
        self.names += 1;
        let import = format!("import(\"{FOLDER}{file}\", S -> {set}, p -> {node})");
        let template = format!("(ex1 {node}: {node} = ? & ex2 {set}: {set} = ? & {import})");
        Sketch::formula(template, [self.node(1), self.set(1)])
    }

    /// A set that is defined node by node, from the children or from the parent, as in a colouring or a traversal.
    pub(super) fn tree_recurrence(&mut self, depth: u32) -> Sketch {
        self.scoped(|this| {
            let set = this.declare(Order::Second, false);
            let step = this.scoped(|this| {
                let now = this.declare(Order::First, false);
                let rules = [
                    "@ in # <=> (@.0 in # | @.1 in # | ?)",
                    "@ in # => (@.0 in # <=> @.1 notin #) | ?",
                    "@.0 in # | @.1 in # => @ in # & ?",
                    "@ in # & ? => @^ in #",
                ];
                let rule = this.pick(&rules[..if this.uses.ancestors { 4 } else { 3 }]);
                let rule = rule.replace('@', &now.name).replace('#', &set.name);
                Sketch::formula(format!("(all1 {}: {rule})", now.name), [this.atom_about(&now)])
            });
            let (quantifier, link) = this.pick(&[("ex2", "&"), ("all2", "=>")]);
            let template = format!("({quantifier} {}: ? & ? {link} ?)", set.name);
            Sketch::formula(template, [this.atom_about(&set), step, this.about(&set, depth)])
        })
    }
}
