"""Tours and bounds against time on large files, beside Concorde's linkern and LKH."""

import re
import subprocess
import tempfile
from pathlib import Path

import pandas as pd

import hkdist
from benchmarks.helpers.common import parser_for, show


def by_linkern(binary: Path, file: Path, seconds: float) -> float:
    """Its limit leaves out the reading and the first tour."""
    command = [str(binary), "-s", "1", "-R", "1000000000", "-t", str(seconds), str(file)]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return float(re.findall(r"Final Cycle: (\S+)", output)[-1])


def by_lkh(binary: Path, file: Path, seconds: float) -> float:
    """One run with its defaults. Its limit leaves out the ascent, which takes seconds more."""
    with tempfile.NamedTemporaryFile("w", suffix=".par") as settings:
        settings.write(f"PROBLEM_FILE = {file}\nRUNS = 1\nTIME_LIMIT = {seconds}\n")
        settings.flush()
        output = subprocess.run([binary, settings.name], capture_output=True, text=True, check=True)
    return float(re.findall(r"Cost.min = (\d+)", output.stdout)[-1])


def main() -> None:
    """Runs the benchmark, and prints its table: the percent above the optimum, or below it."""
    parser = parser_for(__doc__)
    add = parser.add_argument
    add("files", nargs="+", type=Path, help="TSPLIB files")
    add("--optima", type=Path, required=True, help="a CSV with the columns file and optimum")
    add("--linkern", type=Path, help="the path of its binary")
    add("--lkh", type=Path, help="the path of its binary")
    arguments = parser.parse_args()
    optima = {
        Path(row.file).name: row.optimum for row in pd.read_csv(arguments.optima).itertuples()
    }
    rows = []
    for file in arguments.files:
        result = hkdist.solve(hkdist.read(file), time_limit=15)
        cells = {}
        for seconds in (1, 5):
            cells[f"{seconds} s"] = min(
                now.length for now in result.stats.trace if now.seconds <= seconds
            )
            if arguments.linkern:
                cells[f"linkern, {seconds} s"] = by_linkern(arguments.linkern, file, seconds)
        cells["15 s"] = result.stats.trace[-1].length
        if arguments.lkh:
            cells["LKH, 15 s"] = by_lkh(arguments.lkh, file, 15)
        cells["bound, 15 s"] = result.lower_bound
        reference = optima.get(file.name, result.lower_bound)  # without an optimum, our bound
        rows.append([file.stem, *(f"{100 * (own / reference - 1):.2f}" for own in cells.values())])
    show(["instance", *cells], rows)


if __name__ == "__main__":
    main()
