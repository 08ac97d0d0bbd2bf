//! The guide: a top-down automaton that gives each node of the infinite binary tree a state space.
//!
//! The top has space 0. A universe is the whole subtree at one place, and the nodes above the universes are the hat.
//! Every space belongs either to one universe or to one node of the hat.

use std::sync::Arc;

use rustc_hash::FxHashSet;

/// What a state space stands for in a guide made from recursive types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpaceKind {
    UniverseBranch,
    VariantBranch,
    VariantLeaf,
    ComponentBranch,
    Dummy,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StateSpace {
    pub name: String,
    /// The spaces of the left and the right child.
    pub children: [u32; 2],
    /// Only with recursive types, and not kept in files.
    pub kind: Option<SpaceKind>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Universe {
    pub name: String,
    /// The way from the top of the hat to the universe's root. `true` is a step to the right.
    pub place: Vec<bool>,
}

/// A recursive type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Type {
    pub name: String,
    pub variants: Vec<Variant>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variant {
    pub name: String,
    /// The way from the typed node.
    pub path: Vec<bool>,
    pub components: Vec<Component>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Component {
    pub name: String,
    /// The way from the variant's node.
    pub path: Vec<bool>,
    pub type_index: u32,
}

/// Why spaces and universes do not make a guide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// No node has this space.
    Unreachable { space: u32 },
    /// The space occurs in two universes, or at a node of the hat and somewhere else.
    Shared { space: u32 },
    /// No universe lies at or below the node with this space, whose parent is in the hat.
    NoUniverse { space: u32 },
    /// The universe lies at the top, or another lies at or below its place.
    Overlap { universe: u32 },
}

/// A set of state spaces: those in which a variable's track is read. Nothing but Booleans is ever read in the hat.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Region(Arc<[u32]>);

impl Region {
    pub fn new(spaces: impl IntoIterator<Item = u32>) -> Region {
        let mut spaces: Vec<u32> = spaces.into_iter().collect();
        spaces.sort_unstable();
        spaces.dedup();
        Region(spaces.into())
    }

    /// In ascending order.
    pub fn spaces(&self) -> &[u32] {
        &self.0
    }

    pub fn contains(&self, space: u32) -> bool {
        self.0.binary_search(&space).is_ok()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn union(&self, other: &Region) -> Region {
        if self == other { self.clone() } else { Region::new(self.0.iter().chain(other.0.iter()).copied()) }
    }

    pub fn filter(&self, keep: impl Fn(u32) -> bool) -> Region {
        Region(self.0.iter().copied().filter(|&space| keep(space)).collect())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guide {
    spaces: Vec<StateSpace>,
    universes: Vec<Universe>,
    types: Vec<Type>,
    /// For each space, its universe, or none in the hat.
    owners: Vec<Option<u32>>,
    /// For each space, those that have it as a child.
    parents: Vec<Vec<u32>>,
    roots: Vec<u32>,
    regions: Vec<Region>,
    left_to_right: Vec<u32>,
}

impl Guide {
    /// There must be a space, and every child must be one. Dummies are universes like any other.
    pub fn new(spaces: Vec<StateSpace>, universes: Vec<Universe>, types: Vec<Type>) -> Result<Guide, Flaw> {
        let mut guide = Guide {
            owners: vec![None; spaces.len()],
            parents: vec![Vec::new(); spaces.len()],
            roots: vec![0; universes.len()],
            regions: vec![Region::default(); universes.len()],
            left_to_right: Vec::new(),
            spaces,
            universes,
            types,
        };
        let mut seen = vec![false; guide.spaces.len()];
        guide.walk_hat(&mut seen)?;
        for universe in 0..guide.universes.len() {
            guide.walk_universe(universe, &mut seen)?;
        }
        if let Some(space) = seen.iter().position(|&seen| !seen) {
            return Err(Flaw::Unreachable { space: space as u32 });
        }
        for (parent, space) in (0..).zip(&guide.spaces) {
            let [left, right] = space.children;
            guide.parents[left as usize].push(parent);
            if right != left {
                guide.parents[right as usize].push(parent);
            }
        }
        Ok(guide)
    }

    fn walk_hat(&mut self, seen: &mut [bool]) -> Result<(), Flaw> {
        let mut stack = vec![(0, 0, (0..self.universes.len() as u32).collect::<Vec<_>>())];
        while let Some((space, depth, below)) = stack.pop() {
            let place = |universe: u32| &self.universes[universe as usize].place;
            if let Some(&universe) = below.iter().rfind(|&&universe| place(universe).len() == depth) {
                if below.len() > 1 || depth == 0 {
                    return Err(Flaw::Overlap { universe });
                }
                self.roots[universe as usize] = space;
                self.left_to_right.push(universe);
            } else if below.is_empty() {
                return Err(Flaw::NoUniverse { space });
            } else if std::mem::replace(&mut seen[space as usize], true) {
                return Err(Flaw::Shared { space });
            } else {
                let (right, left) = below.into_iter().partition(|&universe| place(universe)[depth]);
                let children = self.children(space);
                stack.extend([(children[1], depth + 1, right), (children[0], depth + 1, left)]);
            }
        }
        Ok(())
    }

    fn walk_universe(&mut self, universe: usize, seen: &mut [bool]) -> Result<(), Flaw> {
        let (mut stack, mut found) = (vec![self.roots[universe]], Vec::new());
        while let Some(space) = stack.pop() {
            if !std::mem::replace(&mut seen[space as usize], true) {
                self.owners[space as usize] = Some(universe as u32);
                found.push(space);
                stack.extend(self.children(space));
            } else if self.owners[space as usize] != Some(universe as u32) {
                return Err(Flaw::Shared { space });
            }
        }
        self.regions[universe] = Region::new(found);
        Ok(())
    }

    pub fn spaces(&self) -> &[StateSpace] {
        &self.spaces
    }

    /// As declared.
    pub fn universes(&self) -> &[Universe] {
        &self.universes
    }

    pub fn types(&self) -> &[Type] {
        &self.types
    }

    /// The universes' numbers in the order of their places.
    pub fn left_to_right(&self) -> &[u32] {
        &self.left_to_right
    }

    pub fn children(&self, space: u32) -> [u32; 2] {
        self.spaces[space as usize].children
    }

    /// The spaces that have this one as a child.
    pub fn parents(&self, space: u32) -> &[u32] {
        &self.parents[space as usize]
    }

    /// These spaces and all that have one of them below, ascending.
    pub fn ancestors(&self, spaces: impl IntoIterator<Item = u32>) -> Vec<u32> {
        let (mut pending, mut found): (Vec<_>, _) = (spaces.into_iter().collect(), FxHashSet::default());
        while let Some(space) = pending.pop() {
            if found.insert(space) {
                pending.extend(self.parents(space));
            }
        }
        let mut found: Vec<_> = found.into_iter().collect();
        found.sort_unstable();
        found
    }

    /// The space at the end of a path that starts in `space`.
    pub fn follow(&self, space: u32, path: &[bool]) -> u32 {
        path.iter().fold(space, |space, &step| self.children(space)[usize::from(step)])
    }

    /// The universe that has this space, or none if the hat has it.
    pub fn universe_of(&self, space: u32) -> Option<u32> {
        self.owners[space as usize]
    }

    pub fn is_hat(&self, space: u32) -> bool {
        self.owners[space as usize].is_none()
    }

    /// The space of a universe's root.
    pub fn root(&self, universe: u32) -> u32 {
        self.roots[universe as usize]
    }

    /// All the spaces of a universe.
    pub fn region(&self, universe: u32) -> &Region {
        &self.regions[universe as usize]
    }

    /// Whether automata over the two guides read the same trees. Names may differ.
    pub fn has_shape_of(&self, other: &Guide) -> bool {
        fn all<T>(a: &[T], b: &[T], same: impl Fn(&T, &T) -> bool) -> bool {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
        }
        let component = |a: &Component, b: &Component| a.path == b.path && a.type_index == b.type_index;
        let variant = |a: &Variant, b: &Variant| a.path == b.path && all(&a.components, &b.components, component);
        all(&self.spaces, &other.spaces, |a, b| a.children == b.children)
            && all(&self.universes, &other.universes, |a, b| a.place == b.place)
            && all(&self.types, &other.types, |a, b| all(&a.variants, &b.variants, variant))
    }
}
