"""Labelled sets, read in the ways of RL4CO, of ML4CO-Kit and of programs for earlier releases."""

import numpy as np
import pytest

import hkdist

RANDOM = np.random.default_rng(0)
POINTS = RANDOM.random((3, 6, 2))
COSTS = RANDOM.random((3, 5, 5)) * (1 - np.eye(5))


def labelled_arrays(stack, folder):
    hkdist.solve_all(stack, folder / "set.npz")
    return dict(np.load(folder / "set.npz"))


@pytest.mark.parametrize("stack", [POINTS, COSTS], ids=["points", "costs"])
def test_every_array_that_becomes_a_tensor_has_a_row_for_each_instance(stack, tmp_path):
    arrays = labelled_arrays(stack, tmp_path)
    assert len(next(iter(arrays.values()))) == 3
    assert {one.shape[:1] for one in arrays.values() if one.dtype.kind in "biufc"} == {(3,)}
    version = arrays["format_version"]
    assert version == 1 and int(version) == version.item() == 1 and version < 2


@pytest.mark.parametrize(
    ("points", "stored"),
    [(POINTS, "float64"), (POINTS.astype("float32"), "float32"), (POINTS // 0.01, "float64")],
)
def test_points_keep_their_precision(points, stored, tmp_path):
    locs = labelled_arrays(points, tmp_path)["locs"]
    assert locs.dtype == stored and np.array_equal(locs, points)
    assert np.array_equal(hkdist.read(tmp_path / "set.npz", index=2).points, points[2])


def test_costs_are_stored_in_full_and_as_rl4co_wants_them(tmp_path):
    arrays = labelled_arrays(COSTS, tmp_path)
    assert np.array_equal(arrays["costs"], COSTS) and arrays["cost_matrix"].dtype == "float32"
    assert np.array_equal(arrays["cost_matrix"], COSTS.astype("float32"))
    assert np.array_equal(hkdist.read(tmp_path / "set.npz", index=1).matrix, COSTS[1])


@pytest.mark.parametrize(("stack", "stride"), [(POINTS, 1), (COSTS, 2)], ids=["points", "costs"])
@pytest.mark.parametrize(
    "forbidden", [[], [(0, city) for city in range(1, 5)]], ids=["tours", "no tours"]
)
def test_lines_can_be_split_at_single_spaces(stack, stride, forbidden, tmp_path):
    path = tmp_path / "set.txt"
    answers = hkdist.solve_all(stack, path, forbidden=forbidden)
    lines, instances = path.read_text().splitlines(), hkdist.read_all(path)
    for array, answer, line, back in zip(stack, answers, lines, instances, strict=True):
        values, cities = line.strip().split(" output ")
        assert values.split(" ")[::stride] == values.split()
        assert list(map(float, values.split())) == array.ravel().tolist()
        tour = [-1] * len(array) if forbidden else answer.tour
        assert [int(city) - 1 for city in cities.split(" ")] == [*tour, tour[0]]
        assert back.known_tour == (answer.tour and tuple(answer.tour))
        assert np.array_equal(back.costs(), hkdist.as_instance(array).costs())
