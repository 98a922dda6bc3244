"""Life insurance reserves, projected, and their effect on income tax.

The names in `__all__` are the public interface. Everything else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from model_office.errors import InputError
from model_office.version import __version__

if TYPE_CHECKING:
    from model_office.analysis.cell_reserves import CellReserves, reserves
    from model_office.analysis.compare import Comparison, compare
    from model_office.analysis.criteria import Criteria, criteria
    from model_office.analysis.mixes import UnitResults, unit_results
    from model_office.analysis.movement import Movement, movement
    from model_office.analysis.outcomes import Outcomes, outcomes
    from model_office.analysis.policy import PolicyWorking, value_policy
    from model_office.analysis.profit import Profit, ProfitTest, profit
    from model_office.analysis.projection import Projection, project
    from model_office.analysis.split_interest import SplitInterest, solve_split_interest
    from model_office.analysis.strategies import Strategies, strategies
    from model_office.analysis.sweep import Sweep, sweep
    from model_office.analysis.value import InForceValue, unknown_plans, value
    from model_office.analysis.year_end import YearEnd, year_end
    from model_office.scenario.scenario import Scenario, load_scenario

__all__ = [
    "CellReserves",
    "Comparison",
    "Criteria",
    "InForceValue",
    "InputError",
    "Movement",
    "Outcomes",
    "PolicyWorking",
    "Profit",
    "ProfitTest",
    "Projection",
    "Scenario",
    "SplitInterest",
    "Strategies",
    "Sweep",
    "UnitResults",
    "YearEnd",
    "__version__",
    "compare",
    "criteria",
    "load_scenario",
    "movement",
    "outcomes",
    "profit",
    "project",
    "reserves",
    "solve_split_interest",
    "strategies",
    "sweep",
    "unit_results",
    "unknown_plans",
    "value",
    "value_policy",
    "year_end",
]

# Each loads on first use, since imports are most of a short run.
_HOMES = {
    "analysis.value": ("InForceValue", "unknown_plans", "value"),
    "analysis.policy": ("PolicyWorking", "value_policy"),
    "analysis.movement": ("Movement", "movement"),
    "analysis.year_end": ("YearEnd", "year_end"),
    "analysis.cell_reserves": ("CellReserves", "reserves"),
    "analysis.split_interest": ("SplitInterest", "solve_split_interest"),
    "analysis.criteria": ("Criteria", "criteria"),
    "analysis.mixes": ("UnitResults", "unit_results"),
    "analysis.projection": ("Projection", "project"),
    "analysis.profit": ("Profit", "ProfitTest", "profit"),
    "analysis.strategies": ("Strategies", "strategies"),
    "analysis.compare": ("Comparison", "compare"),
    "analysis.sweep": ("Sweep", "sweep"),
    "analysis.outcomes": ("Outcomes", "outcomes"),
    "scenario.scenario": ("Scenario", "load_scenario"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
