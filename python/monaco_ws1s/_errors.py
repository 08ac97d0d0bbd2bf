"""The exceptions, one for each kind of error of the Rust library."""

from __future__ import annotations


class Error(Exception):
    """Why a program could not be read or solved.

    Attributes:
        message: What went wrong, in one line and without the place.
        file, line, column: Where, counted from 1, or None. For a limit it is the subformula that was growing. The
            file of a text is `<text>`, and the text of a built formula `f` is `str(f)`.
        diagnostic: The command line's full message, with the source line and a hint.
    """

    file: str | None
    line: int | None
    column: int | None

    def __init__(self, message: str, place: tuple[str, int, int] | None = None, diagnostic: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.file, self.line, self.column = place or (None, None, None)
        self.diagnostic = diagnostic or f"error: {message}\n"

    def __str__(self) -> str:
        place = "" if self.line is None else f"{self.file}:{self.line}:{self.column}: "
        hint = self.diagnostic.rpartition("\n  = help: ")[2].strip() if "\n  = help: " in self.diagnostic else ""
        return place + self.message + (f" ({hint})" if hint else "")


class InputError(Error, ValueError):
    """The program is at fault."""


class ParseError(InputError):
    """The text does not follow the grammar."""


class MeaningError(InputError):
    """A name, a sort or a constant is wrong."""


class UnsupportedError(InputError):
    """The input is outside what monaco decides, or past one of its fixed limits."""


class FileError(Error, OSError):
    """A file cannot be read."""


class LimitError(Error):
    """The solver met a limit, so the answer is unknown."""


class TimeLimitError(LimitError, TimeoutError):
    """The `timeout` was reached."""


class MemoryLimitError(LimitError, MemoryError):
    """The `memory` limit was reached or, without one, what the machine can spare."""


class AmbiguityWarning(UserWarning):
    """An LTLf formula would mean something else to some other tool. Passing `dialect` settles it."""
