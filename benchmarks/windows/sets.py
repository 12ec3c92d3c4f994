"""hkdist and its peers on files and generated sets: one thread each, in turn, no bound given.

Every tour is checked here and valued anew. Wrong tours, and tours or bounds that contradict a
proof or a best.csv, end the run with an error after the tables.
"""

import csv
import math
import sys
from collections.abc import Iterator
from fnmatch import fnmatch
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from tqdm import tqdm

import hkdist
from benchmarks.helpers.common import generated, parser_for, show, timed
from benchmarks.helpers.path_rivals import PEERS, Outcome
from benchmarks.helpers.paths import PathProblem
from hkdist.evaluation.statistics import speedup
from hkdist.solver.result import relative_gap

_EXACT_PEERS = ["didppy", "cp-sat"]
_NOTICED_SECONDS = 0.1
_CONTROL = "no model"


class Case(NamedTuple):
    """An instance, and what a best.csv says of it."""

    group: str
    name: str
    instance: hkdist.Instance
    best: float = math.nan
    is_proved: bool = False


def published(folder: Path, objective: str) -> dict[Path, tuple[float, bool]]:
    """From a best.csv in the folder or above it, with the columns file, objective, best, proved."""
    names = ("cost", "travel") if objective == "cost" else (objective,)
    for parent in (folder, *folder.parents[:1]):
        if (table := parent / "best.csv").is_file():
            with table.open(newline="") as stream:
                rows = [row for row in csv.DictReader(stream) if row["objective"] in names]
            return {
                parent / row["file"]: (float(row["best"]), row["proved"] == "yes") for row in rows
            }
    return {}


def cases_of(source: str, arguments: Any) -> Iterator[Case]:
    """The chosen files at a path, or the instances of a generated set."""
    if not Path(source).exists():
        for instance in generated(source, arguments.instances, arguments.split):
            yield Case(source, instance.name, instance)
        return
    root = Path(source).resolve()
    best = published(root if root.is_dir() else root.parent, arguments.objective)
    files = [
        file
        for file in (sorted(root.rglob("[!.]*")) if root.is_dir() else [root])
        if file.is_file() and file.name != "best.csv"
        if fnmatch(_name(file), arguments.only) and not fnmatch(_name(file), arguments.skip)
    ]
    for file in files[arguments.first :: arguments.every]:
        yield Case(file.parent.name, _name(file), hkdist.read(file), *best.get(file, ()))


def _name(file: Path) -> str:
    return f"{file.parent.name}/{file.name}"


def run_hkdist(
    instance: hkdist.Instance, problem: PathProblem, limit: float, model: Any = None
) -> Outcome:
    """All of the call counts."""
    seconds, result = timed(
        hkdist.solve, instance, time_limit=limit, objective=problem.objective, model=model
    )
    path = None if result.tour is None else problem.path_of(result.tour)
    return Outcome(seconds, path, result.status in ("optimal", "infeasible"), result.lower_bound)


def is_below(value: float, other: float) -> bool:
    """By more than the rounding of peers' integers, or of values published to two decimals."""
    return value < other and not math.isclose(value, other, rel_tol=1e-6, abs_tol=5e-3)


def rows_of(case: Case, models: list[tuple[str, Any]], arguments: Any) -> list[dict[str, Any]]:
    """A row for each solver that takes this case."""
    problem, limit = PathProblem.of(case.instance, arguments.objective), arguments.time_limit
    outcomes = {name: run_hkdist(case.instance, problem, limit, model) for name, model in models}
    for name in arguments.peers:
        if outcome := PEERS[name][0](problem, limit):
            outcomes[name] = outcome
    values = {
        name: math.inf if own.path is None else problem.value_of(own.path)
        for name, own in outcomes.items()
    }
    least = float(np.nanmin([case.best, *values.values()]))
    reference = least if math.isnan(case.best) else case.best
    rows = []
    for name, outcome in outcomes.items():
        value, fault = values[name], ""
        if outcome.path is not None and math.isinf(value):
            fault = "its tour is not feasible"
        elif is_below(least, max(outcome.bound, value if outcome.proved else -math.inf)):
            fault = f"it rules out the known tour of {least:.10g}"
        elif case.is_proved and is_below(value, case.best):
            fault = f"its tour is below the proved {case.best:.10g}"
        has_tour = math.isfinite(value)
        rows.append(
            {
                "set": case.group,
                "instance": case.name,
                "stops": case.instance.size,
                "solver": name,
                "seconds": outcome.seconds,
                "proved": outcome.proved,
                "value": value if has_tour else math.nan,
                "bound": outcome.bound if name not in PEERS else math.nan,
                "gap": relative_gap(value, outcome.bound) if name not in PEERS else math.nan,
                "best": case.best,
                "open": not (case.is_proved or math.isnan(case.best)),
                "excess": value / reference - 1 if has_tour and reference else math.nan,
                "fault": fault,
            }
        )
    return rows


def _percent(share: float) -> str:
    return "-" if math.isnan(share) else f"{share:.2%}"


def _with_total(rows: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    groups = [(str(name), own) for name, own in rows.groupby("set", sort=False)]
    return [*groups, ("all", rows)] if len(groups) > 1 else groups


def show_solvers(rows: pd.DataFrame) -> None:
    """A run without a proof counts with the time that it took."""
    lines = [
        [
            name,
            solver,
            f"{own['proved'].sum()}/{len(own)}",
            f"{own['value'].count()}/{len(own)}",
            f"{np.exp(np.log(own['seconds']).mean()):.4f}",
            f"{own['seconds'].mean():.3f}",
            f"{own['seconds'].max():.2f}",
            _percent(own.loc[~own["proved"], "gap"].mean()),
            _percent(own["excess"].mean()),
            _percent(own["excess"].max()),
        ]
        for name, group in _with_total(rows)
        for solver, own in group.groupby("solver", sort=False)
    ]
    times = ("geometric mean s", "mean s", "longest s")
    lengths = ("gap of the rest", "mean over best", "worst over best")
    show(("set", "solver", "proved", "tours", *times, *lengths), lines, 2)


def show_speedups(rows: pd.DataFrame) -> None:
    """Against whichever exact peer was faster on each instance."""
    lines = []
    for name, group in _with_total(rows):
        ours = group[group["solver"] == "hkdist"].set_index("instance")
        peers = group[group["solver"].isin(_EXACT_PEERS)].groupby("instance")
        seconds, proved = peers["seconds"].min()[ours.index], peers["proved"].any()[ours.index]
        lost = proved & (ours["seconds"] > np.maximum(seconds, _NOTICED_SECONDS))
        faster = speedup(seconds, ours["seconds"]).format(".1f")
        lines.append(
            [name, f"{proved.sum()}/{len(ours)}", faster, ", ".join(ours.index[lost]) or "none"]
        )
    slower = f"slower, and over {_NOTICED_SECONDS} s"
    show(("set", "a peer proved", "hkdist is faster by", slower), lines)


def show_learning(rows: pd.DataFrame) -> None:
    """Each model against none. The gaps are means over the instances that either leaves open."""
    lines = []
    for name, group in _with_total(rows):
        control = group[group["solver"] == _CONTROL].set_index("instance")
        for solver, own in group[~group["solver"].isin([_CONTROL, *PEERS])].groupby("solver"):
            own = own.set_index("instance")
            is_open = ~(own["proved"] & control["proved"])
            lines.append(
                [
                    name,
                    solver,
                    speedup(control["seconds"], own["seconds"]).format(".2f"),
                    f"{control['seconds'].sum() / own['seconds'].sum():.2f}",
                    f"{own['proved'].sum()} against {control['proved'].sum()}",
                    " against ".join(
                        _percent(one["gap"][is_open].mean()) for one in (own, control)
                    ),
                ]
            )
    show(("set", "solver", "faster than no model by", "in total", "proofs", "gap"), lines, 2)


def show_tours(rows: pd.DataFrame) -> None:
    """Against PyVRP's, on the instances where both found one."""
    values = rows.pivot(index="instance", columns="solver", values="value")
    ratios = (values["hkdist"] / values["pyvrp"] - 1).dropna()
    counts = [len(ratios), (ratios < -1e-9).sum(), (ratios > 1e-9).sum()]
    header = ("tours against", "both found one", "shorter", "longer", "longer on average by")
    show(header, [["pyvrp", *counts, _percent(ratios.mean())]])


def parse_arguments() -> Any:
    """The command line, once it is checked."""
    parser = parser_for(__doc__)
    add = parser.add_argument
    add("sources", nargs="+", help="folders, files, or generated sets such as dumas60w120")
    add("--objective", choices=["cost", "makespan"], default="cost")
    add("--time-limit", type=float, default=10)
    add("--peers", nargs="*", choices=list(PEERS), default=[])
    add("--control", action="store_true", help="also solves without the default model")
    add("--models", nargs="*", default=[], help="further models, as paths or names")
    add("--only", default="*", metavar="PATTERN", help="of FOLDER/FILE, such as 'dumas/n60*'")
    add("--skip", default="", metavar="PATTERN", help="leaves these files out")
    add("--every", type=int, default=1, metavar="K", help="takes every K-th file")
    add("--first", type=int, default=0, help="the file to begin with, counted from 0")
    add("--instances", type=int, default=5, help="of each generated set")
    add("--split", choices=["test", "validation"], default="test", help="of the generated sets")
    add("--out", type=Path, default=Path("runs/windows.csv"), help="gets each row as it is done")
    arguments = parser.parse_args()
    if arguments.every < 1:
        parser.error("--every must be 1 or more")
    for name in arguments.peers:
        if not find_spec(PEERS[name][1]):
            parser.error(f"{name} is not installed: pip install {PEERS[name][1]}")
    return arguments


def models_of(arguments: Any) -> list[tuple[str, Any]]:
    """hkdist's arms by name. Each has solved once, so that loading it is not timed."""
    models: list[tuple[str, Any]] = [("hkdist", None)]
    models += [(name, hkdist.load_model(name)) for name in arguments.models]
    models += [(_CONTROL, "none")] if arguments.control else []
    [instance] = generated("dumas20w100", 1, "validation")
    for _, model in models:
        hkdist.solve(instance, model=model)
    return models


def main() -> None:
    """Runs the benchmark, and prints its tables."""
    arguments = parse_arguments()
    try:
        cases = {case.name: case for one in arguments.sources for case in cases_of(one, arguments)}
        models = models_of(arguments)
    except hkdist.InputError as error:
        sys.exit(f"error: {error}")
    if not cases:
        sys.exit("error: no file is left to solve")
    arguments.out.parent.mkdir(parents=True, exist_ok=True)
    records = []
    for case in tqdm(cases.values(), disable=None):
        records += rows_of(case, models, arguments)
        models = [*models[1:], models[0]]  # whichever runs first finds the caches cold
        pd.DataFrame(records).to_csv(arguments.out, index=False)
    rows = pd.DataFrame(records)
    show_solvers(rows)
    if rows["solver"].isin(_EXACT_PEERS).any():
        show_speedups(rows)
    if arguments.control:
        show_learning(rows)
    if (rows["solver"] == "pyvrp").any():
        show_tours(rows)
    for row in rows[rows["open"] & rows["proved"]].itertuples():
        print(f"{row.instance}, open at {row.best:.10g}: {row.solver} proves {row.value:.10g}")
    if faults := [
        f"{row.instance}, {row.solver}: {row.fault}" for row in rows.itertuples() if row.fault
    ]:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
