//! A checked program: every name is resolved, every expression has a sort, and constants are folded.
//!
//! The `m2l-str` and `m2l-tree` headers and includes are already expanded. Expressions live in one flat vector, so that depth costs
//! no stack when a program is dropped.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::base::sorts::Order;
use crate::base::span::Span;
use crate::tree::{self, Guide, Region};
use crate::word::Automaton;

/// The largest position or offset that a program may write.
pub const MAX_POSITION: u32 = i32::MAX as u32;

/// An index into [`Program::variables`]. Ids grow in the order of declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VariableId(pub u32);

/// An index into [`Program::expressions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(pub u32);

/// An index into [`Program::definitions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DefinitionId(pub u32);

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// Globals, bound variables and parameters: one entry a declaration.
    pub variables: Vec<Variable>,
    pub expressions: Vec<(Expr, Span)>,
    /// How each chain of one connective that does not group to the left was grouped, by its first operand: the number
    /// of connectives whose right side ends with each operand. `a & (b & c)` has `[0, 0, 2]`.
    pub groupings: FxHashMap<ExprId, Vec<u32>>,
    pub definitions: Vec<Definition>,
    /// The global variables in declaration order, the anchor's included.
    pub globals: Vec<VariableId>,
    pub default1: Option<DefaultWhere>,
    pub default2: Option<DefaultWhere>,
    /// The global named by `allpos` (second-order) or `lastpos` (first-order).
    pub anchor: Option<VariableId>,
    pub formulas: Vec<ExprId>,
    pub assertions: Vec<ExprId>,
    /// Each `verify`, with its title.
    pub verifications: Vec<(Option<String>, ExprId)>,
    pub executions: Vec<ExprId>,
    /// In the order in which they are built. [`crate::solve::problem_of`] puts their automata in place.
    pub reimports: Vec<Reimport>,
    /// The number of `universe` declarations in linear mode, where they mean nothing.
    pub universes: usize,
    /// Each `.` and `^` of a program with recursive types. MONA warns of them.
    pub untyped_steps: Vec<char>,
    /// Present in tree mode.
    pub trees: Option<TreeMode>,
}

/// An `import` of a file that the same run has written by then.
#[derive(Clone, Debug)]
pub struct Reimport {
    /// The expression that stands in for it.
    pub at: ExprId,
    pub import: Import,
    pub export: ExprId,
}

/// Where the variables of a program over trees lie.
///
/// A variable ranges over the nodes of some state spaces, its region. A parameter or a `let` name has the region of its
/// argument. A term has the whole universes of its operands, but `A \ B` only has those of `A`.
#[derive(Clone, Debug)]
pub struct TreeMode {
    pub guide: Arc<Guide>,
    /// The region of a variable without `[…]`: all universes but the dummy.
    pub everywhere: Region,
    /// The `[…]` of each variable that has one.
    pub extents: FxHashMap<VariableId, Arc<Extent>>,
    /// For each space, the type whose typed nodes it holds. Empty if no types are declared.
    pub typed: Vec<Option<u32>>,
    /// The globals that are declared with `tree`. Their restrictions say that they are trees.
    pub tree_variables: FxHashSet<VariableId>,
}

/// `[…]`: these spaces, and the regions of these variables.
#[derive(Clone, Debug)]
pub struct Extent {
    pub spaces: Region,
    pub variables: Vec<VariableId>,
}

/// One variant in the value of a `const_tree`. These come in pre-order, and each is found from the one before.
#[derive(Clone, Debug)]
pub struct VariantTest {
    /// The path to the typed node is the first `kept` steps of that to the previous test's variant, and then `way`.
    pub kept: usize,
    pub way: Box<[bool]>,
    pub type_index: u32,
    /// The path from the typed node to the variant's.
    pub variant: Box<[bool]>,
    /// For a component, a bound variable for its typed node. As in MONA, `defaultwhere1` applies to it.
    pub node: Option<VariableId>,
}

impl TreeMode {
    pub fn new(guide: Arc<Guide>, everywhere: Region, typed: Vec<Option<u32>>) -> TreeMode {
        TreeMode { guide, everywhere, extents: FxHashMap::default(), typed, tree_variables: FxHashSet::default() }
    }

    /// The spaces of the typed nodes of one type, or of all.
    pub fn typed_spaces(&self, of: Option<u32>) -> Region {
        let spaces = (0..).zip(&self.typed).filter(|&(_, &typed)| typed.is_some() && (of.is_none() || of == typed));
        Region::new(spaces.map(|(space, _)| space))
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub order: Order,
    pub restriction: Restriction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Restriction {
    /// The variable's own `where`.
    Own(ExprId),
    /// The program's `defaultwhere` of that order, if it has one, wherever it is declared.
    Default,
    /// None: a Boolean without `where`, a macro's parameter, or a variable declared inside a `defaultwhere`.
    Free,
}

#[derive(Clone, Copy, Debug)]
pub struct DefaultWhere {
    pub parameter: VariableId,
    pub body: ExprId,
}

/// A predicate or a macro.
#[derive(Clone, Debug)]
pub struct Definition {
    pub is_macro: bool,
    /// A `universe` parameter is a set that is never read. Its argument is a set with the right universes.
    pub parameters: Vec<VariableId>,
    pub body: ExprId,
}

#[derive(Clone, Debug)]
pub enum Expr {
    /// A formula, a position or a set, by the variable's order.
    Variable(VariableId),

    // Formulas.
    Truth(bool),
    Not(ExprId),
    /// A chain of `&`, flattened through parentheses. It has two operands or more, like `Or` and `Implies`.
    And(Vec<ExprId>),
    Or(Vec<ExprId>),
    /// `a => b => c`: the last operand follows from all the others.
    Implies(Vec<ExprId>),
    Iff(ExprId, ExprId),
    Exists(Vec<VariableId>, ExprId),
    Forall(Vec<VariableId>, ExprId),
    /// `let0`, `let1` or `let2`. No value sees the new names.
    Let(Vec<(VariableId, ExprId)>, ExprId),
    /// Two positions. `>` and `>=` swap the operands; `~=` is `Not`.
    Compare(Comparison, ExprId, ExprId),
    SetEqual(ExprId, ExprId),
    Subset(ExprId, ExprId),
    In(ExprId, ExprId),
    IsEmpty(ExprId),
    Call(DefinitionId, Vec<ExprId>),
    Restrict(ExprId),
    Prefix(ExprId),
    /// The variable on each of the automaton's tracks.
    Import(Arc<Automaton>, Vec<VariableId>),
    Export(PathBuf, ExprId),

    // Positions.
    Position(u32),
    /// `t + c`, or `t - c` if negative.
    Offset(ExprId, i64),
    /// `t + c % m`, or `t - c % m` if negative.
    Modulo(ExprId, i64, ExprId),
    Min(ExprId),
    Max(ExprId),

    // Sets.
    /// `{a, b,...,c}`: each element is a position, or the two ends of an interval. `empty` has none.
    Elements(Vec<(ExprId, Option<ExprId>)>),
    Union(ExprId, ExprId),
    Intersection(ExprId, ExprId),
    Difference(ExprId, ExprId),
    /// `T + c`, or `T - c` if negative.
    Shift(ExprId, i64),
    /// `pconst(c)`.
    Bits(u64),

    // Formulas of tree mode. In a path, `true` is a step to the right.
    /// `root(t, […])`.
    IsRoot(ExprId, Arc<Extent>),
    /// The position lies in one of these spaces: `in_state_space`, `type` or `sometype`.
    Within(ExprId, Region),
    /// The same of each element of a set.
    AllWithin(ExprId, Region),
    /// `variant(t, T, type, v)`, with the path from a typed node to that of `v`.
    Variant(ExprId, ExprId, u32, Box<[bool]>),
    /// `tree(T)`.
    IsTree(ExprId),
    /// The variable on each of the automaton's tracks.
    TreeImport(Arc<tree::Automaton>, Vec<VariableId>),

    // Positions of tree mode.
    /// The root of this universe.
    Root(u32),
    /// The root of the variable's universe. It is an error if the variable turns out to have several.
    RootOf(VariableId),
    /// `t.01`, or `succ`.
    Child(ExprId, Box<[bool]>),
    Parent(ExprId),
    TreeRoot(ExprId),

    // Sets of tree mode.
    Children(ExprId, Box<[bool]>),
    Parents(ExprId),
    /// It may have elements in every universe but the dummy.
    ConstTree(ExprId, Arc<[VariantTest]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Less,
    LessEqual,
}

impl Expr {
    /// The formulas and terms right below it, in reading order. Restrictions and a call's body are not among them.
    pub fn operands(&self) -> SmallVec<[ExprId; 2]> {
        use Expr::*;
        match *self {
            Variable(_) | Truth(_) | Import(..) | TreeImport(..) | Position(_) | Bits(_) | Root(_) | RootOf(_) => {
                smallvec![]
            }
            Not(a) | Exists(_, a) | Forall(_, a) | IsEmpty(a) | Restrict(a) | Prefix(a) | Export(_, a) => smallvec![a],
            Offset(a, _) | Min(a) | Max(a) | Shift(a, _) | IsRoot(a, _) | Within(a, _) | AllWithin(a, _) => {
                smallvec![a]
            }
            IsTree(a) | Child(a, _) | Parent(a) | TreeRoot(a) | Children(a, _) | Parents(a) | ConstTree(a, _) => {
                smallvec![a]
            }
            Iff(a, b) | Compare(_, a, b) | SetEqual(a, b) | Subset(a, b) | In(a, b) | Modulo(a, _, b) => {
                smallvec![a, b]
            }
            Union(a, b) | Intersection(a, b) | Difference(a, b) | Variant(a, b, ..) => smallvec![a, b],
            And(ref all) | Or(ref all) | Implies(ref all) | Call(_, ref all) => all[..].into(),
            Let(ref names, body) => names.iter().map(|name| name.1).chain([body]).collect(),
            Elements(ref elements) => elements.iter().flat_map(|&(from, to)| [Some(from), to]).flatten().collect(),
        }
    }

    /// Whether it is a position or a node, other than a variable.
    pub fn is_position(&self) -> bool {
        use Expr::*;
        matches!(self, Position(_) | Offset(..) | Modulo(..) | Min(_) | Max(_))
            || matches!(self, Root(_) | RootOf(_) | Child(..) | Parent(_) | TreeRoot(_))
    }
}

impl Program {
    /// The formula of a variable's `where`, or of the default that it has.
    pub fn restriction_of(&self, id: VariableId) -> Option<ExprId> {
        match (self.variable(id).restriction, self.variable(id).order) {
            (Restriction::Own(formula), _) => Some(formula),
            (Restriction::Default, Order::First) => self.default1.map(|default| default.body),
            (Restriction::Default, Order::Second) => self.default2.map(|default| default.body),
            _ => None,
        }
    }

    pub fn variable(&self, id: VariableId) -> &Variable {
        &self.variables[id.0 as usize]
    }

    pub fn expression(&self, id: ExprId) -> &Expr {
        &self.expressions[id.0 as usize].0
    }

    pub fn span(&self, id: ExprId) -> Span {
        self.expressions[id.0 as usize].1
    }

    pub fn definition(&self, id: DefinitionId) -> &Definition {
        &self.definitions[id.0 as usize]
    }
}

/// An `import` as it is written.
#[derive(Clone, Debug)]
pub struct Import {
    pub file: String,
    /// Where the file is named.
    pub place: Span,
    /// Where the `import` stands, which is where MONA reports its errors.
    pub whole: Span,
    pub mapping: Vec<Mapping>,
}

/// `name -> variable`.
#[derive(Clone, Debug)]
pub struct Mapping {
    pub name: String,
    pub variable: VariableId,
    /// Where the two sides stand.
    pub places: [Span; 2],
}
