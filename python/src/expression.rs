//! The builder's formulas and terms, as one class whose operators have MONA's names.

use monaco::{Formula, Header, Order, Position, Set, Variable};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::errors::exception;
use crate::running::perform;

#[derive(Clone)]
enum Sorted {
    Formula(Formula),
    Position(Position),
    Set(Set),
}

#[pyclass(frozen, module = "monaco_ws1s._native")]
pub struct Expression {
    value: Sorted,
    /// The declaration, if this is a variable.
    variable: Option<(Variable, Order)>,
    /// At least the number of nodes.
    pub size: usize,
}

const HEADERS: [Header; 4] = [Header::Ws1s, Header::M2lStr, Header::Ws2s, Header::M2lTree];

pub fn header_named(name: &str) -> PyResult<Header> {
    HEADERS.into_iter().find(|header| header.to_string() == name).ok_or_else(|| {
        let names = HEADERS.map(|header| format!("'{header}'")).join(", ");
        PyValueError::new_err(format!("logic must be one of {names}, and not '{name}'"))
    })
}

fn misapplied(operator: &str) -> PyErr {
    PyTypeError::new_err(format!("`{operator}` does not take operands of these sorts"))
}

impl Expression {
    fn new<'a>(value: Sorted, operands: impl IntoIterator<Item = &'a Expression>) -> Expression {
        let size = operands.into_iter().fold(1, |size: usize, operand| size.saturating_add(operand.size));
        Expression { value, variable: None, size }
    }

    fn declared(variable: Variable, order: Order, size: usize) -> Expression {
        let value = match order {
            Order::Boolean => Sorted::Formula(variable.formula()),
            Order::First => Sorted::Position(variable.position()),
            _ => Sorted::Set(variable.set()),
        };
        Expression { value, variable: Some((variable, order)), size }
    }

    pub fn formula(&self) -> PyResult<Formula> {
        let Sorted::Formula(formula) = &self.value else { return Err(PyTypeError::new_err("a term is no formula")) };
        Ok(formula.clone())
    }

    fn declaration(&self) -> PyResult<&(Variable, Order)> {
        self.variable.as_ref().ok_or_else(|| PyTypeError::new_err(format!("`{}` is not a variable", self.excerpt())))
    }
}

#[pymethods]
impl Expression {
    #[staticmethod]
    fn variable(py: Python, name: &str, order: usize, universes: Vec<String>) -> PyResult<Expression> {
        let order = [Order::Boolean, Order::First, Order::Second][order.min(2)];
        let variable = Variable::new(name, order).within(universes.iter().map(String::as_str));
        // A wrong name is reported where it is made, and not when some formula is solved.
        variable.formula().header().map_err(|error| exception(py, error))?;
        Ok(Expression::declared(variable, order, 1))
    }

    #[staticmethod]
    fn truth(truth: bool) -> Expression {
        Expression::new(Sorted::Formula(Formula::constant(truth)), [])
    }

    #[staticmethod]
    fn number(number: u32) -> Expression {
        Expression::new(Sorted::Position(Position::at(number)), [])
    }

    #[staticmethod]
    fn root(universe: Option<&str>) -> Expression {
        Expression::new(Sorted::Position(universe.map_or_else(Position::root, Position::root_of)), [])
    }

    #[staticmethod]
    fn everything() -> Expression {
        Expression::new(Sorted::Set(Set::everything()), [])
    }

    #[staticmethod]
    fn set_of(elements: Vec<Bound<Expression>>) -> PyResult<Expression> {
        let position = |element: &Bound<Expression>| match &element.get().value {
            Sorted::Position(position) => Ok(position.clone()),
            _ => Err(misapplied("{}")),
        };
        let set = Set::of(elements.iter().map(position).collect::<PyResult<Vec<_>>>()?);
        Ok(Expression::new(Sorted::Set(set), elements.iter().map(Bound::get)))
    }

    fn such_that(&self, restriction: &Expression) -> PyResult<Expression> {
        let (variable, order) = self.declaration()?;
        let variable = variable.clone().such_that(restriction.formula()?);
        Ok(Expression::declared(variable, *order, self.size.saturating_add(restriction.size)))
    }

    fn unary(&self, operator: &str) -> PyResult<Expression> {
        use Sorted::{Formula as F, Position as P, Set as S};
        let value = match (operator, self.value.clone()) {
            ("~", F(formula)) => F(!formula),
            ("restrict", F(formula)) => F(formula.restrict()),
            ("prefix", F(formula)) => F(formula.prefix()),
            ("empty", S(set)) => F(set.is_empty()),
            ("min", S(set)) => P(set.min()),
            ("max", S(set)) => P(set.max()),
            (".0", P(node)) => P(node.left()),
            (".1", P(node)) => P(node.right()),
            ("^", P(node)) => P(node.parent()),
            (".0", S(nodes)) => S(nodes.left()),
            (".1", S(nodes)) => S(nodes.right()),
            ("^", S(nodes)) => S(nodes.parent()),
            _ => return Err(misapplied(operator)),
        };
        Ok(Expression::new(value, [self]))
    }

    fn binary(&self, operator: &str, other: &Expression) -> PyResult<Expression> {
        use Sorted::{Formula as F, Position as P, Set as S};
        let value = match (self.value.clone(), operator, other.value.clone()) {
            (F(left), "&", F(right)) => F(left & right),
            (F(left), "|", F(right)) => F(left | right),
            (F(left), "=>", F(right)) => F(left.implies(right)),
            (F(left), "<=>", F(right)) => F(left.iff(right)),
            (P(left), "=", P(right)) => F(left.equals(right)),
            (P(left), "<", P(right)) => F(left.less(right)),
            (P(left), "<=", P(right)) => F(left.at_most(right)),
            (P(first), "...", P(last)) => S(Set::interval(first, last)),
            (P(element), "in", S(set)) => F(set.contains(element)),
            (S(left), "=", S(right)) => F(left.equals(right)),
            (S(left), "sub", S(right)) => F(left.subset_of(right)),
            (S(left), "union", S(right)) => S(left.union(right)),
            (S(left), "inter", S(right)) => S(left.intersection(right)),
            (S(left), "\\", S(right)) => S(left.difference(right)),
            (_, "ex", F(body)) => F(Formula::exists(&self.declaration()?.0, body)),
            (_, "all", F(body)) => F(Formula::forall(&self.declaration()?.0, body)),
            _ => return Err(misapplied(operator)),
        };
        Ok(Expression::new(value, [self, other]))
    }

    fn moved(&self, steps: i32, modulus: Option<&Expression>) -> PyResult<Expression> {
        use Sorted::{Position as P, Set as S};
        let distance = steps.unsigned_abs();
        let value = match (self.value.clone(), modulus.map(|modulus| modulus.value.clone())) {
            (P(position), None) => P(if steps < 0 { position - distance } else { position + distance }),
            (S(set), None) => S(if steps < 0 { set - distance } else { set + distance }),
            (P(position), Some(P(modulus))) => P(position.around(steps, modulus)),
            _ => return Err(misapplied("+")),
        };
        Ok(Expression::new(value, modulus.into_iter().chain([self])))
    }

    fn excerpt(&self) -> String {
        match &self.value {
            Sorted::Formula(formula) => format!("{formula:?}"),
            Sorted::Position(position) => format!("{position:?}"),
            Sorted::Set(set) => format!("{set:?}"),
        }
    }

    fn logic(&self, py: Python) -> PyResult<String> {
        let formula = self.formula()?;
        perform(py, self.size, move || Ok(formula.header()?.to_string()))
    }

    fn text(&self, py: Python, logic: Option<&str>) -> PyResult<String> {
        let (formula, header) = (self.formula()?, logic.map(header_named).transpose()?);
        perform(py, self.size, move || formula.to_program(header))
    }
}
