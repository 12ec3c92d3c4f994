import os
import signal
from itertools import pairwise

import numpy as np
import pytest
from small_runs import SMALL_TRAINING, run_training, wait_for

from hkdist.distributed import pool as pools
from hkdist.distributed import tasks
from hkdist.distributed.tree_sum import merged, total, tree_sum


class Written(str):
    def __add__(self, other):
        return Written(f"({self}+{other})")


def test_the_order_of_additions_is_the_same_however_the_values_are_shared_out():
    assert tree_sum(map(Written, "abcdefg")) == "((((a+b)+(c+d))+(e+f))+g)"
    for seed in range(200):
        random = np.random.default_rng(seed)
        leaves = [(number, 1, Written(number)) for number in range(1 + seed % 40)]
        ends = [0, *sorted(random.integers(0, len(leaves) + 1, seed % 7)), len(leaves)]
        parts = [subtree for a, b in pairwise(ends) for subtree in merged(leaves[a:b])]
        assert total(merged(parts)) == tree_sum(value for *_, value in leaves)


def test_five_actors_add_up_as_one_process_does(shared_ray):
    pool = pools.Pool(pools.RayConfig(workers=5), cpus_per_worker=0)
    values = np.random.default_rng(0).normal(size=23) * 10.0 ** np.arange(23)
    try:
        wait_for(lambda: pool.map(abs, [(1,)]) and pool.idle_or_working == 5)
        summed = pool.add_up(np.float32, [(value,) for value in values])
    finally:
        pool.close()
    assert summed == tree_sum(map(np.float32, values))


@pytest.mark.parametrize("is_fatal", [False, True])
def test_training_through_the_tree_gives_the_same_weights(
    undisturbed, store, monkeypatch, tmp_path, is_fatal
):
    armed, add_up, sums = tmp_path / "armed", pools.Pool.add_up, []

    def gradient(*arguments):
        from hkdist.distributed import tasks as unpatched

        if armed.exists():
            armed.unlink(missing_ok=True)
            os.kill(os.getpid(), signal.SIGKILL)
        return unpatched.gradient(*arguments)

    def watched(*arguments):
        if is_fatal and len(sums) == 3:
            armed.touch()
        sums.append(add_up(*arguments))
        return sums[-1]

    monkeypatch.setattr(pools, "LEAST_TREE_ACTORS", 2)
    monkeypatch.setattr(pools.Pool, "add_up", watched)
    monkeypatch.setattr(tasks, "gradient", gradient)
    trained = run_training(*SMALL_TRAINING, *store)
    assert np.array_equal(trained.state.weights, undisturbed.state.weights)
    assert sums[2] is not None and (sums[3] is None) == is_fatal
