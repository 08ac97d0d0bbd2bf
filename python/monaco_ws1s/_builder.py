"""Formulas and terms, built with Python's operators."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from collections.abc import Set as AbstractSet
from typing import Literal, NoReturn, TypeVar, Union

from ._native import Expression

Logic = Literal["ws1s", "m2l-str", "ws2s", "m2l-tree"]
FormulaLike = Union["Formula", bool]
PositionLike = Union["Position", int]
SetLike = Union["Set", AbstractSet[int], range]
Variable = Union["Formula", "Position", "Set"]

_Built = TypeVar("_Built", bound="_Handle")
_Moved = TypeVar("_Moved", bound="_Term")

# MONA's constants have 32 bits and a sign.
_LARGEST = 2**31 - 1


class _Handle:
    """An immutable node of a graph: what uses it twice shares it."""

    __slots__ = ("_expression",)

    def __init__(self, expression: Expression) -> None:
        self._expression = expression

    def __repr__(self) -> str:
        return self._expression.excerpt()

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"`{self!r}` has no truth value in Python. Write &, | and ~ for `and`, `or` and `not`, put comparisons in "
            "parentheses as in (x < y) & (y < z), and call solve() to decide a formula"
        )

    def __copy__(self: _Built) -> _Built:
        return self

    def __deepcopy__(self: _Built, memo: object) -> _Built:
        return self

    def __reduce__(self) -> NoReturn:
        raise TypeError("formulas and terms cannot be pickled: send str(formula), and parse() it there")

    def where(self: _Built, restriction: FormulaLike) -> _Built:
        """This variable, restricted to the values that satisfy the formula: MONA's `where`.

        Under an M2L logic, this takes the place of the default, which is to lie in the string or the tree.

        >>> day = var1("day")
        >>> day = day.where(day < 7)
        >>> print(day > 4)
        var1 day where day < 7;
        4 < day;
        """
        return type(self)(self._expression.such_that(formula_of(restriction)))


class Formula(_Handle):
    """A formula. Its connectives are `&`, `|`, `~`, `^`, `==` and `!=`, and `implies` and `iff`.

    `str` gives a MONA program that declares the free variables and states the formula. `repr` gives the formula alone,
    cut short if it is long.
    """

    __slots__ = ()

    def __and__(self, other: FormulaLike) -> Formula:
        return Formula(self._expression.binary("&", formula_of(other)))

    def __rand__(self, other: bool) -> Formula:
        return Formula(formula_of(other).binary("&", self._expression))

    def __or__(self, other: FormulaLike) -> Formula:
        return Formula(self._expression.binary("|", formula_of(other)))

    def __ror__(self, other: bool) -> Formula:
        return Formula(formula_of(other).binary("|", self._expression))

    def __invert__(self) -> Formula:
        return Formula(self._expression.unary("~"))

    def __xor__(self, other: FormulaLike) -> Formula:
        return ~iff(self, other)

    __rxor__ = __xor__

    def __eq__(self, other: FormulaLike) -> Formula:  # type: ignore[override]
        return iff(self, other)

    def __ne__(self, other: FormulaLike) -> Formula:  # type: ignore[override]
        return ~iff(self, other)

    __hash__ = object.__hash__

    def implies(self, conclusion: FormulaLike) -> Formula:
        """`self => conclusion`."""
        return implies(self, conclusion)

    def iff(self, other: FormulaLike) -> Formula:
        """`self <=> other`."""
        return iff(self, other)

    def to_mona(self, logic: Logic | None = None) -> str:
        """The formula as a MONA program, in which a large subformula that is used twice becomes a predicate.

        Without `logic`, it is the plainest one that has the formula's terms.
        """
        return self._expression.text(logic)

    def __str__(self) -> str:
        return self.to_mona().rstrip("\n")


class _Term(_Handle):
    """What positions and sets have in common. A set moves by moving each element."""

    __slots__ = ()

    def __add__(self: _Moved, steps: int) -> _Moved:
        return type(self)(self._expression.moved(_constant(steps), None))

    __radd__ = __add__

    @property
    def left(self: _Moved) -> _Moved:
        """Over trees, the left child: MONA's `.0`."""
        return type(self)(self._expression.unary(".0"))

    @property
    def right(self: _Moved) -> _Moved:
        """Over trees, the right child: MONA's `.1`."""
        return type(self)(self._expression.unary(".1"))

    @property
    def parent(self: _Moved) -> _Moved:
        """Over trees, the parent: MONA's `^`. A root is its own parent."""
        return type(self)(self._expression.unary("^"))


class Position(_Term):
    """A term for a natural number, or for a node of a tree.

    It can be compared, and moved by a constant with `+` and `-`, which stops at 0. Over trees, `x < y` says that `x`
    is a proper ancestor of `y`.
    """

    __slots__ = ()

    def __sub__(self, steps: int) -> Position:
        return self + -_constant(steps)

    def __eq__(self, other: PositionLike) -> Formula:  # type: ignore[override]
        return Formula(self._expression.binary("=", _position_of(other)))

    def __ne__(self, other: PositionLike) -> Formula:  # type: ignore[override]
        return ~(self == other)

    __hash__ = object.__hash__

    def __lt__(self, other: PositionLike) -> Formula:
        return Formula(self._expression.binary("<", _position_of(other)))

    def __le__(self, other: PositionLike) -> Formula:
        return Formula(self._expression.binary("<=", _position_of(other)))

    def __gt__(self, other: PositionLike) -> Formula:
        return Formula(_position_of(other).binary("<", self._expression))

    def __ge__(self, other: PositionLike) -> Formula:
        return Formula(_position_of(other).binary("<=", self._expression))

    def around(self, steps: int, modulus: PositionLike) -> Position:
        """MONA's `self + steps % modulus`: steps round the ring from 0 to `modulus - 1`, backwards if negative."""
        return Position(self._expression.moved(_constant(steps), _position_of(modulus)))


class Set(_Term):
    """A term for a finite set of positions, with the operators of Python's sets: `|`, `&`, `-`, `^` and comparisons.

    `+` and `-` with a number move each element, and `-` stops at 0. A set of ints or a range can stand for a constant.
    """

    __slots__ = ()

    def contains(self, element: PositionLike) -> Formula:
        """`element in self`."""
        return Formula(_position_of(element).binary("in", self._expression))

    def __contains__(self, element: object) -> NoReturn:
        raise TypeError(f"Python's `in` can only give a bool: write ({self!r}).contains({element!r})")

    def is_empty(self) -> Formula:
        """`empty(self)`."""
        return Formula(self._expression.unary("empty"))

    def min(self) -> Position:
        """The least element, or 0 if there is none."""
        return Position(self._expression.unary("min"))

    def max(self) -> Position:
        """The greatest element, or 0 if there is none."""
        return Position(self._expression.unary("max"))

    def __or__(self, other: SetLike) -> Set:
        return Set(self._expression.binary("union", _set_of(other)))

    def __ror__(self, other: AbstractSet[int] | range) -> Set:
        return Set(_set_of(other)) | self

    def __and__(self, other: SetLike) -> Set:
        return Set(self._expression.binary("inter", _set_of(other)))

    def __rand__(self, other: AbstractSet[int] | range) -> Set:
        return Set(_set_of(other)) & self

    def __sub__(self, other: SetLike | int) -> Set:
        if isinstance(other, (Set, AbstractSet, range)):
            return Set(self._expression.binary("\\", _set_of(other)))
        return self + -_constant(other)

    def __rsub__(self, other: AbstractSet[int] | range) -> Set:
        return Set(_set_of(other)) - self

    def __xor__(self, other: SetLike) -> Set:
        return (self | other) - (self & other)

    __rxor__ = __xor__

    def __eq__(self, other: SetLike) -> Formula:  # type: ignore[override]
        return Formula(self._expression.binary("=", _set_of(other)))

    def __ne__(self, other: SetLike) -> Formula:  # type: ignore[override]
        return ~(self == other)

    __hash__ = object.__hash__

    def __le__(self, other: SetLike) -> Formula:
        return Formula(self._expression.binary("sub", _set_of(other)))

    def __ge__(self, other: SetLike) -> Formula:
        return Formula(_set_of(other).binary("sub", self._expression))

    def __lt__(self, other: SetLike) -> Formula:
        return (self <= other) & (self != other)

    def __gt__(self, other: SetLike) -> Formula:
        return (self >= other) & (self != other)


def _mistaken(wanted: str, found: object) -> TypeError:
    sort = type(found).__name__.lower()
    hint = ". & and | bind tighter than comparisons, so write (x < y) & (y < z)" if wanted == "a formula" else ""
    return TypeError(f"expected {wanted}, found the {sort} `{found!r:.80}`{hint if isinstance(found, _Term) else ''}")


def _constant(number: int) -> int:
    if isinstance(number, bool) or not hasattr(number, "__index__"):
        raise _mistaken("an int", number)
    if abs(number) > _LARGEST:
        raise ValueError(f"a constant can be at most {_LARGEST}")
    return operator.index(number)


def formula_of(value: FormulaLike) -> Expression:
    """The native node of a formula or a bool."""
    if isinstance(value, Formula):
        return value._expression
    if isinstance(value, bool):
        return Expression.truth(value)
    raise _mistaken("a formula", value)


def _position_of(value: PositionLike) -> Expression:
    if isinstance(value, Position):
        return value._expression
    if not hasattr(value, "__index__"):
        raise _mistaken("a position or an int", value)
    if value < 0:
        raise ValueError(f"a position cannot be negative, as {value} is")
    return Expression.number(_constant(value))


def _set_of(value: SetLike) -> Expression:
    if isinstance(value, Set):
        return value._expression
    if isinstance(value, (AbstractSet, range)):
        return set_of(value)._expression
    raise _mistaken("a set", value)


def _declare(
    sort: type[_Built],
    order: int,
    name: str,
    where: FormulaLike | Callable[[_Built], FormulaLike] | None,
    universes: str | Iterable[str],
) -> _Built:
    variable = sort(Expression.variable(name, order, [universes] if isinstance(universes, str) else list(universes)))
    return variable if where is None else variable.where(where(variable) if callable(where) else where)


def var0(name: str, *, where: FormulaLike | Callable[[Formula], FormulaLike] | None = None) -> Formula:
    """A Boolean variable. Variables of one name are one variable. For `where`, see `var1`."""
    return _declare(Formula, 0, name, where, ())


def var1(
    name: str,
    *,
    where: FormulaLike | Callable[[Position], FormulaLike] | None = None,
    universes: str | Iterable[str] = (),
) -> Position:
    """A variable for a position. Variables of one name are one variable.

    `where` is its restriction, or a function that makes it from the variable. Over trees, `universes` names those that
    it ranges over, which declares them.

    >>> print(var1("x", where=lambda x: x < 5) == 2)
    var1 x where x < 5;
    x = 2;
    """
    return _declare(Position, 1, name, where, universes)


def var2(
    name: str, *, where: FormulaLike | Callable[[Set], FormulaLike] | None = None, universes: str | Iterable[str] = ()
) -> Set:
    """A variable for a finite set. Variables of one name are one variable. For the keywords, see `var1`."""
    return _declare(Set, 2, name, where, universes)


def _quantified(keyword: str, variables: Variable | Iterable[Variable], body: FormulaLike) -> Formula:
    expression = formula_of(body)
    for variable in reversed([variables] if isinstance(variables, (_Handle, str)) else list(variables)):
        if not isinstance(variable, _Handle):
            raise _mistaken("a variable", variable)
        expression = variable._expression.binary(keyword, expression)
    return Formula(expression)


def exists(variables: Variable | Iterable[Variable], body: FormulaLike) -> Formula:
    """The body holds for some values of one variable or of several, within their restrictions."""
    return _quantified("ex", variables, body)


def forall(variables: Variable | Iterable[Variable], body: FormulaLike) -> Formula:
    """The body holds for all values of one variable or of several, within their restrictions.

    >>> x, y = var1("x"), var1("y")
    >>> forall(x, exists(y, x < y))
    all1 x: ex1 y: x < y
    """
    return _quantified("all", variables, body)


def implies(premise: FormulaLike, conclusion: FormulaLike) -> Formula:
    """`premise => conclusion`."""
    return Formula(formula_of(premise).binary("=>", formula_of(conclusion)))


def iff(left: FormulaLike, right: FormulaLike) -> Formula:
    """`left <=> right`."""
    return Formula(formula_of(left).binary("<=>", formula_of(right)))


def _joined(connective: str, formulas: Iterable[FormulaLike], neutral: bool) -> Formula:
    operands = map(formula_of, formulas)
    whole = next(operands, None) or Expression.truth(neutral)
    for operand in operands:
        whole = whole.binary(connective, operand)
    return Formula(whole)


def all_of(formulas: Iterable[FormulaLike]) -> Formula:
    """The conjunction of any number of formulas."""
    return _joined("&", formulas, True)


def any_of(formulas: Iterable[FormulaLike]) -> Formula:
    """The disjunction of any number of formulas."""
    return _joined("|", formulas, False)


def restrict(formula: FormulaLike) -> Formula:
    """Don't-care where the formula is false, and else true. `restrict(a) & f` is MONA's `assert a; f;`."""
    return Formula(formula_of(formula).unary("restrict"))


def prefix(formula: FormulaLike) -> Formula:
    """MONA's `prefix`: also true of each word that some continuation makes the formula true of."""
    return Formula(formula_of(formula).unary("prefix"))


def position(number: int) -> Position:
    """A constant. Where a position is expected, an int will do."""
    return Position(_position_of(number))


def root(universe: str | None = None) -> Position:
    """The root of the tree, or of the universe with this name."""
    return Position(Expression.root(universe))


def set_of(elements: Iterable[PositionLike]) -> Set:
    """The set of these positions, which may be terms."""
    if isinstance(elements, range) and elements.step == 1 and elements:
        return interval(elements[0], elements[-1])
    expressions = [_position_of(element) for element in elements]
    if isinstance(elements, AbstractSet):
        # The order of a Python set can change from run to run, and would change that of the variables.
        expressions.sort(key=lambda element: (len(element.excerpt()), element.excerpt()))
    return Set(Expression.set_of(expressions))


def interval(first: PositionLike, last: PositionLike) -> Set:
    """These two positions and those between them."""
    return Set(_position_of(first).binary("...", _position_of(last)))


def everything() -> Set:
    """MONA's `$`: all positions of the string, or all nodes of the tree. A formula with it is in an M2L logic."""
    return Set(Expression.everything())


true = Formula(Expression.truth(True))
false = Formula(Expression.truth(False))
