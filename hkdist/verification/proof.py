"""Checks a whole proof against the user's instance: its tour, and its bound on all tours."""

import contextlib
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import permutations
from pathlib import Path
from typing import Any

import numpy as np

from hkdist.errors import InputError
from hkdist.instances import limits
from hkdist.instances.fingerprint import fingerprint
from hkdist.instances.instance import Instance
from hkdist.instances.metrics import Floats, Ints
from hkdist.instances.route import Route
from hkdist.verification.edges import BLOCK, FREE, MANDATORY, Edges, States, vertex_type
from hkdist.verification.expectation import Expectation, in_words
from hkdist.verification.graph import Graph, Question
from hkdist.verification.pricing import LARGEST
from hkdist.verification.proof_file import InvalidProof, ProofFile, Record, require
from hkdist.verification.replay import Replay
from hkdist.verification.spots import merged
from hkdist.verification.verdict import (
    Verdict,
    check_question,
    check_tour,
    exact_length,
    question_of,
    route_of,
    show,
)

_MOST_UNITS = 1 << 40  # in a cost; a dearer edge counts as this, which can only lower a bound
_FLOAT_ERROR = Fraction(1, 1 << 11)  # in units, of a subtraction and a division below that size


def _edges(graph: Graph) -> tuple[Edges, Floats, States]:
    """Every edge, with its cost and its state."""
    most, count = graph.size * (graph.size - 1) // 2, 0
    ends = np.empty((2, most), vertex_type(graph.size))
    costs, states = np.empty(most), np.empty(most, np.int8)
    for u in range(graph.size):
        own_costs, own_states = graph.costs(u), np.full(graph.size, FREE, np.int8)
        own_states[list(graph.mandatory[u])] = MANDATORY
        v = u + 1 + np.flatnonzero(own_costs[u + 1 :] < np.inf)
        row = slice(count, count + len(v))
        ends[0, row], ends[1, row], costs[row], states[row] = u, v, own_costs[v], own_states[v]
        count += len(v)
    return Edges(graph.size, *ends[:, :count]), costs[:count], states[:count]


def _in_units(costs: Floats, claim: dict[str, Any], integral: bool) -> Floats | Ints:
    """Each cost is at least offset + unit * units, where float units count _FLOAT_ERROR less."""
    unit, offset = claim["unit"], claim["offset"]
    require(0 < unit < math.inf and abs(offset) < math.inf, "the scale is not finite")
    if integral:
        is_exact = type(unit) is type(offset) is int and max(unit, abs(offset)) < LARGEST
        require(is_exact, "the scale of integer costs is not in integers")
        return (costs.astype(np.int64) - offset) // unit
    require(
        type(unit) is type(offset) is float or max(unit, abs(offset)) < LARGEST,
        "the scale is absurdly large",
    )
    with np.errstate(over="ignore"):
        return np.floor((costs - offset) / unit)


def _weights(costs: Floats, claim: dict[str, Any], integral: bool, one: int) -> Ints:
    """The costs as integers, in which a unit weighs `one`."""
    weights, most = np.empty(len(costs), np.int64), min(_MOST_UNITS, LARGEST // one)
    for first in range(0, len(costs), BLOCK):
        units = _in_units(costs[first : first + BLOCK], claim, integral)
        require(units.min() >= -most, "the scale is too fine for the costs")
        weights[first : first + BLOCK] = np.minimum(units, most).astype(np.int64) * one
    return weights


def _root(
    question: Question, claim: dict[str, Any], bound: Fraction | None, records: Iterator[Record]
) -> Replay | None:
    """Takes the first record. None if it needs no search to see that the bound holds."""
    graph, integral = Graph(question), question.instance.integral
    edges, costs, states = _edges(graph)
    wanted = sum(map(len, graph.mandatory)) // 2
    if not len(costs) or np.count_nonzero(states == MANDATORY) < wanted:
        return None  # a mandatory edge is missing, so there is no tour
    if bound is not None and graph.size * Fraction(costs.min()) >= bound:
        return None
    kind, numbers = next(records, ("", np.zeros(0, np.int64)))
    require(
        kind == "U" and len(numbers) == 1 and 0 <= numbers[0] <= 20, "step 1: no scale is given"
    )
    one = 1 << int(numbers[0])
    weights = _weights(costs, claim, integral, one)

    # The heaviest that a tour below the bound can be.
    target = graph.size * int(weights.max())
    if bound is not None:
        offset, unit = Fraction(claim["offset"]), Fraction(claim["unit"])
        error = 0 if integral else _FLOAT_ERROR
        target = (math.ceil((bound - graph.size * offset) / unit + graph.size * error) - 1) * one
    if graph.size * int(weights.min()) > target:
        return None
    return Replay(edges, weights, states, target)


def _replay(question: Question, proof: ProofFile, bound: Fraction | None) -> None:
    """Fails unless no tour is shorter than `bound`, or without one, unless there is no tour."""
    records = proof.records()
    replay = _root(question, proof.claim, bound, records)
    if replay is None:
        return
    last_steps = {0: 1}
    for step, record in enumerate(records, 2):
        try:
            touched = replay.apply(*record)
        except InvalidProof as fault:
            raise InvalidProof(f"step {step}: {fault}") from None
        last_steps.update((node, step) for node in touched if node in replay.open)
    if replay.open:
        node = min(replay.open, key=last_steps.__getitem__)
        raise InvalidProof(
            f"step {last_steps[node]}: it is the last on node {node}, and does not refute it"
        )


def _enumerate(question: Question, bound: Fraction | None) -> None:
    for tour in permutations(range(question.instance.size)):
        with contextlib.suppress(InputError):  # it breaks a constraint
            length = exact_length(question, list(tour))
            slack = 0 if question.instance.integral else abs(length) / 2**50  # the bound is a float
            require(bound is not None and length >= bound - slack, "a tour is below the bound")


def _check_bound(question: Question, proof: ProofFile, bound: Fraction | None) -> None:
    if "groups" in proof.claim:
        question, share = merged(question, proof.claim["groups"])
        bound = None if bound is None else bound / share
    if question.instance.size <= 3:
        _enumerate(question, bound)
    else:
        _replay(question, proof, bound)


def _conclude(claim: dict[str, Any], verdict: Verdict) -> None:
    length, bound = verdict.length, verdict.bound
    if bound is None:
        verdict.proved.append("there is no tour")
        return
    verdict.proved.append(f"no tour is shorter than {show(bound)}")
    tolerance = verdict.tolerance or 0
    if length is None:
        require(
            claim["status"] not in ("optimal", "infeasible"),
            f"it has no tour and a finite bound, yet is called {claim['status']}",
        )
    elif bound >= length:
        verdict.proved.append("the tour is optimal")
    elif length - bound <= Fraction(tolerance) * max(abs(length), abs(bound)):
        verdict.proved.append(f"the tour is optimal, to the relative tolerance {tolerance:g}")
    else:
        require(claim["status"] != "optimal", "the tour is called optimal, but is above the bound")
        verdict.proved.append(f"the tour is at most {show(length - bound)} above the optimum")


def _check(instance: Instance, proof: ProofFile, expected: Expectation, verdict: Verdict) -> None:
    claim = proof.claim
    limits.check_proof_size(instance.size, instance.directed)
    route = verdict.route = route_of(instance, claim["route"])
    question = question_of(instance, route)
    tolerance = 0 if question.instance.integral else claim["tolerance"]
    require(0 <= tolerance <= 0.5, "the tolerance is out of range")
    verdict.tolerance = float(tolerance)
    check_question(instance, expected, verdict)
    if verdict.wrong:
        return
    if route != Route(start=route.start):
        verdict.proved.append(f"what follows, for this route (cities from 0): {in_words(route)}")
    if claim["tour"] is not None:
        check_tour(question, claim, verdict)
    if verdict.wrong:
        return
    require(isinstance(claim["lower_bound"], int | float | None), "the bound is not a number")
    bound = None if claim["lower_bound"] is None else Fraction(claim["lower_bound"])
    _check_bound(question, proof, bound)
    verdict.bound = bound
    _conclude(claim, verdict)


def by_fingerprint(instances: Iterable[Instance]) -> dict[str, Instance]:
    """The instances as proofs name them. Of equal ones, the first counts."""
    known: dict[str, Instance] = {}
    for instance in instances:
        known.setdefault(fingerprint(instance), instance)
    return known


def check_proof(
    instances: Mapping[str, Instance], path: Path, expected: Callable[[Instance], Expectation]
) -> tuple[Instance, Verdict]:
    """Finds the instance that the proof is for, among those of `by_fingerprint`, and checks it."""
    instance, verdict = next(iter(instances.values())), Verdict()
    try:
        with path.open("rb") as file:
            proof = ProofFile(file)
            name = str(proof.claim["instance"])
            require(name in instances, "it was written for other costs than these")
            instance = instances[name]
            _check(instance, proof, expected(instance), verdict)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    except InvalidProof as fault:
        verdict.wrong.append(f"the proof fails: {fault}")
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        verdict.wrong.append(f"the proof fails: its claim is malformed ({error!r})")
    return instance, verdict
