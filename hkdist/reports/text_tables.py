"""Tables as text, Markdown and CSV, in which names from users' files stay plain text."""

import re
from collections.abc import Sequence
from typing import Any


def printable(name: str) -> str:
    """Without control characters, which could steer a terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in name)


def spreadsheet_safe(value: Any) -> Any:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    return (
        f"'{value}"
        if isinstance(value, str) and value.lstrip().startswith(tuple("=+-@"))
        else value
    )


def as_text(header: Sequence[str], rows: Sequence[Sequence[Any]], labels: int = 1) -> str:
    """The first `labels` columns are aligned left, the others right."""
    cells = [[printable(str(cell)) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(
        "  ".join(
            f"{cell:{'<' if i < labels else '>'}{widths[i]}}" for i, cell in enumerate(row)
        ).rstrip()
        for row in cells
    )


def as_markdown(header: Sequence[str], rows: Sequence[Sequence[Any]], labels: int = 1) -> str:
    def line(cells: Sequence[Any]) -> str:
        escaped = (
            re.sub(r"([\\`*_<>|&!$~]|\](?=[(\[]))", r"\\\1", printable(str(cell))) for cell in cells
        )
        return f"| {' | '.join(escaped)} |"

    rule = ["---" if i < labels else "---:" for i in range(len(header))]
    return "\n".join([line(header), f"|{'|'.join(rule)}|", *map(line, rows)])
