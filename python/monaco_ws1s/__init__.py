"""A solver for WS1S, M2L-Str, WS2S and M2L-Tree, the logics of MONA, and for LTLf and Presburger arithmetic.

Build a formula from `var0`, `var1` and `var2`, or get a program from `parse` or `read`. Then give it to `solve`,
`models`, `equivalent` or `automaton`.

>>> x, A = var1("x"), var2("A")
>>> result = solve(A.contains(x) & ~A.contains(x + 1), timeout=5)
>>> result.verdict, result.satisfying_example
('satisfiable', {'x': 0, 'A': frozenset({0})})
>>> automaton(parse("a U b", lang="ltlf")).accepts([{"a"}, {"b"}])
True
"""

from ._automata import Automaton, Transition, TreeAutomaton, automaton, tree_automaton
from ._builder import (
    Formula,
    Position,
    Set,
    all_of,
    any_of,
    everything,
    exists,
    false,
    forall,
    iff,
    implies,
    interval,
    position,
    prefix,
    restrict,
    root,
    set_of,
    true,
    var0,
    var1,
    var2,
)
from ._errors import (
    AmbiguityWarning,
    Error,
    FileError,
    InputError,
    LimitError,
    MeaningError,
    MemoryLimitError,
    ParseError,
    TimeLimitError,
    UnsupportedError,
)
from ._programs import Program, parse, read
from ._solving import Comparison, Result, entails, equivalent, models, solve
from ._values import Example, Node, Term

__all__ = [
    "AmbiguityWarning",
    "Automaton",
    "Comparison",
    "Error",
    "Example",
    "FileError",
    "Formula",
    "InputError",
    "LimitError",
    "MeaningError",
    "MemoryLimitError",
    "Node",
    "ParseError",
    "Position",
    "Program",
    "Result",
    "Set",
    "Term",
    "TimeLimitError",
    "Transition",
    "TreeAutomaton",
    "UnsupportedError",
    "all_of",
    "any_of",
    "automaton",
    "entails",
    "equivalent",
    "everything",
    "exists",
    "false",
    "forall",
    "iff",
    "implies",
    "interval",
    "models",
    "parse",
    "position",
    "prefix",
    "read",
    "restrict",
    "root",
    "set_of",
    "solve",
    "tree_automaton",
    "true",
    "var0",
    "var1",
    "var2",
]

# Tracebacks and pickles then use the names that programs import.
for _class in [globals()[_name] for _name in __all__]:
    if isinstance(_class, type) and issubclass(_class, BaseException):
        _class.__module__ = __name__
