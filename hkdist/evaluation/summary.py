"""An evaluation's rows in the form of the paper's tables."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from hkdist.evaluation.statistics import mean_of, speedup

MEASURES = ("seconds", "primal_dual_integral", "filtered_percent", "gap_percent")
MEANS_HEADER = ("set", "arm", "time s", "solved", "PDI", "filtered %", "gap %")
PAIRED_HEADER = ("set", "arm", "against", "speed-up", "Δ PDI", "Δ filtered %", "Δ gap %")


def _by_set(
    rows: pd.DataFrame, arms: Sequence[str]
) -> Iterator[tuple[str, dict[str, pd.DataFrame]]]:
    """Each arm's rows, on the instances that no arm failed on."""
    failed = rows.loc[rows["status"] == "failed", "instance"]
    for name, group in rows[~rows["instance"].isin(failed)].groupby("set"):
        yield (
            str(name),
            {arm: group[group["arm"] == arm].set_index("instance").sort_index() for arm in arms},
        )


def _unsolved(own: dict[str, pd.DataFrame]) -> pd.Series:
    """Gaps are taken over the instances that some arm left unsolved, so that they pair up."""
    return ~pd.concat([arm["solved"].astype(bool) for arm in own.values()], axis=1).all(axis=1)


def means(rows: pd.DataFrame, arms: Sequence[str]) -> list[dict[str, Any]]:
    """An entry for each set and arm, with the means of its rows."""
    table = []
    for name, own in _by_set(rows, arms):
        unsolved = _unsolved(own)
        for arm, part in own.items():
            entry = {
                "set": name,
                "arm": arm,
                "instances": len(part),
                "solved": int(part["solved"].sum()),
            }
            entry |= {measure: float(part[measure].mean()) for measure in MEASURES}
            entry["gap_percent"] = (
                float(part.loc[unsolved, "gap_percent"].mean()) if unsolved.any() else 0.0
            )
            table.append(entry)
    return table


def paired(rows: pd.DataFrame, arms: Sequence[str]) -> list[dict[str, Any]]:
    """Every arm against the first, and the second against the third, which is its control."""
    pairs = [(arm, arms[0]) for arm in arms[1:]] + [(arms[1], arm) for arm in arms[2:]]
    table = []
    for name, own in _by_set(rows, arms):
        for arm, baseline in pairs:
            entry: dict[str, Any] = {"set": name, "arm": arm, "against": baseline}
            entry["speedup"] = speedup(own[baseline]["seconds"], own[arm]["seconds"])
            for measure in MEASURES[1:]:
                change = own[arm][measure] - own[baseline][measure]
                entry[measure] = mean_of(
                    change[_unsolved(own)] if measure == "gap_percent" else change
                )
            table.append(entry)
    return table


def format_means(table: list[dict[str, Any]]) -> list[list[str]]:
    """The cells that go under MEANS_HEADER."""
    return [
        [
            row["set"],
            row["arm"],
            f"{row['seconds']:.3f}",
            f"{row['solved']}/{row['instances']}",
            f"{row['primal_dual_integral']:.4f}",
            f"{row['filtered_percent']:.1f}",
            f"{row['gap_percent']:.2f}",
        ]
        for row in table
    ]


def format_paired(table: list[dict[str, Any]]) -> list[list[str]]:
    """The cells that go under PAIRED_HEADER."""
    patterns = {
        "speedup": ".2f",
        "primal_dual_integral": "+.4f",
        "filtered_percent": "+.1f",
        "gap_percent": "+.2f",
    }
    return [
        [
            row["set"],
            row["arm"],
            row["against"],
            *(row[key].format(pattern) for key, pattern in patterns.items()),
        ]
        for row in table
    ]
