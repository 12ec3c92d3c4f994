"""One search: from the user's instance to the core and back."""

from dataclasses import dataclass, replace

from hkdist.solver.direct_search import explore_directly
from hkdist.solver.duplicates import merge_duplicates
from hkdist.solver.hooks import runs_in_python
from hkdist.solver.merging import explore_merged
from hkdist.solver.request import Decisions, Outcome, Part, Request
from hkdist.solver.result import Result

__all__ = ["Decisions", "Outcome", "Part", "Search"]


@dataclass(frozen=True, kw_only=True)
class Search(Request):
    """A request that can be run. It merges cities at one spot where that is allowed."""

    may_merge: bool = True

    def run(self) -> Result:
        """Searches until there is a proof or a limit is reached."""
        return self.explore().result

    def explore(self) -> Outcome:
        """Like `run`, but also returns the parts of the search that were left open."""
        outcome = self._explore()
        return replace(outcome, result=self.judged(outcome.result))

    def _explore(self) -> Outcome:
        # Python hooks expect the cities that they were given.
        hooked = self.on_node or runs_in_python(self.model)
        may_merge = self.may_merge and self.options.dominance and not self.proof
        if may_merge and not hooked and self.instance.size > 3:
            # Parts could not all start over with the duplicates apart.
            whole = self.slice_seconds is None
            if merged := merge_duplicates(self.instance, self.route, whole):
                return explore_merged(self, merged)
        return explore_directly(self)
