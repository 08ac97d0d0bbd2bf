//! Atoms and terms over trees. Each term, and each single step of a path, gets a variable and a formula for its value.

use super::machine::TreeMachine;
use crate::base::sorts::Order;
use crate::front::mona::check::program::{Comparison, Expr, ExprId, TreeMode, VariantTest};
use crate::testing::reference::values::{Connectives, Track};
use crate::testing::reference::walk::{self, Solver, Theory};
use crate::tree::Region;

type Scope = walk::Scope<TreeMachine>;
type Term = walk::Term<TreeMachine>;

impl Theory for TreeMachine {
    fn boolean(solver: &Solver<Self>, track: Track) -> Self {
        solver.always([track], |space, [bit]| space != 0 || bit)
    }

    fn has_position(solver: &Solver<Self>, track: Track) -> Self {
        solver.singleton(track)
    }

    fn equal(solver: &Solver<Self>, _: Order, [a, b]: [Track; 2]) -> Self {
        solver.same(a, b)
    }

    fn atom(solver: &mut Solver<Self>, id: ExprId, scope: &Scope) -> Self {
        match *solver.program.expression(id) {
            Expr::Compare(Comparison::Equal, a, b) | Expr::SetEqual(a, b) => {
                solver.relate([a, b], scope, |this, [a, b]| this.same(a, b))
            }
            Expr::Compare(Comparison::Less, x, y) => {
                solver.relate([x, y], scope, |this, [x, y]| this.above(x, y).or(&this.apart(x, y)))
            }
            Expr::Compare(Comparison::LessEqual, x, y) => {
                solver.relate([x, y], scope, |this, [x, y]| this.above_or_same(x, y).or(&this.apart(x, y)))
            }
            Expr::Subset(a, b) | Expr::In(a, b) => solver.relate([a, b], scope, |this, [a, b]| this.subset(a, b)),
            Expr::IsEmpty(a) => solver.relate([a], scope, |this, [a]| this.within(a, &Region::default())),
            Expr::Within(a, ref spaces) | Expr::AllWithin(a, ref spaces) => {
                solver.relate([a], scope, |this, [a]| this.within(a, spaces))
            }
            Expr::IsRoot(x, ref extent) => {
                let spaces = solver.extent(extent, scope);
                solver.relate([x], scope, |this, [x]| this.roots(x).and(&this.within(x, &spaces)))
            }
            Expr::Variant(x, a, of, ref path) => {
                solver.relate([x, a], scope, |this, [x, a]| this.variant(x, &[], of, path, a))
            }
            Expr::IsTree(a) => solver.relate([a], scope, |this, [a]| this.is_tree(a, &this.trees().typed)),
            Expr::TreeImport(ref automaton, ref names) => {
                solver.imported(names, scope, |tracks| TreeMachine::from_automaton(automaton, tracks))
            }
            ref other => unreachable!("{other:?} is no formula over trees"),
        }
    }

    fn compound(solver: &mut Solver<Self>, id: ExprId, scope: &Scope) -> Option<Term> {
        let expression = solver.program.expression(id);
        let term = match *expression {
            Expr::Root(universe) => solver.root(solver.guide().region(universe).clone()),
            Expr::RootOf(name) => {
                let track = solver.named(&scope[&name]).track;
                solver.root(solver.universes(&[track]))
            }
            Expr::Child(base, ref path) | Expr::Children(base, ref path) => {
                let base = solver.term(base, scope);
                solver.below(base, path)
            }
            Expr::Parent(base) | Expr::Parents(base) => {
                solver.function([base], scope, |this, [from], to| this.parents(from, to))
            }
            Expr::TreeRoot(set) => solver.function([set], scope, |this, [set], x| this.topmost(x, set)),
            Expr::Union(a, b) => solver.function([a, b], scope, |this, [a, b], to| this.union(a, b, to)),
            Expr::Intersection(a, b) => solver.function([a, b], scope, |this, [a, b], to| this.intersection(a, b, to)),
            Expr::Difference(a, b) => {
                let [a, b] = [a, b].map(|operand| solver.term(operand, scope));
                solver.defined(solver.universes(&[a.track]), &[&a, &b], |this, to| {
                    this.always([a.track, b.track, to], |_, [a, b, to]| to == (a && !b))
                })
            }
            Expr::Elements(ref elements) => {
                let empty = solver.defined(Region::default(), &[], |this, _| this.truth.clone());
                elements.iter().fold(empty, |others, &(from, to)| {
                    let more = match to {
                        None => solver.term(from, scope),
                        Some(to) => solver.function([from, to], scope, |this, [x, y], set| this.interval(x, y, set)),
                    };
                    let region = solver.universes(&[others.track, more.track]);
                    solver.defined(region, &[&others, &more], |this, to| this.union(others.track, more.track, to))
                })
            }
            Expr::ConstTree(root, ref tests) => {
                let root = solver.term(root, scope);
                solver.defined(solver.trees().everywhere.clone(), &[&root], |this, set| {
                    this.constant(root.track, tests, set, scope)
                })
            }
            _ => return None,
        };
        let is_node = matches!(
            expression,
            Expr::Root(_) | Expr::RootOf(_) | Expr::Child(..) | Expr::Parent(_) | Expr::TreeRoot(_)
        );
        let has_value = solver.has_value(term.track, if is_node { Order::First } else { Order::Second });
        Some(Term { definition: term.definition.and(&has_value), ..term })
    }

    fn anchored(&self, track: Track, _: Order) -> Self {
        self.with_all_nodes(track)
    }
}

impl<'a> Solver<'a, TreeMachine> {
    fn trees(&self) -> &'a TreeMode {
        self.program.trees.as_ref().expect("the program is in tree mode")
    }

    /// All the spaces of the universes in which one of the tracks is read.
    fn universes(&self, tracks: &[Track]) -> Region {
        let guide = self.guide();
        let regions = (0..guide.universes().len() as u32).map(|universe| guide.region(universe));
        let is_read = |space: &u32| tracks.iter().any(|&track| self.region(track).contains(*space));
        Region::new(
            regions.flat_map(|region| {
                region.spaces().iter().copied().filter(move |_| region.spaces().iter().any(is_read))
            }),
        )
    }

    /// A new track in this region, of which `definition` speaks with the tracks of the operands.
    fn defined(
        &mut self,
        region: Region,
        operands: &[&Term],
        definition: impl FnOnce(&mut Self, Track) -> TreeMachine,
    ) -> Term {
        let track = self.fresh(region);
        let definition = operands.iter().fold(definition(self, track), |formula, operand| operand.around(&formula));
        Term { track, variable: None, definition }
    }

    /// A term with the universes of its operands.
    fn function<const N: usize>(
        &mut self,
        operands: [ExprId; N],
        scope: &Scope,
        definition: impl FnOnce(&mut Self, [Track; N], Track) -> TreeMachine,
    ) -> Term {
        let terms = operands.map(|operand| self.term(operand, scope));
        let tracks = terms.each_ref().map(|term| term.track);
        self.defined(self.universes(&tracks), &terms.each_ref(), |this, result| definition(this, tracks, result))
    }

    fn root(&mut self, universe: Region) -> Term {
        self.defined(universe, &[], |this, x| this.roots(x))
    }

    fn below(&mut self, base: Term, path: &[bool]) -> Term {
        path.iter().fold(base, |from, &side| {
            self.defined(self.universes(&[from.track]), &[&from], |this, to| this.children(from.track, side, to))
        })
    }

    /// A formula about the node at a path below `x`.
    fn at(&mut self, x: Track, path: &[bool], formula: &dyn Fn(&Self, Track) -> TreeMachine) -> TreeMachine {
        let Some((&side, rest)) = path.split_first() else { return formula(self, x) };
        let child = self.fresh(self.universes(&[x]));
        self.at(child, rest, formula).and(&self.children(x, side, child)).exists(child)
    }

    fn union(&self, a: Track, b: Track, result: Track) -> TreeMachine {
        self.always([a, b, result], |_, [a, b, result]| result == (a || b))
    }

    /// In a space that the earlier variable cannot have, MONA lets the result be any part of the later one.
    fn intersection(&self, a: Track, b: Track, result: Track) -> TreeMachine {
        let (a, b) = (a.min(b), a.max(b));
        let left = self.region(a);
        self.always(
            [a, b, result],
            |space, [a, b, result]| if left.contains(space) { result == (a && b) } else { !result || b },
        )
    }

    /// Each node lies in a universe that the other cannot have, so that MONA calls it the smaller.
    fn apart(&self, x: Track, y: Track) -> TreeMachine {
        self.within(x, &self.universes(&[y])).or(&self.within(y, &self.universes(&[x]))).not()
    }

    fn interval(&mut self, from: Track, to: Track, set: Track) -> TreeMachine {
        let p = self.fresh(self.region(set));
        let is_above = |x, y| self.singleton(x).and(&self.singleton(y)).and(&self.above_or_same(x, y));
        let is_between = is_above(from, p).and(&is_above(p, to));
        self.singleton(p).and(&self.subset(p, set).iff(&is_between).not()).exists(p).not()
    }

    fn topmost(&self, x: Track, set: Track) -> TreeMachine {
        self.subset(x, set).and(&self.above(set, x).not())
    }

    /// The node at `way` below `x` has this type, and the set holds the node at `variant` below that.
    fn variant(&mut self, x: Track, way: &[bool], of: u32, variant: &[bool], set: Track) -> TreeMachine {
        let has_type = self.at(x, way, &|this, node| this.within(node, &this.trees().typed_spaces(Some(of))));
        has_type.and(&self.at(x, &[way, variant].concat(), &|this, node| this.subset(node, set)))
    }

    fn constant(&mut self, root: Track, tests: &[VariantTest], set: Track, scope: &Scope) -> TreeMachine {
        let mut way = Vec::new();
        tests.iter().fold(self.topmost(root, set), |all, test| {
            way.truncate(test.kept);
            way.extend(&test.way);
            let mut holds = self.variant(root, &way, test.type_index, &test.variant, set);
            if let Some(name) = test.node {
                holds = holds.and(&self.quantified(&[name], scope, |this, inner| {
                    let name = this.named(&inner[&name]);
                    name.around(&this.at(root, &way, &|this, node| this.same(node, name.track)))
                }));
            }
            way.extend(&test.variant);
            all.and(&holds)
        })
    }
}
