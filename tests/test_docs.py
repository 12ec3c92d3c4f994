"""Runs the examples in the docs. Commands in `text` blocks need a cluster or a run's folder."""

import re
import shlex
import subprocess
import sys

import numpy as np
import pytest
from oracles import ROOT, uniform
from small_runs import run_evaluation, run_training

import hkdist

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SHORT = {
    "train": ["train.steps=1", "data.train=1", "data.validation=1"],
    "evaluate": ["data.test=1", "solver.time_limit=0.2"],
}


def blocks(language):
    return [
        pytest.param(block, id=f"{page.stem}-{index}")
        for page in PAGES
        for index, block in enumerate(
            re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S)
        )
    ]


@pytest.fixture(autouse=True)
def folder_with_examples(tmp_path, monkeypatch):
    names = ["Depot", "Quay", "Mill", *(f"Stop {number}" for number in range(27))]
    rows = [f"{name},{x},{y}" for name, (x, y) in zip(names, uniform(30).points, strict=True)]
    (tmp_path / "stops.csv").write_text("\n".join(["name,x,y", *rows]))
    (tmp_path / "my_instances").mkdir()
    for cities in (15, 20):
        np.save(tmp_path / "my_instances" / f"{cities}.npy", uniform(cities).points)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("block", blocks("python"))
def test_python_examples(block):
    names = {}
    exec(block, names)
    results = [value for value in names.values() if isinstance(value, hkdist.Result)]
    instance = names["instance"]
    assert results
    for result in results:
        assert result.status == "optimal"
        assert result.length == pytest.approx(instance.tour_length(result.tour))
        assert result.length == pytest.approx(hkdist.solve(instance, seed=1).length)


@pytest.mark.parametrize(
    "block",
    [
        block
        for block in blocks("sh")
        if re.search(r"^hkdist |hkdist\.(train|evaluate)", block.values[0], re.M)
    ],
)
def test_commands(block, shared_ray, store):
    for line in block.replace("\\\n", " ").splitlines():
        words = shlex.split(line, comments=True)
        if words[:1] == ["hkdist"]:
            done = subprocess.run(f"{sys.executable} -m {line}", shell=True, capture_output=True)
            assert done.returncode == 0, (line, done.stderr)
        elif words[2:3] in (["hkdist.train"], ["hkdist.evaluate"]):
            kind, overrides = words[2].partition(".")[2], words[3:]
            if overrides[0] == "-m":  # the first job of the sweep
                overrides = [override.partition(",")[0] for override in overrides[1:]]
            run = run_training if kind == "train" else run_evaluation
            assert run(*overrides, *SHORT[kind], *store).folder.is_dir()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings
            ]


def test_the_api_reference_lists_every_public_name():
    listed = set(re.findall(r"^::: hkdist\.(\w+)$", (ROOT / "docs" / "api.md").read_text(), re.M))
    assert listed == set(hkdist.__all__)
