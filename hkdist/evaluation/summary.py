"""An evaluation's rows in the form of the paper's tables."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hkdist.evaluation.rows import COUNTS, MEASURES
from hkdist.evaluation.statistics import Estimate, mean_over_trainings
from hkdist.runs.arms import ARMS

MEANS_HEADER = (
    "set",
    "arm",
    "time s",
    "solved",
    "PDI",
    "filtered %",
    "gap %",
    "nodes",
    "oracle calls",
)
GAP_CLOSED_HEADER = ("set", "arm", "gap closed by its multipliers %")
BRIEF_HEADER = ("set", "arm", "time s", "solved", "gap closed %", "speed-up")
PAIRED_HEADER = (
    *("set", "arm", "against", "speed-up", "both solved", "one solved"),
    *("Δ PDI", "Δ filtered %", "Δ gap %"),
    *("fewer nodes ×", "fewer oracle calls ×"),
)


def _by_set(
    rows: pd.DataFrame, arms: Sequence[str]
) -> Iterator[tuple[str, dict[str, pd.DataFrame]]]:
    """Each arm's rows by instance and repeat, on the instances that no arm failed on."""
    rows = rows[rows["arm"].isin(arms)]
    for key, default in {"repeat": 0, "training": 0, "nodes": np.nan, "trees": np.nan}.items():
        rows = rows.assign(**{key: rows[key].fillna(default) if key in rows else default})
    failed = rows.loc[rows["status"] == "failed", "instance"]
    for name, group in rows[~rows["instance"].isin(failed)].groupby("set"):
        group = group.astype({"solved": bool}).set_index(["instance", "repeat"]).sort_index()
        yield str(name), {arm: group[group["arm"] == arm] for arm in arms}


def _unsolved(own: dict[str, pd.DataFrame]) -> pd.Series:
    """Gaps are taken over the runs that some arm left unsolved, so that they pair up."""
    solved = pd.concat([arm["solved"] for arm in own.values()])
    return ~solved.groupby(level=["instance", "repeat"]).all()


class _Pairs:
    """Two arms' runs side by side: on each instance and seed, every training meets every other."""

    def __init__(self, arm: pd.DataFrame, baseline: pd.DataFrame) -> None:
        sides = (arm, baseline)
        places = [side.index.to_frame(index=False).reset_index() for side in sides]
        met = places[0].merge(places[1], on=["instance", "repeat"])
        self.arm, self.baseline = arm.iloc[met["index_x"]], baseline.iloc[met["index_y"]]
        self._trainings = [
            side["training"].to_numpy()
            for side in (self.arm, self.baseline)
            if side["training"].nunique() > 1
        ]

    def mean(self, values: pd.Series, chosen: Any = None) -> Estimate:
        """Of a value for each pair, over the chosen pairs or all."""
        chosen = np.ones(len(values), bool) if chosen is None else np.asarray(chosen)
        values = values[chosen].astype(float)
        # Runs on one instance are no independent samples, so their mean counts once.
        by_instance = values.groupby(level="instance").mean()
        by_training = [values.groupby(side[chosen]).mean() for side in self._trainings]
        return mean_over_trainings(by_instance, by_training)


def means(rows: pd.DataFrame, arms: Sequence[str]) -> list[dict[str, Any]]:
    """An entry for each set and arm, with the means of its rows."""
    table = []
    for name, own in _by_set(rows, arms):
        unsolved = _unsolved(own)
        for arm, part in own.items():
            entry: dict[str, Any] = {"set": name, "arm": arm}
            entry["instances"] = len(part.index.unique("instance"))
            entry["trainings"] = part["training"].nunique()
            entry |= {"runs": len(part), "solved": int(part["solved"].sum())}
            entry |= {measure: float(part[measure].mean()) for measure in MEASURES}
            entry |= {count: float(part[key].mean()) for count, key in COUNTS.items()}
            if "gap_closed" in part and part["gap_closed"].notna().any():
                entry["gap_closed"] = float(part["gap_closed"].astype(float).mean())
            gaps = part.loc[unsolved[part.index].to_numpy(), "gap_percent"]
            table.append(entry | {"gap_percent": float(gaps.mean()) if len(gaps) else 0.0})
    return table


def _work(runs: _Pairs) -> dict[str, Any]:
    """A run that met its limit has no time to a proof. Its pair is counted, but gives no ratio."""
    arm, baseline = runs.arm, runs.baseline
    both = arm["solved"] & baseline["solved"]

    def saving(key: str, least: float) -> Estimate:
        ratios = baseline[key].clip(lower=least) / arm[key].clip(lower=least)
        return runs.mean(np.log(ratios.astype(float)), both).exponential()

    return {
        "speedup": saving("seconds", 1e-9),
        "pairs": len(arm),
        "both_solved": int(both.sum()),
        "only_arm_solved": int((arm["solved"] & ~both).sum()),
        "only_against_solved": int((baseline["solved"] & ~both).sum()),
        **{f"fewer_{count}": saving(key, 1) for count, key in COUNTS.items()},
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
            runs = _Pairs(own[arm], own[baseline])
            entry = {"set": name, "arm": arm, "against": baseline} | _work(runs)
            has_gap = unsolved[runs.arm.index].to_numpy()
            for measure in MEASURES[1:]:
                change = runs.arm[measure] - runs.baseline[measure]
                entry[measure] = runs.mean(change, has_gap if measure == "gap_percent" else None)
            table.append(entry | {"gap_pairs": int(has_gap.sum())})
    return table


def _at_least(row: dict[str, Any], key: str, pattern: str) -> str:
    """With a time-out in it, a mean of the work to a proof is only a bound."""
    if np.isnan(row[key]):
        return "-"
    return f"{'≥ ' if row['solved'] < row['runs'] else ''}{row[key]:{pattern}}"


def format_means(table: list[dict[str, Any]]) -> list[list[str]]:
    """The cells that go under MEANS_HEADER."""
    return [
        [
            row["set"],
            row["arm"],
            _at_least(row, "seconds", ".3f"),
            f"{row['solved']}/{row['runs']}",
            f"{row['primal_dual_integral']:.4f}",
            f"{row['filtered_percent']:.1f}",
            f"{row['gap_percent']:.2f}",
            *(_at_least(row, count, ",.1f" if count == "nodes" else ",.0f") for count in COUNTS),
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
            *(row[f"fewer_{count}"].format(".2f") for count in COUNTS),
        ]
        for row in table
    ]
