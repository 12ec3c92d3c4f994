"""Short tasks share a call, and still end, fail and crash one by one."""

import os
import time

import pytest

from hkdist.distributed.pool import open_pool
from hkdist.distributed.runtime import RayConfig
from hkdist.distributed.worker import BUNDLE_SECONDS, Failure, Worker


def test_a_crash_or_an_error_costs_its_own_task_alone(shared_ray):
    def square(number):
        if number == 40:
            os.abort()
        return number**2 if number != 70 else 1 // 0

    with open_pool(RayConfig(workers=2, retries=0)) as pool:
        outcomes = list(pool.stream(square, ((number, (number,)) for number in range(100))))
    assert sorted(key for key, _ in outcomes) == list(range(100))
    wrong = {key: outcome for key, outcome in outcomes if outcome != key**2}
    assert wrong.keys() == {40, 70}
    assert wrong[40].crashed
    assert wrong[70] == Failure("ZeroDivisionError: integer division or modulo by zero")


def test_a_result_that_cannot_be_sent_costs_its_own_task_alone(shared_ray):
    def echo(number):
        return number if number != 40 else (part for part in ())

    with open_pool(RayConfig(workers=1)) as pool:
        outcomes = dict(pool.stream(echo, ((number, (number,)) for number in range(60))))
    assert "pickle" in outcomes.pop(40).reason
    assert outcomes == {number: number for number in range(60) if number != 40}


def test_tasks_behind_a_long_one_are_handed_back_and_run_once(shared_ray, tmp_path, monkeypatch):
    def note(number):
        time.sleep(1.1 * BUNDLE_SECONDS if number == 20 else 0)
        (tmp_path / str(number)).touch(exist_ok=False)
        return number

    with open_pool(RayConfig(workers=2)) as pool:
        assert pool.map(note, [(number,) for number in range(60)]) == list(range(60))

    monkeypatch.setenv("OMP_NUM_THREADS", "1")  # a worker sets it, and this restores it
    outcomes, seconds = Worker().run([(time.sleep, (1.1 * BUNDLE_SECONDS,)), (pytest.fail, ())])
    assert outcomes == [None] and seconds > BUNDLE_SECONDS
