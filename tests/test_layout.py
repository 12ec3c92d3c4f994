"""The C++ folders include one way, as the Python packages import, and the manual lists both."""

import re

from oracles import ROOT

SOURCE = ROOT / "cpp_bnb" / "src"
# A folder may include from the rows above its own.
LAYERS = [
    ["support"],
    ["problem"],
    ["state"],
    ["trees"],
    ["guidance", "ascent", "filtering", "tours"],
    ["cuts"],
    ["search", "windows"],
]


def test_includes_run_one_way():
    level = {folder: row for row, folders in enumerate(LAYERS) for folder in folders}
    assert {path.name for path in SOURCE.iterdir()} == set(level)
    wrong = []
    for file in SOURCE.glob("*/*"):
        own = file.parent.name
        for header in re.findall(r'#include "(.*)"', file.read_text()):
            folder = header.partition("/")[0]
            if folder != own and level.get(folder, len(LAYERS)) >= level[own]:
                wrong.append(f"{own}/{file.name} includes {header}")
    assert wrong == []


def test_the_architecture_page_lists_the_folders_that_there_are():
    page = (ROOT / "docs" / "architecture.md").read_text()
    listed = set(re.findall(r"`(\w+)/`", "\n".join(re.findall(r"(?m)^\| [^|]*", page))))
    packages = {file.parent.name for file in (ROOT / "hkdist").glob("*/__init__.py")}
    assert listed == packages | {folder.name for folder in SOURCE.iterdir()}
