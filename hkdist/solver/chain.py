"""The shape of a reduction, and the loop that takes a request through several and back."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from hkdist.errors import RunError
from hkdist.solver.request import Outcome, Request
from hkdist.solver.result import Progress, Result
from hkdist.solver.route import oriented


@dataclass
class Step:
    """Restates `asked`, and translates the answers back. What is not overridden stays as it is."""

    asked: Request

    def applies(self) -> bool:
        """Whether the request needs this step."""
        return True

    def forward(self) -> Request | Result:
        """The request for the next step, or else the result, if it cannot go on."""
        return self.asked

    def tour_back(self, tour: list[int]) -> list[int]:
        """A tour in the cities of `asked`."""
        return tour

    def bound_back(self, bound: float) -> float:
        """A lower bound that is valid for `asked`."""
        return bound

    def progress_back(self, now: Progress) -> Progress:
        """A moment of the search, live or in its trace."""
        return now

    def back(self, outcome: Outcome) -> Outcome:
        """The outcome with its tour, its trace and all its bounds translated."""
        result, stats = outcome.result, outcome.result.stats
        trace = tuple(map(self.progress_back, stats.trace))
        stats = replace(stats, root_bound=self.bound_back(stats.root_bound), trace=trace)
        tour = result.tour and self.tour_back(result.tour)
        bound = self.bound_back(result.lower_bound)
        result = replace(result, tour=tour, lower_bound=bound, stats=stats, route=self.asked.route)
        parts = tuple(replace(part, bound=self.bound_back(part.bound)) for part in outcome.parts)
        set_aside = self.bound_back(outcome.set_aside)
        return replace(outcome, result=result, parts=parts, set_aside=set_aside)

    def report(self, now: Progress) -> None:
        """Passes on the progress of the next step."""
        self.asked.report(self.progress_back(now))


def through(
    kinds: Iterable[type[Step]], request: Request, engine: Callable[[Any], Outcome]
) -> Outcome:
    """Takes the steps that apply, runs the engine on what they leave, and comes back."""
    taken: list[Step] = []

    def back(outcome: Outcome) -> Outcome:
        for step in reversed(taken):
            outcome = step.back(outcome)
        return outcome

    for kind in kinds:
        if (step := kind(request)).applies():
            reduced = step.forward()
            if isinstance(reduced, Result):
                return back(Outcome(reduced))
            request = replace(reduced, on_progress=step.report) if request.on_progress else reduced
            taken.append(step)
    try:
        return back(engine(request))
    except RunError as error:
        error.result = error.result and back(Outcome(error.result)).result
        raise


class Attempt(Step):
    """One run of an engine. It measures the tour, and keeps what was known before a restart."""

    def progress_back(self, now: Progress) -> Progress:
        """A bound from before the restart still holds."""
        known = self.asked.earlier.lower_bound if self.asked.earlier else now.lower_bound
        return replace(now, lower_bound=known) if known > now.lower_bound else now

    def back(self, outcome: Outcome) -> Outcome:
        """With the true length, which also ends the trace and the progress."""
        asked, outcome = self.asked, super().back(outcome)
        result = outcome.result
        *history, last = result.stats.trace
        if result.tour:
            tour = oriented(result.tour, asked.instance, asked.route)
            length = asked.instance.tour_length(tour, asked.route.closed)
            result = replace(result, tour=tour, length=length)
            bound = min(last.lower_bound, length)
            last = replace(last, length=min(length, last.length), lower_bound=bound)
        last = replace(last, seconds=asked.elapsed())
        asked.report(last)
        before = asked.earlier.stats.trace if asked.earlier else ()
        stats = replace(result.stats, seconds=last.seconds, trace=(*before, *history, last))
        return replace(outcome, result=replace(result, lower_bound=last.lower_bound, stats=stats))
