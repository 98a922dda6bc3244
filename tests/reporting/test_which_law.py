"""Each report speaks in the law of its year, and says no more than its figures show."""

import re
from importlib import import_module
from io import BytesIO

import openpyxl
import pytest

import model_office as mo
from model_office.reporting import workbook
from model_office.reporting.chart_tables import chart_table
from model_office.wording import dollars
from tests.helpers import ROOT, scenario, totals

STARTER = mo.load_scenario(ROOT / "scenarios" / "starter" / "scenario.toml")
TODAY = STARTER.with_changes({"first_year": 2026, "years": 5})
GRID = {"valuation.interest": [0.03, 0.04], "issues.growth": [0, 0.1]}
RUNS = [
    ("project", mo.project),
    ("reserves", lambda office: mo.reserves(office, "whole_life", 35)),
    ("reserves", lambda office: mo.reserves(office, "whole_life", 35, methods=["fpt", "crvm"])),
    ("compare", lambda office: mo.compare(office, office.with_changes({"issues.growth": 0.1}))),
    ("sweep", mo.sweep),
    ("sweep", lambda office: mo.sweep(office, {"issues.growth": [0, 0.1]})),
    ("sweep", lambda office: mo.sweep(office, GRID)),
    ("outcomes", lambda office: mo.outcomes(office, draws=5)),
]
LAPSED = "Section 818(c) ended with 1983, and was no longer in force in 2026. "


def describe(command, result):
    return import_module(f"model_office.reporting.reports.{command}").describe(result)


def all_words(report):
    tables = [*report.tables, report.assumptions_table(), *map(chart_table, report.charts)]
    cells = [
        text for t in tables for c in t.columns for text in (t.title, t.note, c.heading, *c.texts())
    ]
    return " ".join([report.finding, *report.details, *report.notices, *cells, repr(report.charts)])


@pytest.mark.parametrize(("command", "run"), RUNS)
def test_present_law_never_speaks_of_revaluation(command, run):
    words = all_words(describe(command, run(TODAY)))
    assert not re.search(
        "exact|approximate|revalu|section 818|permanent plans", words, re.IGNORECASE
    )
    assert "Tax reserve" in words


@pytest.mark.parametrize(("command", "run"), RUNS)
def test_the_old_law_after_1983_opens_with_the_caveat(command, run):
    assert describe(command, run(TODAY.with_changes({"company.law": "818c"}))).finding.startswith(
        LAPSED
    )


def test_so_does_any_report_on_the_two_revaluations():
    assert describe("criteria", mo.criteria(TODAY)).finding.startswith(LAPSED)
    assert describe("outcomes", mo.outcomes(TODAY, draws=2, measure="lead")).finding.startswith(
        LAPSED
    )
    late = mo.reserves(scenario(), "whole_life", 35, issue_year=2026)
    assert describe("reserves", late).finding.startswith(LAPSED)
    assert "818" not in describe("criteria", mo.criteria(STARTER)).finding


def test_an_old_table_under_present_law_gets_a_notice():
    assert "on 1941-cso" in "".join(mo.project(TODAY).notices)
    assert not mo.project("todays-rule").notices


def test_with_no_cash_values_7_19_per_cent_of_crvm_cannot_be_deducted():
    projection = mo.project(TODAY.with_changes({"issues.mix": {"20_year_term": {"40": 1e8}}}))
    held = totals(projection)["statement"].values
    report = describe("project", projection)
    assert f"so {dollars(0.0719 * held[-1])} of the {dollars(held[-1])}" in report.finding
    assert f"{dollars(0.21 * 0.0719 * held[-1])} of tax paid early" in report.details[0]
    sheet = openpyxl.load_workbook(BytesIO(workbook.render(report)), data_only=True)["What-if"]
    rows = [row[-6:] for row in sheet.iter_rows(values_only=True) if row[-1] is not None]
    assert rows[0][2:] == (
        "Tax reserve",
        "Statutory cap",
        "Not deductible",
        "Deferred tax asset on reserves",
    )
    shares = [1, 0.9281, 1, 0.0719, 0.21 * 0.0719]
    assert rows[-1][1:] == pytest.approx([share * held[-1] for share in shares])


def test_the_limb_named_for_each_year_is_the_greater():
    result = mo.reserves("todays-rule", "whole_life", 35)
    rows = result.to_frame()
    year = rows["policy_year"][rows["mean_cash_value"] > 0.9281 * rows["statement"]].min()
    said = f"the NAIC's reserve in years 1 to {year - 1}; the cash value in years {year} to"
    assert said in describe("reserves", result).finding


def test_the_answer_does_not_hold_where_the_other_method_led_in_most_years():
    late = {"whole_life": {"60": 1e6}}
    dials = {"young": {"age_shift": -35, "from_year": 1980}, "big": {"scale": 5, "from_year": 1980}}
    office = scenario(issues={"mix": late}, dials=dials)
    figures = totals(mo.project(office))
    behind = (figures["exact"] > figures["approximate"]).values
    assert behind.sum() > 12
    assert not behind[-1]
    finding = describe("compare", mo.compare(scenario(), office)).finding
    assert finding.startswith("The answer depends on the year")
    assert f"exact is ahead in {behind.sum()} of the 25 years" in finding
    holds = describe("compare", mo.compare("rosser-1962", "what-if-growth"))
    assert holds.finding.startswith("The answer holds")


def test_tax_that_comes_back_is_not_a_negative_cost():
    closed = {"company.decision_year": 2030, "dials.end": {"stop": True, "from_year": 2029}}
    swept = mo.sweep(TODAY.with_changes(closed), {"company.discount_rate": [0, 0.001]})
    assert (swept.points["tax"] < 0).all()
    report = describe("sweep", swept)
    assert "given back" in report.finding
    assert "-$" not in all_words(report)
    assert report.tables[0].columns[-1].heading == "Tax brought forward, or given back (-)"


def test_a_report_names_the_illustrative_inputs_that_it_rests_on():
    def named(command, result):
        return describe(command, result).on_inputs

    said = "These figures rest on illustrative inputs: {}."
    assert named("project", mo.project(TODAY)) == [said.format("issues.mix")]
    in_tax = named("outcomes", mo.outcomes(TODAY, draws=1))
    assert in_tax == [said.format("company.discount_rate and issues.mix")]
    own = TODAY.with_changes(
        {"issues.mix": {"whole_life": {"30": 1}}, "company.discount_rate": 0.04}
    )
    assert not named("outcomes", mo.outcomes(own, draws=1))
    assert not named("reserves", mo.reserves(TODAY, "whole_life", 35))
    with pytest.raises(mo.InputError, match='Did you mean "interest"'):
        TODAY.with_changes({"illustrative": ["valuation.intrest"]})
