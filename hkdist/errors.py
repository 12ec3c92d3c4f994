"""The errors that users are meant to read."""


class InputError(ValueError):
    """A file, argument or setting that cannot be used. The message names the cause."""


class RunError(RuntimeError):
    """A run that cannot go on through no fault of its input, such as a full disk."""
