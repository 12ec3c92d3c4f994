"""A table's one way through its reader: cells, then what each column means, then an instance."""

from dataclasses import replace

from hkdist.errors import InputError
from hkdist.formats.basics import numbers
from hkdist.formats.basics.guesses import guess
from hkdist.formats.basics.options import ReadOptions
from hkdist.formats.tables import (
    cells,
    comments,
    counted,
    durations,
    header_rows,
    oversize,
    sky,
    stop_list,
    titles,
    totals,
)
from hkdist.formats.tables.cells import Row, counts_up, numeric_columns, width_of
from hkdist.formats.tables.columns import headings, leg_columns, matrix_columns, point_columns
from hkdist.formats.tables.leg_table import read_legs
from hkdist.formats.tables.matrix_table import read_matrix
from hkdist.formats.tables.point_table import read_points
from hkdist.instances.instance import Instance, SourceTable

Described = point_columns.Points | leg_columns.Legs | matrix_columns.Matrix


def _split_header(rows: list[Row], options: ReadOptions) -> tuple[list[str] | None, list[Row]]:
    """Takes off title rows and a header whose headings say nothing that we know."""
    top = 0
    while top < len(rows) and not any(map(numbers.count_in, rows[top].cells)):
        top += 1
    if top == len(rows):
        raise InputError(
            "found no numbers; hkdist does not look up addresses, so it needs columns lat and lon, "
            "or x and y, or costs, which --costs takes from a second file"
        )
    first, rest = rows[top].cells, rows[top + 1 :]
    if options.header is not None:
        top += options.header and (top == 0 or len(rows[top - 1].cells) < 2)
        return (rows[top - 1].cells if options.header else None), rows[top:]
    numbers_columns = len(first) > 2 and counts_up(first[not first[0] :])
    if rest and numbers_columns and (not first[0] or len(rest) == len(first)):
        return first, rest
    if rest and first == ["", "", "0"]:  # as pandas heads a stacked matrix
        return first, rest
    if rest and first == ["0", "1"] and all("." in cell for row in rest for cell in row.cells):
        raise InputError("line 1 may be a header or the point (0, 1); use --header or --no-header")
    is_header = top > 0 and len(rows[top - 1].cells) > 1
    return (rows[top - 1].cells if is_header else None), rows[top:]


def _by_headings(rows: list[Row], options: ReadOptions) -> Described | None:
    """What the table is, if its headings say so."""
    kind, columns = options.kind, options.columns or ()
    found: Described | None = None
    if kind == "matrix" or (kind is None and not columns):
        found = matrix_columns.labelled_matrix(rows, options)
    if kind == "legs" or (kind is None and len(columns) != 2):
        found = found or leg_columns.announced_legs(rows, options)
    if kind in (None, "points"):
        found = found or point_columns.announced_points(rows, options)
    return found


def _by_shape(rows: list[Row], options: ReadOptions) -> Described:
    """What the table is, by its shape and contents."""
    kind = options.kind
    if kind in (None, "matrix") and options.header is not True:
        is_run = kind == "matrix" and 1 in (len(rows), width_of(rows))
        square = counted.from_run(rows, None, options) if is_run else counted.from_triangle(rows)
        if square:
            return matrix_columns.matrix_of(square, None, None)
    for row in rows:
        if len(row.cells) > oversize.most_columns():
            raise oversize.too_wide(row.line)
    header, rows = _split_header(rows, options)
    if not rows:
        raise InputError("there are no cities")
    if kind == "legs":
        ends = leg_columns.unannounced_ends(rows) or (0, 1)
        return leg_columns.legs_of(header, rows, ends, options)
    if kind == "matrix":
        return matrix_columns.bare_matrix(header, rows)
    if kind is None and len(options.columns or ()) < 2:
        has_two_labels = not any(numbers.looks_numeric(row.cell(1)) for row in rows[:3])
        may_be_matrix = not options.columns and not has_two_labels
        if may_be_matrix and matrix_columns.looks_like_matrix(header, rows):
            return matrix_columns.bare_matrix(header, rows)
        if found := leg_columns.bare_legs(header, rows, options):
            return found
    return point_columns.unannounced_points(header, rows, options)


def _read_for_costs(rows: list[Row], options: ReadOptions) -> Instance:
    """Stops that are to be joined to their costs, with their coordinates if they have any."""
    if options.header is not False and (table := point_columns.announced_points(rows, options)):
        return read_points(table, options)
    header, body = stop_list.split_header(rows, options)
    is_said = bool(options.columns or options.degrees or options.kind)
    has_pairs = point_columns.pair_column(header or [""] * width_of(rows), body, ()) is not None
    has_bare_pairs = (
        header is None and body and len(numeric_columns(body, width_of(body))) in (2, 3)
    )
    if body and (is_said or has_pairs or has_bare_pairs):
        return read_points(point_columns.unannounced_points(header, body, options), options)
    return stop_list.read_stops(header, body, options)


def _with_columns_beside(
    instance: Instance, beside: matrix_columns.Beside, options: ReadOptions
) -> Instance:
    """A matrix whose further columns may hold positions and constraints."""
    header, rows, used = beside.header, beside.rows, [beside.names]
    try:
        if layout := headings.recognise(header):
            used += layout.axes
            located = read_points(point_columns.Points(header, rows, layout), options)
            instance = instance.located(located.points, degrees=located.in_degrees)
    except InputError as error:
        guess(f"the coordinates beside the matrix are left out ({error})")
    marks = options.delimiter or ",", options.decimal or "."
    table = SourceTable(header, [row.cells for row in rows], *marks, tuple(used))
    return replace(instance, table=table)


def _described(rows: list[Row], options: ReadOptions) -> tuple[Described, ReadOptions, int | None]:
    """What the table is, the options to read it with, and the count in its first line."""
    count = None
    if found := counted.after_count(rows, options):
        rows, options, count = found
        options = replace(options, header=False)
    announced = None if options.header is False else _by_headings(rows, options)
    return announced or _by_shape(rows, options), options, count


def _instance(table: Described, options: ReadOptions, count: int | None) -> Instance:
    if isinstance(table, point_columns.Points):
        instance = read_points(table, options)
    elif isinstance(table, leg_columns.Legs):
        instance = read_legs(table, options, count if options.kind == "legs" else None)
    else:
        instance = read_matrix(table, options)
        if table.beside:
            instance = _with_columns_beside(instance, table.beside, options)
    if count:
        return replace(instance, reading=f"{instance.reading}, under a line of counts")
    return instance


def _of_durations(rows: list[Row], options: ReadOptions) -> Instance | None:
    """The instance in seconds, if the table is a matrix or legs whose costs are durations."""
    if (converted := durations.in_seconds(rows)) is None:
        return None
    try:
        table, options, count = _described(converted, replace(options, decimal="."))
    except InputError:
        if durations.prevail(converted):
            raise
        return None
    if isinstance(table, leg_columns.Legs):
        are_hours = durations.fill(table.rows[:1], table.ends[:1])
        columns = [] if are_hours or table.cost is None else [table.cost]
    elif isinstance(table, matrix_columns.Matrix):
        columns = table.columns
        if beside := table.beside:
            table = table._replace(beside=beside._replace(rows=durations.as_written(beside.rows)))
    else:
        return None
    if not durations.fill(table.rows, columns):
        return None
    instance = _instance(table, options, count)
    return replace(instance, cost_unit="s", reading=f"{instance.reading}, durations as seconds")


def _read_body(rows: list[Row], options: ReadOptions) -> Instance:
    rows = totals.without_labelled_total(rows, options)
    if options.costs is not None and not counted.counts_of(rows[0]):
        return _read_for_costs(rows, options)
    try:
        return _instance(*_described(rows, options))
    except InputError:  # durations come second, since beside numbers they are mostly hours
        if instance := _of_durations(rows, options):
            return instance
        raise


def read_rows(rows: list[Row], options: ReadOptions) -> Instance:
    """The instance in any table. Headings decide what it is, and else the table's shape."""
    if not options.columns:
        sky.refuse_hours(rows)
    body = comments.without_comments(rows, options.delimiter)
    kept = {row.line for row in body}
    left_out = [row for row in rows if row.line not in kept]
    if options.header is not False and options.kind in (None, "points"):
        body = header_rows.joined(body)
    instance = _read_body(body, options)
    titles.warn_of(titles.above(body, instance) + left_out, instance)
    return instance


def read_table(text: str, options: ReadOptions) -> Instance:
    """The instance in delimited text."""
    likely = None if options.costs is None else stop_list.delimiter_of(text)
    text, delimiter = cells.with_delimiter(text, options.delimiter or likely)
    oversize.check_text(text, delimiter, options)
    rows = cells.trimmed(cells.split_rows(text, delimiter, None))
    instance = read_rows(rows, replace(options, delimiter=delimiter))
    titles.warn_of(titles.comment_lines(text, delimiter), instance)
    return instance
