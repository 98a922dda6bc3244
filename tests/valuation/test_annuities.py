"""One annuity's reserves, against worked and printed figures, and against plain loops."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import model_office as mo
from model_office.inputs.families import table_for
from tests.annuities import at_rate, by_year, company
from tests.helpers import published


def test_the_2012_table_improves_with_the_calendar_year():
    scenario = company(**at_rate(0.05, mortality={"family": "2012-iar"}))
    first = [by_year(scenario, "spia", 30, year)["mortality"][1] for year in (2013, 2014)]
    assert first == pytest.approx([0.734, 0.726], abs=1e-9)
    assert by_year(scenario, "spia", 28, 2012)["mortality"][3] == pytest.approx(0.726, abs=1e-9)


@pytest.mark.parametrize(
    ("year", "table"),
    [(2000, "1983 Table a"), (2001, "Annuity 2000"), (2014, "Annuity 2000"), (2015, "2012 IAR")],
)
def test_the_year_of_issue_chooses_the_table(year, table):
    result = mo.reserves(company(), "spia", 65, issue_year=year, sex="female")
    assert result.basis.mortality.name == f"{table} female ANB"


def test_the_worked_payout_annuities():
    life = by_year(company(**at_rate(0.05)), "spia")
    certain = by_year(company(**at_rate(0.05), plans={"spia": {"certain_years": 10}}), "spia")
    figures = [life["net_premium"][1], certain["net_premium"][1], certain["statement"][3]]
    assert figures == pytest.approx([13_605.6, 13_882.5, 13_187.9], abs=0.05)
    assert_allclose(life["tax_reserve"], 0.9281 * life["statement"])


@pytest.mark.parametrize(
    ("carvm", "free", "expected"),
    [
        ("continuous", 0, [1023.819, 1021.444, 1011.936]),
        ("curtate", 0.1, [1002.028, 999.633, 988.846]),
    ],
)
def test_the_worked_deferred_annuities(carvm, free, expected):
    scenario = company(valuation={"carvm": carvm}, plans={"spda": {"free_withdrawal": free}})
    rows = by_year(scenario, "spda")
    fund = 1.05 ** np.array([0, 2]) * 1.025
    figures = [rows["net_premium"][1], *(rows["statement"][[1, 3]] / fund)]
    assert figures == pytest.approx(expected, abs=0.0005)
    assert_allclose(rows["mean_cash_value"][[1, 3]], fund * [930, 950])
    assert_allclose(rows["tax_reserve"][3], fund[1] * 950)


def test_the_income_that_filed_contracts_print(tmp_path):
    base = table_for(
        "annuity-2000", {"sex": "male", "smoker": "composite"}, 60, "nearest",
        select=False, preferred=False,
    ).ultimate  # fmt: skip
    rates = [f"{x},{0.36 * base[x] * 0.9885 ** max(30, x - 20)}" for x in range(5, 116)]
    (table := tmp_path / "table.csv").write_text("\n".join(["age,qx", *rates, "116,1"]))
    printed = published("payout_rates")
    assert len(printed) == 26
    for (form, years, interest), lines in printed.groupby(["form", "certain_years", "interest"]):
        plan = {"in_advance": True, "certain_years": years, "life": form != "certain"}
        scenario = company(**at_rate(interest, mortality=str(table)), plans={"spia": plan})
        for line in lines.itertuples():
            rows = by_year(scenario, "spia", 65 if form == "certain" else int(line.age))
            value = rows["net_premium"][1]
            if form != "certain":  # the contract pays nothing from age 116
                reaching = np.prod((1 - rows["mortality"][:-1] / 1000) / (1 + interest))
                value -= reaching * rows["terminal_reserve"].iloc[-2]
            assert 1e6 / 12 / value == pytest.approx(line.monthly_income, abs=0.006)


@pytest.mark.parametrize(
    ("m", "in_advance", "certain"), [(1, False, 0), (4, True, 7), (12, False, 20)]
)
def test_a_payout_annuity_is_worth_each_of_its_payments(m, in_advance, certain):
    plan = {"payments": m, "in_advance": in_advance, "certain_years": certain, "increase": 0.02}
    rows = by_year(company(plans={"spia": plan}), "spia", 70)
    alive, value = 1.0, 0.0
    for t, q in enumerate(rows["mortality"] / 1000):
        for part in (np.arange(m) + (not in_advance)) / m:
            chance = 1 if t < certain else alive * (1 - part * q)
            value += 1000 * 1.02**t / m * chance * 1.045 ** -(t + part)
        alive *= 1 - q
    assert rows["net_premium"][1] == pytest.approx(value)
    mean = (rows["terminal_reserve"][[1, 2]].sum() + (-1020 if in_advance else 1020) / m) / 2
    assert rows["statement"][2] == pytest.approx(mean)


def surrendering(start, last, q, g, e, v, free):
    """Per 1 of fund at `start`: the value of leaving at `last`, with free withdrawals or none."""
    if last == start:
        return free + (1 - free) * (1 - e[last])
    later = surrendering(start + 1, last, q, g, e, v, free)
    staying = v * (1 + g[start]) * (q[start] + (1 - q[start]) * later)
    return max(staying, free + (1 - free) * staying)


@pytest.mark.parametrize("seed", range(12))
def test_carvm_is_the_best_of_every_year_of_surrender(seed):
    random = np.random.default_rng(seed)
    years, interest = int(random.integers(1, 16)), round(random.uniform(0.01, 0.06), 4)
    g, s = random.uniform(0, 0.07, years), random.uniform(0, 0.1, random.integers(0, years + 2))
    free, carvm = [0, 0.1][seed % 2], ["continuous", "curtate"][seed // 2 % 2]
    plan = {"guaranteed_rates": g.tolist(), "surrender_charges": s.tolist(), "cover_years": years}
    scenario = company(
        **at_rate(interest, carvm=carvm), plans={"spda": plan | {"free_withdrawal": free}}
    )
    rows = by_year(scenario, "spda", int(random.integers(50, 90)))
    s = np.pad(s, (1, years + 2))
    e = (np.minimum(s[:-1], s[1:]) if carvm == "continuous" else s).copy()
    e[years] = 0
    terms = (rows["mortality"].to_numpy() / 1000, g, e, 1 / (1 + interest), free)
    best = [
        max(surrendering(t, last, *terms) for last in range(t, years + 1))
        for t in range(1, years + 1)
    ]
    assert_allclose(rows["terminal_reserve"], 1000 * np.cumprod(1 + g) * best)


def test_the_keys_for_life_insurance_do_not_touch_an_annuity():
    keys = {"method": "fpt", "claims": "immediate", "floor": "half_net_premium", "x_factors": 0.5}
    for plan in ("spia", "spda"):
        rows = by_year(company(valuation=keys | {"tax_method": "vm20_term"}), plan)
        assert rows.equals(by_year(company(), plan))
        assert rows["exact"].equals(rows["statement"])
        assert rows["approximate"].equals(rows["statement"])


def test_an_annuity_certain_is_deducted_in_full():
    scenario = company(plans={"spia": {"life": False, "certain_years": 10}})
    result = mo.reserves(scenario, "spia", 65)
    assert_allclose(result.table["tax_reserve"], result.table["statement"])
    assert [notice.kind for notice in result.notices] == ["certain_at_highest_rate"]


def test_a_table_for_life_insurance_changes_the_answer():
    result = mo.reserves(company(valuation={"mortality": {"family": "2017-cso"}}), "spia", 65)
    assert [notice.kind for notice in result.notices] == ["annuity_on_life_table"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"valuation.rules": []}, "valuation.rules.*valuation_interest"),
        ({"plans.spia.certain_years": 60}, "past the end of the table"),
        ({"plans.spia.life": False}, "Give certain_years"),
        ({"plans.spia.cash_values": True}, "Remove cash_values"),
        ({"plans.spda.credited_rates": 0.04}, "below that year's guaranteed"),
        ({"plans.new.kind": "deferred_annuity"}, "needs its guaranteed_rates"),
        ({"plans.whole_life.certain_years": 5}, "is for kind"),
        ({"valuation.method": "carvm"}, "valuation.method"),
    ],
)
def test_bad_terms_are_refused(changes, words):
    with pytest.raises(mo.InputError, match=words):
        mo.reserves(company(**changes), "spia", 65)
