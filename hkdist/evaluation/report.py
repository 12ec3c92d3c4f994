"""Turns an evaluation's rows into its tables, plots and metrics."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hkdist.reports import evaluation_plots, summary, tables
from hkdist.reports.rows import stored_rows
from hkdist.reports.statistics import Estimate
from hkdist.storage import FORMAT_VERSIONS, write_atomically

_KEYS = {"HK": "hk", "GNN+HK": "gnn", "reset control": "reset"}
_PAIRED_NOTE = "Paired means with 95% intervals; a speed-up above 1 is faster."


@dataclass(frozen=True)
class Report:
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
        path.with_suffix(".csv"), frame.map(tables.spreadsheet_safe).to_csv(index=False).encode()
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
    metrics: dict[str, float] = {}
    for entry in means:
        prefix = f"{entry['set']}/" * several + _KEYS[entry["arm"]]
        metrics |= {f"{prefix}/{key}": entry[key] for key in ("solved", *summary.MEASURES)}
    for entry in paired:
        prefix = f"{entry['set']}/" * several + _KEYS[entry["arm"]]
        metrics[f"{prefix}/speedup_over_{_KEYS[entry['against']]}"] = entry["speedup"].value
    return metrics


def write_report(folder: Path, arms: Sequence[str]) -> Report:
    rows = load_rows(folder)
    means, paired = summary.means(rows, arms), summary.paired(rows, arms)
    failed = rows[rows["status"] == "failed"]
    texts = []
    for render in (tables.as_text, tables.as_markdown):
        parts = [render(summary.MEANS_HEADER, summary.format_means(means), 2)]
        if paired:
            parts += [_PAIRED_NOTE, render(summary.PAIRED_HEADER, summary.format_paired(paired), 3)]
        if len(failed):
            listing = failed[["instance", "arm", "error"]].to_numpy()[:20].tolist()
            parts += [
                f"{len(failed)} rows failed; their instances are left out above.",
                render(("instance", "arm", "error"), listing, 3),
            ]
        texts.append("\n\n".join(parts))
    write_atomically(folder / "summary.md", texts[1].encode())

    frames = {
        "results": rows,
        "summary": pd.DataFrame(means),
        "paired": pd.DataFrame(map(_spread_out, paired)),
    }
    written = [name for name, frame in frames.items() if len(frame)]
    for name in written:
        _write_table(frames[name], folder / name)
    files, curves = ["summary.md", *(f"{name}.csv" for name in written)], []
    if means:
        good = rows[rows["status"] != "failed"]
        evaluation_plots.plot_bounds(folder, good, arms, folder / "bounds.png")
        files.append("bounds.png")
        gaps = evaluation_plots.mean_gaps(folder, arms, np.linspace(0, good["seconds"].max(), 101))
        curves = [
            {f"{_KEYS[arm]}/gap_over_time": gaps[arm][step] for arm in arms} for step in range(101)
        ]
    if paired:
        evaluation_plots.plot_scatter(good, arms, folder / "scatter.png")
        files.append("scatter.png")
    metrics = _metrics(means, paired) | {"failed_rows": len(failed)}
    return Report(
        rows,
        texts[0],
        metrics,
        curves,
        tuple(files),
        tuple(f"{name}.json" for name in written),
    )
