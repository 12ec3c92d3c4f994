"""The table and the metrics of an evaluation without a search."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from hkdist.evaluation.report import Report
from hkdist.evaluation.rows import SEEN_PREFIX
from hkdist.evaluation.statistics import mean_over_trainings
from hkdist.reports import text_tables
from hkdist.storage import write_atomically

_HEADER = ("set", "arm", "instances", "gap closed %", "inference ms", "long ascent ms")
_MOST_NAMED = 20


def _cells(name: str, arm: str, rows: pd.DataFrame) -> list[Any]:
    percent = 100 * rows["gap_closed"]
    by_instance, by_training = (
        percent.groupby(rows[key]).mean() for key in ("instance", "training")
    )
    several = [by_training] if len(by_training) > 1 else []
    closed = mean_over_trainings(by_instance, several).format(".1f")
    times = [1000 * rows[key].mean() for key in ("inference_seconds", "ascent_seconds")]
    return [name, arm, len(by_instance), closed, *(f"{time:.2f}" for time in times)]


def write_report(
    folder: Path,
    stored: list[dict[str, Any]],
    arms: Sequence[str],
    measures: Sequence[str],
    only_unseen: bool,
) -> Report:
    """With `only_unseen`, the instances that a model was trained on have lines of their own."""
    rows = pd.DataFrame({**row, "training": row.get("training", 0)} for row in stored)
    failed = rows[rows["error"].notna()] if "error" in rows else rows[:0]
    good = rows[~rows["instance"].isin(failed["instance"])]
    several = good["set"].nunique() > 1
    metrics = {"failed_rows": float(len(failed))}
    table = []
    for (is_seen, name), own in good.groupby([good["seen_in_training"] & only_unseen, "set"]):
        prefix = (SEEN_PREFIX if is_seen else "") + (f"{name}/" if several else "")
        for arm in arms:
            part = own[own["arm"] == arm]
            table.append(_cells(f"{name}, seen in training" if is_seen else name, arm, part))
            metrics |= {f"{prefix}{arm}/{key}": float(part[key].mean()) for key in measures}

    def text(render: Callable[..., str]) -> str:
        over = "instances and trainings" if rows["training"].any() else "instances"
        parts = [f"Means, with 95% intervals over the {over}.", render(_HEADER, table, 2)]
        if len(failed):
            errors = failed[["instance", "error"]].drop_duplicates().to_numpy().tolist()
            parts.append(
                f"{len(errors)} instances failed, and are left out. A resume retries them."
            )
            parts.append(render(["instance", "error"], errors[:_MOST_NAMED], 2))
        return "\n\n".join(parts)

    write_atomically(folder / "summary.md", text(text_tables.as_markdown).encode())
    safe = rows.map(text_tables.spreadsheet_safe)
    write_atomically(folder / "bounds.csv", safe.to_csv(index=False).encode())
    write_atomically(folder / "summary.tex", text_tables.as_latex(_HEADER, table, 2).encode())
    files = ("summary.md", "summary.tex", "bounds.csv")
    return Report(rows, text(text_tables.as_text), metrics, curves=[], files=files, tables=())
