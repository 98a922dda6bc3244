from datetime import date
from statistics import NormalDist

import numpy as np
import pytest

import model_office as mo
from tests.helpers import scenario


def lead(office):
    figures = mo.project(office).office
    return (figures["approximate"] - figures["exact"]).sum("plan").values


def of_mix(mix):
    return scenario(years=5, issues={"mix": mix})


def test_a_seed_repeats_its_draws_and_more_draws_extend_them():
    first, longer = (mo.outcomes(scenario(), draws=n, seed=7).lead.values for n in (50, 80))
    np.testing.assert_allclose(first, longer[:50], rtol=1e-13)
    assert (first != mo.outcomes(scenario(), draws=50, seed=8).lead.values).all()


def test_with_no_spread_every_draw_is_the_projection(tmp_path):
    (tmp_path / "f.csv").write_text("plan,issue_age,issue_year,amount\nwhole_life,35,1950,5000000")
    office = mo.load_scenario("what-if-more-term").with_changes(
        {
            "issues.growth": 0.04,
            "valuation.rules": [{"issued_from": 1970, "interest": 0.035}],
            "in_force": {"file": str(tmp_path / "f.csv"), "as_of": date(1961, 12, 31)},
        }
    )
    result = mo.outcomes(office, draws=3, plan_spread=0, age_spread=0, from_year=3)
    np.testing.assert_allclose(result.lead, np.tile(lead(office), (3, 1)))
    np.testing.assert_allclose(result.planned, lead(office))


def test_years_before_the_doubt_are_certain():
    spread = np.ptp(mo.outcomes(scenario(), draws=20, from_year=1967).lead.values, axis=0)
    assert not spread[:5].any()
    assert spread[5:].all()


def test_the_share_staying_ahead_is_that_of_the_lognormal_odds():
    # Approximate stays ahead while the odds of the young plan to the old exceed the worst ratio.
    young, old = {"whole_life": {"30": 1e6}}, {"20_pay_life": {"60": 3e5}}
    odds = (-lead(of_mix(old)) / lead(of_mix(young))).max()
    expected = 1 - NormalDist(0, 0.5 * 2**0.5).cdf(np.log(odds))
    assert 0.2 < expected < 0.9
    result = mo.outcomes(of_mix(young | old), draws=40_000, plan_spread=0.5)
    assert result.share_staying_ahead == pytest.approx(expected, abs=4 * 0.5 / 200)
    assert "one age only" in result.notices[-1]


def test_the_average_age_varies_by_the_spread_and_the_total_is_kept():
    at_20, at_60 = (lead(of_mix({"whole_life": {age: 2e6}})) for age in ("20", "60"))
    office = of_mix({"whole_life": {"20": 1e6, "60": 1e6}})
    draws = mo.outcomes(office, draws=20_000, age_spread=1).lead.values
    age = 20 + 40 * (draws - at_20) / (at_60 - at_20)
    assert np.ptp(age, axis=1).max() < 1e-9  # each draw is one mix of the two, in every year
    assert age.std() == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(
    ("wishes", "words"),
    [
        ({"draws": 10**9}, "limit of 100,000"),
        ({"draws": 0}, "from 1"),
        ({"seed": -1}, "from 0 up"),
        ({"plan_spread": 30}, "write 0.3"),
        ({"age_spread": float("nan")}, "0 to 20"),
        ({"from_year": 30}, "1962 to 1986"),
    ],
)
def test_bad_settings_are_refused(wishes, words):
    with pytest.raises(mo.InputError, match=words):
        mo.outcomes(scenario(), **wishes)
