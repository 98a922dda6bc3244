from dataclasses import replace
from io import BytesIO
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest

from model_office.analysis.rows import FIGURES
from model_office.reporting import chart_kinds as kinds
from model_office.reporting import workbook
from model_office.reporting.chart_tables import chart_table
from model_office.reporting.description import WhatIf
from model_office.reporting.workbook import what_if
from tests.reporting.samples import AWKWARD_NAMES, DOLLARS, every_chart, sample_report


def opened(report, **options):
    return openpyxl.load_workbook(BytesIO(workbook.render(report)), **options)


@pytest.fixture
def a_sheet_each(monkeypatch):
    monkeypatch.setattr("model_office.reporting.workbook.book.FEWEST_CELLS", 0)


def test_a_slight_table_joins_the_summary_and_leaves_no_sheet_nearly_empty():
    book = opened(sample_report(["a", "b"]))
    assert "Reserves" not in book.sheetnames
    assert 1_234_567.891 in [cell.value for cell in book["Summary"]["B"]]


def test_figures_are_unrounded_numbers_under_frozen_headings(a_sheet_each):
    book = opened(sample_report(["a", "b"]))
    sheet = book["Reserves"]
    assert [cell.value for cell in sheet[3]] == ["Year", "a", "b", "Total"]
    assert (sheet["B4"].value, sheet["B4"].number_format) == (1_234_567.891, "$#,##0")
    assert sheet.freeze_panes == "B4"
    assert [(cell.value, cell.number_format) for cell in book["a"][5][1:]] == [
        (pytest.approx(2 / 3), "0.0%"),
        (1.23456, "#,##0.0000"),
    ]
    assert book["a"]["C4"].value is None
    assert book["Summary"]["A2"].value == "Approximate is ahead."


def test_names_are_never_formulas_or_links():
    book = opened(sample_report(AWKWARD_NAMES, charts=every_chart(AWKWARD_NAMES, 3)))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    texts = {cell.value.strip() for cell in cells if isinstance(cell.value, str)}
    assert {name for name in AWKWARD_NAMES if name.isprintable()} <= texts


def test_every_chart_is_native_and_a_map_is_shaded_cells():
    charts = every_chart(["a", "b"], 3)
    content = workbook.render(sample_report(["a"], charts=charts))
    parts = [name for name in ZipFile(BytesIO(content)).namelist() if "charts/chart" in name]
    assert len(parts) == len(charts) - 1
    assert len(openpyxl.load_workbook(BytesIO(content))["Map of map"].conditional_formatting) == 1


def test_tables_with_awkward_or_equal_titles_each_get_a_sheet(a_sheet_each):
    report = sample_report(["a"])
    titles = ["Summary", "'[a/b]'", "History", "?", "x" * 40, "X" * 41]
    tables = [replace(report.tables[0], title=title) for title in titles]
    sheets = opened(replace(report, tables=tables)).worksheets[1:7]
    assert [sheet["A1"].value for sheet in sheets] == titles


def test_a_waterfall_bar_is_split_where_it_passes_zero():
    changes = [kinds.Step("down", -8), kinds.Step("on", -1)]
    start, end = kinds.Step("from", 5), kinds.Step("to", -4)
    chart = kinds.Waterfall(name="", title="", axis=DOLLARS, start=start, changes=changes, end=end)
    unseen, above, below = (list(each.values) for each in chart_table(chart).columns[1:4])
    assert (unseen, above, below) == ([0, 0, -3, 0], [5, 5, 0, 0], [0, -3, -1, -4])


def test_what_is_too_big_is_left_out_and_said_so(monkeypatch):
    factors = {"Block": dict.fromkeys(FIGURES, np.ones((1, 2)))}
    report = replace(sample_report(["a"]), what_if=WhatIf(["a"], [30], [1.0], factors))
    assert {"What-if", "Results data"} <= set(opened(report).sheetnames)
    monkeypatch.setattr(workbook, "MOST_DATA_CELLS", 1)
    monkeypatch.setattr(what_if, "MOST_FACTORS", 1)
    book = opened(report)
    words = " ".join(str(cell.value) for cell in book["Summary"]["A"])
    assert {"What-if", "Results data"}.isdisjoint(book.sheetnames)
    assert "too many rows" in words
    assert "no what-if sheet" in words


@pytest.mark.parametrize(("size", "shown"), [(4e5, "-$#,##0"), (4e6, '-$#,##0.0,,"M"')])
def test_a_cost_keeps_its_minus_sign_on_an_axis(size, shown):
    series = [kinds.Series("Cost", [-size])]
    chart = kinds.Bars(name="cost", title="Cost", axis=DOLLARS, categories=["a"], series=series)
    (native,) = opened(sample_report(["a"], charts=[chart]))["Summary"]._charts
    assert native.y_axis.numFmt.formatCode.split(";")[1] == shown
