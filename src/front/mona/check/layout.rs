//! The `universe`, `guide` and `type` declarations, which are read before all others and give the program its guide.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::checker::{Checker, wrong};
use super::program::TreeMode;
use super::scope::Symbol;
use super::spaces::{self, DUMMY, MAX_SPACES, halves};
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::span::Span;
use crate::front::mona::syntax::ast::{self, Declaration, Place, Range};
use crate::tree::{Component, Flaw, Guide, Region, StateSpace, Type, Universe, Variant};

/// The declarations of each kind in reading order, each with its file.
#[derive(Default)]
struct Layout<'a> {
    guide: Option<(Span, &'a [ast::Space])>,
    universes: Vec<(u32, ast::Universe)>,
    types: Vec<(u32, Range, &'a [ast::Variant])>,
}

impl<'a> Checker<'a> {
    /// Declares the universes, state spaces and types, and builds their guide.
    pub(super) fn layout(&mut self) -> Result<TreeMode, Error> {
        let layout = self.declare_layout()?;
        let (guide, typed) = match (layout.guide, layout.types.is_empty()) {
            (Some((keyword, _)), false) => {
                return Err(wrong("a program with recursive types cannot have a `guide`", keyword)
                    .help("the types already give it one"));
            }
            (Some((keyword, spaces)), true) => (self.written_guide(keyword, spaces, &layout)?, Vec::new()),
            (None, false) => self.typed_guide(&layout)?,
            (None, true) => (self.plain_guide(&layout)?, Vec::new()),
        };
        let universes = (0..).zip(guide.universes()).filter(|(_, universe)| universe.name != DUMMY);
        let everywhere = Region::new(universes.flat_map(|(index, _)| guide.region(index).spaces().iter().copied()));
        self.declares_universes = !layout.universes.is_empty();
        Ok(TreeMode::new(Arc::new(guide), everywhere, typed))
    }

    fn declare_layout(&mut self) -> Result<Layout<'a>, Error> {
        let mut layout = Layout::default();
        for &(file, ref declaration) in &self.loaded.declarations {
            self.enter(file);
            match *declaration {
                Declaration::Universes(ref universes) => {
                    for &universe in universes {
                        self.declare(universe.name, Symbol::Universe(layout.universes.len() as u32))?;
                        layout.universes.push((file, universe));
                    }
                }
                Declaration::Guide(keyword, ref spaces) => {
                    let keyword = self.span(keyword);
                    if let Some((first, _)) = layout.guide.replace((keyword, spaces)) {
                        return Err(wrong("a guide is already declared", keyword).label(first, "first declared here"));
                    }
                    if !layout.universes.is_empty() {
                        return Err(wrong("a `guide` must come before the universes", keyword));
                    }
                    (0..).zip(spaces).try_for_each(|(index, space)| self.declare(space.name, Symbol::Space(index)))?;
                }
                Declaration::Type(name, ref variants) => {
                    self.declare(name, Symbol::Type(layout.types.len() as u32))?;
                    layout.types.push((file, name, variants));
                }
                _ => {}
            }
        }
        Ok(layout)
    }

    fn plain_guide(&mut self, layout: &Layout) -> Result<Guide, Error> {
        let mut names = Vec::new();
        for &(file, universe) in &layout.universes {
            self.enter(file);
            match universe.place {
                Place::Unstated => names.push(self.text(universe.name)),
                Place::Path(path) => return Err(wrong("a universe has a place only after a `guide`", self.span(path))),
                Place::Type(name) => drop(self.type_named(name)?),
            }
        }
        Ok(spaces::of_universes(names))
    }

    fn written_guide(&mut self, keyword: Span, written: &[ast::Space], layout: &Layout) -> Result<Guide, Error> {
        self.enter(keyword.file);
        let space = |space: &ast::Space| {
            let children = [self.space_named(space.children[0])?, self.space_named(space.children[1])?];
            Ok(StateSpace { name: self.text(space.name).to_owned(), children, kind: None })
        };
        let spaces = written.iter().map(space).collect::<Result<Vec<_>, Error>>()?;
        let (mut universes, mut places) = (Vec::new(), Vec::new());
        for &(file, ast::Universe { name, place }) in &layout.universes {
            self.enter(file);
            let Place::Path(path) = place else {
                return Err(wrong("after a `guide`, each universe needs a place", self.span(name))
                    .help(format!("write the way to its root, as in `{}: 01`", self.text(name))));
            };
            universes.push(Universe { name: self.text(name).to_owned(), place: self.path(path)? });
            places.push(self.span(path));
        }
        self.enter(keyword.file);
        Guide::new(spaces, universes, Vec::new()).map_err(|flaw| {
            let of_space = |space: u32, problem: &str| {
                let name = written[space as usize].name;
                wrong(format!("the state space {} {problem}", quoted(self.text(name))), self.span(name))
            };
            let error = match flaw {
                Flaw::Unreachable { space } => of_space(space, "cannot be reached from the first one"),
                Flaw::Shared { space } => of_space(space, "occurs in two parts of the tree")
                    .help("each universe, and each node above the universes, needs state spaces of its own"),
                Flaw::NoUniverse { space } => of_space(space, "starts a subtree with no universe in it")
                    .help("every path from the top must enter a universe"),
                Flaw::Overlap { universe } => {
                    wrong("another universe lies at or below this place", places[universe as usize])
                }
            };
            error.summary("Illegal guide and universe declarations")
        })
    }

    /// The guide, and for each of its spaces the type whose typed nodes it holds.
    fn typed_guide(&mut self, layout: &Layout) -> Result<(Guide, Vec<Option<u32>>), Error> {
        let mut types = Vec::new();
        for &(file, name, variants) in &layout.types {
            self.enter(file);
            types.push(Type { name: self.text(name).to_owned(), variants: self.variants(variants)? });
        }
        let mut universes = Vec::new();
        for &(file, ast::Universe { name, place }) in &layout.universes {
            self.enter(file);
            let Place::Type(of) = place else {
                return Err(wrong("with recursive types, each universe needs a type", self.span(name)).help(format!(
                    "write it as in `{}: {}`",
                    self.text(name),
                    types[0].name
                )));
            };
            universes.push((self.text(name), self.type_named(of)?));
        }
        let place = |index: usize| {
            let (file, Range { start, end }, _) = layout.types[index];
            Span { file, start, end }
        };
        if let Some(unused) = spaces::unused_type(&types, universes.iter().map(|universe| universe.1)) {
            let name = &types[unused].name;
            return Err(wrong(format!("the type {} occurs in no universe", quoted(name)), place(unused))
                .help(format!("declare one for it, as in `universe U: {name};`")));
        }
        spaces::of_types(types, &universes).ok_or_else(|| {
            let message = format!("these types and universes need more than {MAX_SPACES} state spaces");
            Error::new(ErrorKind::Unsupported, message, place(0))
        })
    }

    fn variants(&self, written: &[ast::Variant]) -> Result<Vec<Variant>, Error> {
        let mut names = FxHashSet::default();
        let variant = |(variant, path): (&ast::Variant, _)| {
            let name = self.text(variant.name);
            if !names.insert(name) {
                return Err(wrong(
                    format!("this type already has a variant {}", quoted(name)),
                    self.span(variant.name),
                ));
            }
            // Components always hang below their variant's node, so a lone one is laid out as the first of two.
            let components = variant.components.iter().zip(halves(variant.components.len().max(2)));
            let components = components.map(|(&(name, of), path)| {
                Ok(Component { name: self.text(name).to_owned(), path, type_index: self.type_named(of)? })
            });
            Ok(Variant { name: name.to_owned(), path, components: components.collect::<Result<_, Error>>()? })
        };
        written.iter().zip(halves(written.len())).map(variant).collect()
    }

    /// The steps of `011`. `true` is a step to the right.
    pub(super) fn path(&self, digits: Range) -> Result<Vec<bool>, Error> {
        let step = |(start, digit)| match digit {
            b'0' | b'1' => Ok(digit == b'1'),
            _ => {
                let place = self.span(Range { start, end: start + 1 });
                Err(Error::new(ErrorKind::Syntax, "a step is 0 for the left child, or 1 for the right", place))
            }
        };
        (digits.start..).zip(self.text(digits).bytes()).map(step).collect()
    }

    pub(super) fn type_named(&self, name: Range) -> Result<u32, Error> {
        let Symbol::Type(index) = self.meaning(name)? else { return Err(self.not_a("type", name)) };
        Ok(index)
    }

    pub(super) fn space_named(&self, name: Range) -> Result<u32, Error> {
        let Symbol::Space(index) = self.meaning(name)? else { return Err(self.not_a("state space", name)) };
        Ok(index)
    }
}
