"""The validation curves of finished trainings, as a figure and a table."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from hkdist.learning.checkpoints import Checkpoint
from hkdist.reports.figures import new_figure, plain, save_plot
from hkdist.runs.config import Schedule
from hkdist.runs.folder import CHECKPOINT, read_record
from hkdist.storage import FORMAT_VERSIONS, Journal, write_atomically
from hkdist.tracking.delivery import JOURNAL

HEADER = ("set", "network", "ended by", "steps", "minutes", "best step", "gap closed %")
Trainings = Mapping[tuple[str, str], Path]
"""Runs' folders, by their set and their network."""


def _schedule(folder: Path) -> Schedule:
    return Schedule(**read_record(folder)["config"]["train"])


def _curve(folder: Path) -> pd.DataFrame:
    """From the run's own journal, so that MLflow need not be up."""
    scores = {}
    for _, event in Journal(folder / JOURNAL).entries():
        metrics = event.get("metrics", {})
        for key in ("validation/gap_closed", "validation/mean_gap_closed"):  # the last one chooses
            if key in metrics:
                scores[event["step"]] = metrics[key]
    curve = pd.DataFrame(sorted(scores.items()), columns=["step", "gap_closed"])
    return curve.assign(graphs=curve["step"] * _schedule(folder).batch_size)


def write_curves(trainings: Trainings, path: Path) -> None:
    """A panel for each set and a line for each network, with the points as CSV beside it."""
    points = pd.concat(
        _curve(folder).assign(set=name, network=network)
        for (name, network), folder in trainings.items()
    )
    sets = points.groupby("set", sort=False)
    figure = new_figure(5 * len(sets), 3.8)
    panels = figure.subplots(1, len(sets), squeeze=False).flat
    for axes, (name, own) in zip(panels, sets, strict=True):
        for network, curve in own.groupby("network", sort=False):
            axes.plot(curve["graphs"], 100 * curve["gap_closed"], label=plain(str(network)))
        axes.set(xlabel="graphs trained on", ylabel="gap closed in validation (%)", title=name)
        low, high = axes.get_ylim()
        axes.set_ylim(max(low, -50) if high > 0 else low, high)  # one bad start would flatten all
        axes.legend(frameon=False)
    save_plot(figure, path, pdf=True)
    table = points.assign(format_version=FORMAT_VERSIONS["results"]).to_csv(index=False)
    write_atomically(path.with_suffix(".csv"), table.encode())


def format_trainings(trainings: Trainings) -> list[list[str]]:
    """The cells that go under HEADER."""
    rows = []
    for labels, folder in trainings.items():
        state = Checkpoint.load(folder / CHECKPOINT)
        ending = "a flat curve" if _schedule(folder).is_flat(state) else "its budget"
        length = [f"{state.step:,}", f"{state.seconds / 60:.1f}"]
        best = [f"{state.best_step:,}", f"{100 * state.best_score:.1f}"]
        rows.append([*labels, ending, *length, *best])
    return rows
