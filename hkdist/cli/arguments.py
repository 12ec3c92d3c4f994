"""The command's arguments and help."""

import argparse
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, NoReturn

import hkdist
from hkdist.errors import InputError
from hkdist.formats.basics.options import DEGREE_ORDERS, KINDS, ROLES, ReadOptions
from hkdist.instances.clock import DISTANCE_UNITS, TIME_UNITS
from hkdist.solver.result import COST, OBJECTIVES

_SOLVE_EPILOG = """examples:
  hkdist solve berlin52.tsp
  hkdist solve stops.csv --start Depot --open --tour route.csv --plot route.png
  hkdist solve instances/*.tsp --time-limit 10 --json > results.jsonl

A CITY is its name in the file (in TSPLIB, its number), or else its position from 0.

exit status:
  0    every instance got an answer, whatever its status
  1    an output could not be written, or a cluster failed
  2    bad input; the other files were still solved
  130  interrupted; the best tour so far was printed and saved"""

_SOLVE_ALL_EPILOG = """example:
  hkdist solve-all instances.npz --out labelled.txt

OUT.jsonl gets each instance's status, length and bound as it ends. After an interruption, the same
command goes on from there."""

_EITHER_ORDER = "auto"
_VERIFY_EPILOG = """example:
  hkdist solve berlin52.tsp --proof berlin52.proof
  hkdist verify berlin52.tsp berlin52.proof

A proof is checked in full. Of the output of solve --json, only the tour, its schedule and the
root's bound are.
A folder must have a proof for each instance, and any tours in FILE must be as short as the proofs'.

If you state any part of the question, the rest is as in solve, and an answer to another fails.
If you state none, a special route or a looser tolerance gets a warning.

exit status:
  0  all that could be checked is right
  1  the result or a tour in FILE is wrong, or a proof fails or is missing
  2  bad input"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


class _Roles(argparse.Action):
    """Collects each use of --constraints, even after a --no-constraints."""

    def __call__(self, _: Any, namespace: argparse.Namespace, value: Any, *__: Any) -> None:
        namespace.constraints = [*(namespace.constraints or ()), value]


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading, for files that leave it open").add_argument
    add("--kind", choices=KINDS, help="what the numbers are")
    add("--encoding", help="such as cp1250 or shift_jis")
    add("--delimiter", type=_delimiter, help="a character, tab or space")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the first row is a header")
    add(
        "--columns",
        type=lambda text: text.split(","),
        metavar="X,Y",
        help="the coordinates, or the legs' cost; by name, or by number from 1",
    )
    add("--degrees", metavar="lat,lon|lon,lat", help="the coordinates are degrees, in this order")
    add("--no-degrees", dest="degrees", action="store_const", const=False, help="they are flat")
    add("--missing", action="append", metavar="MARK", help="what means no road: -1, blank, NA, ...")
    either = argparse.BooleanOptionalAction
    add("--one-way", action=either, help="whether a cost holds only in the direction given")
    add("--total-row", action=either, help="whether the last row only sums up the others")
    add("--sheet", help="of a workbook")
    _add_planning(parser)


def _add_planning(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("costs, travel times and constraints").add_argument
    add(
        "--costs",
        metavar="FILE",
        help="a matrix, legs or a routing reply for the stops; FILE:NAME picks a sheet or a column",
    )
    add("--times", metavar="FILE", help="the travel times, where they are not the costs")
    add("--time-unit", choices=TIME_UNITS, help="of the travel times, and of bare numbers")
    add("--speed", metavar="KM/H", help="turns distances into times; 25mph and 2m/s work too")
    add("--cost-unit", choices=DISTANCE_UNITS, help="of costs that are distances")
    add(
        "--constraints",
        action=_Roles,
        metavar="ROLE=COLUMN",
        help=f"where a table has them, such as service=stay:min. Roles: {', '.join(ROLES)}",
    )
    add(
        "--no-constraints",
        dest="constraints",
        action="store_const",
        const=False,
        help="leave out the file's windows, service times and order",
    )


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags about reading, as keywords of `hkdist.read`."""
    names = [field.name for field in fields(ReadOptions)]
    options = {name: getattr(arguments, name, None) for name in names}
    return options | {"degrees": True} if options["degrees"] == _EITHER_ORDER else options


def with_optional_values(words: Sequence[str]) -> list[str]:
    """Lets --degrees stand without its order, even in front of a file's name."""
    following = [*words[1:], ""]
    return [
        f"{word}={_EITHER_ORDER}" if word == "--degrees" and after not in DEGREE_ORDERS else word
        for word, after in zip(words, following, strict=False)
    ]


def _add_objective(add: Any, default: str | None) -> None:
    purpose = "minimise the travel cost (the default), or the time of return"
    add("--objective", choices=OBJECTIVES, default=default, help=purpose)


def _add_solver(add: Any) -> None:
    _add_objective(add, COST)
    add("--time-limit", type=float, metavar="S", help="seconds for each instance")
    add("--cluster", metavar="local|auto|ADDRESS", help="share the work between Ray actors")
    add("--workers", type=int, metavar="N", help="how many actors (default: one for each CPU)")
    add(
        "--model",
        metavar="NAME|PATH|none",
        help="pretrained, pretrained-policy, a file or models:/NAME@best "
        "(default: pretrained-ascent past 1,500 cities, pretrained-windows under a schedule)",
    )
    add("--model-class", metavar="MODULE.CLASS", help="the class of a custom network")
    add("--solver", choices=("fast", "paper"), default="fast")
    add("--seed", type=int, default=0)
    add("--tolerance", type=float, metavar="T", help="relative, for float costs (default 1e-7)")


def _add_route(add: Any) -> None:
    add("--open", action="store_true", help="a path that does not return")
    add("--revisit", action="store_true", help="may pass through a city again, by shortest paths")
    add("--start", metavar="CITY")
    add("--end", metavar="CITY", help="implies --open")
    for name in ("mandatory", "forbidden"):
        add(
            f"--{name}",
            nargs=2,
            action="append",
            default=[],
            metavar="CITY",
            help="an edge; may be repeated",
        )


def _add_solve_all(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="files or folders")
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        help="a .npz, or a .txt with an instance and its tour a line",
    )
    parser.add_argument("--proofs", type=Path, metavar="FOLDER", help="write a proof for each")
    parser.add_argument("--check-proofs", action="store_true", help="check each proof at once")
    parser.add_argument("--quiet", action="store_true", help="show no progress")
    add = parser.add_argument_group("search").add_argument
    add("--threads", type=int, metavar="N", help="instances at a time (default: one for each core)")
    _add_solver(add)
    _add_reading(parser)


def _add_solve(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="CSV, xlsx, TSPLIB, JSON, GPX, KML, NumPy",
    )
    add = parser.add_argument_group("search").add_argument
    add("--threads", type=int, default=1, metavar="N")
    _add_solver(add)
    add(
        "--upper-bound",
        type=float,
        metavar="LENGTH",
        help="look only for tours of at most this length",
    )
    add("--initial-tour", type=Path, metavar="TOUR", help="a .tour, or our .csv, to start from")

    _add_route(parser.add_argument_group("route").add_argument)

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one object a line, and nothing else")
    add("--quiet", action="store_true", help="show no progress")
    add(
        "--tour",
        type=Path,
        metavar="OUT",
        help="save as a page for the driver (.html), a map (.gpx, .kml, .geojson), .csv or .tour",
    )
    add("--proof", type=Path, metavar="OUT", help="write a proof that hkdist verify checks")
    add("--table", type=Path, metavar="OUT", help="save your own rows in order (.csv, .tsv, .xlsx)")
    add(
        "--plot",
        type=Path,
        metavar="OUT",
        help="draw the route and its schedule (.png, .svg, .pdf)",
    )
    _add_reading(parser)


def build_parser() -> argparse.ArgumentParser:
    """The parser of the `hkdist` command and its subcommands."""
    style = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
        prog="hkdist",
        description="Provably shortest tours.",
        epilog=_SOLVE_EPILOG.partition("\n\n")[0],
        formatter_class=style,
    )
    parser.add_argument("--version", action="version", version=f"hkdist {hkdist.__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, purpose: str, epilog: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name, help=purpose, description=purpose, epilog=epilog, formatter_class=style
        )

    _add_solve(command("solve", "Find a shortest tour and prove it.", _SOLVE_EPILOG))
    _add_solve_all(command("solve-all", "Solve a whole data set, and label it.", _SOLVE_ALL_EPILOG))
    verify = command("verify", "Check a proof or a result, without the solver.", _VERIFY_EPILOG)
    verify.add_argument("file", type=Path, metavar="FILE", help="the instance that was solved")
    verify.add_argument(
        "result",
        type=Path,
        metavar="RESULT",
        help="a proof, a folder of proofs, or the output of solve --json",
    )
    add = verify.add_argument_group("the question that you expect, as given to solve").add_argument
    _add_route(add)
    _add_objective(add, None)
    add("--closed", action="store_true", help="a closed tour; alone, it states the plain question")
    add("--tolerance", type=float, metavar="T", help="the largest to accept (default 1e-7)")
    _add_reading(verify)
    return parser
