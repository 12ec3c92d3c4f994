"""The driver's CPU time for a training step, as it or the actors add up the shards."""

import time
from typing import Any

from benchmarks.helpers.common import parser_for, show
from hkdist.datasets.splits import DataConfig, Dataset
from hkdist.distributed import tasks
from hkdist.distributed.pool import LEAST_TREE_ACTORS, Pool, open_pool
from hkdist.distributed.runtime import RayConfig
from hkdist.distributed.tree_sum import tree_sum
from hkdist.learning import networks
from hkdist.learning.model import Architecture


def step_milliseconds(
    pool: Pool, shards: list[tuple[Any, ...]], on_actors: bool, steps: int
) -> str:
    """The mean CPU time of all of the driver's threads."""
    began = time.process_time()
    for _ in range(steps):
        summed = (
            pool.add_up(tasks.gradient, shards)
            if on_actors
            else tree_sum(pool.map(tasks.gradient, shards))
        )
        if summed is None:
            raise SystemExit("the actors did not add up the shards")
    return f"{1000 * (time.process_time() - began) / steps:.1f} ms"


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    parser.add_argument("--actors", type=int, default=4)
    parser.add_argument("--steps", type=int, default=5)
    parser.add_argument("--shards", type=int, nargs="+", default=[4, 16, 64])
    arguments = parser.parse_args()
    if min(arguments.actors, *arguments.shards) < LEAST_TREE_ACTORS:
        parser.error(f"the actors add up only with {LEAST_TREE_ACTORS} or more actors and shards")
    architecture, dataset = Architecture(), Dataset(DataConfig(sets=["random100"]))
    weights = networks.flatten(networks.build_network(architecture, 0, None))
    numbers = range(max(arguments.shards))
    shards = [(architecture, weights, [(dataset.fresh(number), None)]) for number in numbers]
    with open_pool(RayConfig(workers=arguments.actors)) as pool:
        while pool.add_up(tasks.gradient, shards) is None:  # until every actor has loaded PyTorch
            pool.map(tasks.gradient, shards)
        rows = [
            [
                count,
                *(
                    step_milliseconds(pool, shards[:count], way, arguments.steps)
                    for way in (False, True)
                ),
            ]
            for count in arguments.shards
        ]
    show(("shards", "summed on the driver", "summed on the actors"), rows)


if __name__ == "__main__":
    main()
