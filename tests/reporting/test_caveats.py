"""Whatever changes the answer stands beside the finding, whole, in every medium."""

import copy
import html as entities
import pickle
from dataclasses import replace
from importlib import import_module
from io import BytesIO, StringIO

import openpyxl
import pandas as pd
import pytest
from pptx import Presentation
from streamlit.testing.v1 import AppTest

import model_office as mo
from model_office.notices import Weight, changes_the_answer
from model_office.reporting import html, slides, terminal, workbook

END = "2025-12-31"
ROWS = (
    "plan,issue_age,issue_year,amount,reported_reserve,ceded_share\n"
    "whole_life,40,2005,10000000,1000000,0.9\n"
    "10_year_term,40,2010,2000000,70000,0\n"
    "universal_life,40,2010,9000000,5000000,0\n" + "whole_life,forty,2005,100000,25000,0\n" * 12
)
OF_THE_FILE = {"set_aside": 300_000, "expired": 70_000}
OF_A_PROFIT = {"left_out": 5e6, "no_lapses": 1e7, "valuation_deaths": 1e7, "no_expenses": None}


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    (file := tmp_path_factory.mktemp("book") / "p.csv").write_text(ROWS)
    keys = {
        "years": 2,
        "in_force": {"file": str(file), "as_of": END, "skip_bad_rows": True},
        "plans.whole_life.gross_premiums": 18,
        "company": {"earnings_rate": 0.05, "discount_rate": 0.06},
    }
    return mo.load_scenario("us-minimum", keys)


def described(command, result):
    return import_module(f"model_office.reporting.reports.{command}").describe(result)


RUNS = {
    "value": lambda s: mo.value(s.settings.in_force.file, END, s),
    "project": mo.project,
    "profit": mo.profit,
    "strategies": mo.strategies,
    "compare": lambda s: mo.compare(s, s.with_changes({"company.earnings_rate": 0.04})),
    "sweep": lambda s: mo.sweep(s, {"company.earnings_rate": [0.04, 0.05]}),
}


@pytest.mark.parametrize("command", RUNS)
def test_each_case_changes_the_answer_and_gives_its_dollars(scenario, command):
    caveats = {each.kind: each for each in described(command, RUNS[command](scenario)).caveats}
    expected = OF_THE_FILE | {"value": {}, "project": {"left_out": 5e6}}.get(command, OF_A_PROFIT)
    assert caveats.keys() == {*expected, "before_reinsurance", "far_from_reported"}
    assert {kind: caveats[kind].dollars for kind in expected} == expected
    assert "12 rows" in caveats["set_aside"].fact
    assert "$300,000 of reserves" in caveats["set_aside"].fact
    assert caveats["before_reinsurance"].share > 0.2


def on_the_page(report):
    from model_office.app import display

    display.caveats(report.caveats)


def beside_the_finding(report):
    terminal.print_report(report, stream := StringIO(), width=10_000)
    yield "terminal", " ".join(stream.getvalue().splitlines()[-len(report.caveats) - 3 :])
    yield "report", entities.unescape(html.render(report).partition("</header>")[0])
    summary = openpyxl.load_workbook(BytesIO(workbook.render(report))).worksheets[0]
    yield "workbook", " ".join(str(cell.value) for cell in summary["A"][: len(report.caveats) + 3])
    first = Presentation(BytesIO(slides.render(report))).slides[0]
    yield "slide", " ".join(shape.text_frame.text for shape in first.shapes if shape.has_text_frame)
    page = AppTest.from_function(on_the_page, args=(report,), default_timeout=120).run()
    yield "page", entities.unescape(" ".join(each.proto.body for each in page.get("html")))


def test_no_medium_drops_or_cuts_one(scenario):
    report = described("profit", mo.profit(scenario))
    more = [
        changes_the_answer("more", f"Doubt {n} " + "is long and " * 30 + "ends.") for n in range(6)
    ]
    report = replace(report, charts=[], workings=[], tables=[], notices=[*report.notices, *more])
    assert len(report.caveats) == 14
    for medium, words in beside_the_finding(report):
        assert [each.kind for each in report.caveats if each.fact not in words] == [], medium
        assert "row 5" not in words
        assert ("--reserves" in words) == (medium not in ("slide", "page")), medium


def test_many_rows_with_one_fault_make_one_notice(scenario):
    (notice,) = (n for n in RUNS["value"](scenario).notices if n.kind == "set_aside_for")
    assert (notice.number, notice.place.rows, notice.place.column) == (12, (5,), "issue_age")


def test_under_one_percent_is_only_assumed():
    book = pd.DataFrame({"plan": ["whole_life", "10_year_term"], "amount": [1e6, 9e3]})
    notices = mo.value(book.assign(issue_age=40, issue_year=2010), END, "us-minimum").notices
    assert [each.weight for each in notices if each.kind == "expired"] == [Weight.ASSUMED]


def test_notices_and_faults_are_still_strings(scenario):
    with pytest.raises(mo.InputError) as refusal:
        scenario.with_changes({"years": 0})
    for words in (*refusal.value.faults, *RUNS["value"](scenario).notices):
        assert isinstance(words, str)
        assert words.count(" ") == len(words.split(" ")) - 1
        for again in (copy.deepcopy(words), pickle.loads(pickle.dumps(words))):
            assert (again, vars(again)) == (words, vars(words))


def test_the_bridge_ties_the_three_figures():
    result = mo.value(
        mo.load_scenario("company-2026-whole").settings.in_force.file, END, "company-2026-whole"
    )
    (bridge,) = (table for table in described("value", result).tables if table.name == "bridge")
    *steps, cap, less_tax, gap, asset = bridge.columns[1].values
    total = result.to_frame().iloc[-1]
    assert len(steps) >= 4
    assert (steps[0], sum(steps), cap + less_tax) == pytest.approx((total["statement"], cap, gap))
    assert asset == pytest.approx(total["deferred_tax_asset_net"])


def test_a_second_file_leaves_the_first_ones_record_alone(scenario):
    first = mo.project(scenario)
    mo.project(mo.load_scenario("company-2026", {"years": 1}))
    assert "Read from p.csv" in [each.label for each in described("project", first).assumptions]


def test_one_doubt_on_several_plans_is_said_once_and_a_paid_up_policy_raises_none():
    book = pd.DataFrame(
        {"plan": ["whole_life", "20_pay_life", "10_pay_life"], "gross_premium": [20, 20, 0]}
    )
    book = book.assign(issue_age=40, issue_year=2010, amount=1e5)
    (caveat,) = described("value", mo.value(book, END, "us-minimum")).caveats
    assert (caveat.kind, caveat.subject) == ("premium_units", "whole_life, 20_pay_life")
