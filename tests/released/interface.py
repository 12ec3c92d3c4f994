"""Describes what programs can rely on. At a release, run it to add that release's file here."""

import argparse
import contextlib
import importlib
import inspect
import io
import json
import re
import sys
from collections import defaultdict
from dataclasses import asdict, fields, is_dataclass
from pathlib import Path

import hkdist
from hkdist.cli import main
from hkdist.cli.arguments import build_parser

ROOT = Path(__file__).parents[2]


def parameters(function):
    """Each as [name, kind, whether it may be left out]."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [[one.name, one.kind.name, one.default is not one.empty] for one in found]


def members(owner):
    """The public attributes that a class declares, with the parameters of its methods."""
    names = list(vars(owner))
    if is_dataclass(owner):
        names += [field.name for field in fields(owner)]
    public = sorted({name for name in names if not name.startswith("_")})
    return {name: parameters(getattr(owner, name, None)) for name in public}


def public_names():
    """Each name that docs/api.md calls public, as (module, name)."""
    paths = re.findall(r"^::: (\S+)$", (ROOT / "docs" / "api.md").read_text(), re.M)
    return [path.rpartition(".")[::2] for path in paths]


def modules():
    described = defaultdict(dict)
    for path, name in public_names():
        value = getattr(importlib.import_module(path), name)
        described[path][name] = parameters(value)
        if inspect.isclass(value):
            described[path] |= {f"{name}.{key}": own for key, own in members(value).items()}
    return described


def leaves(tree, prefix=""):
    for key, value in tree.items():
        if isinstance(value, dict) and value:
            yield from leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key


def config_keys():
    from hkdist.cli.hydra_app import compose

    return {kind: sorted(leaves(asdict(compose(kind)))) for kind in ("train", "evaluate")}


def config_choices():
    from hkdist.cli.hydra_app import config_folder

    return sorted(f"{one.parent.name}={one.stem}" for one in Path(config_folder()).glob("*/*.yaml"))


def flags():
    """Each command's flags, with their choices."""
    actions = build_parser()._actions
    [commands] = [one for one in actions if isinstance(one, argparse._SubParsersAction)]
    return {
        command: sorted(
            f"{flag} {choice}".strip()
            for action in parser._actions
            for flag in action.option_strings
            for choice in action.choices or [""]
        )
        for command, parser in commands.choices.items()
    }


def json_fields():
    with contextlib.redirect_stdout(io.StringIO()) as output:
        main(["solve", str(Path(__file__).parents[1] / "inputs" / "grid.csv"), "--json"])
    return sorted(leaves(json.loads(output.getvalue())))


def describe():
    return {
        "exports": sorted(hkdist.__all__),
        "config_keys": config_keys(),
        "config_choices": config_choices(),
        "flags": flags(),
        "json_fields": json_fields(),
        "modules": modules(),
    }


if __name__ == "__main__":
    json.dump(describe(), sys.stdout)
