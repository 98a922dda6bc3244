"""The examples of the Treasury Regulations, each by its section."""

import numpy as np
import pytest

from model_office.inputs.law import load_law
from model_office.tax.phases import Act, Deductions, company_share, reserve_increase
from model_office.tax.rates import Rates
from model_office.tax.reserves import TaxReserves, restated, revalued, strengthened

MILLION = 1e6


def act(year):
    return Act(load_law(), np.array([year]))


def reserves(*balances):
    return TaxReserves.of(np.array(balances, float), np.zeros(len(balances)))


@pytest.mark.parametrize(
    ("year", "income", "tax"),
    [
        (1959, 300_000, 150_500),  # Reg. 1.802-3
        (1959, 10_000, 3_000),
        (1964, 100_000, 5_500 + 37_500),
        (1969, 100_000, 1.1 * (5_500 + 36_000)),
        (1970, 100_000, 1.025 * (5_500 + 36_000)),
        (1978, 100_000, 5_000 + 5_500 + 24_000),
        (1979, 200_000, 4_250 + 5_000 + 7_500 + 10_000 + 46_000),
        (1990, 200_000, 3_750 + 4_500 + 7_500 + 10_000 + 46_000),
    ],
)
def test_tax_at_each_years_rates(year, income, tax):
    assert Rates.of(load_law(), np.array([year])).tax(np.array([income])) == pytest.approx(tax)


def test_a_fixed_rate_has_no_steps():
    assert Rates.of(load_law(), np.array([1959]), 0.4).tax(np.array([300_000])) == 120_000


@pytest.mark.parametrize(
    ("income", "gain", "phase_3", "taxable"),
    [
        (250_000, 175_000, 0, 175_000),
        (250_000, 400_000, 0, 325_000),
        (0, 90_000, 0, 45_000),
        (100_000, -25_000, 20_000, 20_000),
    ],
)
def test_taxable_income_reg_1_802_4(income, gain, phase_3, taxable):
    assert act(1959).taxable_income(income, gain, phase_3) == taxable


def test_company_share_reg_1_801_8():
    assert company_share(np.array([6_580_000]), np.array([9_400_000])) == pytest.approx(0.30)


def test_mean_reserve_reg_1_806_4():
    assert revalued(reserves(50, 80), reserves(60, 96), np.array([True])).mean == 78


def test_nonparticipating_deduction_reg_1_809_5():
    assert act(1959).nonparticipating_deduction(225_000 - 150_000, 80_000) == 7_500


@pytest.mark.parametrize(
    ("year", "group", "nonparticipating", "dividends"), [(1958, 4, 6, 7.25), (1962, 4, 3.25, 10)]
)
def test_order_of_special_deductions_reg_1_809_7(year, group, nonparticipating, dividends):
    limit = act(year).deduction_limit(100 * MILLION, 83 * MILLION)
    allowed = act(year).allowed(Deductions(10 * MILLION, 4 * MILLION, 6 * MILLION), limit)
    assert limit == 17.25 * MILLION
    assert list(np.ravel(allowed) / MILLION) == [dividends, group, nonparticipating]


@pytest.mark.parametrize(
    ("opening", "closing", "interest", "investment_yield", "increase"),
    [(940, 1_060, 70, 100, 50), (1_000, 1_060, 70, 100, -10), (1_970, 2_040, 60, 40, 30)],
)
def test_reserve_increase_reg_1_810_2(opening, closing, interest, investment_yield, increase):
    growth = reserves(opening, closing).increase
    assert reserve_increase(growth, interest, investment_yield) == increase


def test_first_year_of_an_election_reg_1_810_3():
    elected = revalued(reserves(90, 100, 118), reserves(97, 110, 131), np.array([False, True]))
    assert list(elected.increase) == [10, 21]


def test_change_of_basis_is_spread_reg_1_810_3():
    changed = strengthened(reserves(100, *[150] * 13), reserves(140, *[200] * 13), 0, 10)
    assert list(changed.increase) == [50, *[5] * 10, 0, 0]
    assert list(changed.mean[:2]) == [125, 200]
    assert changed.closing[0] == 200


def test_a_rise_in_basis_is_deducted_at_once_reg_1_807_4():
    """Example 1. The opening balance, and the year after, are not the regulation's."""
    earlier = restated(reserves(100, 110, 112), reserves(105, 120, 123), 0, 1, 4)
    company = earlier + reserves(0, 15, 19)
    assert (company.closing[0], list(company.adjustment)) == (125, [10, 0])
    assert company.closing[1] - company.increase[1] == 135
