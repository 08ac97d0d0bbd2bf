//! The sort of each expression, and the checks on formulas.

use super::built::Pending;
use super::checker::{Checker, wrong};
use super::program::{Comparison, Expr, ExprId, Import, Mapping};
use super::scope::Symbol;
use crate::base::error::{Error, quoted};
use crate::base::limits::deeper;
use crate::base::sorts::Order;
use crate::front::mona::syntax::ast::{Node, NodeId, Operator, Quantifier, Range, Unary};
use crate::front::mona::syntax::unquote;

/// What tree mode has in place of numbers and arithmetic.
pub(super) const STEPS: &str = "nodes are written as in `root`, `x.0`, `x.1` and `x^`";

/// A checked expression. A constant stays a number until a position is needed, since it may be negative until then.
#[derive(Clone, Copy)]
pub(super) enum Checked {
    Constant(i64),
    Sorted(Order, ExprId),
}

impl Checked {
    pub fn order(self) -> Order {
        match self {
            Checked::Constant(_) => Order::First,
            Checked::Sorted(order, _) => order,
        }
    }
}

pub(super) fn sort_name(order: Order) -> &'static str {
    match order {
        Order::Boolean => "a formula",
        Order::First => "a position",
        Order::Second | Order::Integer => "a set",
    }
}

impl Checker<'_> {
    pub(super) fn formula(&mut self, node: NodeId) -> Result<ExprId, Error> {
        self.operand(node, Order::Boolean, None)
    }

    /// Checks an expression that must have this sort. A mismatch is reported at the `operator`, if there is one.
    pub(super) fn operand(&mut self, node: NodeId, order: Order, operator: Option<Range>) -> Result<ExprId, Error> {
        let value = self.value(node)?;
        self.coerce(value, node, order, operator)
    }

    pub(super) fn coerce(
        &mut self,
        value: Checked,
        node: NodeId,
        order: Order,
        operator: Option<Range>,
    ) -> Result<ExprId, Error> {
        match value {
            Checked::Sorted(found, id) if found == order => Ok(id),
            Checked::Constant(constant) if order == Order::First => self.position(constant, node),
            _ => Err(self.mismatch(sort_name(order), value, node, operator)),
        }
    }

    #[cold]
    pub(super) fn mismatch(&self, expected: &str, found: Checked, node: NodeId, operator: Option<Range>) -> Error {
        let (place, found) = (self.span_of(node), sort_name(found.order()));
        let error = match operator {
            Some(range) => {
                let operator = self.text(range);
                wrong(format!("type mismatch: `{operator}` expected {expected}, found {found}"), self.span(range))
                    .summary(format!("Type mismatch at '{operator}'"))
            }
            None => wrong(format!("type mismatch: expected {expected}, found {found}"), place)
                .summary("Type mismatch at expression"),
        };
        self.with_declaration(error.label(place, format!("this is {found}")), self.tree.range(node))
    }

    pub(super) fn sorted(&mut self, order: Order, expression: Expr, node: NodeId) -> Result<Checked, Error> {
        Ok(Checked::Sorted(order, self.add(expression, node)))
    }

    pub(super) fn value(&mut self, node: NodeId) -> Result<Checked, Error> {
        self.visited += 1;
        self.sources.pace(self.visited)?;
        match self.tree.node(node) {
            Node::Name => self.name(node),
            Node::Number => self.number(node),
            _ => deeper(|| self.compound(node)),
        }
    }

    fn name(&mut self, node: NodeId) -> Result<Checked, Error> {
        let name = self.tree.range(node);
        match self.meaning(name)? {
            Symbol::Constant(constant) => Ok(Checked::Constant(constant)),
            Symbol::Variable(id) => self.sorted(self.program.variable(id).order, Expr::Variable(id), node),
            Symbol::Definition(_) => {
                let call = self.call(name, &[])?;
                self.sorted(Order::Boolean, call, node)
            }
            Symbol::Universe(_) | Symbol::UniverseParameter(_) | Symbol::Space(_) | Symbol::Type(_) => {
                Err(self.not_a("variable", name))
            }
        }
    }

    fn compound(&mut self, node: NodeId) -> Result<Checked, Error> {
        let formula = match *self.tree.node(node) {
            Node::Name | Node::Number => return self.value(node),
            Node::Truth(truth) => Expr::Truth(truth),
            Node::Unary(operator, operand) => return self.unary(operator, operand, node),
            Node::Binary(operator, at, left, right) => return self.binary(operator, at, left, right, node),
            Node::Modulo { term, backwards, step, percent, modulus } => {
                let at = Range { start: percent, end: percent + 1 };
                self.needs_words("`%`", STEPS, at)?;
                let at = Some(at);
                let term = self.operand(term, Order::First, at)?;
                let step = self.step(step, backwards)?;
                let modulus = self.operand(modulus, Order::First, at)?;
                return self.sorted(Order::First, Expr::Modulo(term, step, modulus), node);
            }
            Node::Elements(ref elements) => return self.elements(elements, node),
            Node::Child { term, dot, path } => return self.moved(term, dot, Some(path), node),
            Node::Parent(term) => return self.moved(term, self.tree.range(node).end - 1, None, node),
            Node::Builtin(builtin, ref arguments) => return self.builtin(builtin, arguments, node),
            Node::ConstTree { root, of, value } => return self.const_tree(root, of, value, node),
            Node::Regions(_) => unreachable!("a list of universes is no operand"),
            Node::Quantified(quantifier, order, ref binders, body) => {
                self.scope.open();
                let variables = self.binders(order, binders)?;
                let body = self.formula(body)?;
                self.scope.close();
                match quantifier {
                    Quantifier::Exists => Expr::Exists(variables, body),
                    Quantifier::Forall => Expr::Forall(variables, body),
                }
            }
            Node::Let(order, ref bindings, body) => self.bindings(order, bindings, body)?,
            Node::Call(name, ref arguments) => self.call(name, arguments)?,
            Node::Import(path, ref mapping) => return self.import(path, mapping, node),
            Node::Export(path, body) => Expr::Export(unquote(self.text(path)).into(), self.formula(body)?),
        };
        self.sorted(Order::Boolean, formula, node)
    }

    fn unary(&mut self, operator: Unary, operand: NodeId, node: NodeId) -> Result<Checked, Error> {
        let place = self.tree.range(node);
        match operator {
            Unary::Min | Unary::Max => self.needs_words("`min` or `max`", "nodes are only partly ordered", place)?,
            Unary::Prefix => self.needs_words("`prefix`", "it is defined only for words", place)?,
            Unary::Bits => self.needs_words("`pconst`", "list the nodes, as in `{root, root.1}`", place)?,
            _ => {}
        }
        let (order, expression) = match operator {
            Unary::Not => (Order::Boolean, Expr::Not(self.formula(operand)?)),
            Unary::Restrict => (Order::Boolean, Expr::Restrict(self.formula(operand)?)),
            Unary::Prefix => (Order::Boolean, Expr::Prefix(self.formula(operand)?)),
            Unary::IsEmpty => (Order::Boolean, Expr::IsEmpty(self.operand(operand, Order::Second, None)?)),
            Unary::Min => (Order::First, Expr::Min(self.operand(operand, Order::Second, None)?)),
            Unary::Max => (Order::First, Expr::Max(self.operand(operand, Order::Second, None)?)),
            Unary::Bits => {
                let bits = u64::try_from(self.constant(operand)?);
                (
                    Order::Second,
                    Expr::Bits(bits.map_err(|_| wrong("`pconst` of a negative number", self.span_of(node)))?),
                )
            }
            Unary::Negate => {
                let constant = self.constant(operand)?;
                return self.folded(constant.checked_neg(), node);
            }
        };
        self.sorted(order, expression, node)
    }

    fn binary(&mut self, operator: Operator, at: Range, a: NodeId, b: NodeId, node: NodeId) -> Result<Checked, Error> {
        use Operator::*;
        use Order::{Boolean, First, Second};
        let mut pair =
            |left, right| Ok::<_, Error>((self.operand(a, left, Some(at))?, self.operand(b, right, Some(at))?));
        let (order, expression) = match operator {
            And => (Boolean, Expr::And(self.chain(operator, at, node)?)),
            Or => (Boolean, Expr::Or(self.chain(operator, at, node)?)),
            Implies => (Boolean, Expr::Implies(self.chain(operator, at, node)?)),
            Iff => (Boolean, pair(Boolean, Boolean).map(|(a, b)| Expr::Iff(a, b))?),
            In | NotIn => (Boolean, pair(First, Second).map(|(a, b)| Expr::In(a, b))?),
            Subset => (Boolean, pair(Second, Second).map(|(a, b)| Expr::Subset(a, b))?),
            Less => (Boolean, pair(First, First).map(|(a, b)| Expr::Compare(Comparison::Less, a, b))?),
            Greater => (Boolean, pair(First, First).map(|(a, b)| Expr::Compare(Comparison::Less, b, a))?),
            LessEqual => (Boolean, pair(First, First).map(|(a, b)| Expr::Compare(Comparison::LessEqual, a, b))?),
            GreaterEqual => (Boolean, pair(First, First).map(|(a, b)| Expr::Compare(Comparison::LessEqual, b, a))?),
            Equal | NotEqual => (Boolean, self.equality(at, a, b)?),
            Union => (Second, pair(Second, Second).map(|(a, b)| Expr::Union(a, b))?),
            Intersection => (Second, pair(Second, Second).map(|(a, b)| Expr::Intersection(a, b))?),
            Difference => (Second, pair(Second, Second).map(|(a, b)| Expr::Difference(a, b))?),
            Plus | Minus => return self.sum(operator == Minus, at, a, b, node),
            Times | Divide => return self.product(operator == Divide, at, a, b, node),
        };
        let id = self.add(expression, node);
        Ok(Checked::Sorted(
            order,
            if matches!(operator, NotIn | NotEqual) { self.add(Expr::Not(id), node) } else { id },
        ))
    }

    /// The operands of a chain of one connective, in order. `=>` chains only to the right.
    fn chain(&mut self, connective: Operator, at: Range, node: NodeId) -> Result<Vec<ExprId>, Error> {
        let (mut operands, mut joins) = (Vec::new(), smallvec::SmallVec::<[u32; 8]>::new());
        let mut pending = smallvec::SmallVec::<[_; 8]>::from_elem((node, at, true, 0), 1);
        while let Some((node, at, splits, closing)) = pending.pop() {
            match *self.tree.node(node) {
                Node::Binary(operator, at, left, right) if splits && operator == connective => {
                    pending.extend([(right, at, true, closing + 1), (left, at, connective != Operator::Implies, 0)]);
                }
                _ => {
                    operands.push(self.operand(node, Order::Boolean, Some(at))?);
                    joins.push(closing);
                }
            }
        }
        if joins.iter().any(|&closing| closing > 1) {
            self.program.groupings.insert(operands[0], joins.into_vec());
        }
        Ok(operands)
    }

    fn equality(&mut self, at: Range, left: NodeId, right: NodeId) -> Result<Expr, Error> {
        let value = self.value(left)?;
        let order = value.order();
        if order == Order::Boolean {
            let error = self.mismatch("a position or a set", value, left, Some(at));
            return Err(error.help("formulas are compared with `<=>`"));
        }
        let (left, right) = (self.coerce(value, left, order, Some(at))?, self.operand(right, order, Some(at))?);
        Ok(if order == Order::First {
            Expr::Compare(Comparison::Equal, left, right)
        } else {
            Expr::SetEqual(left, right)
        })
    }

    fn bindings(&mut self, order: Order, bindings: &[(Range, NodeId)], body: NodeId) -> Result<Expr, Error> {
        let values = bindings.iter().map(|&(_, value)| self.operand(value, order, None));
        let values = values.collect::<Result<Vec<_>, _>>()?;
        self.scope.open();
        let mut bound = Vec::with_capacity(values.len());
        for (&(name, _), value) in bindings.iter().zip(values) {
            let variable = self.variable(name, order);
            self.declare(name, Symbol::Variable(variable))?;
            bound.push((variable, value));
        }
        let body = self.formula(body)?;
        self.scope.close();
        Ok(Expr::Let(bound, body))
    }

    fn call(&mut self, name: Range, arguments: &[NodeId]) -> Result<Expr, Error> {
        let error = |problem: String| {
            self.with_declaration(wrong(format!("{} {problem}", quoted(self.text(name))), self.span(name)), name)
        };
        let Symbol::Definition(id) = self.meaning(name)? else {
            return Err(error("is not a predicate or a macro".to_owned()));
        };
        let (wanted, given) = (self.program.definition(id).parameters.len(), arguments.len());
        if wanted != given {
            return Err(error(format!("takes {wanted} argument{}, not {given}", if wanted == 1 { "" } else { "s" })));
        }
        let mut checked = Vec::with_capacity(given);
        for (index, &argument) in arguments.iter().enumerate() {
            let parameter = self.program.definition(id).parameters[index];
            checked.push(if self.universe_parameters.contains(&parameter) {
                self.universe_argument(argument, name)?
            } else {
                self.operand(argument, self.program.variable(parameter).order, Some(name))?
            });
        }
        Ok(Expr::Call(id, checked))
    }

    /// The file is read only if the import turns out to be built.
    fn import(&mut self, path: Range, written: &[(Range, Range)], node: NodeId) -> Result<Checked, Error> {
        let mapping = written.iter().map(|&(name, actual)| {
            let Symbol::Variable(variable) = self.meaning(actual)? else { return Err(self.not_a("variable", actual)) };
            Ok(Mapping { name: self.text(name).to_owned(), variable, places: [self.span(name), self.span(actual)] })
        });
        let mapping = mapping.collect::<Result<_, _>>()?;
        let import = Import {
            file: unquote(self.text(path)).to_owned(),
            place: self.span(path),
            whole: self.span_of(node),
            mapping,
        };
        let id = self.add(Expr::Truth(true), node);
        self.pending.insert(id, Pending::Import(import));
        Ok(Checked::Sorted(Order::Boolean, id))
    }
}
