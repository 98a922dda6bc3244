import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import model_office as mo
from tests.helpers import cell
from tests.published.comparisons import CSO_1958, ten_year_renewable, yearly_renewable
from tests.random_offices import AGES, LEVEL_METHODS, PERIOD_METHODS, changed, offices, seeded

ages = st.sampled_from(AGES)
WHOLE_LIFE = {"kind": "life"}
TWENTY_PAY = {"kind": "life", "premium_years": 20}
ENDOWMENT = {"kind": "endowment", "cover_years": 25}
CLOSE = {"atol": 1e-7, "rtol": 1e-9}


def rows(office, age, method=None):
    return mo.reserves(office, "a", age, methods=[method] if method else []).to_frame()


def maturity(office, figures):
    kind = office.settings.plans["a"].kind
    return {"life": figures["death_benefit"].iloc[-1], "endowment": 1000, "term": 0}[kind]


@seeded
@given(offices(), ages)
def test_the_reserve_rolls_from_year_to_year(office, age):
    for method in LEVEL_METHODS + PERIOD_METHODS:
        year = rows(office, age, method)
        q, closing = year["mortality"] / 1000, year["terminal_reserve"]
        fund = (closing.shift(fill_value=0) + year["net_premium"]) * (1 + year["interest"])
        assert_allclose(fund, q * year["death_benefit"] + (1 - q) * closing, **CLOSE)
        assert closing.iloc[-1] == pytest.approx(maturity(office, year), abs=1e-7)


@seeded
@given(offices(), ages)
def test_net_premiums_are_worth_the_benefits(office, age):
    for method in LEVEL_METHODS + PERIOD_METHODS:
        year = rows(office, age, method)
        q, v = year["mortality"].to_numpy() / 1000, 1 / (1 + year["interest"].to_numpy())
        endowment = np.cumprod(np.append(1, v * (1 - q)))
        benefits = endowment[:-1] @ (v * q * year["death_benefit"]) + endowment[-1] * maturity(
            office, year
        )
        assert endowment[:-1] @ year["net_premium"] == pytest.approx(benefits)


@seeded
@given(offices(varying=False), ages)
def test_a_cell_is_valued_the_same_alone_as_among_others(office, age):
    block = mo.project(office).by_age.sel(plan="a", issue_age=age)
    alone = rows(office, age)[: office.settings.years]
    thousands = block["in_force"][: len(alone)] / 1000
    for name in ("statement", "exact", "approximate"):
        assert_allclose(block[name][: len(alone)], thousands * alone[name].to_numpy(), **CLOSE)


def premiums(plan, method, age=35, **basis):
    return cell(plan, age, method=method, **basis)["net_premium"]


def test_graded_reaches_net_level_in_its_year_with_the_crvm_allowance():
    graded, level = (
        cell(WHOLE_LIFE, 35, method=m, grade_years=10) for m in ("graded", "net_level")
    )
    crvm = premiums(WHOLE_LIFE, "crvm")
    assert graded["net_premium"][2] - graded["net_premium"][1] == pytest.approx(crvm[2] - crvm[1])
    assert_allclose(graded["terminal_reserve"].loc[10:], level["terminal_reserve"].loc[10:])
    assert graded["terminal_reserve"][9] < level["terminal_reserve"][9]
    assert graded["approximate"][10] > graded["statement"][10]
    assert graded["approximate"][11] == graded["exact"][11] == graded["statement"][11]


def test_illinois():
    assert_allclose(premiums(WHOLE_LIFE, "illinois"), premiums(WHOLE_LIFE, "fpt"))
    dear, limit = premiums(ENDOWMENT, "illinois"), premiums(TWENTY_PAY, "fpt")
    assert dear[20] - dear[1] == pytest.approx(limit[2] - limit[1])
    assert dear[21] == pytest.approx(premiums(ENDOWMENT, "net_level")[21])


def test_new_jersey():
    figures = cell(WHOLE_LIFE, 35, method="new_jersey")
    assert figures["net_premium"][1] == pytest.approx(figures["cost_of_insurance"][1])
    assert figures["net_premium"][21] == pytest.approx(premiums(WHOLE_LIFE, "net_level")[21])
    assert_allclose(premiums(ENDOWMENT, "new_jersey"), premiums(ENDOWMENT, "illinois"))


def test_canadian():
    given_up = premiums(WHOLE_LIFE, "net_level")[1] - premiums(WHOLE_LIFE, "fpt")[1]
    first = premiums(ENDOWMENT, "canadian")[1]
    assert premiums(ENDOWMENT, "net_level")[1] - first == pytest.approx(given_up)
    term = {"kind": "term", "cover_years": 20}
    assert_allclose(premiums(term, "canadian"), premiums(term, "fpt"))


@pytest.mark.parametrize("method", [*LEVEL_METHODS, *PERIOD_METHODS, "segmented"])
def test_a_single_premium_is_never_modified(method):
    figures = cell({"kind": "life", "premium_years": 1}, 35, method=method)
    assert figures["net_premium"][1] == pytest.approx(396.49, abs=0.005)  # A(35), 1941 CSO at 3%
    assert (figures["approximate"] == figures["statement"]).all()


def test_crvm_with_no_allowance_earns_nothing():
    infant = cell(WHOLE_LIFE, 0)  # the first year's cost is above the renewal premium
    assert_allclose(infant["net_premium"], premiums(WHOLE_LIFE, "net_level", age=0))
    assert (infant["approximate"] == infant["statement"]).all()


@pytest.mark.parametrize(
    ("plan", "rate"),
    [
        ({"kind": "endowment", "cover_years": 10}, 0.021),
        ({"kind": "term", "cover_years": 16}, 0.005),
        ({"kind": "term", "cover_years": 15}, 0),
        ({"kind": "term", "cover_to_age": 65, "rider": True}, 0.005),
        ({"kind": "term", "cover_years": 30, "revaluation_years": 10}, 0),
        ({"kind": "term", "cover_years": 30, "revalue": False}, 0),
    ],
)
def test_the_approximate_formula(plan, rate):
    figures = cell(plan, 35)
    assert_allclose(
        figures["approximate"], figures["statement"] + rate * (1000 - figures["statement"])
    )


@seeded
@given(offices(varying=False), ages)
def test_with_level_premiums_changing_premium_is_net_level_and_segmented_is_crvm(office, age):
    office = changed(office, plans={"a": {"gross_premiums": 20}})
    columns = ["net_premium", "terminal_reserve", "statement", "deficiency", "exact", "approximate"]
    for varying, level in (("changing_premium", "net_level"), ("segmented", "crvm")):
        assert_allclose(
            rows(office, age, varying)[columns], rows(office, age, level)[columns], **CLOSE
        )


def test_changing_premium_on_yearly_rates_is_one_year_term():
    figures = cell(yearly_renewable(), 35, method="changing_premium", **CSO_1958)
    assert_allclose(figures["statement"], figures["mortality"] / 1.035 / 2)


@seeded
@given(offices(methods=["net_level", "fpt", "crvm"]), ages, st.floats(1, 500))
def test_a_higher_last_premium_never_raises_an_earlier_reserve(office, age, rise):
    scale = list(office.settings.plans["a"].gross_premiums or [10.0] * 71)
    before = rows(changed(office, plans={"a": {"gross_premiums": scale}}), age)
    last = int((before["gross_premium"] > 0).sum())
    scale[last - 1] += rise
    after = rows(changed(office, plans={"a": {"gross_premiums": scale}}), age)
    assert (after["terminal_reserve"] <= before["terminal_reserve"] + 1e-7)[: last - 1].all()


@pytest.mark.parametrize("late_loading", [0.8, 1, 1.5])
def test_greatest_of_is_the_greatest_of_its_candidates(late_loading):
    plan = ten_year_renewable(40)
    plan["gross_premiums"][20:] = [late_loading * rate for rate in plan["gross_premiums"][20:]]
    candidates = [cell(plan, 40, method="changing_premium_modified", **CSO_1958)["total"]]
    for years in range(1, 31):
        shorter = cell(plan | {"cover_years": years}, 40, method="fpt", **CSO_1958)
        candidates.append(shorter["total"].reindex(candidates[0].index, fill_value=0))
    greatest = cell(plan, 40, method="greatest_of", **CSO_1958)
    assert_allclose(greatest["total"], np.max(candidates, axis=0), **CLOSE)


def test_segments_end_where_premiums_outrun_mortality():
    plan = {"kind": "term", "cover_years": 20, "gross_premiums": [4] * 10 + [40] * 10}
    segmented = cell(plan, 35, method="segmented", **CSO_1958)
    term = {"kind": "term", "cover_years": 10}
    first, second = cell(term, 35, **CSO_1958), cell(term, 45, method="net_level", **CSO_1958)
    assert_allclose(segmented["statement"], [*first["statement"], *second["statement"]])
    assert (segmented["approximate"] > segmented["statement"]).tolist() == [True] * 10 + [
        False
    ] * 10


def test_the_unitary_reserve_is_held_where_it_is_greater():
    plan = {"kind": "term", "cover_years": 20, "gross_premiums": [8] * 10 + [9.5] * 10}
    segmented, unitary = (cell(plan, 35, method=m, **CSO_1958) for m in ("segmented", "crvm"))
    assert_allclose(segmented["statement"].loc[2:], unitary["statement"].loc[2:])
    assert_allclose(segmented["approximate"].loc[2:], unitary["approximate"].loc[2:])


def test_crvms_cap_scales_with_the_benefit():
    double = premiums(ENDOWMENT | {"death_benefits": 2000, "premium_years": 5}, "crvm")
    single = premiums(ENDOWMENT | {"premium_years": 5}, "crvm")
    assert double[2] - double[1] == pytest.approx(2 * (single[2] - single[1]))
