import csv
import json
import os
import pty
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from oracles import INPUTS

import hkdist
from hkdist.cli import main

COMMAND = str(Path(sys.executable).with_name("hkdist"))
ONE_WAY = INPUTS / "one_way.csv"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (main(["solve", *map(str, arguments)]), *capsys.readouterr())


def test_the_summary_uses_the_files_names(run):
    status, out, err = run(ONE_WAY)
    assert (status, err) == (0, "")
    assert "length  74" in out and "Depot -> Quay -> Žďár -> <b>Mill</b> -> " in out


def test_one_bad_file_does_not_stop_the_rest(run):
    status, out, err = run(
        INPUTS / "three.csv", INPUTS / "truncated.tsp", INPUTS / "no_tour.csv", "--json"
    )
    first, second = (json.loads(line, parse_constant=pytest.fail) for line in out.splitlines())
    assert status == 2 and err.count("\n") == 1 and "truncated.tsp" in err
    assert (first["status"], first["length"], first["gap"], first["stats"]["nodes"]) == (
        "optimal",
        12,
        0,
        0,
    )
    assert (second["status"], second["tour"], second["lower_bound"]) == ("infeasible", None, None)


def test_routes_by_name(run):
    route = (
        "--start",
        "Quay",
        "--end",
        "Depot",
        "--mandatory",
        "Yard",
        "Lane 4",
        "--forbidden",
        "Quay",
        "Yard",
    )
    answer = json.loads(run(ONE_WAY, "--json", *route)[1])
    expected = hkdist.solve(
        hkdist.read(ONE_WAY), start=3, end=0, mandatory=[(6, 5)], forbidden=[(3, 6)]
    )
    assert answer["tour"] == expected.tour
    assert (answer["tour_names"][0], answer["tour_names"][-1]) == ("Quay", "Depot")


def test_a_saved_tour_starts_the_next_solve(run):
    run(INPUTS / "huge.tsp", "--tour", "best.tour")
    _, out, _ = run(
        INPUTS / "huge.tsp", "--initial-tour", "best.tour", "--solver", "paper", "--time-limit", 0
    )
    assert "53066275328" in out


def test_names_stay_text_in_csv_and_plots(run):
    Path("a.csv").write_text("name,x,y\n=1+1,0,0\n$\\bad{$,1,0\n<b>Mill</b>,1,1\n\x1b[2J,0,1\n")
    status, out, _ = run("a.csv", "--tour", "out.csv", "--plot", "out.svg")
    assert status == 0 and "\x1b" not in out
    with Path("out.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["name"] == "'=1+1"
    assert "<b>Mill" not in Path("out.svg").read_text()


def test_many_instances_get_a_file_each(run):
    Path("other").mkdir()
    shutil.copy(INPUTS / "three.csv", "other/grid.csv")
    assert (
        run(
            INPUTS / "grid.csv",
            "other/grid.csv",
            INPUTS / "no_tour.csv",
            "--tour",
            "out",
            "--plot",
            "out",
        )[0]
        == 0
    )
    assert sorted(os.listdir("out")) == [
        "grid-2.png",
        "grid-2.tour",
        "grid.png",
        "grid.tour",
        "no_tour.png",
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--start", "Nowhere"], "no city 'Nowhere'"),
        (["--threads", "0"], "threads"),
        (["--time-limit", "soon"], "--time-limit"),
        (["--model", "missing.npz"], "no model"),
        (["--tour", "no/such/folder.tour"], "cannot write"),
        (["--tour", ONE_WAY], "would be overwritten"),
        (["--plot", "a.doc"], "must end in"),
    ],
)
def test_bad_arguments_get_one_line(run, arguments, message):
    status, out, err = run(ONE_WAY, *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err


def test_a_full_disk_still_prints_the_answer(run):
    status, out, err = run(ONE_WAY, "--tour", "/dev/full")
    assert status == 1 and "length  74" in out and "No space left" in err


def test_version():
    assert (
        subprocess.check_output([COMMAND, "--version"], text=True)
        == f"hkdist {hkdist.__version__}\n"
    )


def test_a_terminal_shows_progress_and_ctrl_c_saves_the_best(tmp_path):
    np.save(tmp_path / "big.npy", np.random.default_rng(0).random((3000, 2)))
    screen, terminal = pty.openpty()
    command = [COMMAND, "solve", "big.npy", "--json", "--tour", "best.tour", "--time-limit", "60"]
    with subprocess.Popen(
        command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=terminal
    ) as process:
        os.close(terminal)
        while b"nodes" not in os.read(screen, 1000):
            pass
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.stdout.read())
    os.close(screen)
    assert (process.returncode, answer["status"]) == (130, "interrupted")
    assert (
        hkdist.read_tour(tmp_path / "best.tour", hkdist.read(tmp_path / "big.npy"))
        == answer["tour"]
    )


def test_the_command_needs_numpy_alone():
    program = f"""
import sys
before = set(sys.modules)
import hkdist.cli
hkdist.cli.main(["solve", "{ONE_WAY}", "--model", "pretrained", "--json"])
loaded = {{name.partition(".")[0] for name in set(sys.modules) - before}}
print(*sorted(name for name in loaded - sys.stdlib_module_names if name[0] != "_"))
"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.splitlines()[-1] == "hkdist numpy"


@pytest.mark.parametrize(
    ("flags", "library"),
    [("--table a.xlsx", "openpyxl"), ("--plot a.png", "matplotlib"), ("--revisit", "scipy")],
)
def test_a_library_that_the_small_install_lacks_is_named(flags, library, tmp_path):
    ring = np.roll(np.eye(400), 1, axis=1)
    np.save(tmp_path / "roads.npy", np.where(ring + ring.T, 1, np.inf))
    program = f"import sys; sys.modules['{library}'] = None; import hkdist.cli as c; exit(c.main())"
    command = [sys.executable, "-c", program, "solve", "roads.npy", *flags.split()]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert ended.returncode and "Traceback" not in ended.stderr
    assert f"needs a library: pip install {library}" in ended.stderr
