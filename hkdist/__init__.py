"""Provably shortest tours, and learned Held-Karp bounds."""

from hkdist import moved
from hkdist.api.solve import solve
from hkdist.errors import InputError, RunError
from hkdist.formats.reading import read, read_all, read_tour
from hkdist.instances.instance import Instance
from hkdist.learning.loading import load_model
from hkdist.solver.bound import OneTree, one_tree
from hkdist.solver.options import SolverOptions
from hkdist.solver.result import Progress, Result, Status

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "Instance",
    "OneTree",
    "Progress",
    "Result",
    "RunError",
    "SolverOptions",
    "Status",
    "load_model",
    "one_tree",
    "read",
    "read_all",
    "read_tour",
    "solve",
]

moved.install()
