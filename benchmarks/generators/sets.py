"""Writes the test instances of generated sets as TSPLIB files, which any solver reads."""

from pathlib import Path

import numpy as np

from benchmarks.helpers.common import parser_for
from hkdist import Instance
from hkdist.datasets.splits import Generated

SIDE = 1_000_000
"""Of the square that points with true distances are stretched to."""


def write(instance: Instance, stem: Path) -> None:
    """As rounded points if it has any, and else as a directed matrix."""
    if instance.points is None:
        kind, rows = "ATSP", instance.costs()
        section = "EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION"
    else:
        points = np.rint(instance.points * (1 if instance.integral else SIDE))
        kind, rows = "TSP", np.column_stack([np.arange(1, instance.size + 1), points])
        section = "EUC_2D\nNODE_COORD_SECTION"
    header = f"TYPE: {kind}\nDIMENSION: {instance.size}\nEDGE_WEIGHT_TYPE: {section}"
    file = stem.with_suffix(f".{kind.lower()}")
    np.savetxt(file, rows, "%d", header=header, footer="EOF", comments="")


def main() -> None:
    """Writes a folder for each set."""
    parser = parser_for(__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("sets", nargs="+", help="such as random1000, lattice60 or streets200")
    parser.add_argument("--files", type=int, default=10)
    arguments = parser.parse_args()
    for name in arguments.sets:
        folder = arguments.out / name
        folder.mkdir(parents=True, exist_ok=True)
        for number in range(arguments.files):
            instance = Generated(name, "test", number, scale=0, seed=0).load()
            write(instance, folder / f"{name}_{number}")


if __name__ == "__main__":
    main()
