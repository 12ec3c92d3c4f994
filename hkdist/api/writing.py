"""`hkdist.write_tour`, `hkdist.write_table` and `hkdist.write_plot`."""

import csv
import io
import os
from pathlib import Path

from hkdist.errors import InputError, needing_libraries
from hkdist.formats.basics.text import spreadsheet_safe
from hkdist.formats.documents import geojson, xml_maps
from hkdist.formats.plain_text.tsplib import format_tour
from hkdist.formats.writers import tour_tables, workbook_writing
from hkdist.instances.instance import Instance
from hkdist.reports.pairing import itinerary_of
from hkdist.reports.route_page import format_page
from hkdist.solver.result import Result
from hkdist.storage import cannot_write, write_atomically

MAP_SUFFIXES = (".gpx", ".kml", ".geojson")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def _as_csv(instance: Instance, tour: list[int]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(("stop", "position", "name"))
    writer.writerows(
        (stop, city, spreadsheet_safe(instance.label(city))) for stop, city in enumerate(tour, 1)
    )
    return text.getvalue().encode("utf-8-sig", "replace")  # the mark tells Excel the encoding


def write_tour(path: str | os.PathLike[str], instance: Instance, result: Result) -> None:
    """Saves a tour as an .html page, .gpx, .kml, .geojson, a .csv of names, or else for TSPLIB.

    Here and in the other writers, the result of another instance is paired by name, or refused.
    """
    itinerary = itinerary_of(instance, result)
    tour, walk = itinerary.tour, itinerary.walk
    match Path(path).suffix.lower():
        case ".html" | ".htm":
            contents = format_page(itinerary, result)
        case ".kml":
            contents = xml_maps.format_kml(itinerary)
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
    """Saves the input's own rows in visiting order with costs and times, as .csv, .tsv or .xlsx."""
    itinerary = itinerary_of(instance, result)
    suffix = Path(path).suffix.lower()
    if suffix == ".xlsx":
        try:
            with needing_libraries("a workbook"):
                contents = workbook_writing.format_workbook(tour_tables.typed_lines(itinerary))
        except OSError as error:  # openpyxl builds a sheet in a scratch file
            raise cannot_write(Path(path), error) from None
    else:
        contents = tour_tables.format_csv(itinerary, "\t" if suffix == ".tsv" else None)
    write_atomically(Path(path), contents)


def write_plot(path: str | os.PathLike[str], instance: Instance, result: Result) -> None:
    """Saves a picture of the route and its schedule, as .png, .svg, .pdf or .jpg."""
    if Path(path).suffix.lower() not in ("", *PLOT_SUFFIXES):
        raise InputError(f"{os.fspath(path)} must end in one of {', '.join(PLOT_SUFFIXES)}")
    with needing_libraries("a plot"):
        from hkdist.reports.tour_plot import plot_result  # Matplotlib loads slowly

        plot_result(instance, result, Path(path))
