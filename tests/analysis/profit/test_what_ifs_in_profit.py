"""`profit` and the whole `tax` as measures, against separate runs of `profit`."""

import pytest

import model_office as mo
from tests.priced import in_force, priced


def worth(scenario, line):
    return mo.profit(scenario).summary.loc["office", "all"][line]


@pytest.mark.parametrize("line", ["tax", "profit"])
def test_a_change_is_the_difference_between_two_runs_and_its_parts_add_up(line, tmp_path):
    first = priced(**in_force(tmp_path, "whole_life,40,2011,9e6,2e5", "whole_life,40,2011,1e5,3e3"))
    changes = {"expenses.rules": [{"plans": "whole_life", "per_policy": 90, "inflation": 0}]}
    changes |= {"experience.withdrawal_multiple": 1.5, "company.stand_alone": True}
    second = first.with_changes(changes)
    compared = mo.compare(first, second, measure=line)
    before, after = (worth(one, line) for one in (first, second))
    assert list(compared.answers.values()) == pytest.approx([before, after])
    parts = compared.causes.isel(scenario=0, year=-1).to_series()
    assert parts.sum() == pytest.approx(after - before)
    assert list(parts.index[parts.abs() > 0.01]) == ["persistency", "expenses_and_rates"]


def test_under_the_1959_act_profit_is_that_of_the_baseline():
    office = mo.load_scenario("rosser-profit", {"years": 3, "company.position": "net_level"})
    drawn = mo.outcomes(office, measure="profit", draws=5)
    assert drawn.planned_figures[-1] == pytest.approx(worth(office, "profit"))


def test_expenses_and_the_earnings_rate_can_be_swept():
    values = {"expenses.per_policy": [20, 60], "company.earnings_rate": [0.04, 0.06]}
    points = mo.sweep(priced(), values, measure="profit").points
    last = priced(**{key: both[1] for key, both in values.items()})
    assert points["profit"].iloc[-1] == pytest.approx(worth(last, "profit"))
    assert points["profit"].nunique() == 4


def test_the_two_kinds_of_tax_are_never_compared():
    unpriced = priced(unset="plans.whole_life.gross_premiums")
    assert mo.compare(priced(), priced()).asked.measure.subject == "the whole tax"
    with pytest.raises(mo.InputError, match="with premiums as without"):
        mo.compare(priced(), unpriced, measure="tax")
    with pytest.raises(mo.InputError, match=r"plans\.whole_life\.gross_premiums"):
        mo.compare(priced(), unpriced, measure="profit")
