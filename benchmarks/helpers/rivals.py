"""Each exact solver behind one signature: an instance and a time limit in, a proved optimum out."""

import itertools
import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import hkdist
from hkdist import Instance
from hkdist.solver.reduction import as_symmetric


@dataclass(frozen=True)
class Attempt:
    """What one solver made of one file."""

    seconds: float
    optimum: float | None
    """None without a proof."""


def run_hkdist(file: Path, limit: float) -> Attempt:
    """Reading the file counts, as it does for Concorde."""
    began = time.perf_counter()
    result = hkdist.solve(hkdist.read(file), time_limit=limit)
    return Attempt(
        time.perf_counter() - began, result.length if result.status == "optimal" else None
    )


def _for_concorde(file: Path, scratch: Path) -> tuple[Path, int]:
    """Concorde ignores fixed edges, so they get a bonus. Returns the file, and what to add back."""
    instance = hkdist.read(file)
    if instance.directed:  # each city becomes two, which a mandatory edge joins
        instance = as_symmetric(instance)
    if not len(instance.mandatory):
        return file.resolve(), 0
    present = np.isfinite(instance.costs())
    bonus = int(instance.costs()[present].max()) * 4
    costs = np.where(present, instance.costs(), 4 * bonus).astype(np.int64) + bonus
    u, v = instance.mandatory.T
    costs[u, v] = costs[v, u] = costs[u, v] - bonus
    header = (
        f"NAME: fixed\nTYPE: TSP\nDIMENSION: {instance.size}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION"
    )
    np.savetxt(scratch / "fixed.tsp", costs, "%d", header=header, footer="EOF", comments="")
    return scratch / "fixed.tsp", -bonus * (instance.size - len(u))


def run_concorde(binary: Path, file: Path, limit: float) -> Attempt:
    """Runs Concorde as a process, in a scratch folder."""
    with tempfile.TemporaryDirectory() as scratch:
        problem, correction = _for_concorde(file, Path(scratch))
        command = [os.fspath(binary.resolve()), "-s", "1", os.fspath(problem)]
        began = time.perf_counter()
        try:
            output = subprocess.run(
                command, cwd=scratch, capture_output=True, text=True, timeout=limit
            ).stdout
        except subprocess.TimeoutExpired:
            output = ""
        seconds = time.perf_counter() - began
    proof = re.search(r"Optimal Solution: (\S+)", output)
    return Attempt(seconds, float(proof[1]) + correction if proof else None)


def run_cp_sat(file: Path, limit: float) -> Attempt:
    """The circuit model on one worker, with its LP relaxation. Building it is not counted."""
    from ortools.sat.python import cp_model

    instance: Instance = hkdist.read(file)
    costs, model = instance.costs(), cp_model.CpModel()
    arcs = {arc: model.new_bool_var("") for arc in itertools.permutations(range(instance.size), 2)}
    model.add_circuit([(*arc, used) for arc, used in arcs.items()])
    for u, v in instance.mandatory.tolist():
        model.add(arcs[u, v] + (0 if instance.directed else arcs[v, u]) == 1)
    model.minimize(
        cp_model.LinearExpr.weighted_sum(list(arcs.values()), [int(costs[arc]) for arc in arcs])
    )
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False  # or Ctrl-C would kill the process from then on
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = limit
    proved = solver.solve(model) == cp_model.OPTIMAL
    return Attempt(solver.wall_time, round(solver.objective_value) if proved else None)
