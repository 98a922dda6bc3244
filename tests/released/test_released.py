"""What a release gave, and what it saved, must hold in every later one."""

import json
import tomllib

import pytest

from model_office.inputs.source import Section
from tests.released.runs import HERE, RUNS, figures_of, load

RECORDED = json.loads((HERE / "figures.json").read_text())
CORRECTED = {
    # The cap on the tax reserve left out the deficiency reserve: tests/tax/test_tax_reserve.py.
    # So did the yardstick: tests/analysis/strategies/test_todays_rule.py.
    "every-key: strategies, today": ("tax_reserve", "tax_saved"),
    "every-key: ranking, today": ("present_value", "present_value_to_horizon", "tax_deferred"),
    "every-key: computation, today": (
        "mean_change", "growth_change", "gain_change", "taxable_income_change", "tax_saved",
    ),
    # Contracts strengthened in an election's first year were kept in it, so the search missed the
    # best strategy: tests/analysis/strategies/test_strategies.py.
    "every-key: strategies, figures": ("statement", "tax_reserve", "surplus_strain", "tax_saved"),
    "every-key: ranking, figures": (
        "present_value", "present_value_to_horizon", "tax_deferred", "peak_strain",
    ),
    "every-key: computation, figures": (
        "mean_reserves", "life_interest", "adjusted_reserves", "requirements", "phase_1_share",
        "investment_income", "required_interest", "phase_2_share", "company_yield",
        "reserve_growth", "reserve_increase", "gain_before_deductions", "deductions_claimed",
        "deduction_limit", "nonparticipating_allowed", "gain", "taxable_income", "tax", "tax_paid",
        "tax_saved",
    ),
}  # fmt: skip
"""Released figures that were wrong, each with the test that holds the right one."""


@pytest.mark.parametrize("name", RUNS)
def test_the_released_figures_hold(name):
    found = figures_of(name)
    recorded = {
        key.split(": ")[1]: one for key, one in RECORDED.items() if key.split(": ")[0] == name
    }
    assert recorded.keys() == found.keys()
    for table, columns in recorded.items():
        kept = {column: figure for column, figure in found[table].items() if column in columns}
        assert list(kept) == list(columns), table
        for column in CORRECTED.get(f"{name}: {table}", ()):
            assert kept.pop(column) != pytest.approx(columns.pop(column), rel=1e-11, abs=1e-4)
        assert kept == pytest.approx(columns, rel=1e-11, abs=1e-4), table


def test_a_saved_scenario_opens_with_every_key_that_it_was_saved_with():
    def keys(value):
        match value:
            case Section():
                return keys({key: getattr(value, key) for key in value.model_fields_set})
            case dict():
                return {*map(str, value)}.union(*map(keys, value.values()))
            case list() | tuple():
                return set().union(*map(keys, value))
        return set()

    saved = tomllib.loads((HERE / "every-key.toml").read_text("utf-8"))
    assert keys(saved) <= keys(load("every-key").settings)
