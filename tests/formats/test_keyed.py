"""Constraints under keys: VROOM, OR-Tools' dicts, Amazon's routes, arrays and graphs."""

import io
import json
import math

import networkx as nx
import numpy as np
import pytest
from schedule_oracles import INF, Case, around_a_tour, by_enumeration

import hkdist
from hkdist import InputError, ReadingWarning

pytestmark = pytest.mark.filterwarnings("error::hkdist.ReadingWarning")
CASE = around_a_tour(3, 6, 60)
TIMES = CASE.costs
WINDOWS = [[0, 900], *map(list, CASE.windows[1:])]
SERVICE = [0, 1, 2, 0, 1, 1]
POINTS = [[0.5, 1.0], [9.0, 2.0], [4.0, 7.5], [1.0, 8.0], [7.0, 7.0], [3.0, 3.0]]
PLACES = [[0.6 + x / 100, 52 + y / 100] for x, y in POINTS]


@pytest.fixture(params=["file", "object"])
def load(request, read):
    def from_file(value, **options):
        return read(json.dumps(value), **options)

    return from_file if request.param == "file" else hkdist.as_instance


def npz(**arrays):
    contents = io.BytesIO()
    np.savez(contents, **arrays)
    return contents.getvalue()


def best(**case):
    return by_enumeration(Case(**case))[0][0]


def request(**vehicle):
    jobs = [
        {"id": i, "location_index": i, "service": SERVICE[i], "time_windows": [WINDOWS[i]]}
        for i in range(1, 6)
    ]
    return {
        "vehicles": [{"id": 1, **vehicle}],
        "jobs": jobs,
        "matrices": {"car": {"durations": TIMES}},
    }


def test_a_vroom_request_with_a_matrix(load):
    given = request(start_index=0, end_index=0, time_window=WINDOWS[0])
    optimum = best(costs=TIMES, windows=WINDOWS, service=SERVICE)
    assert hkdist.solve(load(given)).length == optimum > best(costs=TIMES)
    assert hkdist.solve(load(given, constraints=False)).length == best(costs=TIMES)
    costs = np.random.default_rng(1).integers(1, 50, (6, 6)).tolist()
    given["matrices"]["car"]["costs"] = costs
    optimum = best(costs=costs, times=TIMES, windows=WINDOWS, service=SERVICE)
    assert hkdist.solve(load(given)).length == optimum


def test_a_vroom_vehicle_may_lack_an_end_or_a_start(load):
    instance = load(request(start_index=0, time_window=[0, 900]))
    optimum = best(costs=TIMES, windows=WINDOWS, service=SERVICE, closed=False, start=0)
    assert hkdist.solve(instance).length == optimum
    given = request(end_index=0, time_window=[3, 900])
    given["jobs"][0]["time_windows"] = []
    instance = load(given)
    assert (instance.start, instance.end, instance.closed) == (None, 5, False)
    assert instance.windows[0].tolist() == [3, INF]


def test_vroom_shipments_and_windows_without_travel_times(load):
    ends = [{"id": i, "location": place} for i, place in enumerate(PLACES)]
    given = {
        "vehicles": [{"id": 1, "start": PLACES[0], "end": PLACES[5]}],
        "shipments": [{"pickup": ends[i], "delivery": ends[i + 1]} for i in (1, 3)],
    }
    instance = load(given)
    assert instance.names == ("start", "pickup 1", "delivery 2", "pickup 3", "delivery 4", "end")
    assert (instance.before, instance.start, instance.end) == (((1, 2), (3, 4)), 0, 5)
    assert instance.points[:, ::-1].tolist() == PLACES
    ends[1]["time_windows"] = [[600, 1200]]
    with pytest.warns(ReadingWarning, match="no travel time.*--speed"):
        assert load(given).windows is None
    assert load(given, speed=30).windows[1].tolist() == [10, 20]


@pytest.mark.parametrize(
    ("part", "key", "value", "words"),
    [
        ("jobs", "delivery", [3], "loads in the key delivery"),
        ("jobs", "skills", [1], "skills"),
        ("jobs", "setup", 60, "setup"),
        ("jobs", "time_windows", [[0, 500], [600, 700]], "second window"),
        ("vehicles", "breaks", [{"id": 1}], "breaks"),
        ("vehicles", "max_travel_time", 100, "max_travel_time"),
    ],
)
def test_the_rest_of_a_vroom_request_is_named(part, key, value, words, load):
    given = request(start_index=0, end_index=0)
    given[part][0][key] = value
    with pytest.warns(ReadingWarning, match=words):
        load(given)


def test_a_bad_value_in_a_vroom_request_names_its_job(load):
    given = request(start_index=0.0, end_index=0)
    given["jobs"][2]["time_windows"] = [[5, None]]
    with pytest.raises(InputError, match="job 3: a window must be two numbers"):
        load(given)


def test_a_dict_as_in_the_examples_of_or_tools(load):
    data = {"time_matrix": TIMES, "time_windows": WINDOWS, "num_vehicles": 1, "depot": 0}
    optimum = best(costs=TIMES, windows=WINDOWS)
    assert hkdist.solve(load(data)).length == optimum
    reordered = dict(reversed(data.items())) | {"service_time": 2, "pickups_deliveries": [[4, 2]]}
    instance = load(reordered)
    assert (instance.service.tolist(), instance.before) == ([0, 2, 2, 2, 2, 2], ((4, 2),))
    metres = (np.array(TIMES) * 7).tolist()
    assert hkdist.solve(load({"distance_matrix": metres} | data)).length == 7 * optimum
    path = load({"distance_matrix": metres, "starts": [2], "ends": [4]})
    assert hkdist.solve(path).length == best(costs=metres, closed=False, start=2, end=4)
    with pytest.warns(ReadingWarning, match="time_windows.*no travel time"):
        assert load({"distance_matrix": metres, "time_windows": WINDOWS}).windows is None
    with pytest.raises(InputError, match="pickups_deliveries"):
        load(data | {"pickups_deliveries": [[1, 6]]})


def test_such_a_dict_may_hold_arrays_and_tuples():
    data = {"time_matrix": np.array(TIMES), "time_windows": tuple(map(tuple, WINDOWS))}
    assert hkdist.solve(data).length == best(costs=TIMES, windows=WINDOWS)


HOLDERS = [
    {"time_matrix": TIMES},
    {"locs": POINTS},
    {"x": [x for x, _ in POINTS], "y": [y for _, y in POINTS]},
    {"locations": dict(zip("012345", POINTS, strict=True))},
    {"columns": ["x", "y"], "data": POINTS},
    {"stops": [{"x": x, "y": y} for x, y in POINTS]},
]


@pytest.mark.parametrize("holder", HOLDERS)
@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"demands": [0, 1, 1, 2, 1, 1]}, "loads in .*demands"),
        ({"vehicle_capacities": [5]}, "loads in .*vehicle_capacities"),
        ({"num_vehicles": 3}, "3 vehicles"),
        ({"vehicles": [{"id": 1}, {"id": 2}]}, "2 vehicles"),
        ({"vehicle": {"max_distance": 80}}, "vehicle max_distance"),
        ({"depots": [0, 3]}, "2 depots"),
        ({"breaks": [[100, 130]]}, "breaks"),
        ({"constraints": {"skills": ["crane"]}}, "skills"),
        ({"time_windows": [[[0, 300], [400, 500]]] * 6}, "second window"),
        ({"time_windows": WINDOWS[:4]}, "time_windows"),
    ],
)
def test_a_key_that_is_not_obeyed_is_named(holder, keys, words, load):
    with pytest.warns(ReadingWarning, match=words):
        assert load(holder | keys).size == 6


@pytest.mark.parametrize("holder", HOLDERS)
def test_windows_in_any_layout_beside_any_stops(holder, load):
    opens, closes = zip(*WINDOWS, strict=True)
    for keys in (
        {"time_windows": WINDOWS},
        {"tw_start": opens, "tw_end": closes},
        {"time_windows": [{"end": b, "start": a} for a, b in WINDOWS]},
        {"windows": {str(stop): own for stop, own in enumerate(WINDOWS)}},
    ):
        assert load(holder | keys).windows.tolist() == WINDOWS, keys


def test_a_depot_apart_from_the_stops_is_visited(load):
    stops = [{"name": f"s{i}", "lon": x, "lat": y} for i, (x, y) in enumerate(PLACES)]
    instance = load({"stops": stops[1:], "depot": {"lon": PLACES[0][0], "lat": PLACES[0][1]}})
    assert (instance.size, instance.label(instance.start)) == (6, "depot")
    assert load({"stops": stops, "depot": "s4"}).start == 4
    with pytest.warns(ReadingWarning, match="the key end"):
        load({"stops": stops[2:], "start": stops[0], "end": stops[1]})


def test_routes_with_stops_keyed_by_name(load, tmp_path):
    stops = {
        name: {
            "lat": y,
            "lng": x,
            "type": "Station" if name == "D" else "Dropoff",
            "zone_id": "A-1",
        }
        for name, (x, y) in zip("ABCDEF", PLACES, strict=True)
    }
    route = {"station_code": "X1", "departure_time_utc": "15:00:00", "stops": stops}
    for given in (route, {"RouteID_1": route}):
        instance = load(given)
        assert (instance.names, instance.start) == (tuple("ABCDEF"), 3)
    times = {
        u: dict(zip("ABCDEF", row, strict=True)) for u, row in zip("ABCDEF", TIMES, strict=True)
    }
    assert load(route, costs={"RouteID_1": times}).matrix.tolist() == TIMES
    with pytest.warns(ReadingWarning, match="executor_capacity_cm3"):
        load(route | {"executor_capacity_cm3": 3e6})
    (tmp_path / "routes.json").write_text(json.dumps({"a": route, "b": route}))
    assert [len(one) for one in hkdist.read_all(tmp_path / "routes.json")] == [6, 6]


def test_the_arrays_of_neural_solvers(read):
    import torch

    locs = np.random.default_rng(0).random((3, 6, 2)).astype(np.float32)
    windows = (np.array([WINDOWS] * 3) * [[[0.05]], [[0.06]], [[0.07]]]).astype(np.float32)
    arrays = {"locs": locs[:, 1:], "depot": locs[:, 0], "time_windows": windows}
    arrays["durations"] = np.full((3, 5), 0.01)
    tensors = {key: torch.tensor(own) for key, own in arrays.items()}
    answers = list(hkdist.solve_all(tensors, threads=1))
    for index in range(3):
        row = {key: own[index] for key, own in arrays.items()}
        for instance in (
            read(npz(**arrays), index=index),
            read(npz(**row)),
            hkdist.as_instance(row),
        ):
            assert np.array_equal(instance.points, locs[index])
            assert np.array_equal(instance.windows, windows[index])
            assert instance.service.tolist() == [0, *[0.01] * 5]
        assert answers[index].length == hkdist.solve(instance).length is not None
    with pytest.raises(InputError, match="3 instances"):
        hkdist.as_instance(tensors)
    with pytest.warns(ReadingWarning, match="demand|capacity") as caught:
        read(npz(locs=locs, demand=np.ones((3, 5)), capacity=np.array(30)), index=2)
    assert "demand and capacity" in str(caught[0].message)


def test_the_attributes_of_a_graph():
    graph = nx.from_numpy_array(np.array(TIMES) * 3, edge_attr="cost")
    nx.set_node_attributes(graph, dict(enumerate(map(tuple, WINDOWS))), "time_window")
    for u, v, data in graph.edges(data=True):
        data["travel_time"] = TIMES[u][v]
    assert hkdist.solve(graph, weight="cost").length == 3 * best(costs=TIMES, windows=WINDOWS)
    graph.graph["depot"] = 2
    assert hkdist.as_instance(graph, weight="cost").start == 2
    graph.nodes[1]["demand"], graph.edges[0, 1]["restriction"] = 4, "no lorries"
    with pytest.warns(ReadingWarning) as caught:
        hkdist.as_instance(graph, weight="cost")
    assert all(any(key in str(one.message) for one in caught) for key in ("demand", "restriction"))


def test_a_graph_in_json_gives_its_nodes_their_windows_by_name(load):
    nodes = [{"id": name, "time_window": [i, 50]} for i, name in enumerate("abc")]
    links = [{"source": u, "target": v, "weight": 2} for u, v in ("cb", "ba", "ac")]
    instance = load({"directed": False, "graph": {}, "nodes": nodes, "links": links})
    assert dict(zip(instance.names, instance.windows[:, 0], strict=True)) == {
        "a": 0,
        "b": 1,
        "c": 2,
    }


def test_keywords_of_tsplib_and_members_of_geojson(read):
    head = "NAME: a\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nMAX_DURATION: 5\n"
    with pytest.warns(ReadingWarning, match="MAX_DURATION"):
        read(head + "NODE_COORD_SECTION\n1 0 0\n2 3 4\n")
    points = {"type": "MultiPoint", "coordinates": PLACES}
    with pytest.warns(ReadingWarning, match="4 vehicles"):
        assert math.isfinite(hkdist.solve(points | {"vehicles": 4}).length)
