"""What tasks print. It travels with their results, since a cluster shares no disk."""

import io
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

_log = logging.getLogger(__name__)
_MOST_CHARACTERS = 1 << 20  # of one call
_printed = io.StringIO()  # one for the process, since a logging handler holds on to its stream


class _Copying:
    """A stream that also keeps what is written to it."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        _printed.write(text)
        return self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def copying_output() -> Iterator[None]:
    """Keeps a copy of all that Python prints, for `take_output`."""
    out: Any = _Copying(sys.stdout)
    err: Any = _Copying(sys.stderr)
    with redirect_stdout(out), redirect_stderr(err):
        yield


def take_output() -> str:
    """What was printed since the last call, or the end of it."""
    text = _printed.getvalue()
    _printed.seek(0)
    _printed.truncate()
    lost = len(text) - _MOST_CHARACTERS
    return f"[{lost:,} characters are left out]\n{text[lost:]}" if lost > 0 else text


class OutputFile:
    """Collects the actors' output on the driver. The file appears with the first of it."""

    def __init__(self, path: Path | None) -> None:
        self._path, self._is_announced = path, False

    def add(self, text: str) -> None:
        """A file that cannot be written ends the collecting, and not the run."""
        if not text or self._path is None:
            return
        try:
            with self._path.open("a", encoding="utf-8", errors="backslashreplace") as file:
                file.write(text)
        except OSError as error:
            _log.warning("The actors' output is lost: cannot write %s: %s", self._path, error)
            self._path = None
            return
        if not self._is_announced:
            _log.info("The actors' output is in %s", self._path)
            self._is_announced = True
