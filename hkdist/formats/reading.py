"""Reads any supported file, telling its format by its contents."""

import gzip
import io
import os
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import Any

from hkdist.errors import InputError, needing_libraries, prefixed, reporting_damage
from hkdist.formats.basics import framing, guesses, strays, text
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.documents import json_files, xml_maps
from hkdist.formats.objects import as_second_source
from hkdist.formats.plain_text import lines, machine_files, solomon, tsplib, window_matrix
from hkdist.formats.plain_text.tsplib_sections import is_tsplib
from hkdist.formats.planning import plan
from hkdist.formats.planning.second_files import with_second_files
from hkdist.formats.structures import numpy_files
from hkdist.formats.tables import brackets, saved_tours, workbooks
from hkdist.formats.tables.table import read_rows, read_table
from hkdist.formats.writers.tour_tables import source_table
from hkdist.instances import limits
from hkdist.instances.instance import Instance

PathLike = str | os.PathLike[str]
_HEAD_BYTES = 1 << 22  # a set's first line, up to its word "output"
_MOST_SNIFFED_BYTES = 1 << 25
_TSPLIB_SUFFIXES = (".tsp", ".atsp", ".hcp", ".sop")
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "this is an old or a protected Excel file; save it as .xlsx or as CSV",
    b"%PDF": "this is a PDF; save its table as CSV",
    b"PAR1": "this is a Parquet file; in Python, pass hkdist.solve its DataFrame",
    b"\x80\x04\x95": "this is a pickle, which could run code; save its array with numpy.save",
    b"\x80\x05\x95": "this is a pickle, which could run code; save its array with numpy.save",
}


def stem(path: PathLike) -> str:
    """A file's name without its ending, and without .gz."""
    return Path(Path(path).name.removesuffix(".gz")).stem


@dataclass
class _File:
    data: bytes
    options: ReadOptions
    suffix: str

    @cached_property
    def whole_text(self) -> str:
        """For a table, in which a row may begin as a comment does."""
        return text.decode(self.data, self.options.encoding)

    @cached_property
    def text(self) -> str:
        return framing.without_closing_comments(framing.without_opening_comments(self.whole_text))

    @property
    def is_said_to_be_a_table(self) -> bool:
        return self.options.kind in ("points", "legs") or self.options.columns is not None


def _read_archive(file: _File) -> Iterator[Instance]:
    data, options = file.data, file.options
    with reporting_damage():
        archive = zipfile.ZipFile(io.BytesIO(data))
    members = archive.namelist()
    maps = [name for name in members if name.lower().endswith(".kml")]
    if any(name.startswith("xl/workbook") for name in members) and "xl/workbook.bin" not in members:
        yield workbooks.read_workbook(data, archive, options)
    elif "[Content_Types].xml" in members or "mimetype" in members:
        raise InputError("this is an office document, but no .xlsx; save it as .xlsx or as CSV")
    elif maps:
        text.check_document_size(archive.getinfo(maps[0]).file_size, "KML")
        with reporting_damage():
            contents = archive.read(maps[0])
        yield xml_maps.read_xml(text.decode(contents, options.encoding))
    elif sum(member.file_size for member in archive.infolist()) > limits.MAX_FILE_BYTES:
        raise text.too_large()
    else:
        yield from numpy_files.each_in_npz(archive, options)


def _is_bracketed(file: _File) -> bool:
    return json_files.looks_like_json(file.text) or brackets.is_printed_array(file.text)


def _read_bracketed(file: _File) -> list[Instance]:
    """JSON, or an array as a program printed it."""
    contents, options = file.text, file.options
    if json_files.looks_like_json(contents):
        try:
            json_files.check_length(contents, options)
            value = json_files.parse_json(contents)
        except InputError:
            raise
        except ValueError as error:
            if not brackets.is_printed_array(contents) or '":' in contents:
                if not re.match(r'\s*(\{|\[\s*[\[{"])', contents):
                    return []  # a table whose first cell is in brackets
                raise InputError(f"the JSON is damaged ({error})") from None
        else:
            return [json_files.read_json(part, options) for part in json_files.parts(value)]
    if re.search(r"['\"]\s*:", contents):
        raise InputError("this is a dict as Python prints it; save it with json.dump")
    return [read_rows(brackets.printed_rows(contents, options), replace(options, decimal="."))]


def _is_tsplib(file: _File) -> bool:
    is_named = file.suffix in _TSPLIB_SUFFIXES and re.match(r"\s*[A-Z_]+\s*:", file.text)
    return bool(is_named) or is_tsplib(file.text)


# A test and a reader for each format. The first whose test holds is read, so the binary formats
# come before any that decodes the text. A reader that returns nothing passes the file on.
_FORMATS: list[tuple[Callable[[_File], bool], Callable[[_File], Iterable[Instance]]]] = [
    (
        lambda f: f.data.startswith(numpy_files.NPY_MAGIC),
        lambda f: numpy_files.each_in_npy(io.BytesIO(f.data), len(f.data), f.options),
    ),
    (lambda f: f.data.startswith(numpy_files.ZIP_MAGIC), _read_archive),
    (lambda f: xml_maps.is_xml(f.text), lambda f: [xml_maps.read_xml(f.text)]),
    (_is_bracketed, _read_bracketed),
    (_is_tsplib, lambda f: [tsplib.read_tsplib(f.text, f.options)]),
    (
        lambda f: not f.is_said_to_be_a_table and solomon.has_layout(f.text),
        lambda f: [solomon.read_layout(f.text, f.options)],
    ),
    (
        lambda f: not f.is_said_to_be_a_table and window_matrix.may_be_one(f.text),
        lambda f: window_matrix.read_window_matrix(f.text, f.options),
    ),
    (
        lambda f: f.options.kind == "lines" or lines.is_line_set(f.text),
        lambda f: lines.each_line(f.text.split("\n"), f.options),
    ),
]


def parse(data: bytes, options: ReadOptions, suffix: str = "") -> list[Instance]:
    """The instances in a file's bytes. Text of no other format is a table."""
    for magic, advice in _OTHER_FORMATS.items():
        if data.startswith(magic):
            raise InputError(advice)
    file = _File(data, options, suffix)
    with needing_libraries("this kind of file"):
        for matches, reader in _FORMATS:
            if matches(file) and (instances := list(reader(file))):
                return instances
        machine_files.refuse(file.text)
        if suffix == ".qs" and options.header is None:  # its first line has counts
            options = replace(options, header=True)
        return [read_table(file.whole_text, options)]


def states_schedule(path: Path) -> bool:
    """Whether a file has one of the published layouts for windows or precedences.

    Their files end in anything, as rc201.0 and n20w20.001 do. A damaged one counts where its layout
    is beyond doubt, so that reading it names the fault.
    """
    try:
        if path.stat().st_size > _MOST_SNIFFED_BYTES:
            return False
        file = _File(text.read_bytes(path), ReadOptions(), "")
        is_tsplib_file = _is_tsplib(file)
    except (InputError, OSError):
        return False
    if solomon.has_layout(file.text):
        return True
    with guesses.collected():  # they are told when it is read in earnest
        try:
            if is_tsplib_file:
                return tsplib.read_tsplib(file.text, file.options).is_scheduled
            may_be_one = window_matrix.may_be_one(file.text)
            return may_be_one and bool(window_matrix.read_window_matrix(file.text, file.options))
        except InputError:
            return not is_tsplib_file  # which may be a tour


def _set_format(path: Path, kind: str | None) -> str | None:
    """Which of the formats that hold whole sets the file has: npy, npz, lines or none."""
    if not path.is_file():
        return None
    with text.opened(path) as stream:
        head, is_plain = stream.read(_HEAD_BYTES), not isinstance(stream, gzip.GzipFile)
    if is_plain and head.startswith(numpy_files.NPY_MAGIC):
        return "npy"
    if is_plain and head.startswith(numpy_files.ZIP_MAGIC) and path.suffix == ".npz":
        return "npz"
    start = head.decode("utf-8-sig", "replace")
    return "lines" if "\0" not in start and (kind == "lines" or lines.is_line_set(start)) else None


def count_in(path: Path, kind: str | None = None) -> int:
    """How many instances a file holds, without reading them."""
    with prefixed(str(path)):
        found = _set_format(path, kind)
        if found is None:
            return 1
        with text.opened(path) as stream, reporting_damage():
            if found == "lines":
                return sum(1 for line in stream if line.strip())
            return numpy_files.count_in(zipfile.ZipFile(stream) if found == "npz" else stream)


def _each_in_file(path: Path, options: ReadOptions, streaming: bool) -> Iterator[Instance]:
    """With `streaming`, the formats that hold whole sets are read bit by bit, at any size."""
    found = _set_format(path, options.kind) if streaming else None
    if found is None:
        suffix = Path(path.name.lower().removesuffix(".gz")).suffix
        yield from parse(text.read_bytes(path), options, suffix)
        return
    with text.opened(path) as stream:
        if found == "lines":
            yield from lines.each_line(io.TextIOWrapper(stream, "utf-8-sig", "replace"), options)
        elif found == "npy":
            yield from numpy_files.each_in_npy(stream, path.stat().st_size, options)
        else:
            with reporting_damage():
                archive = zipfile.ZipFile(stream)
            yield from numpy_files.each_in_npz(archive, options)


def file_and_part(source: PathLike) -> tuple[Path, str | None]:
    """The file and the sheet or column in a name such as "day.xlsx:Times" or "legs.csv:km"."""
    file, _, part = os.fspath(source).rpartition(":")
    has_part = not os.path.exists(source) and os.path.isfile(file)
    return (Path(file), part) if has_part else (Path(source), None)


def _second_source(source: Any, options: ReadOptions) -> Instance:
    if not isinstance(source, str | os.PathLike):
        return as_second_source(source, options)
    path, part = file_and_part(source)
    if part is not None:
        is_workbook = path.suffix.lower() in (".xlsx", ".xlsm")
        options = replace(options, sheet=part) if is_workbook else replace(options, columns=[part])
    with prefixed(str(path)):
        instances = (plan.completed(one, options) for one in _each_in_file(path, options, False))
        instance, *others = guesses.located(instances, str(path))
        if others:
            raise InputError(f"it holds {len(others) + 1} instances, and one is needed")
    reading = instance.reading.replace("--columns picks ", f"{path.name}:NAME picks ")
    return replace(instance, name=path.name, reading=reading)


def _named(path: PathLike, options: dict[str, Any], streaming: bool) -> Iterator[Instance]:
    settings = with_second_files(ReadOptions.of(options), _second_source)
    with prefixed(os.fspath(path)):
        as_read = _each_in_file(Path(path), settings, streaming)
        instances = (plan.completed(instance, settings) for instance in as_read)
        found = guesses.located(map(strays.warned_of_far_stops, instances), os.fspath(path))
        first_two = list(islice(found, 2))
        for index, instance in enumerate(chain(first_two, found)):
            yield replace(instance, name=f"{stem(path)}-{index}" if first_two[1:] else stem(path))


def read_each(path: PathLike, **options: Any) -> Iterator[Instance]:
    """The instances of `read_all` one by one. Sets of any size are read in flat memory."""
    return _named(path, options, streaming=True)


def read_all(path: PathLike, **options: Any) -> list[Instance]:
    """Every instance in a file, named after it. See `read` for the options."""
    return list(_named(path, options, streaming=False))


def read(path: PathLike, *, index: int | None = None, **options: Any) -> Instance:
    """The instance in a file; of several, the one at `index`. Its `describe` says what was read.

    Where a reading is a guess, a ReadingWarning names the flag that settles it. Each flag is an
    option here: `kind`, `encoding`, `delimiter`, `decimal`, `header`, `columns`, `missing`,
    `degrees`, `one_way`, `total_row` and `sheet`.

    `costs` and `times` are a second file or object, which is joined to the stops. `time_unit`,
    `cost_unit` and `speed` say how long the legs take. `constraints` is False to leave a file's
    windows and order out, or names their columns, as in {"latest": "by", "service": "stay:min"}.
    """
    instances = read_all(path, **options)
    if (index is None and len(instances) > 1) or not 0 <= (index or 0) < len(instances):
        raise InputError(
            f"{os.fspath(path)} holds {len(instances)} instances: "
            f"pass an index from 0 to {len(instances) - 1}, or use read_all"
        )
    return instances[index or 0]


def read_tour(path: PathLike, instance: Instance) -> list[int]:
    """The tour in a TSPLIB file, one of Concorde's or a CSV of ours, as positions in `instance`."""
    with prefixed(os.fspath(path)):
        contents = text.decode(text.read_bytes(Path(path)))
        if saved_tours.is_saved_table(contents):
            return saved_tours.parse_saved_table(contents, instance, source_table(instance))
        return tsplib.parse_tour(contents, instance)
