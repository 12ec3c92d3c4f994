import json
import signal
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from oracles import INPUTS, by_dynamic_programming, seeded_costs

import hkdist
from hkdist.cli import main

POINTS = np.random.default_rng(0).random((40, 9, 2))


def optimum(points):
    return by_dynamic_programming(hkdist.Instance.from_points(points).costs())


def test_lines_hold_the_points_and_optimal_tours_in_order(tmp_path):
    solved = hkdist.solve_all(POINTS, tmp_path / "set.txt", threads=3)
    assert solved.counts == {"optimal": 40}
    labelled = hkdist.read_all(tmp_path / "set.txt")
    for points, instance, answer in zip(POINTS, labelled, solved, strict=True):
        assert np.array_equal(instance.points, points)
        assert (
            instance.tour_length(instance.known_tour)
            == answer.length
            == pytest.approx(optimum(points))
        )


def test_arrays_hold_matrices_and_each_status(tmp_path):
    matrices = [seeded_costs(8 * seed, 6, symmetric=False) for seed in range(3)]
    matrices[1][2] = np.inf
    hkdist.solve_all(map(hkdist.Instance.from_matrix, matrices), tmp_path / "set.npz")
    arrays = np.load(tmp_path / "set.npz")
    assert arrays["statuses"].tolist() == ["optimal", "infeasible", "optimal"]
    assert arrays["lengths"][2] == by_dynamic_programming(matrices[2])
    assert (arrays["tours"][1] == -1).all() and sorted(arrays["tours"][0]) == list(range(6))
    back = hkdist.read(tmp_path / "set.npz", index=2)
    assert back.tour_length(arrays["tours"][2]) == arrays["lengths"][2]


def test_ray_gives_the_answers_of_threads(shared_ray):
    on_ray, on_threads = (hkdist.solve_all(POINTS, **how) for how in ({"workers": 2}, {}))
    assert [answer.tour for answer in on_ray] == [answer.tour for answer in on_threads]


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT], ids=lambda one: one.name)
def test_a_stopped_command_goes_on_where_it_was(number, tmp_path):
    points = np.random.default_rng(0).random((150, 60, 2))
    np.savez(tmp_path / "set.npz", locs=points)
    arguments = ["solve-all", str(tmp_path / "set.npz"), "--out", str(tmp_path / "out.txt")]
    program = "import os, sys, hkdist.cli, hkdist.storage as s; add = s.Journal.append\n"
    program += "s.Journal.append = lambda self, entry: add(self, entry) or "
    program += f"(entry.get('name') == 'set-20' and os.kill(os.getpid(), {int(number)}))\n"
    stopped = subprocess.run(
        [sys.executable, "-c", program + "sys.exit(hkdist.cli.main())", *arguments]
    )
    kept = (tmp_path / "out.txt.jsonl").read_text()
    assert stopped.returncode in (-9, 130) and kept.count("\n") == 22
    assert not (tmp_path / "out.txt").exists()

    assert main(arguments) == 0
    assert (tmp_path / "out.txt.jsonl").read_text().startswith(kept)
    hkdist.solve_all(points, tmp_path / "whole.txt")
    assert (tmp_path / "out.txt").read_text() == (tmp_path / "whole.txt").read_text()


def test_a_resume_refuses_other_instances_and_another_question(tmp_path):
    hkdist.solve_all(POINTS[:3], tmp_path / "set.txt")
    before = (tmp_path / "set.txt").read_text()
    for instances, settings in ((POINTS[1:], {}), (POINTS, {"closed": False})):
        with pytest.raises(hkdist.InputError, match="to start over"):
            hkdist.solve_all(instances, tmp_path / "set.txt", **settings)
    with pytest.raises(hkdist.InputError, match="would be overwritten"):
        hkdist.solve_all(tmp_path / "set.txt", tmp_path / "set.txt")
    assert (tmp_path / "set.txt").read_text() == before


def test_a_bad_instance_is_named_and_the_answers_before_it_are_kept(tmp_path):
    files = [INPUTS / "grid.csv", INPUTS / "three.csv", INPUTS / "truncated.tsp"]
    with pytest.raises(hkdist.InputError, match="truncated.tsp"):
        hkdist.solve_all(files, tmp_path / "set.txt")
    _, *entries = map(json.loads, (tmp_path / "set.txt.jsonl").read_text().splitlines())
    assert [entry["name"] for entry in entries] == ["grid", "three"]


def test_memory_does_not_grow_with_the_set(tmp_path):
    def peak(count):
        np.save(tmp_path / f"{count}.npy", np.random.default_rng(0).random((count, 3, 2)))
        tracemalloc.start()
        hkdist.solve_all(tmp_path / f"{count}.npy", tmp_path / f"{count}.npz", threads=1)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(1500) < peak(300) + 300_000
