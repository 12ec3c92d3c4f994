"""The actors' tasks in this process, on one actor and on two; and what the driver spends."""

import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from typing import Any

import numpy as np

from benchmarks.helpers.common import parser_for, show
from hkdist import SolverOptions
from hkdist.datasets.splits import DataConfig, Dataset, Source
from hkdist.distributed import tasks
from hkdist.distributed.pool import Pool
from hkdist.distributed.runtime import RayConfig, ray_session
from hkdist.learning import networks, optimiser
from hkdist.learning.checkpoints import Checkpoint
from hkdist.learning.model import Architecture
from hkdist.runs.config import Schedule

Map = Callable[[Callable[..., Any], list[tuple[Any, ...]]], list[Any]]


def evaluation(run: Map, sources: Sequence[Source]) -> int:
    """Solves the first half of the instances, and returns the number of tasks."""
    options, half = SolverOptions(certificate=False), sources[: len(sources) // 2]
    return len(run(tasks.solve, [(source, options, None, None, 0) for source in half]))


def rollouts(run: Map, sources: Sequence[Source]) -> int:
    """Runs rollouts on the second half, and returns the number of tasks."""
    half = sources[len(sources) // 2 :]
    return len(run(tasks.rollout, [(source, SolverOptions(), 10, None, 0) for source in half]))


def training(run: Map, sources: Sequence[Source]) -> int:
    """Trains once on each instance, and returns the number of tasks."""
    architecture, schedule = Architecture(), Schedule()
    network = networks.build_network(architecture)
    weights = networks.flatten(network)
    best = networks.export(network, architecture)
    state = Checkpoint(
        step=0, seconds=0, weights=weights, first_moment=0 * weights, second_moment=0 * weights,
        best=best, best_step=0, best_score=0,
    )  # fmt: skip
    muon = optimiser.hidden_matrices(network)
    examples = [(source, None) for source in sources]
    steps = len(examples) // schedule.batch_size
    firsts = range(0, schedule.batch_size, schedule.shard_size)
    for step in range(steps):
        batch = examples[step * schedule.batch_size :]
        shards = run(
            tasks.gradient,
            [(architecture, state.weights, batch[i : i + schedule.shard_size]) for i in firsts],
        )
        state = optimiser.take_step(
            state, np.mean([shard.gradient for shard in shards], axis=0), 1e-4, 1, muon
        )
    return steps * len(firsts)


def main() -> None:
    """Runs the benchmark, and prints its table."""
    parser = parser_for(__doc__)
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--set", default="random200")
    parser.add_argument("--batches", type=int, default=25, help="of instances")
    arguments = parser.parse_args()
    repeats, instances = arguments.repeats, arguments.batches * Schedule().batch_size
    sources = Dataset(DataConfig(sets=[arguments.set], train=instances)).split("train")
    networks.use_one_thread()
    rows = []
    with ExitStack() as stack:
        stack.enter_context(ray_session(RayConfig(workers=3)))  # the two pools never work at once
        one, two = (
            stack.enter_context(closing(Pool(RayConfig(workers=count)))) for count in (1, 2)
        )
        runners: list[Map] = [
            lambda function, calls: [function(*call) for call in calls],
            one.map,
            two.map,
        ]
        for run in runners:
            training(run, sources)  # until all actors are up, and have loaded PyTorch
        for work in (evaluation, rollouts, training):
            seconds, driver = np.zeros((repeats, 3)), np.zeros((repeats, 3))
            for repeat, index in np.ndindex(repeats, 3):
                began, used = time.perf_counter(), time.process_time()
                calls = work(runners[index], sources)
                seconds[repeat, index] = time.perf_counter() - began
                driver[repeat, index] = time.process_time() - used
            local, single, double = np.median(seconds, axis=0)
            rows.append(
                [
                    work.__name__,
                    f"{1000 * local / calls:.1f}",
                    f"{single / local - 1:+.0%}",
                    f"{single / double:.2f}",
                    f"{1000 * np.median(driver[:, 2]) / calls:.1f}",
                ]
            )
    ratios = ("cost of one actor", "two actors against one")
    show(("work", "ms a task, in process", *ratios, "driver CPU ms a task"), rows)


if __name__ == "__main__":
    main()
