from dataclasses import replace
from io import BytesIO, StringIO, TextIOWrapper

import pytest
from rich.cells import cell_len

from model_office.reporting.terminal import print_report
from tests.reporting.samples import AWKWARD_NAMES, plan_names, sample_report


def printed(report, width=None):
    stream = StringIO()
    print_report(report, stream, width)
    return stream.getvalue()


@pytest.mark.parametrize("width", [100, 80, 40, 10])
def test_no_digit_is_dropped_at_any_width(width):
    text = printed(sample_report(plan_names(30)), width)
    for plan in range(1, 31):
        for year in (1, 2, 3):
            assert f"{1_234_567.891 * plan * year:,.0f}" in text.split()
    if width >= 40:
        assert max(map(cell_len, text.splitlines())) <= width


def test_each_panel_repeats_the_key_column():
    text = printed(sample_report(plan_names(30)), 60)
    headings = [line for line in text.splitlines() if line.startswith("Year")]
    assert len(headings) == text.count("Reserves") > 1


def test_a_wide_terminal_still_gets_100_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    assert 80 < max(map(len, printed(sample_report(plan_names(30))).splitlines())) <= 100


def test_the_finding_comes_last():
    assert printed(sample_report(["a"])).splitlines()[-1] == "Approximate is ahead."


def test_a_table_can_be_kept_out_of_the_terminal():
    report = sample_report(["a"])
    hidden = replace(report, tables=[replace(report.tables[0], in_terminal=False)])
    assert "Reserves" in printed(report)
    assert "Reserves" not in printed(hidden)


def test_names_are_not_markup_or_control_codes():
    text = printed(sample_report(AWKWARD_NAMES))
    assert "[red]loud[/red]" in text
    assert ":smile:" in text
    assert "\x1b" not in text


def test_a_terminal_that_lacks_a_letter_still_gets_the_figures():
    stream = TextIOWrapper(BytesIO(), encoding="ascii")
    print_report(sample_report(["終身"]), stream)
    assert b"1,234,568" in stream.buffer.getvalue()
