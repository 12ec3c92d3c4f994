import contextlib
import gzip
import io

import numpy as np
import pytest
from oracles import FIGURE_2, INPUTS

import hkdist
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.reading import parse
from hkdist.instances import limits

LOCS = np.random.default_rng(0).random((3, 6, 2)).astype(np.float32)
LINES = b"0 0 0 1 1 1 1 0 output 1 3 2 4 1\n0 0 0 2 2 2 2 0 output 1 2 3 4 1\n"


def saved(save, *arrays, **named):
    contents = io.BytesIO()
    save(contents, *arrays, **named)
    return contents.getvalue()


def test_numpy_files(tmp_path):
    np.savez(tmp_path / "set.npz", locs=LOCS, other=np.arange(3))
    np.save(tmp_path / "costs.npy", np.asfortranarray(FIGURE_2))
    assert [one.name for one in hkdist.read_all(tmp_path / "set.npz")] == [
        "set-0",
        "set-1",
        "set-2",
    ]
    assert np.array_equal(hkdist.read(tmp_path / "set.npz", index=2).points, LOCS[2])
    assert hkdist.read(tmp_path / "costs.npy").costs().tolist() == FIGURE_2
    with pytest.raises(hkdist.InputError, match="holds 3 instances"):
        hkdist.read(tmp_path / "set.npz")


def test_the_tour_on_a_line_is_only_an_upper_bound():
    first, second = parse(LINES, ReadOptions())
    assert first.known_tour == (0, 2, 1, 3)
    assert (hkdist.solve(first).length, hkdist.solve(second).length) == (4, 8)


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (
            saved(np.save, LOCS).replace(b"(3, 6, 2), }         ", b"(3000000000, 6, 2), }"),
            "header claims",
        ),
        (saved(np.save, np.array([{}], object)), "not plain numbers"),
        (saved(np.savez, a=LOCS, b=LOCS), "array named locs"),
        (saved(np.savez, locs=LOCS)[:-30], "damaged"),
        (LINES.replace(b"1 2 3 4", b"0 1 2 3"), "line 2: the tour must count the cities from 1"),
        (bytes(range(256)), "not a text file|--encoding"),
    ],
    ids=range(6),
)
def test_faults_are_named(contents, message):
    with pytest.raises(hkdist.InputError, match=message):
        parse(contents, ReadOptions())


def test_oversized_and_missing_files(tmp_path, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"0" * 200_000))
    (tmp_path / "cut.gz").write_bytes(gzip.compress(LINES)[:-9])
    with pytest.raises(hkdist.InputError, match="over the limit"):
        hkdist.read(tmp_path / "big.csv")
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100_000)
    for name, message in {
        "bomb.gz": "over the limit",
        "cut.gz": "damaged",
        "no": "no such",
        "": "directory",
    }.items():
        with pytest.raises(hkdist.InputError, match=message):
            hkdist.read(tmp_path / name)


def mutate(data, random):
    pieces = [
        b"",
        b",",
        b";",
        b"\n",
        b" ",
        b'"',
        b"-1",
        b"1e999",
        b"nan",
        b"inf",
        b"\x00",
        b"\xff",
        b"9" * 25,
        b":",
        b"EOF",
        b"x",
        b".",
        b"\t",
        b"#",
    ]
    for _ in range(random.integers(1, 5)):
        at, other = random.integers(len(data) + 1, size=2)
        piece = (
            pieces[random.integers(len(pieces))] if random.integers(3) else data[other : other + 20]
        )
        data = data[:at] + piece + data[at + random.choice([0, 1, 3, 40]) :]
    return data


@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::hkdist.ReadingWarning")
def test_damaged_files_are_read_or_refused_but_never_crash(effort):
    samples = [path.read_bytes() for path in sorted(INPUTS.rglob("*.*"))]
    samples += [LINES, saved(np.save, LOCS), saved(np.savez_compressed, locs=LOCS)]
    solved = 0
    for seed in range(5000 * effort):
        data = mutate(samples[seed % len(samples)], np.random.default_rng(seed))
        with contextlib.suppress(hkdist.InputError):
            for instance in parse(data, ReadOptions()):
                result = hkdist.solve(instance, time_limit=1)
                assert result.tour is None or result.lower_bound <= instance.tour_length(
                    result.tour
                ), seed
                solved += 1
    assert solved > 100  # or the mutations only ever reach the error paths
