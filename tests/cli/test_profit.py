"""`model-office profit`, as a user meets it."""

import numpy as np
import pytest

import model_office as mo
from model_office.reporting.reports.profit import describe
from tests.helpers import command
from tests.priced import priced

SHORT = ["rosser-profit", "--set", "years=3"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_rows_add_up_and_nothing_is_written(tmp_path):
    outcome = command("profit", *SHORT, "--strategy", "exact", "--format", "csv")
    rows = outcome.rows()
    assert " ".join(rows.columns) == (
        "view year plan premiums investment_income claims surrenders maturities dividends expenses "
        "reserve_increase gain taxable_income tax profit deferred_tax_asset reinsurance "
        "other_outgo annuity_payments"
    )
    income, outgo = rows.iloc[:, 3:5].sum(axis=1), rows.iloc[:, 5:11].sum(axis=1)
    assert list(rows["profit"]) == pytest.approx(list(income - outgo - rows["tax"]))
    assert len(rows) == 2 * 3 * 7
    assert rows["deferred_tax_asset"].isna().all()
    assert "company.taxable_share = 100%" in outcome.err
    assert not list(tmp_path.iterdir())


def test_the_report_says_that_it_is_illustrative(tmp_path):
    outcome = command("profit", *SHORT, "--explain", 1963)
    assert "All business in 1963, line by line" in outcome.out
    assert "illustrative inputs" in outcome.out
    assert (tmp_path / "reports" / "rosser-profit" / "profit-by-plan.png").exists()


@pytest.mark.parametrize(
    "company", [{"taxable_share": 0.9, "unamortised_costs": {"2024": 9e4}}, {"stand_alone": True}]
)
def test_a_year_is_explained_by_lines_that_add_up(company):
    report = describe(mo.profit(priced(company=company)), 2031)
    names, figures = (list(column.values) for column in report.tables[-1].columns[:2])
    gain = names.index("Gain before tax")
    income = next(n for n, name in enumerate(names) if name.startswith("Taxable income"))
    assert sum(figures[:gain]) == pytest.approx(figures[gain])
    assert sum(figures[gain:income]) == pytest.approx(figures[income])
    taxed = sum(figures[income : names.index("Tax rate")])
    assert figures[names.index("Tax")] == pytest.approx(0.21 * taxed)
    *_, bridge, deferred = report.charts
    steps = [step.value for step in (bridge.start, *bridge.changes)]
    assert sum(steps) == pytest.approx(bridge.end.value) == figures[income]
    total, *causes = (series.values for series in deferred.series)
    assert np.sum(causes, axis=0) == pytest.approx(total)


def test_a_loss_is_called_a_loss():
    report = describe(mo.profit(priced(**{"expenses.multiple": 6})))
    assert report.finding.startswith("The company loses $")
    assert "never pays back" in report.finding
    assert "-$" not in " ".join(
        [report.finding, *report.details, *(c.title for c in report.charts)]
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rosser-1962"], "plans.10_year_term.gross_premiums"),
        ([*SHORT, "--strategy", "exakt"], 'Did you mean "exact"?'),
        ([*SHORT, "--explain", 3], "from 1962 to"),
        ([*SHORT, "--explain", 1963, "--plan", "whole_life", "--age", 30], "Drop one"),
    ],
)
def test_bad_input_exits_with_a_message(arguments, message):
    outcome = command("profit", *arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_past_twelve_plans_the_chart_has_the_best_and_the_worst():
    plans = {
        f"p{n}": {"kind": "term", "cover_years": 2, "gross_premiums": 30} for n in range(1, 15)
    }
    mix = {name: {"40": 1e6 * n} for n, name in enumerate(plans, 1)}
    office = priced(years=1, plans=plans, **{"issues.mix": mix, "expenses.per_policy": 0})
    chart = describe(mo.profit(office), explain=None).charts[2]
    assert chart.categories == [f"P{n}" for n in (14, 13, 12, 11, 10, 9, 6, 5, 4, 3, 2, 1)]
    assert chart.subtitle.endswith("The best 6 and worst 6 of 14 plans")
    assert chart.series[1].values[0] == pytest.approx(14 * chart.series[1].values[-1])


def test_a_life_that_the_premiums_lack_is_named():
    outcome = command("profit", "--plan", "whole_life", "--age", 40)
    assert "The life tried has sex male, smoker composite" in outcome.err
