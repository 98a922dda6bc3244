import re
from dataclasses import replace
from io import BytesIO
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pptx import Presentation

import model_office as mo
from model_office.notices import assumed, for_the_record
from model_office.reporting import chart_kinds as kinds
from model_office.reporting import slides
from model_office.reporting.description import Assumption, Rank
from model_office.reporting.reports import compare, profit, value
from tests.helpers import command
from tests.reporting.samples import AWKWARD_NAMES, every_chart, plan_names, sample_report


def deck_of(report):
    return Presentation(BytesIO(slides.render(report)))


def shape_of(chart):
    """The chart or table on the slide after the finding."""
    slide = deck_of(sample_report(["a"], charts=[chart])).slides[1]
    assert slide.shapes.title.text == chart.title
    (shape,) = (each for each in slide.shapes if each.has_chart or each.has_table)
    return shape


def words_on(slide):
    return "\n".join(shape.text for shape in slide.shapes if shape.has_text_frame)


def named(name, names, years=3):
    return next(chart for chart in every_chart(names, years) if chart.name == name)


def test_a_command_writes_five_slides_that_hold_its_figures(tmp_path):
    outcome = command("project", "--slides", "--format", "csv", "--out", tmp_path)
    assert "slides.pptx" in outcome.err
    deck = Presentation(tmp_path / "slides.pptx").slides
    assert len(deck) == 5
    assert "$5.8 million" in deck[0].shapes.title.text
    assert "Block: The policies issued in one year" in words_on(deck[0])
    assert "not tax advice" in words_on(deck[4])
    office = outcome.rows().query("view == 'office' and plan == 'all'")
    (chart,) = (shape.chart for shape in deck[1].shapes if shape.has_chart)
    assert chart.series[0].values == pytest.approx(list(office["approximate"] / office["exact"]))


def test_slides_are_written_where_a_command_would_write_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert command("reserves", "--plan", "whole_life", "--age", 35, "--slides").code == 0
    assert (tmp_path / "reports/rosser-1962/reserves-slides.pptx").exists()


@pytest.mark.parametrize("names", [plan_names(1), plan_names(30)])
def test_every_kind_of_chart_is_native_and_on_the_slide(names):
    for chart in every_chart(names, len(names)):
        shape = shape_of(chart)
        assert shape.has_table if isinstance(chart, kinds.HeatMap) else shape.has_chart
        assert shape.top + shape.height < deck_of(sample_report(["a"])).slide_height


def test_no_text_is_under_ten_points_however_much_there_is():
    names = plan_names(45)
    for chart in every_chart(names, len(names)):
        with ZipFile(BytesIO(slides.render(sample_report(names, charts=[chart])))) as deck:
            own = (
                name for name in deck.namelist() if re.match(r"ppt/(slides|charts)/\w+.xml", name)
            )
            sizes = re.findall(rb' sz="(\d+)"', b"".join(map(deck.read, own)))
        assert min(map(int, sizes)) >= 1000, chart.name


def test_a_valuation_deck_has_the_companys_name_and_the_gap_to_its_ledger():
    rows = {"plan": ["WL"], "reported_reserve": [100_000], "reported_tax_reserve": [90_000]}
    ours = mo.load_scenario("us-minimum", {"title": "Acme Life"})
    result = mo.value(pd.DataFrame(rows), "2025-12-31", ours, reserves="reported")
    deck = deck_of(value.describe(result)).slides
    assert "Acme Life" in words_on(deck[0])
    assert "What to do" not in words_on(deck[0])
    assert deck[2].shapes.title.text == "Our tax reserve is $2,810 above the company's own"


def test_a_profit_deck_has_the_cases_name_and_tax_by_year(tmp_path):
    (tmp_path / "Plan B.toml").write_text("extends = 'company-2026'\nyears = 3")
    result = mo.profit(tmp_path / "Plan B.toml")
    deck = deck_of(profit.describe(result)).slides
    assert "Plan B" in words_on(deck[0]).split("\n")
    (chart,) = (shape.chart for shape in deck[2].shapes if shape.has_chart)
    office = result.to_frame().query("view == 'office' and plan == 'all'")
    assert chart.series[0].values == pytest.approx(list(office["tax"]))


def test_a_comparison_sets_profit_beside_tax_with_the_change_in_percent():
    first = mo.load_scenario("company-2026", {"years": 3})
    cases = first, first.with_changes({"expenses.multiple": 0.5})
    before, after = (mo.profit(case).summary.loc[("office", "all")] for case in cases)
    report = compare.describe(mo.compare(*cases))
    assert "profit after tax is" in report.finding
    (table,) = (shape.table for shape in deck_of(report).slides[1].shapes if shape.has_table)
    assert [cell.text for cell in table.rows[2].cells][1:] == [
        text
        for new, old in ((after[line], before[line]) for line in ("profit", "tax"))
        for text in (f"{new:,.0f}", f"{new - old:,.0f}", f"{(new - old) / abs(old):.1%}")
    ]


def test_a_missing_figure_is_a_gap_and_never_zero():
    chart = replace(named("pairs", ["a", "b"]), series=[kinds.Series("Only", [np.nan, -2.5])])
    assert shape_of(chart).chart.series[0].values == (None, -2.5)


@pytest.mark.parametrize("name", ["lines", "bars", "scatter"])
def test_names_stay_text_in_the_sheet_behind_a_chart(name):
    chart = replace(named(name, [*AWKWARD_NAMES, "{=1+1}"]), title="=A1 <b>")
    sheet = openpyxl.load_workbook(
        BytesIO(shape_of(chart).chart.part.chart_workbook.xlsx_part.blob)
    ).active
    cells = [cell for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    assert {"=1+1", "<r>rich</r>"} <= {str(cell.value).strip() for cell in cells}


def test_what_is_left_out_is_said():
    bars = named("bars", plan_names(45))
    deck = deck_of(sample_report(plan_names(45), charts=[bars] * 5)).slides
    (chart,) = (shape.chart for shape in deck[1].shapes if shape.has_chart)
    assert sorted(map(abs, chart.series[0].values)) == pytest.approx(
        sorted(abs(bars.series[0].values))[27:]
    )
    assert "The largest 18 of 45" in words_on(deck[1])
    assert "34 more assumptions and 2 more charts" in words_on(deck[4])


def test_invented_inputs_are_flagged_first_and_named_last():
    first, *_, last = deck_of(replace(sample_report(["a"]), invented=["in_force.file"])).slides
    assert "Some inputs are invented" in words_on(first)
    assert "in_force.file" in last.notes_slide.notes_text_frame.text
    assert "invented" not in words_on(deck_of(sample_report(["a"])).slides[0])


def test_the_keys_of_one_part_share_a_row_and_defaults_are_the_first_to_go():
    stated = [
        Assumption("law", "807d", "Default", part="Company"),
        Assumption("Of a file", "Its columns", rank=Rank.RECORD),
        Assumption("Floor", "None", "Default"),
        Assumption("tax rate", "21%", rank=Rank.CHIEF, part="Company"),
        *(Assumption(f"Given {number}", "1") for number in range(10)),
    ]
    last = deck_of(replace(sample_report(["a"]), charts=[], assumptions=stated)).slides[-1]
    (table,) = (shape.table for shape in last.shapes if shape.has_table)
    rows = [[cell.text for cell in row.cells] for row in table.rows]
    assert rows[1:3] == [["Company", "Tax rate: 21%; law: 807d"], ["Given 0", "1"]]
    assert "has 2 more assumptions." in words_on(last)


def test_limits_that_anyone_can_read_come_before_notes_on_files():
    notices = [for_the_record("read", f"policies.csv: note {number}.") for number in range(5)]
    notices.append(assumed("floor", "It is only a floor."))
    last = deck_of(replace(sample_report(["a"]), charts=[], notices=notices)).slides[-1]
    assert "It is only a floor." in words_on(last)


def test_a_negative_bar_has_room_for_its_figure_and_zero_has_a_tick():
    bars = next(chart for chart in every_chart(["a", "b"], 3) if isinstance(chart, kinds.Bars))
    series = [replace(bars.series[0], values=np.array([-481_876.0, 2_536_075.0]))]
    axis = shape_of(replace(bars, series=series)).chart.value_axis
    assert axis.minimum_scale < -481_876 - 300_000
    assert axis.minimum_scale % axis.major_unit == 0
