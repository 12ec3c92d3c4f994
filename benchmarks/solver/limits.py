"""The whole `hkdist solve` process under a time limit: its gap, its overrun and its memory."""

import json
import subprocess
import sys
from pathlib import Path

from benchmarks.helpers.common import parser_for, run_measured, show


def measure(file: Path, limit: float) -> list[str]:
    """The table's row for one file."""
    arguments = ["solve", str(file), "--json", "--time-limit", str(limit)]
    command = [sys.executable, "-m", "hkdist", *arguments]
    process = run_measured(command, subprocess.PIPE)
    if process.status:
        sys.exit(f"error: solving {file} ended with status {process.status}")
    result = json.loads(process.output)
    return [
        file.stem,
        f"{limit:g}",
        result["status"],
        f"{result['gap']:.2%}",
        f"{result['stats']['seconds']:.2f}",
        f"{process.seconds:.2f}",
        f"{process.peak_megabytes:.0f}",
    ]


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    parser.add_argument("cases", nargs="+", metavar="FILE:SECONDS")
    cases = [case.rpartition(":") for case in parser.parse_args().cases]
    for file, _, _ in cases:
        if not Path(file).is_file():
            parser.error(f"there is no file {file}")
    rows = [measure(Path(file), float(limit)) for file, _, limit in cases]
    show(("instance", "limit s", "status", "proven gap", "solve s", "process s", "peak MB"), rows)


if __name__ == "__main__":
    main()
