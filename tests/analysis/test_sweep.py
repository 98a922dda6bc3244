from datetime import date

import numpy as np
import pandas as pd
import pytest

import model_office as mo
from model_office.analysis.sweep.grid import grid_of
from tests.helpers import scenario


def lead(changes, office=None, year=-1):
    figures = mo.project((office or scenario()).with_changes(changes)).office
    return float((figures["approximate"] - figures["exact"]).sum("plan")[year])


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.02:0.04:0.005", [0.02, 0.025, 0.03, 0.035, 0.04]),
        ("3%:2%:0.5%", [0.03, 0.025, 0.02]),
        ("-1:1, 5:10:4", [-1, 0, 1, 5, 9]),
        ("2.75%, .03, 3%, 1_000", [0.0275, 0.03, 1000]),
        ('crvm, soa:3, "a, b.csv", true', ["crvm", "soa:3", "a, b.csv", True]),
        (
            "[{rate=0.03,years=5},{rate=0.02}],[1,2]",
            [[{"rate": 0.03, "years": 5}, {"rate": 0.02}], [1, 2]],
        ),
    ],
)
def test_lists_and_ranges_are_read(text, values):
    assert grid_of({"key": text}) == {"key": values}


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({"years": ""}, "a value is missing"),
        ({"years": []}, "at least one"),
        ({"years": 5}, "a list"),
        ({"years": "1:5:0"}, "never reach"),
        ({"years": "1:2:5"}, "longer than the range"),
        ({"years": "0.1:0.2"}, "FROM:TO:STEP"),
        ({"years": "[1,2"}, "brackets"),
        ({"years": "1,000,000"}, "24_000_000"),
        ({"years": "0:1:1e-90"}, "the limit is 10,000"),
        ({"years": range(10**12)}, "the limit is 10,000"),
        ({"years": "1:200", "first_year": "1900:2000"}, "200 by 101 has 20,200 points"),
        ({"valuation.intrest": "1%"}, '--vary, valuation.intrest: .* Did you mean "interest"'),
        ({"valuation.interest": "0.02,3"}, "For 3%, write 0.03"),
        ({"dials.d.age_shift": "0,15"}, "With dials.d.age_shift = 15: dials.d: it moves"),
        ({"years": "200", "issues.growth": "0:0.5:0.0001"}, "the limit is 5,000,000"),
    ],
)
def test_a_bad_grid_is_refused(vary, words):
    with pytest.raises(mo.InputError, match=words):
        mo.sweep(scenario(), vary)


def test_each_point_is_the_projection_with_those_keys_set():
    steps = []
    vary = {"years": [3, 5], "valuation.mortality": "1941-cso,1958-cso"}
    rows = mo.sweep(scenario(), vary, progress=lambda *step: steps.append(step)).to_frame()
    assert steps == [(1, 4), (2, 4), (3, 4), (4, 4)]
    for (years, table), found in rows.groupby(list(vary)):
        alone = mo.project(scenario(years=years, valuation={"mortality": table})).to_frame()
        pd.testing.assert_frame_equal(found.iloc[:, 2:].reset_index(drop=True), alone)


@pytest.mark.parametrize(
    ("name", "vary"),
    [
        ("mixed-office", {"valuation.method": "crvm,fpt,net_level", "valuation.interest": "0,6%"}),
        ("second-to-die", {"valuation.second_to_die": "I,II", "valuation.setback": "0,3"}),
        ("todays-rule", {"company.tax_rate": "0.2,0.3", "nonforfeiture.interest": "3%,5%"}),
        ("todays-rule", {"valuation.method": "crvm,statutory", "issues.growth": "0,0.1"}),
        ("what-if-more-term", {"dials.more_term.share": "0,1", "revaluation.permanent": "0,2%"}),
        ("rosser-1962", {"valuation.withdrawal": "moorhead-s,linton-b,0.1"}),
        (
            "rosser-1962",
            {"unset": "experience.mortality", "valuation.mortality": "1941-cso,1958-cso"},
        ),
    ],
)
def test_points_that_are_valued_together_are_as_each_alone(name, vary):
    office = mo.load_scenario(name, {"years": 8})
    result = mo.sweep(office, vary, measure="statement")
    alone = [mo.project(office.with_changes(run.values)) for run in result.runs]
    expected = pd.concat([each.to_frame() for each in alone], ignore_index=True)
    pd.testing.assert_frame_equal(result.to_frame().iloc[:, len(vary) :], expected, rtol=1e-12)
    assert [set(run.notices) for run in result.runs] == [set(each.notices) for each in alone]


def test_a_caution_names_the_point_that_raised_it(tmp_path):
    (tmp_path / "f.csv").write_text("plan,issue_age,issue_year,amount\nwhole_life,35,1950,5000000")
    in_force = {"file": str(tmp_path / "f.csv"), "as_of": date(1961, 12, 31)}
    office = scenario(years=3, in_force=in_force, nonforfeiture={"interest": 0.03})
    result = mo.sweep(office, {"valuation.interest": [0.02, 0.04, 0.03]})
    assert any(n.startswith("With valuation.interest = 0.04: whole_life: ") for n in result.notices)
    for run in result.runs:
        assert run.lead == pytest.approx(lead(run.values, office), abs=1e-6)


def test_the_break_even_r_is_the_exact_addition_over_the_amount_at_risk():
    office = scenario(issues={"mix": {"whole_life": {"30": 1e6, "55": 1e6}}})
    at = mo.project(office).office.sel(year=10).sum("plan")
    expected = float((at["exact"] - at["statement"]) / (at["in_force"] - at["statement"]))
    (flip,) = mo.sweep(office, {"revaluation.permanent": [0.05, 0, 0.01]}, year=1971).break_evens
    assert flip.low == flip.high == pytest.approx(expected, abs=1e-9)
    assert not flip.approximate_ahead_below


def test_a_curved_lead_is_solved_to_the_cent_for_each_setting_of_the_other_key():
    vary = {"valuation.method": ["crvm", "fpt"], "valuation.interest": [0, 0.2]}
    flips = mo.sweep(scenario(), vary).break_evens
    assert [flip.others["valuation.method"] for flip in flips] == ["crvm", "fpt"]
    for flip in flips:
        assert lead({**flip.others, flip.key: flip.low}) == pytest.approx(0, abs=0.01)


def test_a_whole_number_flips_between_neighbors():
    office, key = mo.load_scenario("what-if-older-buyers"), "dials.older.age_shift"
    (flip,) = mo.sweep(office, {key: [0, 14]}).break_evens
    assert flip.high - flip.low == 1
    assert lead({key: flip.low}, office) > 0 > lead({key: flip.high}, office)


def test_progress_goes_on_while_a_break_even_is_sought():
    steps = []
    mo.sweep(scenario(), {"valuation.interest": [0, 0.2]}, progress=lambda *s: steps.append(s))
    assert steps[:4] == [(1, 2), (2, 2), (3, 4), (4, 5)]


def test_touching_level_is_no_flip():
    assert not mo.sweep(scenario(), {"valuation.method": "crvm,net_level"}).break_evens
    assert not mo.sweep(scenario(), {"dials.d": [{"stop": False}, {"scale": 2}]}).break_evens


def test_the_usual_assumptions_swing_rules_and_schedules_too():
    def basis(by):
        split = [{"rate": 0.03 + by, "years": 10}, {"rate": 0.02 + by}]
        rules = [{"issued_from": 1965, "interest": 0.035 + by}]
        return {"valuation": {"interest": split, "rules": rules}}

    result = mo.sweep(scenario(**basis(0)))
    swings = {swing.label: swing for swing in result.swings}
    assert result.runs[0].lead == pytest.approx(lead(basis(0)))
    assert swings["Valuation interest"].high.lead == pytest.approx(lead(basis(0.005)))
    withdrawals = {**basis(0), "experience.withdrawal_multiple": 0.5}
    assert swings["Lapses and surrenders"].low.lead == pytest.approx(lead(withdrawals))
    assert len(result.points) == 1 + 2 * len(swings) == 15
    assert not result.points.isna().any(axis=None)


def test_present_law_keeps_the_column_of_r_and_gives_it_no_swing():
    result = mo.sweep(mo.load_scenario("todays-rule", {"years": 3}))
    frame = result.to_frame()
    assert list(frame)[:2] == ["valuation.interest", "revaluation.permanent"]
    assert set(frame["revaluation.permanent"]) == {0.021}
    assert "revaluation.permanent" not in [swing.key for swing in result.swings]


def test_the_swing_of_growth_reaches_a_growth_dial():
    office = scenario(years=4, dials={"d": {"growth": {"1964": 0.1}}})
    (swing,) = (each for each in mo.sweep(office).swings if each.key == "issues.growth")
    faster = {"dials.d.growth": {"1963": 0.05, "1964": 0.15}}
    assert swing.high.lead == pytest.approx(lead(faster, office))


def test_a_swing_that_cannot_be_issued_is_left_out_with_a_notice():
    result = mo.sweep(scenario(issues={"mix": {"life_paid_up_65": {"62": 1e6}}}))
    assert any("Issue ages: one setting is left out" in n and "age 67" in n for n in result.notices)
    assert np.unique(result.points["dials.tornado_ages.age_shift"]).tolist() == [-5, 0]
