import json
import math
import os
import pickle
import signal
import subprocess
import sys
from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pytest
from oracles import KINDS, by_dynamic_programming, seeded_costs, seeded_edges

import hkdist
from hkdist import Instance, SolverOptions
from hkdist.datasets.generators import tetrahedron
from hkdist.distributed import splitting
from hkdist.distributed.pool import Pool
from hkdist.distributed.runtime import RayConfig
from hkdist.solver.route import make_route
from hkdist.solver.search import Search

pytestmark = pytest.mark.usefixtures("shared_ray")
# So weak that even small instances are split, and that the actors must find the best tour.
WEAK = SolverOptions(
    local_search=False, blossoms=False, combs=False, dominance=False, edge_forcing=False
)
TNM100_OPTIMUM = 1_398_070


@pytest.fixture
def solve_in_parts(monkeypatch):
    """Splits at every node, on actors that stay up between solves."""
    for name in ("FIRST_SLICE_SECONDS", "SHORT_SLICE_SECONDS", "LONG_SLICE_SECONDS"):
        monkeypatch.setattr(splitting, name, 0)
    pool, uses = Pool(RayConfig(workers=2)), []
    monkeypatch.setattr(splitting, "open_pool", lambda *_: uses.append(1) or nullcontext(pool))
    yield lambda instance, **arguments: hkdist.solve(
        instance, workers=2, **{"solver": WEAK} | arguments
    )
    pool.close()
    assert len(uses) >= 5


def test_split_searches_match_dynamic_programming(solve_in_parts, effort):
    for seed in range(64 * effort):
        costs, (mandatory, forbidden) = seeded_costs(seed, 11), seeded_edges(seed, 11)
        optimum = by_dynamic_programming(costs, mandatory, forbidden)
        instance = Instance.from_matrix(costs)
        result = solve_in_parts(instance, mandatory=mandatory, forbidden=forbidden, solver="paper")
        assert result.status == ("optimal" if optimum < math.inf else "infeasible"), seed
        assert (
            result.lower_bound == optimum == (math.inf if result.length is None else result.length)
        ), seed


def test_a_part_goes_on_from_its_filtered_graph_and_cuts():
    instance = tetrahedron(52)  # whose root ends with cuts of every kind
    first = Search(instance=instance, options=SolverOptions(), slice_seconds=0).explore()
    part = pickle.loads(pickle.dumps(first.parts[0]))
    assert part.node.parcel.cuts > 0 and part.node.parcel.edges < 52 * 51 / 2

    def bound_at_the_start(node):
        options = SolverOptions(node_limit=0)
        search = Search(instance=instance, options=options, decisions=part.decisions, node=node)
        return replace(search, slice_seconds=0).explore().parts[0].bound

    assert bound_at_the_start(part.node) == part.bound > bound_at_the_start(None)


def test_split_searches_match_whole_ones_on_every_kind_of_route(solve_in_parts, effort):
    for seed in range(24 * effort):
        size = 10 if KINDS[seed % 8] in ("ties", "grid") else 28  # ties are slow without cuts
        costs = seeded_costs(seed, size, symmetric=seed % 3 > 0) * (1, math.pi)[seed % 5 < 2]
        instance, route = Instance.from_matrix(costs), {"closed": seed % 2 == 0, "start": 3}
        whole, split = hkdist.solve(instance, **route), solve_in_parts(instance, **route)
        assert (split.status, split.tour[0]) == ("optimal", 3), seed
        assert split.length == pytest.approx(whole.length, rel=1e-7) and split.gap <= 1e-7, seed
        assert all(point.lower_bound <= whole.length for point in split.stats.trace), seed
        limit = whole.length - 1.5 - 1e-5 * abs(whole.length)
        below = solve_in_parts(instance, upper_bound=limit, **route)
        assert limit < below.lower_bound <= whole.length, seed


def test_the_parts_of_a_slice_leave_no_tour_out():
    instance = Instance.from_matrix(tetrahedron(52).costs())
    options = replace(WEAK, node_limit=8)  # which ends the slice, however busy the machine is
    outcome = Search(
        instance=instance, options=options, route=make_route(52, *[None] * 5), slice_seconds=600
    ).explore()
    best = hkdist.solve(instance)
    edges = {frozenset(edge) for edge in zip(best.tour, np.roll(best.tour, 1), strict=True)}
    holders = [
        part
        for part in outcome.parts
        if all(({u, v} in edges) == mandatory for u, v, mandatory in part.decisions)
    ]
    assert len(outcome.parts) > 2
    assert outcome.result.length == best.length or [
        part.bound <= best.length for part in holders
    ] == [True]


@pytest.mark.parametrize("status", ["time_limit", "interrupted"])
def test_a_stop_keeps_the_best_tour_and_a_valid_bound(status):
    def interrupt(now):
        if status == "interrupted" and now.seconds > 2.5 and not sent:
            sent.append(now)
            os.kill(os.getpid(), signal.SIGINT)

    sent = []
    result = hkdist.solve(
        tetrahedron(100),
        workers=2,
        time_limit=3 if status == "time_limit" else None,
        on_progress=interrupt,
    )
    assert result.status == status
    assert result.stats.root_bound <= result.lower_bound < TNM100_OPTIMUM <= result.length


def test_the_command_starts_its_own_ray(tmp_path):
    np.save(tmp_path / "hard.npy", tetrahedron(52).costs())
    program = "import hkdist.cli, hkdist.distributed.splitting as s; "
    program += "s.FIRST_SLICE_SECONDS = 0; hkdist.cli.main()"
    command = [sys.executable, "-c", program, "solve", "hard.npy", "--workers", "2", "--json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (json.loads(done.stdout)["lower_bound"], done.stderr) == (551609, "")
