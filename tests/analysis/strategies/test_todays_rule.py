"""Section 807(d) on the bundled office."""

import numpy as np
import pytest

import model_office as mo

ONE_CELL = {"issues.mix": {"20_pay_life": {"40": 1_000_000}}, "years": 1}


def run(**changes):
    return mo.strategies(mo.load_scenario("todays-rule", changes))


def test_a_contract_deducts_the_greater_of_its_cash_value_and_its_share_of_crvm():
    cell = run(**ONE_CELL).to_end.sel(strategy="807d")
    share, cash = 0.9281 * cell["statement"], cell["cash_value"]
    assert (cash > share + 1).any() and (share > cash + 1).any()
    assert cell["tax_reserve"].to_numpy() == pytest.approx(np.maximum(share, cash))


def test_the_statement_reserve_is_the_most_that_can_be_deducted():
    cell = run(**ONE_CELL, **{"nonforfeiture.interest": 0.01}).to_end.sel(strategy="807d", year=15)
    assert cell["cash_value"] > cell["statement"] == cell["tax_reserve"]


def test_tax_is_brought_forward_on_the_growth_of_the_gap_and_comes_back():
    years = run().to_end.sel(strategy="807d")
    gap = years["statement"] - years["tax_reserve"]
    assert years["tax_saved"].to_numpy() == pytest.approx(-0.21 * np.diff(gap, prepend=0))
    assert years["tax_saved"].sum() == pytest.approx(0, abs=1e-4)


def test_a_stronger_statement_basis_earns_no_deduction_on_term():
    own = {"strong": {"rules": [{"method": "net_level"}]}}
    result = run(strategies=own, **{"issues.mix": {"20_year_term": {"40": 1e6}}})
    reserves = result.by_year["tax_reserve"]
    assert reserves.sel(strategy="strong").to_numpy() == pytest.approx(
        reserves.sel(strategy="807d")
    )
    assert list(result.ranking["strategy"]) == ["807d", "strong", "baseline"]


def test_keys_of_the_old_law_bring_a_notice():
    assert any(
        "company.situation" in one for one in run(**{"company.situation": "phase_1"}).notices
    )


def test_the_default_basis_of_cash_values_is_reported():
    defaults = dict(
        mo.strategies(mo.load_scenario("rosser-1962", {"company.law": "807d"})).defaults
    )
    assert defaults["nonforfeiture.law"] == "by the year of issue"
    assert "nonforfeiture.law" not in dict(run().defaults)
