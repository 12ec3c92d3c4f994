"""A tour, and how the search closed in on it."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from hkdist.instances import metrics
from hkdist.instances.instance import Instance
from hkdist.learning.positions import positions
from hkdist.reports.figures import new_figure, plain, save_figure
from hkdist.solver.result import Result

_MOST_NAMES = 60


def _draw_tour(axes: Axes, instance: Instance, result: Result) -> None:
    aspect = 1.0
    if instance.points is None:
        spots = positions(instance).astype(float)
        axes.set(xticks=[], yticks=[], xlabel="cities placed by their costs")
    elif instance.metric in metrics.SPHERICAL_METRICS:
        spots = instance.points[:, ::-1]
        aspect = 1 / max(math.cos(math.radians(spots[:, 1].mean())), 0.2)
        axes.set(xlabel="longitude", ylabel="latitude")
    else:
        spots = instance.points[:, :2]
    thickness = min(1.5, 40 / math.sqrt(instance.size))
    axes.scatter(
        spots[:, 0], spots[:, 1], s=6 * thickness**2, color="black", linewidths=0, zorder=2
    )
    if result.tour:
        path = spots[result.tour + result.tour[:1] if result.route.closed else result.tour]
        axes.plot(*path.T, linewidth=thickness, zorder=1)
        axes.scatter(path[0, 0], path[0, 1], s=60, color="C3", zorder=3)
        if instance.directed and instance.size <= _MOST_NAMES:
            for origin, middle in zip(path, (path[:-1] + path[1:]) / 2, strict=False):
                axes.annotate("", middle, origin, arrowprops={"arrowstyle": "->", "color": "C0"})
    if instance.size <= _MOST_NAMES:
        for city, spot in enumerate(spots):
            axes.annotate(
                plain(instance.label(city)), spot, (4, 4), textcoords="offset points", size=8
            )
    axes.set_aspect(aspect, adjustable="datalim")
    axes.margins(0.08)


def _draw_convergence(axes: Axes, result: Result) -> None:
    table = np.array([(p.seconds, p.length, p.lower_bound) for p in result.stats.trace], float)
    seconds, lengths, bounds = np.where(np.isfinite(table), table, np.nan).T
    axes.step(seconds, lengths, where="post", label="best tour")
    axes.step(seconds, bounds, where="post", label="lower bound")
    if result.length is not None:  # the first, trivial bounds would flatten the rest
        margin = max(3 * (result.length - result.lower_bound), 0.05 * abs(result.length)) or 1
        axes.set_ylim(result.length - margin, result.length + margin)
    axes.locator_params(axis="x", nbins=5)
    axes.set(xlabel="seconds", ylabel=result.measure)
    axes.legend(frameon=False)


def plot_result(instance: Instance, result: Result, path: Path) -> None:
    """Saves a picture of the tour, beside its length and the bound over time."""
    figure = new_figure(12, 6)
    tour_axes, convergence_axes = figure.subplots(1, 2, width_ratios=(3, 2))
    _draw_tour(tour_axes, instance, result)
    _draw_convergence(convergence_axes, result)
    length = "" if result.length is None else f", {result.measure} {result.length:.12g}"
    figure.suptitle(f"{plain(instance.name)}: {result.status}{length}")
    save_figure(figure, path)
