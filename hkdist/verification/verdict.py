"""What a result's tour and certificate do and do not prove."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any

from hkdist.errors import InputError
from hkdist.instances import checks
from hkdist.instances.instance import Instance
from hkdist.instances.route import Route
from hkdist.instances.shortest_paths import ShortestPaths
from hkdist.settings import check_choice
from hkdist.verification import schedule
from hkdist.verification.bound import InvalidCertificate, certified_bound
from hkdist.verification.expectation import Expectation
from hkdist.verification.graph import Graph, Question

PRINTING_ERROR = 1e-12  # relative: the claimed figures are rounded to floats


@dataclass
class Verdict:
    """The findings about a result, as sentences, and the question and figures that were checked."""

    proved: list[str] = field(default_factory=list)
    not_proved: list[str] = field(default_factory=list)
    wrong: list[str] = field(default_factory=list)
    length: Fraction | None = None
    bound: Fraction | None = None
    route: Route | None = None
    """The route that the findings are about, as in `Result.route`."""
    tolerance: float | None = None
    """The relative gap up to which a tour is called optimal. It is 0 with integer costs."""
    warnings: list[str] = field(default_factory=list)
    """How that question departs from the instance's own, if the caller stated none."""
    objective: str = "cost"
    """What the length and the bound measure."""

    def sections(self) -> list[tuple[str, list[str]]]:
        """The findings under their labels, the worst first."""
        return [("WRONG", self.wrong), ("proved", self.proved), ("not proved", self.not_proved)]


def show(value: Fraction | float) -> str:
    """A whole number in full, and any other to twelve digits."""
    return (
        str(int(value)) if value == int(value) and -1e18 < value < 1e18 else f"{float(value):.12g}"
    )


def exact_length(question: Question, tour: Any) -> Fraction:
    """The tour's length. It raises InputError if the tour does not answer the question."""
    instance = question.instance
    cities = checks.checked_tour(tour, instance.size, "the tour")
    steps = list(pairwise(cities + cities[:1] if question.closed else cities))
    taken = set(steps) if instance.directed else {*steps, *((v, u) for u, v in steps)}
    if question.start not in (None, cities[0]) or question.end not in (None, cities[-1]):
        raise InputError("the tour starts or ends at the wrong city")
    if any((u, v) not in taken for u, v in instance.mandatory.tolist()):
        raise InputError("the tour lacks a mandatory edge")
    costs = instance.cost(*zip(*steps, strict=True)).tolist() if steps else []
    if math.inf in costs or any((u, v) in taken for u, v in instance.forbidden.tolist()):
        raise InputError("the tour takes a forbidden or missing edge")
    if instance.is_scheduled and question.closed and cities[0] != (question.start or 0):
        raise InputError("the tour starts at the wrong city")
    schedule.check_precedences(instance, cities)
    return sum(map(Fraction, costs), Fraction(0))


def _measured(
    question: Question, result: dict[str, Any], verdict: Verdict
) -> tuple[Fraction, Fraction | float]:
    """The objective of the result's tour, and how far its printed value may be off."""
    instance, stated = question.instance, result.get("schedule")
    length = exact_length(question, result["tour"])
    slack = 0 if instance.integral else PRINTING_ERROR * abs(length)
    if instance.before:
        verdict.proved.append("the tour keeps every precedence")
    if not (instance.is_timed or verdict.objective == "makespan"):
        if stated is not None:
            raise InputError("the result has a schedule, but the instance has no times")
        return length, slack
    tour = checks.checked_tour(result["tour"], instance.size, "the tour")
    driven = schedule.drive(instance, tour, question.closed)
    schedule.check_stated(instance, tour, driven, stated)
    verdict.proved.append("the schedule is that of the tour, and no stop is late")
    if verdict.objective == "makespan":
        return driven.finish, driven.blur(driven.finish)
    return length, slack


def check_tour(question: Question, result: dict[str, Any], verdict: Verdict) -> None:
    """Adds to the verdict whether the result's tour is valid, and as long as it says."""
    try:
        length, slack = _measured(question, result, verdict)
    except InputError as error:
        verdict.wrong.append(str(error))
        return
    if not isinstance(result["length"], int | float):  # Fraction would parse text, however long
        raise TypeError("the length is not a number")
    verdict.length = length
    measure = "makespan" if verdict.objective == "makespan" else "length"
    if abs(length - Fraction(result["length"])) > slack:
        verdict.wrong.append(f"the tour's {measure} is {show(length)}, not {result['length']}")
    else:
        verdict.proved.append(f"the tour is valid, and its {measure} is {show(length)}")
    if (
        result["lower_bound"] is None
        or result["lower_bound"] > length + slack
        or result["status"] == "infeasible"
    ):
        verdict.wrong.append("the result's own tour is shorter than its lower bound")


def _check_certificate(question: Question, certificate: dict[str, Any], verdict: Verdict) -> None:
    try:
        bound = certified_bound(Graph(question), certificate)
    except InvalidCertificate as error:
        verdict.wrong.append(f"the certificate is invalid: {error}")
        return
    if bound is None:
        verdict.wrong.append("the certificate states a bound for a graph that has no 1-tree")
        return
    if bound < certificate["bound"] - PRINTING_ERROR * abs(certificate["bound"]):
        verdict.wrong.append(f"the certificate gives {show(bound)}, not {certificate['bound']}")
    verdict.bound = Fraction(math.ceil(bound)) if question.instance.integral else bound
    verdict.proved.append(f"no tour is shorter than {show(verdict.bound)}")


def _conclude(result: dict[str, Any], verdict: Verdict) -> None:
    length, bound, claimed = verdict.length, verdict.bound, result["lower_bound"]
    if length is not None and bound is not None:
        if bound >= length:
            verdict.proved.append("the tour is optimal")
            return
        share = f" ({float((length - bound) / abs(length)):.3g} of its length)" if length else ""
        verdict.proved.append(
            f"the tour is at most {show(length - bound)} above the optimum{share}"
        )
    basis = (
        "the result has no certificate" if bound is None else "that rests on the solver's search"
    )
    if result["status"] == "infeasible":
        verdict.not_proved.append(f"that there is no tour: {basis}")
    elif result["status"] == "optimal":
        verdict.not_proved.append(f"that the tour is optimal: {basis}")
    elif claimed is not None and (bound is None or bound < claimed):
        verdict.not_proved.append(f"the lower bound {show(claimed)}: {basis}")


def route_of(instance: Instance, stored: dict[str, Any]) -> Route:
    """A stored route, once it is checked."""
    start, end = (
        None if stored[key] is None else checks.checked_city(stored[key], instance.size, key)
        for key in ("start", "end")
    )
    mandatory, forbidden = (
        tuple((u, v) for u, v in checks.checked_edges(stored[key], instance.size, key).tolist())
        for key in ("mandatory", "forbidden")
    )
    closed, revisit = bool(stored["closed"]), bool(stored.get("revisit"))
    return Route(closed, start, end, mandatory, forbidden, revisit)


def question_of(instance: Instance, route: Route) -> Question:
    """What a route asks of the instance."""
    instance = instance.constrained(route.mandatory, route.forbidden)
    if route.revisit:
        if instance.is_scheduled:
            instance.check_plain("a route with revisits")
        instance = ShortestPaths(instance).instance
    return Question(instance, route.closed, route.start, route.end)


def check_question(instance: Instance, expected: Expectation, verdict: Verdict) -> None:
    """Fails a verdict on another question than the one stated. If none was, it gets a warning."""
    assert verdict.route is not None
    for difference in expected.differences(
        instance, verdict.route, verdict.tolerance, verdict.objective
    ):
        if expected.is_stated:
            verdict.wrong.append(f"it answers another question: {difference}")
        else:
            verdict.warnings.append(f"{difference}; state the route and tolerance that you expect")


def _gap_called_optimal(result: dict[str, Any]) -> float | None:
    """A result does not store its tolerance, but it cannot have been less than this."""
    length, bound = result["length"], result["lower_bound"]
    if result["status"] != "optimal" or length is None or bound is None:
        return None
    return 0.0 if bound >= length else float((length - bound) / max(abs(length), abs(bound)))


def verify(
    instance: Instance, result: dict[str, Any], expected: Expectation | None = None
) -> Verdict:
    """`result` is Result.to_dict(), or a line of `hkdist solve --json`."""
    verdict = Verdict()
    try:
        route = verdict.route = route_of(instance, result["route"])
        verdict.objective = result.get("objective", "cost")
        check_choice("the objective", verdict.objective, ("cost", "makespan"))
        verdict.tolerance = _gap_called_optimal(result)
        if expected:
            check_question(instance, expected, verdict)
        question = question_of(instance, route)
        if not route.closed or route.mandatory or route.forbidden or route.revisit:
            verdict.not_proved.append(
                "anything about tours outside the route that the result states"
            )
        if result["tour"] is not None:
            check_tour(question, result, verdict)
        bounds_cost = result["certificate"] is not None and verdict.objective == "cost"
        if bounds_cost and instance.size >= 3:
            _check_certificate(question, result["certificate"], verdict)
        _conclude(result, verdict)
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise InputError(f"the result is malformed ({error!r})") from None
    return verdict
