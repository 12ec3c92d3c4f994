"""A user's own class or function, in a form that can be sent to workers that lack its file."""

import ast
import atexit
import hashlib
import importlib
import pickle
import pkgutil
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from hkdist.dgl_support import dgl_advice, prepare_dgl
from hkdist.errors import InputError
from hkdist.source_digest import source_digest
from hkdist.tracebacks import CODE_FOLDER_PREFIX

_MOST_SOURCE_BYTES = 16 << 20
_loaded: dict[str, Any] = {}  # by digest


def locate(target: Any, key: str) -> Any:
    """What a dotted name such as mine.Net stands for. `key` names the setting in errors."""
    if not isinstance(target, str):
        found = target
    else:
        if not {"", str(Path.cwd())}.intersection(sys.path):
            sys.path.append(str(Path.cwd()))
        importlib.invalidate_caches()
        prepare_dgl()
        try:
            found = pkgutil.resolve_name(target)
        except Exception as error:  # the user's module may raise anything
            raise InputError(f"{key}: cannot import {target}: {describe(error)}") from error
    if not callable(found):
        raise InputError(f"{key} must name a class or a function, such as mine.Net, not {target!r}")
    return found


def describe(error: BaseException) -> str:
    """An error from the user's code, with its type."""
    text, advice = f"{type(error).__name__}: {error}", dgl_advice(error)
    return f"{text}; {advice}" if advice else text


def _imported_names(source: bytes) -> Iterator[str]:
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):  # it fails where it is imported, if it ever is
        return
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module


def _own_files(name: str, roots: Iterable[Path]) -> Iterator[tuple[str, Path]]:
    """The files of a top-level module or package in one of `roots`, with their relative names."""
    for root in roots:
        folder = root / name
        is_package = (folder / "__init__.py").is_file() or (
            # A bare folder gives way to an installed module of its name.
            folder.is_dir() and not getattr(sys.modules.get(name), "__file__", None)
        )
        files = sorted(folder.rglob("*.py")) if is_package else []
        if files := files or [one for one in [root / f"{name}.py"] if one.is_file()]:
            yield from ((file.relative_to(root).as_posix(), file) for file in files)
            return


def _sources(module: str) -> dict[str, bytes]:
    """The module's source, and that of all it imports from folders outside the installation."""
    folders = (Path(entry).resolve() for entry in sys.path)
    installed = (Path(sys.prefix).resolve() / "lib", Path(sys.base_prefix).resolve() / "lib")
    roots = [
        folder
        for folder in folders
        if not any(map(folder.is_relative_to, installed))
        and not folder.name.endswith(("site-packages", "dist-packages"))
    ]
    waiting, seen = [module], {"hkdist", "__main__", *sys.stdlib_module_names}
    if module == "__main__":  # a script or a notebook: its definitions travel by value
        for value in vars(sys.modules[module]).values():
            name = getattr(value, "__module__", None) or getattr(value, "__name__", None)
            waiting += [name] if isinstance(name, str) else []
    sources: dict[str, bytes] = {}
    while waiting:
        name = waiting.pop().partition(".")[0]
        if name not in seen:
            seen.add(name)
            for relative, file in _own_files(name, roots):
                sources[relative] = file.read_bytes()
                waiting += _imported_names(sources[relative])
    if sum(map(len, sources.values())) > _MOST_SOURCE_BYTES:
        raise InputError(f"{module} imports too much source code to send; install it as a package")
    return sources


def sources_of(target: Any, key: str) -> dict[str, bytes]:
    """The user's own files that a class or function needs, by their relative names."""
    return _sources(getattr(locate(target, key), "__module__", "__main__"))


def _unpack(sources: dict[str, bytes]) -> None:
    folder = Path(tempfile.mkdtemp(prefix=CODE_FOLDER_PREFIX))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for relative, contents in sources.items():
        (folder / relative).parent.mkdir(parents=True, exist_ok=True)
        (folder / relative).write_bytes(contents)
    sys.path.insert(0, str(folder))
    importlib.invalidate_caches()
    # An actor that serves several runs may hold an older version.
    tops = {relative.partition("/")[0].removesuffix(".py") for relative in sources}
    for name in [name for name in sys.modules if name.partition(".")[0] in tops]:
        del sys.modules[name]


@dataclass(frozen=True)
class UserCode:
    """A class or function that the user has named, with the source files that it needs."""

    digest: str
    pickled: bytes = field(repr=False, compare=False)
    sources: dict[str, bytes] = field(repr=False, compare=False)

    @classmethod
    def of(cls, target: Any, key: str) -> "UserCode":
        """From a dotted name, or from the class or function itself."""
        import cloudpickle  # here, because `hkdist solve` needs NumPy alone

        found = locate(target, key)
        try:
            pickled = cloudpickle.dumps(found)
        except Exception as error:  # anything that the user's code refers to may refuse
            raise InputError(f"{key}: cannot send {target} to workers: {describe(error)}") from None
        sources = sources_of(found, key)
        digest = hashlib.sha256(pickled + repr(sorted(sources.items())).encode()).hexdigest()
        _loaded[digest] = found
        return cls(digest, pickled, sources)

    @cached_property
    def source_digest(self) -> str | None:
        """Unlike `digest`, it ignores whatever in the files does not bear on the code."""
        return source_digest(self.load(), self.sources.values())

    def load(self) -> Any:
        """The class or function, in whichever process this is."""
        if self.digest not in _loaded:
            prepare_dgl()
            _unpack(self.sources)
            _loaded[self.digest] = pickle.loads(self.pickled)
        return _loaded[self.digest]
