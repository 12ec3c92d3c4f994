"""A digest of what a class's source says, which tells whether it has changed since a training.

It covers the class, and each top-level definition in the user's files whose name can be reached
from it. Comments, docstrings, layout and the definitions that it never names do not count.
"""

import ast
import hashlib
import inspect
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from textwrap import dedent
from typing import Any

_DEFINITIONS = (ast.ClassDef, ast.FunctionDef)


def _names(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            yield node.id
        elif isinstance(node, ast.Attribute):
            yield node.attr
        elif isinstance(node, ast.alias):
            yield node.name


def _top_level(source: str | bytes) -> Iterator[tuple[str, ast.AST]]:
    module = ast.parse(source)
    for part in ast.walk(module):
        if isinstance(part, _DEFINITIONS) and ast.get_docstring(part):
            del part.body[0]
    for node in module.body:
        if isinstance(node, _DEFINITIONS):
            yield node.name, node
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            yield from ((name, node) for target in targets for name in _names(target))
        elif isinstance(node, ast.ImportFrom):
            yield from ((alias.asname, alias) for alias in node.names if alias.asname)


def source_digest(target: Any, files: Iterable[bytes]) -> str | None:
    """Of a class or function, given the files that it needs. None if its source is unknown."""
    sources: list[str | bytes] = list(files)
    for holder in (inspect.getmodule(target), target):  # a script is not among the files
        with suppress(OSError, TypeError):
            sources.append(dedent(inspect.getsource(holder)))  # type: ignore[arg-type]
            break
    defined = defaultdict(list)
    for source in sources:
        with suppress(SyntaxError, ValueError):
            for name, node in _top_level(source):
                defined[name].append(node)
    waiting, reached = [getattr(target, "__name__", "")], set()
    while waiting:
        for node in defined.pop(waiting.pop(), ()):
            reached.add(ast.unparse(node))
            waiting += _names(node)
    return hashlib.sha256(repr(sorted(reached)).encode()).hexdigest()[:16] if reached else None
