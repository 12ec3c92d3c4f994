"""Provably shortest tours, and learned Held-Karp bounds."""

from hkdist import moved
from hkdist.api.best_bound import HeldKarp, held_karp
from hkdist.api.labelled_files import Answer
from hkdist.api.proofs import verify_proof
from hkdist.api.saving import save_model
from hkdist.api.solve import solve
from hkdist.api.solve_all import SolvedSet, solve_all
from hkdist.api.writing import write_plot, write_table, write_tour
from hkdist.errors import InputError, QuestionWarning, ReadingWarning, RunError, SolverWarning
from hkdist.formats.objects import as_instance
from hkdist.formats.reading import read, read_all, read_tour
from hkdist.instances.instance import Instance, Label
from hkdist.learning.loading import load_model
from hkdist.solver.bound import OneTree, one_tree
from hkdist.solver.nodes import Candidates, SearchNode
from hkdist.solver.options import SolverOptions
from hkdist.solver.result import Conflict, Progress, Result, Schedule, Status
from hkdist.verification.verdict import Verdict

__version__ = "0.1.0"

__all__ = [
    "Answer",
    "Candidates",
    "Conflict",
    "HeldKarp",
    "InputError",
    "Instance",
    "Label",
    "OneTree",
    "Progress",
    "QuestionWarning",
    "ReadingWarning",
    "Result",
    "RunError",
    "Schedule",
    "SearchNode",
    "SolvedSet",
    "SolverOptions",
    "SolverWarning",
    "Status",
    "Verdict",
    "as_instance",
    "held_karp",
    "load_model",
    "one_tree",
    "read",
    "read_all",
    "read_tour",
    "save_model",
    "solve",
    "solve_all",
    "verify_proof",
    "write_plot",
    "write_table",
    "write_tour",
]

moved.install()
