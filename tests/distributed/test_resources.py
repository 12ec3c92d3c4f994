import os
import time

import pytest
from small_runs import wait_for

from hkdist.distributed import pool as pools
from hkdist.distributed import shrinking
from hkdist.settings import local_cores


@pytest.mark.parametrize(
    ("membership", "files", "cores"),
    [
        ("0::/", {"cpu.max": "200000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, 96),
        ("0::/", {"cpu.max": "50000 100000"}, 1),
        ("0::/pod/own", {"pod/cpu.max": "350000 100000", "pod/own/cpu.max": "max 100000"}, 3),
        (
            "3:cpu,cpuacct:/unmounted",
            {"cpu,cpuacct/cpu.cfs_quota_us": "400000", "cpu,cpuacct/cpu.cfs_period_us": "100000"},
            4,
        ),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 96),
        ("", {}, 96),
    ],
)
def test_a_containers_quota_limits_the_cores(tmp_path, monkeypatch, membership, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(96))
    for name, text in (files | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert local_cores(tmp_path, tmp_path / "membership") == cores


def test_a_backlog_on_a_cluster_shows_as_demand_until_it_is_gone(shared_ray, monkeypatch):
    import ray
    from ray.autoscaler.v2.sdk import get_cluster_status

    def demand():
        pool.collect()
        status = get_cluster_status(ray.get_runtime_context().gcs_address)
        shapes = status.resource_demands.ray_task_actor_demand
        return sum(
            own.count * own.bundle["CPU"] for shape in shapes for own in shape.bundles_by_count
        )

    pool = pools.Pool(pools.RayConfig(address="auto"))
    try:
        for number in range(12):
            pool.submit(number, time.sleep, 0.4)
        wait_for(lambda: demand() == 2)
        monkeypatch.setattr(pools, "DEMAND_SECONDS", 0)
        wait_for(lambda: demand() == 0 and not pool.unfinished)
        assert pool.size == 2
    finally:
        pool.close()


def test_a_pool_on_a_cluster_gives_idle_cpus_back_and_takes_them_again(shared_ray, monkeypatch):
    import ray

    def working(held_back):
        pool.collect(held_back)
        return pool.idle_or_working

    pool = pools.Pool(pools.RayConfig(address="auto"))
    try:
        wait_for(lambda: working(held_back=5) == 2)
        assert working(held_back=0) == 2  # a short lull costs no actor
        monkeypatch.setattr(shrinking, "IDLE_SECONDS", 0)
        wait_for(lambda: working(held_back=0) == 1)
        wait_for(lambda: ray.available_resources().get("CPU") == 1)
        assert pool.map(abs, [(-1,), (-2,)]) == [1, 2]
        wait_for(lambda: working(held_back=5) == 2)
    finally:
        pool.close()


def test_actors_are_released_node_by_node():
    idle = ["large", "busy", "small", "large", "small", "large"]
    order = shrinking.release_order(idle, needed=["busy"])
    assert [idle[place] for place in order] == ["small"] * 2 + ["large"] * 3 + ["busy"]
