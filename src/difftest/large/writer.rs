//! The phrases that all styles are made of: conditions on neighbouring positions, guarded quantifiers and calls.

use fastrand::Rng;

use crate::difftest::sketch::{Sketch, Sort};

/// A predicate that later formulas may call. Its sets come before its positions.
#[derive(Clone)]
struct Predicate {
    name: String,
    sets: usize,
    positions: usize,
}

/// One program while it is being written.
pub struct Writer {
    pub rng: Rng,
    /// The variables in scope, innermost last.
    pub sets: Vec<String>,
    pub positions: Vec<String>,
    /// The percentage of the quantified variables that get a `where`.
    pub wheres: u32,
    pub over_trees: bool,
    predicates: Vec<Predicate>,
    lines: Vec<Sketch>,
    names: usize,
}

pub fn atom(text: String) -> Sketch {
    Sketch::formula(text, [])
}

/// The formulas with a connective between them. There must be at least one.
pub fn joined(connective: &str, formulas: impl IntoIterator<Item = Sketch>) -> Sketch {
    let formulas: Vec<_> = formulas.into_iter().collect();
    Sketch::formula(format!("({})", vec!["?"; formulas.len()].join(&format!(" {connective} "))), formulas)
}

/// `stem0`, `stem1` and so on.
pub fn numbered(stem: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{stem}{index}")).collect()
}

impl Writer {
    pub fn new(rng: Rng, over_trees: bool) -> Writer {
        let (sets, positions, predicates, lines) = Default::default();
        Writer { rng, sets, positions, wheres: 0, over_trees, predicates, lines, names: 0 }
    }

    pub fn finish(self) -> Sketch {
        Sketch::sequence(self.lines)
    }

    /// Adds a declaration or a formula to the program.
    pub fn line(&mut self, template: impl AsRef<str>, children: impl Into<Vec<Sketch>>) {
        self.lines.push(Sketch::optional(format!("{};\n", template.as_ref()), children));
    }

    /// Adds a text that shrinking leaves in place.
    pub fn fixed_line(&mut self, text: &str) {
        self.lines.push(Sketch::leaf(Sort::Fixed, text));
    }

    /// Rng's `usize` differs between machines, and a seed must not.
    pub fn between(&mut self, least: usize, most: usize) -> usize {
        self.rng.u32(least as u32..=most as u32) as usize
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.between(0, options.len() - 1)].clone()
    }

    pub fn several<T>(&mut self, count: usize, mut each: impl FnMut(&mut Writer) -> T) -> Vec<T> {
        (0..count).map(|_| each(self)).collect()
    }

    pub fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    /// Runs `inside` with more variables in scope.
    pub fn with<R>(&mut self, sets: &[String], positions: &[String], inside: impl FnOnce(&mut Writer) -> R) -> R {
        let outer = (self.sets.len(), self.positions.len());
        self.sets.extend_from_slice(sets);
        self.positions.extend_from_slice(positions);
        let result = inside(self);
        self.sets.truncate(outer.0);
        self.positions.truncate(outer.1);
        result
    }

    /// Inner variables are likelier, so that few quantifiers are idle.
    fn recent(&mut self, count: usize) -> usize {
        self.between(0, count - 1).max(self.between(0, count - 1))
    }

    pub fn set(&mut self) -> String {
        let index = self.recent(self.sets.len());
        self.sets[index].clone()
    }

    /// A variable if there is one, and else a small constant.
    pub fn position(&mut self) -> String {
        if self.positions.is_empty() {
            let steps = self.between(0, 3);
            return self.constant(steps);
        }
        let index = self.recent(self.positions.len());
        self.positions[index].clone()
    }

    /// The position this many steps from the start. A tree's nodes are counted level by level.
    pub fn constant(&self, steps: usize) -> String {
        if self.over_trees { format!("root{}", self.steps(steps)) } else { steps.to_string() }
    }

    /// What follows a term to move it on: ` + 3`, or over trees `.00`, the path to the node with that number.
    pub fn steps(&self, count: usize) -> String {
        match count {
            0 => String::new(),
            _ if self.over_trees => format!(".{}", &format!("{:b}", count + 1)[1..]),
            _ => format!(" + {count}"),
        }
    }

    pub fn some_steps(&mut self, counts: &[usize]) -> String {
        let count = self.pick(counts);
        self.steps(count)
    }

    /// One step on: to the next position, or to either child.
    pub fn next(&mut self) -> String {
        if self.over_trees { self.some_steps(&[1, 2]) } else { self.steps(1) }
    }

    /// That a set term is empty. Tree mode has no term `empty`.
    pub fn empty(&self, set: &str) -> String {
        if self.over_trees { format!("empty({set})") } else { format!("{set} = empty") }
    }

    /// That a position at or just after `at` is in the set, or is not.
    pub fn literal(&mut self, at: &str, set: &str) -> Sketch {
        let offset = self.some_steps(&[0, 0, 0, 0, 0, 1, 1, 2]);
        atom(format!("{at}{offset} {} {set}", self.pick(&["in", "in", "notin"])))
    }

    /// A condition on some of the sets around one position. No two literals are about one bit, so it is never constant.
    pub fn local(&mut self, at: &str, literals: usize) -> Sketch {
        let (count, first) = (self.sets.len(), self.recent(self.sets.len()));
        let parts: Vec<_> = (0..literals)
            .map(|index| {
                let offset = 2 * (index / count) + self.pick(&[0, 0, 1]);
                let at = format!("{at}{}", self.steps(offset));
                let set = self.sets[(first + count - index % count) % count].clone();
                atom(format!("{at} {} {set}", self.pick(&["in", "in", "notin"])))
            })
            .collect();
        let join = |left, right| joined(self.pick(&["&", "|", "|", "=>", "<=>"]), [left, right]);
        parts.into_iter().reduce(join).expect("there is a literal")
    }

    /// A relation between variables in scope.
    pub fn relation(&mut self) -> Sketch {
        let [a, b, c] = [(); 3].map(|()| self.set());
        let [p, q] = [(); 2].map(|()| self.position());
        match self.between(0, 11) {
            0 if a != b => atom(format!("{a} sub {b}")),
            1 if a != b => atom(self.empty(&format!("{a} inter {b}"))),
            2 if a != b => atom(format!("{a} = {b} {} {c}", self.pick(&["union", "inter", "\\"]))),
            3 if a != b => atom(format!("{a}{} sub {b}", self.next())),
            4..=6 if p != q => {
                atom(format!("{p}{} {} {q}", self.some_steps(&[0, 0, 1, 3]), self.pick(&["<", "<=", "=", "~="])))
            }
            7 | 8 if p != q => joined(self.pick(&["<=>", "=>"]), [self.literal(&p, &a), self.literal(&q, &b)]),
            _ => {
                let literals = self.between(1, 3);
                self.local(&p, literals)
            }
        }
    }

    /// A call of one of the latest predicates, mostly on distinct sets.
    pub fn call(&mut self) -> Sketch {
        if self.predicates.is_empty() {
            return self.relation();
        }
        let index = self.recent(self.predicates.len());
        let Predicate { name, sets, positions } = self.predicates[index].clone();
        let (first, stride) = (self.recent(self.sets.len()), self.pick(&[1, 1, self.sets.len() - 1]));
        let mut arguments: Vec<_> =
            (0..sets).map(|n| self.sets[(first + n * stride) % self.sets.len()].clone()).collect();
        arguments.extend(self.several(positions, |this| this.position() + &this.some_steps(&[0, 0, 0, 1])));
        atom(format!("{name}({})", arguments.join(", ")))
    }

    /// A formula over the variables in scope, of which one must be a set.
    pub fn formula(&mut self, depth: usize) -> Sketch {
        if depth == 0 {
            return if self.chance(50) { self.call() } else { self.relation() };
        }
        match self.between(0, 9) {
            0..=3 => self.quantified(false, depth),
            4 => self.quantified(true, depth),
            _ => {
                let (connective, count) = self.pick(&[("&", 2), ("&", 3), ("|", 2), ("|", 3), ("=>", 2), ("<=>", 2)]);
                joined(connective, self.several(count, |this| this.formula(depth - 1)))
            }
        }
    }

    /// `ex v: guard & body` or `all v: guard => body`. The guard may also be the variable's `where`.
    pub fn quantified(&mut self, is_set: bool, depth: usize) -> Sketch {
        let name = [self.fresh(if is_set { "X" } else { "p" })];
        let guard = self.guard(&name[0], is_set);
        let (sets, positions) = if is_set { (&name[..], &[][..]) } else { (&[][..], &name[..]) };
        let body = self.with(sets, positions, |this| {
            // A body that left the variable out would lose its quantifier.
            let (at, set) = if is_set { (this.position(), name[0].clone()) } else { (name[0].clone(), this.set()) };
            let parts = [this.literal(&at, &set), this.formula(depth - 1)];
            joined(this.pick(&["&", "|", "<=>"]), parts)
        });
        let (keyword, link) = self.pick(&[("ex", "&"), ("all", "=>")]);
        let rest = if self.chance(self.wheres) { " where ?: ?".to_owned() } else { format!(": ? {link} ?") };
        Sketch::formula(format!("({keyword}{} {}{rest})", 1 + u8::from(is_set), name[0]), [guard, body])
    }

    /// What ties a new variable to those in scope. It keeps a position from lying far away, and often keeps a set from
    /// being empty, since either would settle most quantifiers at once.
    pub fn guard(&mut self, name: &str, is_set: bool) -> Sketch {
        let (set, position, next) = (self.set(), self.position(), self.next());
        atom(match (is_set, self.between(0, 6)) {
            (true, 0) => format!("{name} sub {set}"),
            (true, 1) => format!("({name} sub {set} & ~({}))", self.empty(name)),
            (true, 2) => format!("({set} sub {name} & {name} sub {set} union {set}{next})"),
            (true, 3) => format!("({position} in {name} & all1 r: r in {name} & r in {set} => r{next} in {name})"),
            (true, 4) => format!("(all1 r: r in {set} => (r in {name} <=> r{next} notin {name}))"),
            (true, _) => {
                let [own, others] = [format!("r in {set}"), self.local("r", 2).text("")];
                format!("(all1 r: r in {name} <=> {own} & {others})")
            }
            (false, 0 | 1) if !self.positions.is_empty() => format!("{name} < {position}"),
            (false, 2 | 3) => format!("({position} < {name} & {name} in {set})"),
            (false, _) => format!("{name} in {set}"),
        })
    }

    /// Defines a predicate whose body sees only its parameters, and lets later formulas call it.
    pub fn define(&mut self, sets: usize, positions: usize, body: impl FnOnce(&mut Writer) -> Sketch) -> String {
        let (name, own_sets, own_positions) = (self.fresh("f"), numbered("U", sets), numbered("u", positions));
        let declared = own_sets.iter().map(|set| format!("var2 {set}"));
        let declared: Vec<_> = declared.chain(own_positions.iter().map(|at| format!("var1 {at}"))).collect();
        let outer =
            (std::mem::replace(&mut self.sets, own_sets), std::mem::replace(&mut self.positions, own_positions));
        let body = body(self);
        (self.sets, self.positions) = outer;
        self.line(format!("pred {name}({}) = ?", declared.join(", ")), [body]);
        self.predicates.push(Predicate { name: name.clone(), sets, positions });
        name
    }

    /// Declares free sets.
    pub fn globals(&mut self, names: &[String]) {
        let items = names.iter().map(|name| Sketch::leaf(Sort::Fixed, name));
        self.line("var2 ?", [Sketch::list(", ", items)]);
        self.sets.extend_from_slice(names);
    }
}
