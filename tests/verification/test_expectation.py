"""A proof or a result must answer the question that the user has in mind."""

from itertools import pairwise

import numpy as np
import pytest

import hkdist
from hkdist.cli import main

POINTS = np.random.default_rng(0).random((30, 2))
QUESTIONS = [
    ({"closed": True}, "--closed"),
    ({"closed": False}, "--open"),
    ({"closed": False, "start": 3}, "--open --start 3"),
    ({"start": 3, "end": 4}, "--start 3 --end 4"),
    ({"mandatory": [(0, 1)]}, "--mandatory 1 0"),
    ({"forbidden": [(0, 1)]}, "--forbidden 0 1"),
    ({"revisit": True}, "--revisit"),
]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.proof"


@pytest.mark.parametrize("asked", [asked for asked, _ in QUESTIONS], ids=str)
def test_only_the_stated_route_passes(asked, path):
    result = hkdist.solve(POINTS[:8], proof=path, **asked)
    for stated, _ in QUESTIONS:
        verdict = hkdist.verify_proof(POINTS[:8], path, **stated)
        assert (verdict.route, verdict.tolerance) == (result.route, 1e-7)
        assert (not verdict.wrong) == bool(verdict.proved) == (stated == asked)


def test_an_unstated_question_is_warned_of(path, recwarn):
    hkdist.solve(POINTS, proof=path, start=5)
    assert not hkdist.verify_proof(POINTS, path).warnings and not recwarn
    assert hkdist.verify_proof(POINTS, path, start=6).wrong
    hkdist.solve(POINTS, proof=path, mandatory=pairwise(range(30)))
    with pytest.warns(hkdist.QuestionWarning, match="mandatory edges 0-1 .* 23 more"):
        verdict = hkdist.verify_proof(POINTS, path)
    assert verdict.warnings and not verdict.wrong
    assert not hkdist.verify_proof(POINTS, path, mandatory=pairwise(range(29, -1, -1))).wrong


def test_edges_have_a_direction_with_asymmetric_costs(path):
    costs = np.random.default_rng(0).integers(1, 99, (6, 6)) * (1 - np.eye(6, dtype=int))
    hkdist.solve(costs, proof=path, mandatory=[(0, 1)])
    assert not hkdist.verify_proof(costs, path, mandatory=[(0, 1)], tolerance=0).wrong
    assert hkdist.verify_proof(costs, path, mandatory=[(1, 0)]).wrong


def test_a_looser_tolerance_fails_and_a_finer_one_passes(path):
    loose = hkdist.SolverOptions(tolerance=0.25)
    hkdist.solve(POINTS, proof=path, solver=loose)
    with pytest.warns(hkdist.QuestionWarning, match="tolerance is 0.25"):
        assert hkdist.verify_proof(POINTS, path).tolerance == 0.25
    for stated in ({"tolerance": 0.1}, {"closed": True}):
        assert "tolerance is 0.25" in hkdist.verify_proof(POINTS, path, **stated).wrong[0]
    for stated in ({"tolerance": 0.5}, {"solver": loose}):
        assert not hkdist.verify_proof(POINTS, path, **stated).wrong
    with pytest.raises(hkdist.InputError, match="tolerance"):
        hkdist.verify_proof(POINTS, path, tolerance=float("nan"))


@pytest.mark.parametrize("flags", [flags for _, flags in QUESTIONS[1:]] + ["--tolerance 0.5"])
def test_the_command_takes_the_flags_of_solve(flags, path, tmp_path, capsys):
    file, result = str(tmp_path / "a.npy"), tmp_path / "a.json"
    np.save(file, POINTS)
    main(["solve", file, "--json", "--proof", str(path), *flags.split()])
    result.write_text(capsys.readouterr().out)
    for answer in (str(path), str(result)):
        assert main(["verify", file, answer, *flags.split()]) == 0
        assert capsys.readouterr().err == ""
        assert main(["verify", file, answer]) == 0
        assert "state the route and tolerance" in capsys.readouterr().err
        assert main(["verify", file, answer, "--closed"]) == 1
        assert "another question" in capsys.readouterr().out


def test_a_set_is_checked_against_its_own_question(monkeypatch):
    def careless(instance, **settings):
        return hkdist.solve(instance, **settings | {"mandatory": None})

    monkeypatch.setattr("hkdist.api.proving.solve", careless)
    with pytest.raises(hkdist.RunError, match="another question"):
        hkdist.solve_all([POINTS], mandatory=[(0, 1)], check_proofs=True)
