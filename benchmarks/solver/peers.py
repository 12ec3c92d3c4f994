"""hkdist beside Concorde and CP-SAT: one thread each, in turn, with no upper bound given."""

import sys
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
from tqdm import tqdm

from benchmarks.helpers import rivals
from benchmarks.helpers.common import parser_for
from hkdist.datasets.splits import DataConfig, Dataset, Stored
from hkdist.evaluation.optima import given_optima
from hkdist.evaluation.statistics import speedup
from hkdist.reports.figures import new_figure, plain, save_figure
from hkdist.reports.text_tables import as_markdown

Solver = Callable[[Path, float], rivals.Attempt]
HEADER = (
    "set",
    "solver",
    "proved",
    "geometric mean s",
    "total s",
    "longest s",
    "hkdist is faster by",
)


def summarise(rows: pd.DataFrame) -> str:
    """An attempt without a proof counts with the time it took, which flatters that solver."""
    lines = []
    for (name, solver), own in rows.groupby(["set", "solver"], sort=False):
        ours = rows[
            (rows["solver"] == "hkdist") & (rows["set"] == name) & rows["file"].isin(own["file"])
        ]
        seconds = own["seconds"]
        lines.append(
            [
                name,
                solver,
                f"{own['optimum'].count()}/{len(own)}",
                f"{np.exp(np.log(seconds).mean()):.4f}",
                f"{seconds.sum():.1f}",
                f"{seconds.max():.2f}",
                "" if solver == "hkdist" else speedup(seconds, ours["seconds"]).format(".1f"),
            ]
        )
    return as_markdown(HEADER, lines, 2)


def plot_cactus(rows: pd.DataFrame, path: Path) -> None:
    """Draws the share of instances that each solver has proved, against time."""
    sets = list(rows["set"].unique())
    figure = new_figure(1 + 2.5 * len(sets), 3.2)
    panels = figure.subplots(1, len(sets), sharex=True, sharey=True, squeeze=False)[0]
    for axes, name in zip(panels, sets, strict=True):
        for solver, own in rows[rows["set"] == name].groupby("solver", sort=False):
            times = np.sort(own.dropna(subset="optimum")["seconds"])
            shares = 100 * np.arange(len(times) + 1) / len(own)
            axes.step(
                [*times[:1], *times],
                shares[: len(times) + bool(len(times))],
                where="post",
                label=solver,
            )
        axes.set(xscale="log", xlabel="seconds", title=plain(name), ylim=(0, 102))
        axes.grid(alpha=0.25)
    panels[0].set(ylabel="instances proved (%)")
    figure.legend(
        *panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    save_figure(figure, path)


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    add = parser.add_argument
    add("folders", nargs="+", type=Path, help="of TSPLIB files; each is a set")
    add("--optima", type=Path, help="a CSV with the columns file and optimum")
    add("--concorde", type=Path, help="the path of a Concorde binary")
    add("--cp-sat", type=int, default=5, metavar="N", help="run it on the first N files of a set")
    add("--time-limit", type=float, default=30)
    add("--files", type=int, help="only this many of each set, the smallest first")
    add("--most-cities", type=int, default=575)
    add("--out", type=Path, default=Path("runs/peers"))
    arguments = parser.parse_args()
    solvers: dict[str, Solver] = {"hkdist": rivals.run_hkdist}
    if arguments.concorde:
        if not arguments.concorde.is_file():
            parser.error(f"there is no file {arguments.concorde}")
        solvers["Concorde"] = partial(rivals.run_concorde, arguments.concorde)
    if find_spec("ortools"):
        solvers["CP-SAT"] = rivals.run_cp_sat
    elif arguments.cp_sat:
        print("CP-SAT is left out: pip install ortools", file=sys.stderr)

    records, wrong = [], []
    for folder in arguments.folders:
        everything = Dataset(DataConfig(path=str(folder), limit=arguments.files)).split("test")
        files = [
            one
            for one in everything
            if isinstance(one, Stored) and one.cities <= arguments.most_cities
        ]
        optima = given_optima(arguments.optima, files) if arguments.optima else {}
        for index, file in enumerate(tqdm(files, folder.name, disable=None)):
            answers = {optima[file.name].length} if file.name in optima else set()
            for name, solver in solvers.items():
                if name != "CP-SAT" or index < arguments.cp_sat:
                    attempt = solver(file.path, arguments.time_limit)
                    records.append(
                        {
                            "set": folder.name,
                            "file": file.name,
                            "cities": file.cities,
                            "solver": name,
                            **vars(attempt),
                        }
                    )
                    answers |= set() if attempt.optimum is None else {attempt.optimum}
            if len(answers) > 1:
                wrong.append(file.name)

    rows = pd.DataFrame(records)
    arguments.out.mkdir(parents=True, exist_ok=True)
    rows.to_csv(arguments.out / "rows.csv", index=False)
    (arguments.out / "table.md").write_text(summarise(rows) + "\n")
    plot_cactus(rows, arguments.out / "cactus.png")
    print(summarise(rows))
    if wrong:
        sys.exit(f"the optima disagree on {', '.join(wrong)}")


if __name__ == "__main__":
    main()
