import numpy as np
import pytest
from numpy.testing import assert_allclose

import model_office as mo
from tests.helpers import cell, scenario, totals

COUPLE = {"kind": "life", "lives": 2, "second_age_difference": -8, "second_sex": "female"}


def block(method, female_mortality="1958-cso-female", **plan):
    office = scenario(
        years=75,
        plans={"couple": COUPLE | plan},
        valuation={
            "mortality": "1958-cso",
            "method": "net_level",
            "second_to_die": method,
            "rules": [{"sex": "female", "mortality": "1958-cso-female"}],
        },
        experience={"mortality": "1958-cso", "female_mortality": female_mortality},
        issues={"mix": {"couple": {"40": 1e6, "63": 2e6}}},
    )
    return totals(mo.project(office), "block")


@pytest.mark.parametrize(
    "plan", [{}, {"premium_years": 10}, {"kind": "endowment", "cover_years": 25}]
)
def test_both_methods_agree_on_a_blocks_net_level_reserve(plan):
    assert_allclose(block("I", **plan)["statement"], block("II", **plan)["statement"], atol=1e-6)


def test_lighter_experience_leaves_more_couples_whole_and_lowers_method_one():
    one, two = (
        block(method, "2017-cso-female")["statement"].sel(year=20) for method in ("I", "II")
    )
    assert one < two


def test_the_single_premium_is_the_sum_over_years_of_the_second_death():
    basis = {"mortality": "1958-cso", "second_mortality": "1941-cso"}
    first, second = (
        np.cumprod(
            np.append(1, 1 - cell({"kind": "life"}, age, mortality=table)["mortality"] / 1000)
        )
        for age, table in ((50, "1958-cso"), (42, "1941-cso"))
    )
    first = np.pad(first, (0, len(second) - len(first)))
    both_dead = (1 - first) * (1 - second)
    expected = 1000 * np.diff(both_dead) @ 1.03 ** -np.arange(1, len(second))
    result = mo.reserves(scenario(plans={"couple": COUPLE}, valuation=basis), "couple", 50)
    assert result.summary["single_premium"].item() == pytest.approx(expected)


def test_the_jump_at_the_first_death():
    """Frasier's table, at duration 10: from 150.58 to 297.56."""
    plan = {"kind": "life", "lives": 2, "second_age": 45}
    figures = cell(plan, 45, mortality="1958-cso", interest=0.035, second_to_die="I")
    assert figures["reserve_jump_first_left"][10] == pytest.approx(297.56 - 150.58, abs=0.01)


@pytest.mark.parametrize("method", ["new_jersey", "canadian", "illinois"])
def test_every_method_starts_method_one_from_nothing_while_both_live(method):
    figures = cell(COUPLE, 55, method=method, second_to_die="I")
    assert figures["reserve_both_alive"][1] == pytest.approx(0, abs=1e-9)


def test_the_methods_agree_on_unequal_tables_too():
    tables = {"mortality": "1941-cso", "second_mortality": "1980-cso-female"}
    one, two = (
        totals(mo.project(scenario(
            plans={"couple": COUPLE},
            valuation=tables | {"method": "net_level", "second_to_die": method},
            experience=tables,
            issues={"mix": {"couple": {"50": 1e6}}},
        )))["statement"]
        for method in ("I", "II")
    )  # fmt: skip
    assert_allclose(one, two)
