"""Writes folders of uniform instances at full precision, as TSPLIB files that any solver reads."""

from pathlib import Path

import numpy as np

from benchmarks.helpers.common import parser_for

SIDE = 1_000_000


def main() -> None:
    """Writes the files."""
    parser = parser_for(__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("sizes", nargs="+", type=int)
    parser.add_argument("--files", type=int, default=10)
    arguments = parser.parse_args()
    for cities in arguments.sizes:
        folder = arguments.out / f"uniform{cities}"
        folder.mkdir(parents=True, exist_ok=True)
        header = f"TYPE: TSP\nDIMENSION: {cities}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION"
        for number in range(arguments.files):
            points = np.random.default_rng([cities, number]).integers(0, SIDE, (cities, 2))
            rows = np.column_stack([np.arange(1, cities + 1), points])
            file = folder / f"uniform{cities}_{number}.tsp"
            np.savetxt(file, rows, "%d", header=header, footer="EOF", comments="")


if __name__ == "__main__":
    main()
