"""What the picture of a route shows."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from routes import day, town

import hkdist
from hkdist.reports.route_map import plane_of
from hkdist.reports.tour_plot import route_figure


@pytest.mark.filterwarnings("ignore:Glyph")
def test_every_stop_has_its_number_and_no_texts_collide():
    instance = town(40)
    result = hkdist.solve(instance)
    figure = route_figure(instance, result)
    renderer = FigureCanvasAgg(figure).get_renderer()
    (axes,) = figure.axes
    texts = [text.get_text() for text in axes.texts]
    assert set(texts) >= set(map(str, range(1, 41)))
    assert len(set(texts) & set(instance.names)) >= 15
    boxes = [text.get_window_extent(renderer) for text in axes.texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert figure.texts[1].get_text() == f"stops 40 · length {result.length:.1f} km"


def test_windows_make_a_timeline_and_only_a_long_search_a_chart_of_bounds():
    result = hkdist.solve(day())

    def after(seconds):
        trace = (hkdist.Progress(0, 50, 40, 0), hkdist.Progress(seconds, 46, 46, 1))
        stats = replace(result.stats, seconds=seconds, trace=trace)
        return route_figure(day(), replace(result, stats=stats)).axes

    _, timeline = after(0.1)
    bars = {own.get_label(): own.patches for own in timeline.containers}
    assert [(bar.get_x(), bar.get_width()) for bar in bars["wait"]] == [(531, 9)]
    assert [bar.get_x() for bar in bars["service"]] == [480, 495, 514, 540, 555]
    assert "09:00" in [label.get_text() for label in timeline.get_xticklabels()]
    assert after(5)[2].get_xlabel() == "seconds of search"


@pytest.mark.parametrize(
    "instance",
    [
        hkdist.Instance.from_points([[1, 1]]).scheduled(service=0),
        hkdist.Instance.from_points(np.ones((9, 2))),
        hkdist.Instance.from_points([[0, 0], [0, 1e-200]]),
        hkdist.Instance.from_matrix([[0]]),
    ],
)
def test_routes_without_extent_are_drawn(instance, tmp_path):
    result = hkdist.solve(instance)
    hkdist.write_plot(tmp_path / "a.svg", instance, result)
    hkdist.write_tour(tmp_path / "a.html", instance, result)
    page = (tmp_path / "a.html").read_text()
    assert page.count("<circle") == instance.size and "nan" not in page


def test_the_date_line_does_not_tear_a_map():
    islands = hkdist.Instance.from_points([(0, 179.5), (0, -179.5)], metric="great_circle")
    (west, _), (east, _) = plane_of(islands).spots
    assert east - west == pytest.approx(islands.cost(0, 1))


def test_an_unknown_kind_of_picture_is_refused(tmp_path):
    with pytest.raises(hkdist.InputError, match="must end in one of .png"):
        hkdist.write_plot(tmp_path / "a.doc", day(), hkdist.solve(day()))
