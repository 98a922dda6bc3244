"""The full computation, its losses, and its agreement with the shortcut."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from model_office.inputs.accounts import YearAccounts
from model_office.inputs.law import load_law
from model_office.tax.computation import Taxpayer, compute
from model_office.tax.phases import Act
from model_office.tax.rates import Rates
from model_office.tax.reserves import TaxReserves
from model_office.tax.shortcut import Shortcut

MILLION = 1e6


def taxpayer(count, figures, first_year=1962, tax_rate=0.5, **settings):
    years = first_year + np.arange(count)
    accounts = {name: np.zeros(count) + figures.get(name, 0) for name in YearAccounts.model_fields}
    law = load_law()
    return Taxpayer(Act(law, years), Rates.of(law, years, tax_rate), accounts, **settings)


def at_three_percent(balances):
    return TaxReserves.of(balances, 0.03 * balances)


def with_gains(gains, dividends=0.0, income=9.0, **settings):
    """A company without reserves, whose I and G are given in millions."""
    investment_yield = income * MILLION + 25_000
    figures = {
        "investment_yield": investment_yield,
        "mean_assets": 25 * investment_yield,
        "premiums": (100 + np.array(gains) - income) * MILLION,
        "benefits_and_expenses": 100 * MILLION,
        "policyholder_dividends": np.array(dividends) * MILLION,
    }
    nothing = at_three_percent(np.zeros(len(gains) + 1))
    return compute(taxpayer(len(gains), figures, **settings), nothing)


def millions(computation, line):
    return pytest.approx(list(computation.lines[line] / MILLION), abs=1e-9)


def test_limit_before_any_loss_reg_1_812_5():
    computation = with_gains([10], dividends=2.5)
    assert millions(computation, "dividends_allowed") == [1.25]
    assert millions(computation, "gain") == [8.75]


def test_limit_is_worked_again_after_a_loss_reg_1_812_5():
    computation = with_gains([10, 10, -9.8], dividends=[2.5, 0, 0])
    assert millions(computation, "dividends_allowed") == [0.25, 0, 0]
    assert millions(computation, "losses_used") == [9.75, 0.05, 0]


def test_a_refund_comes_in_the_year_of_the_loss():
    computation = with_gains([4, 4, 4, 4, -6])
    assert millions(computation, "losses_used") == [0, 4, 2, 0, 0]
    assert millions(computation, "tax") == [2, 0, 1, 2, 0]
    assert millions(computation, "tax_paid") == [2, 2, 2, 2, -3]


def test_two_losses_carried_to_one_year_each_bring_their_own_refund():
    computation = with_gains([-1, 8, -2, -3])
    assert millions(computation, "tax_paid") == [0, 3.5, -1, -1.5]


@pytest.mark.parametrize(("authorised_in", "years"), [(None, 5), (1956, 5), (1957, 8), (1962, 8)])
def test_a_new_companys_loss_goes_further_forward(authorised_in, years):
    computation = with_gains([-20, *[1] * 10], authorised_in=authorised_in)
    assert millions(computation, "losses_used") == [0, *[1] * years, *[0] * (10 - years)]
    assert computation.unused_loss == 0


@pytest.mark.parametrize(("year", "tax"), [(1975, 83_750), (1976, 4_000)])
def test_a_loss_of_1976_or_later_goes_forward_15_years(year, tax):
    """Public Law 97-34, section 207(b)."""
    gains = [-0.2, *[0] * (1981 - year), 0.225]
    computation = with_gains(gains, first_year=year, tax_rate=None)
    assert computation.lines["tax"][-1] == pytest.approx(tax)


def without_reserves(count, figures, **settings):
    figures = {"investment_yield": MILLION, "mean_assets": 25 * MILLION} | figures
    return compute(
        taxpayer(count, figures, **settings), at_three_percent(np.zeros(count + 1))
    ).lines


@pytest.mark.parametrize(("last", "allowed"), [(60_000, 0), (61_000, 500), (100_000, 2_000)])
def test_all_years_group_deductions_are_within_half_the_premiums_reg_1_809_5(last, allowed):
    premiums = np.array([100_000] * 15 + [last])
    lines = without_reserves(16, {"premiums": premiums, "group_premiums": premiums})
    assert list(lines["group_allowed"]) == pytest.approx([2_000] * 15 + [allowed])


@pytest.mark.parametrize(
    ("before", "gain"), [(900_000, 135_000), (800_000, -50_000), (1_200_000, 350_000)]
)
def test_dividends_received_are_limited_by_the_gain_but_in_a_loss_reg_1_809_5(before, gain):
    # The yield, less the small business deduction, leaves 975,000.
    figures = {"premiums": before, "benefits_and_expenses": 975_000, "dividends_received": MILLION}
    assert without_reserves(1, figures)["gain"] == pytest.approx(gain)


@pytest.mark.parametrize(("on_deposits", "share"), [(200_000, 0.5), (0, 0.7)])
def test_required_interest_counts_deposits_and_not_debt_reg_1_809_2(on_deposits, share):
    figures = {"other_reserves": 10 * MILLION, "interest_paid": 200_000}
    figures["interest_on_deposits"] = on_deposits
    lines = without_reserves(1, figures, other_valuation_rate=0.03)
    assert lines["phase_2_share"] == pytest.approx(share)


def test_pension_reserves_come_in_by_thirds_section_805():
    figures = {"pension_reserves": 9 * MILLION}
    lines = without_reserves(4, figures, first_year=1958, other_valuation_rate=0.03)
    as_life_reserves = np.array([9, 6, 3, 0]) * MILLION
    expected = 0.04 * (0.9 * as_life_reserves + 9 * MILLION - as_life_reserves)
    assert lines["requirements"] == pytest.approx(expected)
    assert lines["required_interest"] == pytest.approx([270_000] * 4)


def test_the_older_loss_is_used_first_and_the_rest_stays_alive():
    computation = with_gains([-3, -4, 0, 0, 0, 1])
    assert computation.unused_loss == pytest.approx(4 * MILLION)


@settings(derandomize=True, deadline=None)
@given(*[st.floats(0, 1e6)] * 3)
def test_the_room_for_losses_is_the_least_that_leaves_no_gain(gain, income, claimed):
    act = Act(load_law(), np.array([1962]))

    def gain_after(loss):
        return gain - loss - min(claimed, 250_000 + max(0, gain - loss - income))

    room = act.room_for_losses(gain, income, claimed).item()
    assert gain_after(room) < 1e-6
    assert room < 1 or gain_after(room - 1) > 0


def test_one_year_worked_separately():
    figures = {
        "investment_yield": 5_000_000,
        "mean_assets": 125_000_000,
        "exempt_interest": 330_000,
        "dividends_received": 200_000,
        "other_reserves": 20_000_000,
        "pension_reserves": 10_000_000,
        "other_reserve_increase": 2_000_000,
        "interest_paid": 40_000,
        "premiums": 30_000_000,
        "benefits_and_expenses": 20_000_000,
        "policyholder_dividends": 1_000_000,
        "group_premiums": 2_000_000,
        "nonparticipating_premiums": 10_000_000,
        "phase_3": 10_000,
    }
    company = taxpayer(1, figures, other_valuation_rate=0.025, nonparticipating_share=0.5)
    lines = compute(company, at_three_percent(np.array([57e6, 63e6]))).lines
    # i = 2.3 / 80, so the requirements are 80m × 0.8875 × 4% + 400,000 + 40,000 = 3,280,000.
    income = (1 - 0.656) * 4_500_000 - 25_000
    gain = (1 - 0.51) * 4_500_000 + 10_000_000 - (8_000_000 - 2_550_000) - 25_000
    gain -= 1_000_000 + 40_000 + 400_000
    assert lines["investment_income"] == pytest.approx(income)
    assert lines["gain"] == pytest.approx(gain)
    assert lines["tax"] == pytest.approx(0.5 * ((income + gain) / 2 + 10_000))


def test_the_earnings_rate_is_capped_by_its_five_year_average():
    rates = np.array([3, 4, 5, 6, 7, 8, 2]) / 100
    capped = Act(load_law(), 1962 + np.arange(7)).earnings_rate(rates)
    assert list(100 * capped) == pytest.approx([3, 3.5, 4, 4.5, 5, 6, 2])


@pytest.mark.parametrize("nonparticipating_share", [0, 0.6])
@pytest.mark.parametrize(
    ("situation", "excess"),
    [("phase_2_negative", -0.4), ("phase_1", 1), ("between", None), ("phase_2_positive", 9)],
)
def test_the_shortcut_agrees_with_the_full_computation(situation, excess, nonparticipating_share):
    balances = np.array([100, 104, 108, 112]) * MILLION
    figures = {
        "investment_yield": 6 * MILLION,
        "mean_assets": 150 * MILLION,
        "exempt_interest": 0.9 * MILLION,
        "benefits_and_expenses": 20 * MILLION,
        "policyholder_dividends": 3 * MILLION,
    }
    baseline = at_three_percent(balances)
    shares = {"nonparticipating_share": nonparticipating_share}
    # Premiums are set to put G - I where the situation needs it.
    lines = compute(taxpayer(3, figures, **shares), baseline).lines
    wanted = lines["deductions_claimed"] - 100_000 if excess is None else excess * MILLION
    premiums = wanted + lines["investment_income"] - lines["gain_before_deductions"]
    company = taxpayer(3, figures | {"premiums": premiums}, **shares)
    strategy = at_three_percent(balances + np.array([5_000, 9_000, 20_000, 12_000]))

    before, after = compute(company, baseline), compute(company, strategy)
    shortcut = Shortcut(company.act, company.rates.top, situation, 0.04, 0.85, **shares)
    assert set(before.situation) == set(after.situation) == {situation}
    saved = before.lines["tax_paid"] - after.lines["tax_paid"]
    assert shortcut.tax_saved(strategy - baseline) == pytest.approx(saved, abs=1e-6)
    assert np.all(np.abs(saved) > 1)
