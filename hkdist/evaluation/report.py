"""Turns an evaluation's rows into its tables, plots and metrics."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hkdist.evaluation import plots, summary
from hkdist.evaluation.rows import stored_rows
from hkdist.evaluation.statistics import Estimate
from hkdist.reports import text_tables
from hkdist.storage import FORMAT_VERSIONS, write_atomically

_KEYS = {"HK": "hk", "GNN+HK": "gnn", "reset control": "reset"}
Entry = dict[str, Any]

_PAIRED_NOTE = "Paired means with 95% intervals; a speed-up above 1 is faster."


@dataclass(frozen=True)
class Report:
    """An evaluation's results: what is printed, what goes to MLflow, and the files written."""

    rows: pd.DataFrame
    text: str
    metrics: dict[str, float]
    curves: list[dict[str, float]]
    """Each arm's mean gap, at every percent of the longest time."""
    files: tuple[str, ...]
    tables: tuple[str, ...]


def load_rows(folder: Path) -> pd.DataFrame:
    """An evaluation's rows, without their traces."""
    rows = pd.DataFrame(
        {key: value for key, value in row.items() if key != "trace"} for row in stored_rows(folder)
    )
    rows = rows.sort_values(["set", "instance", "arm"], ignore_index=True)
    return rows[[*rows.columns.drop("format_version"), "format_version"]]


def _write_table(frame: pd.DataFrame, path: Path) -> None:
    frame = frame.assign(format_version=FORMAT_VERSIONS["results"])
    write_atomically(
        path.with_suffix(".csv"),
        frame.map(text_tables.spreadsheet_safe).to_csv(index=False).encode(),
    )
    write_atomically(path.with_suffix(".json"), frame.to_json(orient="split", index=False).encode())


def _spread_out(entry: dict[str, Any]) -> dict[str, Any]:
    """An estimate becomes three columns."""
    flat: dict[str, Any] = {}
    for key, value in entry.items():
        parts = asdict(value) if isinstance(value, Estimate) else {"value": value}
        flat |= {
            key if part == "value" else f"{key}_{part}": number for part, number in parts.items()
        }
    return flat


def _metrics(means: list[dict[str, Any]], paired: list[dict[str, Any]]) -> dict[str, float]:
    several = len({entry["set"] for entry in means}) > 1

    def prefix_of(entry: Entry) -> str:
        return f"{entry['set']}/{_KEYS[entry['arm']]}" if several else _KEYS[entry["arm"]]

    metrics: dict[str, float] = {}
    for entry in means:
        prefix = prefix_of(entry)
        metrics |= {f"{prefix}/{key}": entry[key] for key in ("solved", *summary.MEASURES)}
    for entry in paired:
        prefix = prefix_of(entry)
        metrics[f"{prefix}/speedup_over_{_KEYS[entry['against']]}"] = entry["speedup"].value
    return metrics


def _summary(
    render: Callable[..., str], means: list[Entry], paired: list[Entry], failed: pd.DataFrame
) -> str:
    parts = [render(summary.MEANS_HEADER, summary.format_means(means), 2)]
    if paired:
        parts += [_PAIRED_NOTE, render(summary.PAIRED_HEADER, summary.format_paired(paired), 3)]
    if len(failed):
        columns = ["instance", "arm", "error"]
        parts.append(f"{len(failed)} rows failed; their instances are left out above.")
        parts.append(render(columns, failed[columns].to_numpy()[:20].tolist(), 3))
    return "\n\n".join(parts)


def _write_tables(folder: Path, frames: dict[str, pd.DataFrame]) -> list[str]:
    written = [name for name, frame in frames.items() if len(frame)]
    for name in written:
        _write_table(frames[name], folder / name)
    return written


def _write_plots(folder: Path, rows: pd.DataFrame, arms: Sequence[str]) -> list[str]:
    plots.plot_bounds(folder, rows, arms, folder / "bounds.png")
    if len(arms) == 1:
        return ["bounds.png"]
    plots.plot_scatter(rows, arms, folder / "scatter.png")
    return ["bounds.png", "scatter.png"]


def _curves(folder: Path, rows: pd.DataFrame, arms: Sequence[str]) -> list[dict[str, float]]:
    times = np.linspace(0, rows["seconds"].max(), 101)
    gaps = plots.mean_gaps(folder, arms, times)
    return [
        {f"{_KEYS[arm]}/gap_over_time": gaps[arm][step] for arm in arms}
        for step in range(len(times))
    ]


def write_report(folder: Path, arms: Sequence[str]) -> Report:
    """Writes the tables and plots of the evaluation in `folder`, beside its rows."""
    rows = load_rows(folder)
    failed, good = rows[rows["status"] == "failed"], rows[rows["status"] != "failed"]
    means, paired = summary.means(rows, arms), summary.paired(rows, arms)
    markdown = _summary(text_tables.as_markdown, means, paired, failed)
    write_atomically(folder / "summary.md", markdown.encode())
    frames = {
        "results": rows,
        "summary": pd.DataFrame(means),
        "paired": pd.DataFrame(map(_spread_out, paired)),
    }
    tables = _write_tables(folder, frames)
    pictures = _write_plots(folder, good, arms) if means else []
    return Report(
        rows=rows,
        text=_summary(text_tables.as_text, means, paired, failed),
        metrics=_metrics(means, paired) | {"failed_rows": len(failed)},
        curves=_curves(folder, good, arms) if means else [],
        files=("summary.md", *(f"{name}.csv" for name in tables), *pictures),
        tables=tuple(f"{name}.json" for name in tables),
    )
