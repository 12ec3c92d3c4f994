"""The route's page, as a real browser shows it."""

import base64
import csv
import os
import re
import shutil
from itertools import combinations
from urllib.parse import parse_qs, urlsplit

import pytest
from routes import MINUTES, NAMES, day, town
from selenium import webdriver

import hkdist

PHONE, DESKTOP = 360, 1280
HOSTILE = [
    "<script>document.title='run'</script>",
    '"><img src=x onerror="document.title=1">',
    "</text></svg></table><h1>&amp; <!--",
    "javascript:alert(1) " + "W" * 150,
]


@pytest.fixture(scope="module")
def browser():
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    for flag in ("headless", "no-sandbox", "disable-dev-shm-usage", "no-proxy-server"):
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND")  # the browser stays offline
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as started:
        yield started


@pytest.fixture
def show(browser, tmp_path):
    """Opens a route's page, and gives a function that evaluates an expression on some elements."""

    def each(selector, expression="e.textContent"):
        script = f"return [...document.querySelectorAll(arguments[0])].map(e => {expression})"
        return browser.execute_script(script, selector)

    def opened(instance, width=PHONE, **options):
        hkdist.write_tour(tmp_path / "route.html", instance, hkdist.solve(instance, **options))
        screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        browser.get((tmp_path / "route.html").as_uri())
        assert browser.get_log("browser") == []  # where a blocked request or script would show
        assert each("script, img, iframe, [src]") == []
        assert each("html", "e.scrollWidth - e.clientWidth") == [0]
        return each

    return opened


def destinations(each):
    return [parse_qs(urlsplit(link).query)["destination"][0] for link in each(".go a", "e.href")]


def assert_nothing_collides(each):
    for boxes in each("svg", "[...e.querySelectorAll('circle, text.label')].map(p => p.getBBox())"):
        for a, b in combinations(boxes, 2):
            assert any(
                a[edge] + a[size] <= b[edge] or b[edge] + b[size] <= a[edge]
                for edge, size in (("x", "width"), ("y", "height"))
            )


@pytest.mark.parametrize("width", [PHONE, DESKTOP])
def test_the_schedule_stands_against_each_window(show, width):
    each = show(day(), width)
    assert each("td .name") == ["Depot", "Farm", "Mill", "Quay", "Depot"]
    assert each("td.arrival") == ["08:00", "08:15", "08:34", "08:51", "09:15"]
    assert each("td.departure") == ["08:00", "08:25", "08:39", "09:05", ""]
    assert each("#s4 .facts > *") == ["open 09:00–09:20", "wait 9 min"]
    assert each("dd") == ["4", "46 min", "08:00", "09:15", "9 min"]
    window, wait, service = each("#s4 .track i", "e.getBoundingClientRect()")
    assert wait["right"] == pytest.approx(window["left"], abs=1) == service["left"]
    assert wait["width"] / service["width"] == pytest.approx(9 / 5, rel=0.05)
    assert destinations(each)[:2] == ["52.200000,0.600000", "52.250000,0.580000"]
    assert min(each(".go a", "e.offsetHeight")) >= (44 if width == PHONE else 24)


def test_the_map_has_north_up_and_arrows_that_lead_on(show):
    each = show(day())
    assert each("svg .badge") == ["1", "2", "3", "4"]
    x, y = zip(*each("circle", "[e.cx.baseVal.value, e.cy.baseVal.value]"), strict=True)
    assert x[1] < x[0] < x[3] < x[2] and y[2] < y[1] < y[3] < y[0]
    arrows = each(".arrow", "[...e.points].map(p => [p.x, p.y])")
    assert len(arrows) == 4
    for (tip, *back), goal in zip(arrows, (1, 2, 3, 0), strict=True):
        distances = [(a - x[goal]) ** 2 + (b - y[goal]) ** 2 for a, b in (tip, *back)]
        assert distances[0] == min(distances)


def test_a_short_day_prints_on_one_sheet(show, browser):
    show(day())
    pdf = base64.b64decode(browser.print_page())
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 1


def test_hostile_text_stays_text(show, browser, tmp_path):
    rows = [(name, x, x * x, name) for x, name in enumerate(HOSTILE)]
    with (tmp_path / "<b>.csv").open("w") as file:
        csv.writer(file).writerows([("name", "x", "y", "address"), *rows])
    each = show(hkdist.read(tmp_path / "<b>.csv"), start=0, end=3)
    assert each("td .name") == HOSTILE == destinations(each)
    assert each("h1") == ["Route: <b>"] == [browser.title]
    assert set(each("a[href]:not([href^='#'])", "e.protocol")) == {"https:"}


def test_an_open_path_without_positions_gets_a_sketch_and_no_links(show):
    each = show(hkdist.Instance.from_matrix(MINUTES, names=NAMES), start="Quay", end="Depot")
    assert each("td .name") == ["Quay", "Mill", "Farm", "Depot"]
    assert each("td.total") == ["", "12", "21", "36"]
    assert each(".go a") == [] and "not a map" in each("figcaption")[0]


def test_a_far_depot_leaves_room_for_the_town(show):
    each = show(town(25, depot=(52, 0.1)))
    assert sorted(map(int, each("svg .badge"))) == list(range(1, 26))
    assert any("off map" in label for label in each(".label"))
    assert_nothing_collides(each)


def test_hundreds_of_stops_come_in_parts_that_each_have_a_map(show):
    each = show(town(200), time_limit=0.3)
    assert each("td .badge") == [*map(str, range(1, 201)), "1"]
    assert set(each(".part svg .badge")) == set(each("td .badge"))
    assert all(each("a[href^='#']", "!!document.querySelector(e.getAttribute('href'))"))
    assert_nothing_collides(each)
