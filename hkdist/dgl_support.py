"""Makes DGL importable beside a current PyTorch, without loading either."""

import os
import re
import sys
import types

_MISSING_NAME = re.compile(r"cannot import name '\w+' from 'dgl\b|module 'dgl[\w.]*' has no attr")


def _installed_version() -> str | None:
    from importlib import metadata  # here, because it would slow down `hkdist solve`

    try:
        return metadata.version("dgl")
    except metadata.PackageNotFoundError:
        return None


def prepare_dgl() -> None:
    """Call it before any code that may import DGL, the user's included."""
    os.environ.setdefault("DGLBACKEND", "pytorch")  # or DGL writes to the home folder
    version = _installed_version()
    if version and not version.startswith("1."):
        # DGL 2 fails to import this part, which we do not use, beside a current PyTorch.
        sys.modules.setdefault("dgl.graphbolt", types.ModuleType("dgl.graphbolt"))


def dgl_advice(error: BaseException) -> str | None:
    """What to do about an error that says that DGL lacks a name, if a later DGL may have it."""
    if not _MISSING_NAME.search(str(error)):
        return None
    version = _installed_version()
    if not version or not version.startswith("1."):
        return None
    return f"this is DGL {version}, and newer layers need `pip install dgl==2.1.0`"
