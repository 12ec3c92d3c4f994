"""Figures without pyplot's global state, and their way to disk."""

import io
import warnings
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from hkdist.reports.text_tables import printable
from hkdist.storage import write_atomically


def new_figure(width: float, height: float) -> Figure:
    """An empty figure of this size in inches."""
    return Figure(figsize=(width, height), layout="constrained")


def plain(name: str) -> str:
    """A name that Matplotlib will not read as mathematics."""
    return printable(name)[:60].replace("$", r"\$")


def save_figure(figure: Figure, path: Path) -> None:
    """Writes the figure in the format that the path's ending names."""
    contents = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", "Glyph .* missing"
        )  # names in scripts that the font lacks
        figure.savefig(contents, format=path.suffix[1:].lower() or "png", dpi=130)
    write_atomically(path, contents.getvalue())


def save_plot(figure: Figure, path: Path, pdf: bool) -> None:
    """Writes the figure, and if asked a PDF beside it."""
    save_figure(figure, path)
    if not pdf:
        return
    figure.set_layout_engine(None)  # it is laid out now
    with rc_context({"pdf.fonttype": 42}):  # many publishers refuse the default Type 3 fonts
        save_figure(figure, path.with_suffix(".pdf"))
