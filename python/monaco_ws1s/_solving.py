"""Verdicts, models and comparisons."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from typing import Literal, NoReturn, Optional

from . import _native
from ._builder import Formula, Logic, formula_of
from ._programs import Problem, Program, program_of
from ._values import Example

Verdict = Literal["valid", "satisfiable", "unsatisfiable"]
Limits = tuple[Optional[float], Optional[float], Optional[int]]


def _figures(heading: str, *examples: tuple[str, Example | None]) -> str:
    pictures = ((caption, example._repr_svg_()) for caption, example in examples if example is not None)
    return f"<p><b>{escape(heading)}</b></p>" + "".join(f"<p>{text}:</p>{svg}" for text, svg in pictures if svg)


@dataclass
class Result:
    """The answer of `solve`.

    Attributes:
        verdict: "valid" if no assignment falsifies the formula, "unsatisfiable" if none satisfies it, and
            "satisfiable" if there are both. Only the assignments that the restrictions admit count, and if there are
            none, it is "unsatisfiable".
        satisfying_example: A shortest assignment that makes the formula true, or None.
        counter_example: A shortest assignment that makes it false, or None.
        title: The title of a `verify`, if it has one.
        verifications: The result of each `verify` of the program, in their order.
    """

    verdict: Verdict
    satisfying_example: Example | None
    counter_example: Example | None
    title: str | None = None
    verifications: tuple[Result, ...] = ()

    def __bool__(self) -> NoReturn:
        raise TypeError('a result is neither true nor false: compare its verdict, as in result.verdict == "valid"')

    def _repr_html_(self) -> str:
        heading = self.verdict if self.title is None else f"{self.title}: {self.verdict}"
        examples = ("Satisfying example", self.satisfying_example), ("Counter-example", self.counter_example)
        return _figures(heading, *examples) + "".join(result._repr_html_() for result in self.verifications)


@dataclass
class Comparison:
    """The answer of `equivalent` or `entails`. It is true if there is no witness.

    Attributes:
        witness: A shortest assignment that tells the two sides apart, or None.
        left, right: What each side says of the witness. None is don't-care: a restriction fails.
    """

    witness: Example | None = None
    left: bool | None = None
    right: bool | None = None

    def __bool__(self) -> bool:
        return self.witness is None

    def _repr_html_(self) -> str:
        left, right = ({True: "true", False: "false", None: "don't-care"}[side] for side in (self.left, self.right))
        return _figures("yes" if self else "no", (f"The left side is {left} and the right {right} of", self.witness))


def solve(
    problem: Problem,
    *,
    logic: Logic | None = None,
    timeout: float | None = None,
    memory: float | None = None,
    threads: int | None = None,
) -> Result:
    """Decides a formula, or a program and each of its `verify` declarations. It writes no `export` file.

    Other Python threads run meanwhile, and Ctrl-C interrupts it.

    Args:
        problem: A built formula, or what `parse` or `read` gave.
        logic: The logic of a built formula. By default it is the plainest one that has the formula's terms.
        timeout: In seconds. By default there is none.
        memory: For the solver's tables, in megabytes. By default it is half of what the machine can spare.
        threads: The most threads to use, by default all cores. The number changes no answer.

    Raises:
        LimitError: With the place of the subformula that was growing.
        InputError: If a built formula is no correct program, or an SMT-LIB script is wrong.
    """
    (main, _), *others = _native.solve(program_of(problem, logic), (timeout, memory, threads))
    return Result(*main, None, tuple([Result(*answer, title) for answer, title in others]))


def models(
    problem: Problem,
    *,
    logic: Logic | None = None,
    timeout: float | None = None,
    memory: float | None = None,
    threads: int | None = None,
) -> Iterator[Example]:
    """Yields the satisfying assignments: shortest first, each once, and each found only when it is asked for.

    In the M2L logics and LTLf, the string or the tree is part of an assignment. The keywords are those of `solve`, and
    the limits apply to each step. After a limit or Ctrl-C, the next step seeks the model that was missed.
    """
    return _native.Models(program_of(problem, logic), (timeout, memory, threads))


def _compare(left: Problem, right: Problem, one_way: bool, logic: Logic | None, limits: Limits) -> Comparison:
    if logic is None and isinstance(left, (Formula, bool)) and isinstance(right, (Formula, bool)):
        logic = formula_of(left).binary("&", formula_of(right)).logic()
    # Beside a program, `logic` is for the other side.
    is_mixed = isinstance(left, Program) != isinstance(right, Program)
    first, second = (program_of(it, None if is_mixed and isinstance(it, Program) else logic) for it in (left, right))
    difference = _native.difference(first, second, one_way, limits)
    return Comparison() if difference is None else Comparison(*difference)


def equivalent(
    left: Problem,
    right: Problem,
    *,
    logic: Logic | None = None,
    timeout: float | None = None,
    memory: float | None = None,
    threads: int | None = None,
) -> Comparison:
    """Whether two formulas or programs mean the same. The answer is truthy, or falsy with a `witness`.

    Variables are matched by name. Don't-care is a value of its own, so the restrictions must agree too. The keywords
    are those of `solve`.
    """
    return _compare(left, right, False, logic, (timeout, memory, threads))


def entails(
    left: Problem,
    right: Problem,
    *,
    logic: Logic | None = None,
    timeout: float | None = None,
    memory: float | None = None,
    threads: int | None = None,
) -> Comparison:
    """Whether all that satisfies the left side satisfies the right. Otherwise it is as `equivalent`."""
    return _compare(left, right, True, logic, (timeout, memory, threads))
