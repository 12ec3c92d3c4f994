"""Compares the question that a proof or result answers with the one that the user has in mind."""

from dataclasses import dataclass, replace

from hkdist.instances.instance import Instance
from hkdist.instances.route import Route

_EDGES_SHOWN = 6


@dataclass(frozen=True)
class Expectation:
    """A route and a tolerance. If the user stated neither, they are those of a plain solve."""

    route: Route
    tolerance: float
    is_stated: bool
    objective: str = "cost"

    def differences(
        self, instance: Instance, route: Route, tolerance: float | None, objective: str = "cost"
    ) -> list[str]:
        """How the question that was answered departs from this one. A finer tolerance does not."""
        found = []
        if not self._is_met_by(route, instance):
            found.append(f"it is for {in_words(route)}, not for {in_words(self.route)}")
        if objective != self.objective:
            found.append(f"it minimises the {objective}, not the {self.objective}")
        if tolerance is not None and tolerance > self.tolerance:
            found.append(f"its tolerance is {tolerance:g}, not {self.tolerance:g}")
        return found

    def _is_met_by(self, route: Route, instance: Instance) -> bool:
        if instance.is_scheduled and (route.start or 0) != (self.route.start or 0):
            return False  # here even a closed tour depends on its start
        if route.closed:  # it can be read from any city, and begins at 0 unless told otherwise
            route = replace(route, start=None if self.route.start is None else route.start or 0)
        return _normal_form(route, instance) == _normal_form(self.route, instance)


def _normal_form(route: Route, instance: Instance) -> Route:
    """Equal for two routes that only list their edges differently, or repeat the instance's."""
    instance = instance.constrained(route.mandatory, route.forbidden)
    mandatory, forbidden = (
        {(u, v) if instance.directed or u < v else (v, u) for u, v in edges.tolist()}
        for edges in (instance.mandatory, instance.forbidden)
    )
    return replace(route, mandatory=tuple(sorted(mandatory)), forbidden=tuple(sorted(forbidden)))


def in_words(route: Route) -> str:
    """The route as a phrase, with the cities counted from 0."""
    words = ["a closed tour" if route.closed else "an open path"]
    if route.start is not None:
        words.append(f"from city {route.start}")
    if route.end is not None:
        words.append(f"to city {route.end}")
    for kind, edges in (("mandatory", route.mandatory), ("forbidden", route.forbidden)):
        if edges:
            shown = " ".join(f"{u}-{v}" for u, v in edges[:_EDGES_SHOWN])
            rest = f" and {len(edges) - _EDGES_SHOWN:,} more" if edges[_EDGES_SHOWN:] else ""
            words.append(f"with the {kind} edges {shown}{rest}")
    if route.revisit:
        words.append("with revisits")
    return " ".join(words)
