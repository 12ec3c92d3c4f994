"""Adds the cause to a result that says that there is no tour."""

from dataclasses import replace

from hkdist.solver.chain import Step
from hkdist.solver.conflicts import roads, wording
from hkdist.solver.conflicts.narrowing import narrowed
from hkdist.solver.request import Outcome, Request
from hkdist.solver.result import Conflict, Status

_LEAST_SECONDS = 5.0  # that the search for a cause may take; more if the proof itself took longer


class Explain(Step):
    """It does nothing unless the status is "infeasible"."""

    def back(self, outcome: Outcome) -> Outcome:
        """With the conflict, and the time that it took to find."""
        result = outcome.result
        if result.status != Status.INFEASIBLE:
            return outcome
        conflict = _conflict(self.asked)
        stats = replace(result.stats, seconds=self.asked.elapsed())
        return replace(outcome, result=replace(result, conflict=conflict, stats=stats))


def _conflict(asked: Request) -> Conflict | None:
    deadline = asked.elapsed() + max(asked.elapsed(), _LEAST_SECONDS)
    if asked.options.time_limit is not None:
        deadline = min(deadline, asked.options.time_limit)
    if asked.elapsed() >= deadline:
        return None
    if found := roads.lack_of_roads(asked.instance, asked.route):
        return found
    if asked.instance.windows is None and not asked.instance.before:
        return None
    trials, demands = narrowed(asked, deadline)
    return wording.in_words(trials, demands) if demands else None
