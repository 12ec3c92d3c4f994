"""An evaluation's rows in the form of the paper's tables."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hkdist.evaluation.rows import MEASURES
from hkdist.evaluation.statistics import Estimate, mean_of, speedup
from hkdist.runs.arms import ARMS

MEANS_HEADER = ("set", "arm", "time s", "solved", "PDI", "filtered %", "gap %")
GAP_CLOSED_HEADER = ("set", "arm", "gap closed by its multipliers %")
BRIEF_HEADER = ("set", "arm", "time s", "solved", "gap closed %", "speed-up")
PAIRED_HEADER = (
    *("set", "arm", "against", "speed-up", "both solved", "one solved"),
    *("Δ PDI", "Δ filtered %", "Δ gap %"),
)


def _by_set(
    rows: pd.DataFrame, arms: Sequence[str]
) -> Iterator[tuple[str, dict[str, pd.DataFrame]]]:
    """Each arm's rows by instance and repeat, on the instances that no arm failed on."""
    rows = rows[rows["arm"].isin(arms)]
    rows = rows.assign(repeat=rows["repeat"].fillna(0) if "repeat" in rows else 0)
    failed = rows.loc[rows["status"] == "failed", "instance"]
    for name, group in rows[~rows["instance"].isin(failed)].groupby("set"):
        group = group.astype({"solved": bool}).set_index(["instance", "repeat"]).sort_index()
        yield str(name), {arm: group[group["arm"] == arm] for arm in arms}


def _unsolved(own: dict[str, pd.DataFrame]) -> pd.Series:
    """Gaps are taken over the runs that some arm left unsolved, so that they pair up."""
    return ~pd.concat([arm["solved"] for arm in own.values()], axis=1).all(axis=1)


def _by_instance(values: pd.Series) -> pd.Series:
    """Seeds on one instance are no independent samples, so their mean counts once."""
    return values.groupby(level="instance").mean()


def means(rows: pd.DataFrame, arms: Sequence[str]) -> list[dict[str, Any]]:
    """An entry for each set and arm, with the means of its rows."""
    table = []
    for name, own in _by_set(rows, arms):
        unsolved = _unsolved(own)
        for arm, part in own.items():
            entry: dict[str, Any] = {"set": name, "arm": arm}
            entry["instances"] = len(part.index.unique("instance"))
            entry |= {"runs": len(part), "solved": int(part["solved"].sum())}
            entry |= {measure: float(part[measure].mean()) for measure in MEASURES}
            if "gap_closed" in part and part["gap_closed"].notna().any():
                entry["gap_closed"] = float(part["gap_closed"].astype(float).mean())
            gaps = part.loc[unsolved, "gap_percent"]
            table.append(entry | {"gap_percent": float(gaps.mean()) if len(gaps) else 0.0})
    return table


def _times(arm: pd.DataFrame, baseline: pd.DataFrame) -> dict[str, Any]:
    """A run that met its limit has no time to a proof. Its pair is counted, but gives no ratio."""
    both = arm["solved"] & baseline["solved"]
    slow, quick = (np.exp(_by_instance(np.log(one["seconds"][both]))) for one in (baseline, arm))
    return {
        "speedup": speedup(slow, quick),
        "pairs": len(arm),
        "both_solved": int(both.sum()),
        "only_arm_solved": int((arm["solved"] & ~both).sum()),
        "only_against_solved": int((baseline["solved"] & ~both).sum()),
    }


def paired(rows: pd.DataFrame, arms: Sequence[str]) -> list[dict[str, Any]]:
    """Every arm against the first, and those with a model against the reset control too."""
    pairs = [(arm, arms[0]) for arm in arms[1:]]
    if ARMS["reset"] in arms[1:]:
        asked = rows.loc[rows["model_calls"] > 0, "arm"] if "model_calls" in rows else []
        guided = [arm for arm in arms[1:] if arm in set(asked) - {ARMS["reset"]}]
        pairs += [(arm, ARMS["reset"]) for arm in guided]
    table = []
    for name, own in _by_set(rows, arms):
        unsolved = _unsolved(own)
        for arm, baseline in pairs:
            entry = {"set": name, "arm": arm, "against": baseline} | _times(own[arm], own[baseline])
            for measure in MEASURES[1:]:
                change = own[arm][measure] - own[baseline][measure]
                change = change[unsolved] if measure == "gap_percent" else change
                entry[measure] = mean_of(_by_instance(change))
            table.append(entry | {"gap_pairs": int(unsolved.sum())})
    return table


def format_means(table: list[dict[str, Any]]) -> list[list[str]]:
    """The cells that go under MEANS_HEADER. With a time-out in it, a mean time is only a bound."""
    return [
        [
            row["set"],
            row["arm"],
            f"{'≥ ' if row['solved'] < row['runs'] else ''}{row['seconds']:.3f}",
            f"{row['solved']}/{row['runs']}",
            f"{row['primal_dual_integral']:.4f}",
            f"{row['filtered_percent']:.1f}",
            f"{row['gap_percent']:.2f}",
        ]
        for row in table
    ]


def _closed_cell(row: dict[str, Any]) -> str:
    return f"{100 * row['gap_closed']:.0f}" if "gap_closed" in row else "-"


def format_gaps_closed(table: list[dict[str, Any]]) -> list[list[str]]:
    """The cells that go under GAP_CLOSED_HEADER, for the arms that have the figure."""
    return [[row["set"], row["arm"], _closed_cell(row)] for row in table if "gap_closed" in row]


def format_brief(table: list[dict[str, Any]], pairs: list[dict[str, Any]]) -> list[list[str]]:
    """The cells that go under BRIEF_HEADER. A speed-up is that over the baseline."""
    speedups = {(row["set"], row["arm"]): row["speedup"].format(".2f") for row in pairs[::-1]}
    return [
        [*cells[:4], _closed_cell(row), speedups.get((row["set"], row["arm"]), "-")]
        for row, cells in zip(table, format_means(table), strict=True)
    ]


def _gap_cell(change: Estimate, row: dict[str, Any]) -> str:
    cell = change.format("+.2f")
    return f"{cell} on {row['gap_pairs']}" if 0 < row["gap_pairs"] < row["pairs"] else cell


def format_paired(table: list[dict[str, Any]]) -> list[list[str]]:
    """The cells that go under PAIRED_HEADER."""
    return [
        [
            row["set"],
            row["arm"],
            row["against"],
            row["speedup"].format(".2f"),
            f"{row['both_solved']}/{row['pairs']}",
            f"{row['only_arm_solved']} : {row['only_against_solved']}",
            row["primal_dual_integral"].format("+.4f"),
            row["filtered_percent"].format("+.1f"),
            _gap_cell(row["gap_percent"], row),
        ]
        for row in table
    ]
