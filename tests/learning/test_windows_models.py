"""The ng-tour as a relaxation, the network for it, and models in a solve under windows."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
import torch
from oracles import uniform
from schedule_oracles import by_enumeration, seeded_case

import hkdist
from hkdist import InputError, SolverOptions, SolverWarning
from hkdist.datasets.splits import Generated
from hkdist.learning import networks
from hkdist.learning.gap_closed import ReferenceBounds, model_bound
from hkdist.learning.loss import Batch
from hkdist.learning.model import Architecture, Model
from hkdist.learning.ng_relaxation import EDGE_FEATURES, NG_TOUR
from hkdist.solver.windows.ng_tours import NgTours

SHIPPED = hkdist.load_model("pretrained-windows")


def generated(name, index=0):
    return Generated(name, "test", index, 100, 99).load()


def routed(case):
    instance = case.instance().constrained(case.mandatory, case.forbidden)
    return instance.routed(start=case.start, end=case.end, closed=case.closed)


def test_the_bound_is_valid_at_any_multipliers(effort):
    tight = 0
    for seed in range(150 * effort):
        case = replace(seeded_case(seed), objective="cost")
        instance, tours = routed(case), by_enumeration(case)
        if not (instance.is_scheduled and tours and case.size > 1):
            continue
        best = tours[0][0] / case.cost_divisor
        draw = np.random.default_rng(seed)
        wild = [draw.normal(size=case.size) * scale for scale in (1, 30, 1e12, 1e150)]
        bounds = [NG_TOUR.bound(instance, own) for own in (None, SHIPPED.predict(instance), *wild)]
        bounds += [NgTours(instance).floor, NG_TOUR.best_bound(instance)]
        assert max(bounds) <= best + 1e-12 * abs(best), seed
        tight += bounds[-1] == pytest.approx(best)
    assert tight > 50


@pytest.mark.parametrize("name", ["dumas30w160", "sop25", "crane30"])
def test_steps_along_the_gradient_raise_the_bound(name):
    tours = NgTours(generated(name))
    multipliers = tours.first_multipliers()
    plain, best = (tours.evaluate(own)[0] for own in (multipliers, tours.best_multipliers()))
    for _ in range(15):
        bound, slopes = tours.evaluate(multipliers)
        multipliers = multipliers + 0.1 * tours.unit * slopes
    assert bound - plain > (best - plain) / 3 > 0


def test_the_core_and_pytorch_agree_in_every_round():
    architecture = Architecture(name="windows", width=12, layers=2, trees=4)
    network = networks.build_network(architecture)
    noise = np.random.default_rng(0).normal(0, 0.1, len(networks.flatten(network)))
    networks.assign(network, networks.flatten(network) + noise)
    model = networks.export(network, architecture)
    instances = [generated(name) for name in ("dumas25w100", "sop12", "solomon9", "crane20")]
    instances[1] = instances[1].routed(closed=False)
    instances[2] = instances[2].unscheduled().scheduled(service=3).routed(start=4)
    batch, seen = Batch(instances, NG_TOUR), []

    def recorded(multipliers):
        seen.append(Batch.bounds(batch, multipliers))
        return seen[-1]

    batch.bounds = recorded
    with torch.no_grad():
        rounds = [multipliers.numpy() for multipliers, _ in network(batch)]
    first = 0
    for tours in batch.graphs:
        own = slice(first, first := first + tours.instance.size)
        stops = tours.day.stops_of_cities[0]
        # Both forms are shown the same walks, which a last digit could otherwise change.
        excesses = np.zeros((len(seen), len(tours.graph["start"])))
        excesses[:, stops] = [-slopes[own].numpy() for _, slopes in seen]
        for count, expected in enumerate(rounds, 1):
            shown = iter(excesses)
            native = model.looking_at(count).native(None)
            prices = native.propose(tours.day.native(), lambda _, shown=shown: next(shown))
            found = tours.day.by_city(prices) * tours.day.ticks.unit
            assert found == pytest.approx(expected[own], abs=2e-3 * tours.unit)
        assert np.abs(rounds[-1][own] - rounds[0][own]).max() > 0.05 * tours.unit


@pytest.mark.parametrize("name", ["dumas30w100", "crane30", "pairs10"])
def test_the_network_ignores_units_a_constant_and_the_order_of_the_stops(name):
    instance, model = generated(name), SHIPPED.looking_at(1)
    order = np.array([0, *1 + np.random.default_rng(0).permutation(instance.size - 1)])
    costs = instance.costs()[np.ix_(order, order)]
    other = hkdist.Instance.from_matrix(costs / 8 + 1000)
    if instance.windows is not None:
        service = None if instance.service is None else 60 * instance.service[order]
        windows = 60 * instance.windows[order] + 480
        other = other.scheduled(windows=windows, service=service, times=60 * costs)
    other = other.scheduled(before=np.argsort(order)[np.array(instance.before, int)].tolist())
    change = (8 * model.predict(other) - model.predict(instance)[order])[1:]
    assert np.ptp(change) < 0.01 * NgTours(instance).unit


def test_the_shipped_network_closes_most_of_the_gap_and_gains_by_its_rounds():
    names = ("dumas30w140", "solomon25", "crane30", "deadlines20", "pairs8", "sop20")
    gains = np.zeros(3)
    for instance in (generated(name, index) for name in names for index in range(2)):
        bounds = [model_bound(own, instance) for own in (SHIPPED.looking_at(1), SHIPPED)]
        bounds.append(NG_TOUR.best_bound(instance))
        gains += np.subtract(bounds, NG_TOUR.bound(instance)) / NG_TOUR.span(instance, 0)
    assert 0.6 * gains[2] < gains[0] < gains[1]
    assert gains[1] > 0.8 * gains[2]


def test_a_trifling_gap_gives_no_wild_share():
    narrow = ReferenceBounds(plain=100, best=100.001, least_gap=1)
    assert narrow.gap_closed(99.901) == pytest.approx(0.9)
    assert ReferenceBounds(plain=100, best=110, least_gap=1).gap_closed(104) == pytest.approx(0.4)
    instance = generated("neural_hard20")
    reference = ReferenceBounds.of(instance, NG_TOUR)
    assert reference.least_gap == pytest.approx(0.2 * NgTours(instance).unit)


def test_the_model_is_the_default_for_the_cost_alone():
    instance = generated("dumas45w140")
    default, named, none = (
        hkdist.solve(instance, model=own) for own in (None, "pretrained-windows", "none")
    )
    assert default.stats.model_calls == named.stats.model_calls > none.stats.model_calls == 0
    assert (default.status, default.length) == (none.status, none.length)
    small = generated("dumas20w60")
    assert hkdist.solve(small, objective="makespan").stats.model_calls == 0
    with pytest.warns(SolverWarning, match="no effect on the makespan"):
        hkdist.solve(small, objective="makespan", model=SHIPPED)


def test_a_callable_sees_the_route_and_only_its_poor_multipliers_are_declined():
    instance, asked = generated("dumas45w140"), []
    best = NgTours(instance.routed(closed=False, start=0)).best_multipliers()
    for multipliers, rejections in ((best + 10**12, 0), (-3 * best, 1)):
        stats = hkdist.solve(
            instance,
            model=lambda own, given=multipliers: asked.append(own) or given,
            closed=False,
            start=0,
        ).stats
        assert (stats.model_calls, stats.model_rejections) == (1, rejections)
    assert [(own.closed, own.start) for own in asked] == [(False, 0)] * 2


def broken(value):
    weights = {name: np.full_like(own, value) for name, own in SHIPPED.weights.items()}
    return Model(SHIPPED.architecture, weights)


@pytest.mark.parametrize("guard", [True, False])
def test_no_output_makes_a_bound_invalid(guard):
    instance = generated("dumas45w140")
    optimum = hkdist.solve(instance, model="none").length
    signs = np.array(random.Random(0).choices([-1, 0, 1], k=instance.size))
    outputs = [np.full(instance.size, math.nan), np.where(signs, math.inf, 0)]
    outputs += [signs * scale for scale in (1e3, 1e9, 1e17, 1e300)]
    models = [lambda _, own=own: own for own in outputs] + [broken(math.nan), broken(1e30)]
    for model in models:
        options = SolverOptions(guard_model=guard, node_limit=None if guard else 4)
        result = hkdist.solve(instance, model=model, solver=options)
        assert result.stats.model_calls > 0
        assert max(now.lower_bound for now in result.stats.trace) <= optimum
        if guard:
            assert (result.status, result.length) == ("optimal", optimum)
            assert result.stats.model_rejections > 0


def test_a_faulty_callable_is_reported():
    instance = generated("dumas45w140")
    with pytest.raises(InputError, match="returned 3 multipliers for 46 cities"):
        hkdist.solve(instance, model=lambda _: [1, 2, 3])
    with pytest.raises(ZeroDivisionError):
        hkdist.solve(instance, model=lambda _: 1 / 0)


def test_a_model_of_the_other_relaxation_is_refused():
    scheduled = generated("dumas10w60")
    with pytest.raises(InputError, match="multipliers of 1-trees.*pretrained-windows"):
        hkdist.solve(scheduled, model="pretrained")
    with pytest.raises(InputError, match="for time windows and precedences, and .* has none"):
        hkdist.solve(uniform(10), model="pretrained-windows")
    with pytest.raises(InputError, match="has no time windows or precedences"):
        SHIPPED.predict(uniform(10))
    with pytest.raises(InputError, match="two models for time windows"):
        hkdist.solve(scheduled, model=[SHIPPED, np.zeros_like])


def test_an_instance_without_a_tour_is_named_in_training_and_gets_multipliers():
    hopeless = replace(uniform(6).scheduled(windows=[(0, 1e-9)] * 6), name="hopeless")
    with pytest.raises(InputError, match="hopeless has no tour"):
        Batch([generated("dumas10w60"), hopeless], NG_TOUR)
    assert SHIPPED.predict(hopeless).tolist() == [0] * 6


def test_a_graph_for_dgl_links_each_stop_to_arcs_that_it_can_take():
    instance = generated("pairs6")
    _, edges, _ = NG_TOUR.features(instance, 0)
    onward, backward = edges[..., 0] > 0, edges[..., EDGE_FEATURES // 2] > 0
    pickups, deliveries = np.transpose(instance.before)
    assert onward[pickups, deliveries].any() and backward[deliveries, pickups].any()
    assert not onward[deliveries, pickups].any() and not backward[pickups, deliveries].any()
    assert not onward[0, deliveries].any() and not backward[0, pickups].any()
    near = NG_TOUR.near(instance, 2)
    assert near.diagonal().all() and 3 <= near.sum(axis=1).min() <= near.sum(axis=1).max() <= 5
