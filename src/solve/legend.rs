//! Reading the variables' values off an example over trees. A bit that does not matter counts as 0.

use std::convert::Infallible;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::tree_value::{Node, Occurrence, Term};
use super::value::Value;
use crate::base::error::{Error, ErrorKind};
use crate::base::limits::deeper;
use crate::base::sorts::{Order, Track};
use crate::front::mona::check::IMPLICIT_UNIVERSE;
use crate::front::mona::check::program::Program;
use crate::tree::{Example, Guide};

/// The most nodes of an example that is written out. The solver shares equal subtrees, so it can find far larger ones.
pub const MAX_EXAMPLE_NODES: u64 = 1 << 22;

/// What the spaces and the tracks of a program's examples stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Legend {
    pub guide: Arc<Guide>,
    pub tracks: Vec<Track>,
    /// For each space, the type whose typed nodes it holds. Empty if no program declares types.
    pub typed: Vec<Option<u32>>,
    /// For each track, whether its variable is declared with `tree`.
    holds_term: Vec<bool>,
}

/// Refuses an example that is too large to be written out.
pub fn check_size(example: &Example) -> Result<(), Error> {
    if example.size <= MAX_EXAMPLE_NODES {
        return Ok(());
    }
    let message = format!("this example has more than {MAX_EXAMPLE_NODES} nodes, which is too many to show");
    Err(Error::new(ErrorKind::Unsupported, message, None))
}

impl Legend {
    /// The tracks are free variables of the programs, whose guides all have the shape of `guide`.
    pub fn new(guide: &Arc<Guide>, tracks: &[Track], programs: &[&Program]) -> Legend {
        let (mut typed, mut names) = (Vec::new(), FxHashSet::default());
        for (program, trees) in programs.iter().filter_map(|program| Some((program, program.trees.as_ref()?))) {
            names.extend(trees.tree_variables.iter().map(|&id| &program.variable(id).name));
            if typed.is_empty() {
                typed.clone_from(&trees.typed);
            }
        }
        let holds_term = tracks.iter().map(|track| names.contains(&track.name)).collect();
        Legend { guide: guide.clone(), tracks: tracks.to_vec(), typed, holds_term }
    }

    /// The value of each track. One that breaks its variable's sort, as where the mark is don't-care, is a plain set.
    pub fn values(&self, example: &Example) -> Result<Vec<Value>, Error> {
        check_size(example)?;
        Ok((0..self.tracks.len()).map(|track| self.value(example, track)).collect())
    }

    /// All the nodes of the input tree, in pre-order.
    pub fn nodes(&self, example: &Example) -> Vec<Node> {
        self.members(example, |_| true, usize::MAX).into_iter().map(|member| member.node).collect()
    }

    fn value(&self, example: &Example, track: usize) -> Value {
        let order = self.tracks[track].order;
        if order == Order::Boolean {
            return Value::Boolean(example.booleans[track] == Some(true));
        }
        let holds = |node: u32| example.nodes[node as usize].label[track] == Some(true);
        if self.holds_term[track]
            && let Some(top) = self.members(example, holds, 1).pop()
            && let Some(term) = self.term(example, &top, &holds)
        {
            return Value::Term(top.node, term);
        }
        let mut nodes: Vec<_> =
            self.members(example, holds, usize::MAX).into_iter().map(|member| member.node).collect();
        if order == Order::First && nodes.len() == 1 { Value::Node(nodes.remove(0)) } else { Value::Nodes(nodes) }
    }

    /// The first `most` nodes that pass the test, in pre-order.
    fn members(&self, example: &Example, holds: impl Fn(u32) -> bool, most: usize) -> Vec<Member> {
        let has_member = example.fold(|node, [left, right]: [bool; 2]| left || right || holds(node));
        let mut members = Vec::new();
        for &universe in self.guide.left_to_right() {
            let Ok(()) = example.walk::<Infallible>(&self.guide, universe, |visit| {
                let Some(index) = visit.node.filter(|_| !visit.is_leaving && members.len() < most) else {
                    return Ok(false);
                };
                if holds(index) {
                    members.push(Member { node: self.node(universe, visit.path), index, space: visit.space });
                }
                Ok(has_member[index as usize])
            });
        }
        members
    }

    fn node(&self, universe: u32, path: &[bool]) -> Node {
        let name = &*self.guide.universes()[universe as usize].name;
        let typed = self.type_of(self.guide.root(universe)).and_then(|root| self.typed_steps(root, path));
        Node { universe: name.into(), is_declared: name != IMPLICIT_UNIVERSE, path: path.to_vec(), typed }
    }

    pub fn type_of(&self, space: u32) -> Option<u32> {
        self.typed.get(space as usize).copied().flatten()
    }

    /// A path from a node of this type as variants and components, if it ends at a typed node.
    fn typed_steps(&self, mut type_index: u32, mut path: &[bool]) -> Option<String> {
        let mut steps = Vec::new();
        while !path.is_empty() {
            let variants = &self.guide.types()[type_index as usize].variants;
            let variant = variants.iter().find(|variant| path.starts_with(&variant.path))?;
            path = &path[variant.path.len()..];
            let component = variant.components.iter().find(|component| path.starts_with(&component.path))?;
            (path, type_index) = (&path[component.path.len()..], component.type_index);
            steps.extend([&*variant.name, &*component.name]);
        }
        Some(steps.join("."))
    }

    /// The term that starts at `top`, if the nodes that pass the test are just that term's.
    fn term(&self, example: &Example, top: &Member, holds: &impl Fn(u32) -> bool) -> Option<Term> {
        let mut reader = TermReader { guide: &self.guide, example, holds, variants: Vec::new(), nodes: 0 };
        reader.read(top.index, self.type_of(top.space)?)?;
        let counts = example.fold(|node, [left, right]: [usize; 2]| left + right + usize::from(holds(node)));
        let members: usize = example.universes.iter().flatten().map(|&root| counts[root as usize]).sum();
        (members == reader.nodes).then(|| Term { variants: reader.variants.into(), start: 0 })
    }
}

struct Member {
    node: Node,
    /// Into the example's nodes.
    index: u32,
    space: u32,
}

struct TermReader<'a, F> {
    guide: &'a Guide,
    example: &'a Example,
    holds: &'a F,
    variants: Vec<Occurrence>,
    /// The number of tree nodes that these variants take up.
    nodes: usize,
}

impl<F: Fn(u32) -> bool> TermReader<'_, F> {
    fn read(&mut self, node: u32, type_index: u32) -> Option<()> {
        let variants = &self.guide.types()[type_index as usize].variants;
        let (variant, below) =
            variants.iter().find_map(|variant| Some((variant, self.follow(node, &variant.path)?)))?;
        let at = self.variants.len();
        self.variants.push(Occurrence { name: (*variant.name).into(), size: 0 });
        // The way to the variant, its own node, and the further branches that more than two components need.
        self.nodes += variant.path.len() + variant.components.len().max(2) - 1;
        for component in &variant.components {
            let start = self.follow(below, &component.path)?;
            deeper(|| self.read(start, component.type_index))?;
        }
        self.variants[at].size = self.variants.len() - at;
        Some(())
    }

    /// The end of a path, if every node on it passes the test.
    fn follow(&self, node: u32, path: &[bool]) -> Option<u32> {
        path.iter().try_fold(node, |node, &step| {
            self.example.nodes[node as usize].children[usize::from(step)].filter(|&child| (self.holds)(child))
        })
    }
}
