"""The part of a traceback that lies in the user's own code."""

import re
import sys
import traceback

_NOT_THE_USERS = {"hkdist", "torch", "dgl", "numpy", "ray", "cloudpickle", *sys.stdlib_module_names}
CODE_FOLDER_PREFIX = "hkdist-code-"
"""Of the temporary folder into which an actor unpacks the user's files."""


def user_traceback(error: BaseException | None) -> str:
    """From the first frame of the user's onward, in the error or its cause. Empty without one."""
    if error is None:
        return ""
    step = error.__traceback__
    while step and step.tb_frame.f_globals.get("__name__", "").split(".")[0] in _NOT_THE_USERS:
        step = step.tb_next
    if step is None:
        return user_traceback(error.__cause__)
    text = "".join(traceback.format_exception(type(error), error, step)).rstrip()
    return re.sub(rf'File "[^"]*/{CODE_FOLDER_PREFIX}[^/]*/', 'File "', text)


def details_of(error: BaseException) -> str:
    """What a command prints above the one line of an error of ours."""
    return "\n".join(getattr(error, "__notes__", ())) or user_traceback(error.__cause__)
