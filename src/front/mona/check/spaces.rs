//! The state spaces of a program that writes no guide: those of its universes, or of its recursive types.
//!
//! They are named and numbered as MONA does it, since both show in automaton files.

use rustc_hash::FxHashMap;

use crate::base::limits::deeper;
use crate::tree::{Guide, SpaceKind, StateSpace, Type, Universe};

/// The most state spaces that types may give. Each universe has its own copy of its type's.
pub const MAX_SPACES: usize = 1 << 18;

/// The universe that is added to a single one, since the top of the tree needs two children.
pub const DUMMY: &str = "<dummy>";

/// The one universe of a program that declares none.
pub const IMPLICIT_UNIVERSE: &str = "<univ>";

/// With n universes, spaces 0 to n - 2 are the hat, laid out like a heap, and each universe has one of the rest.
pub fn of_universes(mut names: Vec<&str>) -> Guide {
    names.extend(&[IMPLICIT_UNIVERSE, DUMMY][names.len().min(2)..]);
    let hat = names.len() as u32 - 1;
    let space = |name: &str, children| StateSpace { name: name.to_owned(), children, kind: None };
    let mut spaces: Vec<_> = (0..hat).map(|index| space("<hat>", [2 * index + 1, 2 * index + 2])).collect();
    let mut universes = Vec::new();
    for (index, name) in (hat..).zip(names) {
        spaces.push(space(name, [index; 2]));
        let place = (0..(index + 1).ilog2()).rev().map(|bit| (index + 1) >> bit & 1 == 1).collect();
        universes.push(Universe { name: name.to_owned(), place });
    }
    Guide::new(spaces, universes, Vec::new()).expect("each leaf of the heap is a universe")
}

/// The paths to the leaves of a binary tree that has the larger half of `count` things on its left.
pub fn halves(count: usize) -> Vec<Vec<bool>> {
    if count <= 1 {
        return vec![Vec::new(); count];
    }
    let side = |step: bool, count| halves(count).into_iter().map(move |path| [&[step], &path[..]].concat());
    side(false, count.div_ceil(2)).chain(side(true, count / 2)).collect()
}

/// The first type that no value of the `roots` can contain.
pub fn unused_type(types: &[Type], roots: impl Iterator<Item = u32>) -> Option<usize> {
    let (mut pending, mut used): (Vec<_>, _) = (roots.collect(), vec![false; types.len()]);
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut used[index as usize], true) {
            let components = types[index as usize].variants.iter().flat_map(|variant| &variant.components);
            pending.extend(components.map(|component| component.type_index));
        }
    }
    used.iter().position(|&used| !used)
}

/// The guide for universes with these names and types, and for each space the type whose typed nodes it holds. There is
/// none if it would pass [`MAX_SPACES`].
pub fn of_types(types: Vec<Type>, universes: &[(&str, u32)]) -> Option<(Guide, Vec<Option<u32>>)> {
    let mut roots: Vec<_> = universes.iter().map(|&(name, index)| (name, Some(index))).collect();
    roots.extend((roots.len() == 1).then_some((DUMMY, None)));
    let mut builder = Builder { types: &types, ..Builder::default() };
    builder.list("ss-".to_owned(), SpaceKind::UniverseBranch, &roots, |builder, &(name, index)| {
        (builder.universe, builder.dummy) = (name, None);
        builder.known.clear();
        builder.value(index)
    })?;
    let Builder { spaces, typed, .. } = builder;
    let universe = |(&(name, _), place): (&(&str, _), _)| Universe { name: name.to_owned(), place };
    let universes = roots.iter().zip(halves(roots.len())).map(universe).collect();
    Some((Guide::new(spaces, universes, types).expect("each universe has spaces of its own"), typed))
}

/// Numbers spaces in pre-order, at their first visit.
#[derive(Default)]
struct Builder<'a> {
    types: &'a [Type],
    spaces: Vec<StateSpace>,
    typed: Vec<Option<u32>>,
    /// The current universe, with its dummy space and the space of each type that it has met.
    universe: &'a str,
    dummy: Option<u32>,
    known: FxHashMap<u32, u32>,
}

impl Builder<'_> {
    fn add(&mut self, name: String, kind: SpaceKind) -> Option<u32> {
        let index = self.spaces.len() as u32;
        self.spaces.push(StateSpace { name, children: [index; 2], kind: Some(kind) });
        self.typed.push(None);
        (self.spaces.len() <= MAX_SPACES).then_some(index)
    }

    /// The top space of a list laid out by [`halves`]. Each branch is called `name` and its path.
    fn list<T>(
        &mut self,
        name: String,
        kind: SpaceKind,
        items: &[T],
        leaf: impl Fn(&mut Self, &T) -> Option<u32> + Copy,
    ) -> Option<u32> {
        if let [item] = items {
            return leaf(self, item);
        }
        let (branch, (left, right)) = (self.add(name.clone(), kind)?, items.split_at(items.len().div_ceil(2)));
        let left = self.list(name.clone() + "0", kind, left, leaf)?;
        self.spaces[branch as usize].children = [left, self.list(name + "1", kind, right, leaf)?];
        Some(branch)
    }

    /// The space of a type's typed nodes, or the dummy space where there is no value.
    fn value(&mut self, index: Option<u32>) -> Option<u32> {
        let Some(index) = index else {
            self.dummy = self.dummy.or_else(|| self.add(format!("dummy-{}", self.universe), SpaceKind::Dummy));
            return self.dummy;
        };
        if let Some(&space) = self.known.get(&index) {
            return Some(space);
        }
        self.known.insert(index, self.spaces.len() as u32);
        let Type { name, variants } = &self.types[index as usize];
        let name = format!("ss-{}-{name}-", self.universe);
        let space = self.list(name.clone(), SpaceKind::VariantBranch, variants, |builder, variant| {
            let mut components: Vec<_> = variant.components.iter().map(|part| Some(part.type_index)).collect();
            components.resize(components.len().max(2), None);
            let (name, kind) = (format!("{name}{}-", variant.name), SpaceKind::ComponentBranch);
            let space = builder.list(name, kind, &components, |builder, &index| deeper(|| builder.value(index)))?;
            builder.spaces[space as usize].kind = Some(SpaceKind::VariantLeaf);
            Some(space)
        })?;
        self.typed[space as usize] = Some(index);
        Some(space)
    }
}
