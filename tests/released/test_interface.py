"""Programs written against a release keep working. Each JSON file here describes one release."""

import importlib
import inspect
import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from released import interface

import hkdist
from hkdist import moved


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.json")), ids=lambda file: file.stem)
def release(request):
    return json.loads(request.param.read_text())


def lost(old, new):
    return sorted(set(old) - set(new))


def accepts_old_calls(old, new):
    """Old parameters keep their name, place and default, and new ones may be left out."""
    now = {name: (place, kind, optional) for place, (name, kind, optional) in enumerate(new)}
    for place, (name, kind, optional) in enumerate(old):
        if name not in now or (optional and not now[name][2]):
            return False
        if kind != "KEYWORD_ONLY" and now[name][:2] != (place, kind):
            return False
    known = {name for name, _, _ in old}
    return all(name in known or optional or "VAR" in kind for name, kind, optional in new)


def signature_under_old_names(module, name):
    """None if the definition is gone."""
    owner, _, member = name.partition(".")
    if not hasattr(module, owner):
        return None
    value = getattr(module, owner)
    if member:
        found = hasattr(value, member) or member in getattr(value, "__dataclass_fields__", ())
        return interface.parameters(getattr(value, member, None)) if found else None
    if owner not in moved.ARGUMENTS:
        return interface.parameters(value)
    former = {new: old for old, new in moved.ARGUMENTS[owner].items()}
    return [[former.get(key, key), *rest] for key, *rest in interface.parameters(value.__base__)]


def test_every_definition_imports_by_its_old_path_and_takes_its_old_arguments(release):
    broken = []
    for path, definitions in release["modules"].items():
        module = importlib.import_module(path)
        for name, old in definitions.items():
            new = signature_under_old_names(module, name)
            if new is None or (old and not accepts_old_calls(old, new)):
                broken.append(f"{path}.{name}")
    assert broken == []


def test_no_export_config_key_flag_or_json_field_is_lost(release):
    assert lost(release["exports"], hkdist.__all__) == []
    assert lost(release["config_choices"], interface.config_choices()) == []
    assert lost(release["json_fields"], interface.json_fields()) == []
    for part, now in (("config_keys", interface.config_keys()), ("flags", interface.flags())):
        for command, names in release[part].items():
            assert lost(names, now[command]) == [], command


@pytest.mark.parametrize(
    ("changed", "accepted"),
    [
        (lambda a, b=1, c=2, *, k=0, z=0: 0, True),
        (lambda a, *, k=0: 0, False),
        (lambda a, b, *, k=0: 0, False),
        (lambda a, c=2, b=1, *, k=0: 0, False),
        (lambda a, b=1, *, k=0, z: 0, False),
        (lambda a, b=1, *, key=0: 0, False),
    ],
)
def test_the_check_of_signatures_notices_each_kind_of_break(changed, accepted):
    old = interface.parameters(lambda a, b=1, *, k=0: 0)
    assert accepts_old_calls(old, interface.parameters(changed)) == accepted


def test_old_paths_work_as_attributes_in_star_imports_and_in_pickles():
    program = "import hkdist; hkdist.solving.solve, hkdist.instances.reading.read\n"
    program += "from hkdist.learning.quality import *; Yardstick, model_bound"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
    old = pickle.loads(b"chkdist.instances.datasets\nDataConfig\n.")
    assert inspect.getmodule(old).__name__.startswith("hkdist.datasets")


def test_a_setting_made_through_an_old_path_takes_effect(monkeypatch):
    from hkdist.cluster import splitting as old
    from hkdist.distributed import splitting as new

    monkeypatch.setattr(old, "FIRST_SLICE_SECONDS", 7)
    assert new.FIRST_SLICE_SECONDS == 7


def test_a_search_with_duplicates_that_the_caller_merged():
    from hkdist.solver.merged_search import explore_merged
    from hkdist.solver.search import Search
    from hkdist.solver.twins import merge_twins

    square = hkdist.Instance.from_points([[0, 0], [1, 1], [0, 1], [1, 0]] * 2)
    search = Search(instance=square, options=hkdist.SolverOptions())
    result = explore_merged(search, merge_twins(square, search.route, True)).result
    assert (result.status, result.length, sorted(result.tour)) == ("optimal", 4, list(range(8)))
