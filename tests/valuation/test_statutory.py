"""The basis that the law gives each policy, against the Standard Valuation Law worked by hand."""

from importlib.resources import files

import numpy as np
import pytest
from numpy.testing import assert_allclose

import model_office as mo
from model_office.inputs.families import family_members, table_for
from tests.helpers import cell, scenario

MINIMUM = mo.load_scenario("us-minimum")


def basis(year, plan="whole_life", age=35, changes=None, **life):
    office = MINIMUM.with_changes(changes) if changes else MINIMUM
    return mo.reserves(office, plan, age, issue_year=year, **life).basis


@pytest.mark.parametrize(
    ("year", "plan", "table", "rate", "method", "cash_rate", "law"),
    [
        (1948, "whole_life", "1941 CSO", 0.035, "crvm", 0.035, 1941),
        (1965, "whole_life", "1941 CSO", 0.035, "crvm", 0.035, 1941),
        (1966, "whole_life", "1958 CSO", 0.035, "crvm", 0.035, 1941),
        (1975, "10_year_term", "1958 CSO", 0.04, "crvm", 0.04, 1941),
        (1988, "whole_life", "1958 CSO", 0.045, "crvm", 0.045, 1941),
        (1989, "whole_life", "1980 CSO", 0.055, "crvm", 0.07, 1980),
        (1994, "10_year_term", "1980 CSO", 0.055, "crvm", 0.07, 1980),
        (1994, "20_year_term", "1980 CSO", 0.0525, "crvm", 0.065, 1980),
        (1994, "30_year_term", "1980 CSO", 0.05, "crvm", 0.0625, 1980),
        (2000, "whole_life", "1980 CSO", 0.045, "segmented", 0.0575, 1980),
        (2009, "whole_life", "2001 CSO", 0.04, "segmented", 0.05, 1980),
        (2019, "20_year_term", "2001 CSO", 0.0375, "segmented", 0.0475, 1980),
        (2020, "20_year_term", "2017 CSO", 0.0475, "vm20_term", 0.0475, 1980),
        (2020, "30_year_term", "2017 CSO", 0.045, "vm20_term", 0.045, 1980),
        (2021, "whole_life", "2017 CSO", 0.03, "segmented", 0.0375, 1980),
        (2030, "10_year_term", "2017 CSO", 0.0525, "vm20_term", 0.0525, 1980),
    ],
)
def test_by_year_of_issue_and_guarantee(year, plan, table, rate, method, cash_rate, law):
    found = basis(year, plan)
    assert found.mortality.name.startswith(table)
    assert (found.level_rate, found.method, found.nonforfeiture_law) == (rate, method, law)
    assert found.nonforfeiture.interest[0].rate == cash_rate
    assert found.immediate_claims


def test_the_guarantee_goes_by_the_age_or_by_the_plan():
    rates = [basis(1994, "term_to_65", age).level_rate for age in (44, 45, 54, 55)]
    assert rates == [0.05, 0.0525, 0.0525, 0.055]
    convertible = {"plans.10_year_term.guarantee_years": 60}
    assert basis(1994, "10_year_term", changes=convertible).level_rate == 0.05


def test_a_companys_own_dates_and_choices():
    early = basis(1984, changes={"valuation.adopted.1980-cso": 1984})
    assert (early.mortality.name[:4], early.level_rate, early.nonforfeiture_law) == (
        "1980",
        0.06,
        1980,
    )
    assert (
        basis(2017, "10_year_term", changes={"valuation.adopted.vm20": 2017}).method == "vm20_term"
    )
    exempt = basis(2022, "10_year_term", changes={"valuation.pbr_exempt": True})
    assert (exempt.method, exempt.level_rate, exempt.immediate_claims) == (
        "segmented",
        0.0325,
        True,
    )
    assert not basis(2022, changes={"valuation.claims": "end_of_year"}).immediate_claims
    with pytest.raises(mo.InputError, match="required from 2009"):
        MINIMUM.with_changes({"valuation.adopted.2001-cso": 2012})
    with pytest.raises(mo.InputError, match="no statutory basis for issues before 1948"):
        basis(1947)


@pytest.mark.parametrize(
    ("year", "age", "life", "changes", "number"),
    [
        (2021, 35, {"sex": "F", "smoker": True}, {}, 3294),
        (2021, 35, {}, {}, 3287),
        (2021, 17, {"smoker": False}, {}, 3287),
        (2021, 18, {"smoker": False}, {}, 3291),
        (2010, 16, {"smoker": False}, {}, 1137),
        (1970, 35, {"sex": "F", "smoker": True}, {}, 6),
        (1950, 35, {"sex": "F"}, {"in_force.age_basis": "last"}, 4),
        (1995, 35, {"smoker": True}, {"valuation.mortality.smoker_distinct": False}, 42),
        (2021, 35, {"smoker": False, "risk_class": "preferred"}, {}, 3291),
        (
            2021,
            35,
            {"smoker": False, "risk_class": "preferred"},
            {"valuation.mortality.preferred": True},
            3300,
        ),
        (
            2021,
            35,
            {"smoker": True, "risk_class": "super preferred"},
            {"valuation.mortality.preferred": True},
            3305,
        ),
    ],
)
def test_each_life_takes_its_own_table(year, age, life, changes, number):
    assert f"table {number}" in basis(year, age=age, changes=changes, **life).mortality.source


def test_the_families_are_the_societys_tables():
    pymort = pytest.importorskip("pymort")
    for member in family_members()[::7]:
        text = (files("pymort.table_xml") / f"t{member.soa_table}.xml").read_text("utf-8-sig")
        *select, ultimate = (block.Values["vals"] for block in pymort.MortXML(text).Tables)
        life = member._asdict() | {"risk_class": member.risk_class or "standard"}
        ours = table_for(
            member.family,
            life,
            40,
            member.age_basis,
            select=True,
            preferred=bool(member.risk_class),
        )
        assert_allclose(ours.ultimate[ultimate.index], ultimate)
        for rates in select:
            assert_allclose(ours.select[40], rates[40])


def test_the_2001_ultimate_rates_before_25_are_those_of_issue_age_0():
    select, ultimate = (
        basis(2010, age=0, changes={"valuation.mortality.select": choice}).mortality
        for choice in (True, False)
    )
    assert_allclose(ultimate.by_policy_year[:, 0], select.by_policy_year[:, 0])


def test_preferred_tables_and_ratings_never_set_cash_values():
    def rows(preferred=False, **life):
        office = MINIMUM.with_changes({"valuation.mortality.preferred": preferred})
        return mo.reserves(office, "whole_life", 40, smoker=False, **life).to_frame()

    plain, rated = rows(), rows(table_rating="B")
    assert_allclose(rated["mortality"], np.minimum(1000, 1.5 * plain["mortality"]))
    assert_allclose(rated["cash_value"], plain["cash_value"])
    best = rows(preferred=True, risk_class="super_preferred")
    assert best["mortality"][5] < plain["mortality"][5]
    assert_allclose(best["cash_value"], plain["cash_value"])


def test_immediate_claims_raise_a_pure_insurance_by_i_over_delta_but_no_cash_value():
    curtate, immediate = (
        cell({"kind": "life"}, 40, claims=c) for c in ("end_of_year", "immediate")
    )
    for name in ("net_premium", "statement", "exact"):
        assert_allclose(immediate[name][:-1], curtate[name][:-1] * 0.03 / np.log(1.03), atol=1e-9)
    assert_allclose(immediate["cash_value"], curtate["cash_value"])


def test_the_floor_at_a_plans_own_cash_values():
    plan = {"kind": "endowment", "cover_years": 3, "cash_values": [500, 900, 1000]}
    free, floored = (cell(plan, 40, cash_value_floor=choice) for choice in (False, True))
    assert floored["cash_value"].tolist() == [500, 900, 1000]
    assert_allclose(floored["statement"], np.maximum(free["statement"], [250, 700, 950]))
    assert floored["statement"][2] > free["statement"][2]
    with pytest.raises(mo.InputError, match=r"cash_values.*shorter than the cover"):
        cell(plan | {"cash_values": [500]}, 40)


def test_the_nonforfeiture_law_goes_by_the_year_of_issue_and_takes_rules():
    def values(year, **nonforfeiture):
        office = scenario(nonforfeiture=nonforfeiture)
        return mo.reserves(office, "whole_life", 35, issue_year=year).table["cash_value"].values

    assert_allclose(values(1989), values(1962, law=1980))
    assert_allclose(values(1988), values(1962, law=1941))
    rules = [{"issued_from": 1970, "interest": 0.04}]
    assert_allclose(values(1970, rules=rules), values(1970, interest=0.04))
    assert_allclose(values(1969, rules=rules), values(1969))


def test_a_run_says_what_it_takes_on_trust():
    def said(year, office=MINIMUM, **life):
        return " ".join(mo.reserves(office, "whole_life", 35, issue_year=year, **life).notices)

    assert said(1970) == said(1989) == said(2008) == said(2015) == ""
    assert "marked unconfirmed" in said(2005)
    assert "known to 2026" in said(2027)
    assert "a rise is expected" in said(2027)
    male_table = scenario(valuation={"mortality": "2017-cso"})
    assert "Women are valued on 2017-cso" in said(2021, male_table, sex="female")
    assert said(2021, male_table) == ""
