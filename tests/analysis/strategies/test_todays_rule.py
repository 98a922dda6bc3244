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


def test_the_yardstick_deducts_the_deficiency_reserve_too():
    years = run(**ONE_CELL, **{"plans.20_pay_life.gross_premiums": 10}).to_end
    today, yardstick = (years.sel(strategy=name) for name in ("807d", "baseline"))
    held = today["statement"] + today["deficiency"]
    assert today["deficiency"].max() > 50_000
    assert yardstick["tax_reserve"].to_numpy() == pytest.approx(held)
    gap = held - today["tax_reserve"]
    assert today["tax_saved"].to_numpy() == pytest.approx(-0.21 * np.diff(gap, prepend=0))


@pytest.mark.parametrize(("interest", "spread"), [(0.03, [1]), (0.04, [0.25] * 4)])
def test_a_change_of_basis_is_deducted_at_once_or_is_income_in_quarters(interest, spread):
    """Against two projections of the whole office, one on each basis."""
    office = {"years": 8, "issues.mix": ONE_CELL["issues.mix"]}
    own = {"moved": {"restate_in": 2029, "rules": [{"interest": interest}]}}
    years = run(**office, strategies=own, **{"company.decision_year": 2029}).by_year
    before, after = (
        mo.project(mo.load_scenario("todays-rule", office | {"valuation.interest": rate}))
        .to_frame()
        .query("view == 'office' and plan == 'all'")
        for rate in (0.035, interest)
    )
    moved = years.sel(strategy="moved")
    assert moved["statement"].values == pytest.approx([*before.statement[:3], *after.statement[3:]])
    gap = after["tax_reserve"].to_numpy() - before["tax_reserve"].to_numpy()
    # Issues are level, so those of 2029 hold what the whole office did in its first year.
    expected = np.concatenate([[0, 0, 0, gap[0]], np.diff(gap)[3:]])
    expected[3 : 3 + len(spread)] += (gap[3] - gap[0]) * np.array(spread)
    extra = moved["tax_saved"] - years["tax_saved"].sel(strategy="807d")
    assert extra.to_numpy() == pytest.approx(0.21 * expected)


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        ({"restate_in": 2030}, "no new basis"),
        ({"restate_in": 2020, "rules": [{"interest": 0.03}]}, "before the decision"),
        ({"strengthen_in": 2030}, "by restate_in and rules"),
    ],
)
def test_a_change_of_basis_that_cannot_be_made_is_refused(strategy, message):
    with pytest.raises(mo.InputError, match=message):
        run(strategies={"mine": strategy})


def test_restating_no_old_business_brings_a_notice():
    own = {"mine": {"restate_in": 2026, "rules": [{"interest": 0.03}]}}
    assert "changes no reserve on old business" in " ".join(run(**ONE_CELL, strategies=own).notices)
