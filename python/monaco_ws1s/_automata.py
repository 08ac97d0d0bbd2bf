"""Minimal automata, over words and over trees."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Union

from . import _native, _pictures
from ._builder import Formula, Logic, Position, Set, Variable
from ._programs import Problem, parse, program_of

if TYPE_CHECKING:
    import networkx

Letter = Union[Iterable[Union[str, Variable]], Mapping[str, bool]]

# A notebook draws no automaton with more states. The picture would be unreadable, and its layout slow.
_MOST_DRAWN = 60


class Transition(NamedTuple):
    """The letters that lead from one state to another. The guard is a formula, such as `a & !b | c`."""

    source: int
    guard: str
    target: int


class Automaton:
    """The minimal deterministic automaton of a formula over words, with the state numbers of `monaco -w`.

    A letter is the set of the variables that are its position or contain it, or a dict from names to bools. Other names
    are ignored. If there are `var0` or `Int` variables, the initial state reads one more letter before position 0,
    with the Booleans that are true and the integers that are negative.

    Attributes:
        variables: The sort of each free variable, by name: "var0", "var1", "var2" or "Int".
        states: The states' numbers.
        initial: The state in which a run starts.
    """

    def __init__(self, automaton: _native.Automaton) -> None:
        self._automaton = automaton
        self.variables = dict(automaton.variables())
        self._tracks = {name: track for track, name in enumerate(self.variables)}
        self.initial, first, end = automaton.states()
        self.states = range(first, end)

    @staticmethod
    def from_mona(text: str) -> Automaton:
        """Reads MONA's external format, which `to_mona`, `export` and `mona -xw` write."""
        return automaton(parse(text, "dfa"))

    def mark(self, state: int) -> bool | None:
        """Whether the formula is true of the words that end in a state. None is don't-care: a restriction fails."""
        return self._automaton.mark(state)

    @cached_property
    def accepting(self) -> frozenset[int]:
        """The states whose mark is True."""
        return frozenset(filter(self._automaton.mark, self.states))

    def transitions(self, state: int | None = None) -> list[Transition]:
        """The transitions out of one state, or out of all. Each letter satisfies exactly one guard of a state."""
        sources = self.states if state is None else [state]
        return [Transition(source, *edge) for source in sources for edge in self._automaton.transitions(source)]

    def step(self, state: int, letter: Letter) -> int:
        """The state that a letter leads to."""
        if isinstance(letter, str):
            raise TypeError(f"a letter is a set of names: write {{{letter!r}}}")
        tracks = []
        for member in [name for name, bit in letter.items() if bit] if isinstance(letter, Mapping) else letter:
            name = repr(member) if isinstance(member, (Formula, Position, Set)) else member
            if not isinstance(name, str):
                raise TypeError(f"a letter is a set of names, and `{name!r}` is no str")
            if name in self._tracks:
                tracks.append(self._tracks[name])
        return self._automaton.step(state, tracks)

    def run(self, word: Iterable[Letter], booleans: Letter = ()) -> int:
        """The state in which a word ends. The word has a letter for each position, and `booleans` is the one before."""
        state = self.step(0, booleans)
        for letter in word:
            state = self.step(state, letter)
        return state

    def accepts(self, word: Iterable[Letter], booleans: Letter = ()) -> bool:
        """Whether the formula is true of a word, which is given as for `run`."""
        return self.mark(self.run(word, booleans)) is True

    def to_dot(self, *, hide_sink: bool = False) -> str:
        """The drawing of `monaco --dot`, for Graphviz. `hide_sink` leaves out the rejecting sink."""
        return self._automaton.to_dot(hide_sink)

    def to_hoa(self) -> str:
        """The HOA format as Spot's `ltlf2dfa` writes it: a word is accepted if its last transition is."""
        return self._automaton.to_hoa()

    def to_mona(self) -> str:
        """MONA's external format, which `from_mona`, `read` and a program's `import` read."""
        return self._automaton.to_mona()

    def to_networkx(self) -> networkx.DiGraph[int]:
        """A graph with `initial`, `accepting` and `mark` on its nodes, and `guard` on its edges. It needs networkx."""
        import networkx

        graph: networkx.DiGraph[int] = networkx.DiGraph(initial=self.initial, variables=dict(self.variables))
        for state in self.states:
            mark = self.mark(state)
            graph.add_node(state, initial=state == self.initial, accepting=mark is True, mark=mark)
        graph.add_edges_from((source, target, {"guard": guard}) for source, guard, target in self.transitions())
        return graph

    def to_svg(self, *, hide_sink: bool = False) -> str:
        """A picture, which a notebook also shows. Graphviz lays it out if it is installed, and else it is one row."""
        drawn = _pictures.by_graphviz(self.to_dot(hide_sink=hide_sink))
        return drawn or _pictures.in_a_row(self.initial, *self._shown(hide_sink))

    def _shown(self, hide_sink: bool) -> tuple[dict[int, bool | None], list[Transition]]:
        transitions = self.transitions()
        sinks = {it.source for it in transitions if it == (it.source, "true", it.source)} if hide_sink else set()
        hidden = {sink for sink in sinks if self.mark(sink) is False and sink != self.initial}
        marks = {state: self.mark(state) for state in self.states if state not in hidden}
        return marks, [transition for transition in transitions if transition.target not in hidden]

    def _repr_svg_(self) -> str | None:
        return self.to_svg() if len(self.states) <= _MOST_DRAWN else None

    def __repr__(self) -> str:
        return f"<Automaton with {len(self.states)} states over {list(self.variables)}>"


class TreeAutomaton:
    """The minimal guided tree automaton of a formula over trees.

    Attributes:
        variables: The sort of each free variable, by name.
        size: The number of states, summed over the state spaces.
    """

    def __init__(self, automaton: _native.TreeAutomaton) -> None:
        self._automaton = automaton
        self.variables = dict(automaton.variables())
        self.size = automaton.states()

    @staticmethod
    def from_mona(text: str) -> TreeAutomaton:
        """Reads MONA's external format, which `to_mona`, `export` and `mona -xw` write."""
        return tree_automaton(parse(text, "dfa"))

    def to_mona(self) -> str:
        """MONA's external format, which `from_mona`, `read` and a program's `import` read."""
        return self._automaton.to_mona()

    def __repr__(self) -> str:
        return f"<TreeAutomaton with {self.size} states over {list(self.variables)}>"


def automaton(
    problem: Problem,
    *,
    logic: Logic | None = None,
    timeout: float | None = None,
    memory: float | None = None,
    threads: int | None = None,
) -> Automaton:
    """The minimal automaton of a formula over words, which can cost far more than `solve`. See that for keywords."""
    return Automaton(_native.automaton(program_of(problem, logic), (timeout, memory, threads)))


def tree_automaton(
    problem: Problem,
    *,
    logic: Logic | None = None,
    timeout: float | None = None,
    memory: float | None = None,
    threads: int | None = None,
) -> TreeAutomaton:
    """The minimal automaton of a formula over trees. The keywords are those of `solve`."""
    return TreeAutomaton(_native.tree_automaton(program_of(problem, logic), (timeout, memory, threads)))
