"""One search under windows or precedences: the plain tour where it may do, and then the labels."""

import warnings

from hkdist.errors import SolverWarning
from hkdist.solver.request import Outcome, Request
from hkdist.solver.result import Status
from hkdist.solver.windows.day import MOST_STOPS
from hkdist.solver.windows.findings import Findings
from hkdist.solver.windows.labelling import by_labels
from hkdist.solver.windows.plain_first import Engine, PlainFirst, is_loose


def by_windows(search: Request, by_one_trees: Engine) -> Outcome:
    """The outcome has no open parts, since this search cannot be shared."""
    is_shared = search.decisions or search.node or search.slice_seconds is not None
    if is_shared or search.proof or search.on_node or search.watch or search.recorder:
        search.instance.check_plain("the nodes of a search on 1-trees")
    found = Findings(search)
    if search.instance.size > MOST_STOPS:
        return Outcome(found.result(_without_labels(found, by_one_trees)))
    status = PlainFirst(found, by_one_trees).on_trial() if is_loose(search.instance) else None
    return Outcome(found.result(status or by_labels(found)))


def _without_labels(found: Findings, by_one_trees: Engine) -> Status:
    plain = PlainFirst(found, by_one_trees)
    if status := plain.in_full():
        return status
    if plain.status == Status.NODE_LIMIT:
        return plain.status
    warnings.warn(
        f"the shortest plain tour does not settle this instance, and the search under windows and "
        f"precedences holds {MOST_STOPS:,} stops at most; the result has that tour's bound",
        SolverWarning,
        stacklevel=2,
    )
    return Status.MEMORY_LIMIT
