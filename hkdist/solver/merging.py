"""A search with the duplicates merged, told in terms of all the cities."""

import math
from dataclasses import replace

from hkdist.solver import hooks
from hkdist.solver.chain import Step
from hkdist.solver.duplicates import has_negative_cost, merge_duplicates
from hkdist.solver.proof_writer import ProofWriter
from hkdist.solver.request import Outcome, Request
from hkdist.solver.result import Progress, Result, Status
from hkdist.solver.route import oriented, violation

_FLOAT_MARGIN = 2.0**-47  # relative, for each spot: twice what a checker deducts for its own sums


class Merge(Step):
    """Its bounds hold as they are, but its tours may count on detours that cannot be made."""

    def applies(self) -> bool:
        """If there are duplicates, and nothing needs them apart."""
        asked = self.asked
        # Python hooks expect the cities that they were given.
        hooked = asked.on_node or hooks.runs_in_python(asked.model)
        may_merge = asked.may_merge and asked.options.dominance
        if hooked or not may_merge or asked.instance.size <= 3:
            return False
        if asked.proof and has_negative_cost(asked.instance):  # the checker's rule excludes them
            return False
        # Parts could not all start over with the duplicates apart.
        is_whole = asked.slice_seconds is None
        if merged := merge_duplicates(asked.instance, asked.route, is_whole):
            self._merged = merged
        return bool(merged)

    def forward(self) -> Request:
        """With one city for each spot."""
        asked, merged = self.asked, self._merged
        watch, hints = asked.watch, asked.hints
        if watch:
            watch = replace(watch, cities=watch.cities[[own[0] for own in merged.members]])
        return replace(
            asked,
            watch=watch,
            hints=None if hints is None else merged.shrink_edges(hints),
            instance=merged.instance,
            route=merged.route,
            options=replace(asked.options, certificate=False),
            initial_tour=asked.initial_tour and merged.shrink(asked.initial_tour),
        )

    def progress_back(self, now: Progress) -> Progress:
        """The tour in hand may lack the cities for its detours."""
        return replace(now, length=self.asked.capped(now.length + self._merged.most_saved))

    def back(self, outcome: Outcome) -> Outcome:
        """The trace needs no allowance for detours, since the true length is known by now."""
        result, attained = replace(outcome.result, route=self.asked.route), True
        if result.tour:
            tour, attained = self._merged.expand(result.tour)
            result = _with_tour(self.asked, result, tour)
        if self.asked.proof:
            result = self._as_proved(result, self.asked.proof)
        if result.status == Status.OPTIMAL and not attained:
            return Outcome(result, lacks_detours=True)
        if self._merged.most_saved:
            self.asked.report(result.stats.trace[-1])
        return replace(outcome, result=result, is_merged=True)

    def _as_proved(self, result: Result, proof: ProofWriter) -> Result:
        """Names the groups in the proof, and lowers a float bound to what a checker can confirm."""
        groups = [own for own in self._merged.members if len(own) > 1]
        bound = result.lower_bound
        if not self.asked.instance.integral and bound > 0:
            bound *= 1 - len(groups) * _FLOAT_MARGIN
        proof.note_merging(groups, bound)
        trace = tuple(
            replace(now, lower_bound=min(now.lower_bound, bound)) for now in result.stats.trace
        )
        return replace(result, lower_bound=bound, stats=replace(result.stats, trace=trace))


def _with_tour(search: Request, result: Result, expanded: list[int]) -> Result:
    """With true lengths, which exceed the merged ones where a detour could not be made."""
    instance, route = search.instance, search.route
    tours = [oriented(own, instance, route) for own in (expanded, search.initial_tour) if own]
    length, tour = min(
        (
            (instance.tour_length(own, route.closed), own)
            for own in tours
            if not violation(own, instance, route)
        ),
        default=(math.inf, None),
    )
    least = search.capped(length)
    trace = tuple(replace(now, length=max(now.length, least)) for now in result.stats.trace)
    return replace(
        result,
        tour=tour,
        length=length if tour else None,
        lower_bound=min(result.lower_bound, length),
        stats=replace(result.stats, trace=trace),
    )
