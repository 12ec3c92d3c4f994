"""Finds the instance files under a folder, and what its subfolders say about sets and splits."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path, PurePath

from hkdist.errors import InputError
from hkdist.formats.reading import states_schedule

SUFFIXES = (
    ".tsp",
    ".atsp",
    ".csv",
    ".tsv",
    ".txt",
    ".npy",
    ".npz",
    ".hcp",
    ".sop",
    ".tw",
    ".tsptw",
    ".xlsx",
    ".geojson",
    ".gpx",
    ".kml",
)
_SPLIT_FOLDERS = {
    "train": "train",
    "training": "train",
    "validation": "validation",
    "valid": "validation",
    "val": "validation",
    "test": "test",
    "testing": "test",
}


def instance_files(root: Path) -> list[Path]:
    """The file itself, or the instance files in a folder and its subfolders."""
    if not root.exists():
        raise InputError(f"data.path: {root} does not exist")
    if root.is_file():
        return [root]
    files = [
        path
        for path in sorted(root.rglob("*"))
        if not path.name.startswith(".")
        and path.name.lower() not in ("optima.csv", "best.csv")
        and path.is_file()
        and (path.name.lower().removesuffix(".gz").endswith(SUFFIXES) or states_schedule(path))
    ]
    if not files:
        raise InputError(f"data.path: {root} holds no instance files ({', '.join(SUFFIXES)})")
    return files


def split_of(relative: PurePath) -> str | None:
    """The split that the innermost such folder around a file is named after."""
    named = [_SPLIT_FOLDERS.get(part.lower()) for part in relative.parent.parts]
    return next((split for split in reversed(named) if split), None)


def set_names(root: Path, files: Sequence[Path]) -> list[str]:
    """For each file, its folder's name, or the folder's whole path where names repeat."""
    top = root if root.is_dir() else root.parent
    inside = [file.parent.relative_to(top).parts for file in files]
    kept = [tuple(part for part in own if part.lower() not in _SPLIT_FOLDERS) for own in inside]
    last = {own: own[-1] if own else top.resolve().name for own in kept}
    uses = Counter(last.values())
    return [last[own] if uses[last[own]] == 1 else "/".join(own) or "." for own in kept]
