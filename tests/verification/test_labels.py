"""`hkdist verify` on a labelled set and its folder of proofs."""

import numpy as np
import pytest

import hkdist
from hkdist.cli import main

POINTS = np.random.default_rng(0).random((3, 12, 2))[[0, 1, 2, 0]]  # the last is a repeat


@pytest.fixture
def check(tmp_path, capsys):
    def verify(file, proofs="proofs"):
        status = main(["verify", str(tmp_path / file), str(tmp_path / proofs)])
        return status, "".join(capsys.readouterr())

    for file in ("a.txt", "a.npz"):
        hkdist.solve_all(POINTS, tmp_path / file, proofs=tmp_path / "proofs")
        assert verify(file)[0] == 0
    return verify


def test_each_line_must_have_a_shortest_tour(check, tmp_path):
    *lines, last = (tmp_path / "a.txt").read_text().splitlines()
    points, tour = last.split(" output ")
    turned = tour.split()[:0:-1]
    for cities, status in ((turned[3:] + turned[:3], 0), (map(str, range(1, 13)), 1)):
        (tmp_path / "a.txt").write_text("\n".join([*lines, f"{points} output {' '.join(cities)}"]))
        assert check("a.txt")[0] == status
    status, out = check("a.txt", min((tmp_path / "proofs").iterdir()))
    assert status == 0 and "only 1 of its 4 instances" in out


@pytest.mark.parametrize(
    ("key", "value", "fault"),
    [
        ("tours", np.arange(12), "a tour of length"),
        ("tours", 0, "tour is invalid"),
        ("tours", -1, "no tour"),
        ("lengths", 1, "file's length"),
        ("lower_bounds", 99, "lower bound"),
        ("statuses", "infeasible", "status"),
    ],
)
def test_each_array_is_checked(key, value, fault, check, tmp_path):
    arrays = dict(np.load(tmp_path / "a.npz"))
    arrays[key][3] = value
    np.savez(tmp_path / "a.npz", **arrays)
    status, out = check("a.npz")
    assert status == 1 and fault in out


def test_a_damaged_or_missing_proof_fails_and_a_spare_one_does_not(check, tmp_path):
    hkdist.solve(POINTS[0] + 1, proof=tmp_path / "proofs" / "spare.proof")
    status, out = check("a.txt")
    assert status == 0 and "1 of its proofs are for other instances" in out
    [proof] = (tmp_path / "proofs").glob("instance_1*")
    proof.write_bytes(proof.read_bytes()[:-9])
    status, out = check("a.txt")
    assert status == 1 and "cut short" in out
    proof.unlink()
    status, out = check("a.txt")
    assert status == 1 and out.count("has no proof for it") == 1
