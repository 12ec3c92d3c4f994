"""`hkdist.write_tour` and `hkdist.write_table`."""

import csv
import io
import os
from pathlib import Path

from hkdist.errors import InputError
from hkdist.formats.basics.text import spreadsheet_safe
from hkdist.formats.documents import geojson, xml_maps
from hkdist.formats.plain_text.tsplib import format_tour
from hkdist.formats.writers import tour_tables, workbook_writing
from hkdist.instances.instance import Instance
from hkdist.solver.result import Result
from hkdist.storage import cannot_write, write_atomically

MAP_SUFFIXES = (".gpx", ".geojson")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


def _tour_and_walk(instance: Instance, result: Result) -> tuple[list[int], list[int]]:
    """Each city once, and every city passed, with the return to the first."""
    tour = result.tour
    if not tour:
        raise InputError(f"there is no tour to write: the status is {result.status}")
    if len(tour) != instance.size:
        raise InputError(f"the tour has {len(tour)} cities, and the instance {instance.size}")
    returns = result.route.closed and len(tour) > 1
    return tour, result.walk or ([*tour, tour[0]] if returns else tour)


def _as_csv(instance: Instance, tour: list[int]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(("stop", "position", "name"))
    writer.writerows(
        (stop, city, spreadsheet_safe(instance.label(city))) for stop, city in enumerate(tour, 1)
    )
    return text.getvalue().encode("utf-8-sig", "replace")  # the mark tells Excel the encoding


def write_tour(path: str | os.PathLike[str], instance: Instance, result: Result) -> None:
    """Saves a result's tour as .gpx, .geojson, a .csv of names, or else as a TSPLIB tour."""
    tour, walk = _tour_and_walk(instance, result)
    match Path(path).suffix.lower():
        case ".csv":
            contents = _as_csv(instance, tour)
        case ".gpx":
            contents = xml_maps.format_gpx(instance, tour, walk)
        case ".geojson":
            facts = {result.measure: result.length, "status": result.status.value}
            contents = geojson.format_geojson(instance, tour, walk, facts)
        case _:
            kind = "closed tour" if result.route.closed else "open path"
            comment = f"{kind}, {result.measure} {result.length}, {result.status}"
            contents = format_tour(instance, tour, comment).encode(errors="replace")
    write_atomically(Path(path), contents)


def write_table(path: str | os.PathLike[str], instance: Instance, result: Result) -> None:
    """Saves the input's own rows in visiting order with each leg's cost, as .csv, .tsv or .xlsx."""
    _, walk = _tour_and_walk(instance, result)
    suffix = Path(path).suffix.lower()
    if suffix == ".xlsx":
        try:
            contents = workbook_writing.format_workbook(tour_tables.typed_lines(instance, walk))
        except OSError as error:  # openpyxl builds a sheet in a scratch file
            raise cannot_write(Path(path), error) from None
    else:
        contents = tour_tables.format_csv(instance, walk, "\t" if suffix == ".tsv" else None)
    write_atomically(Path(path), contents)
