"""Runs each benchmark in this process, on tiny inputs. No assertion depends on a speed.

`test_FOLDER_NAME` is the smoke run of benchmarks/FOLDER/NAME.py.
"""

import json
import math
import re
import runpy
import sys

import numpy as np
import pytest
from oracles import ROOT
from small_runs import run_evaluation

import hkdist
from benchmarks.helpers import common
from hkdist.distributed import pool
from hkdist.distributed.runtime import RayConfig

SPEEDUP = r"\d+\.\d+ \[\d+\.\d+, \d+\.\d+\]"
SCRIPTS = {
    "test_" + "_".join(parts): ".".join(["benchmarks", *parts])
    for file in (ROOT / "benchmarks").rglob("*.py")
    if (parts := file.relative_to(ROOT / "benchmarks").with_suffix("").parts)[-1] != "__init__"
    # Helpers and generators that are only imported run with the scripts that use them.
    if parts[0] not in ("helpers", "generators") or "__main__" in file.read_text()
}


def test_every_benchmark_has_a_smoke_run():
    assert SCRIPTS
    assert [module for test, module in SCRIPTS.items() if test not in globals()] == []


def test_the_manual_gives_the_command_of_each_script_and_of_no_other():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
    named = set(re.findall(r"-m (benchmarks[.\w]*\w)", "".join(one.read_text() for one in pages)))
    assert named == set(SCRIPTS.values())


@pytest.fixture
def run(request, monkeypatch, capsys, tmp_path):
    """Runs the script that the test is named after, as `python -m` would. Returns its output."""
    module = SCRIPTS[request.node.originalname]
    monkeypatch.chdir(tmp_path)

    def run_script(arguments):
        monkeypatch.setattr(sys, "argv", [module, *arguments.split()])
        try:
            runpy.run_module(module, run_name="__main__")
        except SystemExit as ending:
            if ending.code:
                raise
        return capsys.readouterr().out

    return run_script


def rows_of(output):
    """The cells of each row of the Markdown tables, without the headers."""
    bodies = re.findall(r"(?m)^\|[-:|]+\|\n((?:\|.*\n)+)", output)
    lines = "".join(bodies).replace("\\", "").splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


def table_of(output):
    return {label: cells for label, *cells in rows_of(output)}


@pytest.fixture
def rings(tmp_path):
    """Two files in rings/, and their optima. The tour runs round a square."""
    (tmp_path / "rings").mkdir()
    corners = [(0, 0), (2, 2), (1, 0), (0, 2), (2, 0), (0, 1), (2, 1), (1, 2)]
    for name, step in (("small", 100), ("wide", 250)):
        cities = [f"{number} {x * step} {y * step}" for number, (x, y) in enumerate(corners, 1)]
        header = ["TYPE: TSP", "DIMENSION: 8", "EDGE_WEIGHT_TYPE: EUC_2D", "NODE_COORD_SECTION"]
        (tmp_path / "rings" / f"{name}.tsp").write_text("\n".join([*header, *cities, "EOF\n"]))
    (tmp_path / "optima.csv").write_text("file,optimum\nrings/small.tsp,800\nrings/wide.tsp,2000\n")


@pytest.fixture
def peer(tmp_path):
    """Writes a stand-in for another solver's program, which prints one line."""

    def write(name, line):
        (tmp_path / name).write_text(f"#!/bin/sh\necho '{line}'\n")
        (tmp_path / name).chmod(0o755)
        return tmp_path / name

    return write


def test_generators_sets(run, tmp_path):
    run("out random12 streets12 lattice12 --files 2")
    for name in ("random12", "streets12", "lattice12"):
        first, second = map(hkdist.read, sorted((tmp_path / "out" / name).iterdir()))
        assert first.size == second.size == 12 and first.directed == (name == "streets12")
        assert not np.array_equal(first.costs(), second.costs())


def test_generators_figures(run, tmp_path):
    from matplotlib.image import imread

    run("--out .")
    for name in ("concepts.png", "tour.png"):
        assert imread(tmp_path / name)[..., :3].std() > 0.01  # not blank


def test_solver_peers(run, rings, peer, tmp_path):
    concorde = peer("concorde", "Optimal Solution: 800.00")
    arguments = f"rings --optima optima.csv --concorde {concorde} --cp-sat 1 --out out"
    with pytest.raises(SystemExit, match=r"the optima disagree on \S*wide\S*$"):
        run(arguments)
    proved = {row[1]: row[2] for row in rows_of((tmp_path / "out" / "table.md").read_text())}
    assert proved == {"hkdist": "2/2", "Concorde": "2/2", "CP-SAT": "1/1"}
    assert (tmp_path / "out" / "cactus.png").stat().st_size


def test_solver_anytime(run, rings, peer):
    linkern, lkh = peer("linkern", "Final Cycle: 880"), peer("lkh", "Cost.min = 840")
    output = run(f"rings/small.tsp --optima optima.csv --linkern {linkern} --lkh {lkh}")
    assert table_of(output) == {"small": ["0.00", "10.00", "0.00", "10.00", "0.00", "5.00", "0.00"]}


def test_solver_limits(run, rings):
    [row] = rows_of(run("rings/small.tsp:60"))
    assert row[:4] == ["small", "60", "optimal", "0.00%"]
    assert float(row[-1]) > 0


def test_solver_overrun(run):
    rows = rows_of(run("--cities 12"))
    assert len({(metric, closed) for metric, closed, *_ in rows}) == 8
    for *_, median, worst, tour in rows:
        assert float(median) <= float(worst)
        assert 1 <= float(tour) < math.inf


def test_solver_cliffs(run):
    rows = rows_of(run("--sides 4 --seeds 1 --time-limit 60"))
    assert {row[1] for row in rows} == {"no tour", "optimal", "a first tour"}
    assert all(float(row[2]) < math.inf for row in rows)


def test_solver_proofs(run, rings):
    assert table_of(run("rings"))["rings"][0] == "2/2"
    counts = json.loads(run("--varied 0 5").replace("'", '"'))
    assert sum(counts.values()) == 5 and "FAILED" not in counts
    repeated = table_of(run("--repeated 12 5 1"))
    assert [row[2] for row in repeated.values()] == ["1/1"] * 4
    status, *_, seconds, megabytes = table_of(run("--large 30"))["30"]
    assert status == "optimal" and float(seconds) > 0 and float(megabytes) > 10


def test_solver_ablation(run, rings):
    table = table_of(run("rings --time-limit 60"))
    assert table.pop("nothing")[0].endswith(" ms")
    assert {"blossoms=false combs=false", "ascent=volume"} <= set(table)
    assert all(re.fullmatch(SPEEDUP, cell) for [cell] in table.values())


@pytest.mark.parametrize("kind", ["threads", pytest.param("workers", marks=pytest.mark.services)])
def test_solver_parallel(run, rings, kind, request):
    if kind == "workers":
        request.getfixturevalue("shared_ray")
    output = run("rings/small.tsp rings/wide.tsp" + " --actors" * (kind == "workers"))
    [[alone, together]] = rows_of(output)
    assert f"{kind}=2" in output
    assert alone.endswith(" ms") and re.fullmatch(SPEEDUP, together)


def test_solver_labelling(run):
    bare, one_thread, two_threads = rows_of(run("--instances 4 --cities 10"))
    assert bare[3] == one_thread[4] == "1.00"  # each against itself
    assert two_threads[0] == "solve_all, threads=2"


def test_learning_multipliers(run):
    [[name, *shares, _]] = rows_of(run("--sets random20 --instances 2"))
    one_shot, ten_trees, ascent = (float(share.rstrip("%")) for share in shares)
    assert name == "random20"
    assert 0 < one_shot < ten_trees <= 100.1 and 0 < ascent <= 100.1


def test_learning_window_multipliers(run):
    [[name, *shares]] = rows_of(run("--sets dumas25w160 --instances 3"))
    start, *rounds = (float(share.rstrip("%")) for share in shares)
    assert name == "dumas25w160" and len(rounds) == 3
    assert start < rounds[-1] and 50 < rounds[-1] < 130


def test_learning_loss(run):
    """The script itself compares the bounds and gradients with those of NetworkX."""
    [[cities, *figures]] = rows_of(run("--cities 12 --batch 2 --repeats 2"))
    assert cities == "12" and len(figures) == 3
    assert all(0 <= float(figure) < math.inf for figure in figures)


def test_learning_roots(run, tmp_path):
    rows = rows_of(run("random1100 --instances 1 --control control.json --fit 0.0001"))
    constants = json.loads((tmp_path / "control.json").read_text())
    assert len(hkdist.SolverOptions(constants=constants).constants) == 9
    assert [row[1] for row in rows] == ["control", "learned"]
    gaps = np.array([row[2:-1] for row in rows], float)
    assert gaps.min() == 0 and (gaps[:, -1] < gaps[:, 0]).all()


def test_learning_large(run, tmp_path):
    rows = rows_of(run("random30 --instances 2 --seeds 1 --cache best"))
    assert [row[0] for row in rows] == ["random30", "all"] * 2
    assert all(re.fullmatch(SPEEDUP, cell) for row in rows for cell in row[2:])
    best = [json.loads(file.read_text()) for file in (tmp_path / "best").iterdir()]
    assert len(best) == 2
    assert all(0.9 < one["bound"] / one["length"] < 1 + 1e-6 for one in best)


def test_learning_inference(run):
    [[cities, *cells]] = rows_of(run("--cities 1100"))
    shortfalls = [float(re.fullmatch(r"[\d.]+ s, (\S+)%", cell)[1]) for cell in cells]
    assert cities == "1,100" and len(shortfalls) == 2
    assert all(abs(percent) < 2 for percent in shortfalls)


def test_learning_clock(run, rings):
    table = table_of(run("rings random20 --instances 2 --seeds 1"))
    assert [cell[-3:] for cell in table.pop("no learning")] == [" ms", " ms"]
    assert {"policy", "ascent", "multipliers at every node"} <= set(table)
    assert all(re.fullmatch(SPEEDUP, cell) for cells in table.values() for cell in cells)


def test_distributed_scaling(run, shared_ray):
    # Its two pools want three CPUs of our two. With both actors up, each pool inherits one.
    with pool.open_pool(RayConfig(workers=2)) as both:
        while both.idle_or_working < 2:
            both.collect()
    table = table_of(run("--set random12 --batches 1 --repeats 1"))
    assert list(table) == ["evaluation", "rollouts", "training"]
    assert all(float(cells[0]) > 0 and cells[1].endswith("%") for cells in table.values())


def test_distributed_driver(run, shared_ray, monkeypatch, capsys):
    with pytest.raises(SystemExit):
        run("--actors 2")
    assert "4 or more actors" in capsys.readouterr().err
    monkeypatch.setattr(pool, "LEAST_TREE_ACTORS", 2)  # the shared Ray has no more
    table = table_of(run("--actors 2 --shards 2 3 --steps 1"))
    assert list(table) == ["2", "3"]
    assert all(float(cell.removesuffix(" ms")) > 0 for row in table.values() for cell in row)


def test_distributed_volume(run, shared_ray, store, monkeypatch):
    folders = []

    def evaluate_here(command, stdout, folder):
        """A process of its own would start another Ray, and create another MLflow store."""
        assert command[1:3] == ["-m", "hkdist.evaluate"]
        folders.append(run_evaluation(*command[3:], "data.sets=[random12]", *store).folder)
        return common.Finished(b"", status=0, seconds=1.5, peak_megabytes=400)

    monkeypatch.setattr(common, "run_measured", evaluate_here)
    assert table_of(run("--instances 2")) == {"2": ["1.5", "400"]}
    [results] = folders[-1].glob("results.csv")
    assert len(results.read_text().splitlines()) == 1 + 2 * 3  # a header, and three arms


@pytest.fixture
def days(tmp_path):
    """Two files in days/line, whose stops lie 10 apart. The windows of "zigzag" force a detour."""
    (tmp_path / "days" / "line").mkdir(parents=True)
    matrix = "4\n0 10 20 30\n10 0 10 20\n20 10 0 10\n30 20 10 0\n0 200\n"
    (tmp_path / "days" / "line" / "loose").write_text(matrix + "0 99\n0 99\n0 99\n")
    (tmp_path / "days" / "line" / "zigzag.tw").write_text(matrix + "40 45\n20 25\n60 65\n")
    best = ["loose,travel,60,yes", "zigzag.tw,travel,80,no", "zigzag.tw,makespan,90,yes"]
    lines = ["file,objective,best,proved", *(f"line/{line}" for line in best)]
    (tmp_path / "days" / "best.csv").write_text("\n".join(lines))
    return tmp_path / "days" / "best.csv"


def test_windows_sets(run, days, tmp_path):
    output = run("days sop6d30 --instances 1 --peers didppy cp-sat --control --out rows.csv")
    *rows, learning = (row for row in rows_of(output) if row[0] == "all")
    assert re.fullmatch(SPEEDUP, learning[2]) and learning[4] == "3 against 3"
    totals = {row[1]: row[2:4] + row[-1:] for row in rows}
    for solver in ("hkdist", "no model", "didppy", "cp-sat"):
        assert totals[solver] == ["3/3", "3/3", "0.00%"]
    assert re.fullmatch(SPEEDUP, totals["3/3"][0])
    assert "line/zigzag.tw, open at 80: hkdist proves 80" in output
    assert len((tmp_path / "rows.csv").read_text().splitlines()) == 1 + 3 * 4

    tours = table_of(run("days --every 2 --time-limit 0.3 --peers pyvrp"))
    assert tours["pyvrp"][:2] == ["1", "0"]
    [row] = rows_of(run("days/line --only */zig* --objective makespan"))
    assert row[2] == "1/1" and row[-1] == "0.00%"

    days.write_text(days.read_text().replace("60,yes", "61,yes").replace("80,no", "79,no"))
    with pytest.raises(
        SystemExit, match=r"(?s)below the proved 61.*rules out the known tour of 79"
    ):
        run("days")


def test_windows_loose(run):
    table = table_of(run("random12 streets10 --instances 2"))
    assert [cells[0] for cells in table.values()] == ["2/2", "2/2"]
    assert all(re.fullmatch(SPEEDUP, cells[3]) for cells in table.values())


def test_windows_large(run):
    [[_, status, tour, bound, gap, _, megabytes]] = rows_of(run("dumas8w40"))
    assert (status, tour, gap) == ("optimal", bound, "0.00%")
    assert float(megabytes) > 0
