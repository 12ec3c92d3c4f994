"""The errors that users are meant to read."""

from typing import Any


class InputError(ValueError):
    """A file, argument or setting that cannot be used. The message names the cause."""


class RunError(RuntimeError):
    """A run that cannot go on through no fault of its input, such as a full disk."""

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result
        """The best so far, where a cluster failed during a search."""
