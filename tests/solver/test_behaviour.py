import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import psutil
import pytest
from bound_checks import assert_certificate_holds
from oracles import FIGURE_2, by_dynamic_programming, seeded_costs, subtour_lp, uniform

import hkdist
from hkdist import Instance, SolverOptions
from hkdist.datasets.generators import tetrahedron
from hkdist.solver.result import Progress, Stats
from hkdist.solver.rollout import extract_subgraphs, loosened, weakened

TNM100_OPTIMUM = 1_398_070


@pytest.mark.parametrize("options", [{"solver": "paper"}, {}, {"threads": 2}])
def test_a_time_limit_keeps_the_best_tour_and_a_valid_bound(options):
    seen = []
    result = hkdist.solve(tetrahedron(100), time_limit=0.4, on_progress=seen.append, **options)
    assert result.status == "time_limit"
    assert sorted(result.tour) == list(range(100))
    assert 0 < result.lower_bound <= TNM100_OPTIMUM <= result.length
    assert_certificate_holds(result, TNM100_OPTIMUM)
    assert seen[-1] == result.stats.trace[-1]
    for history in (seen, result.stats.trace):
        assert [p.lower_bound for p in history] == sorted(p.lower_bound for p in history)


@pytest.mark.parametrize("instance", [tetrahedron(199), uniform(20_000)], ids=["search", "root"])
def test_ctrl_c_returns_the_best_so_far(instance):
    """The timer's thread can only fire because the search releases the GIL."""
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    result = hkdist.solve(instance, threads=2, on_progress=lambda _: timer.ident or timer.start())
    assert result.status == "interrupted"
    assert 0 < result.lower_bound < result.length == instance.tour_length(result.tour)


@pytest.mark.parametrize(("metric", "side"), [("euclidean", 1), ("great_circle", 111.2)])
@pytest.mark.parametrize("closed", [True, False])
def test_a_tour_made_in_no_time_is_still_short(metric, side, closed):
    instance = Instance.from_points(np.random.default_rng(0).random((30_000, 2)), metric=metric)
    result = hkdist.solve(instance, time_limit=0, closed=closed, mandatory=[(5, 29_000)])
    shortest = 0.7124 * side * 30_000**0.5  # the Beardwood-Halton-Hammersley estimate
    assert result.lower_bound < shortest < result.length < 2 * shortest
    assert result.length == instance.tour_length(result.tour, closed)
    assert abs(result.tour.index(5) - result.tour.index(29_000)) in (1, 29_999)


def test_an_error_in_a_callback_is_raised():
    def fail(_):
        raise ZeroDivisionError

    for hook in ("on_progress", "model"):
        with pytest.raises(ZeroDivisionError):
            hkdist.solve(tetrahedron(100), threads=2, **{hook: fail})


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e30])
@pytest.mark.parametrize("solver", ["fast", "paper"])
def test_absurd_multipliers_are_discarded_and_counted(value, solver):
    costs = seeded_costs(8, 12)
    result = hkdist.solve(costs, solver=solver, model=lambda node: np.full(node.size, value))
    assert result.length == by_dynamic_programming(costs)
    assert result.stats.model_rejections == result.stats.model_calls > 0
    assert 0 < result.stats.model_seconds < result.stats.seconds


def test_the_model_is_asked_within_both_caps_and_sees_each_node():
    def calls(**caps):
        nodes = []
        options = replace(SolverOptions.preset("paper"), node_limit=40, **caps)
        hkdist.solve(
            tetrahedron(52), solver=options, model=lambda node: nodes.append(node) or np.zeros(52)
        )
        return nodes

    assert len(calls(model_levels=1)) == 1
    assert len(calls(model_calls=4)) == 4
    root, child, *_ = nodes = calls()
    assert len(nodes) >= 10
    assert len(root.forbidden) == 0 < len(child.forbidden)


def test_a_models_multipliers_are_in_the_instances_own_units():
    scaled = np.array(FIGURE_2) * 0.001
    options = replace(SolverOptions.preset("paper"), node_limit=0)
    result = hkdist.solve(
        scaled, solver=options, model=lambda _: np.array([0, 4, 0, -2, -2]) * 0.001
    )
    assert result.lower_bound == pytest.approx(0.059)


def test_rollouts_give_distinct_search_nodes():
    nodes = extract_subgraphs(uniform(60), SolverOptions.preset("paper"), 5)
    assert len({(node.forbidden.tobytes(), node.mandatory.tobytes()) for node in nodes}) == 5
    assert all(len(node.forbidden) and len(hkdist.one_tree(node).edges) == 60 for node in nodes)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.filterwarnings("ignore::hkdist.SolverWarning")  # it turns off parts that need others
def test_the_weak_solver_of_rollouts_branches_without_raising_the_held_karp_bound(seed):
    instance = uniform(60, seed)
    as_on_a_long_root = {"handover_work": 1}
    weak = weakened(SolverOptions(node_limit=1, constants=as_on_a_long_root))
    upper_bound = loosened(hkdist.solve(instance).length, integral=True)
    root = hkdist.solve(instance, solver=weak, upper_bound=upper_bound)
    assert root.lower_bound <= np.ceil(subtour_lp(instance.costs()) - 1e-6)


def test_the_primal_dual_integral_follows_berthold():
    trace = (Progress(1, np.inf, 0, 0), Progress(2, 100, 50, 0), Progress(6, 100, 100, 0))
    assert Stats(seconds=6, trace=trace).primal_dual_integral == 1 + 1 + 4 * 0.5


def test_one_thread_is_deterministic_even_beside_other_solves():
    def outcome(seed):
        result = hkdist.solve(uniform(120, seed))
        return result.tour, result.stats.nodes, result.stats.trees

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(outcome, [0, 1] * 4)) == [outcome(0), outcome(1)] * 4


def test_depth_first_under_a_memory_limit_gives_the_same_optimum():
    instance = uniform(150, 3)
    options = SolverOptions(memory_limit_mb=0, combs=False, blossoms=False)
    result = hkdist.solve(instance, solver=options)
    assert result.stats.nodes > 5
    assert result.length == hkdist.solve(instance).length


def test_ten_thousand_solves_do_not_grow_memory():
    instances = [Instance.from_matrix(seeded_costs(seed, 12)) for seed in range(50)]

    def memory_after(solves):
        for index in range(solves):
            hkdist.solve(
                instances[index % 50], model=(lambda node: np.zeros(12)) if index % 2 else None
            )
        return psutil.Process().memory_info().rss

    warm = memory_after(500)
    assert memory_after(10_000) - warm < 2e6


def test_instances_and_results_pickle():
    instance = pickle.loads(pickle.dumps(uniform(20).constrained([(0, 1)])))
    result = hkdist.solve(instance)
    assert pickle.loads(pickle.dumps(result)) == result
    assert 1 in (result.tour[1], result.tour[-1])


def test_the_library_is_silent_and_light(tmp_path):
    program = (
        "import sys, hkdist\n"
        "hkdist.solve([[0, 0], [1, 5], [2, 2], [7, 1], [4, 4]], model='pretrained')\n"
        "assert not {'torch', 'ray', 'mlflow', 'hydra', 'dgl', 'pandas', 'matplotlib', 'scipy'}"
        " & set(sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, done.stderr, list(tmp_path.iterdir())) == (0, "", "", [])


def test_frames_and_graphs():
    names = list("abcde")
    matrix = pd.DataFrame(FIGURE_2, index=names, columns=names)
    assert hkdist.solve(matrix[names[::-1]]).length == 62
    assert hkdist.solve(nx.from_pandas_adjacency(matrix)).length == 62
    assert hkdist.solve(nx.petersen_graph()).status == "infeasible"
    assert hkdist.solve(nx.cycle_graph(6, nx.DiGraph)).tour == list(range(6))
    assert (
        hkdist.solve(pd.DataFrame({"id": [7, 8, 9], "Y": [0, 4, 0], "X": [0, 3, 3]})).length == 12
    )
    poles = pd.DataFrame({"lon": [0, 0], "lat": [90, -90]})
    assert hkdist.solve(poles).length == pytest.approx(2 * np.pi * 6371.0088)


@pytest.mark.parametrize(
    ("instance", "arguments", "message"),
    [
        ([[0, 1, 2], [1, 0, np.nan], [2, 1, 0]], {}, r"costs\[1, 2\] is nan"),
        ([[0, 1, 2], [1, 0, -np.inf], [2, 1, 0]], {}, r"costs\[1, 2\] is -inf"),
        ([[0, 1, 2], [1, 0, 3], [10**15, 1, 0]], {}, r"costs\[2, 0\] is 1e\+15"),
        ([[0, 0], [1, np.inf], [2, 2]], {}, r"points\[1, 1\] is inf"),
        ([[0, 0], [1, None], [2, 2]], {}, r"points\[1, 1\] is 'None'"),
        ([[0, 0], [1], [2, 2]], {}, "differ in length"),
        ([[1, 2], [3, 4]], {}, "points or costs"),
        ([], {}, "no cities"),
        ("berlin52.tsp", {}, "hkdist.read"),
        (FIGURE_2, {"time_limit": -1}, "time_limit"),
        (FIGURE_2, {"time_limit": np.nan}, "time_limit"),
        (FIGURE_2, {"threads": 0}, "threads"),
        (FIGURE_2, {"start": 5}, "cities are 0 to 4"),
        (FIGURE_2, {"end": 1, "closed": True}, "closed tour ends where it starts"),
        (FIGURE_2, {"mandatory": [(1, 1)]}, "two different cities"),
        (FIGURE_2, {"initial_tour": [0, 1, 2, 3, 3]}, "each of the 5 cities once"),
        (FIGURE_2, {"initial_tour": range(5), "forbidden": [(1, 0)]}, r"forbidden edge \(1, 0\)"),
        (FIGURE_2, {"solver": "quick"}, "fast, paper"),
        (FIGURE_2, {"model": "nowhere"}, "no model 'nowhere'"),
        (FIGURE_2, {"model": lambda _: [1, 2]}, "2 multipliers for 5 cities"),
    ],
)
def test_bad_input_is_named(instance, arguments, message):
    with pytest.raises(hkdist.InputError, match=message):
        hkdist.solve(instance, **arguments)


def test_a_policy_survives_a_stop_in_a_threads_first_node():
    for limit in (2, 3, 4):
        options = SolverOptions(threads=4, node_limit=limit)
        assert (
            hkdist.solve(tetrahedron(70), model="pretrained-policy", solver=options).status
            == "node_limit"
        )


def test_the_papers_ascent_publishes_its_root_bound_as_it_rises():
    instance = uniform(150)
    options = replace(SolverOptions.preset("paper"), node_limit=1)
    result = hkdist.solve(instance, solver=options)
    plain, last = hkdist.one_tree(instance).bound, result.stats.root_bound
    assert len({p.lower_bound for p in result.stats.trace if plain < p.lower_bound < last}) >= 5
    assert last <= hkdist.solve(instance).length
