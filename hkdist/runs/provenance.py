"""Where a run came from: the user's source files, and their git commit."""

import re
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from hkdist.errors import InputError
from hkdist.storage import write_atomically
from hkdist.user_code import sources_of

_NAMING_CODE = re.compile(
    r"(model|data|train\.loss)\._?target_?|(evaluate\.arms\.[^.]+\.)?model_class"
)


def _git(*arguments: str) -> str | None:
    with suppress(OSError, subprocess.SubprocessError):
        command = ["git", "--no-optional-locks", *arguments]
        done = subprocess.run(command, capture_output=True, check=True, timeout=10)
        return done.stdout.decode(errors="replace").strip()
    return None


def git_tags() -> dict[str, Any]:
    """Of the repository that holds the current folder, if one does."""
    commit = _git("rev-parse", "HEAD")
    if not commit:
        return {}
    changes = _git("status", "--porcelain", "--untracked-files=no")
    return {"mlflow.source.git.commit": commit, "mlflow.source.git.dirty": changes != ""}


def _script() -> dict[str, bytes]:
    """The program that is running, if it is the user's."""
    file = Path(getattr(sys.modules["__main__"], "__file__", None) or "").resolve()
    installed = (Path(sys.prefix), Path(sys.base_prefix) / "lib", Path(__file__).parents[1])
    if file.suffix != ".py" or any(file.is_relative_to(one.resolve()) for one in installed):
        return {}
    return {file.name: file.read_bytes()} if file.is_file() else {}


def keep_sources(folder: Path, settings: Mapping[str, Any]) -> list[str]:
    """Copies the script, and the code that the flat settings name. Returns the files' names.

    A run that resumes with other code keeps that too, in source-2 and so on.
    """
    sources = _script()
    for key, value in settings.items():
        if value and _NAMING_CODE.fullmatch(key):
            with suppress(InputError):  # whoever needs the code reports that
                sources |= sources_of(value, key)

    def fits(home: Path) -> bool:
        kept = {name: (home / name).read_bytes() for name in sources if (home / name).exists()}
        return kept.items() <= sources.items()

    homes = ("source" if number == 1 else f"source-{number}" for number in count(1))
    home = next(one for one in homes if fits(folder / one))
    for name, contents in sources.items():
        (folder / home / name).parent.mkdir(parents=True, exist_ok=True)
        write_atomically(folder / home / name, contents)
    return [f"{home}/{name}" for name in sources]
