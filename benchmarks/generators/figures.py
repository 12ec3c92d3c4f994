"""Draws the pictures of the README and of docs/concepts.md."""

import itertools
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

import hkdist
from benchmarks.helpers.common import parser_for
from hkdist.reports.figures import new_figure, save_figure

CITIES = np.array([(0, 20), (22, 44), (24, 0), (36, 22), (58, 42), (60, 4), (82, 24)], float)
MULTIPLIERS = np.array([0, 0, 0, 4, 0, 0, -4], float)


def _draw(axes: Axes, edges: Iterable[Sequence[int]], title: str, labels: Sequence[str]) -> None:
    for edge in edges:
        axes.plot(*CITIES[list(edge)].T, color="C0", zorder=1)
    axes.scatter(CITIES[:, 0], CITIES[:, 1], s=520, color="white", edgecolors="black", zorder=2)
    for spot, label in zip(CITIES, labels, strict=True):
        axes.text(spot[0], spot[1], label, ha="center", va="center", size=8)
    axes.set(title=title, aspect=1)
    axes.margins(0.12)
    axes.axis("off")


def draw_concepts(path: Path) -> None:
    """A 1-tree, the same with multipliers, and the edges that filtering leaves."""
    instance = hkdist.Instance.from_points(CITIES, metric="EUC_2D")
    names, length = "ABCDEFG", hkdist.solve(instance).length
    plain, priced = hkdist.one_tree(instance), hkdist.one_tree(instance, MULTIPLIERS)
    assert length is not None
    left = [
        edge
        for edge in itertools.combinations(range(len(CITIES)), 2)
        if hkdist.one_tree(instance.constrained([edge]), MULTIPLIERS).bound <= length
    ]
    figure = new_figure(10.5, 2.7)
    first, second, third = figure.subplots(1, 3)
    labels = [
        f"{name}{own:+g}" if own else name for name, own in zip(names, MULTIPLIERS, strict=True)
    ]
    _draw(first, plain.edges, f"1-tree: bound {plain.bound:g}", names)
    _draw(second, priced.edges, f"with multipliers: bound {priced.bound:g}", labels)
    _draw(third, left, f"{len(left)} of 21 edges left for a tour of {length}", names)
    save_figure(figure, path)


def draw_tour(path: Path) -> None:
    """A shortest tour of 500 random cities."""
    points = np.random.default_rng(0).random((500, 2)) * [3, 1]
    result = hkdist.solve(hkdist.Instance.from_points(points))
    assert result.status == "optimal" and result.tour
    figure = new_figure(7.5, 2.6)
    axes = figure.subplots()
    axes.fill(*points[result.tour].T, facecolor="#dce9f5", edgecolor="C0", linewidth=1)
    axes.scatter(points[:, 0], points[:, 1], s=4, color="black", linewidths=0, zorder=2)
    axes.margins(0.01)
    axes.axis("off")
    save_figure(figure, path)


def main() -> None:
    """Writes the files."""
    parser = parser_for(__doc__)
    parser.add_argument("--out", type=Path, default=Path("docs/images"))
    out = parser.parse_args().out
    draw_concepts(out / "concepts.png")
    draw_tour(out / "tour.png")


if __name__ == "__main__":
    main()
