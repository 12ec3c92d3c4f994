"""Tables as text, Markdown, LaTeX and CSV, in which names from users' files stay plain text."""

import re
from collections.abc import Sequence
from typing import Any

from hkdist.formats.basics.text import printable, spreadsheet_safe

__all__ = ["as_latex", "as_markdown", "as_text", "printable", "spreadsheet_safe"]
_LATEX_SYMBOLS = {"≥": r"$\geq$", "Δ": r"$\Delta$", "×": r"$\times$", "|": r"\textbar{}"}


def _laid_out(header: Sequence[str], rows: list[list[str]], labels: int, style: str) -> str:
    from tabulate import tabulate  # here, because `hkdist solve` needs NumPy alone

    sides = ["left" if column < labels else "right" for column in range(len(header))]
    return tabulate(rows, header, style, disable_numparse=True, colalign=sides if rows else None)


def as_text(header: Sequence[str], rows: Sequence[Sequence[Any]], labels: int = 1) -> str:
    """A table for the terminal. The first `labels` columns are aligned left, the others right."""
    top, *cells = ([printable(str(cell)) for cell in row] for row in (header, *rows))
    return _laid_out(top, cells, labels, "simple")


def _escaped(cell: Any) -> str:
    return re.sub(r"([\\`*_<>|&!$~]|\](?=[(\[]))", r"\\\1", printable(str(cell)))


def as_markdown(header: Sequence[str], rows: Sequence[Sequence[Any]], labels: int = 1) -> str:
    """The same table in Markdown, in which no cell can be taken for markup."""
    top, *cells = ([_escaped(cell) for cell in row] for row in (header, *rows))
    return _laid_out(top, cells, labels, "pipe")


def as_latex(header: Sequence[str], rows: Sequence[Sequence[Any]], labels: int = 1) -> str:
    """The same table as a tabular, for the booktabs package."""
    top, *cells = ([printable(str(cell)) for cell in row] for row in (header, *rows))
    table = _laid_out(top, cells, labels, "latex_booktabs").translate(str.maketrans(_LATEX_SYMBOLS))
    table = re.sub(r"(?<=[ \[])-(?=\d)", "$-$", table)
    # The end of the row before would take a leading [ or * for its own argument.
    return re.sub(r"(?m)^ (?=[\[*])", " {}", table) + "\n"
