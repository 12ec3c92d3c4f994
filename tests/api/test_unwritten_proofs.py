"""A proof that is missing, or cannot be written, costs no answer."""

import resource
from contextlib import contextmanager
from unittest import mock

import numpy as np
import pytest
from oracles import uniform

import hkdist
from hkdist.cli import main

POINTS = np.random.default_rng(0).random((3, 40, 2))


@contextmanager
def files_of_at_most(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        with mock.patch("sys.dont_write_bytecode", True):  # the limit would cut a cache short
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_the_result_outlives_a_write_that_fails_at_any_point(tmp_path):
    instance = hkdist.Instance.from_matrix(uniform(150, seed=1).costs(), names=range(150))
    path = tmp_path / "a.proof"
    whole = hkdist.solve(instance, proof=path)
    before = path.read_bytes()
    for size in (0, 20, len(before) // 2, len(before) - 1):
        with pytest.raises(hkdist.RunError, match="cannot write") as caught, files_of_at_most(size):
            hkdist.solve(instance, proof=path)
        result = caught.value.result
        assert (result.status, result.labels) == ("optimal", whole.labels)
        assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == before


def test_a_set_is_finished_and_the_next_call_adds_its_proofs(tmp_path):
    out, folder = tmp_path / "a.txt", tmp_path / "proofs"
    wanted = [one.tour for one in hkdist.solve_all(POINTS, proofs=folder)]
    blocked = min(folder.iterdir())
    blocked.unlink()
    blocked.symlink_to(tmp_path / ("x" * 250))  # too long a name for its partial file
    with pytest.raises(hkdist.RunError, match="1 without a proof") as caught:
        hkdist.solve_all(POINTS, out, proofs=folder, check_proofs=True)
    assert [one.tour for one in caught.value.result] == wanted
    assert [list(one.known_tour) for one in hkdist.read_all(out)] == wanted
    assert main(["verify", str(out), str(folder)]) == 1

    blocked.unlink()
    hkdist.solve_all(POINTS, out, proofs=folder, check_proofs=True)
    assert main(["verify", str(out), str(folder)]) == 0
    assert "proof_fault" not in (tmp_path / "a.txt.jsonl").read_text()


def test_a_new_folder_is_filled_and_a_full_one_is_left_alone(tmp_path):
    out = tmp_path / "a.npz"
    hkdist.solve_all(POINTS[:2], out)
    hkdist.solve_all(POINTS, proofs=tmp_path / "stale", closed=False)
    for folder in (tmp_path / "first", tmp_path / "second", tmp_path / "stale"):
        assert len(hkdist.solve_all(POINTS, out, proofs=folder)) == 3
        assert main(["verify", str(out), str(folder), "--closed"]) == 0
    files = {path.stat().st_ino for path in folder.iterdir()}
    hkdist.solve_all(POINTS, out, proofs=folder)
    assert {path.stat().st_ino for path in folder.iterdir()} == files


def test_an_answer_that_improves_with_its_proof_is_stored(tmp_path):
    out = tmp_path / "a.npz"
    weak = hkdist.SolverOptions(node_limit=0, local_search=False)
    before = [one.length for one in hkdist.solve_all(POINTS, out, solver=weak)]
    strong = hkdist.SolverOptions(node_limit=0)
    solved = hkdist.solve_all(POINTS, out, solver=strong, proofs=tmp_path / "proofs")
    after = [one.length for one in solved]
    assert sum(after) < sum(before) and after == np.load(out)["lengths"].tolist()
    assert main(["verify", str(out), str(tmp_path / "proofs")]) == 0
