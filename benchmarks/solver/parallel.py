"""One search on two threads, and on two Ray actors, against one thread."""

from pathlib import Path
from typing import Any

import hkdist
from benchmarks.helpers.common import parser_for, show
from benchmarks.helpers.comparison import compare
from hkdist.distributed.pool import reusing_actors
from hkdist.distributed.runtime import RayConfig


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="instances that take over a second")
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--actors", action="store_true", help="compare actors, not threads")
    arguments = parser.parse_args()
    instances = [hkdist.read(file) for file in arguments.files]
    kind = "workers" if arguments.actors else "threads"
    arms: dict[str, dict[str, Any]] = {
        "one thread": {},
        f"{kind}={arguments.cores}": {kind: arguments.cores},
    }
    if arguments.actors:
        with reusing_actors(RayConfig(workers=arguments.cores)):  # as on a cluster that is running
            cells = compare(instances, arms, 600, arguments.seeds)
    else:
        cells = compare(instances, arms, 600, arguments.seeds)
    show(list(cells), [list(cells.values())], 0)


if __name__ == "__main__":
    main()
