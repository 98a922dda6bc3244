import warnings
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from model_office.reporting import chart_kinds as kinds
from model_office.reporting import charts
from model_office.reporting.charts.labels import spread
from model_office.reporting.charts.lettering import wrapped
from model_office.reporting.charts.scales import tick_labels
from model_office.reporting.charts.style import stroke
from model_office.reporting.series_styles import SeriesStyle
from model_office.reporting.units import brief
from tests.reporting.samples import AWKWARD_NAMES, DOLLARS, YEAR, every_chart, plan_names


def chart_named(name, names, years=5):
    return next(chart for chart in every_chart(names, years) if chart.name == name)


def texts_in(svg):
    return [node.text for node in ElementTree.fromstring(svg).findall(".//{*}text")]


def assert_legible(chart):
    """By matplotlib's own measure, all text lies on the page and none lies on other text."""
    figure = charts.draw(chart).plot.figure
    renderer = FigureCanvasAgg(figure).get_renderer()
    drawn = [text for text in figure.findobj(Text) if text.get_visible() and text.get_text()]
    boxes = [(text.get_text(), text.get_window_extent(renderer)) for text in drawn]
    for text, box in boxes:
        assert figure.bbox.contains(*box.min), (chart.name, text)
        assert figure.bbox.contains(*box.max), (chart.name, text)
    edges = [(text, *box.extents.tolist()) for text, box in boxes]
    for (one, left, low, right, high), (other, *box) in combinations(edges, 2):
        apart = right <= box[0] or box[2] <= left or high <= box[1] or box[3] <= low
        assert apart, (chart.name, one, other)


@pytest.mark.parametrize(("plans", "years"), [(1, 1), (7, 5), (30, 100)])
def test_no_label_is_clipped_or_overlaps(plans, years):
    for chart in every_chart(plan_names(plans), years):
        assert_legible(chart)


def test_names_stay_text_and_raise_no_warning(caplog):
    chart = chart_named("bars", AWKWARD_NAMES)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        drawing = charts.draw(chart)
        assert drawing.png().startswith(b"\x89PNG")
        texts = texts_in(drawing.svg())
    assert {"$x^2$ costs $\\frac{", "<script>alert(1)</script>", "<r>rich</r>"} <= set(texts)
    assert not [record for record in caplog.records if record.levelname == "WARNING"]


@pytest.mark.filterwarnings("ignore:Glyph", "ignore:Matplotlib currently")
def test_awkward_names_fit_every_kind_of_chart():
    for chart in every_chart(AWKWARD_NAMES, 5):
        assert_legible(chart)
        assert "\x1b" not in charts.svg(chart)


def test_a_key_keeps_a_name_that_matplotlib_would_take_for_hidden():
    series = [kinds.Series("_old", [1.0]), kinds.Series("$new$", [2.0])]
    chart = replace(chart_named("pairs", ["a"]), series=series)
    assert {"_old", "$new$"} <= set(texts_in(charts.svg(chart)))


def test_a_chart_is_the_same_every_time_whatever_the_users_settings():
    chart = chart_named("lines", ["a", "b"])
    first = charts.svg(chart)
    theirs = {"font.size": 30, "figure.facecolor": "black", "text.usetex": True}
    theirs |= {"xtick.direction": "in", "ytick.minor.visible": True, "grid.linestyle": ":"}
    with matplotlib.rc_context(theirs):
        assert charts.svg(chart) == first
        assert matplotlib.rcParams["font.size"] == 30


@pytest.mark.parametrize("figure", [0.0, np.nan, 1e15])
def test_flat_or_missing_figures_can_be_drawn(figure):
    series = [kinds.Series("Only", [figure] * 3)]
    heading = {"name": "flat", "title": "Nothing changes"}
    for chart in (
        kinds.Lines(x_axis=YEAR, y_axis=DOLLARS, x=["a", "b", "c"], series=series, **heading),
        kinds.Bars(axis=DOLLARS, categories=["a", "b", "c"], series=series, **heading),
        replace(chart_named("map", ["a"], 3), values=np.full((1, 3), figure), **heading),
    ):
        assert "Nothing changes" in texts_in(charts.svg(chart))


def test_a_chart_with_nothing_in_it_can_be_drawn():
    nothing = {
        "lines": {"series": [], "marks": [], "reference": None},
        "bars": {"categories": [], "series": []},
        "tornado": {"swings": []},
        "scatter": {"points": []},
    }
    for name, changes in nothing.items():
        assert_legible(replace(chart_named(name, ["a"]), **changes))


def test_a_map_shows_a_crossing_only_where_there_is_one():
    chart = chart_named("map", ["a"], 3)
    crossing = texts_in(charts.svg(replace(chart, values=np.array([[0.9, 1.1, np.nan]]))))
    one_sided = texts_in(charts.svg(replace(chart, values=np.array([[1.2, 1.1, 1.0]]))))
    assert {"Crosses 1", "Exact ahead", "Approximate ahead"} <= set(crossing)
    assert {"Crosses 1", "Exact ahead"}.isdisjoint(one_sided)
    assert "No difference" in one_sided


def test_every_named_row_and_column_of_a_map_is_labeled():
    tables = ["1941-cso", "1958-cso-basic-female", "1941-standard-industrial", "2017-cso"]
    plans = [f"Plan {number}" for number in range(30)]
    chart = replace(chart_named("map", ["a"]), x=tables, y=plans, values=np.ones((30, 4)))
    texts = texts_in(charts.svg(chart))
    assert set(plans) <= set(texts)
    assert "".join(tables) in "".join(texts)
    assert_legible(chart)


def test_a_sum_of_money_is_not_split_between_lines():
    assert wrapped("It comes to $30.5 million", 120, 2) == "It comes to\n$30.5 million"


def test_thirty_lines_can_be_told_apart_without_color():
    assert (
        len(
            {
                (series_style["dashes"], series_style["marker"])
                for series_style in map(stroke, map(SeriesStyle, range(30)))
            }
        )
        == 30
    )


def test_labels_that_collide_part_evenly():
    middles = spread(np.array([50.0, 50.0, 90.0]), np.full(3, 10.0), room=100)
    assert middles.tolist() == [45, 55, 90]


def test_shortened_names_still_differ():
    names = [f"A very long name for an endowment plan, series {number}" for number in (1, 2)]
    assert wrapped(names[0], 100, 1) != wrapped(names[1], 100, 1)


def test_figures_are_short_but_ticks_lose_nothing():
    assert tick_labels([0, 2.5e6, 5e6], "dollars") == ["$0", "$2.5M", "$5.0M"]
    assert tick_labels([0.025, 0.0275], "percent") == ["2.50%", "2.75%"]
    assert tick_labels([1965, 1970], "year") == ["1965", "1970"]
    assert [brief(x, "dollars") for x in (-5_812_000, 999_900, 12)] == ["−$5.81M", "$1.00M", "$12"]
