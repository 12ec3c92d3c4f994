"""The generated families with windows and precedences."""

from itertools import pairwise

import numpy as np
import pytest

from hkdist import InputError
from hkdist.datasets import scheduled
from hkdist.datasets.splits import DataConfig, Dataset, check_plain
from hkdist.instances.fingerprint import fingerprint


def plant(name, seed=0):
    return scheduled.family_of(name)(np.random.default_rng(seed))


def is_feasible(instance, tour):
    place = {stop: index for index, stop in enumerate(tour)}
    if tour[0] != 0 or sorted(tour) != list(range(instance.size)):
        return False
    if instance.windows is not None:
        costs, time = instance.costs(), 0
        service = np.zeros(instance.size) if instance.service is None else instance.service
        for tail, head in pairwise([*tour, 0]):
            time = max(time + service[tail] + costs[tail, head], instance.windows[head, 0])
            if time > instance.windows[head, 1] + 1e-9:
                return False
    return all(place[first] < place[later] for first, later in instance.before)


NAMES = [f"{family}{size}" for family in scheduled.FAMILIES for size in (5, 40)]


@pytest.mark.parametrize("name", [*NAMES, "dumas30w1", "solomon30w1", "crane30w1", "sop30d100"])
def test_every_instance_is_feasible_and_keeps_its_tour_secret(name):
    for seed in range(8):
        instance, tour = plant(name, seed)
        assert is_feasible(instance, tour.tolist())
        assert instance.known_tour is None


@pytest.mark.parametrize("family", scheduled.FAMILIES)
def test_the_constraints_bind_and_follow_from_the_seed(family):
    instance, tour = plant(f"{family}60")
    assert not is_feasible(instance, [0, *tour[:0:-1].tolist()])
    again, other = (fingerprint(plant(f"{family}60", seed).instance) for seed in (0, 1))
    assert fingerprint(instance) == again != other


@pytest.mark.parametrize("width", [20, 100, 120, 200])
def test_dumas_windows_have_the_mean_width_of_their_name(width):
    earliest, latest = plant(f"dumas300w{width}").instance.windows[1:].T
    assert (latest - earliest)[earliest > 0].mean() == pytest.approx(width, rel=0.1)


def test_the_families_are_what_their_names_say():
    assert np.isfinite(plant("deadlines40").instance.windows[:, 1]).sum() == 10
    assert np.isfinite(plant("deliveries40").instance.windows[:, 1]).sum() == 39
    assert plant("pairs5").instance.before == ((1, 2), (3, 4), (5, 6), (7, 8), (9, 10))
    assert len(plant("sop101d20").instance.before) == pytest.approx(0.2 * 4950, rel=0.1)
    crane = plant("crane50").instance
    assert crane.directed and len(np.unique(crane.costs())) < 30
    solomon = plant("solomon30").instance
    assert solomon.service.tolist() == [0] + 30 * [10]
    assert not solomon.integral and np.array_equal(solomon.costs(), solomon.costs().round(4))


def test_they_are_sets_like_any_other_but_plain_runs_refuse_them():
    config = DataConfig(sets=["random10", "dumas10w40", "pairs5"], test=2)
    assert [source.load().size for source in Dataset(config).split("test")] == [10] * 2 + [11] * 4
    assert Dataset(config).fresh(2).load().before
    with pytest.raises(InputError, match="dumas10w40-test-0 has time windows"):
        Dataset(config, check_plain).split("test")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("dumas4", "the size of dumas4"),
        ("dumas20w0", "the width of dumas20w0"),
        ("sop20d101", "the density of sop20d101"),
        ("pairs10w5", "pairs takes nothing"),
        ("sop20w5", "sop takes a density"),
        ("duma20", "'duma20' is not hard, .*dumas<N>"),
    ],
)
def test_a_wrong_name_is_explained(name, message):
    with pytest.raises(InputError, match=message):
        DataConfig(sets=[name])
