"""Edge scores, edge labels and the callbacks for nodes, against independent oracles."""

import itertools
import math
import threading
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from oracles import by_dynamic_programming, seeded_costs, uniform
from scipy.sparse import coo_array

import hkdist
from hkdist import InputError, SolverOptions, SolverWarning
from hkdist.distributed import splitting

NO_CUTS = SolverOptions(blossoms=False, combs=False, primal_dual=False)
PAPER = SolverOptions.preset("paper")
# It filters nothing early, so even a small instance has a tree of nodes.
WEAK = replace(PAPER, branching="strong", ascent="momentum", inherit_multipliers=True)
FLOW = SolverOptions(combs=False, constants={"handover_work": 1})


def points(cities, seed):
    return np.random.default_rng(seed).random((cities, 2))


def windy(cities, seed):
    wind = 1 + 0.1 * np.random.default_rng(seed).random((cities, cities))
    return 1000 + 7 * np.rint(uniform(cities, seed).costs() * wind)


def doubled(cities, seed):
    own = points(cities, seed)
    return np.concatenate([own[:3], own])


CASES = {
    "floats": (points(70, 1), {"solver": NO_CUTS}),
    "cuts": (uniform(120, 3), {"solver": SolverOptions(combs=False, primal_dual=False)}),
    "flow": (uniform(120, 3), {"solver": replace(FLOW, blossoms=False, local_cuts=False)}),
    "paper": (uniform(25, 1), {"solver": PAPER}),
    "directed": (windy(30, 1), {"solver": WEAK}),
    "open": (points(40, 2), {"solver": WEAK, "start": 5, "closed": False}),
    "open and directed": (windy(30, 2), {"solver": WEAK, "start": 3, "end": 7}),
    "merged": (doubled(70, 1), {"solver": NO_CUTS}),
    "merged and open": (doubled(70, 1), {"solver": NO_CUTS, "closed": False}),
}


def counts(result):
    return result.tour, result.length, result.stats.nodes, result.stats.trees, result.stats.cuts


def steps(tour, directed, closed=True):
    walk = [*tour, tour[0]] if closed else [len(tour), *tour, len(tour)]
    return {step if directed else tuple(sorted(step)) for step in itertools.pairwise(walk)}


def recomputed_bound(node, costs):
    """The manual's formula, with the instance's own costs and NetworkX's spanning tree."""
    theta, special, (u, v) = node.multipliers, node.special_city, node.edges.T
    directed = theta.ndim == 2
    ends = theta[u, 0] + theta[v, 1] if directed else theta[u] + theta[v]
    weights = np.pad(costs, (0, 1))[u, v] + ends - node.cut_charges
    keys = np.where(node.mandatory, -1e18, weights)
    is_spoke = (v == special) if directed else (u == special) | (v == special)
    spokes = sorted(np.flatnonzero(is_spoke), key=keys.__getitem__)[: 1 if directed else 2]
    graph = nx.MultiGraph()
    for edge in np.flatnonzero(~is_spoke):
        graph.add_edge(u[edge], v[edge], key=edge, weight=keys[edge])
    tree = [edge for _, _, edge in nx.minimum_spanning_edges(graph, data=False)]
    paid = np.nansum(theta) * (1 if directed else 2)
    return weights[tree + spokes].sum() - paid + node.cut_constant


@pytest.mark.parametrize("case", CASES)
def test_observers_change_nothing_and_see_true_nodes(case):
    data, arguments = CASES[case]
    instance, nodes, splits = hkdist.as_instance(data), [], []
    result = hkdist.solve(data, on_node=nodes.append, on_branch=splits.append, **arguments)
    assert counts(result) == counts(hkdist.solve(data, **arguments))
    assert [node.number for node in nodes] == list(range(result.stats.nodes))
    assert [one.node.number for one in splits] == [node.number for node in nodes if node.is_open]
    assert splits and nodes[0].parent is None and nodes[0].depth == 0
    assert np.isnan(nodes[0].multipliers).sum() == (3 if "merged" in case else 0)
    assert case != "cuts" or nodes[0].cut_charges.any()

    costs = instance.costs()
    for node in nodes[:25]:
        assert node.costs == pytest.approx(np.pad(costs, (0, 1))[*node.edges.T], abs=1e-9)
        assert node.bound >= node.tree_bound and node.upper_bound >= result.length * (1 - 1e-8)
        if node.tree_bound < math.inf:
            assert node.tree_bound == pytest.approx(recomputed_bound(node, costs), rel=1e-8)
    offered = {one.node.number: one.edges.tolist() for one in splits}
    for node in nodes[1:]:
        *earlier, (u, v, taken) = node.decisions.tolist()
        assert earlier == nodes[node.parent].decisions.tolist() and [u, v] in offered[node.parent]
        assert [u, v] in node.edges[node.mandatory].tolist() or not taken
        assert [u, v] not in node.edges.tolist() or taken
    for one in splits:
        assert one.matrix.shape == (len(one), len(one.features)) and np.isfinite(one.matrix).all()
        assert not one.node.mandatory[one.places].any()
        assert one.features["cost"] == pytest.approx(np.pad(costs, (0, 1))[*one.edges.T], abs=1e-9)


@pytest.mark.parametrize("case", CASES)
def test_the_highest_score_is_branched_on(case):
    data, arguments = CASES[case]
    random, picks, nodes = np.random.default_rng(0), {}, []

    def score(candidates):
        scores = candidates.features["fractionality"] + random.random(len(candidates)) / 10
        scores[1::2] = np.nan
        picks[candidates.node.number] = candidates.edges[np.nanargmax(scores)].tolist()
        return scores

    result = hkdist.solve(data, on_node=nodes.append, on_branch=score, **arguments)
    assert result.status == "optimal" and len(nodes) > 1
    assert result.length == pytest.approx(hkdist.solve(data, **arguments).length)
    assert all(node.decisions[-1, :2].tolist() == picks[node.parent] for node in nodes[1:])


def hostile_scores(seed, costs):
    random = np.random.default_rng(seed)
    odd = random.choice([np.nan, np.inf, -np.inf, 0, 1e308], costs.shape)
    star = np.zeros(costs.shape)
    star[:, 1] = 1
    loops = (random.integers(len(costs), size=(40, 2)), random.normal(size=40))
    return [costs, odd, np.full(costs.shape, np.nan), star, coo_array(star), loops, ([], [])]


@pytest.mark.parametrize("seed", range(16))
def test_hostile_scores_keep_the_optimum(seed):
    costs = seeded_costs(seed, 9, symmetric=seed < 8)
    np.fill_diagonal(costs, 0)
    closed = seed % 3 > 0
    best = by_dynamic_programming(costs if closed else np.pad(costs, (1, 0)))
    for scores, solver in zip(hostile_scores(seed, costs), itertools.cycle([WEAK, "fast"])):
        result = hkdist.solve(
            costs,
            closed=closed,
            solver=solver,
            edge_scores=scores,
            on_branch=lambda candidates: -candidates.features["fractionality"],
        )
        assert (result.length, result.status) == (best, "optimal")


@pytest.mark.parametrize("case", ["floats", "directed", "open", "open and directed", "merged"])
@pytest.mark.parametrize("is_dense", [True, False])
def test_a_perfect_hint_gives_the_best_tour_with_no_search(case, is_dense):
    data, arguments = CASES[case]
    best = hkdist.solve(data, **arguments | {"solver": "fast"})
    edges = np.array(list(itertools.pairwise(best.passed)))
    heat = np.zeros((len(best.tour),) * 2)
    heat[*edges.T] = 1
    scores = heat if is_dense else (edges, np.ones(len(edges)))
    idle = replace(PAPER, node_limit=0, dominance=True)
    arguments = arguments | {"solver": idle}
    assert hkdist.solve(data, **arguments).length > best.length * 1.001
    assert hkdist.solve(data, edge_scores=scores, **arguments).length == pytest.approx(best.length)


@pytest.mark.parametrize("seed", range(32))
def test_labels_hold_every_shortest_tour_and_bound_every_other(seed):
    size, directed, closed = 7, seed % 16 >= 8, seed < 16
    costs = seeded_costs(seed, size, symmetric=not directed)
    if seed % 3 == 0:
        costs = costs * 0.1  # floats, whose ties are rounded apart
    np.fill_diagonal(costs, 0)
    result = hkdist.solve(costs, closed=closed, edge_labels=True)
    assert counts(result) == counts(hkdist.solve(costs, closed=closed))
    labels = result.edge_labels
    places = {tuple(edge): place for place, edge in enumerate(labels.edges.tolist())}
    tours = np.array(list(itertools.permutations(range(size))))
    tours = tours[tours[:, 0] == 0] if closed else tours
    lengths = costs[tours, np.roll(tours, -1, axis=1)][:, : size if closed else -1].sum(axis=1)
    blur = 1e-12 * max(abs(lengths.min()), 1)
    for row in np.argsort(lengths)[:200]:
        taken = [places.get(step) for step in steps(tours[row].tolist(), directed, closed)]
        if lengths[row] <= lengths.min() + blur:
            assert None not in taken and labels.mandatory[taken].sum() == labels.mandatory.sum()
        if None not in taken and labels.mandatory[taken].sum() == labels.mandatory.sum():
            rise = max(
                labels.reduced_costs[taken].max(), *np.delete(labels.replacement_costs, taken), 0
            )
            assert lengths[row] >= labels.tree_bound + rise - blur


@pytest.mark.parametrize("case", ["floats", "cuts", "open and directed", "merged"])
def test_labels_are_sparse_and_their_flow_is_near_a_tour(case):
    data, arguments = CASES[case]
    instance = hkdist.as_instance(data)
    result = hkdist.solve(data, edge_labels=True, **arguments)
    labels = result.edge_labels
    kept = set(map(tuple, labels.edges.tolist()))
    assert steps(result.tour, instance.directed, result.route.closed) <= kept
    assert len(kept) < 6 * instance.size and 0.97 * result.length < labels.bound <= result.length
    degrees = np.bincount(labels.edges.ravel(), np.repeat(labels.flow, 2))
    assert np.abs(degrees - 2).mean() < 0.15
    assert labels.tree_bound == pytest.approx(recomputed_bound(labels, instance.costs()), rel=1e-8)
    assert "edge_labels" not in result.to_dict()


@pytest.mark.parametrize(
    ("data", "arguments", "reason"),
    [
        (points(3, 0), {}, "three cities"),
        (points(5, 0), {"forbidden": [(0, 1), (0, 2), (0, 3)]}, "no tour"),
        (points(200, 0), {"time_limit": 0}, "a limit"),
    ],
)
def test_missing_labels_are_explained(data, arguments, reason):
    with pytest.warns(SolverWarning, match=reason) as caught:
        assert hkdist.solve(data, edge_labels=True, **arguments).edge_labels is None
    assert caught[0].filename == __file__


def test_threads_call_one_at_a_time_and_the_proof_holds(tmp_path):
    instance, nodes, busy = uniform(70, 1), [], threading.Lock()

    def score(candidates):
        assert busy.acquire(blocking=False)
        threading.Event().wait(0.001)
        busy.release()
        return candidates.features["fractionality"]

    hooks = {"on_node": nodes.append, "on_branch": score, "edge_scores": instance.costs()}
    proof = tmp_path / "proof"
    result = hkdist.solve(
        instance, solver=NO_CUTS, threads=3, proof=proof, edge_labels=True, **hooks
    )
    assert result.length == hkdist.solve(instance).length and result.edge_labels
    assert not hkdist.verify_proof(instance, proof).wrong
    order = [node.number for node in nodes]
    assert sorted(order) == list(range(result.stats.nodes)) and len(order) > 3
    assert all(order.index(node.parent) < order.index(node.number) for node in nodes[1:])


@pytest.mark.services
def test_scores_and_labels_work_on_a_cluster(shared_ray, monkeypatch):
    monkeypatch.setattr(splitting, "FIRST_SLICE_SECONDS", 0)
    instance = uniform(70, 1)
    hooks = {"edge_scores": instance.costs(), "edge_labels": True}
    result = hkdist.solve(instance, solver=NO_CUTS, workers=2, **hooks)
    assert result.length == hkdist.solve(instance).length and result.stats.nodes > 1
    assert steps(result.tour, False) <= set(map(tuple, result.edge_labels.edges.tolist()))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("name", ["on_node", "on_branch"])
def test_an_exception_reaches_the_caller_and_an_interrupt_leaves_a_result(name, threads):
    def raising(error):
        def callback(shown):
            if getattr(shown, "node", shown).depth > 0:
                raise error

        return {name: callback, "solver": NO_CUTS, "threads": threads}

    with pytest.raises(ZeroDivisionError, match="mine"):
        hkdist.solve(points(70, 1), **raising(ZeroDivisionError("mine")))
    result = hkdist.solve(points(70, 1), **raising(KeyboardInterrupt()))
    assert result.status == "interrupted"
    assert result.lower_bound <= hkdist.solve(points(70, 1)).length <= result.length + 1e-9


WINDOWS = {"before": [(1, 2)]}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"edge_scores": np.ones((3, 3))}, "70 x 70 matrix"),
        ({"edge_scores": coo_array((3, 3))}, "70 x 70 matrix"),
        ({"edge_scores": "hot"}, "real numbers"),
        ({"edge_scores": ([(0, 70)], [1])}, "edge 0 of edge_scores"),
        ({"edge_scores": ([(0, 1), (0.5, 2)], [1, 1])}, "edge 1 of edge_scores"),
        ({"edge_scores": ([(0, 1)], [1, 2])}, "shape"),
        ({"edge_labels": "yes"}, "True or False"),
        ({"on_node": 1}, "on_node must be callable"),
        ({"on_branch": lambda _: 0}, "a score for each"),
        ({"on_branch": lambda _: "first"}, "real numbers"),
        ({"on_node": print, "workers": 2}, "on_node is called in this process"),
        ({"on_branch": print, "cluster": "local"}, "on_branch is called in this process"),
        ({"on_node": print, **WINDOWS}, "on_node does not combine"),
        ({"on_branch": print, **WINDOWS}, "on_branch does not combine"),
        ({"edge_labels": True, **WINDOWS}, "edge_labels does not combine"),
        ({"edge_scores": np.ones((70, 70)), **WINDOWS}, "edge_scores does not combine"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        hkdist.solve(
            points(70, 1), solver=SolverOptions() if "before" in arguments else NO_CUTS, **arguments
        )


@pytest.mark.parametrize("name", ["edge_scores", "edge_labels", "on_node", "on_branch"])
def test_a_set_takes_none_of_them(name):
    with pytest.raises(InputError, match=f"does not take {name}"):
        hkdist.solve_all([points(5, 0)], **{name: True})
