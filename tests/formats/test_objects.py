"""What people pass to `hkdist.solve` from other libraries."""

import itertools
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import torch
from oracles import FIGURE_2, by_dynamic_programming
from scipy.spatial.distance import squareform

import hkdist
from hkdist import Label

NAMES = list("abcde")
COSTS = np.array(FIGURE_2)
TRIPLES = [(u, v, FIGURE_2[u][v]) for u, v in itertools.combinations(range(5), 2)]
CORNERS = {"a": (0, 0), "b": (3, 4), "c": (0, 4), "d": (3, 0)}


def graph_with(key):
    return nx.Graph([(u, v, {key: cost}) for u, v, cost in TRIPLES])


MATRICES = {
    "sparse": scipy.sparse.csr_array(COSTS),
    "sparse triangle": scipy.sparse.triu(COSTS),
    "condensed": squareform(COSTS),
    "tensor": torch.tensor(COSTS, dtype=torch.bfloat16, requires_grad=True),
    "triangle": np.triu(COSTS),
    "triples": TRIPLES,
    "named triples": ((NAMES[u], NAMES[v], cost) for u, v, cost in TRIPLES),
    "pairs": {(u, v): cost for u, v, cost in TRIPLES},
    "neighbours": nx.to_dict_of_dicts(graph_with("weight")),
    "frame with names": pd.DataFrame(COSTS, columns=NAMES).assign(city=NAMES),
    "frame of legs": pd.DataFrame(TRIPLES, columns=["source", "target", "weight"]),
    "graph": graph_with("length"),
}


@pytest.mark.parametrize("form", MATRICES)
def test_every_form_of_a_matrix_gives_its_costs(form):
    assert hkdist.as_instance(MATRICES[form]).costs().tolist() == FIGURE_2


def test_what_a_sparse_matrix_lacks_is_no_free_road():
    assert hkdist.solve(scipy.sparse.csr_array(nx.to_numpy_array(nx.cycle_graph(6)))).length == 6


def test_points_by_name_and_graphs_with_positions():
    bare, ring = nx.Graph(), nx.cycle_graph("abcd")
    for graph in (bare, ring):
        graph.add_nodes_from((name, {"pos": spot}) for name, spot in CORNERS.items())
    rows = [(name, *spot) for name, spot in CORNERS.items()]
    for source in (CORNERS, rows, bare):
        assert hkdist.solve(source, start="a", mandatory=[("a", "c")]).labels[2] == "b"
        assert hkdist.solve(source).length == 14
    assert hkdist.solve(ring).length == 5 + 3 + 5 + 3


def test_another_weight_can_be_named():
    graph = graph_with("minutes")
    nx.set_edge_attributes(graph, 1, "length")
    with pytest.warns(hkdist.ReadingWarning, match="weight="):
        assert hkdist.solve(graph).length == 62
    assert hkdist.solve(graph, weight="length").length == 5


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([[1, 0, 0], [2, 3, 4.5], [3, 0, 4], [4, 3, 0]], "cities' numbers"),
        ([[48.14, 11.58], [52.52, 13.41], [50.94, 6.96]], "look like latitudes"),
        (np.where(COSTS == 40, -1, COSTS), "-1 is taken for a cost"),
        (pd.DataFrame({"height": [1, 2, 9], "width": [4, 1, 2]}), "taken for x and y"),
    ],
)
def test_a_guess_is_a_warning_of_ours(source, message):
    with pytest.warns(hkdist.ReadingWarning, match=message):
        hkdist.solve(source)


def test_a_label_is_never_taken_for_a_position():
    graph = nx.relabel_nodes(graph_with("weight"), {0: 4, 4: 0})
    assert hkdist.solve(graph, start=Label(4)).tour[0] == 0
    assert hkdist.solve(graph, start=4).labels[0] == "0"
    with pytest.raises(hkdist.InputError, match="no city '9'"):
        hkdist.solve(graph, start=Label(9))


def test_revisiting_matches_dynamic_programming_on_shortest_paths(effort):
    for seed in range(30 * effort):
        random = np.random.default_rng(seed)
        graph = nx.gnp_random_graph(8, 0.4, seed, directed=seed % 2 == 0)
        nx.set_edge_attributes(graph, {e: int(random.integers(9)) for e in graph.edges}, "weight")
        optimum = by_dynamic_programming(nx.floyd_warshall_numpy(graph))
        result = hkdist.solve(graph, revisit=True)
        if optimum == math.inf:
            assert result.status == "infeasible", seed
            continue
        assert result.length == optimum == nx.path_weight(graph, result.walk, "weight"), seed
        assert set(result.walk) == set(graph) and result.walk[0] == result.walk[-1], seed


@pytest.mark.parametrize("marks", [iter([-1]), {-1: "no road"}.keys(), np.array([-1])])
def test_marks_for_missing_roads_may_be_any_iterable(marks):
    instance = hkdist.as_instance([[0, -1, 2], [-1, 0, 3], [2, 3, 0]], missing=marks)
    assert instance.costs()[0].tolist() == [0, np.inf, 2]
