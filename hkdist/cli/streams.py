"""Standard streams whose failure, on a full disk or a closed pipe, ends no other work."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast


class GuardedStream:
    """Keeps the first error of a stream, and drops all that is written after it."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream or io.StringIO()
        self._is_closed = stream is None
        self.error: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        """Writes the text, unless the stream has failed."""
        if self._is_closed:
            self.error = OSError(errno.EBADF, "it is closed")
        elif not self.error:
            with self._keeping_error():
                self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        """Empties the buffer, unless the stream has failed."""
        if not self.error:
            with self._keeping_error():
                self._stream.flush()

    @contextmanager
    def _keeping_error(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.error = error
            # Python flushes once more as it exits, which must not fail again.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Guards standard output and standard error."""
    out, err = (cast(TextIO, GuardedStream(stream)) for stream in (sys.stdout, sys.stderr))
    with redirect_stdout(out), redirect_stderr(err):
        yield


def stdout_error() -> OSError | None:
    """Why something that was printed did not arrive, if so."""
    sys.stdout.flush()
    return sys.stdout.error if isinstance(sys.stdout, GuardedStream) else None
