"""A search in the core's integer units, told in those of the instance."""

import math
from dataclasses import replace

from hkdist.solver.chain import Step
from hkdist.solver.request import Outcome, Request
from hkdist.solver.result import Progress, Result, Status
from hkdist.solver.scaling import Scaled, scale


class OtherScale(Exception):
    """The node to resume is on a refined scale, which this search would have to find again."""


class Scale(Step):
    """The last step: it needs a closed tour with symmetric costs."""

    def forward(self) -> Request:
        """With the core's problem, in which the decisions are fixed edges."""
        asked, instance = self.asked, self.asked.instance
        if instance.matrix is not None and len(instance.forbidden) and not instance.integral:
            # The cost of an edge that no tour may take must not set the scale of the others.
            instance = replace(instance, matrix=instance.allowed_costs())
        if asked.decisions:
            mandatory = [(u, v) for u, v, taken in asked.decisions if taken]
            forbidden = [(u, v) for u, v, taken in asked.decisions if not taken]
            instance = instance.constrained(mandatory, forbidden)
        scaled = asked.scaled or scale(instance, asked.has_hub)
        if asked.node and (scaled.unit, scaled.offset) != (asked.node.unit, asked.node.offset):
            raise OtherScale
        self._instance, self._scaled = instance, scaled
        most = asked.capped(math.inf)
        most = scaled.upper_bound(most) if most < math.inf else most
        return replace(asked, instance=instance, scaled=scaled, upper_bound=most)

    def bound_back(self, bound: float) -> float:
        """Rounded so that it stays valid."""
        return self._scaled.lower_bound(bound)

    def progress_back(self, now: Progress) -> Progress:
        """The length may fall short of the true one by the rounding."""
        length, bound = self._scaled.length(now.length), self.bound_back(now.lower_bound)
        return Progress(now.seconds, length, bound, now.nodes)

    def back(self, outcome: Outcome) -> Outcome:
        """Also tells whether a finer scale is called for."""
        outcome = super().back(outcome)
        result, scaled = outcome.result, self._scaled
        bound = result.lower_bound
        if not scaled.integral and scaled.offset >= 0:
            bound = max(bound, 0.0)  # else the margin would leave a tour of length 0 a gap of 100%
        if self.asked.proof:
            self.asked.proof.end_run(scaled, bound)
        *history, last = result.stats.trace
        longest = last.length + scaled.rounding if result.tour else last.length
        stats = replace(
            result.stats, trace=(*history, replace(last, length=longest, lower_bound=bound))
        )
        result = replace(result, lower_bound=bound, stats=stats)
        return replace(outcome, result=result, finer=self._finer(result))

    def _finer(self, result: Result) -> Scaled | None:
        """A few huge float costs blur all others; capped by the tour at hand, they no longer do."""
        scaled, instance = self._scaled, self._instance
        finished = result.status in (Status.OPTIMAL, Status.ABOVE_UPPER_BOUND, Status.NODE_LIMIT)
        is_adjustable = instance.matrix is not None and not (scaled.integral or self.asked.node)
        if not (finished and is_adjustable and result.tour):
            return None
        length = instance.tour_length(result.tour)
        if scaled.rounding <= self.asked.options.tolerance * abs(length) / 2:
            return None
        finer = scale(instance, ceiling=scaled.offset + 2 * (length - scaled.length(0)))
        return finer if 4 * finer.unit < scaled.unit else None
