import numpy as np

from model_office.reporting import chart_kinds as kinds
from model_office.reporting.palette import BLUE, INK, VERMILION
from model_office.reporting.series_styles import series_styles
from tests.reporting.samples import DOLLARS, YEAR, sample_report


def lines(strong="", **levels):
    series = [kinds.Series(name, values, name == strong) for name, values in levels.items()]
    return kinds.Lines(name="", title="", x_axis=YEAR, y_axis=DOLLARS, x=[1, 2, 3], series=series)


def colors(*charts):
    return [
        [series_style.color for series_style in series_styles(chart)]
        for chart in sample_report(["a"], charts=charts).charts
    ]


def test_a_name_keeps_its_color_wherever_it_stands():
    one, two = colors(lines(a=[1] * 3, b=[2] * 3), lines(c=[1] * 3, b=[2] * 3, a=[3] * 3))
    assert one == two[:0:-1]
    assert len(set(two)) == 3


def test_the_two_methods_keep_their_colors_in_every_report():
    chart = lines("Approximate", Exact=[1] * 3, Approximate=[2] * 3)
    assert colors(chart) == [[VERMILION, BLUE]]
    assert colors(lines("Total", Total=[1] * 3, **{"Exact (over limit)": [2] * 3})) == [
        [INK, VERMILION]
    ]


def test_a_covered_line_shows_round_those_that_cover_it():
    rising = np.array([0, 50, 100])
    under, apart, middle, top = series_styles(
        lines(a=rising, b=rising / 2, c=rising + 0.5, d=rising)
    )
    assert under.width > middle.width > top.width == apart.width
    assert under.opacity < apart.opacity == 1
