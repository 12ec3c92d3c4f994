"""Which model a solve uses when the caller names none."""

from functools import cache

from hkdist.instances.instance import Instance
from hkdist.learning.loading import load_model
from hkdist.learning.model import Model
from hkdist.solver.options import SolverOptions

NO_MODEL = "none"
LARGE = 1500
"""Past this many cities, the learned ascent wins. With fewer, it makes no difference to a proof."""


@cache
def _shipped_ascent() -> Model:
    return load_model("pretrained-ascent")


def default_model(instance: Instance, options: SolverOptions) -> Model | None:
    """The shipped ascent model where it is known to help, and else no model."""
    is_fast = options.sparse_root and options.ascent == "momentum"
    if is_fast and instance.size > LARGE and not instance.directed:
        return _shipped_ascent()
    return None
