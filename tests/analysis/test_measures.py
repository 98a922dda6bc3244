"""What-ifs in tax, held against separate runs of `strategies` and `project`."""

from datetime import date
from itertools import permutations, product

import numpy as np
import pytest

import model_office as mo
from tests.helpers import scenario, totals

TODAY = mo.load_scenario("todays-rule", {"years": 6})
THEN = scenario(years=8, company={"situation": "phase_1"})
OLDER = {"dials.older.age_shift": 5, "issues.growth": 0.04}


def saved(office):
    """The present value to date of the tax that the first in the ranking saves."""
    result = mo.strategies(office)
    best = result.ranking["strategy"][0]
    return result.to_end["present_value_to_date"].sel(strategy=best).to_numpy()


def separately(measure, office):
    if measure.endswith(("reserve", "statement")):
        return totals(mo.project(office))[measure].values
    return saved(office) * (-1 if measure == "tax" else 1)


STRENGTHEN = {"strengthen_in": 1964, "rules": [{"method": "net_level"}]}
CASES = [
    ("tax", TODAY, OLDER | {"valuation.interest": 0.03, "company.discount_rate": 0.07}),
    ("tax", TODAY, {"company.decision_year": 2028, "company.tax_rate": 0.3, "years": 9}),
    ("tax", TODAY, {"valuation.method": "net_level", "experience.withdrawal": 0.02}),
    ("tax_reserve", TODAY, OLDER | {"nonforfeiture.interest": 0.03}),
    ("statement", THEN, OLDER),
    ("tax_saved", THEN, OLDER | {"company.situation": "phase_2_positive"}),
    ("tax_saved", mo.load_scenario("company-a", {"years": 14}), {"valuation.interest": 0.02}),
    ("tax_saved", mo.load_scenario("full-accounts"), {"issues.growth": 0.02}),
    (
        "tax_saved",
        mo.load_scenario("company-d", {"years": 15, "unset": "company.strain_limit"}),
        {"strategies.own": STRENGTHEN},
    ),
]


@pytest.mark.parametrize(("measure", "office", "changes"), CASES)
def test_a_change_is_the_difference_between_two_separate_runs(measure, office, changes):
    changed = office.with_changes(changes)
    before, after = separately(measure, office), separately(measure, changed)
    assert abs(after[-1] - before[-1]) > 1000
    result = mo.compare(office, changed, measure=measure)
    assert list(result.answers.values()) == pytest.approx([before[-1], after[-1]], abs=1e-4)
    change = result.parts[0].sum("part").values
    assert change[-1] == pytest.approx(after[-1] - before[-1], abs=1e-4)
    years = min(len(before), len(after))
    np.testing.assert_allclose(change[:years], after[:years] - before[:years], atol=1e-4)
    certain = mo.outcomes(changed, draws=2, plan_spread=0, age_spread=0, measure=measure)
    np.testing.assert_allclose(certain.figures, [after, after], atol=1e-4)


def test_tax_on_business_in_force_comes_back_as_it_runs_off(tmp_path):
    file = tmp_path / "book.csv"
    file.write_text("plan,issue_age,issue_year,amount\n20_year_term,45,2018,90000000")
    in_force = {"file": str(file), "as_of": date(2025, 12, 31)}
    closed = TODAY.with_changes({"in_force": in_force, "unset": "issues.mix", "illustrative": []})
    result = mo.compare(TODAY, closed, year=6)
    expected = [-saved(office)[5] for office in (TODAY, closed)]
    assert list(result.answers.values()) == pytest.approx(expected, abs=1e-6)
    assert result.causes.sel(year=6).sum() == pytest.approx(expected[1] - expected[0], abs=1e-6)
    assert result.figures[1, -1] < 0


def test_the_parts_of_tax_agree_with_separate_runs_in_every_order():
    changes = {
        "volume": {"issues.growth": 0.1},
        "persistency": {"experience.withdrawal": 0.15},
        "tax_position": {"company.discount_rate": 0.08},
    }

    def office(sides):
        chosen = [one for one, side in zip(changes.values(), sides, strict=True) if side]
        return TODAY.with_changes({key: value for one in chosen for key, value in one.items()})

    tax = {sides: -saved(office(sides))[-1] for sides in product((0, 1), repeat=3)}
    expected = np.zeros(3)
    for order in permutations(range(3)):
        sides = [0] * 3
        for part in order:
            before, sides[part] = tax[tuple(sides)], 1
            expected[part] += (tax[tuple(sides)] - before) / 6
    causes = mo.compare(TODAY, office([1] * 3)).causes[0, :, -1]
    np.testing.assert_allclose(causes.sel(part=list(changes)), expected, atol=1e-6)


def test_a_sweep_reads_tax_with_run_off_or_in_the_year_asked():
    rates = [0.03, 0.04]
    each = np.array([-saved(TODAY.with_changes({"valuation.interest": i})) for i in rates])
    swept = mo.sweep(TODAY, {"valuation.interest": rates})
    np.testing.assert_allclose(swept.points["tax"], each[:, -1], atol=1e-6)
    rows = swept.to_frame()
    np.testing.assert_allclose(rows["tax"].dropna(), each[:, :6].ravel(), atol=1e-6)
    np.testing.assert_allclose(rows["tax_with_run_off"].dropna(), each[:, -1], atol=1e-6)
    early = mo.sweep(TODAY, {"valuation.interest": rates}, year=2028)
    np.testing.assert_allclose(early.points["tax"], each[:, 2], atol=1e-6)


@pytest.mark.parametrize(
    ("measure", "office", "vary"),
    [
        ("tax", TODAY, {"dials.d.age_shift": [0, -5], "issues.growth": [0, 0.1]}),
        ("tax_saved", THEN, {"valuation.interest": [0.02, 0.04], "issues.growth": [0, 0.1]}),
    ],
)
def test_each_point_of_a_grid_is_a_separate_run(measure, office, vary):
    for run in mo.sweep(office, vary, measure=measure).runs:
        expected = separately(measure, office.with_changes(run.values))
        np.testing.assert_allclose(run.by_year, expected, atol=1e-5)


def test_at_the_break_even_a_separate_run_gives_no_tax():
    office = TODAY.with_changes({"company.decision_year": 2028, "years": 3})
    (flip,) = mo.sweep(office, {"company.discount_rate": [0, 0.2]}).break_evens
    assert not flip.positive_below
    assert abs(saved(office.with_changes({"company.discount_rate": flip.low}))[-1]) < 0.01


def test_either_side_of_a_change_of_strategy_a_separate_run_recommends_each():
    office = mo.load_scenario("company-a", {"years": 14})
    swept = mo.sweep(office, {"valuation.interest": [0.025, 0.0275]}, measure="tax_saved")
    (change,) = swept.strategy_changes
    assert change.high - change.low == pytest.approx(0.0025 / 256)
    assert change.below != change.above
    for rate, best in ((change.low, change.below), (change.high, change.above)):
        result = mo.strategies(office.with_changes({"valuation.interest": rate}))
        assert result.strategies[result.ranking["strategy"][0]] == best.strategy


def test_a_strategy_is_beaten_in_the_draws_whose_mix_favors_another():
    def of_mix(mix):
        own = {"e": {"election": "exact"}, "a": {"election": "approximate"}}
        return THEN.with_changes({"issues.mix": mix, "strategies": own})

    def worth(mix):
        return mo.strategies(of_mix(mix)).ranking.set_index("strategy")["present_value"]

    young, old = {"whole_life": {"30": 1e6}}, {"20_pay_life": {"60": 1e6}}
    ends = [worth(mix) * 2 for mix in (young, old)]
    result = mo.outcomes(of_mix(young | old), draws=200, plan_spread=1.5, measure="tax_saved")
    held, rival = worth(young | old).index[:2]
    # Tax is linear in the mix, so each draw's own figure shows how much of it is the old plan.
    share = (result.figures.values[:, -1] - ends[0][held]) / (ends[1][held] - ends[0][held])
    gain = [end[rival] - end[held] for end in ends]
    expected = ((1 - share) * gain[0] + share * gain[1] > 0).mean()
    assert 0.05 < expected < 0.95
    assert result.beaten_by == {rival: expected, "baseline": 0}


def test_released_columns_keep_to_the_lead_unless_a_measure_is_given():
    office = totals(mo.project(TODAY))
    rows = mo.outcomes(TODAY, draws=5).to_frame()
    np.testing.assert_allclose(rows["planned"], office["approximate"] - office["exact"])
    np.testing.assert_allclose(rows["tax_planned"], -saved(TODAY)[:6])
    rows = mo.outcomes(TODAY, draws=5, measure="tax").to_frame()
    np.testing.assert_allclose(rows["planned"], -saved(TODAY), atol=1e-6)


def test_a_default_that_cannot_be_had_gives_way_with_a_notice():
    result = mo.compare(THEN, TODAY)
    assert (
        "statutory reserve instead of the usual one. The scenarios fall under different laws"
        in result.notices[0]
    )
    result = mo.outcomes(TODAY.with_changes({"unset": "company.discount_rate"}), draws=1)
    assert "discount_rate is missing" in result.notices[0]
    np.testing.assert_allclose(result.planned_figures, totals(mo.project(TODAY))["tax_reserve"])


@pytest.mark.parametrize(
    ("office", "measure", "words"),
    [
        (TODAY, "tax_resrve", 'Did you mean "tax_reserve"'),
        (TODAY, "tax_saved", "no such figure. Choose among"),
        (THEN, "tax_reserve", "no such figure. Choose among"),
        (scenario(), "tax_saved", "company.situation is missing"),
        (TODAY.with_changes({"unset": "company.discount_rate"}), "tax", "discount_rate is missing"),
        (TODAY.with_changes({"company.decision_year": 2040}), "tax", "outside the projection"),
        (TODAY, 3, "the name of a measure"),
    ],
)
def test_a_measure_that_cannot_be_had_is_refused(office, measure, words):
    with pytest.raises(mo.InputError, match=words):
        mo.sweep(office, measure=measure)
