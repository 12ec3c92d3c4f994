"""Turns an evaluation's rows into its tables, plots and metrics."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hkdist.evaluation import plots, summary
from hkdist.evaluation.rows import COUNTS, MEASURES, SEEN_PREFIX, stored_rows
from hkdist.evaluation.statistics import Estimate
from hkdist.reports import text_tables
from hkdist.runs.arms import ARMS
from hkdist.storage import FORMAT_VERSIONS, write_atomically

Entry = dict[str, Any]
Table = tuple[Sequence[str], list[list[str]], int]  # a header, cells, and how many are labels

_KEYS = {label: name for name, label in ARMS.items()}
_PAIRED_NOTE = (
    "Paired means with 95% intervals. The speed-up rests on the pairs that both arms solved, and\n"
    'above 1 is faster. "one solved" counts the pairs that only the arm, or only the other, solved.'
)
_PAIRED_PARTS = (slice(3, 6), slice(6, 9), slice(9, None))  # so that each table fits a terminal
_MOST_NAMED = 20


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
    brief: str = ""
    """The times and the speed-ups as one table."""


def load_rows(folder: Path) -> pd.DataFrame:
    """An evaluation's rows, without their traces."""
    rows = pd.DataFrame(
        {key: value for key, value in row.items() if key != "trace"} for row in stored_rows(folder)
    )
    rows = rows.sort_values(
        [key for key in ("set", "instance", "arm", "training", "repeat") if key in rows],
        ignore_index=True,
    )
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


def _metrics(means: list[Entry], paired: list[Entry], prefix: str = "") -> dict[str, float]:
    several = len({entry["set"] for entry in means}) > 1

    def prefix_of(entry: Entry) -> str:
        folder = f"{entry['set']}/" if several else ""
        return f"{prefix}{folder}{_KEYS.get(entry['arm'], entry['arm'])}"

    metrics: dict[str, float] = {}
    for entry in means:
        metrics |= {
            f"{prefix_of(entry)}/{key}": entry[key] for key in ("solved", *MEASURES, *COUNTS)
        }
        if "gap_closed" in entry:
            metrics[f"{prefix_of(entry)}/gap_closed"] = entry["gap_closed"]
    for entry in paired:
        against = _KEYS.get(entry["against"], entry["against"])
        metrics[f"{prefix_of(entry)}/speedup_over_{against}"] = entry["speedup"].value
        metrics[f"{prefix_of(entry)}/both_solved_with_{against}"] = entry["both_solved"]
    return metrics


def _paired_tables(paired: list[Entry]) -> list[Table]:
    cells = [summary.PAIRED_HEADER, *summary.format_paired(paired)]
    tables: list[Table] = []
    for part in _PAIRED_PARTS if paired else ():
        top, *rows = ([*row[:3], *row[part]] for row in cells)
        tables.append((top, rows, 3))
    return tables


def _trainings_note(means: list[Entry]) -> list[str]:
    counts = {entry["arm"]: entry["trainings"] for entry in means if entry["trainings"] > 1}
    listed = ", ".join(f"{arm} ({count})" for arm, count in counts.items())
    return (
        [f"The intervals also cover the variance between the trainings of {listed}."]
        if counts
        else []
    )


def _figures(render: Callable[..., str], means: list[Entry], paired: list[Entry]) -> list[str]:
    parts = [render(summary.MEANS_HEADER, summary.format_means(means), 2)] if means else []
    if closed := summary.format_gaps_closed(means):
        parts.append(render(summary.GAP_CLOSED_HEADER, closed, 2))
    if paired:
        parts += [_PAIRED_NOTE, *_trainings_note(means)]
        parts += [render(*table) for table in _paired_tables(paired)]
    return parts


def _latex(means: list[Entry], paired: list[Entry]) -> dict[str, str]:
    """A file for each table, by its name."""
    tables: dict[str, Table] = {"summary": (summary.MEANS_HEADER, summary.format_means(means), 2)}
    if closed := summary.format_gaps_closed(means):
        tables["gap_closed"] = (summary.GAP_CLOSED_HEADER, closed, 2)
    names = ("paired_times", "paired_changes", "paired_counts")
    tables |= dict(zip(names, _paired_tables(paired), strict=False))
    return {f"{name}.tex": text_tables.as_latex(*table) for name, table in tables.items()}


def _seen_in_training(
    render: Callable[..., str], seen: pd.DataFrame, means: list[Entry], apart: bool
) -> list[str]:
    names = seen["instance"].unique().tolist()
    if not names:
        return []
    if not apart:
        return [f"A model was trained or chosen on {len(names)} of these instances."]
    more = "; results.csv marks them all" if len(names) > _MOST_NAMED else ""
    return [
        f"A model was trained or chosen on {len(names)} of the instances, so they are kept out of "
        "the main figures.\nTo hold some back, set data.test_share in both runs, or use train and "
        f"test subfolders.\nThese are the instances{more}. Their own means follow.",
        render(["instance"], [[name] for name in names[:_MOST_NAMED]], 1),
        *_figures(render, means, []),
    ]


def _failures(render: Callable[..., str], failed: pd.DataFrame) -> list[str]:
    if not len(failed):
        return []
    columns = ["instance", "arm", "error"]
    return [
        f"{len(failed)} rows failed, so their instances are left out above. A resume retries them.",
        render(columns, failed[columns].to_numpy()[:_MOST_NAMED].tolist(), 3),
    ]


def _write_tables(folder: Path, frames: dict[str, pd.DataFrame]) -> list[str]:
    written = [name for name, frame in frames.items() if len(frame)]
    for name in written:
        _write_table(frames[name], folder / name)
    return written


def _write_plots(folder: Path, rows: pd.DataFrame, arms: Sequence[str], pdf: bool) -> list[str]:
    plots.plot_bounds(folder, rows, arms, folder / "bounds.png", pdf)
    if len(arms) > 1:
        plots.plot_scatter(rows, arms, folder / "scatter.png", pdf)
    names = ["bounds", "scatter"] if len(arms) > 1 else ["bounds"]
    endings = ["png", "pdf"] if pdf else ["png"]
    return [f"{name}.{ending}" for name in names for ending in endings]


def _curves(folder: Path, rows: pd.DataFrame, arms: Sequence[str]) -> list[dict[str, float]]:
    times = np.linspace(0, rows["seconds"].max(), 101)
    gaps = plots.mean_gaps(folder, arms, times, set(rows["instance"]))
    return [
        {f"{_KEYS.get(arm, arm)}/gap_over_time": gaps[arm][step] for arm in arms}
        for step in range(len(times))
    ]


def write_report(
    folder: Path, arms: Sequence[str], only_unseen: bool = True, pdf: bool = False
) -> Report:
    """Writes the tables and plots of the evaluation in `folder`, beside its rows.

    The first arm is the baseline. With `only_unseen`, the instances that a model was trained on
    are reported apart from the rest.
    """
    rows = load_rows(folder)
    own = rows[rows["arm"].isin(arms)]
    failed = own[own["status"] == "failed"]
    good = own[~own["instance"].isin(failed["instance"])]
    seen = good[good["seen_in_training"].eq(True)] if "seen_in_training" in good else good[:0]
    main = good[~good["instance"].isin(seen["instance"])] if only_unseen else good
    means, paired = summary.means(main, arms), summary.paired(main, arms)
    seen_means = summary.means(good.drop(main.index), arms)

    def text(render: Callable[..., str]) -> str:
        parts = _figures(render, means, paired)
        parts += _seen_in_training(render, seen, seen_means, only_unseen)
        return "\n\n".join(parts + _failures(render, failed))

    brief = text_tables.as_text(summary.BRIEF_HEADER, summary.format_brief(means, paired), 2)
    write_atomically(folder / "summary.md", text(text_tables.as_markdown).encode())
    frames = {
        "results": rows,
        "summary": pd.DataFrame(means),
        "paired": pd.DataFrame(map(_spread_out, paired)),
    }
    tables = _write_tables(folder, frames)
    pictures = _write_plots(folder, main, arms, pdf) if means else []
    latex = _latex(means, paired) if means else {}
    for name, source in latex.items():
        write_atomically(folder / name, source.encode())
    counts = {"failed_rows": len(failed), "seen_instances": seen["instance"].nunique()}
    return Report(
        rows=rows,
        text=text(text_tables.as_text),
        metrics=_metrics(means, paired) | _metrics(seen_means, [], SEEN_PREFIX) | counts,
        curves=_curves(folder, main, arms) if means else [],
        files=("summary.md", *(f"{name}.csv" for name in tables), *latex, *pictures),
        tables=tuple(f"{name}.json" for name in tables),
        brief="\n\n".join([*_failures(text_tables.as_text, failed), brief]),
    )
