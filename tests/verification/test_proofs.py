import math
import tracemalloc
from dataclasses import replace
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from editable_proof import Editable
from oracles import by_dynamic_programming, seeded_costs, uniform

import hkdist
from benchmarks.generators import varied
from hkdist import Instance, SolverOptions
from hkdist.cli import main
from hkdist.verification.cuts import DominoCut, PackingCut, PathCut
from hkdist.verification.edges import FORBIDDEN, FREE, MANDATORY, Edges, vertex_type
from hkdist.verification.pricing import Pricing
from hkdist.verification.trees import OneTree

TEETH = [3, 2, 0, 1, 2, 2, 3, 2, 4, 5]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.proof"


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """A proof with branches and both kinds of cut."""
    instance = Instance.from_matrix(uniform(150, seed=1).costs())
    path = tmp_path_factory.mktemp("proof") / "a.proof"
    constants = varied.EAGER | {"search_work": 1e4}
    hkdist.solve(instance, solver=SolverOptions(combs=False, constants=constants), proof=path)
    editable = Editable(instance, path)
    assert all(map(editable.of_kind, "DPBS")) and editable.faults() == ""
    return instance, path.read_bytes()


@pytest.fixture
def proof(written, path):
    path.write_bytes(written[1])
    return Editable(written[0], path)


def test_proofs_of_varied_questions_hold(path, effort):
    statuses = set()
    for seed in range(300 * effort):
        instance, arguments = varied.question(seed)
        result = hkdist.solve(instance, proof=path, **arguments)
        stated = {key: value for key, value in arguments.items() if key != "seed"}
        verdict = hkdist.verify_proof(instance, path, **stated)
        assert verdict.route == result.route, seed
        assert (verdict.wrong, verdict.not_proved) == ([], []), seed
        assert result.lower_bound == (math.inf if verdict.bound is None else verdict.bound), seed
        assert result.status != "optimal" or "the tour is optimal" in verdict.proved[-1], seed
        statuses.add(result.status)
    assert statuses >= {"optimal", "infeasible", "node_limit"}


def test_no_proof_can_be_made_to_claim_more_than_the_optimum(path, effort):
    for seed in range(60 * effort):
        costs = seeded_costs(seed, 5 + seed % 6, symmetric=seed % 3 > 0)
        optimum = by_dynamic_programming(costs)
        if optimum == math.inf:
            continue
        instance = Instance.from_matrix(costs)
        hkdist.solve(instance, solver=SolverOptions(local_search=False), proof=path)
        assert hkdist.verify_proof(instance, path).bound == optimum
        forged = Editable(instance, path)
        for bound in (optimum + 1, None):
            forged.claim |= {"tour": None, "status": "time_limit", "lower_bound": bound}
            assert forged.faults(), seed


@pytest.mark.parametrize(
    "arguments", [{"solver": "paper"}, {"model": "pretrained"}, {"threads": 3}]
)
def test_other_solvers_write_proofs(path, arguments):
    instance = uniform(30)
    hkdist.solve(instance, proof=path, **arguments)
    assert hkdist.verify_proof(instance, path).proved[-1] == "the tour is optimal"


@pytest.mark.parametrize("limit", [0, 0.01, 0.3])
def test_a_time_limit_leaves_a_proof_of_the_bound(path, limit):
    instance = uniform(900)
    result = hkdist.solve(instance, time_limit=limit, proof=path)
    verdict = hkdist.verify_proof(instance, path)
    assert (verdict.wrong, verdict.bound) == ([], result.lower_bound)


def test_an_interrupt_leaves_a_proof_and_an_error_leaves_no_file(path):
    def raising(error):
        def on_progress(now):
            if now.lower_bound < now.length and not raised:
                raised.append(error)
                raise error

        raised = []
        return on_progress

    instance = uniform(900)
    with pytest.raises(ZeroDivisionError):
        hkdist.solve(instance, proof=path, on_progress=raising(ZeroDivisionError))
    assert list(path.parent.iterdir()) == []
    result = hkdist.solve(instance, proof=path, on_progress=raising(KeyboardInterrupt))
    assert result.status == "interrupted"
    assert hkdist.verify_proof(instance, path).bound == result.lower_bound


def test_an_upper_bound_that_no_tour_meets_is_proved(path):
    instance = uniform(40)
    optimum = hkdist.solve(instance).length
    hkdist.solve(instance, upper_bound=optimum - 5, proof=path)
    assert optimum - 5 < hkdist.verify_proof(instance, path).bound <= optimum


def test_a_changed_cost_fails(proof):
    costs = proof.instance.costs().copy()
    first, *_, across, _, _ = proof.claim["tour"]
    costs[first, across] = costs[across, first] = -10_000
    changed = Instance.from_matrix(costs)
    assert "other costs" in hkdist.verify_proof(changed, proof.path).wrong[0]
    proof.instance = changed
    assert "does not refute" in proof.faults()


def test_a_dropped_branch_fails(proof):
    proof.records = [own for own in proof.records if own[0] != "B" or own[1][0] == 0]
    assert "does not refute" in proof.faults()


def test_a_raised_multiplier_fails_and_its_step_is_named(proof):
    for numbers in proof.of_kind("B"):
        numbers[5] += 5000 << proof.of_kind("U")[0][0]
    assert proof.faults().startswith("the proof fails: step ")


def test_a_longer_tour_fails(proof):
    tour = proof.claim["tour"]
    tour[3], tour[40] = tour[40], tour[3]
    assert "the tour's length is" in proof.faults()
    proof.claim["length"] = proof.instance.tour_length(tour)
    assert "called optimal" in proof.faults()
    proof.claim["lower_bound"] = proof.claim["length"]
    assert "does not refute" in proof.faults()


@pytest.mark.parametrize(
    ("kind", "numbers", "fault"),
    [
        ("D", [1, 0, 1, 1, 1, 2, 1, 3, 1, 4], "even number"),
        ("D", [1, 0, 2, 1, 2, 1, 2], "two disjoint sets"),
        ("D", [1, 0, 0, 1, 2], "two disjoint sets"),
        ("D", [2, 5, 5, 1, 1, 1, 2], "repeats or invents"),
        ("D", [1, -1, 1, 1, 1, 2], "repeats or invents"),
        ("D", [2**60], "middle of a set"),
        ("N", [], "odd number of teeth"),
        ("N", [1, 2, 0, 1, 0, 1], "odd number of teeth"),
        ("N", [4, *TEETH[1:], 2, 6, 7, 0, 1, 2, 1, 4, 1, 6, 1], "odd number of teeth"),
        ("N", [2**60 + 1, *TEETH[1:]], "middle of a set"),
        ("N", [3, 2, 0, 1, 2, 2, 3, 2, 4, 3, 0, 1, 2, 1, 4, 1], "teeth overlap"),
        ("N", TEETH, "pairs of a vertex and a level"),
        ("N", [*TEETH, 0, 1, 2, 1, 4], "pairs of a vertex and a level"),
        ("N", [*TEETH, 0, 1, 2, 1, 4, 1, 4, 1], "repeats or invents"),
        ("N", [*TEETH, 0, 1, 2, 1, 4, 1, 150, 1], "repeats or invents"),
        ("N", [*TEETH, 0, 1, 2, 1, 4, 1, -1, 1], "repeats or invents"),
        ("N", [*TEETH, 0, 1, 2, 1, 4, 1, 6, 0], "bad level"),
        ("N", [*TEETH, 0, 1, 2, 1, 4, 1, 6, -1], "bad level"),
        ("N", [*TEETH, 0, 2**15 + 1, 2, 2**15 + 1, 4, 2**15 + 1], "bad level"),
        ("N", [*TEETH, 0, 2, 2, 2, 4, 1], "does not reach"),
        ("N", [*TEETH, 0, 2, 2, 2, 4, 2, 5, 1], "does not reach"),
        ("N", [3, 0, 2, 2, 3, 2, 4, 5, 2, 1, 4, 1], "does not reach"),
        ("P", [2**40, 0], "too many groups"),
        ("P", [2, 0, 1, 4, 1, 4, 0, 1, 1, 0], "not disjoint"),
        ("P", [2, 0, 1, 4, 1, 5, 0, -1, -1, 0], "bad weight"),
        ("P", [2, 0, 1, 4, 1, 5, 0, 1, 2, 0], "bad weight"),
        ("P", [2, 1, 1, 4, 1, 5, 0, 1, 2, 0], "directed cut"),
        ("B", [0, *[0] * 150, 0, 1], "no cut 0"),
        ("B", [0, *[2**62] * 150], "absurdly large"),
        ("B", [0, 1, 2], "150 multipliers"),
        ("S", [7, 1, 2], "no node 7"),
        ("X", [0], "no known kind"),
    ],
)
def test_a_malformed_record_fails(path, kind, numbers, fault):
    instance = uniform(150)
    hkdist.solve(instance, proof=path)
    proof = Editable(instance, path)
    proof.records.insert(1, [kind, numbers])
    assert "step 2: " in proof.faults() and fault in proof.faults()


def test_prices_that_could_overflow_fail(path):
    instance = uniform(150)
    hkdist.solve(instance, proof=path)
    proof = Editable(instance, path)
    cut = [*TEETH, 0, 2**15, 2, 2**15, 4, 2**15]
    proof.records[1:1] = [["N", cut], ["B", [0, *[0] * 150, 0, 2**48]]]
    assert "step 3: the prices are absurdly large" in proof.faults()


def test_a_negative_price_fails(proof):
    next(numbers for numbers in proof.of_kind("B") if len(numbers) > 151)[-1] *= -1
    assert "price is negative" in proof.faults()


@pytest.mark.parametrize("key", ["route", "tour", "lower_bound", "unit", "offset", "length"])
def test_a_malformed_claim_fails(proof, key):
    for value in ("1e999999999", [[]], math.nan, {"closed": 1}):
        proof.claim[key] = value
        assert proof.faults()


def test_a_file_that_was_cut_short_or_damaged_fails(proof):
    whole = proof.path.read_bytes()
    for size in (3, 15, 40, len(whole) // 2, len(whole) - 1):
        proof.path.write_bytes(whole[:size])
        assert "cut short" in hkdist.verify_proof(proof.instance, proof.path).wrong[0]
    proof.path.write_bytes(whole[:99] + bytes([whole[99] ^ 1]) + whole[100:])
    assert "checksum" in hkdist.verify_proof(proof.instance, proof.path).wrong[0]
    proof.path.write_bytes(whole.replace(b"proof 2", b"proof 3", 1))
    with pytest.raises(hkdist.InputError, match="upgrade"):
        hkdist.verify_proof(proof.instance, proof.path)


@pytest.fixture
def tiny_blocks(monkeypatch):
    """So that small graphs take the ways of large ones."""
    for module in ("edges", "pricing", "proof"):
        monkeypatch.setattr(f"hkdist.verification.{module}.BLOCK", 7)
    monkeypatch.setattr("hkdist.verification.trees._BATCH", 1)
    monkeypatch.setattr("hkdist.verification.pricing._MOST_CACHED_TERMS", 50)


def test_the_size_of_the_blocks_changes_no_verdict(path, tiny_blocks, effort):
    for seed in range(12 * effort):
        instance = Instance.from_matrix(seeded_costs(seed, 16, symmetric=seed % 3 > 0))
        result = hkdist.solve(instance, solver=SolverOptions(constants=varied.EAGER), proof=path)
        forged = Editable(instance, path)
        assert forged.faults() == "", seed
        forged.claim |= {"tour": None, "status": "time_limit", "lower_bound": result.length + 1}
        assert "does not refute" in forged.faults(), seed


def test_checking_takes_few_bytes_for_each_edge(path):
    instance = uniform(1500)
    hkdist.solve(instance, solver=SolverOptions(node_limit=0, local_search=False), proof=path)
    tracemalloc.start()
    try:
        assert hkdist.verify_proof(instance, path).wrong == []
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 50 * math.comb(1500, 2)


@pytest.mark.parametrize("size", [127, 128, 2**15 - 1, 2**15])
def test_the_type_of_the_vertices_holds_them_all(size):
    u, v = np.array([[0, size - 2], [size - 1, size - 1]], vertex_type(size))
    [(numbers, *ends)] = Edges(size, u, v).within(np.array([size - 2, size - 1]))
    assert np.array([numbers, *ends]).tolist() == [[1], [size - 2], [size - 1]]


def test_pricing_by_shares_gives_each_edge_its_coefficients(tiny_blocks, effort):
    def listed(sets):
        return [x for own in sets for x in (len(own), *own)]

    size = 12
    for seed in range(40 * effort):
        random = np.random.default_rng(seed)
        sets = np.array_split(random.permutation(size)[: random.integers(6, size + 1)], 6)
        handle = random.permutation(size)[: random.integers(size + 1)]
        teeth = [np.concatenate(sets[k : k + 2]) for k in (0, 2, 4)]
        levels = dict.fromkeys(handle, 1) | {own[0]: 3 for own in teeth}
        levels = [
            x for pair in levels.items() if all(pair[0] != t[-1] for t in teeth) for x in pair
        ]
        steps = random.integers(0, 5, (3, 3)) * (1 - np.eye(3, dtype=int))
        arrivals = np.array_split(random.permutation(6)[:5], 3)
        cuts = [
            DominoCut(np.array(listed([handle, *sets])), size),
            PathCut(np.array([3, *listed(teeth), *levels]), size),
            PackingCut(np.array([3, 0, *listed(sets[:3]), *(steps + steps.T).flat]), size, False),
            PackingCut(np.array([3, 1, *listed(arrivals), *steps.flat]), size, True),
        ]
        u, v = np.nonzero(np.triu(random.random((size, size)) < 0.7, 1))
        weights, theta = random.integers(99, size=len(u)), random.integers(-9, 9, size)
        prices = random.integers(9, size=4).tolist()
        expected = weights + theta[u] + theta[v]
        for cut, price in zip(cuts, prices, strict=True):
            expected -= price * cut.coefficients(u, v)
        priced, _ = Pricing(Edges(size, u, v), weights, cuts).priced(theta, [0, 1, 2, 3], prices)
        assert priced.tolist() == expected.tolist(), seed


def test_fixed_edges_match_trees_from_networkx(tiny_blocks, effort):
    def lightest(size, edges, taken):
        graph = nx.Graph(
            (u, v, {"w": w, "weight": w - 1e6 * ((u, v) in taken)}) for u, v, w in edges
        )
        if len(graph) < size:
            return math.inf
        spokes = sorted(graph[0].values(), key=lambda data: data["weight"])[:2]
        graph.remove_node(0)
        chosen = [*spokes, *(data for *_, data in nx.minimum_spanning_edges(graph))]
        is_whole = len(chosen) == size and sum(own["weight"] < -1e5 for own in chosen) == len(taken)
        return sum(own["w"] for own in chosen) if is_whole else math.inf

    for seed in range(25 * effort):
        random, size = np.random.default_rng(seed), 4 + seed % 12
        u, v = np.triu_indices(size, 1)
        kept = (v == u + 1) | (v - u == size - 1) | (random.random(len(u)) < 0.3)
        u, v, weights = u[kept], v[kept], random.integers(-9, 30, kept.sum())
        mandatory = (v == u + 1) & (random.random(len(u)) < 0.3)
        edges = list(zip(u.tolist(), v.tolist(), weights.tolist(), strict=True))
        taken = {own[:2] for own, is_fixed in zip(edges, mandatory, strict=True) if is_fixed}
        states = np.where(mandatory, MANDATORY, FREE)
        states[(v > u + 1) & (v - u < size - 1) & (random.random(len(u)) < 0.2)] = FORBIDDEN
        edges = {e: own for e, own in enumerate(edges) if states[e] != FORBIDDEN}
        tree = OneTree(Edges(size, u, v), weights, states)
        least = lightest(size, edges.values(), taken)
        assert weights[tree.edges].sum() == least
        penalties, decided = np.zeros(len(u)), states.copy()
        for e in np.flatnonzero(states == FREE):
            if e in tree.edges:
                others = [own for number, own in edges.items() if number != e]
                penalties[e], decided[e] = lightest(size, others, taken) - least, MANDATORY
            else:
                other = lightest(size, edges.values(), taken | {edges[e][:2]})
                penalties[e], decided[e] = other - least, FORBIDDEN
        for slack in (*range(0, 40, 3), 2**70):
            expected = np.where(penalties > slack, decided, states)
            assert tree.fixed(slack).tolist() == expected.tolist(), seed


def test_cuts_of_any_valid_form_hold_for_every_tour(effort):
    tours = np.array([(0, *rest) for rest in permutations(range(1, 7))])
    for seed in range(100 * effort):
        random, directed = np.random.default_rng(seed), seed % 2
        origins, targets = tours.ravel(), np.roll(tours, -1, axis=1).ravel()
        groups = np.array_split(random.permutation(7)[: random.integers(4, 7)], 4)
        weights = random.integers(0, 5, (4, 4)) * (1 - np.eye(4, dtype=int))
        weights = weights if directed else weights + weights.T
        numbers = [4, directed, *(x for own in groups for x in (len(own), *own)), *weights.flat]
        packing = PackingCut(np.array(numbers), 7 + 7 * directed, bool(directed))
        sides = packing.coefficients(targets, origins + 7 * directed).reshape(-1, 7).sum(axis=1)
        assert sides.min() == packing.right_side, seed

        sets = [random.permutation(7)[:3]]
        for _ in range(3):
            sets += np.array_split(random.permutation(7)[: random.integers(2, 6)], 2)
        comb = DominoCut(np.array([x for own in sets for x in (len(own), *own)]), 7)
        assert (
            comb.coefficients(origins, targets).reshape(-1, 7).sum(axis=1).min() >= comb.right_side
        )


def test_path_cuts_hold_for_every_tour_and_some_are_tight(effort):
    size, tight = 9, set()
    tours = np.array([(0, *rest) for rest in permutations(range(1, size)) if rest[0] < rest[-1]])
    u, v = np.divmod(np.arange(size * size), size)
    edges = tours * size + np.roll(tours, -1, axis=1)
    for seed in range(300 * effort):
        random = np.random.default_rng(seed)
        highest, order = int(random.integers(1, 7)), random.permutation(size)
        tooth_of, levels = random.integers(0, 4, size), random.integers(0, highest + 1, size)
        tooth_of[order[:6]], levels[order[:6]] = [0, 1, 2] * 2, [0] * 3 + [highest] * 3
        teeth = [np.flatnonzero(tooth_of == number) for number in range(3)]
        numbers = [3, *(x for own in teeth for x in (len(own), *own))]
        numbers += [x for vertex in np.flatnonzero(levels) for x in (vertex, levels[vertex])]
        cut = PathCut(np.array(numbers), size)
        least = cut.coefficients(u, v)[edges].sum(axis=1).min()
        assert least >= cut.right_side, seed
        if least == cut.right_side:
            tight.add(len(set(levels)) - 1)
    assert tight >= {1, 2, 3}  # handles


def test_a_path_cut_alone_proves_the_optimum_where_the_costs_are_its_coefficients(path):
    teeth, levels = np.arange(12).reshape(3, 4), np.arange(12) % 4
    numbers = [3, *(x for own in teeth.tolist() for x in (4, *own))]
    numbers += [x for vertex in np.flatnonzero(levels).tolist() for x in (vertex, vertex % 4)]
    same_tooth = np.arange(12)[:, None] // 4 == np.arange(12) // 4
    costs = np.abs(levels[:, None] - levels) - 2 * same_tooth
    instance = Instance.from_matrix(costs)
    assert hkdist.solve(instance, proof=path).length == by_dynamic_programming(costs) == -6
    proof = Editable(instance, path)
    proof.claim |= {"unit": 1, "offset": 0}
    proof.records = [["U", [0]], ["N", numbers], ["B", [0, *[0] * 12, 0, 1]]]
    assert proof.faults() == ""
    proof.records[-1][1][-1] = 0
    assert "does not refute" in proof.faults()


def test_the_commands_write_and_check_a_proof(tmp_path, path, capsys):
    np.save(tmp_path / "a.npy", np.random.default_rng(0).random((60, 2)))
    file = str(tmp_path / "a.npy")
    assert main(["solve", file, "--open", "--proof", str(path)]) == 0
    capsys.readouterr()
    assert main(["verify", file, str(path)]) == 0
    printed = capsys.readouterr().out
    assert "optimal" in printed and "an open path" in printed and "not proved" not in printed
    path.write_bytes(path.read_bytes()[:-20])
    assert main(["verify", file, str(path)]) == 1
    assert "cut short" in capsys.readouterr().out
    assert main(["solve", file, "--proof", file]) == 2


def test_a_whole_set_gets_proofs(tmp_path, capsys, monkeypatch):
    np.save(tmp_path / "set.npy", np.random.default_rng(0).random((3, 20, 2)))
    file, folder = str(tmp_path / "set.npy"), str(tmp_path / "proofs")
    arguments = ["solve-all", file, "--proofs", folder, "--check-proofs", "--out"]
    assert main([*arguments, str(tmp_path / "out.txt")]) == 0
    assert main(["verify", file, folder]) == 0
    assert capsys.readouterr().out.count("the tour is optimal") == 3

    run = hkdist.solver.search.Search.run
    monkeypatch.setattr("hkdist.solver.search.Search.run", lambda own: replace(run(own), length=1))
    with pytest.raises(hkdist.RunError, match="the tour's length"):
        hkdist.solve_all(file, check_proofs=True)


@pytest.mark.parametrize(
    ("cities", "arguments", "cause"),
    [
        (5, {"workers": 2}, "one process"),
        (10_001, {}, "limit of 10,000"),
        (5, {"proof": "/no/such/a"}, "cannot write"),
    ],
)
def test_what_cannot_be_proved_is_refused(path, cities, arguments, cause):
    with pytest.raises(hkdist.InputError, match=cause):
        hkdist.solve(uniform(cities), **({"proof": path} | arguments))
