"""The commands on a file with windows and precedences."""

import json

import pytest

from hkdist.cli import main

LINE = (
    "0 10 20 15  10 0 12 25  20 12 0 9  15 25 9 0 output 0 0 0 0 0 "
    "time_windows 480 600 540 560 -inf inf -inf 500 service_times 0 5 5 10 precedences 2 1\n"
)


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "day.txt").write_text(LINE)

    def command(line):
        return main(line.split()), "".join(capsys.readouterr())

    return command


@pytest.fixture
def verified(run, tmp_path):
    def command(result, flags=""):
        (tmp_path / "result.json").write_text(json.dumps(result))
        return run(f"verify day.txt result.json {flags}")

    return command


def test_the_schedule_is_printed(run):
    status, out = run("solve day.txt --objective makespan")
    assert status == 0
    assert "  length  46\n  finish  555\n  bound   555 on the finish" in out
    assert out.splitlines()[-6:] == [
        "    stop  arrival  wait  departure  window",
        "    0         480     0        480  from 480 until 600",
        "    3         495     0        505  until 500",
        "    2         514     0        519",
        "    1         531     9        545  from 540 until 560",
        "    0         555                   from 480 until 600",
    ]


@pytest.mark.parametrize(("objective", "length"), [("cost", 46), ("makespan", 555)])
def test_a_true_result_verifies_for_its_own_objective_only(run, verified, objective, length):
    result = json.loads(run(f"solve day.txt --json --objective {objective}")[1])
    assert (result["format_version"], result["length"]) == (2, length)
    status, out = verified(result, f"--objective {objective}")
    assert status == 0
    assert "no stop is late" in out and "not proved: that the tour is optimal" in out
    status, out = verified(result, f"--objective {'makespan' if objective == 'cost' else 'cost'}")
    assert status == 1 and f"it minimises the {objective}" in out


@pytest.mark.parametrize(
    ("change", "times", "message"),
    [
        ({"tour": [0, 3, 1, 2]}, {}, "visits stop 1 before stop 2"),
        ({"tour": [0, 2, 3, 1]}, {}, "reaches stop 3 at 514, after its window closes at 500"),
        ({"tour": [3, 2, 1, 0]}, {}, "starts at the wrong city"),
        ({"length": 45}, {}, "length is 46, not 45"),
        ({"objective": "makespan"}, {}, "makespan is 555, not 46"),
        ({"schedule": None}, {}, "has no schedule"),
        ({}, {"wait": [0, 0, 0, 8]}, "the wait at stop 1 is 9, not 8"),
        ({}, {"arrival": [480]}, "1 entries for 4 stops"),
        ({}, {"finish": 554}, "ends at 555, not 554"),
    ],
)
def test_a_wrong_result_fails(run, verified, change, times, message):
    result = json.loads(run("solve day.txt --json")[1])
    result["schedule"] |= times
    status, out = verified(result | change)
    assert status == 1 and message in out


def test_a_set_is_labelled_for_the_makespan(run, tmp_path):
    assert run("solve-all day.txt --out set.txt --objective makespan")[0] == 0
    question, answer = map(json.loads, (tmp_path / "set.txt.jsonl").read_text().splitlines())
    assert (question["question"]["objective"], answer["length"]) == ("makespan", 555)


@pytest.mark.parametrize("flag", ["--proof day.proof", "--revisit", "--workers 2"])
def test_what_would_ignore_the_windows_is_refused(run, flag):
    status, out = run(f"solve day.txt {flag}")
    assert status == 2 and "does not combine" in out
