import pytest
from numpy.testing import assert_allclose

import model_office as mo
from tests.helpers import scenario


def valued(plan, age, **nonforfeiture):
    office = scenario(valuation={"method": "net_level"}, nonforfeiture=nonforfeiture)
    result = mo.reserves(office, plan, age)
    rows, single = result.to_frame(), result.summary["single_premium"].item()
    adjusted, level = result.summary["adjusted_premium"].item(), rows["net_premium"][0]
    return rows, adjusted, level, (adjusted - level) * single / level


@pytest.mark.parametrize("plan", ["whole_life", "20_pay_life", "20_year_endowment"])
@pytest.mark.parametrize("age", [10, 45, 65])
def test_the_expense_allowance_of_each_law(plan, age):
    _, adjusted, _, expense = valued(plan, age, law=1941)
    whole_life = valued("whole_life", age, law=1941)[1]
    assert expense == pytest.approx(
        20 + 0.4 * min(adjusted, 40) + 0.25 * min(adjusted, whole_life, 40)
    )
    _, _, level, expense = valued(plan, age, law=1980)
    assert expense == pytest.approx(10 + 1.25 * min(level, 40))


def test_the_value_buys_paid_up_cover_at_the_attained_age():
    rows, *_ = valued("20_pay_life", 35)
    single_at_45 = mo.reserves(scenario(), "whole_life", 45).summary["single_premium"].item()
    assert rows["cash_value"][0] < 0 == rows["paid_up"][0]
    assert rows["paid_up"][9] == pytest.approx(1000 * rows["cash_value"][9] / single_at_45)
    assert_allclose(rows["paid_up"][19:], 1000)


@pytest.mark.parametrize(("held", "other"), [("1941-cso", "2017-cso"), ("2017-cso", "1941-cso")])
def test_cash_values_follow_their_own_basis(held, other):
    basis = {"mortality": other, "interest": 0.04}
    apart, same = (
        mo.reserves(office, "whole_life", 40).to_frame()
        for office in (
            scenario(valuation={"mortality": held}, nonforfeiture=basis),
            scenario(valuation=basis),
        )
    )
    assert_allclose(apart[["cash_value", "paid_up"]][:60], same[["cash_value", "paid_up"]][:60])
    assert_allclose(apart["cash_value"][60:], 1000)


def test_term_has_no_cash_value_by_default():
    assert "cash_value" not in mo.reserves(scenario(), "20_year_term", 40).to_frame()
