"""A column that states a constraint is obeyed, or named in a warning."""

import datetime as dt
import io
import json
from math import inf

import openpyxl
import pandas as pd
import pytest

import hkdist
from hkdist import InputError, ReadingWarning

NAMES = ["Yard", "Mill", "Farm", "Quay"]
SPOTS = [(52.25, 0.5), (52.125, 0.625), (52.375, 0.75), (52.25, 0.875)]
WINDOWS = [[480, 1020], [510, 720], [780, 990], [-inf, inf]]
OPENS, CLOSES = ["08:00", "08:30", "13:00", ""], ["17:00", "12:00", "16:30", ""]


def frame(columns):
    latitudes, longitudes = zip(*SPOTS, strict=True)
    return pd.DataFrame({"name": NAMES, "lat": latitudes, "lon": longitudes} | columns)


def table(columns):
    return frame(columns).to_csv(index=False)


def dated(day, cells, zone=""):
    return [cell and f"{day}{cell}{zone}" for cell in cells]


HEADINGS = [
    ("earliest", "latest"), ("Open", "Close"), ("from", "to"), ("Start time", "End time"),
    ("tw_start", "tw_end"), ("TWBegin", "TWEnd"), ("timewindowstart", "timewindowend"),
    ("ready_time", "due_date"), ("Not before", "Not after"), ("after", "before"),
    ("Open from", "Open until"), ("Earliest start", "Latest start"), ("tw_min", "tw_max"),
    ("Deliver after", "Deliver by"), ("opening_time", "closing_time"), ("open1", "close1"),
    ("von", "bis"), ("Zeitfenster Beginn", "Zeitfenster Ende"), ("frühestens", "spätestens"),
    ("Heure de début", "Heure de fin"), ("ouverture", "fermeture"), ("desde", "hasta"),
    ("apertura", "chiusura"), ("van", "tot"), ("od", "do"), ("Время с", "Время до"),
    ("最早时间", "最晚时间"), ("開始時刻", "終了時刻"), ("service_start", "service_end"),
    ("au plus tôt", "au plus tard"),
]  # fmt: skip
FORMS = {
    **{" ".join(pair): dict(zip(pair, (OPENS, CLOSES), strict=True)) for pair in HEADINGS},
    "am and pm": {
        "open": ["8 AM", "8:30am", "1 p.m.", "-"],
        "close": ["5pm", "noon", "4:30 PM", "n/a"],
    },
    "military": {"open": ["0800", "0830", "1300", ""], "close": ["1700", "1200", "1630", ""]},
    "french": {"début": ["8h", "8h30", "13h", ""], "fin": ["17h", "12h", "16h30", ""]},
    "some bare": {"open": ["8", "8:30", "13", "any"], "close": ["17", "12", "16.30", "any"]},
    "minutes": {"ready_min": [480, 510, 780, None], "due_min": [1020, 720, 990, None]},
    "seconds": {"open (s)": [28800, 30600, 46800, None], "close (s)": [61200, 43200, 59400, None]},
    "hours": {"open_h": [8, 8.5, 13, None], "close_h": [17, 12, 16.5, None]},
    "iso": {
        "earliest": dated("2025-03-01T", OPENS, ":00-05:00"),
        "latest": dated("2025-03-01T", CLOSES, ":00-05:00"),
    },
    "us dates": {"earliest": dated("3/14/2025 ", OPENS), "latest": dated("3/14/2025 ", CLOSES)},
    "a date beside": {"date": ["1.3.2025"] * 3 + [""], "from": OPENS, "to": CLOSES},
    "one column": {"time window": ["08:00-17:00", "8:30 – 12:00", "13:00 to 16:30", ""]},
    "in words": {"Opening hours": ["8am-5pm", "between 8:30 and noon", "1-4:30 pm", "anytime"]},
    "german": {"Öffnungszeiten": ["8-17 Uhr", "von 8:30 bis 12", "13.00-16.30", "ganztägig"]},
    "bare range": {"hours": ["8-17", "8.5-12", "13-16.5", ""]},
    "dated range": {
        "slot": dated("2025-03-01 ", ["08:00-17:00", "08:30-12:00", "13:00-16:30", ""])
    },
    "lists": {"window (min)": [[480, 1020], (510, 720), [[780, 990]], None]},
    "service window": {"Service window": ["08:00-17:00", "08:30-12:00", "13:00-16:30", ""]},
}


@pytest.mark.parametrize("form", FORMS)
def test_opening_hours_in_every_form(form, read):
    instance = read(table(FORMS[form]), speed=40)
    assert instance.windows.tolist() == WINDOWS
    assert instance.clock.unit == "min" and instance.names == tuple(NAMES)
    assert all(heading in instance.describe() for heading in FORMS[form])


@pytest.mark.parametrize("form", FORMS)
def test_hours_without_travel_times_are_named_and_count_once_there_are_some(form, read):
    with pytest.warns(ReadingWarning, match="no travel time is known.*--speed") as caught:
        instance = read(table(FORMS[form]))
    assert instance.is_plain and all(heading in str(caught[0].message) for heading in FORMS[form])
    assert hkdist.as_instance(instance, speed=40).windows.tolist() == WINDOWS


@pytest.mark.parametrize(
    ("opens", "closes", "meaning"),
    [
        ([8, 8.5, 13, None], [17, 12, 16.5, None], "hours of the day"),
        (["8.00", "8.30", "13.00", ""], ["17.00", "12.00", "16.30", ""], "hours and minutes"),
        (["800", "830", "1300", ""], ["1700", "1200", "1630", ""], "hours and minutes"),
        ([1 / 3, 17 / 48, 13 / 24, None], [17 / 24, 0.5, 0.6875, None], "parts of a day"),
        (
            [45730.3333333, 45730.3541667, 45730.5416667, None],
            [45730.7083333, 45730.5, 45730.6875, None],
            "dates, as a spreadsheet",
        ),
        ([480, 510, 780, None], [1020, 720, 990, None], "taken for min"),
        (["8:00", "8:30", "1:00 pm", ""], ["5:00", "12:00", "4:30 pm", ""], "in the afternoon"),
        (dated("01/02/2025 ", OPENS), dated("01/02/2025 ", CLOSES), "the day first"),
    ],
)
def test_times_that_are_in_doubt_get_a_warning(opens, closes, meaning, read):
    with pytest.warns(ReadingWarning, match=meaning):
        instance = read(table({"open": opens, "close": closes}), speed=40)
    assert instance.windows.tolist() == WINDOWS


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        (
            ["22:00-06:00", "23:00-01:00", "02:00-03:00", "until 05:00"],
            [[22, 30], [23, 25], [26, 27], [-inf, 29]],
        ),
        (
            ["05:00-12:00", "22:00-06:00", "00:00-00:00", "from 9:00"],
            [[5, 12], [-2, 6], [0, 24], [9, inf]],
        ),
        (
            ["08:00-", "-10:00", "18:00-24:00", "18:00-00:00"],
            [[8, inf], [-inf, 10], [18, 24], [18, 24]],
        ),
        (["08:00-17:00", "06:00-07:00", "", ""], [[8, 17], [6, 7], [-inf, inf], [-inf, inf]]),
    ],
)
def test_windows_overnight_and_open_ended(cells, hours, read):
    assert (read(table({"window": cells}), speed=40).windows / 60).tolist() == hours


@pytest.mark.parametrize("headings", ["ready,due", "start,end", "min_time,max_time"])
def test_bare_numbers_on_a_plane_are_windows_unless_all_are_zero(headings, read):
    instance = read(f"x,y,{headings}\n0,0,0,90\n1,1,5,20\n2,0,,7\n")
    assert instance.windows.tolist() == [[0, 90], [5, 20], [-inf, 7]] and instance.clock is None
    assert read(f"x,y,{headings}\n0,0,0,0\n1,1,0,0\n2,0,0,0\n").is_plain


def test_digit_groups_in_windows_are_settled_by_the_decimal_mark(read):
    text = 'x,y,due\n0,0,"20,000"\n1,1,5\n2,0,7\n'
    with pytest.raises(InputError, match="column due: '20,000' may be 20000 or 20"):
        read(text)
    assert read(text, decimal=".").windows[:, 1].tolist() == [20000, 5, 7]


def test_dates_without_times_are_whole_days(read):
    days = ["2025-03-01", "2025-03-02", "", ""]
    instance = read(
        table({"earliest": days, "latest": ["", "2025-03-02", "2025-03-03", ""]}), speed=40
    )
    assert (instance.windows / 1440).tolist() == [[0, inf], [1, 2], [-inf, 3], [-inf, inf]]
    assert instance.clock.zero == dt.datetime(2025, 3, 1)


def test_a_workbooks_own_cells_for_times(read):
    book = openpyxl.Workbook()
    book.active.append(["name", "lat", "lon", "stop time", "open", "close"])
    for name, spot, (opens, closes) in zip(NAMES[:3], SPOTS, WINDOWS, strict=False):
        ends = dt.time(*divmod(opens, 60)), dt.timedelta(minutes=closes)
        book.active.append([name, *spot, dt.timedelta(minutes=5), *ends])
    book.active.append([NAMES[3], *SPOTS[3], dt.time(0, 20), None, dt.timedelta(hours=26)])
    book.save(contents := io.BytesIO())
    instance = read(contents.getvalue(), speed=40)
    assert instance.windows.tolist() == [*WINDOWS[:3], [-inf, 1560]]
    assert instance.service.tolist() == [5, 5, 5, 20]
    book.active["F3"] = "=E3+1/24"
    book.save(contents := io.BytesIO())
    with pytest.raises(InputError, match="formula in F3"):
        read(contents.getvalue(), speed=40)


def test_a_frames_own_types_for_times():
    columns = {
        "earliest": pd.to_datetime(dated("2025-03-01 ", OPENS)).tz_localize("Europe/Oslo"),
        "latest": pd.to_datetime(dated("2025-03-01 ", CLOSES)).tz_localize("Europe/Oslo"),
        "service": pd.to_timedelta([0, 5, None, 90], "min"),
    }
    instance = hkdist.as_instance(frame(columns), speed=40)
    assert instance.windows.tolist() == WINDOWS and instance.service.tolist() == [0, 5, 0, 90]
    assert instance.clock.moment(480) == columns["earliest"][0]


def map_files():
    facts = [
        {"open": opens, "close": closes, "service_min": 5, "after": after}
        for opens, closes, after in zip(OPENS, CLOSES, ["", "", "", "Farm"], strict=True)
    ]
    stops = list(zip(NAMES, SPOTS, facts, strict=True))

    def each(form, own):
        return "".join(form.format(key, value) for key, value in own.items())

    features = [
        {
            "type": "Feature",
            "properties": {"name": name, **own},
            "geometry": {"type": "Point", "coordinates": spot[::-1]},
        }
        for name, spot, own in stops
    ]
    yield json.dumps({"type": "FeatureCollection", "features": features})
    yield json.dumps([{"name": name, "lat": y, "lon": x, **own} for name, (y, x), own in stops])
    for form in (
        '<Data name="{}"><value>{}</value></Data>',
        '<SimpleData name="{}">{}</SimpleData>',
    ):
        marks = (
            f"<Placemark><name>{name}</name><ExtendedData>{each(form, own)}</ExtendedData>"
            f"<Point><coordinates>{x},{y}</coordinates></Point></Placemark>"
            for name, (y, x), own in stops
        )
        yield f"<kml>{''.join(marks)}</kml>"
    points = (
        f'<wpt lat="{y}" lon="{x}"><name>{name}</name>'
        f"<extensions>{each('<{0}>{1}</{0}>', own)}</extensions></wpt>"
        for name, (y, x), own in stops
    )
    yield f"<gpx>{''.join(points)}</gpx>"


@pytest.mark.parametrize("contents", list(map_files()), ids=range(5))
def test_the_attributes_of_maps_and_records(contents, read):
    instance = read(contents, speed=40)
    assert instance.windows.tolist() == WINDOWS
    assert (instance.service.tolist(), instance.before) == ([5] * 4, ((2, 3),))


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("service_min", [0, 10, 90, None]),
        ("Service time (s)", [0, 600, 5400, 0]),
        ("duration", ["", "0:10", "1:30:00", "-"]),
        ("Time on site", ["0", "10 min", "1h30", ""]),
        ("stop_minutes", [0, 10, 90, 0]),
        ("Servicezeit [Minuten]", ["0", "10,0", "90", ""]),
        ("dwell (mm:ss)", ["0:00", "10:00", "90:00", ""]),
    ],
)
def test_service_times_with_their_unit(heading, cells, read):
    assert read(table({heading: cells}), speed=40).service.tolist() == [0, 10, 90, 0]


@pytest.mark.parametrize(("cells", "unit"), [([0, 10, 5, 5], "min"), ([0, 600, 300, 300], "s")])
def test_a_bare_service_time_beside_clock_times_is_a_guess(cells, unit, read):
    text = table({"open": OPENS, "close": CLOSES, "service": cells})
    with pytest.warns(ReadingWarning, match=f"service=service:{unit}"):
        assert read(text, speed=40).service.tolist() == [0, 10, 5, 5]
    told = read(text, speed=40, constraints=f"service=service:{unit}")
    assert told.service.tolist() == [0, 10, 5, 5]


ORDERS = {
    "after": {"after": ["", "farm", "", "Mill; Farm"]},
    "before": {"Must be before": ["", "Quay", "Mill, Quay", ""]},
    "by id": {"id": [10, 11, 12, 13], "depends_on": [None, 12, None, [11, 12]]},
    "pickup from": {"pickup_from": ["", "Farm", "", "Mill|Farm"]},
    "deliver to": {"deliver_to": ["", "Quay", ["Mill", "Quay"], ""]},
}
SHIPMENTS = {
    "by order": {"type": ["depot", "Delivery", "Pickup", ""], "order_id": ["", "A7", "A7", "B"]},
    "by letter": {"kind": ["", "D", "P", ""], "pair": [None, 1, 1, None]},
    "by partner": {"type": ["", "drop-off", "pick up", ""], "pair": ["", "Farm", "Mill", ""]},
    "by siblings": {"id": [0, 1, 2, 3], "pickup": [0, 2, 0, 0], "delivery": [0, 0, 1, 0]},
}


@pytest.mark.parametrize("form", ORDERS | SHIPMENTS)
def test_the_order_of_stops(form, read):
    wanted = {(2, 1), (1, 3), (2, 3)} if form in ORDERS else {(2, 1)}
    assert set(read(table((ORDERS | SHIPMENTS)[form])).before) == wanted


@pytest.mark.parametrize(
    ("columns", "route"),
    [
        ({"type": ["customer", "customer", "Depot", "customer"]}, (2, None)),
        ({"is_depot": [False, False, True, False]}, (2, None)),
        ({"depot": ["", "", "x", ""]}, (2, None)),
        ({"depot": ["Farm"] * 4}, (2, None)),
        ({"role": ["stop", "end", "start", "stop"]}, (2, 1)),
        ({"name": ["Yard", "Mill", "Depot", "Quay"], "after": ["Mill", "", "", ""]}, (2, None)),
        ({"name": ["A", "B", "Main depot", "C"], "after": ["B", "", "", ""]}, (2, None)),
        ({"type": ["station"] * 4}, (None, None)),
    ],
)
def test_the_depot(columns, route, read):
    instance = read(table(columns))
    assert (instance.start, instance.end) == route


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Weight (kg)": [0, 5, 6, 7], "pallets": [0, 1, 1, 2]}, "loads.*Weight.*pallets"),
        ({"id": [0, 1, 2, 3], "delivery": [0, 3, 1, 2]}, "loads in the column delivery"),
        ({"driver": ["Al", "Bo", "Al", "Cy"]}, "driver has 3 vehicles"),
        ({"depot": [1, 0, 1, 0]}, "2 depots.*'Farm' like any stop"),
        ({"type": ["", "pickup", "delivery", ""]}, "nothing pairs them"),
        ({"priority": [1, 2, 1, 3]}, "priority may state a constraint"),
        ({"lunch break": ["", "12:00-13:00", "", ""]}, "lunch break may state"),
        ({"notes": ["", "ring twice, not after 10:30", "", ""]}, "notes may state"),
        ({"aukeaa": OPENS}, "aukeaa may state"),
        ({"edeltäjä": ["", "Farm", "", ""]}, "edeltäjä may state"),
        ({"opening_hours": ["Mo-Fr 08:00-17:00"] * 4}, "opening_hours may state"),
        ({"delivery date": ["2025-03-01", "2025-03-02", "", ""]}, "delivery date may state"),
        ({"latest finish": CLOSES}, "latest finish may state"),
        ({"after": [None, 2, None, None]}, "after is left out, since '2.0' is no stop"),
        ({"window": ["8:00-17:00", "8:00-9:00, 14:00-15:00", "", ""]}, "second window.*'Mill'"),
        ({"open": OPENS, "close": CLOSES, "open2": CLOSES}, "second window in the column open2"),
        ({"e": [0, 5, 7, 1], "l": [90, 20, 30, 50]}, "e and l may state"),
        ({"tw_a": [0, 5, 7, 1], "tw_b": [90, 20, 30, 50]}, "tw_.* and tw_.* may state"),
        ({"Mon": ["8-17", "9-12", "", ""]}, "Mon may state"),
        ({"visit_order": [1, 3, 2, 4]}, "visit_order may state"),
        ({"deadline": CLOSES}, "may leave 'Yard' from midnight"),
    ],
)
def test_what_is_not_obeyed_is_named(columns, message, read):
    with pytest.warns(ReadingWarning, match=message):
        read(table(columns), speed=40)
    assert read(table(columns), constraints=False).is_plain


def test_ordinary_columns_get_no_warning(read):
    columns = {
        "address": ["1 High St", "2 Mill Rd", "Farm", "4 Quay"],
        "delivery address": ["a", "b", "c", "d"],
        "phone": ["0123 10-12"] * 4,
        "created_at": ["2025-03-01 10:00"] * 4,
        "population": [5, 6, 7, 8],
        "type": ["shop", "shop", "home", "home"],
        "service": ["express", "standard", "", ""],
        "order": [7, 8, 9, 3],
        "demand": [0] * 4,
        "vehicle": ["van 1"] * 4,
    }
    assert read(table(columns)).is_plain


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (
            {"open": ["8:00", "9:00", "closed", "7:00"]},
            "column open, stop Farm: 'closed' is no time",
        ),
        ({"window": ["8:00-17:00", "9:00-10:00", "soon", ""]}, "stop Farm: 'soon' is no window"),
        ({"service_min": [0, 5, "long", 5]}, "stop Farm: 'long' is no service time"),
        ({"after": ["", "Frm", "", ""]}, "stop Mill: 'Frm' is no stop; is 'Farm' meant"),
        ({"after": ["", "Farm", "Mill", ""]}, "cycle"),
    ],
)
def test_a_cell_that_cannot_be_read_is_named(columns, message, read):
    with pytest.raises(InputError, match=message):
        read(table(columns), speed=40)


def test_the_user_names_columns_or_turns_them_off(read):
    text = table(
        {"aukeaa": OPENS, "sulkeutuu": CLOSES, "after": ["", "Farm", "", ""], "kg": [1] * 4}
    )
    roles = {"earliest": "Aukeaa", "latest": 5, "after": None, "ignore": ["kg"]}
    for given in (roles, "earliest=aukeaa,latest=5,after=none,ignore=kg"):
        instance = read(text, speed=40, constraints=given)
        assert instance.windows.tolist() == WINDOWS and not instance.before
    with pytest.raises(InputError, match="no such column; is 'aukeaa' meant"):
        read(text, constraints={"earliest": "aukea"})
    with pytest.raises(InputError, match="the roles are earliest"):
        read(text, constraints="opens=aukeaa")


def test_columns_beside_a_matrix_and_beside_legs(read):
    costs = [[0, 5, 6, 7], [5, 0, 8, 9], [6, 8, 0, 4], [7, 9, 4, 0]]
    columns = {"ready": [0, 5, 6, 7], "due": [90, 20, 30, 40]}
    instance = read(table(columns | dict(zip(NAMES, costs, strict=True))))
    assert instance.costs().tolist() == costs and instance.windows[1].tolist() == [5, 20]
    assert instance.in_degrees and instance.points.tolist() == list(map(list, SPOTS))
    with pytest.warns(ReadingWarning, match="constraints such as latest are left out"):
        read("from,to,km,latest\na,b,1,9:00\nb,c,1,9:00\nc,a,1,9:00\n")


def test_a_solve_does_not_bring_back_what_was_taken_off(read):
    instance = read(table({"open": OPENS, "close": CLOSES}), speed=40).unscheduled()
    assert hkdist.as_instance(instance, speed=30).windows is None
