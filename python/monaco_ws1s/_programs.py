"""Programs: texts and files that have been read, and formulas that are ready to be solved."""

from __future__ import annotations

import os
import warnings
from typing import Literal, Union

from . import _native
from ._builder import Formula, Logic, formula_of
from ._errors import AmbiguityWarning

Language = Literal["mona", "ltlf", "ppltl", "smt2", "dfa"]
Dialect = Literal["ltlf2dfa", "spot", "lydia", "syft", "black"]
Next = Literal["strong", "weak"]


class Program:
    """A checked program, from `parse` or `read`. Any number of threads can solve it at once."""

    __slots__ = ("_program",)

    def __init__(self, program: _native.Program) -> None:
        self._program = program

    @property
    def lang(self) -> Language:
        """The language that it was read in."""
        return self._program.language()

    @property
    def notes(self) -> list[str]:
        """The places where an LTLf formula would mean something else to some other tool. Each was also a warning."""
        return self._program.notes()

    def __repr__(self) -> str:
        return f"<Program in {self.lang}>"


Problem = Union[Formula, Program, bool]


def _noted(native: _native.Program) -> Program:
    for note in native.notes():
        warnings.warn(note, AmbiguityWarning, stacklevel=3)
    return Program(native)


def parse(
    text: str,
    lang: Language = "mona",
    *,
    dialect: Dialect | None = None,
    next: Next | None = None,
    last_position: bool = False,
) -> Program:
    """Reads a text. Its `include` and `import` files are found from the working directory.

    `dialect` is the tool that an LTLf formula was written for, and `next` says what its bare `X` means. Where they are
    needed and missing, there is an `AmbiguityWarning`. `last_position` is MONA's `-m`.

    Raises:
        InputError: With the line and the column.
    """
    return _noted(_native.Program.parse(text, (lang, dialect, next, last_position)))


def read(
    path: str | os.PathLike[str],
    lang: Language | None = None,
    *,
    dialect: Dialect | None = None,
    next: Next | None = None,
    last_position: bool = False,
) -> Program:
    """Reads a file, by default in the language that its extension names. For the keywords, see `parse`.

    Raises:
        FileError: If it cannot be read.
        InputError: With the file, the line and the column.
    """
    return _noted(_native.Program.read(path, (lang, dialect, next, last_position)))


def program_of(problem: Problem, logic: Logic | None) -> _native.Program:
    """The native program of anything that can be solved."""
    if isinstance(problem, Program):
        if logic is not None:
            raise TypeError("`logic` is for built formulas: a program has a header of its own")
        return problem._program
    if isinstance(problem, (str, os.PathLike)):
        raise TypeError("expected a formula or a program: parse() makes one from a text, and read() from a file")
    return _native.Program.build(formula_of(problem), logic)
