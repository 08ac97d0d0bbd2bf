//! Variables that are built in Rust with more than a name: a restriction, or universes.

use std::sync::Arc;

use super::formula::{Formula, Position, Set};
use super::node::{Head, Node};
use crate::base::sorts::Order;

/// A variable with its declaration. The terms that it gives carry the declaration along, to the quantifier that binds
/// the name or else to the top of the program. Elsewhere, and in its own restriction, the name alone will do.
///
/// ```
/// use monaco::{Formula, Order, Position, Program, Solver, Variable, Verdict};
///
/// let day = Variable::new("day", Order::First).such_that(Position::var("day").less(Position::at(7)));
/// let early = day.position().less(Position::at(9));
/// assert_eq!(early.to_program(None)?, "var1 day where day < 7;\nday < 9;\n");
/// assert_eq!(Solver::new().solve(&Program::build(&early)?)?.verdict(), Verdict::Valid);
/// assert_eq!(Formula::forall(&day, early).to_program(None)?, "all1 day where day < 7: day < 9;\n");
/// # Ok::<(), monaco::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Variable(Arc<Node>);

impl Variable {
    /// A variable with no restriction of its own.
    pub fn new(name: &str, order: Order) -> Variable {
        Variable(Node::new(order.min(Order::Second), Head::Variable(name.into(), Box::default()), []))
    }

    /// MONA's `where`: the variable only takes the values that satisfy this, and any restriction that it has already.
    /// Under an M2L header this takes the place of the default, which is to lie in the string or the tree.
    pub fn such_that(self, restriction: Formula) -> Variable {
        let restriction = self.0.operands.iter().fold(restriction, |new, old| Formula(old.clone()) & new);
        self.with(None, vec![restriction.0])
    }

    /// MONA's `[U, V]`: over trees, the variable ranges over these universes only.
    pub fn within<'a>(self, universes: impl IntoIterator<Item = &'a str>) -> Variable {
        self.with(Some(universes.into_iter().map(Box::from).collect()), self.0.operands.clone())
    }

    fn with(&self, universes: Option<Box<[Box<str>]>>, restriction: Vec<Arc<Node>>) -> Variable {
        let Head::Variable(name, old) = &self.0.head else { unreachable!("it was made as a variable") };
        let head = Head::Variable(name.clone(), universes.unwrap_or_else(|| old.clone()));
        Variable(Node::new(self.0.order, head, restriction))
    }

    /// A Boolean variable as a formula. With another order, the program does not build.
    pub fn formula(&self) -> Formula {
        Formula(self.0.clone())
    }

    /// A first-order variable as a term. With another order, the program does not build.
    pub fn position(&self) -> Position {
        Position(self.0.clone())
    }

    /// A second-order variable as a term. With another order, the program does not build.
    pub fn set(&self) -> Set {
        Set(self.0.clone())
    }
}

impl Formula {
    /// The body holds for some value that the variable's declaration admits.
    pub fn exists(variable: &Variable, body: Formula) -> Formula {
        body.quantified("ex", variable.0.clone())
    }

    /// The body holds for every value that the variable's declaration admits.
    pub fn forall(variable: &Variable, body: Formula) -> Formula {
        body.quantified("all", variable.0.clone())
    }
}
