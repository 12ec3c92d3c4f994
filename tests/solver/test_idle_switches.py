import subprocess
import sys
import warnings
from dataclasses import replace

import pytest
from oracles import INPUTS, uniform

import hkdist
from hkdist import SolverOptions, SolverWarning
from hkdist.cli.hydra_app import compose
from hkdist.evaluation.run import load_models
from hkdist.runs import idle_settings
from hkdist.solver.hooks import by_role
from hkdist.solver.idle_switches import idle_switches
from hkdist.solver.options import SWITCHES

PAPER = SolverOptions.preset("paper")
OTHER_VALUE = {
    "ascent": "volume",
    "branching": "fractional",
    "model_levels": 3,
    "model_calls": 2,
}
# So that a small search uses the means of long ones.
EAGER = {"handover_work": 1}


def flipped(options, switch):
    value = getattr(SolverOptions.preset(options.name), switch)
    if switch == "node_order":
        return replace(options, node_order="depth_first" if value == "best_first" else "best_first")
    return replace(options, **{switch: OTHER_VALUE.get(switch, not value)})


def work(options, model):
    options = replace(options, node_limit=12, constants=EAGER)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SolverWarning)
        results = [hkdist.solve(uniform(70, seed), solver=options, model=model) for seed in (1, 2)]
    return [(r.stats.trees, r.stats.nodes, r.stats.cuts, r.lower_bound, r.tour) for r in results]


@pytest.mark.parametrize(
    ("options", "model"),
    [
        (PAPER, None),
        (PAPER, "pretrained-policy"),
        (replace(PAPER, ascent="momentum", branching="strong"), "pretrained-policy"),
        (replace(PAPER, local_search=True, model_calls=0), "pretrained"),
        (replace(PAPER, model_levels=0, branching="fractional"), "pretrained"),
        (SolverOptions(), "pretrained-ascent"),
        (SolverOptions(ascent="volume", local_search=False, memory_limit_mb=0), None),
        (SolverOptions(ascent="subgradient", guided_search=False), "pretrained-policy"),
        (SolverOptions(primal_dual=False, branching="replacement", local_search=False), None),
    ],
)
def test_a_switch_that_is_called_idle_changes_no_work(options, model):
    model = model and hkdist.load_model(model)
    usual = work(options, model)
    changes = {switch: flipped(options, switch) for switch in SWITCHES}
    idle = [key for key, own in changes.items() if key in idle_switches(own, by_role(model))]
    assert idle
    for switch in idle:
        assert work(changes[switch], model) == usual, switch


@pytest.mark.parametrize(
    ("base", "switch", "needed"),
    [
        (PAPER, "cluster_steps", {"ascent": "momentum"}),
        (PAPER, "blossoms", {"ascent": "volume"}),
        (PAPER, "combs", {"ascent": "momentum"}),
        (PAPER, "primal_dual", {"ascent": "momentum"}),
        (PAPER, "pseudo_costs", {"branching": "strong"}),
        (PAPER, "guided_search", {"local_search": True}),
        (SolverOptions(), "blossoms", {"combs": False}),
    ],
)
def test_the_warning_names_what_makes_the_switch_act(base, switch, needed):
    [(key, value)] = needed.items()
    with pytest.warns(SolverWarning, match=f"{switch}=.* needs .*{key}={str(value).lower()}"):
        hkdist.solve(uniform(8), solver=flipped(base, switch))
    mended = replace(base, **needed)
    assert switch not in idle_switches(flipped(mended, switch), ())
    assert work(flipped(mended, switch), None) != work(mended, None)


@pytest.mark.parametrize("model", ["pretrained-ascent", "pretrained-policy"])
def test_a_model_that_the_solver_never_asks_is_named(model):
    with pytest.warns(SolverWarning, match="model has no effect"):
        hkdist.solve(uniform(8), solver="paper", model=model)
    assert work(PAPER, model) == work(PAPER, None)


@pytest.mark.filterwarnings("error::hkdist.SolverWarning")
@pytest.mark.parametrize("solver", ["fast", "paper", replace(PAPER, name="mine", node_limit=9)])
@pytest.mark.parametrize("model", [None, "pretrained"])
def test_unchanged_presets_get_no_warning(solver, model):
    assert hkdist.solve(uniform(8), solver=solver, model=model).tour
    assert len(hkdist.solve_all([uniform(8)], solver=solver, model=model)) == 1


def test_a_set_gets_one_warning_at_the_callers_line():
    options = replace(PAPER, combs=True)
    with pytest.warns(SolverWarning) as caught:
        hkdist.solve_all([uniform(8, seed) for seed in range(3)], solver=options)
        hkdist.solve(uniform(8), solver=options)
    assert [own.filename for own in caught if own.category is SolverWarning] == [__file__] * 2


def test_the_command_warns_in_one_line_for_all_its_files():
    files = [INPUTS / "grid.csv", INPUTS / "unit_square.csv"]
    arguments = ["solve", *files, "--solver", "paper", "--model", "pretrained-ascent"]
    command = [sys.executable, "-m", "hkdist", *arguments, "--time-limit", "0.1"]
    done = subprocess.run(command, capture_output=True, text=True)
    lines = [line for line in done.stderr.splitlines() if "no effect" in line]
    assert lines == ["warning: the ascent model has no effect: it needs ascent=momentum"]


@pytest.mark.parametrize(
    ("kind", "overrides", "expected"),
    [
        ("evaluate", "protocol=demo model_uri=pretrained", []),
        ("evaluate", "model_uri=pretrained solver.model_levels=5", []),
        ("evaluate", "solver.model_levels=5", ["solver.model_levels=5"]),
        ("evaluate", "model_uri=pretrained solver=paper solver.combs=true", ["solver.combs=true"]),
        ("evaluate", "solver=paper evaluate.arms.a.solver.combs=true", ["arm a, combs=true"]),
        ("train", "experiment=paper model=hierarchical", []),
        ("train", "solver=paper solver.cluster_steps=true", ["solver.cluster_steps=true"]),
        ("train", "model=ascent solver.combs=false", ["solver.combs"]),
    ],
)
def test_a_run_warns_once(kind, overrides, expected, monkeypatch):
    lines = []
    monkeypatch.setattr(idle_settings._log, "warning", lambda text, *own: lines.append(text % own))
    config = compose(kind, overrides.split())
    if kind == "train":
        idle_settings.warn_for_training(config)
    else:
        idle_settings.warn_for_evaluation(config, load_models(config))
    for line, start in zip(lines, expected, strict=True):
        assert f"{start} has no effect: it needs" in line
