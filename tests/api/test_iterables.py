"""Arguments that can be read only once, or that are not lists."""

import json
import sys

import networkx as nx
import numpy as np
import pytest

import hkdist

POINTS = np.random.default_rng(0).random((4, 8, 2))
EDGES = [(0, 5), (2, 7)]
FORMS = {
    "zip": lambda: zip([0, 2], [5, 7], strict=True),
    "nested": lambda: (map(int, edge) for edge in EDGES),
    "list of iterators": lambda: [iter(edge) for edge in EDGES],
    "dict view": lambda: dict(EDGES).items(),
    "graph view": lambda: nx.Graph(EDGES).edges,
    "array": lambda: np.array(EDGES),
}


def tours(solved):
    return [answer.tour for answer in solved]


@pytest.mark.parametrize("key", ["mandatory", "forbidden"])
@pytest.mark.parametrize("form", FORMS)
def test_edges_hold_for_every_instance_and_are_recorded(form, key, tmp_path):
    wanted = [hkdist.solve(points, **{key: EDGES}).tour for points in POINTS]
    assert wanted[1:] != tours(hkdist.solve_all(POINTS[1:]))
    for count in (2, 4):
        given = {key: FORMS[form]()}
        solved = hkdist.solve_all(POINTS[:count], tmp_path / "a.txt", check_proofs=True, **given)
        assert tours(solved) == wanted[:count]
    first = json.loads((tmp_path / "a.txt.jsonl").read_text().splitlines()[0])
    assert first["question"][key] == [[0, 5], [2, 7]]


def test_names_may_come_in_any_iterable():
    instance = hkdist.Instance.from_points(POINTS[0], names=iter("abcdefgh"))
    by_name = hkdist.solve(instance, mandatory={"a": "f", "c": "h"}.items())
    assert by_name.tour == hkdist.solve(instance, mandatory=EDGES).tour
    again = hkdist.solve(instance, initial_tour=dict.fromkeys("abcdefgh").keys())
    assert again.length == pytest.approx(hkdist.solve(instance).length)


def test_reading_options_hold_for_every_file(tmp_path):
    files = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for file in files:
        file.write_text("p,q,r\n0,0,5\n3,0,7\n3,4,1\n0,4,9\n")
    solved = hkdist.solve_all(files, reading={"columns": iter("pq")})
    assert [answer.length for answer in solved] == [14, 14]


def test_the_bar_does_not_use_up_a_stream_that_knows_its_length(monkeypatch):
    class Stream(map):
        def __len__(self):
            return len(POINTS)

    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert len(hkdist.solve_all(Stream(np.array, POINTS))) == len(POINTS)


def test_a_journal_that_names_an_array_by_its_repr_resumes(tmp_path):
    hkdist.solve_all(POINTS[:2], tmp_path / "a.txt", mandatory=EDGES)
    journal = tmp_path / "a.txt.jsonl"
    old = json.dumps(repr(np.array(EDGES)))
    journal.write_text(journal.read_text().replace("[[0, 5], [2, 7]]", old))
    with pytest.raises(hkdist.InputError, match="to start over"):
        hkdist.solve_all(POINTS, tmp_path / "a.txt", mandatory=np.array(EDGES[:1]))
    assert len(hkdist.solve_all(POINTS, tmp_path / "a.txt", mandatory=np.array(EDGES))) == 4


def test_graphs_are_read_by_the_given_weight():
    graph = nx.cycle_graph(5)
    nx.set_edge_attributes(graph, 1, "weight")
    nx.set_edge_attributes(graph, 7, "minutes")
    assert [one.length for one in hkdist.solve_all([graph, graph], weight="minutes")] == [35, 35]
