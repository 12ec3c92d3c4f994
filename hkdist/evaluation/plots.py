"""The paper's Figure 3, and bounds against time."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hkdist.evaluation.rows import stored_rows
from hkdist.reports.figures import new_figure, plain, save_plot
from hkdist.runs.arms import ARMS

_SHOWN_INSTANCES = 5
_PANELS = {"gap_percent": ("Final gap (%)", "linear"), "seconds": ("Time (s)", "log")}


def _scatter(axes: Any, rows: pd.DataFrame, pair: tuple[str, str], measure: str) -> None:
    title, scale = _PANELS[measure]
    wide = rows.pivot_table(measure, ["set", "instance"], "arm")
    for name, group in wide.groupby("set"):
        axes.scatter(group[pair[0]], group[pair[1]], s=20, alpha=0.7, label=f" {plain(str(name))}")
    axes.set(xscale=scale, yscale=scale, xlabel=pair[0], ylabel=pair[1], title=title)
    low, high = min(*axes.get_xlim(), *axes.get_ylim()), max(*axes.get_xlim(), *axes.get_ylim())
    axes.plot([low, high], [low, high], color="grey", linewidth=0.8, zorder=0)
    axes.set(xlim=(low, high), ylim=(low, high))
    axes.legend(frameon=False)


def plot_scatter(rows: pd.DataFrame, arms: Sequence[str], path: Path, pdf: bool = False) -> None:
    """Each instance under the first arm against each other. Below the diagonal, the other wins."""
    others = [arm for arm in arms[1:] if arm != ARMS["reset"]] or arms[1:]
    figure = new_figure(10, 4.8 if len(others) == 1 else 3.6 * len(others))
    for arm, panels in zip(others, figure.subplots(len(others), 2, squeeze=False), strict=True):
        for axes, measure in zip(panels, _PANELS, strict=True):
            _scatter(axes, rows, (arms[0], arm), measure)
    save_plot(figure, path, pdf)


def mean_gaps(
    folder: Path, arms: Sequence[str], times: Any, instances: set[str] | None = None
) -> dict[str, Any]:
    """Each arm's mean gap in percent at these times, over the given instances or over all."""
    totals, counts = {arm: np.zeros(len(times)) for arm in arms}, dict.fromkeys(arms, 0)
    for row in stored_rows(folder):
        wanted = row["arm"] in arms and (instances is None or row["instance"] in instances)
        if wanted and row.get("trace"):
            seconds, _, gaps = zip(*row["trace"], strict=True)
            totals[row["arm"]] += np.array([1, *gaps])[
                np.searchsorted(seconds, times, side="right")
            ]
            counts[row["arm"]] += 1
    return {arm: 100 * totals[arm] / max(counts[arm], 1) for arm in arms}


def plot_bounds(
    folder: Path, rows: pd.DataFrame, arms: Sequence[str], path: Path, pdf: bool = False
) -> None:
    """The mean gap over all instances, and the bound on those that took longest."""
    figure = new_figure(12, 7)
    mean_axes, *others = figure.subplots(2, 3).flat
    times = np.geomspace(1e-3, max(rows["seconds"].max(), 2e-3) * 1.05, 200)
    for arm, gaps in mean_gaps(folder, arms, times, set(rows["instance"])).items():
        mean_axes.plot(times, gaps, label=arm)
    mean_axes.set_yscale("symlog", linthresh=0.1)
    mean_axes.set(
        xscale="log", xlabel="seconds", ylabel="mean gap (%)", title="All instances", ylim=(0, 110)
    )
    mean_axes.legend(frameon=False)

    slowest = rows.groupby("instance")["seconds"].max().nlargest(_SHOWN_INSTANCES).index
    panels = dict(zip(slowest, others, strict=False))
    for row in stored_rows(folder):
        axes = panels.get(row["instance"])
        if axes and row["arm"] in arms and len(row.get("trace", ())) > 1:
            seconds, bounds, _ = zip(*row["trace"][1:], strict=True)  # the first bound is trivial
            axes.step(seconds, bounds, where="post", color=f"C{arms.index(row['arm'])}")
            axes.set(
                xscale="log", xlabel="seconds", ylabel="lower bound", title=plain(row["instance"])
            )
            if row["optimum"] is not None:
                axes.axhline(row["optimum"], color="grey", linewidth=0.8, linestyle="--")
    for axes in others[len(panels) :]:
        axes.set_visible(False)
    save_plot(figure, path, pdf)
