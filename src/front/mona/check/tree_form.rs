//! The terms and formulas that only tree mode has.

use super::checker::{Checker, wrong};
use super::expression::Checked;
use super::program::{Expr, ExprId, Extent, VariantTest};
use super::scope::Symbol;
use crate::base::error::{Error, ErrorKind, quoted};
use crate::base::limits::deeper;
use crate::base::sorts::Order;
use crate::front::mona::syntax::ast::{Builtin, Node, NodeId, Range};
use crate::tree::{Region, Variant};

impl Checker<'_> {
    /// `term.path`, or `term^` if there is no path.
    pub(super) fn moved(&mut self, term: NodeId, at: u32, path: Option<Range>, node: NodeId) -> Result<Checked, Error> {
        let operator = Range { start: at, end: at + 1 };
        self.needs_trees(operator)?;
        if !self.trees().guide.types().is_empty() && Some(self.file) != self.loaded.prelude {
            self.program.untyped_steps.push(if path.is_some() { '.' } else { '^' });
        }
        let (order, term) = self.node_or_set(term, Some(operator))?;
        let expression = match (path, order) {
            (Some(path), Order::First) => Expr::Child(term, self.path(path)?.into()),
            (Some(path), _) => Expr::Children(term, self.path(path)?.into()),
            (None, Order::First) => Expr::Parent(term),
            (None, _) => Expr::Parents(term),
        };
        self.sorted(order, expression, node)
    }

    fn node_or_set(&mut self, node: NodeId, operator: Option<Range>) -> Result<(Order, ExprId), Error> {
        match self.value(node)? {
            formula @ Checked::Sorted(Order::Boolean, _) => {
                Err(self.mismatch("a position or a set", formula, node, operator))
            }
            value => Ok((value.order(), self.coerce(value, node, value.order(), operator)?)),
        }
    }

    pub(super) fn builtin(&mut self, builtin: Builtin, arguments: &[NodeId], node: NodeId) -> Result<Checked, Error> {
        use Order::{Boolean, First, Second};
        if !matches!(builtin, Builtin::Root | Builtin::InStateSpace) {
            self.needs_types(self.tree.range(node))?;
        }
        let (order, expression) = match (builtin, arguments) {
            (Builtin::Root, []) if self.declares_universes => {
                return Err(wrong("`root` must name a universe, since the program declares some", self.span_of(node))
                    .help("write it as in `root(U)`"));
            }
            (Builtin::Root, []) => (First, Expr::Root(0)),
            (Builtin::Root, &[name]) => (First, self.root(self.bare_name(name)?)?),
            (Builtin::Root, &[term, regions]) => {
                (Boolean, Expr::IsRoot(self.operand(term, First, None)?, self.extent(regions)?.into()))
            }
            (Builtin::InStateSpace, &[term, ref names @ ..]) if !names.is_empty() => {
                let spaces = names.iter().map(|&name| self.space_named(self.bare_name(name)?));
                (Boolean, self.within(term, Region::new(spaces.collect::<Result<Vec<_>, _>>()?))?)
            }
            (Builtin::SomeType, &[term]) => (Boolean, self.within(term, self.trees().typed_spaces(None))?),
            (Builtin::Type, &[term, of]) => {
                let (term, of) = (self.operand(term, First, None)?, self.type_named(self.bare_name(of)?)?);
                (Boolean, Expr::Within(term, self.trees().typed_spaces(Some(of))))
            }
            (Builtin::Succ, &[term, of, variant, component]) => {
                let (term, of) = (self.operand(term, First, None)?, self.type_named(self.bare_name(of)?)?);
                (First, Expr::Child(term, self.way_to_component(of, variant, component)?))
            }
            (Builtin::Variant, &[term, set, of, variant]) => {
                let (term, set) = (self.operand(term, First, None)?, self.operand(set, Second, None)?);
                let of = self.type_named(self.bare_name(of)?)?;
                let path = self.variant_named(of, self.bare_name(variant)?)?.path[..].into();
                (Boolean, Expr::Variant(term, set, of, path))
            }
            (Builtin::Tree, &[set]) => (Boolean, Expr::IsTree(self.operand(set, Second, None)?)),
            (Builtin::TreeRoot, &[set]) => (First, Expr::TreeRoot(self.operand(set, Second, None)?)),
            _ => {
                let message = format!("wrong number of arguments: the form is `{}`", usage(builtin));
                return Err(Error::new(ErrorKind::Syntax, message, self.span_of(node)));
            }
        };
        self.sorted(order, expression, node)
    }

    fn root(&self, name: Range) -> Result<Expr, Error> {
        match self.meaning(name)? {
            Symbol::Universe(universe) => Ok(Expr::Root(universe)),
            symbol => self.with_region(symbol).map(Expr::RootOf).ok_or_else(|| self.not_a("universe", name)),
        }
    }

    fn within(&mut self, term: NodeId, spaces: Region) -> Result<Expr, Error> {
        let (order, term) = self.node_or_set(term, None)?;
        Ok(if order == Order::First { Expr::Within(term, spaces) } else { Expr::AllWithin(term, spaces) })
    }

    /// The meaning of `[U, V]`.
    pub(super) fn extent(&self, node: NodeId) -> Result<Extent, Error> {
        let Node::Regions(names) = self.tree.node(node) else { unreachable!("the grammar puts a list here") };
        let start = self.tree.range(node).start;
        self.needs_trees(Range { start, end: start + 1 })?;
        let (mut spaces, mut variables) = (Vec::new(), Vec::new());
        for &name in names {
            match self.meaning(name)? {
                Symbol::Universe(universe) => spaces.extend(self.trees().guide.region(universe).spaces()),
                Symbol::Space(space) => spaces.push(space),
                symbol => variables.push(self.with_region(symbol).ok_or_else(|| self.not_a("universe", name))?),
            }
        }
        Ok(Extent { spaces: Region::new(spaces), variables })
    }

    /// A `universe` parameter is a set that is never read. Its argument becomes a set with the same universes.
    pub(super) fn universe_argument(&mut self, node: NodeId, callee: Range) -> Result<ExprId, Error> {
        let symbol = matches!(self.tree.node(node), Node::Name).then(|| self.meaning(self.tree.range(node)));
        let (order, term) = match symbol.transpose()? {
            Some(Symbol::Universe(universe)) => (Order::First, self.add(Expr::Root(universe), node)),
            Some(Symbol::UniverseParameter(id)) => (Order::Second, self.add(Expr::Variable(id), node)),
            _ => self.node_or_set(node, Some(callee))?,
        };
        Ok(if order == Order::First { self.add(Expr::Elements(vec![(term, None)]), node) } else { term })
    }

    pub(super) fn const_tree(
        &mut self,
        root: NodeId,
        of: Range,
        value: NodeId,
        node: NodeId,
    ) -> Result<Checked, Error> {
        self.needs_types(self.tree.range(node))?;
        let (root, mut tests) = (self.operand(root, Order::First, None)?, Vec::new());
        self.variant_tests(value, self.type_named(of)?, 0, &[], &mut tests)?;
        self.sorted(Order::Second, Expr::ConstTree(root, tests.into()), node)
    }

    /// Adds the tests for a value of this type, which lies `kept` steps and then `way` below the root of the constant.
    fn variant_tests(
        &mut self,
        value: NodeId,
        type_index: u32,
        kept: usize,
        way: &[bool],
        tests: &mut Vec<VariantTest>,
    ) -> Result<(), Error> {
        let (name, arguments) = match self.tree.node(value) {
            Node::Call(name, arguments) => (*name, &arguments[..]),
            _ => (self.bare_name(value)?, &[][..]),
        };
        let Variant { path, components, .. } = self.variant_named(type_index, name)?.clone();
        if !arguments.is_empty() && arguments.len() != components.len() {
            let (variant, wanted, given) = (quoted(self.text(name)), components.len(), arguments.len());
            let plural = if wanted == 1 { "" } else { "s" };
            return Err(wrong(format!("{variant} has {wanted} component{plural}, not {given}"), self.span(name)));
        }
        let node = (!tests.is_empty()).then(|| self.variable(name, Order::First));
        tests.push(VariantTest { kept, way: way.into(), type_index, variant: path[..].into(), node });
        let kept = kept + way.len() + path.len();
        arguments.iter().zip(components).try_for_each(|(&argument, component)| {
            deeper(|| self.variant_tests(argument, component.type_index, kept, &component.path, tests))
        })
    }

    fn variant_named(&self, type_index: u32, name: Range) -> Result<&Variant, Error> {
        let (of, text) = (&self.trees().guide.types()[type_index as usize], self.text(name));
        of.variants.iter().find(|variant| variant.name == text).ok_or_else(|| {
            wrong(format!("the type {} has no variant {}", quoted(&of.name), quoted(text)), self.span(name))
                .suggest(text, of.variants.iter().map(|variant| &*variant.name))
        })
    }

    fn way_to_component(&self, type_index: u32, variant: NodeId, component: NodeId) -> Result<Box<[bool]>, Error> {
        let Variant { name, path, components } = self.variant_named(type_index, self.bare_name(variant)?)?;
        let text = self.text(self.bare_name(component)?);
        let found = components.iter().find(|component| component.name == text).ok_or_else(|| {
            wrong(format!("the variant {} has no component {}", quoted(name), quoted(text)), self.span_of(component))
                .suggest(text, components.iter().map(|component| &*component.name))
        })?;
        Ok([&path[..], &found.path].concat().into())
    }

    /// An argument that must be just a name.
    fn bare_name(&self, node: NodeId) -> Result<Range, Error> {
        let range = self.tree.range(node);
        if matches!(self.tree.node(node), Node::Name) {
            return Ok(range);
        }
        Err(Error::new(
            ErrorKind::Syntax,
            format!("expected a name, found {}", quoted(self.text(range))),
            self.span(range),
        ))
    }

    pub(super) fn needs_types(&self, form: Range) -> Result<(), Error> {
        if self.trees().guide.types().is_empty() {
            return Err(wrong("this needs recursive types, and the program declares none", self.span(form)));
        }
        Ok(())
    }
}

fn usage(builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::InStateSpace => "in_state_space(term, space, …)",
        Builtin::Root => "root(universe)",
        Builtin::SomeType => "sometype(term)",
        Builtin::Succ => "succ(position, type, variant, component)",
        Builtin::Tree => "tree(set)",
        Builtin::TreeRoot => "tree_root(set)",
        Builtin::Type => "type(position, type)",
        Builtin::Variant => "variant(position, set, type, variant)",
    }
}
