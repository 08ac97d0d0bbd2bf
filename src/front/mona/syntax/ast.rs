//! The syntax tree of one file. Nodes live in one flat vector, so that depth costs no stack when it is dropped.
//!
//! Names, numbers and strings are ranges of the file's text.

use crate::base::sorts::Order;

/// Whether a program speaks of words or of trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Linear,
    Tree,
}

/// What to tell someone who writes a form of tree mode in linear mode.
pub const NEEDS_TREE_MODE: &str = "a program about trees starts with `ws2s;` or `m2l-tree;`";

/// Bytes of the file that the tree was parsed from.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct NodeId(u32);

#[derive(Debug, Default)]
pub struct Tree {
    nodes: Vec<(Node, Range)>,
}

impl Tree {
    pub fn add(&mut self, node: Node, start: u32, end: u32) -> NodeId {
        self.nodes.push((node, Range { start, end }));
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize].0
    }

    pub fn range(&self, id: NodeId) -> Range {
        self.nodes[id.0 as usize].1
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }
}

#[derive(Debug)]
pub enum Declaration {
    Formula(NodeId),
    Variables(Order, Vec<Binder>),
    /// The keyword `tree`, and its variables.
    Trees(Range, Vec<Binder>),
    /// A parameter without a sort has that of the one before it.
    Definition {
        is_macro: bool,
        name: Range,
        parameters: Vec<(Option<ParameterSort>, Binder)>,
        body: NodeId,
    },
    Constant(Range, NodeId),
    Assert(NodeId),
    Execute(NodeId),
    Verify(Option<Range>, NodeId),
    DefaultWhere {
        keyword: Range,
        order: Order,
        parameter: Range,
        body: NodeId,
    },
    /// `lastpos` or `allpos`.
    Anchor {
        keyword: Range,
        order: Order,
        name: Range,
    },
    Include(Range),
    Universes(Vec<Universe>),
    /// The keyword `guide`, and its state spaces.
    Guide(Range, Vec<Space>),
    Type(Range, Vec<Variant>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParameterSort {
    Variable(Order),
    Universe,
}

#[derive(Clone, Copy, Debug)]
pub struct Universe {
    pub name: Range,
    pub place: Place,
}

/// What follows the name of a universe.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    Unstated,
    Path(Range),
    Type(Range),
}

/// `name -> (left, right)` in a guide.
#[derive(Clone, Copy, Debug)]
pub struct Space {
    pub name: Range,
    pub children: [Range; 2],
}

#[derive(Debug)]
pub struct Variant {
    pub name: Range,
    /// The name and the type of each.
    pub components: Vec<(Range, Range)>,
}

/// A new variable and its `where`.
#[derive(Clone, Copy, Debug)]
pub struct Binder {
    pub name: Range,
    pub restriction: Option<NodeId>,
    /// The [`Node::Regions`] before the list that it stands in.
    pub regions: Option<NodeId>,
}

#[derive(Debug)]
pub enum Node {
    Name,
    Number,
    Truth(bool),
    Unary(Unary, NodeId),
    /// The operator, its place, and the operands.
    Binary(Operator, Range, NodeId, NodeId),
    Modulo {
        term: NodeId,
        backwards: bool,
        step: NodeId,
        percent: u32,
        modulus: NodeId,
    },
    Quantified(Quantifier, Order, Box<[Binder]>, NodeId),
    Let(Order, Box<[(Range, NodeId)]>, NodeId),
    Call(Range, Box<[NodeId]>),
    Elements(Box<[Element]>),
    /// The path, and pairs of a name in the file and a name in the program.
    Import(Range, Box<[(Range, Range)]>),
    Export(Range, NodeId),
    /// `term.path`.
    Child {
        term: NodeId,
        dot: u32,
        path: Range,
    },
    /// `term^`.
    Parent(NodeId),
    /// `[U, V]`.
    Regions(Box<[Range]>),
    Builtin(Builtin, Box<[NodeId]>),
    /// `const_tree(root, of: value)`.
    ConstTree {
        root: NodeId,
        of: Range,
        value: NodeId,
    },
}

/// The forms of tree mode that are written like calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    InStateSpace,
    Root,
    SomeType,
    Succ,
    Tree,
    TreeRoot,
    Type,
    Variant,
}

#[derive(Clone, Copy, Debug)]
pub enum Element {
    Position(NodeId),
    Dots(Range),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Exists,
    Forall,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Not,
    Negate,
    Min,
    Max,
    IsEmpty,
    Restrict,
    Prefix,
    Bits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Iff,
    Implies,
    Or,
    And,
    In,
    NotIn,
    Subset,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Union,
    Intersection,
    Difference,
    Plus,
    Minus,
    Times,
    Divide,
}
