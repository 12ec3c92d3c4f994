"""The errors that users are meant to read."""

import tokenize
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

_DAMAGE = (
    *(ValueError, TypeError, SyntaxError, EOFError, OSError, RuntimeError, OverflowError),
    *(tokenize.TokenError, zipfile.BadZipFile, zlib.error),
)


class InputError(ValueError):
    """A file, argument or setting that cannot be used. The message names the cause."""


class ReadingWarning(UserWarning):
    """A reading of the input that is a guess. The message names the option that settles it."""


class SolverWarning(UserWarning):
    """A solver switch or a model that has no effect. The message names what it needs."""


class QuestionWarning(UserWarning):
    """A proof is for a special route or a looser tolerance, and the caller stated neither."""


class RunError(RuntimeError):
    """A run that cannot go on through no fault of its input, such as a full disk."""

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result
        """What was found all the same: a Result, or from `solve_all` a SolvedSet. May be None."""


@contextmanager
def prefixed(where: str) -> Iterator[None]:
    """Says where an InputError happened."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


@contextmanager
def needing_libraries(what: str) -> Iterator[None]:
    """Names the library that an installation with NumPy alone lacks."""
    try:
        yield
    except ModuleNotFoundError as error:
        library = str(error.name).partition(".")[0]
        raise InputError(f"{what} needs a library: pip install {library}") from None


@contextmanager
def reporting_damage() -> Iterator[None]:
    """Turns the many errors of parsers and archives into an InputError about a damaged file."""
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"the file is damaged ({' '.join(str(error).split())[:100]})") from None


def in_a_row(items: Iterable[str], word: str = "and") -> str:
    """Items for a message, as in "a, b and c"."""
    *others, last = list(items) or [""]
    return f"{', '.join(others)} {word} {last}" if others else last
