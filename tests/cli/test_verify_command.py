import json

import numpy as np
import pytest
from oracles import INPUTS, uniform

import hkdist
from hkdist.cli import main
from hkdist.datasets.generators import tetrahedron


@pytest.fixture
def check(tmp_path, capsys):
    def verify(instance, result):
        np.save(tmp_path / "a.npy", instance.costs())
        (tmp_path / "a.json").write_text(json.dumps(result, indent=1))
        return main(["verify", str(tmp_path / "a.npy"), str(tmp_path / "a.json")]), "".join(
            capsys.readouterr()
        )

    return verify


@pytest.fixture
def with_cuts():
    instance = tetrahedron(52)
    result = hkdist.solve(instance, solver=hkdist.SolverOptions(node_limit=1)).to_dict()
    assert result["certificate"]["cuts"]
    return instance, result


def test_it_recomputes_the_bound_and_says_what_is_left(check, with_cuts):
    instance, result = with_cuts
    status, out = check(instance, result | {"status": "optimal", "lower_bound": result["length"]})
    assert status == 0
    assert f"no tour is shorter than {int(np.ceil(result['certificate']['bound']))}" in out
    assert "not proved: that the tour is optimal" in out


def test_a_closed_root_proves_optimality(check):
    instance = uniform(12)
    assert "proved:     the tour is optimal" in check(instance, hkdist.solve(instance).to_dict())[1]


@pytest.mark.parametrize(
    "tamper",
    [
        lambda r: r.update(length=r["length"] - 1),
        lambda r: r.update(lower_bound=r["length"] + 1),
        lambda r: r["tour"].__setitem__(1, r["tour"][2]),
        lambda r: r["route"].update(forbidden=[r["tour"][:2]]),
        lambda r: r["certificate"].update(bound=r["certificate"]["bound"] + 0.01),
        lambda r: r["certificate"].update(cuts=[]),
        lambda r: r["certificate"]["multipliers"].pop(),
        lambda r: r["certificate"]["cuts"][0].update(multiplier=-1),
        lambda r: r["certificate"]["cuts"][0]["dominoes"].pop(),
        lambda r: r["certificate"]["cuts"][0]["dominoes"].__setitem__(0, [[1, 2], [2, 3]]),
    ],
)
def test_tampering_is_caught(tamper, check, with_cuts):
    instance, result = with_cuts
    tamper(result)
    status, out = check(instance, result)
    assert status == 1 and "WRONG" in out


def test_malformed_and_newer_results_are_bad_input(check, with_cuts):
    instance, result = with_cuts
    for broken, message in (
        (result | {"route": 3}, "malformed"),
        (result | {"format_version": 99}, "upgrade"),
    ):
        status, out = check(instance, broken)
        assert status == 2 and message in out


def test_it_finds_its_line_among_several(tmp_path, capsys):
    main(["solve", str(INPUTS / "grid.csv"), str(INPUTS / "one_way.csv"), "--json"])
    (tmp_path / "all.jsonl").write_text(capsys.readouterr().out)
    assert main(["verify", str(INPUTS / "one_way.csv"), str(tmp_path / "all.jsonl")]) == 0
    assert "its length is 74" in capsys.readouterr().out
