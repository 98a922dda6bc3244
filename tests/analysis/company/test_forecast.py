"""Business that is not modeled, carried forward; and selling again what was last sold."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import model_office as mo
from model_office.office.gain import OUTGO
from model_office.reporting.reports.project import describe
from tests.analysis.company.books import COINSURANCE, END, SHARE, minimum

RATES = {"company": {"earnings_rate": 0.05, "discount_rate": 0.06}, "years": 4}


@pytest.fixture
def company(tmp_path):
    def made(text, **changes):
        (file := tmp_path / "p.csv").write_text(text)
        return minimum(in_force={"file": str(file), "as_of": END}, **RATES).with_changes(changes)

    return made


@pytest.fixture
def reported(company):
    text = "plan,reported_reserve,ceded_share\nUL,1000000,0.25\nannuity,2000000,0\n"
    rules = [{"plans": ["annuity"], "growth": [0.1, -0.1]}]
    forecast = {"growth": -0.05, "margin": 0.01, "premiums": 0.04, "rules": rules}
    return company(text, forecast=forecast, **COINSURANCE, **{"in_force.reserves": "reported"})


def test_reserves_grow_as_forecast_and_then_run_off_in_twenty_steps(reported):
    lines = mo.profit(reported).to_end.sel(view="office")
    path = np.append(0.95 ** np.arange(5), 0.95**4 * np.linspace(0.95, 0, 20))
    life = lines.sel(plan="UL")
    assert_allclose(life["gain"][:24], 0.01 * 750_000 * path[:-1])
    assert_allclose(life["premiums"][:6], [*(40_000 * path[:4]), 0, 0])
    assert_allclose(life["reserve_increase"][:24], 750_000 * np.diff(path))
    added = life["premiums"] + life["investment_income"] - sum(life[name] for name in OUTGO)
    assert_allclose(added - life["reserve_increase"], life["gain"], atol=1e-6)
    assert_allclose(
        lines["capitalised"].sel(year=1, plan=["UL", "annuity"]), [0.092 * 30_000, 0.0209 * 80_000]
    )
    office = mo.project(reported).office
    assert_allclose(office["statement"].sel(plan="annuity"), 2e6 * np.cumprod([1.1, 0.9, 0.9, 0.9]))
    assert_allclose(office["tax_reserve_net"].sel(plan="UL"), SHARE * 750_000 * path[1:5])


def test_the_what_ifs_count_the_forecast(reported):
    richer = reported.with_changes({"forecast.margin": 0.02})
    profits = [mo.profit(each).summary["profit"]["office", "all"] for each in (reported, richer)]
    compared = mo.compare(reported, richer, measure="profit")
    assert list(compared.answers.values()) == pytest.approx(profits)
    assert compared.causes.isel(year=-1).sum() == pytest.approx(profits[1] - profits[0])
    swept = mo.sweep(reported, {"forecast.margin": [0.01, 0.02]}, measure="profit")
    assert swept.points["profit"].tolist() == pytest.approx(profits)


def test_business_with_no_growth_is_left_out_and_the_opening_accounts_for_it(reported):
    result = mo.project(reported.with_changes({"unset": "forecast.growth"}))
    (notice,) = (each for each in result.notices if each.kind == "left_out")
    assert (notice.dollars, notice.share) == pytest.approx((1e6, 1 / 3))
    assert result.opening["statement_net"].tolist() == pytest.approx(
        [2.75e6, 0, -0.75e6, 0, 0, 2e6]
    )


def test_a_profit_says_how_much_is_forecast_and_how_much_earns_nothing(reported):
    rules = [{"plans": ["annuity"], "margin": 0.01}]
    result = mo.profit(reported.with_changes({"unset": "forecast.margin", "forecast.rules": rules}))
    said = {each.kind: (each.dollars, each.weight) for each in result.notices}
    assert said["forecast"] == (3e6, "assumed")
    assert said["no_margin"] == (1e6, "changes the answer")
    assert said["dac_of_codes"] == (1e6, "assumed")  # the other code is the name of a plan
    assert "no_expenses" not in said  # a margin is after expenses
    assert "no_margin" not in [each.kind for each in mo.profit(reported).notices]


def test_a_plan_with_no_face_amount_has_its_column_in_the_report(reported):
    (table,) = (t for t in describe(mo.project(reported)).tables if t.sheet == "Tax reserve")
    assert {"UL", "Annuity"} <= {column.heading for column in table.columns}


def test_a_rule_for_no_plan_or_code_is_refused(reported):
    with pytest.raises(mo.InputError, match=r'"anuity" is neither.*Did you mean "annuity"'):
        mo.project(reported.with_changes({"forecast.rules": [{"plans": "anuity", "growth": 0}]}))


def test_latest_sells_the_last_year_again_with_its_sizes_and_premiums(company):
    text = (
        "plan,issue_age,issue_year,amount,gross_premium,reported_reserve\n"
        "WL,40,2025,100000,2000,\nWL,40,2025,300000,5200,\nWL,50,2024,900000,30000,\n"
        "annuity,60,2025,0,0,5000\n"
    )
    keys = {"in_force.plans.WL": "whole_life", "expenses.per_policy": 100}
    latest = company(text, **keys, **{"issues.mix": "latest"})
    block = mo.profit(latest).by_year.sel(view="block", plan="all", year=1)
    assert (block["premiums"], block["expenses"]) == pytest.approx((7200, 200))
    row = {"plan": "WL", "issue_age": 40, "amount": 4e5, "average_size": 2e5, "gross_premium": 7200}
    pd.DataFrame([row]).to_csv(
        file := latest.document.files()[-1].with_name("mix.csv"), index=False
    )
    for mix in ([row], str(file)):
        typed = latest.with_changes({"issues.mix": mix})
        pd.testing.assert_frame_equal(mo.profit(typed).to_frame(), mo.profit(latest).to_frame())
    doubled = mo.profit(latest.with_changes({"dials.d.scale": 2})).by_year
    assert doubled["premiums"].sel(view="block", plan="all", year=1) == pytest.approx(14_400)
