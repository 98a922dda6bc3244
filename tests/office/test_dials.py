import numpy as np
import pytest
import xarray as xr

import model_office as mo
from model_office.office.issues import issues_by_year
from model_office.scenario.saving import to_toml
from tests.helpers import scenario

MIX = {"whole_life": {"30": 600, "40": 200}, "20_year_term": {"30": 200}}


def small(growth=0.0, mix=MIX, **dials):
    return scenario(years=6, issues={"mix": mix, "growth": growth}, dials=dials)


def issued(office, plan=None):
    issues = mo.project(office).office["issues"]
    return (issues.sel(plan=plan) if plan else issues.sum("plan")).values


@pytest.mark.parametrize(
    ("dial", "expected"),
    [
        ({"scale": 2, "plans": "20-year term", "from_year": 1964}, [10, 10, 12, 12, 12, 12]),
        ({"scale": 2, "from_year": 1963, "grade_years": 4}, [10, 12.5, 15, 17.5, 20, 20]),
        ({"scale": 2, "from_year": 1960, "grade_years": 4}, [17.5, 20, 20, 20, 20, 20]),
        ({"scale": 0, "from_age": 31, "from_year": 1963, "to_year": 1964}, [10, 8, 8, 10, 10, 10]),
        ({"stop": True, "from_year": 1965}, [10, 10, 10, 0, 0, 0]),
        ({"stop": True, "to_age": 30, "grade_years": 2}, [6, 2, 2, 2, 2, 2]),
        ({"stop": False}, [10] * 6),
        ({"volume": 500, "from_year": 1966}, [10, 10, 10, 10, 5, 5]),
        ({"volume": 400, "plans": ["whole_life"]}, [6] * 6),
        ({"volume": [100, 0, 300], "from_year": 1963}, [10, 1, 0, 3, 3, 3]),
        ({"volume": {"1966": 200, "1963": 700}}, [10, 7, 7, 7, 2, 2]),
        ({"growth": "100%", "from_year": 1965}, [10, 10, 10, 20, 40, 80]),
        ({"growth": {"1963": 0.5, "1965": -0.2}}, [10, 15, 22.5, 18, 14.4, 11.52]),
        ({"growth": 1, "grade_years": 4, "to_year": 1964}, [10, 15, 26.25, 26.25, 26.25, 26.25]),
    ],
)
def test_each_dial_issues_what_it_says(dial, expected):
    np.testing.assert_allclose(issued(small(dial=dial)) / 100, expected)


def test_a_volume_goes_on_growing_and_a_growth_dial_replaces_the_rate():
    volume = small(0.1, dial={"volume": 2000, "from_year": 1965})
    np.testing.assert_allclose(issued(volume), [1000, 1100, 1210, 2000, 2200, 2420])
    growth = small(0.1, dial={"growth": 0, "from_year": 1965})
    np.testing.assert_allclose(issued(growth), [1000, 1100, 1210, 1210, 1210, 1210])


def test_dials_act_in_the_order_written():
    double, total = {"scale": 2}, {"volume": 300}
    assert issued(small(a=double, b=total))[0] == pytest.approx(300)
    assert issued(small(a=total, b=double))[0] == pytest.approx(600)


def test_moved_business_is_valued_like_a_mix_that_was_retyped():
    dialed = small(
        plan={"plans": "whole_life", "move_to": "20_pay_life", "share": 0.25},
        age={"age_shift": 10, "share": 0.5, "plans": ["whole_life", "20_year_term"]},
    )
    retyped = {
        "whole_life": {"30": 225, "40": 300, "50": 75},
        "20_pay_life": {"30": 150, "40": 50},
        "20_year_term": {"30": 100, "40": 100},
    }
    xr.testing.assert_allclose(mo.project(dialed).office, mo.project(small(mix=retyped)).office)


@pytest.mark.parametrize(
    "dial",
    [{"scale": 3}, {"move_to": "10_year_term"}, {"age_shift": 7}, {"volume": 1}, {"growth": 0.2}],
)
def test_earlier_years_are_never_altered(dial):
    before = mo.project(small(0.05)).office["approximate"].sum("plan").values
    changed = small(0.05, dial=dial | {"from_year": 1965, "grade_years": 2})
    after = mo.project(changed).office["approximate"].sum("plan").values
    np.testing.assert_allclose(after[:3], before[:3], rtol=1e-14)
    assert (np.abs(after[3:] / before[3:] - 1) > 1e-3).all()


def test_many_moves_keep_every_dollar_in_few_rows():
    moves = {f"d{n}": {"age_shift": (-1) ** n, "share": 0.5} for n in range(40)}
    issues = issues_by_year(small(**moves))
    np.testing.assert_allclose(issues.amounts.sum(axis=1), 1000)
    assert len(issues.mix.plan) == 51 + 41  # ages 10 to 60, and 10 to 50


def test_a_move_keeps_the_sex_of_the_buyers():
    def women(age, **dials):
        mix = [{"plan": "whole_life", "issue_age": age, "amount": 1000, "sex": "f"}]
        rules = [{"sex": "female", "setback": 3}]
        return mo.project(small(mix=mix, **dials).with_changes({"valuation.rules": rules})).office

    xr.testing.assert_allclose(women(30, older={"age_shift": 5}), women(35))


@pytest.mark.parametrize(
    ("dial", "words"),
    [
        ({"age_shift": 15}, "dials.d: it moves business to life_paid_up_65 at age 65"),
        ({"age_shift": -11}, "dials.d: it moves whole_life from age 10 to age -1"),
        ({"age_shift": 45, "plans": "whole_life"}, "whole_life at age 105, which cannot be"),
        ({"volume": 1, "from_age": 70}, "no business in 1962"),
        ({"move_to": "20_yr_term"}, 'Did you mean "20_year_term"'),
        ({"plans": "whole_life", "move_to": "whole_life"}, "to itself"),
        ({}, "say what it does"),
        ({"scale": 2, "stop": True}, "one thing"),
        ({"scale": 2, "share": 0.5}, "share goes with"),
        ({"scale": -1}, "too small"),
        ({"stop": True, "from_year": 5}, "1800 or more"),
        ({"stop": True, "from_year": 1970, "to_year": 1965}, "Swap them"),
        ({"volume": {"1970": 1}, "from_year": 1965}, "Remove from_year"),
    ],
)
def test_a_dial_that_cannot_work_is_refused(dial, words):
    with pytest.raises(mo.InputError, match=words):
        mo.project(scenario(dials={"d": dial}))


def test_a_dial_that_reaches_no_business_is_noticed():
    notices = mo.project(small(late={"scale": 2, "from_year": 1990})).notices
    assert any("dials.late: The dial late changes nothing" in notice for notice in notices)


def test_dials_merge_under_extends_and_survive_saving(tmp_path):
    changes = {"dials.more_term.share": 0.5, "dials.more.volume.1970": 2e8}
    office = mo.load_scenario("what-if-more-term", changes)
    assert issued(office, "whole_life")[7:9] == pytest.approx([33e6, 66e6])
    (tmp_path / "saved.toml").write_text(to_toml(office))
    saved = mo.load_scenario(tmp_path / "saved.toml")
    xr.testing.assert_equal(mo.project(saved).office, mo.project(office).office)
