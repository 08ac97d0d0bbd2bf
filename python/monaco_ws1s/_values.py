"""Examples, and the values that they give to variables."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _pictures
from ._builder import Formula, Position, Set, Variable


class Node(str):
    """A node of a tree. It is the string that MONA prints, such as `root.01` or `root(U).1`.

    Attributes:
        universe: The name of its universe, which is `<univ>` in a program that declares none.
        path: The steps down from the root, with 0 for left and 1 for right.
    """

    universe: str
    path: tuple[int, ...]

    def __new__(cls, text: str, universe: str = "<univ>", path: tuple[int, ...] = ()) -> Node:
        node = super().__new__(cls, text)
        node.universe, node.path = universe, path
        return node


@dataclass(frozen=True)
class Term:
    """The value of a `tree` variable: a variant of a recursive type, and a term for each of its components.

    The outermost term also has the node at which it starts.
    """

    variant: str
    components: tuple[Term, ...] = ()
    start: Node | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return self.variant + (f"({', '.join(map(str, self.components))})" if self.components else "")


class Example(dict[str, Any]):
    """A dict from the name of each free variable to its value. A built variable also works as a key.

    A `var0` has a bool, a `var1` or an SMT-LIB `Int` an int, and a `var2` or an LTLf proposition a frozenset of ints.
    Over trees a `Node` takes the place of an int, and a `tree` variable has a `Term`.

    Attributes:
        length: The number of positions, which in M2L-Str and LTLf is part of the example. Over trees it is the number
            of nodes on a longest branch.
        nodes: Over trees, all nodes in pre-order. In M2L-Tree they are the tree that the formula speaks of.
    """

    __slots__ = ("_is_arithmetic", "length", "nodes")

    def __init__(self, values: dict[str, Any], length: int, nodes: tuple[Node, ...], is_arithmetic: bool) -> None:
        super().__init__(values)
        self.length, self.nodes, self._is_arithmetic = length, nodes, is_arithmetic

    if TYPE_CHECKING:

        def __getitem__(self, key: str | Variable) -> Any: ...  # noqa: ANN401

    def __missing__(self, key: object) -> Any:  # noqa: ANN401
        if isinstance(key, (Formula, Position, Set)):
            return self[repr(key)]
        raise KeyError(key)

    def __eq__(self, other: object) -> bool:
        """Two examples must also agree on `length` and `nodes`. A plain dict has only values to agree on."""
        if isinstance(other, Example) and (self.length, self.nodes) != (other.length, other.nodes):
            return False
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def trace(self) -> list[set[str]]:
        """For each position, the variables that are it or contain it: a word for `Automaton.accepts`."""
        if self.nodes or self._is_arithmetic:
            raise TypeError("an example over trees or integers is no trace")
        steps: list[set[str]] = [set() for _ in range(self.length)]
        for name, value in self.items():
            for step in _pictures.members(value):
                if isinstance(step, int) and 0 <= step < self.length:
                    steps[step].add(name)
        return steps

    def to_svg(self) -> str:
        """A picture, which a notebook also shows: a timing diagram with a row for each variable, or the trees."""
        if self.nodes:
            return _pictures.tree(self, self.nodes)
        return _pictures.timing(self, 0 if self._is_arithmetic else self.length)

    def _repr_svg_(self) -> str | None:
        return self.to_svg() if self or self.length else None
