"""A whole evaluation at the usual number of instances and at multiples: time, and driver memory."""

import subprocess
import sys
import tempfile

from benchmarks.helpers.common import parser_for, run_measured, show


def measure(instances: int, folder: str) -> list[str]:
    """The table's row for an evaluation of this many instances."""
    overrides = [
        "data=random200",
        f"data.test={instances}",
        "model_uri=pretrained",
        "evaluate.upper_bound=none",
    ]
    command = [sys.executable, "-m", "hkdist.evaluate", *overrides]
    driver = run_measured(command, subprocess.DEVNULL, folder)
    if driver.status:
        raise SystemExit("the evaluation failed")
    return [str(instances), f"{driver.seconds:.1f}", f"{driver.peak_megabytes:.0f}"]


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    parser.add_argument("--instances", type=int, nargs="+", default=[50, 250, 500])
    with tempfile.TemporaryDirectory() as folder:
        measure(1, folder)  # creates the MLflow database
        rows = [measure(count, folder) for count in parser.parse_args().instances]
    show(("instances, three arms each", "seconds", "peak MB of any process"), rows)


if __name__ == "__main__":
    main()
