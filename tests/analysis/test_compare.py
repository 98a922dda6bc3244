from datetime import date
from itertools import permutations, product

import numpy as np
import pytest

import model_office as mo
from tests.helpers import scenario

PARTS = ["volume", "plan_mix", "age_mix", "persistency", "valuation_basis"]
LONG_TERM = {"kind": "term", "cover_years": 30}


def lead(office):
    figures = mo.project(office).office
    return (figures["approximate"] - figures["exact"]).sum("plan").values


def parts(first, second):
    return mo.compare(first, second).parts[0].values


@pytest.fixture
def with_file(tmp_path):
    def office(rows, as_of=date(1961, 12, 31), **changes):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        path.write_text("plan,issue_age,issue_year,amount\n" + "\n".join(rows))
        return scenario(in_force={"file": str(path), "as_of": as_of}, **changes)

    return office


def test_the_split_agrees_with_whole_projections_in_all_120_orders():
    choices = [
        [(1e6, 0.0), (3e6, 0.1)],
        [{"whole_life": 0.7, "20_year_term": 0.3}, {"whole_life": 0.2, "20_year_term": 0.8}],
        [
            {"whole_life": {"30": 0.5, "50": 0.5}, "20_year_term": {"30": 1}},
            {"whole_life": {"20": 0.1, "50": 0.9}, "20_year_term": {"30": 0.4, "45": 0.6}},
        ],
        [{}, {"withdrawal": "linton-b", "mortality_multiple": 2}],
        [{}, {"interest": 0.025, "rules": [{"issued_from": 1965, "mortality": "1958-cso"}]}],
    ]

    def office(sides):
        (volume, growth), plans, ages, experience, valuation = (
            pair[side] for pair, side in zip(choices, sides, strict=True)
        )
        mix = {p: {age: volume * plans[p] * s for age, s in ages[p].items()} for p in plans}
        issues = {"mix": mix, "growth": growth}
        return scenario(years=8, issues=issues, experience=experience, valuation=valuation)

    leads = {sides: lead(office(sides)) for sides in product((0, 1), repeat=5)}
    expected = np.zeros((5, 8))
    for order in permutations(range(5)):
        sides = [0] * 5
        for part in order:
            before, sides[part] = leads[tuple(sides)], 1
            expected[part] += (leads[tuple(sides)] - before) / 120
    assert (np.abs(expected[:, -1]) > 100).all()
    np.testing.assert_allclose(parts(office([0] * 5), office([1] * 5)), expected, atol=1e-6)


@pytest.mark.parametrize(
    ("part", "changes"),
    [
        ("volume", {"issues": {"growth": 0.05}}),
        ("volume", {"dials": {"d": {"stop": True, "from_year": 1970}}}),
        ("plan_mix", {"dials": {"a": {"scale": 3, "plans": "20_pay_life"}, "b": {"volume": 1e8}}}),
        ("plan_mix", {"plans": {"20_year_term": LONG_TERM}}),
        ("age_mix", {"dials": {"d": {"age_shift": 3, "from_year": 1967, "grade_years": 4}}}),
        ("persistency", {"experience": {"withdrawal": 0.1, "mortality": "1941-cso"}}),
        ("valuation_basis", {"valuation": {"method": "fpt", "mortality": "1958-cso"}}),
        ("valuation_basis", {"revaluation": {"permanent": 0.019}}),
        ("valuation_basis", {"plans": {"whole_life": {"revalue": False}}}),
        ("valuation_basis", {"valuation": {"rules": [{"plans": "20_pay_life", "interest": 0.02}]}}),
    ],
)
def test_a_change_of_one_kind_falls_wholly_under_its_part(part, changes):
    expected = np.zeros((5, 25))
    expected[PARTS.index(part)] = lead(scenario(**changes)) - lead(scenario())
    assert abs(expected.sum()) > 1000
    np.testing.assert_allclose(parts(scenario(), scenario(**changes)), expected, atol=1e-5)


@pytest.mark.parametrize("own_rule_first", [True, False])
def test_a_new_plan_with_its_own_rule_is_plan_mix_alone(own_rule_first):
    general, own = {"issued_from": 1966, "interest": 0.035}, {"plans": "new", "interest": 0.02}
    first = scenario(valuation={"rules": [general]})
    second = scenario(
        plans={"new": LONG_TERM},
        valuation={"rules": [own, general] if own_rule_first else [general, own]},
        dials={"d": {"plans": "whole_life", "move_to": "new", "share": 0.5}},
    )
    expected = np.zeros((5, 25))
    expected[1] = lead(second) - lead(first)
    np.testing.assert_allclose(parts(first, second), expected, atol=1e-5)


def test_business_in_force_is_split_like_any_other(with_file):
    rows = ["whole_life,35,1950,5000000", "20_pay_life,45,1958,2000000"]
    for part, first, second in [
        (0, scenario(), with_file(rows)),
        (2, with_file(rows), with_file([rows[0].replace("35", "55"), rows[1]])),
        (3, with_file(rows), with_file(rows, experience={"withdrawal": 0.2})),
    ]:
        expected = np.zeros((5, 25))
        expected[part] = lead(second) - lead(first)
        np.testing.assert_allclose(parts(first, second), expected, atol=1e-5)


def test_unlike_offices_add_up_and_swapping_them_only_changes_the_sign(with_file):
    first = with_file(["whole_life,35,1950,5000000", "20_year_term,45,1958,2000000"])
    priced = LONG_TERM | {"gross_premiums": 9, "policy_fee": 10, "average_size": 5000}
    second = with_file(
        ["whole_life,30,1940,7000000", "joint,50,1969,1000000", "joint,50,1970,1000000"],
        as_of=date(1970, 12, 31),
        first_year=1970,
        years=12,
        plans={"20_year_term": priced, "joint": {"kind": "life", "lives": 2, "second_age": 45}},
        unset=["experience.mortality"],
        valuation={
            "floor": "half_net_premium",
            "second_to_die": "I",
            "rules": [{"issued_from": 1975, "mortality": "1958-cso"}],
        },
        dials={"d": {"move_to": "joint", "share": 0.3, "from_year": 1973}},
    )
    result = mo.compare(first, second)
    np.testing.assert_allclose(result.parts[0].sum("part"), lead(second) - lead(first)[:12])
    np.testing.assert_allclose(parts(second, first), -result.parts[0], atol=1e-6)
    assert "different years" in "".join(result.notices)
    assert "up to year 12" in "".join(result.notices)


def test_a_change_that_cannot_be_split_is_still_set_side_by_side():
    mix = {"10_year_term": {"30": 1e6}}
    term_only = scenario(issues={"mix": mix}, valuation={"method": "one_year_term"})
    result = mo.compare(scenario(), term_only)
    assert result.parts.sizes["scenario"] == 0
    assert result.lead.shape == (2, 25)
    assert "cannot be split" in result.notices[-1]
    assert "whole_life at age 10," in result.notices[-1]


def test_only_the_keys_that_differ_are_listed():
    changes = {
        "title": "Other",
        "valuation.interest": "3%",
        "valuation.floor": "half_cost",
        "valuation.mortality": "1958-cso",
        "issues.mix.whole_life.30": 1,
        "dials.d.scale": 2,
    }
    differences = mo.compare(scenario(), scenario().with_changes(changes)).differences
    assert list(differences) == ["rosser-1962", "rosser-1962 (2)"]
    assert {key: list(row) for key, row in differences.iterrows()} == {
        "valuation.mortality": ["1941-cso", "1958-cso"],
        "dials.d": [None, {"scale": 2}],
        "issues.mix.whole_life.30": [24e6, 1],
    }


def test_the_order_of_dials_is_a_difference():
    a, b = {"scale": 2}, {"volume": 1e6}
    result = mo.compare(scenario(dials={"a": a, "b": b}), scenario(dials={"b": b, "a": a}))
    assert result.differences.loc["dials"].tolist() == [["a", "b"], ["b", "a"]]
