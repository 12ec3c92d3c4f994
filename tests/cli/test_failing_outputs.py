"""One output that fails costs no other."""

import os
import resource
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from hkdist.cli import main

COMMAND = [str(Path(sys.executable).with_name("hkdist")), "solve", "cities.npy"]
FILES = {"--tour": "a.tour", "--table": "a.xlsx", "--plot": "a.svg"}


@pytest.fixture(autouse=True)
def cities(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.save("cities.npy", np.random.default_rng(0).random((80, 2)))


def test_a_full_disk_for_one_file_leaves_the_others(capsys):
    Path("a.tour").symlink_to("/dev/full")
    assert main([*COMMAND[1:], *(word for pair in FILES.items() for word in pair)]) == 1
    out, err = capsys.readouterr()
    assert "optimal" in out and err.count("\n") == 1 and "a.tour: No space left" in err
    assert Path("a.xlsx").stat().st_size and Path("a.svg").stat().st_size


@pytest.mark.parametrize(
    "flags", [["--table", "a.xlsx"], ["--proof", "a.proof", "--tour", "a.csv"]]
)
def test_a_tour_that_no_file_takes_is_printed_whole(flags, monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # the limit would cut the caches short

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    done = subprocess.run(COMMAND + flags, capture_output=True, text=True, preexec_fn=limit_files)
    *errors, tour = done.stderr.splitlines()
    assert done.returncode == 1 and "optimal" in done.stdout and tour.count("->") == 79
    assert len(errors) == len(flags) // 2 and all("File too large" in line for line in errors)


@pytest.mark.parametrize(("status", "reason"), [(1, "No space left"), (141, "Broken pipe")])
def test_a_failed_standard_output_leaves_the_files(status, reason):
    reader, pipe = os.pipe()
    os.close(reader)
    with open("/dev/full", "wb") as full:
        done = subprocess.run(
            [*COMMAND, "--json", "--tour", "a.tour"],
            stdout=full if status == 1 else pipe,
            stderr=subprocess.PIPE,
            text=True,
        )
    os.close(pipe)
    [error] = done.stderr.splitlines()
    assert done.returncode == status and f"standard output: {reason}" in error
    assert "TOUR_SECTION" in Path("a.tour").read_text()
